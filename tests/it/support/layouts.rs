//! The oracle for fixed channels and single paths: it tries every layout of a tiny network.

use std::collections::{BTreeSet, HashMap};

use meshplan::v1;
use rand::{Rng, seq::IndexedRandom};
use serde_json::{Value, json};

use super::{
    networks::random,
    oracle::{self, Aim, Oracle, Way},
};

/// The channel of each fixed radio, by node and radio.
type Channels = HashMap<(usize, usize), usize>;

pub struct Layouts<'a> {
    /// One for each choice of channels that is allowed, unless another choice leaves all of its ways to send and more.
    oracles: Vec<Oracle<'a>>,
    single_path: bool,
}

impl<'a> Layouts<'a> {
    /// Every fixed radio must state its current channel.
    pub fn new(request: &'a v1::SolveRequest) -> Self {
        let (scenario, options) = (request.scenario.as_ref().unwrap(), request.options.unwrap());
        let (topology, whole) = (scenario.topology.as_ref().unwrap(), Oracle::new(scenario));
        let number = |id: &str| topology.channels.iter().position(|channel| channel.id == id).unwrap();
        let (mut today, mut all) = (Channels::new(), vec![Channels::new()]);
        for (node, details) in topology.nodes.iter().enumerate() {
            for (radio, it) in details.radios.iter().enumerate().filter(|(_, radio)| radio.fixed) {
                today.insert((node, radio), number(it.current_channel()));
                let with = |id: &String, earlier: &Channels| {
                    earlier.clone().into_iter().chain([((node, radio), number(id))]).collect()
                };
                all = it.channels.iter().flat_map(|id| all.iter().map(move |earlier| with(id, earlier))).collect();
            }
        }
        let paths = Paths::new(scenario, &today);
        let retunes =
            |channels: &Channels| channels.iter().filter(|&(radio, channel)| today[radio] != *channel).count();
        all.retain(|it| options.max_retunes.is_none_or(|most| retunes(it) <= most as usize) && paths.are_kept(it));

        let works = |channels: &Channels| whole.ways.iter().map(|way| talks(topology, channels, way)).collect();
        let distinct: HashMap<Vec<bool>, &Channels> = all.iter().map(|channels| (works(channels), channels)).collect();
        let is_within = |a: &[bool], b: &[bool]| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let widest = distinct.iter().filter(|(own, _)| !distinct.keys().any(|other| is_within(own, other)));
        let oracles = widest.map(|(_, channels)| whole.keeping(|way| talks(topology, channels, way))).collect();
        Self { oracles, single_path: options.single_path || options.access() == v1::Access::Csma }
    }

    /// The best of any layout in divisible time. Nothing if none holds the floors.
    pub fn optimum(&self, aim: Aim) -> Option<f64> {
        let mut best = None;
        for oracle in &self.oracles {
            self.improve(&mut best, &mut oracle.clone(), aim);
        }
        best
    }

    /// Where the best flow splits though it must not, each neighbour of that node is tried as its next hop.
    fn improve(&self, best: &mut Option<f64>, oracle: &mut Oracle, aim: Aim) {
        let solution = oracle.over_all_sets(aim).solve_with_hops();
        let Some((value, hops)) = solution.filter(|&(value, _)| Some(value) > *best) else { return };
        let splits = |a: &&(_, [usize; 2])| hops.iter().any(|b| (a.0, a.1[0]) == (b.0, b.1[0]) && a.1[1] != b.1[1]);
        let Some(&(destination, [node, _])) = hops.iter().find(splits).filter(|_| self.single_path) else {
            *best = Some(value);
            return;
        };
        let neighbours: BTreeSet<usize> =
            oracle.links.iter().filter(|ends| ends.contains(&node)).flatten().copied().collect();
        for next in neighbours.into_iter().filter(|&next| next != node) {
            oracle.next_hops.insert((destination, node), next);
            self.improve(best, oracle, aim);
        }
        oracle.next_hops.remove(&(destination, node));
    }
}

