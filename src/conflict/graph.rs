//! The conflict graph over links. Conflicts between options follow from it, so no table over pairs
//! of options is ever built.

use std::ops::Range;

use fixedbitset::{Block, FixedBitSet};

use super::reach::{End, PairRule, Reach};
use crate::model::{LinkId, Network, NodeId};

const BLOCK_BITS: usize = Block::BITS as usize;

/// For each link, the links that it disturbs or that disturb it, itself included.
pub struct ConflictGraph {
    rows: Vec<Row>,
}

/// A bit set over a window of link ids. Nearby links have close ids, so windows are narrow.
#[derive(Clone)]
pub struct Row {
    /// A multiple of [`BLOCK_BITS`].
    first: usize,
    bits: FixedBitSet,
}

impl Row {
    pub fn contains(&self, link: LinkId) -> bool {
        self.bits.contains(usize::from(link).wrapping_sub(self.first))
    }

    pub fn links(&self) -> impl Iterator<Item = LinkId> {
        self.bits.ones().map(|bit| LinkId::from(self.first + bit))
    }
}

impl ConflictGraph {
    /// The graph of certain conflicts over the radio links for which `kept` holds.
    pub fn new(network: &Network, kept: &[bool]) -> Self {
        Self::by_rule(network, kept, PairRule::Certain)
    }

    pub fn by_rule(network: &Network, kept: &[bool], rule: PairRule) -> Self {
        let windows = Survey::new(network, kept, rule).windows(u64::MAX).unwrap_or_default();
        let row = |window: &Range<usize>| {
            let first = window.start.min(window.end) / BLOCK_BITS * BLOCK_BITS;
            Row { first, bits: FixedBitSet::with_capacity(window.end - first) }
        };
        let mut graph = Self { rows: windows.iter().map(row).collect() };

        let mut survey = Survey::new(network, kept, rule);
        let mut reached = Vec::new();
        for (id, link) in network.radio_links().filter(|&(id, _)| kept[id]) {
            survey.reach.nodes(link, &mut reached);
            let far = reached.iter().flat_map(|&node| &survey.exposed[node]);
            let adjacent = link.ends().into_iter().flat_map(|node| &survey.touching[node]);
            for &other in far.chain(adjacent) {
                graph.connect(id, other);
            }
        }
        for (a, b) in survey.further_pairs() {
            graph.connect(a, b);
        }
        graph
    }

    fn connect(&mut self, a: LinkId, b: LinkId) {
        for (from, to) in [(a, b), (b, a)] {
            let row = &mut self.rows[from];
            row.bits.insert(usize::from(to) - row.first);
        }
    }

    pub fn conflict(&self, a: LinkId, b: LinkId) -> bool {
        self.rows[a].contains(b)
    }

    pub fn neighbours(&self, link: LinkId) -> impl Iterator<Item = LinkId> {
        self.rows[link].links()
    }

    /// The neighbours that are in `among`, a set over all links.
    pub fn neighbours_among<'a>(&'a self, link: LinkId, among: &'a FixedBitSet) -> impl Iterator<Item = LinkId> {
        let row = &self.rows[link];
        let blocks = row.bits.as_slice().iter().zip(&among.as_slice()[row.first / BLOCK_BITS..]);
        blocks.enumerate().flat_map(move |(place, (own, wanted))| {
            let mut rest = own & wanted;
            std::iter::from_fn(move || {
                let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
                rest &= rest - 1;
                Some(LinkId::from(row.first + place * BLOCK_BITS + bit))
            })
        })
    }

    /// The neighbours of `link`, to be narrowed by [`Self::keep_neighbours`].
    pub fn neighbour_set(&self, link: LinkId) -> Row {
        self.rows[link].clone()
    }

    /// Takes the links that do not conflict with `link` out of `set`.
    pub fn keep_neighbours(&self, link: LinkId, set: &mut Row) {
        let row = &self.rows[link];
        for (block, kept) in (set.first / BLOCK_BITS..).zip(set.bits.as_mut_slice()) {
            *kept &= row.bits.as_slice().get(block.wrapping_sub(row.first / BLOCK_BITS)).unwrap_or(&0);
        }
    }

    /// Adds the neighbours to `set`, a set over all links.
    pub fn mark_neighbours(&self, link: LinkId, set: &mut FixedBitSet) {
        let row = &self.rows[link];
        let blocks = set.as_mut_slice()[row.first / BLOCK_BITS..].iter_mut().zip(row.bits.as_slice());
        for (marked, own) in blocks {
            *marked |= own;
        }
    }
}

