//! The model written out naively, sharing nothing with the crate: the paper's LP as printed, and the LP
//! over every conflict-free set. It knows listed links and channels, the geometric models, SINR, and costs by
//! node or channel. `layouts.rs` adds fixed channels and single paths.

use std::{cell::OnceCell, collections::HashMap};

use highs::{Col, HighsModelStatus, RowProblem, Sense};
use meshplan::v1::{self, interference::Model};

/// A link on a channel with a radio at each end.
#[derive(Clone)]
pub struct Way {
    pub link: usize,
    pub radios: [(usize, usize); 2],
    pub channel: usize,
    pub rate: f64,
}

/// The routes that must agree on their next hops: those from the Internet, or those to it or to one node.
pub type Destination = (bool, Option<usize>);

/// Where its traffic goes, and its two nodes.
pub type UsedHop = (Destination, [usize; 2]);

#[derive(Clone)]
pub struct Oracle<'a> {
    scenario: &'a v1::Scenario,
    nodes: &'a [v1::Node],
    numbers: HashMap<&'a str, usize>,
    model: &'a Model,
    /// Where costs name channels, a link is listed once for each.
    pub links: Vec<[usize; 2]>,
    /// By link: the one channel that it is listed for, and its Mbit/s if it is a cable.
    link_channels: Vec<Option<&'a str>>,
    cables: Vec<Option<f64>>,
    pub ways: Vec<Way>,
    /// By pair of links, and by pair of channels.
    disturbs: Vec<Vec<bool>>,
    overlap: Vec<Vec<bool>>,
    /// By demand: the share that it keeps in place of following the fairness.
    held: Vec<Option<f64>>,
    /// The only neighbour that a node may have toward a destination, or before it on the way from the Internet.
    pub next_hops: HashMap<(Destination, usize), usize>,
    /// For each maximal conflict-free set, the Mbit/s that it gives each link.
    sets: OnceCell<Vec<Vec<(usize, f64)>>>,
}

#[derive(Clone, Copy)]
pub enum Aim {
    Fairness,
    Throughput {
        floor: f64,
    },
    /// What one demand gets while all that are not held have this share.
    Demand {
        index: usize,
        floor: f64,
    },
}

type Terms = Vec<(Col, f64)>;

/// The LP, with its columns of traffic: each for a destination, from a node to its neighbour on the way there.
pub struct Program(RowProblem, Vec<(Col, Destination, [usize; 2])>);

impl Program {
    pub fn solve(self) -> f64 {
        self.try_solve().unwrap()
    }

    /// Nothing if HiGHS gives up, as it may on numbers of very different sizes.
    pub fn try_solve(self) -> Option<f64> {
        Some(self.solve_with_hops()?.0)
    }

    /// The value, and the hops that carry traffic.
    pub fn solve_with_hops(self) -> Option<(f64, Vec<UsedHop>)> {
        let mut model = self.0.optimise(Sense::Maximise);
        model.set_option("threads", 1);
        let solved = model.try_solve().ok().filter(|solved| solved.status() == HighsModelStatus::Optimal)?;
        let solution = solved.get_solution();
        let used = self.1.into_iter().filter(|&(column, ..)| solution[column] > 1e-9);
        Some((solved.objective_value(), used.map(|(_, destination, hop)| (destination, hop)).collect()))
    }
}

/// Whether two channels share a base channel, or they or their parts are listed as interfering.
fn overlap(channels: &[v1::Channel], a: &v1::Channel, b: &v1::Channel) -> bool {
    let with_parts =
        |of: &v1::Channel| Vec::from_iter(channels.iter().filter(|it| it.id == of.id || of.combines.contains(&it.id)));
    let clash = |x: &v1::Channel, y: &v1::Channel| {
        x.id == y.id || x.interferes_with.contains(&y.id) || y.interferes_with.contains(&x.id)
    };
    with_parts(a).iter().any(|x| with_parts(b).iter().any(|y| clash(x, y)))
}

