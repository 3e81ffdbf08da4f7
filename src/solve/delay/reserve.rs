//! Reserves a path and slots for each demand that bounds its delay.
//!
//! A *chain* is one slot on each hop, in the order of the hops. Chains are reserved one after the other, each as late as
//! still gets a packet through in time that has just missed the one before.

use crate::{
    model::{DemandId, Plan},
    solve::{
        problem::{ArcId, Clock, Instance, Layout, Result, TxOption},
        routing::{paths, routes},
        slots::{frame::Frame, timeline::Timeline},
    },
};

/// What a cell that the link has already costs, beside 1 for a new one and 1 more for each cell that it displaces.
const KEPT_CELL: f64 = 1e-3;

/// The demands that must be served, but have more radio hops to go than their delay allows.
pub fn too_far(instance: &Instance) -> impl Iterator<Item = DemandId> {
    bounded(instance).into_iter().filter_map(|(commodity, id, max_delay)| {
        let hops = paths::cheapest(instance, commodity, |arc| f64::from(instance.arcs[arc].needs_airtime()));
        let is_too_far = hops.cost[instance.commodities[commodity].members[0].1] > max_delay as f64;
        (is_too_far && instance.settings.must_serve(&instance.scenario.demands[id])).then_some(id)
    })
}

/// The commodity, demand and bound of each, the tightest first. Each such demand is a commodity of its own.
fn bounded(instance: &Instance) -> Vec<(usize, DemandId, u64)> {
    let firsts = instance.commodities.iter().enumerate().filter_map(|(index, it)| Some((index, it.members.first()?.0)));
    let mut bounded: Vec<_> =
        firsts.filter_map(|(index, id)| Some((index, id, instance.scenario.demands[id].max_delay?))).collect();
    bounded.sort_by_key(|&(_, _, max_delay)| max_delay);
    bounded
}

pub struct Reservation<'a> {
    /// It has the reserved cells, and has lost what was in their way.
    pub frame: Frame<'a>,
    pub layout: Layout,
    /// The demands that must be served, and for which there was no room.
    pub unreserved: Vec<DemandId>,
}

/// `plan` gives the routes to try first.
pub fn reserve<'a>(frame: Frame<'a>, plan: &Plan, clock: &Clock) -> Result<Reservation<'a>> {
    let instance = frame.instance;
    let (planned, late) = (routes::paths_of(instance, plan), plan.late_demands(instance.scenario));
    let mut reservation = Reservation { frame, layout: instance.problem.layout().clone(), unreserved: Vec::new() };
    for (commodity, id, max_delay) in bounded(instance) {
        let widest = planned.iter().filter(|path| path.demand == id).max_by(|a, b| a.rate.total_cmp(&b.rate));
        let mut candidates: Vec<_> =
            widest.map(|path| path.arcs.clone()).into_iter().chain(other_paths(instance, commodity)).collect();
        if late.contains(&id) {
            let rate = plan.served[id].max(instance.scenario.demands[id].min_rate);
            candidates.sort_by(|a, b| {
                airtime(instance, a, rate, max_delay).total_cmp(&airtime(instance, b, rate, max_delay))
            });
        }
        let attempt = |arcs: Vec<ArcId>| {
            let frame = with_chains(&reservation.frame, &arcs, max_delay, clock).transpose()?;
            Some(frame.map(|frame| (frame, arcs)))
        };
        let found = candidates.into_iter().find_map(attempt).transpose()?;
        if found.is_none() && instance.settings.must_serve(&instance.scenario.demands[id]) {
            reservation.unreserved.push(id);
        }
        let hop = |&arc: &ArcId| {
            let tuning = instance.arcs[arc].link_channels().next().map(|it| instance.tuning(instance.first_option(it)));
            Some((instance.arcs[arc].link?, tuning))
        };
        reservation.layout.paths.insert(id, found.iter().flat_map(|(_, arcs)| arcs).filter_map(hop).collect());
        reservation.frame = found.map_or(reservation.frame, |(frame, _)| frame);
    }
    for booking in reservation.frame.bookings().filter(|it| it.is_reserved) {
        let link = instance.link_channels[booking.option.link_channel].link;
        reservation.layout.reserved.insert((link, instance.tuning(booking.option), booking.slots.start));
    }
    Ok(reservation)
}

/// The path with the fewest radio hops, and the one with the least airtime.
fn other_paths(instance: &Instance, commodity: usize) -> impl Iterator<Item = Vec<ArcId>> {
    let own = &instance.commodities[commodity];
    [1e3, 0.0].into_iter().filter_map(move |hop_cost| {
        let cost = |arc: ArcId| {
            let is_barred = paths::side_cost(instance, commodity, arc).is_infinite();
            let on_air = hop_cost * f64::from(instance.arcs[arc].needs_airtime()) + instance.arcs[arc].top_rate.recip();
            if is_barred { f64::INFINITY } else { on_air }
        };
        let (tree, terminal) = (paths::cheapest(instance, commodity, cost), own.members[0].1);
        tree.cost[terminal].is_finite().then(|| own.turn(tree.path(terminal).collect()))
    })
}

