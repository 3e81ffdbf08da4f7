//! The bounding LP: airtime limited by radios and by cliques of conflicting links, but not scheduled.

use std::{collections::HashSet, time::Instant};

use super::{
    cliques,
    proof::{PricedAirtime, Prices},
    radios::{binding_sets, is_confined},
};
use crate::{
    model::{ChannelId, Indexed, LinkId, NodeId, Scarce},
    solve::{
        problem::{CarrierId, Goal, Halt, Instance, LaneId, Record, Result, radios_in},
        routing::airtime::AirtimeLp,
        slots::frame::Frame,
    },
};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Limit {
    Radios { node: NodeId, set: u16 },
    Clique { band: usize, links: Vec<LinkId> },
}

impl Limit {
    fn amount(&self) -> f64 {
        match self {
            Self::Radios { set, .. } => set.count_ones().into(),
            Self::Clique { .. } => 1.0,
        }
    }
}

/// A solution of the relaxation.
pub struct Relaxed {
    /// It is the optimum; otherwise time ran out.
    pub is_final: bool,
    /// The goal's quantity; absent if the floor is out of reach.
    pub value: Option<f64>,
    pub shares: Vec<(CarrierId, f64)>,
    /// By lane, in Mbit/s.
    pub loads: Vec<f64>,
    /// Each commodity's Mbit/s on each lane that it uses.
    pub flows: Vec<(usize, LaneId, f64)>,
    /// By lane: the least prices at which no traffic would change lanes.
    pub lane_prices: Vec<f64>,
    /// By carrier.
    pub airtime_prices: Vec<f64>,
}

impl Relaxed {
    /// The lanes that carry traffic on the air.
    pub fn lanes_in_use(&self, instance: &Instance) -> usize {
        self.loads.iter().zip(&instance.lanes).filter(|(load, lane)| **load > 0.0 && lane.needs_airtime()).count()
    }
}

pub struct Relaxation<'a> {
    instance: &'a Instance<'a>,
    pub lp: AirtimeLp<'a>,
    limits: Vec<Limit>,
    known: HashSet<Limit>,
    /// A limit counts as violated beyond this fraction.
    precision: f64,
}

/// Solves the relaxation, proving a bound in every round.
pub fn solve(at_hand: &Frame, goal: Goal, record: &mut Record, deadline: Instant) -> Result<Relaxed> {
    let _span = tracing::info_span!("bound").entered();
    Relaxation::new(at_hand, goal, deadline)?.solve(|prices| {
        if prices.prove(at_hand.instance, goal, record) {
            record.announce_bound(goal.stage);
        }
    })
}

impl<'a> Relaxation<'a> {
    pub fn new(at_hand: &Frame<'a>, goal: Goal, deadline: Instant) -> Result<Self> {
        let instance = at_hand.instance;
        // The last digits take many rounds, and are worth nothing beside the gap asked for.
        let precision = (instance.settings.gap / 25.0).clamp(1e-7, 4e-4);
        let carriers = (0..instance.carriers.len()).map(CarrierId::from).collect();
        let mut lp = AirtimeLp::new(instance, carriers, goal, precision, deadline)?;
        // With the carriers of the plan at hand, every round holds the floor.
        at_hand.bookings().for_each(|booking| lp.admit(booking.choice.carrier.into()));
        Ok(Self { instance, lp, limits: Vec::new(), known: HashSet::new(), precision })
    }

    /// Adds limits and carriers until none is missing, and shows `priced` the prices of every round. If time
    /// runs out after the first round, the last solution is returned as it is.
    pub fn solve(&mut self, mut priced: impl FnMut(Prices)) -> Result<Relaxed> {
        self.lp.solve()?;
        loop {
            let airtime_prices = self.lp.airtime_prices();
            priced(self.prices(&airtime_prices));
            let shares: Vec<_> = self.lp.shares().into_iter().map(|(carrier, share)| (carrier.into(), share)).collect();
            let mut violated = self.overused_radios(&shares);
            violated.extend(self.overused_cliques(&shares));
            violated.retain(|limit| self.known.insert(limit.clone()));

            let is_final = self.lp.end_round(violated.is_empty());
            violated.into_iter().for_each(|limit| self.add(limit));
            if !is_final {
                match self.lp.solve() {
                    Ok(()) => continue,
                    Err(Halt::Time) => {}
                    Err(halt) => return Err(halt),
                }
            }
            let flow = &self.lp.flow;
            let (value, loads, lane_prices) = (flow.value(), flow.loads(), flow.lane_prices());
            let flows = flow.flows().collect();
            return Ok(Relaxed { is_final, value, shares, loads, flows, lane_prices, airtime_prices });
        }
    }

