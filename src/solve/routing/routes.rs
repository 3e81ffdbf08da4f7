//! Splits an LP's flow into loop-free paths, adds what the LP's tolerance lost, and trims off what it let through.

use super::{
    flow::FlowLp,
    paths::{self, CheapestRouting},
    scale::FAINT,
};
use crate::{
    model::{DemandId, Hop, Indexed, NodeId, Plan, Route, internet},
    solve::{
        problem::{ArcId, Instance},
        slots::frame::Frame,
    },
};

/// The part of a demand's traffic below which a path is numerical noise.
const NOISE: f64 = 1e-9;

/// A demand that lacks less than this part of its traffic gets no new path for it.
const SLIGHT: f64 = 1e-4;

/// In looking for paths that may need new slots, an idle arc counts as having this many.
const IDLE_SLOTS: f64 = 0.01;

pub struct Path {
    pub commodity: usize,
    pub demand: DemandId,
    /// In the traffic's direction.
    pub arcs: Vec<ArcId>,
    pub rate: f64,
    /// The part of the rate that is trimmed last.
    pub firm: f64,
}

struct Residual {
    arc: ArcId,
    to: NodeId,
    left: f64,
}

/// The plan that `flow`, solved over the capacities of `frame`, stands for.
pub fn plan(flow: &FlowLp, frame: &Frame) -> Plan {
    let (instance, wanted) = (flow.instance, wanted(flow));
    let floors: Vec<f64> = instance.scenario.demands.iter().map(|demand| demand.floor(flow.goal.floor)).collect();
    let mut paths = split(flow, &wanted);
    trim_to_floors(frame, &floors, &mut paths);
    if flow.is_coarse {
        complete(instance, &wanted, |arc| frame.capacity(arc), &mut paths);
        trim_to_floors(frame, &floors, &mut paths);
    }
    assemble(frame, paths)
}

/// The plan of these paths, cut down to what `frame` carries and the demands ask.
pub fn trimmed(frame: &Frame, mut paths: Vec<Path>) -> Plan {
    let (demands, most_share) = (&frame.instance.scenario.demands, frame.instance.settings.most_share());
    let served = served(demands.len(), &paths);
    for path in &mut paths {
        path.rate *= (most_share * demands[path.demand].rate / served[path.demand]).min(1.0);
        path.firm = path.firm.min(path.rate);
    }
    trim(frame, &mut paths);
    assemble(frame, paths)
}

/// `plan`, whose slots `frame` holds, with as much as fits of what the `wanted` paths give each demand beyond it.
pub fn topped_up(frame: &Frame, plan: &Plan, mut wanted: Vec<Path>) -> Plan {
    let (mut paths, totals) = (paths_of(frame.instance, plan), served(plan.served.len(), &wanted));
    for path in &mut wanted {
        (path.rate, path.firm) = (path.rate * (1.0 - plan.served[path.demand] / totals[path.demand]), 0.0);
    }
    paths.extend(wanted.into_iter().filter(|path| path.rate > 0.0));
    trim(frame, &mut paths);
    assemble(frame, paths)
}

/// The routes of a plan for this instance, but for any over a link that it has no working arc for.
pub fn paths_of(instance: &Instance, plan: &Plan) -> Vec<Path> {
    let (scenario, commodities) = (instance.scenario, instance.commodity_places());
    let between = |ends: [NodeId; 2], at: NodeId| {
        instance.arcs_at[at].iter().copied().find(|&arc| instance.arcs[arc].ends == ends)
    };
    let arc_of = |hop: &Hop| match hop.transmissions.first().map(|&it| &plan.schedule.transmissions[it]) {
        Some(it) => Some(instance.link_channels[instance.option(it.link, it.tuning)?.link_channel].arc),
        None => between(scenario.network.links[hop.link].ends(), scenario.network.links[hop.link].source),
    };
    let path = |route: &Route| {
        let (demand, internet) = (&scenario.demands[route.demand], internet(scenario));
        let end = route.hops.last().map_or(route.start, |hop| scenario.network.links[hop.link].target);
        let down = demand.source.is_none().then(|| between([internet, route.start], route.start));
        let up = demand.target.is_none().then(|| between([end, internet], end));
        let arcs = down.into_iter().chain(route.hops.iter().map(arc_of)).chain(up).collect::<Option<Vec<_>>>()?;
        arcs.iter().all(|&arc| !instance.arcs[arc].is_down).then_some(Path {
            commodity: commodities[route.demand].unwrap_or(0),
            demand: route.demand,
            arcs,
            rate: route.rate,
            firm: route.rate,
        })
    };
    plan.routes.iter().filter_map(path).collect()
}