/// Every way to send on a link between the nodes with these numbers.
pub fn ways(
    scenario: &v1::Scenario,
    link: &v1::Link,
    [source, target]: [usize; 2],
) -> impl Iterator<Item = Way> + use<> {
    let (topology, mut ways) = (scenario.topology.as_ref().unwrap(), Vec::new());
    let beta1 = scenario.constraints.as_ref().and_then(|it| it.capacity_uncertainty?.beta1).unwrap_or(1.0);
    for (channel, it) in topology.channels.iter().enumerate().filter(|_| !link.wired) {
        let usual = link.capacity_mbps * it.rate_factor.unwrap_or(it.combines.len().max(1) as f64);
        let rate =
            link.channel_rates.iter().find(|own| own.channel == it.id).map_or(usual, |own| own.rate_mbps) / beta1;
        let radios = |node: usize| {
            (0..topology.nodes[node].radios.len())
                .filter(move |&radio| topology.nodes[node].radios[radio].channels.contains(&it.id))
        };
        for (sender, receiver) in radios(source).flat_map(|sender| radios(target).map(move |other| (sender, other))) {
            let pair = link
                .radio_pairs
                .iter()
                .find(|it| [it.source_radio, it.target_radio] == [sender as u32, receiver as u32]);
            let factor = pair.map_or(f64::from(link.radio_pairs.is_empty()), |pair| pair.rate_factor.unwrap_or(1.0));
            ways.push(Way { link: 0, radios: [(source, sender), (target, receiver)], channel, rate: factor * rate });
        }
    }
    ways.into_iter().filter(|way| way.rate > 0.0)
}

impl<'a> Oracle<'a> {
    pub fn new(scenario: &'a v1::Scenario) -> Self {
        let topology = scenario.topology.as_ref().unwrap();
        let numbers: HashMap<_, _> =
            topology.nodes.iter().enumerate().map(|(number, node)| (node.id.as_str(), number)).collect();
        let model = topology.interference.as_ref().unwrap().model.as_ref().unwrap();
        let channels = &topology.channels;
        let mut oracle = Self {
            scenario,
            nodes: &topology.nodes,
            numbers,
            model,
            links: Vec::new(),
            link_channels: Vec::new(),
            cables: Vec::new(),
            ways: Vec::new(),
            disturbs: Vec::new(),
            overlap: channels.iter().map(|a| channels.iter().map(|b| overlap(channels, a, b)).collect()).collect(),
            held: vec![None; scenario.demands.len()],
            next_hops: HashMap::new(),
            sets: OnceCell::new(),
        };
        let mut rules = scenario.constraints.iter().flat_map(|it| &it.budget).flat_map(|budget| &budget.costs);
        let by_channel = rules.any(|rule| rule.channel.is_some());
        for link in &topology.links {
            let ends = [&link.source, &link.target].map(|id| oracle.numbers[id.as_str()]);
            if !scenario.demands.iter().any(|demand| oracle.may_use(demand, ends)) {
                continue;
            }
            let apart = channels.iter().map(|channel| Some(channel.id.as_str()));
            for only in if by_channel && !link.wired { apart.collect() } else { vec![None] } {
                let ways =
                    ways(scenario, link, ends).filter(|way| only.is_none_or(|id| id == channels[way.channel].id));
                oracle.ways.extend(ways.map(|way| Way { link: oracle.links.len(), ..way }));
                oracle.links.push(ends);
                oracle.link_channels.push(only);
                oracle.cables.push(link.wired.then_some(link.capacity_mbps));
            }
        }
        oracle.disturbs = oracle
            .links
            .iter()
            .map(|&one| oracle.links.iter().map(|&other| oracle.disturbs(one, other)).collect())
            .collect();
        oracle
    }

    /// The links that some demand may use: their ends, and their rate on one base channel.
    #[allow(dead_code)] // the benchmark uses it
    pub fn links(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        let rate = |link: usize| self.ways.iter().filter(|way| way.link == link).map(|way| way.rate).reduce(f64::min);
        self.links.iter().enumerate().map(move |(link, &ends)| (ends, rate(link).unwrap_or(0.0)))
    }

    pub fn links_conflict(&self, a: usize, b: usize) -> bool {
        self.disturbs[a][b] || self.disturbs[b][a]
    }

    /// Traffic may leave a gateway only for a downlink, and enter one only for an uplink.
    fn may_use(&self, demand: &v1::Demand, [tail, head]: [usize; 2]) -> bool {
        (self.nodes[tail].gateway.is_none() || demand.source.is_none())
            && (self.nodes[head].gateway.is_none() || demand.target.is_none())
    }

    fn distance(&self, a: usize, b: usize) -> f64 {
        let [a, b] = [a, b].map(|node| self.nodes[node].position.unwrap());
        (a.x_m - b.x_m).hypot(a.y_m - b.y_m)
    }

