//! Renumbers the slots so that packets wait less. Each slot keeps what it holds, so no rate changes and no conflict arises.

use std::collections::VecDeque;

use rangemap::RangeSet;

use crate::{
    model::{Delays, LinkId, Network, Plan, Route, Schedule, Transmission},
    solve::{problem::threads, tuning::settings},
};

settings! {
    /// A *piece* is a run of slots that is moved as one. It is a single slot unless the schedule is very large.
    SPREADING: SpreadingSettings {
        /// Pieces are made long enough for the result to have at most this many runs, which keeps a plan to tens of MB.
        most_runs: u64 = 2_000_000,
        /// There are no more pieces than this, as each is scored many times.
        most_pieces: u64 = 20_000,
        /// The next piece is chosen among so many. A wide window follows the hops better, and a narrow one spreads more evenly.
        windows: [usize; 3] = [4, 16, 64],
    }
}

/// The links' slots should lie in long runs, as they do after ordering for few switches.
pub fn shorten(network: &Network, plan: &mut Plan) {
    let _span = tracing::info_span!("order_slots").entered();
    let pieces = Pieces::new(&plan.schedule);
    let delays_of = |schedule: &Schedule| {
        let delays = Delays::new(network, schedule);
        plan.routes.iter().map(|route| delays.of(route).unwrap_or(0).max(1) as f64).collect::<Vec<_>>()
    };
    let even = evenly_spread(pieces.links.len());
    let spread = pieces.schedule(&even);
    let usual = delays_of(&spread);
    let following = threads::map(SPREADING.windows.len(), |turn| {
        let packets = Packets::new(network, &plan.routes, &usual);
        pieces.schedule(&following_hops(&pieces, &even, SPREADING.windows[turn], packets))
    });
    // The geometric mean lets neither the many quick routes nor the few slow ones decide alone.
    let scored = |schedule: Schedule| (delays_of(&schedule).iter().map(|delay| delay.ln()).sum::<f64>(), schedule);
    let candidates = [plan.schedule.clone(), spread].into_iter().chain(following).map(scored);
    if let Some((_, best)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) {
        plan.schedule = best;
    }
}

/// Steps through `0..count` by about 0.382 of its length. By the three-distance theorem, the members of any run of
/// consecutive numbers then come at nearly equal intervals.
fn evenly_spread(count: usize) -> Vec<usize> {
    const GOLDEN_SECTION: f64 = 0.381_966_011_250_105;
    let turn = |&piece: &usize| (piece as f64 * GOLDEN_SECTION).fract();
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|a, b| turn(a).total_cmp(&turn(b)));
    order
}

/// Takes the pieces nearly in the `even` order, but first the one that moves the packets on which have waited longest.
fn following_hops(pieces: &Pieces, even: &[usize], window: usize, mut packets: Packets) -> Vec<usize> {
    let mut waiting: VecDeque<(usize, usize)> = even.iter().copied().enumerate().collect();
    let mut order = Vec::new();
    while let Some(&(due, _)) = waiting.front() {
        let now = order.len() as u64 * pieces.length;
        let choices = if order.len() >= due + window { 1 } else { window.min(waiting.len()) };
        let urgencies = (0..choices).rev().map(|place| (packets.urgency(&pieces.links[waiting[place].1], now), place));
        let place = urgencies.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, place)| place);
        order.extend(waiting.remove(place).map(|(_, piece)| piece));
        packets.send(&pieces.links[order[order.len() - 1]], now);
    }
    order
}

/// A schedule cut into pieces of equal length. The slots that are left over stay at the end.
struct Pieces<'a> {
    schedule: &'a Schedule,
    length: u64,
    /// By piece: the links that send in it.
    links: Vec<Vec<LinkId>>,
}

impl<'a> Pieces<'a> {
    fn new(schedule: &'a Schedule) -> Self {
        let runs = || schedule.transmissions.iter().flat_map(|it| it.slots.iter().map(move |run| (it.link, run)));
        let (period, cells) = (u64::from(schedule.period), runs().map(|(_, run)| run.end - run.start).sum::<u64>());
        let length = cells.div_ceil(SPREADING.most_runs).max(period.div_ceil(SPREADING.most_pieces));
        let mut links = vec![Vec::new(); (period / length) as usize];
        for (link, run) in runs() {
            for piece in links.iter_mut().take(run.end.div_ceil(length) as usize).skip((run.start / length) as usize) {
                piece.push(link);
            }
        }
        Self { schedule, length, links }
    }

    /// The schedule with its pieces in this order.
    fn schedule(&self, order: &[usize]) -> Schedule {
        let mut starts = vec![order.len() as u64 * self.length; order.len() + 1];
        for (place, &piece) in (0..).zip(order) {
            starts[piece] = place * self.length;
        }
        let moved = |transmission: &Transmission| {
            let parts = transmission.slots.iter().flat_map(|run| {
                (run.start / self.length..run.end.div_ceil(self.length)).map(|piece| {
                    let (old, new) = (piece * self.length, starts[piece as usize]);
                    new + run.start.saturating_sub(old)..new + self.length.min(run.end - old)
                })
            });
            let slots = RangeSet::from_iter(parts.filter(|run| !run.is_empty())).into_iter().collect();
            Transmission { slots, ..*transmission }
        };
        Schedule {
            period: self.schedule.period,
            transmissions: self.schedule.transmissions.iter().map(moved).collect(),
        }
    }
}

/// The oldest packet that waits at each radio hop of each route.
struct Packets {
    hops: Vec<Waiting>,
    /// By link: its places in `hops`.
    on_link: Vec<Vec<usize>>,
}

struct Waiting {
    /// The slot in which it was ready at the route's first node. A first hop always has a packet.
    since: Option<u64>,
    /// The route's delay with evenly spread slots, which its packets' ages are measured against.
    usual: f64,
    is_first: bool,
}

impl Packets {
    fn new(network: &Network, routes: &[Route], usual: &[f64]) -> Self {
        let mut packets = Self { hops: Vec::new(), on_link: vec![Vec::new(); network.links.len()] };
        for (route, &usual) in routes.iter().zip(usual) {
            for (place, hop) in route.hops.iter().filter(|hop| !network.links[hop.link].wired).enumerate() {
                packets.on_link[hop.link].push(packets.hops.len());
                packets.hops.push(Waiting { since: (place == 0).then_some(0), usual, is_first: place == 0 });
            }
        }
        packets
    }

    fn urgency(&self, links: &[LinkId], now: u64) -> f64 {
        let waiting = links.iter().flat_map(|&link| &self.on_link[link]).map(|&hop| &self.hops[hop]);
        waiting.filter_map(|it| Some(((now.saturating_sub(it.since?)) as f64 / it.usual).powi(2))).sum()
    }

    fn send(&mut self, links: &[LinkId], now: u64) {
        let mut arriving = Vec::new();
        for &hop in links.iter().flat_map(|&link| &self.on_link[link]) {
            let waiting = &mut self.hops[hop];
            let next_packet = waiting.is_first.then_some(now + 1);
            arriving.extend(std::mem::replace(&mut waiting.since, next_packet).map(|since| (hop + 1, since)));
        }
        for (hop, since) in arriving {
            if let Some(next) = self.hops.get_mut(hop).filter(|next| !next.is_first) {
                next.since = Some(next.since.map_or(since, |known| known.min(since)));
            }
        }
    }
}
