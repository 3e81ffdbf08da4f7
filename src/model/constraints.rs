//! Budgets, resources and uncertainty.

use std::collections::{BTreeMap, HashMap};

use super::{ChannelId, Link, NodeId, Tuning};

#[derive(Debug, Clone)]
pub struct Constraints {
    pub budget: Option<Budget>,
    pub resources: Vec<Resource>,
    pub beta1: f64,
    pub beta2: f64,
}

#[derive(Debug, Clone)]
pub struct Budget {
    /// B, per second.
    pub limit: Option<f64>,
    pub prices: Costs,
}

#[derive(Debug, Clone)]
pub struct Resource {
    pub name: String,
    /// D, in seconds.
    pub lifetime: f64,
    /// φ.
    pub costs: Costs,
    /// Φ.
    pub supplies: BTreeMap<NodeId, f64>,
}

/// What a cost rule matches; an absent field matches anything.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct CostPattern {
    pub source: Option<NodeId>,
    pub target: Option<NodeId>,
    pub source_radio: Option<u8>,
    pub target_radio: Option<u8>,
    pub channel: Option<ChannelId>,
}

impl CostPattern {
    fn shape(&self) -> [bool; 5] {
        let Self { source, target, source_radio, target_radio, channel } = self;
        [source.is_some(), target.is_some(), source_radio.is_some(), target_radio.is_some(), channel.is_some()]
    }

    fn of_shape(shape: [bool; 5], link: &Link, tuning: Option<Tuning>) -> Self {
        Self {
            source: shape[0].then_some(link.source),
            target: shape[1].then_some(link.target),
            source_radio: tuning.filter(|_| shape[2]).map(|tuning| tuning.source_radio),
            target_radio: tuning.filter(|_| shape[3]).map(|tuning| tuning.target_radio),
            channel: tuning.filter(|_| shape[4]).map(|tuning| tuning.channel),
        }
    }
}

/// Cost rules, indexed so that a look-up does not grow with their number.
#[derive(Debug, Clone, Default)]
pub struct Costs {
    /// Each pattern's last rule: its place in the list, and its cost per Mbit.
    rules: HashMap<CostPattern, (usize, f64)>,
    shapes: Vec<[bool; 5]>,
}

impl Costs {
    pub fn new(rules: impl Iterator<Item = (CostPattern, f64)>) -> Self {
        let rules: HashMap<_, _> = rules.enumerate().map(|(place, (pattern, cost))| (pattern, (place, cost))).collect();
        let mut shapes: Vec<_> = rules.keys().map(CostPattern::shape).collect();
        shapes.sort_unstable();
        shapes.dedup();
        Self { rules, shapes }
    }

    /// The cost of one Mbit over `link`; `tuning` is absent for a wired link.
    pub fn per_mbit(&self, link: &Link, tuning: Option<Tuning>) -> f64 {
        let matching =
            self.shapes.iter().filter_map(|&shape| self.rules.get(&CostPattern::of_shape(shape, link, tuning)));
        matching.max_by_key(|(place, _)| place).map_or(0.0, |&(_, cost)| cost)
    }

    /// The rules of each part, given each node's part and its id there.
    pub(super) fn split(&self, parts: usize, place: &[Option<(usize, NodeId)>]) -> Vec<Self> {
        let mut own = vec![Self { rules: HashMap::new(), shapes: self.shapes.clone() }; parts];
        for (pattern, &rule) in &self.rules {
            let [source, target] = [pattern.source, pattern.target].map(|end| end.map(|node| place[node]));
            let matching = match (source, target) {
                (None, None) => 0..parts,
                (Some(Some((part, _))), None) | (None, Some(Some((part, _)))) => part..part + 1,
                (Some(Some((part, _))), Some(Some((other, _)))) if part == other => part..part + 1,
                _ => continue,
            };
            let [source, target] = [source, target].map(|end| end.flatten().map(|(_, own)| own));
            for costs in &mut own[matching] {
                costs.rules.extend([(CostPattern { source, target, ..*pattern }, rule)]);
            }
        }
        own
    }

    pub fn names_channels(&self) -> bool {
        self.shapes.iter().any(|shape| shape[4])
    }

    pub fn names_radios(&self) -> bool {
        self.shapes.iter().any(|shape| shape[2] || shape[3])
    }
}
