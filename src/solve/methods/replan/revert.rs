//! Takes back the changes of cells and next hops that a plan can do without. No demand loses traffic by it.

use std::collections::{BTreeMap, HashMap};

use crate::{
    model::{Installed, NodeId, Plan, Route, Transmission, internet},
    solve::{
        best::Incumbent,
        methods::{
            Stop, Task,
            channels::{LayoutSearch, held_to_layout},
        },
        problem::{ArcId, Clock, Halt, Instance, Result},
        routing::{
            lp::{Lp, Simplex, UNBOUNDED},
            routes::{self, Path},
        },
        slots::{frame::Frame, warm_start::book_where_free},
    },
};

/// A hop that is not installed costs as much as this many that are.
const NEW_HOP_COST: f64 = 100.0;

pub fn revert(
    task: Task,
    installed: &Installed,
    layouts: Option<&mut LayoutSearch>,
    incumbent: &mut Incumbent,
) -> Result<Stop> {
    let at_hand = &incumbent.outcome.plan;
    if at_hand.is_installed(installed) {
        return Ok(Stop::Done);
    }
    let instance = &*held_to_layout(task.instance, layouts, at_hand);
    let plan = reverted(instance, installed, at_hand, task.clock)?;
    incumbent.keep(plan);
    Ok(Stop::Done)
}

/// `plan` with as many of the installed cells and next hops as it can have.
pub fn reverted(instance: &Instance, installed: &Installed, plan: &Plan, clock: &Clock) -> Result<Plan> {
    let loses_nothing = |new: &Plan| new.served.iter().zip(&plan.served).all(|(new, old)| *new >= old * (1.0 - 1e-8));
    let with_cells = Some(revert_cells(instance, installed, plan)).filter(loses_nothing).unwrap_or(plan.clone());
    match revert_hops(instance, installed, &with_cells, clock) {
        Ok(with_hops) if loses_nothing(&with_hops) => Ok(with_hops),
        Err(Halt::Memory) => Err(Halt::Memory),
        _ => Ok(with_cells),
    }
}

/// Gives up the added cells that the routes do not need, and books the removed ones again where there is room.
pub fn revert_cells(instance: &Instance, installed: &Installed, plan: &Plan) -> Plan {
    let (mut frame, paths) = (Frame::from_own(instance, &plan.schedule), routes::paths_of(instance, plan));
    let loads = routes::loads(instance, &paths, |path| path.rate);
    let (old, mut before) = (installed.cells(), None);
    let reserved = instance.problem.layout().reserved.iter();
    let reserved = reserved.map(|&(link, tuning, slot)| ((link, tuning), slot..slot + 1)).collect();
    // Each cell that comes back may make an added one needless, and the other way round.
    loop {
        let now = frame.schedule(|_| true).0.cells();
        if before.as_ref() == Some(&now) {
            return routes::trimmed(&frame, paths);
        }
        for (&(link, tuning), runs) in now.without(old).without(&reserved).iter() {
            let Some(option) = instance.option(link, tuning) else { continue };
            for run in runs {
                let count = frame.idle_slots(option, loads[instance.arc_of(option)]).min(run.end - run.start);
                if count > 0 {
                    frame.release(option, &(run.start..run.start + count));
                }
            }
        }
        for (&(link, tuning), runs) in old.without(&now).iter() {
            book_where_free(&mut frame, &Transmission { link, tuning, slots: runs.collect() }, plan.schedule.period);
        }
        before = Some(now);
    }
}