    fn disturbs(&self, [p, q]: [usize; 2], [s, t]: [usize; 2]) -> bool {
        let reaches = |a: usize, b: usize| self.distance(a, b) <= self.nodes[a].interference_range_m();
        [s, t].contains(&p)
            || [s, t].contains(&q)
            || match self.model {
                Model::RtsCts(_) => reaches(p, s) || reaches(p, t) || reaches(q, s) || reaches(q, t),
                Model::FixedPowerProtocol(_) => reaches(p, t),
                Model::Protocol(it) => self.distance(p, t) < (1.0 + it.eta) * self.distance(s, t),
                Model::Transmitter(it) => {
                    self.distance(p, s)
                        < (1.0 + it.eta) * (self.nodes[p].transmission_range_m() + self.nodes[s].transmission_range_m())
                }
                Model::Sinr(_) => false,
                _ => unimplemented!("the oracle knows the geometric models and SINR"),
            }
    }

    fn conflict(&self, v: &Way, w: &Way) -> bool {
        v.radios.iter().any(|radio| w.radios.contains(radio))
            || (self.overlap[v.channel][w.channel] && self.links_conflict(v.link, w.link))
    }

    /// Whether `w` is `v` or in I(v).
    fn counts(&self, w: &Way, v: &Way) -> bool {
        let key = |way: &Way| {
            let [s, t] = self.links[way.link];
            match self.model {
                Model::RtsCts(_) => self.nodes[s].interference_range_m().max(self.nodes[t].interference_range_m()),
                Model::Protocol(_) => self.distance(s, t),
                _ => self.nodes[s].interference_range_m(),
            }
        };
        self.conflict(v, w)
            && if matches!(self.model, Model::FixedPowerProtocol(_)) {
                self.disturbs[w.link][v.link]
            } else {
                key(w) >= key(v)
            }
    }

    /// The paper's LP with every row written out.
    pub fn printed(&self, c: f64) -> Program {
        let mut lp = RowProblem::default();
        let shares: Vec<Col> = self.ways.iter().map(|_| lp.add_column(0.0, 0.0..)).collect();
        let sum = |wanted: &dyn Fn(&Way) -> bool| -> Terms {
            self.ways.iter().zip(&shares).filter(|it| wanted(it.0)).map(|it| (*it.1, 1.0)).collect()
        };
        for link in 0..self.links.len() {
            lp.add_row(..=1.0, sum(&|way| way.link == link));
        }
        for (node, details) in self.nodes.iter().enumerate() {
            for radio in 0..details.radios.len() {
                lp.add_row(..=1.0, sum(&|way| way.radios.contains(&(node, radio))));
            }
        }
        for v in &self.ways {
            lp.add_row(..=c, sum(&|w| self.counts(w, v)));
        }
        let mut supplies = vec![Terms::new(); self.links.len()];
        for (way, &share) in self.ways.iter().zip(&shares) {
            supplies[way.link].push((share, -way.rate));
        }
        self.with_flow(lp, supplies, Aim::Fairness)
    }

    /// The true optimum: a share of time for every maximal conflict-free set.
    pub fn optimum(&self, aim: Aim) -> f64 {
        self.over_all_sets(aim).solve()
    }

    pub fn over_all_sets(&self, aim: Aim) -> Program {
        self.over_slots(None, aim)
    }

    /// The same network with only the ways that `is_kept`.
    pub fn keeping(&self, is_kept: impl Fn(&Way) -> bool) -> Self {
        Self {
            ways: self.ways.iter().filter(|way| is_kept(way)).cloned().collect(),
            sets: OnceCell::new(),
            ..self.clone()
        }
    }

    /// The best routes over the slots of a schedule.
    pub fn over_schedule(&self, schedule: &v1::Schedule, aim: Aim) -> f64 {
        let (mut lp, channels) = (RowProblem::default(), &self.scenario.topology.as_ref().unwrap().channels);
        let mut capacities = vec![0.0; self.links.len()];
        for it in &schedule.transmissions {
            let radios = [(&it.source, it.source_radio), (&it.target, it.target_radio)]
                .map(|(id, radio)| (self.numbers[id.as_str()], radio as usize));
            let way =
                self.ways.iter().find(|way| way.radios == radios && channels[way.channel].id == it.channel).unwrap();
            capacities[way.link] += way.rate * f64::from(it.slots.iter().map(|run| run.count).sum::<u32>());
        }
        let once = lp.add_column(0.0, 1.0..=1.0);
        let supplies = capacities.iter().map(|capacity| vec![(once, -capacity / f64::from(schedule.period_slots))]);
        self.with_flow(lp, supplies.collect(), aim).solve()
    }