    fn add(&mut self, limit: Limit) {
        let instance = self.instance;
        let members: Vec<CarrierId> = match &limit {
            Limit::Radios { node, set } => instance
                .carriers_at(*node)
                .filter(|&(_, mask)| is_confined(mask, *set))
                .map(|(carrier, _)| carrier)
                .collect(),
            Limit::Clique { band, links } => {
                let in_band = |&carrier: &CarrierId| {
                    instance.spectrum.bands_of[instance.carriers[carrier].channel].contains(band)
                };
                links.iter().flat_map(|&link| instance.carriers_of(link)).filter(in_band).collect()
            }
        };
        self.lp.add_limit(members.into_iter().map(|carrier| usize::from(carrier) as u32).collect(), limit.amount());
        self.limits.push(limit);
    }

    fn overused_radios(&self, shares: &[(CarrierId, f64)]) -> Vec<Limit> {
        let mut asked = vec![Vec::new(); self.instance.scenario.network.nodes.len()];
        for &(carrier, share) in shares {
            let carrier = &self.instance.carriers[carrier];
            (0..2).for_each(|end| asked[carrier.ends[end]].push((carrier.radios[end], share)));
        }
        let mut violated = Vec::new();
        for (node, asked) in asked.indexed().filter(|(_, asked)| asked.iter().map(|it| it.1).sum::<f64>() > 1.0) {
            let load = |set: u16| asked.iter().filter(|it| is_confined(it.0, set)).map(|it| it.1).sum::<f64>();
            let sets = binding_sets(asked.iter().map(|it| it.0)).into_iter();
            violated.extend(
                sets.filter(|&set| load(set) > f64::from(set.count_ones()) * (1.0 + self.precision))
                    .map(|set| Limit::Radios { node, set }),
            );
        }
        violated
    }

    fn overused_cliques(&self, shares: &[(CarrierId, f64)]) -> Vec<Limit> {
        let instance = self.instance;
        let mut on_band = vec![vec![0.0; instance.link_count()]; instance.spectrum.bands.len()];
        // Links that the LP uses or may use are the likeliest to violate a clique next.
        let mut wanted = vec![0.0; instance.link_count()];
        for (_, lane) in instance.lanes.indexed().filter(|&(id, _)| self.lp.flow.has(id)) {
            lane.link.into_iter().for_each(|link| wanted[link] = 1e-6);
        }
        for &(carrier, share) in shares {
            let carrier = &instance.carriers[carrier];
            instance.spectrum.bands_of[carrier.channel].iter().for_each(|&band| on_band[band][carrier.link] += share);
            wanted[carrier.link] += share;
        }
        let mut violated = Vec::new();
        for (band, weights) in on_band.iter().enumerate() {
            for mut links in cliques::heavy_cliques(&instance.conflicts, weights, 1.0 + self.precision) {
                cliques::grow(&instance.conflicts, &mut links, |link| wanted[link] + 1e3 * weights[link]);
                violated.push(Limit::Clique { band, links });
            }
        }
        violated
    }

    fn prices(&self, airtime_prices: &[f64]) -> Prices {
        let instance = self.instance;
        let per_mbit = |carrier: CarrierId| airtime_prices[carrier] / instance.carriers[carrier].rate;
        let lanes =
            instance.lanes.iter().map(|lane| lane.carriers().map(per_mbit).reduce(f64::min).unwrap_or(0.0)).collect();
        let priced = |(index, limit): (usize, &Limit)| {
            let price = self.lp.limit_price(index);
            (price > 0.0).then(|| PricedAirtime { scarce: self.describe(limit), price, amount: limit.amount() })
        };
        Prices {
            lanes,
            sides: self.lp.flow.side_prices(),
            airtime: self.limits.iter().enumerate().filter_map(priced).collect(),
        }
    }

    fn describe(&self, limit: &Limit) -> Scarce {
        let instance = self.instance;
        match limit {
            Limit::Radios { node, set } => Scarce::Radios { node: *node, radios: radios_in(*set).collect() },
            Limit::Clique { band, links } => {
                let is_base = |channel: &ChannelId| instance.scenario.network.channels[*channel].parts.len() == 1;
                let channels = instance.spectrum.bands[*band].iter().copied().filter(is_base).collect();
                let sends =
                    |link: &LinkId| instance.carriers_of(*link).any(|carrier| self.lp.share(carrier.into()) > 0.0);
                Scarce::Neighbourhood { links: links.iter().copied().filter(sends).collect(), channels }
            }
        }
    }
}