/// Two fixed radios talk on the narrower of their channels, if the wider one includes it and has the same primary.
fn talks(topology: &v1::Topology, channels: &Channels, way: &Way) -> bool {
    let used = &topology.channels[way.channel];
    let includes = |wide: &v1::Channel| {
        let is_part = wide.combines.contains(&used.id)
            || (!used.combines.is_empty() && used.combines.iter().all(|it| wide.combines.contains(it)));
        is_part
            && wide.combines.len() > used.combines.len()
            && wide.primary.as_ref() == Some(used.primary.as_ref().unwrap_or(&used.id))
    };
    let [one, other] =
        way.radios.map(|radio| channels.get(&radio).map_or(used, |&channel| &topology.channels[channel]));
    (one == used && (other == used || includes(other))) || (other == used && includes(one))
}

/// The rule that a node keeps the paths that it has today, to and from the gateways. In a part of the network without
/// one, its first node takes their place.
struct Paths<'a> {
    topology: &'a v1::Topology,
    /// Each link with its ways, of which a cable has none.
    links: Vec<([usize; 2], Option<Vec<Way>>)>,
    /// Some anchors, whether the paths lead toward them, and the nodes that have one.
    kept: Vec<(Vec<usize>, bool, BTreeSet<usize>)>,
}

impl<'a> Paths<'a> {
    fn new(scenario: &'a v1::Scenario, today: &Channels) -> Self {
        let topology = scenario.topology.as_ref().unwrap();
        let link = |link: &v1::Link| {
            let ends =
                [&link.source, &link.target].map(|id| topology.nodes.iter().position(|node| node.id == *id).unwrap());
            (ends, (!link.wired).then(|| oracle::ways(scenario, link, ends).collect()))
        };
        let mut paths = Self { topology, links: topology.links.iter().map(link).collect(), kept: Vec::new() };
        let (nodes, mut seen) = (0..topology.nodes.len(), BTreeSet::new());
        let gateways = nodes.clone().filter(|&node| topology.nodes[node].gateway.is_some()).collect();
        for anchors in [gateways].into_iter().chain(nodes.map(|node| vec![node])) {
            if !seen.contains(&anchors[0]) {
                seen.extend(paths.joined(today, &anchors, &[false, true]));
                let kept =
                    [false, true].map(|inward| (anchors.clone(), inward, paths.joined(today, &anchors, &[inward])));
                paths.kept.extend(kept);
            }
        }
        paths
    }

    fn are_kept(&self, channels: &Channels) -> bool {
        self.kept.iter().all(|(anchors, inward, had)| had.is_subset(&self.joined(channels, anchors, &[*inward])))
    }

    fn joined(&self, channels: &Channels, anchors: &[usize], directions: &[bool]) -> BTreeSet<usize> {
        let works = |ways: &Vec<Way>| ways.iter().any(|way| talks(self.topology, channels, way));
        let links = Vec::from_iter(self.links.iter().filter(|(_, ways)| ways.as_ref().is_none_or(works)));
        let (mut joined, mut open) = (BTreeSet::from_iter(anchors.iter().copied()), anchors.to_vec());
        while let Some(node) = open.pop() {
            for ((ends, _), &inward) in links.iter().flat_map(|link| directions.iter().map(move |it| (link, it))) {
                let far = ends[usize::from(!inward)];
                if ends[usize::from(inward)] == node && joined.insert(far) && self.topology.nodes[far].gateway.is_none()
                {
                    open.push(far);
                }
            }
        }
        joined
    }
}