    /// With a `period`, each set gets a whole number of its slots.
    fn over_slots(&self, period: Option<u32>, aim: Aim) -> Program {
        let (mut lp, whole) = (RowProblem::default(), f64::from(period.unwrap_or(1)));
        let (mut supplies, mut time) = (vec![Terms::new(); self.links.len()], Terms::new());
        for set in self.sets.get_or_init(|| self.distinct_sets()) {
            let slots = lp.add_column_with_integrality(0.0, 0.0.., period.is_some());
            time.push((slots, 1.0));
            for &(link, rate) in set {
                supplies[link].push((slots, -rate / whole));
            }
        }
        lp.add_row(..=whole, time);
        self.with_flow(lp, supplies, aim)
    }

    fn distinct_sets(&self) -> Vec<Vec<(usize, f64)>> {
        let mut sets = Vec::new();
        match self.model {
            Model::Sinr(_) => self.enumerate_all(&mut Vec::new(), &mut sets),
            _ => self.enumerate(&mut Vec::new(), (0..self.ways.len()).collect(), Vec::new(), &mut sets),
        }
        let rates = |set: Vec<usize>| {
            let on_link =
                |ways: &[usize]| (self.ways[ways[0]].link, ways.iter().map(|&way| self.rate_in(way, &set)).sum());
            set.chunk_by(|&a, &b| self.ways[a].link == self.ways[b].link).map(on_link).collect()
        };
        let mut sets: Vec<Vec<(usize, f64)>> = sets.into_iter().map(rates).collect();
        sets.sort_by(|a, b| a.partial_cmp(b).unwrap());
        sets.dedup();
        sets
    }

    /// Each demand's exact leximin share in divisible time. A demand is held at a level if it cannot rise even alone.
    pub fn leximin(&mut self) -> Vec<f64> {
        while self.held.contains(&None) {
            let floor = self.optimum(Aim::Fairness) * (1.0 - 1e-8);
            let rising = (0..self.held.len()).filter(|&index| self.held[index].is_none());
            let alone =
                |index: usize| self.optimum(Aim::Demand { index, floor }) / self.scenario.demands[index].rate_mbps;
            let blocked: Vec<usize> = rising.filter(|&index| alone(index) <= floor * 1.0001).collect();
            assert!(!blocked.is_empty());
            for index in blocked {
                self.held[index] = Some(floor);
            }
        }
        self.held.iter_mut().map(|held| held.take().unwrap()).collect()
    }

    /// Whether some schedule of this period gives every demand its share.
    pub fn whole_slots_allow(&mut self, period: u32, shares: &[f64]) -> bool {
        self.held = shares.iter().copied().map(Some).collect();
        let solution = self.over_slots(Some(period), Aim::Fairness).try_solve();
        self.held.fill(None);
        solution.is_some()
    }

    /// The Mbit/s of a way among those of `set`.
    fn rate_in(&self, way: usize, set: &[usize]) -> f64 {
        let others = Vec::from_iter(set.iter().filter(|&&other| other != way).map(|&other| &self.ways[other]));
        match self.model {
            Model::Sinr(sinr) => super::summed::rate_beside(self.scenario, sinr, &self.ways[way], &others),
            _ => self.ways[way].rate,
        }
    }

    /// Every set in which each way has a rate. Under SINR a smaller set may be faster, so the maximal ones do not suffice.
    fn enumerate_all(&self, set: &mut Vec<usize>, found: &mut Vec<Vec<usize>>) {
        found.push(set.clone());
        for way in set.last().map_or(0, |last| last + 1)..self.ways.len() {
            if set.iter().all(|&other| !self.conflict(&self.ways[way], &self.ways[other])) {
                set.push(way);
                if set.iter().all(|&member| self.rate_in(member, set) > 0.0) {
                    self.enumerate_all(set, found);
                }
                set.pop();
            }
        }
    }

    /// Bron and Kerbosch's algorithm, for independent sets.
    fn enumerate(
        &self,
        set: &mut Vec<usize>,
        mut open: Vec<usize>,
        mut closed: Vec<usize>,
        found: &mut Vec<Vec<usize>>,
    ) {
        if open.is_empty() && closed.is_empty() {
            found.push(set.clone());
        }
        while let Some(way) = open.pop() {
            let compatible = |ways: &[usize]| {
                ways.iter().copied().filter(|&other| !self.conflict(&self.ways[way], &self.ways[other])).collect()
            };
            set.push(way);
            self.enumerate(set, compatible(&open), compatible(&closed), found);
            set.pop();
            closed.push(way);
        }
    }

