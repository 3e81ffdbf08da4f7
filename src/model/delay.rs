//! How long a lone packet can take along a route.

use std::collections::BTreeSet;

use rangemap::RangeSet;

use super::{DemandId, Hop, Network, Plan, Route, Scenario, Schedule, Slots};

/// Works out the delays of routes over one schedule.
pub struct Delays<'a> {
    network: &'a Network,
    schedule: &'a Schedule,
    /// By link: the runs in which it sends, ascending and disjoint.
    runs: Vec<Vec<Slots>>,
}

/// Packets that reach a node in consecutive slots of the period, and have all been under way equally long.
struct Packets {
    ready: Slots,
    delay: u64,
}

impl<'a> Delays<'a> {
    pub fn new(network: &'a Network, schedule: &'a Schedule) -> Self {
        let mut runs = vec![Vec::new(); network.links.len()];
        for transmission in &schedule.transmissions {
            runs[transmission.link].extend_from_slice(&transmission.slots);
        }
        Self { network, schedule, runs: runs.into_iter().map(|runs| joined(runs, schedule.period)).collect() }
    }

    /// The most slots from being ready at the first node to having arrived at the last, if each hop sends the packet in its
    /// next slot. Nothing if some hop never sends.
    pub fn of(&self, route: &Route) -> Option<u64> {
        let period = u64::from(self.schedule.period);
        let mut packets = vec![Packets { ready: 0..period, delay: 0 }];
        for hop in route.hops.iter().filter(|hop| !self.network.links[hop.link].wired) {
            let named = self.named_runs(hop);
            packets = after_hop(&packets, named.as_ref().unwrap_or(&self.runs[hop.link]), period)?;
        }
        packets.iter().map(|it| it.delay).max()
    }

    /// Nothing if the hop may take any of its link's transmissions.
    fn named_runs(&self, hop: &Hop) -> Option<Vec<Slots>> {
        let named = hop.transmissions.iter().filter_map(|&index| self.schedule.transmissions.get(index));
        let runs = named.flat_map(|transmission| transmission.slots.iter().cloned());
        (!hop.transmissions.is_empty()).then(|| joined(runs.collect(), self.schedule.period))
    }
}

impl Plan {
    /// The demands that have a route with a longer delay than they allow, ascending.
    pub fn late_demands(&self, scenario: &Scenario) -> Vec<DemandId> {
        if !scenario.has_delay_bounds() {
            return Vec::new();
        }
        let delays = Delays::new(&scenario.network, &self.schedule);
        let is_late =
            |route: &&Route| scenario.demands[route.demand].max_delay.is_some_and(|most| delays.of(route) > Some(most));
        Vec::from_iter(BTreeSet::from_iter(self.routes.iter().filter(is_late).map(|route| route.demand)))
    }
}

fn joined(runs: Vec<Slots>, period: u32) -> Vec<Slots> {
    let runs = runs.into_iter().filter(|run| !run.is_empty() && run.end <= period.into());
    RangeSet::from_iter(runs).into_iter().collect()
}

/// Packets that come during a run go on at once. Those that come before it leave together, so only the first counts.
fn after_hop(packets: &[Packets], runs: &[Slots], period: u64) -> Option<Vec<Packets>> {
    let (first, mut sent) = (runs.first()?.start, Vec::<Packets>::new());
    for &Packets { ref ready, delay } in packets {
        let mut now = ready.start;
        while now < ready.end {
            // A run that has ended comes again in the next period.
            let (shift, slot) = (now - now % period, now % period);
            let next = runs.get(runs.partition_point(|run| run.end <= slot));
            let (start, end) = next.map_or((period + first, period + first + 1), |run| (run.start, run.end));
            let leaves = (shift + start).max(now);
            let until = if leaves > now { leaves + 1 } else { ready.end.min(shift + end) };
            let (arrival, delay) = ((leaves + 1) % period, delay + leaves - now + 1);
            let ready = arrival..arrival + until - leaves;
            match sent.last_mut().filter(|last| last.ready == ready) {
                Some(last) => last.delay = last.delay.max(delay),
                None => sent.push(Packets { ready, delay }),
            }
            now = until;
        }
    }
    Some(sent)
}