/// Serves each demand as `plan` does, with as little traffic as can be on hops that are not installed for it. Where it can,
/// a demand also splits its traffic as before, so that the nodes on its way need no update.
fn revert_hops(instance: &Instance, installed: &Installed, plan: &Plan, clock: &Clock) -> Result<Plan> {
    let frame = Frame::from_own(instance, &plan.schedule);
    let old = installed_paths(&frame, &installed.routes).into_iter().map(|path| (path, true));
    let mut paths: Vec<_> = old.chain(routes::paths_of(instance, plan).into_iter().map(|path| (path, false))).collect();
    paths.retain(|(path, _)| plan.served[path.demand] > 0.0);
    paths.sort_by(|(a, _), (b, _)| (a.demand, &a.arcs).cmp(&(b.demand, &b.arcs)));
    paths.dedup_by(|(a, _), (b, _)| (a.demand, &a.arcs) == (b.demand, &b.arcs));

    // A column is a path's share of its demand's traffic, and every row is scaled to 1.
    let (mut lp, mut rows, mut columns) = (Lp::new(clock)?, HashMap::new(), Vec::new());
    let limits = routes::limits(&frame);
    for own in paths.chunk_by(|(a, _), (b, _)| a.demand == b.demand) {
        let (whole, served) = (lp.add_row(1.0, 1.0, []), plan.served[own[0].0.demand]);
        let old = || own.iter().filter(|(_, is_installed)| *is_installed).map(|(path, _)| path);
        let served_before: f64 = old().map(|path| path.rate).sum();
        for (path, is_installed) in own {
            let mut entries = BTreeMap::from([(whole, 1.0)]);
            for (limit, charge) in routes::uses(instance, path) {
                let row = *rows.entry(limit).or_insert_with(|| lp.add_row(-UNBOUNDED, 1.0 + 1e-9, []));
                *entries.entry(row).or_default() += (served * charge / limits[limit]).min(1e9);
            }
            // Up to its installed share, a path is free.
            let kept = is_installed.then(|| lp.add_column(0.0, path.rate / served_before, entries.clone()));
            let is_known = |arc: &ArcId| old().any(|path| path.arcs.contains(arc));
            let cost: f64 = path.arcs.iter().map(|arc| if is_known(arc) { 1.0 } else { NEW_HOP_COST }).sum();
            columns.push((kept, lp.add_column(-cost, UNBOUNDED, entries)));
        }
    }
    if !columns.is_empty() {
        lp.solve(Simplex::Dual)?;
    }
    let routed = paths.into_iter().zip(columns).filter_map(|((path, _), (kept, more))| {
        let share = kept.map_or(0.0, |column| lp.value(column)) + lp.value(more);
        let rate = plan.served[path.demand] * share;
        (share > 1e-9).then_some(Path { rate, firm: rate, ..path })
    });
    Ok(routes::trimmed(&frame, routed.collect()))
}

/// The installed routes that their demands may still take, each at its installed rate.
fn installed_paths(frame: &Frame, installed: &[Route]) -> Vec<Path> {
    let (instance, scenario, commodities) =
        (frame.instance, frame.instance.scenario, frame.instance.commodity_places());
    let path = |route: &Route| {
        let (demand, commodity) = (&scenario.demands[route.demand], commodities[route.demand]?);
        let [first, last] = [demand.source, demand.target].map(|end| end.unwrap_or(internet(scenario)));
        let mut nodes: Vec<NodeId> = [first].into_iter().chain(route.nodes(&scenario.network)).chain([last]).collect();
        nodes.dedup();
        let widest_arc = |ends: &[NodeId]| {
            let between =
                instance.arcs_at[ends[0].min(ends[1])].iter().copied().filter(|&it| instance.arcs[it].ends == ends);
            let open = between.filter(|&arc| instance.orient(commodity, arc).is_some());
            let usable = open.filter(|&arc| frame.capacity(arc) > 0.0 || !instance.arcs[arc].needs_airtime());
            usable.max_by(|&a, &b| frame.capacity(a).total_cmp(&frame.capacity(b)))
        };
        let is_loop_free = (1..nodes.len()).all(|place| !nodes[..place].contains(&nodes[place]));
        let arcs = nodes.windows(2).map(widest_arc).collect::<Option<_>>().filter(|_| is_loop_free)?;
        Some(Path { commodity, demand: route.demand, arcs, rate: route.rate, firm: 0.0 })
    };
    installed.iter().filter(|route| route.rate.is_normal() && route.rate > 0.0).filter_map(path).collect()
}