/// The part of the period that a path's hops take together, for this rate and this delay.
fn airtime(instance: &Instance, arcs: &[ArcId], mbps: f64, max_delay: u64) -> f64 {
    let on_air = || arcs.iter().map(|&arc| &instance.arcs[arc]).filter(|arc| arc.needs_airtime());
    let between_chains = (max_delay + 1).saturating_sub(on_air().count() as u64) as f64;
    on_air().map(|arc| f64::max(between_chains.recip(), mbps / arc.top_rate)).sum()
}

/// `frame` with chains all through the period. Nothing if cells that are reserved already leave no room for one.
fn with_chains<'a>(frame: &Frame<'a>, arcs: &[ArcId], max_delay: u64, clock: &Clock) -> Result<Option<Frame<'a>>> {
    let (mut frame, period) = (frame.clone(), frame.period());
    let hops: Vec<ArcId> = arcs.iter().copied().filter(|&arc| frame.instance.arcs[arc].needs_airtime()).collect();
    // The first chain serves the packet of slot 0, and so also that of the next period's slot 0.
    let mut ready = 0;
    while ready < period && !hops.is_empty() {
        clock.check()?;
        // Within one period, no two hops of a chain can meet in a slot.
        let costs: Vec<_> = hops.iter().map(|&arc| cell_costs(&frame, arc, ready, max_delay.min(period))).collect();
        let Some(chain) = best_chain(&costs) else { return Ok(None) };
        for (costs, &offset) in costs.iter().zip(&chain) {
            if let Some((_, option)) = costs[offset] {
                take(&mut frame, option, (ready + offset as u64) % period);
            }
        }
        ready += chain[0] as u64 + 1;
    }
    Ok(Some(frame))
}

/// The cheapest way for an arc to send in one slot, and its cost. Nothing if reserved cells are in every way.
type Cell = Option<(f64, TxOption)>;

/// For `count` slots from `first` on.
fn cell_costs(frame: &Frame, arc: ArcId, first: u64, count: u64) -> Vec<Cell> {
    let (instance, period, mut cells) = (frame.instance, frame.period(), vec![None; count as usize]);
    let Some(link) = instance.arcs[arc].link else { return cells };
    let mut offer = |slots: &std::ops::Range<u64>, cost: f64, option: TxOption| {
        for shift in [0, period] {
            for slot in (slots.start + shift).max(first)..(slots.end + shift).min(first + count) {
                let cell: &mut Cell = &mut cells[(slot - first) as usize];
                if cost < cell.map_or(f64::INFINITY, |(known, _)| known) {
                    *cell = Some((cost, option));
                }
            }
        }
    };
    for booking in frame.bookings_of(link).iter().filter(|it| instance.link_channels[it.option.link_channel].arc == arc)
    {
        offer(&booking.slots, KEPT_CELL, booking.option);
    }
    let timeline = Timeline::new(frame, link, |booking| if booking.is_reserved { f64::INFINITY } else { 1.0 });
    for link_channel in instance.arcs[arc].link_channels() {
        // A slow rate takes that much more of the time for the same traffic.
        timeline
            .scan(link_channel, |it| offer(&it.slots, instance.rate_fraction(it.option).recip() + it.cost, it.option));
    }
    cells
}

/// Each hop's offset from the first slot. A chain serves the packets that are ready until its first hop sends, and this one
/// has the least cost for each such slot.
fn best_chain(costs: &[Vec<Cell>]) -> Option<Vec<usize>> {
    let count = costs[0].len();
    // By hop and place: the least cost of the chain's rest if this hop comes here or later, and where it then comes.
    let mut rests = vec![vec![(f64::INFINITY, count); count + 1]; costs.len()];
    rests.push(vec![(0.0, count); count + 1]);
    let cost_at = |rests: &[Vec<(f64, usize)>], hop: usize, place: usize| {
        costs[hop][place].map_or(f64::INFINITY, |(cost, _)| cost + rests[hop + 1][place + 1].0)
    };
    for hop in (1..costs.len()).rev() {
        for place in (0..count).rev() {
            let (here, later) = (cost_at(&rests, hop, place), rests[hop][place + 1]);
            rests[hop][place] = if here <= later.0 { (here, place) } else { later };
        }
    }
    let per_slot = (0..count).map(|place| (cost_at(&rests, 0, place) / (place + 1) as f64, place));
    let (_, first) = per_slot.filter(|(cost, _)| cost.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut chain = vec![first];
    for rest in &rests[1..costs.len()] {
        chain.push(rest[chain[chain.len() - 1] + 1].1);
    }
    Some(chain)
}

/// Books and reserves one cell, in place of whatever is in its way.
fn take(frame: &mut Frame, option: TxOption, slot: u64) {
    let in_the_way = frame.in_the_way(option, slot);
    if in_the_way != [option] {
        for other in in_the_way {
            frame.release(other, &(slot..slot + 1));
        }
        frame.book(option, slot..slot + 1);
    }
    frame.reserve(option, slot);
}