/// A plan with one path for each demand, on which those that share a limit get equal shares.
pub fn without_lp(frame: &Frame) -> Plan {
    let (instance, mut paths) = (frame.instance, Vec::new());
    let ample = instance
        .settings
        .allow_oversupply
        .then(|| CheapestRouting::new(instance).rough_fairness())
        .filter(|it| it.is_finite());
    let demands = || instance.scenario.demands.iter();
    let wanted: Vec<f64> = demands().map(|demand| demand.floor(ample.unwrap_or(1.0))).collect();
    complete(instance, &wanted, |arc| frame.capacity(arc), &mut paths);
    trim_to_floors(frame, &demands().map(|demand| demand.min_rate).collect::<Vec<_>>(), &mut paths);
    assemble(frame, paths)
}

/// The Mbit/s that `flow` puts on each arc, with the traffic that is too faint for it on paths of its own.
pub fn exact_loads(flow: &FlowLp, frame: &Frame) -> Vec<f64> {
    let (instance, wanted) = (flow.instance, wanted(flow));
    let mut paths = split(flow, &wanted);
    paths.retain(|path| wanted[path.demand] > FAINT * flow.unit && path.rate > SLIGHT * wanted[path.demand]);
    let idle = |arc: ArcId| IDLE_SLOTS * instance.arcs[arc].top_rate / frame.period() as f64;
    complete(instance, &wanted, |arc| frame.capacity(arc).max(idle(arc)), &mut paths);
    loads(instance, &paths, |path| path.rate)
}

/// By arc: the sum of what `mbps_of` gives for the paths over it.
pub fn loads(instance: &Instance, paths: &[Path], mbps_of: impl Fn(&Path) -> f64) -> Vec<f64> {
    let mut loads = vec![0.0; instance.arcs.len()];
    for path in paths {
        for &arc in &path.arcs {
            loads[arc] += mbps_of(path);
        }
    }
    loads
}

/// By demand, in Mbit/s.
fn wanted(flow: &FlowLp) -> Vec<f64> {
    let most_share = flow.instance.settings.most_share();
    flow.served()
        .into_iter()
        .zip(&flow.instance.scenario.demands)
        .map(|(mbps, it)| mbps.min(most_share * it.rate))
        .collect()
}

/// The plan of paths that `frame` has the capacity for.
pub fn assemble(frame: &Frame, mut paths: Vec<Path>) -> Plan {
    let (instance, scenario) = (frame.instance, frame.instance.scenario);
    paths.sort_by(|a, b| (a.demand, &a.arcs).cmp(&(b.demand, &b.arcs)));
    paths.dedup_by(|path, kept| {
        let is_same = (path.demand, &path.arcs) == (kept.demand, &kept.arcs);
        kept.rate += if is_same { path.rate } else { 0.0 };
        is_same
    });
    paths.sort_by(|a, b| a.demand.cmp(&b.demand).then(b.rate.total_cmp(&a.rate)));

    // In a replan, giving up an idle cell would be a change.
    let mut used = vec![scenario.operation.installed.is_some(); instance.arcs.len()];
    for &arc in paths.iter().flat_map(|path| &path.arcs) {
        used[arc] = true;
    }
    let (schedule, arc_of) = frame.schedule(|arc| used[arc]);
    let mut transmissions = vec![Vec::new(); instance.arcs.len()];
    for (index, &arc) in arc_of.iter().enumerate() {
        transmissions[arc].push(index);
    }
    let hop = |&id: &ArcId| {
        let (arc, link) = (&instance.arcs[id], instance.arcs[id].link?);
        let is_whole_link = instance.link_channels_of(link).count() == arc.link_channels().len();
        Some(Hop { link, transmissions: if is_whole_link { Vec::new() } else { transmissions[id].clone() } })
    };
    let route = |path: &Path| {
        let source = scenario.demands[path.demand].source;
        let start = source.unwrap_or(instance.arcs[path.arcs[0]].ends[1]);
        Route { demand: path.demand, start, hops: path.arcs.iter().filter_map(hop).collect(), rate: path.rate }
    };

    Plan::new(scenario, instance.problem.layout().channels.clone(), schedule, paths.iter().map(route).collect())
}

