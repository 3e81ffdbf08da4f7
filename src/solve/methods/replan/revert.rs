//! Takes back the changes of cells and next hops that a plan can do without. No demand loses traffic by it.

use std::collections::{BTreeMap, HashMap};

use crate::{
    model::{DemandId, Installed, NodeId, Plan, Route, Transmission, internet},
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
            let link_channel = &instance.link_channels[option.link_channel];
            for run in runs {
                let spare = (frame.capacity(link_channel.arc) - loads[link_channel.arc]) * frame.period() as f64;
                let count = ((spare / link_channel.rate + 1e-9) as u64).min(run.end - run.start);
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

/// Serves each demand as `plan` does, with as little traffic as can be on hops that are not installed for it.
fn revert_hops(instance: &Instance, installed: &Installed, plan: &Plan, clock: &Clock) -> Result<Plan> {
    let frame = Frame::from_own(instance, &plan.schedule);
    let mut paths = installed_paths(&frame, &installed.routes);
    let mut known = HashMap::<DemandId, Vec<ArcId>>::new();
    for path in &paths {
        known.entry(path.demand).or_default().extend(&path.arcs);
    }
    paths.extend(routes::paths_of(instance, plan));
    paths.retain(|path| plan.served[path.demand] > 0.0);
    paths.sort_by(|a, b| (a.demand, &a.arcs).cmp(&(b.demand, &b.arcs)));
    paths.dedup_by(|a, b| (a.demand, &a.arcs) == (b.demand, &b.arcs));

    // A column is a path's share of its demand's traffic, and every row is scaled to 1.
    let (mut lp, mut rows, mut columns) = (Lp::new(clock)?, HashMap::new(), Vec::new());
    let limits = routes::limits(&frame);
    for own in paths.chunk_by(|a, b| a.demand == b.demand) {
        let (whole, served) = (lp.add_row(1.0, 1.0, []), plan.served[own[0].demand]);
        for path in own {
            let mut entries = BTreeMap::from([(whole, 1.0)]);
            for (limit, charge) in routes::uses(instance, path) {
                let row = *rows.entry(limit).or_insert_with(|| lp.add_row(-UNBOUNDED, 1.0 + 1e-9, []));
                *entries.entry(row).or_default() += (served * charge / limits[limit]).min(1e9);
            }
            let is_known = |arc: &ArcId| known.get(&path.demand).is_some_and(|arcs| arcs.contains(arc));
            let cost: f64 = path.arcs.iter().map(|arc| if is_known(arc) { 1.0 } else { NEW_HOP_COST }).sum();
            columns.push(lp.add_column(-cost, UNBOUNDED, entries));
        }
    }
    if !columns.is_empty() {
        lp.solve(Simplex::Dual)?;
    }
    for (path, column) in paths.iter_mut().zip(columns) {
        path.rate = plan.served[path.demand] * Some(lp.value(column)).filter(|&share| share > 1e-9).unwrap_or(0.0);
        path.firm = path.rate;
    }
    paths.retain(|path| path.rate > 0.0);
    Ok(routes::trimmed(&frame, paths))
}

/// For each demand, the installed routes that it may take. They are found by their ends, since demands come and go.
fn installed_paths(frame: &Frame, installed: &[Route]) -> Vec<Path> {
    let (instance, scenario) = (frame.instance, frame.instance.scenario);
    let mut by_end = HashMap::<(NodeId, bool), Vec<Vec<NodeId>>>::new();
    for nodes in installed.iter().map(|route| route.nodes(&scenario.network)) {
        if (1..nodes.len()).all(|place| !nodes[..place].contains(&nodes[place])) {
            by_end.entry((nodes[nodes.len() - 1], true)).or_default().push(nodes.clone());
            by_end.entry((nodes[0], false)).or_default().push(nodes);
        }
    }
    let mut paths = Vec::new();
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let widest_arc = |ends: &[NodeId]| {
            let between =
                instance.arcs_at[ends[0].min(ends[1])].iter().copied().filter(|&it| instance.arcs[it].ends == ends);
            let open = between.filter(|&arc| instance.orient(index, arc).is_some());
            let usable = open.filter(|&arc| frame.capacity(arc) > 0.0 || !instance.arcs[arc].needs_airtime());
            usable.max_by(|&a, &b| frame.capacity(a).total_cmp(&frame.capacity(b)))
        };
        for &(id, terminal) in &commodity.members {
            let ends = [scenario.demands[id].source, scenario.demands[id].target];
            let [first, last] = ends.map(|end| end.is_none().then(|| internet(scenario)));
            for nodes in by_end.get(&(terminal, commodity.outward)).into_iter().flatten() {
                let whole: Vec<NodeId> = first.into_iter().chain(nodes.iter().copied()).chain(last).collect();
                if whole[if commodity.outward { 0 } else { whole.len() - 1 }] == commodity.hub
                    && let Some(arcs) = whole.windows(2).map(widest_arc).collect()
                {
                    paths.push(Path { commodity: index, demand: id, arcs, rate: 0.0, firm: 0.0 });
                }
            }
        }
    }
    paths
}