    /// Adds the flow. Uplinks are one commodity, as in the paper; every other demand is its own.
    fn with_flow(&self, mut lp: RowProblem, mut on_link: Vec<Terms>, aim: Aim) -> Program {
        let fairness = match aim {
            Aim::Fairness => lp.add_column(1.0, 0.0..=1.0),
            Aim::Throughput { floor } | Aim::Demand { floor, .. } => lp.add_column(0.0, floor..=1.0),
        };
        let (uplinks, others): (Vec<_>, Vec<_>) =
            self.scenario.demands.iter().enumerate().partition(|(_, demand)| demand.target.is_none());
        let (mut flows, mut hops, mut backhauls) = (Vec::new(), Vec::new(), vec![Terms::new(); self.nodes.len()]);
        for demands in
            others.into_iter().map(|demand| vec![demand]).chain([uplinks]).filter(|demands| !demands.is_empty())
        {
            let mut outflow = vec![Terms::new(); self.nodes.len()];
            let v1::Demand { source, target, .. } = demands[0].1;
            let destination =
                (source.is_none(), source.as_ref().and(target.as_ref()).map(|id| self.numbers[id.as_str()]));
            for (link, &ends) in self.links.iter().enumerate().filter(|(_, ends)| self.may_use(demands[0].1, **ends)) {
                let hop = if destination.0 { [ends[1], ends[0]] } else { ends };
                if self.next_hops.get(&(destination, hop[0])).is_some_and(|&next| next != hop[1]) {
                    continue;
                }
                let flow = lp.add_column(0.0, 0.0..);
                on_link[link].push((flow, 1.0));
                flows.push((flow, link));
                hops.push((flow, destination, hop));
                for (node, sign) in ends.into_iter().zip([1.0, -1.0]) {
                    outflow[node].push((flow, sign));
                    backhauls[node].push((flow, 1.0));
                }
            }
            for (own, demand) in demands {
                let counts =
                    matches!(aim, Aim::Throughput { .. }) || matches!(aim, Aim::Demand { index, .. } if index == own);
                let least = demand.min_rate_mbps.max(self.held[own].unwrap_or(0.0) * demand.rate_mbps);
                let served = lp.add_column(f64::from(counts), least..=demand.rate_mbps);
                if self.held[own].is_none() {
                    lp.add_row(0.0.., [(served, 1.0), (fairness, -demand.rate_mbps)]);
                }
                for (end, sign) in [(&demand.source, -1.0), (&demand.target, 1.0)] {
                    if let Some(id) = end {
                        outflow[self.numbers[id.as_str()]].push((served, sign));
                    }
                }
            }
            for (terms, _) in outflow.into_iter().zip(self.nodes).filter(|it| it.1.gateway.is_none()) {
                lp.add_row(0.0..=0.0, terms);
            }
        }
        for (terms, cable) in on_link.into_iter().zip(&self.cables) {
            lp.add_row(..=cable.unwrap_or(0.0), terms);
        }
        for (terms, node) in backhauls.into_iter().zip(self.nodes) {
            if let Some(most) = node.gateway.and_then(|it| it.capacity_mbps) {
                lp.add_row(..=most, terms);
            }
        }
        self.add_costs(&mut lp, &flows);
        Program(lp, hops)
    }

    fn add_costs(&self, lp: &mut RowProblem, flows: &[(Col, usize)]) {
        let Some(constraints) = &self.scenario.constraints else { return };
        let cost = |rules: &[v1::CostRule], link: usize| {
            let matches = |rule: &&v1::CostRule| {
                rule.channel.as_deref().is_none_or(|id| Some(id) == self.link_channels[link])
                    && [&rule.source, &rule.target]
                        .iter()
                        .zip(self.links[link])
                        .all(|(id, end)| id.as_ref().is_none_or(|id| *id == self.nodes[end].id))
            };
            rules.iter().rfind(matches).map_or(0.0, |rule| rule.per_mbit)
        };
        if let Some(budget) = &constraints.budget {
            lp.add_row(..=budget.limit_per_s(), flows.iter().map(|&(flow, link)| (flow, cost(&budget.costs, link))));
        }
        for resource in &constraints.resources {
            for supply in &resource.supplies {
                let sent = flows.iter().filter(|&&(_, link)| self.nodes[self.links[link][0]].id == supply.node);
                lp.add_row(
                    ..=supply.amount / resource.lifetime_s,
                    sent.map(|&(flow, link)| (flow, cost(&resource.costs, link))),
                );
            }
        }
    }
}