fn split(flow: &FlowLp, served: &[f64]) -> Vec<Path> {
    let instance = flow.instance;
    let mut carrying = vec![Vec::new(); instance.commodities.len()];
    for (commodity, arc, rate) in flow.flows() {
        carrying[commodity].push((arc, rate));
    }
    let mut paths = Vec::new();
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let mut residuals: Vec<Vec<Residual>> = instance.arcs_at.iter().map(|_| Vec::new()).collect();
        for &(arc, left) in &carrying[index] {
            if let Some([from, to]) = instance.orient(index, arc) {
                residuals[from].push(Residual { arc, to, left });
            }
        }
        // Small demands go first, so that what rounding loses falls on the large ones.
        let mut members = commodity.members.clone();
        members.sort_by(|a, b| served[a.0].total_cmp(&served[b.0]));
        for (demand, terminal) in members {
            let wanted = served[demand];
            let mut missing = wanted;
            while missing > NOISE * wanted {
                let Some((arcs, rate)) = take_path(&mut residuals, terminal, commodity.hub, missing) else { break };
                missing -= rate;
                if rate > NOISE * wanted {
                    paths.push(Path { commodity: index, demand, arcs: commodity.turn(arcs), rate, firm: 0.0 });
                }
            }
        }
    }
    paths
}

/// Follows the widest arcs from `start` to `hub`, cancelling the cycles that it meets, and takes up to
/// `most` off that path.
fn take_path(residuals: &mut [Vec<Residual>], start: NodeId, hub: NodeId, most: f64) -> Option<(Vec<ArcId>, f64)> {
    let drain = |residuals: &mut [Vec<Residual>], steps: &[(NodeId, usize)], most: f64| {
        let rate = steps.iter().map(|&(vertex, residual)| residuals[vertex][residual].left).fold(most, f64::min);
        for &(vertex, residual) in steps {
            residuals[vertex][residual].left -= rate;
        }
        rate
    };
    let (mut steps, mut vertex) = (Vec::new(), start);
    while vertex != hub {
        let open = residuals[vertex].indexed::<usize>().filter(|(_, residual)| residual.left > 0.0);
        let Some((index, residual)) = open.max_by(|a, b| a.1.left.total_cmp(&b.1.left)) else {
            // Only noise leads into a dead end.
            let (previous, residual): (NodeId, usize) = steps.pop()?;
            residuals[previous][residual].left = 0.0;
            vertex = previous;
            continue;
        };
        steps.push((vertex, index));
        vertex = residual.to;
        if let Some(first_visit) = steps.iter().position(|&(visited, _)| visited == vertex) {
            drain(residuals, &steps[first_visit..], f64::INFINITY);
            steps.truncate(first_visit);
        }
    }
    let rate = drain(residuals, &steps, most);
    Some((steps.iter().map(|&(vertex, residual)| residuals[vertex][residual].arc).collect(), rate))
}