/// A network of 3 to 7 nodes that mixes what makes layouts differ. With `is_wide`, it has channels with primaries.
pub fn tiny(seed: u64, is_wide: bool) -> Value {
    let random = &mut random(seed ^ 0x71);
    let size = random.random_range(3..=7);
    let mut channels = vec![json!({"id": "1"}), json!({"id": "2"}), json!({"id": "3"})];
    let mut sets: Vec<&[&str]> = vec![&["1", "2"], &["1", "2"], &["1", "2", "3"], &["1"], &["2", "3"]];
    if is_wide {
        channels.extend(["1", "2"].map(|it| json!({"id": format!("12@{it}"), "combines": ["1", "2"], "primary": it})));
        sets = vec![&["1", "2"], &["1", "2", "12@2"], &["1", "2", "12@2"], &["1", "2", "12@1", "12@2"], &["2", "12@2"]];
    } else if random.random_bool(0.3) {
        channels[2]["interferes_with"] = json!(["2"]);
    }
    let (hopping_share, mut nodes, mut layouts) = (*[0.0, 0.0, 0.3].choose(random).unwrap(), Vec::new(), 1);
    let gateways = if size > 4 && random.random_bool(0.3) { 2 } else { 1 };
    for id in 0..size {
        // The number of layouts is what the oracle's time follows.
        let count = if layouts < 60 && random.random_bool(0.3) { 2 } else { 1 };
        let radio = |_| {
            let (channels, is_fixed) = (sets.choose(random).unwrap(), !random.random_bool(hopping_share));
            layouts *= channels.len();
            let current = if random.random_bool(0.7) { channels.first() } else { channels.choose(random) };
            json!({"channels": channels, "fixed": is_fixed, "current_channel": current.filter(|_| is_fixed)})
        };
        let radios: Vec<_> = (0..count).map(radio).collect();
        nodes.push(json!({
            "id": format!("n{id}"),
            "position": {"x_m": random.random_range(0.0..300.0), "y_m": random.random_range(0.0..300.0)},
            "interference_range_m": random.random_range(40.0..200.0),
            "radios": radios,
            "gateway": (id < gateways).then(|| json!({"capacity_mbps": random.random_bool(0.2).then_some(8)})),
        }));
    }
    let mut pairs = BTreeSet::from_iter((1..size).map(|id| (random.random_range(0..id), id)));
    pairs.extend(
        (0..size / 2).map(|_| (random.random_range(0..size), random.random_range(0..size))).filter(|(a, b)| a < b),
    );
    let mut links = Vec::new();
    for [source, target] in pairs.into_iter().flat_map(|(a, b)| [[a, b], [b, a]]) {
        let rate = [6, 12, 18, 24, 54].choose(random);
        let mut link = json!({"source": format!("n{source}"), "target": format!("n{target}"), "capacity_mbps": rate});
        match random.random_range(0..30) {
            0..2 => link["wired"] = json!(true),
            2 => link["channel_rates"] = json!([{"channel": "2", "rate_mbps": ([0, 3, 40].choose(random))}]),
            3..6 => link["radio_pairs"] = json!([{"source_radio": 0, "target_radio": 0, "rate_factor": 0.5}]),
            _ => {}
        }
        links.push(link);
    }
    let demand = |_| {
        let [own, other] = [(); 2].map(|()| format!("n{}", random.random_range(gateways..size)));
        let rate = random.random_range(5..30);
        match random.random_range(0..8) {
            0..2 => json!({"target": own, "rate_mbps": rate}),
            2 if own != other => json!({"source": own, "target": other, "rate_mbps": rate}),
            3 => json!({"source": own, "rate_mbps": rate, "min_rate_mbps": 3}),
            _ => json!({"source": own, "rate_mbps": rate}),
        }
    };
    let demands: Vec<_> = (0..1 + seed / 3 % 4).map(demand).collect();
    let costs = json!([{"per_mbit": 1}, if random.random() { json!({"channel": "1", "per_mbit": 3}) } else { json!({"source": "n1", "per_mbit": 3}) }]);
    json!({
        "topology": {"channels": channels, "nodes": nodes, "links": links, "interference": {"rts_cts": {}}},
        "demands": demands,
        "constraints": {"budget": random.random_bool(0.2).then(|| json!({"limit_per_s": 25, "costs": costs}))},
    })
}
