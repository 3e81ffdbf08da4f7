//! The bounding LP: airtime limited by radios and by cliques of conflicting links, but not scheduled.

use std::collections::HashSet;

use super::{
    limits::{self, AirtimeLimit},
    proof::Prices,
};
use crate::solve::{
    problem::{ArcId, Clock, Goal, Halt, Instance, LinkChannelId, Result},
    routing::airtime::{AirtimeLp, Wanted},
    slots::frame::Frame,
};

/// A solution of the relaxation.
pub struct Relaxed {
    /// It is the optimum; otherwise time ran out.
    pub is_final: bool,
    /// The goal's quantity; absent if the floor is out of reach.
    pub value: Option<f64>,
    pub shares: Vec<(LinkChannelId, f64)>,
    /// By arc, in Mbit/s.
    pub loads: Vec<f64>,
    /// Each commodity's Mbit/s on each arc that it uses.
    pub flows: Vec<(usize, ArcId, f64)>,
    /// By arc: the least prices at which no traffic would change arcs.
    pub arc_prices: Vec<f64>,
    /// By link-channel.
    pub airtime_prices: Vec<f64>,
}

impl Relaxed {
    /// The arcs that carry traffic on the air.
    pub fn arcs_in_use(&self, instance: &Instance) -> usize {
        self.loads.iter().zip(&instance.arcs).filter(|(load, arc)| **load > 0.0 && arc.needs_airtime()).count()
    }
}

pub struct RelaxationLp<'a> {
    instance: &'a Instance<'a>,
    pub lp: AirtimeLp<'a>,
    limits: Vec<AirtimeLimit>,
    known: HashSet<AirtimeLimit>,
    /// A limit counts as violated beyond this fraction.
    precision: f64,
}

impl<'a> RelaxationLp<'a> {
    pub fn new(at_hand: &Frame<'a>, goal: Goal, clock: &Clock) -> Result<Self> {
        let instance = at_hand.instance;
        // The last digits take many rounds, and are worth nothing beside the gap asked for.
        let precision = (instance.settings.gap / 25.0).clamp(1e-7, 4e-4);
        let link_channels = (0..instance.link_channels.len()).map(LinkChannelId::from).collect();
        let mut lp = AirtimeLp::new(instance, link_channels, goal, Wanted::Flows, precision, clock)?;
        // With the link-channels of the plan at hand, every round holds the floor.
        for booking in at_hand.bookings() {
            lp.admit(booking.option.link_channel.into());
        }
        Ok(Self { instance, lp, limits: Vec::new(), known: HashSet::new(), precision })
    }

    /// Adds limits and link-channels until none is missing, and shows `priced` the prices of every round. If time
    /// runs out after the first round, the last solution is returned as it is.
    pub fn solve(&mut self, mut priced: impl FnMut(Prices)) -> Result<Relaxed> {
        self.lp.solve()?;
        loop {
            let airtime_prices = self.lp.airtime_prices();
            priced(self.prices(&airtime_prices));
            let shares: Vec<_> =
                self.lp.shares().into_iter().map(|(link_channel, share)| (link_channel.into(), share)).collect();
            let joined = (0..self.instance.arcs.len()).map(ArcId::from).filter(|&arc| self.lp.flow.has(arc));
            let mut violated = limits::violated(self.instance, &shares, joined, self.precision);
            violated.retain(|limit| self.known.insert(limit.clone()));

            let is_final = self.lp.end_round(violated.is_empty());
            for limit in violated {
                self.add(limit);
            }
            if !is_final {
                match self.lp.solve() {
                    Ok(()) => continue,
                    Err(Halt::Time) => {}
                    Err(halt) => return Err(halt),
                }
            }
            let flow = &self.lp.flow;
            let (value, loads, arc_prices) = (flow.value(), flow.loads(), flow.arc_prices());
            let flows = flow.flows().collect();
            return Ok(Relaxed { is_final, value, shares, loads, flows, arc_prices, airtime_prices });
        }
    }

    /// Radios and cliques weigh all their members alike.
    fn add(&mut self, limit: AirtimeLimit) {
        let members =
            limit.members(self.instance).into_iter().map(|(link_channel, _)| usize::from(link_channel) as u32);
        self.lp.add_limit(members.collect(), limit.amount());
        self.limits.push(limit);
    }

    fn prices(&self, airtime_prices: &[f64]) -> Prices {
        let priced = self.limits.iter().enumerate().map(|(index, limit)| (limit, self.lp.limit_price(index)));
        let sends = |link_channel: LinkChannelId| self.lp.share(link_channel.into()) > 0.0;
        limits::prices(self.instance, priced, airtime_prices, self.lp.flow.side_prices(), sends)
    }
}