/// Puts what each demand lacks on the path where that weighs least, whether or not there is room.
fn complete(instance: &Instance, wanted: &[f64], capacity_of: impl Fn(ArcId) -> f64, paths: &mut Vec<Path>) {
    let mut own: Vec<Vec<usize>> = vec![Vec::new(); wanted.len()];
    for (place, path) in paths.iter().enumerate() {
        own[path.demand].push(place);
    }
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let airtime = |arc: ArcId| if instance.arcs[arc].needs_airtime() { capacity_of(arc).recip() } else { 0.0 };
        let tree = paths::cheapest(instance, index, |arc| airtime(arc) + paths::side_cost(instance, index, arc));
        for &(demand, terminal) in &commodity.members {
            let rate = wanted[demand] - own[demand].iter().map(|&place| paths[place].rate).sum::<f64>();
            let arcs = commodity.turn(tree.path(terminal).collect());
            let widest = own[demand].iter().max_by(|&&a, &&b| paths[a].rate.total_cmp(&paths[b].rate));
            let same = own[demand].iter().find(|&&place| paths[place].arcs == arcs);
            let is_slight = rate < SLIGHT * wanted[demand];
            let taker = if is_slight { widest } else { same };
            match taker {
                Some(&place) => paths[place].rate += rate.max(0.0),
                None if rate > 0.0 && !arcs.is_empty() => {
                    paths.push(Path { commodity: index, demand, arcs, rate, firm: 0.0 })
                }
                None => {}
            }
        }
    }
}

/// By demand, in Mbit/s.
fn served(demands: usize, paths: &[Path]) -> Vec<f64> {
    let mut served = vec![0.0; demands];
    for path in paths {
        served[path.demand] += path.rate;
    }
    served
}

/// [`trim`], with each demand's floor firm and spread over its paths as its traffic is.
fn trim_to_floors(frame: &Frame, floors: &[f64], paths: &mut Vec<Path>) {
    let served = served(floors.len(), paths);
    for it in paths.iter_mut() {
        it.firm = it.rate * (floors[it.demand] / served[it.demand]).min(1.0);
    }
    trim(frame, paths);
}

/// The amount of each limit on traffic: the arcs' capacities, and then the side limits.
pub fn limits(frame: &Frame) -> Vec<f64> {
    let capacities = (0..frame.instance.arcs.len()).map(|arc| frame.capacity(arc.into()));
    capacities.chain(frame.instance.side_limits.iter().map(|limit| limit.amount)).collect()
}

/// What one Mbit/s on a path takes of each of those [`limits`].
pub fn uses(instance: &Instance, path: &Path) -> Vec<(usize, f64)> {
    let on_air = path.arcs.iter().filter(|&&arc| instance.arcs[arc].needs_airtime());
    let charges = path.arcs.iter().flat_map(|&arc| instance.charges(path.commodity, arc));
    let sides = charges.map(|(limit, charge)| (instance.arcs.len() + limit, charge));
    on_air.map(|&arc| (usize::from(arc), 1.0)).chain(sides).collect()
}

/// Scales each path down by the worst overload that it takes part in: first what is not firm.
fn trim(frame: &Frame, paths: &mut Vec<Path>) {
    let (firm, extra): (Vec<f64>, Vec<f64>) = paths.iter().map(|path| (path.firm, path.rate - path.firm)).unzip();

    let (uses, amounts): (Vec<_>, _) = (paths.iter().map(|path| uses(frame.instance, path)).collect(), limits(frame));
    let mut left = amounts.clone();
    for path in paths.iter_mut() {
        path.rate = 0.0;
    }
    for rates in [firm, extra] {
        let mut asked = vec![0.0; amounts.len()];
        for (uses, rate) in uses.iter().zip(&rates) {
            for &(limit, charge) in uses {
                asked[limit] += charge * rate;
            }
        }
        let room = |limit: usize| {
            if asked[limit] > left[limit] + 1e-12 * amounts[limit] { left[limit].max(0.0) / asked[limit] } else { 1.0 }
        };
        let rooms: Vec<f64> = (0..amounts.len()).map(room).collect();
        for ((path, uses), rate) in paths.iter_mut().zip(&uses).zip(rates) {
            let rate = rate * uses.iter().map(|&(limit, _)| rooms[limit]).fold(1.0, f64::min);
            for &(limit, charge) in uses {
                left[limit] -= charge * rate;
            }
            path.rate += rate;
        }
    }
    paths.retain(|path| path.rate > 0.0);
}