/// Whether the graph would be too large, found without building it.
pub fn exceeds_pairs(network: &Network, max_pairs: u64) -> bool {
    let links = network.links.len() as u64;
    // Small networks cannot pass the limit, however often the survey counts a pair.
    let exceeds = |rule| Survey::new(network, &vec![true; network.links.len()], rule).windows(max_pairs).is_none();
    16 * links * links > max_pairs
        && (exceeds(PairRule::Certain) || (network.sinr.is_some() && exceeds(PairRule::Likely)))
}

/// The links at each node, in ascending order.
struct Survey<'a> {
    network: &'a Network,
    kept: &'a [bool],
    reach: Reach<'a>,
    touching: Vec<Vec<LinkId>>,
    /// Those that conflict with any link that reaches the node.
    exposed: Vec<Vec<LinkId>>,
}

impl<'a> Survey<'a> {
    fn new(network: &'a Network, kept: &'a [bool], rule: PairRule) -> Self {
        let reach = Reach::new(network, rule);
        let links_at = |end: End| {
            let mut links = vec![Vec::new(); network.nodes.len()];
            for (id, link) in network.radio_links().filter(|&(id, _)| kept[id]) {
                let ends: &[NodeId] = match end {
                    End::Sender => &[link.source],
                    End::Receiver => &[link.target],
                    End::Either => &link.ends(),
                };
                for &node in ends {
                    links[node].push(id);
                }
            }
            links
        };
        Self { network, kept, touching: links_at(End::Either), exposed: links_at(reach.end()), reach }
    }

    /// The conflicts beside the model's own: the listed ones, and those of links that lack a position.
    fn further_pairs(&mut self) -> impl Iterator<Item = (LinkId, LinkId)> {
        let (network, kept) = (self.network, self.kept);
        let unplaced = network.radio_links().filter(move |&(id, link)| kept[id] && network.has_unplaced_end(link));
        let by_hops =
            unplaced.filter_map(|(id, link)| Some((id, link, network.unplaced_hops?))).flat_map(|(id, link, hops)| {
                let mut near = Vec::new();
                self.reach.within_hops(&link.ends(), hops, &mut near);
                near.iter().flat_map(|&node| &self.touching[node]).map(|&other| (id, other)).collect::<Vec<_>>()
            });
        network.listed_conflicts.iter().copied().filter(move |&(a, b)| kept[a] && kept[b]).chain(by_hops)
    }

    /// The span of each link's neighbours, or nothing if the graph would pass `max_pairs`.
    fn windows(mut self, max_pairs: u64) -> Option<Vec<Range<usize>>> {
        let empty = Range { start: usize::MAX, end: 0 };
        let widen =
            |window: &mut Range<usize>, by: Range<usize>| *window = window.start.min(by.start)..window.end.max(by.end);
        let only = |link: LinkId| usize::from(link)..usize::from(link) + 1;

        let mut windows = vec![empty.clone(); self.network.links.len()];
        let mut reached_by = vec![empty; self.network.nodes.len()];
        let (mut reached, mut pairs) = (Vec::new(), 0);
        for (id, link) in self.network.radio_links().filter(|&(id, _)| self.kept[id]) {
            self.reach.nodes(link, &mut reached);
            for &node in &reached {
                widen(&mut reached_by[node], only(id));
            }
            let far = reached.iter().map(|&node| &self.exposed[node]);
            for links in far.chain(link.ends().map(|node| &self.touching[node])) {
                pairs += links.len() as u64;
                for &other in links.first().into_iter().chain(links.last()) {
                    widen(&mut windows[id], only(other));
                }
            }
            // Finding a node costs about as much as marking several pairs.
            pairs += 4 * reached.len() as u64;
            if pairs > max_pairs {
                return None;
            }
        }
        for (links, window) in self.exposed.iter().zip(reached_by) {
            for &link in links {
                widen(&mut windows[link], window.clone());
            }
        }
        for (a, b) in self.further_pairs() {
            pairs += 1;
            if pairs > max_pairs {
                return None;
            }
            widen(&mut windows[a], only(b));
            widen(&mut windows[b], only(a));
        }
        // Sparse but wide windows cost memory too: two bytes count as a pair.
        let bits: u64 = windows.iter().map(|window| window.len() as u64).sum();
        (bits / 16 <= max_pairs).then_some(windows)
    }
}
