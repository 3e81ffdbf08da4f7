//! Splits an LP's flow into loop-free paths, and trims off what the LP's tolerance let through.

use super::flow::FlowLp;
use crate::{
    model::{DemandId, Hop, Indexed, NodeId, Plan, Route},
    solve::{
        problem::{Instance, LaneId},
        slots::frame::Frame,
    },
};

/// The part of a demand's traffic below which a path is numerical noise.
const NOISE: f64 = 1e-9;

struct Path {
    commodity: usize,
    demand: DemandId,
    /// In the traffic's direction.
    lanes: Vec<LaneId>,
    rate: f64,
}

struct Arc {
    lane: LaneId,
    to: NodeId,
    left: f64,
}

/// The plan that `flow`, solved over the capacities of `frame`, stands for.
pub fn plan(flow: &FlowLp, frame: &Frame) -> Plan {
    let (instance, scenario) = (flow.instance, flow.instance.scenario);
    let mut paths = split(flow);
    trim(instance, frame, &mut paths);
    paths.sort_by(|a, b| a.demand.cmp(&b.demand).then(b.rate.total_cmp(&a.rate)));

    let mut used = vec![false; instance.lanes.len()];
    paths.iter().flat_map(|path| &path.lanes).for_each(|&lane| used[lane] = true);
    let (schedule, lane_of) = frame.schedule(|lane| used[lane]);
    let mut transmissions = vec![Vec::new(); instance.lanes.len()];
    lane_of.iter().enumerate().for_each(|(index, &lane)| transmissions[lane].push(index));
    let hop = |&id: &LaneId| {
        let (lane, link) = (&instance.lanes[id], instance.lanes[id].link?);
        let is_whole_link = instance.carriers_of(link).count() == lane.carriers().len();
        Some(Hop { link, transmissions: if is_whole_link { Vec::new() } else { transmissions[id].clone() } })
    };
    let route = |path: &Path| {
        let source = scenario.demands[path.demand].source;
        let start = source.unwrap_or(instance.lanes[path.lanes[0]].ends[1]);
        Route { demand: path.demand, start, hops: path.lanes.iter().filter_map(hop).collect(), rate: path.rate }
    };

    Plan::new(scenario, instance.layout.channels.clone(), schedule, paths.iter().map(route).collect())
}

fn split(flow: &FlowLp) -> Vec<Path> {
    let instance = flow.instance;
    let mut carrying = vec![Vec::new(); instance.commodities.len()];
    flow.flows().for_each(|(commodity, lane, rate)| carrying[commodity].push((lane, rate)));
    let (served, mut paths) = (flow.served(), Vec::new());
    for (index, commodity) in instance.commodities.iter().enumerate() {
        let mut arcs: Vec<Vec<Arc>> = instance.lanes_at.iter().map(|_| Vec::new()).collect();
        for &(lane, left) in &carrying[index] {
            if let Some([from, to]) = instance.orient(index, lane) {
                arcs[from].push(Arc { lane, to, left });
            }
        }
        // Small demands go first, so that what rounding loses falls on the large ones.
        let mut members = commodity.members.clone();
        members.sort_by(|a, b| served[a.0].total_cmp(&served[b.0]));
        for (demand, terminal) in members {
            let cap =
                if instance.settings.allow_oversupply { f64::INFINITY } else { instance.scenario.demands[demand].rate };
            let wanted = served[demand].min(cap);
            let mut missing = wanted;
            while missing > NOISE * wanted {
                let Some((mut lanes, rate)) = take_path(&mut arcs, terminal, commodity.hub, missing) else { break };
                if commodity.outward {
                    lanes.reverse();
                }
                missing -= rate;
                paths.extend((rate > NOISE * wanted).then_some(Path { commodity: index, demand, lanes, rate }));
            }
        }
    }
    paths
}

/// Follows the widest arcs from `start` to `hub`, cancelling the cycles that it meets, and takes up to
/// `most` off that path.
fn take_path(arcs: &mut [Vec<Arc>], start: NodeId, hub: NodeId, most: f64) -> Option<(Vec<LaneId>, f64)> {
    let drain = |arcs: &mut [Vec<Arc>], steps: &[(NodeId, usize)], most: f64| {
        let rate = steps.iter().map(|&(vertex, arc)| arcs[vertex][arc].left).fold(most, f64::min);
        steps.iter().for_each(|&(vertex, arc)| arcs[vertex][arc].left -= rate);
        rate
    };
    let (mut steps, mut vertex) = (Vec::new(), start);
    while vertex != hub {
        let open = arcs[vertex].indexed::<usize>().filter(|(_, arc)| arc.left > 0.0);
        let Some((index, arc)) = open.max_by(|a, b| a.1.left.total_cmp(&b.1.left)) else {
            // Only noise leads into a dead end.
            let (previous, arc): (NodeId, usize) = steps.pop()?;
            arcs[previous][arc].left = 0.0;
            vertex = previous;
            continue;
        };
        steps.push((vertex, index));
        vertex = arc.to;
        if let Some(first_visit) = steps.iter().position(|&(visited, _)| visited == vertex) {
            drain(arcs, &steps[first_visit..], f64::INFINITY);
            steps.truncate(first_visit);
        }
    }
    let rate = drain(arcs, &steps, most);
    Some((steps.iter().map(|&(vertex, arc)| arcs[vertex][arc].lane).collect(), rate))
}

/// Scales each path down by the worst overload that it takes part in.
fn trim(instance: &Instance, frame: &Frame, paths: &mut Vec<Path>) {
    let (mut loads, mut uses) = (vec![0.0; instance.lanes.len()], vec![0.0; instance.side_limits.len()]);
    for path in paths.iter() {
        for &lane in &path.lanes {
            loads[lane] += path.rate;
            instance.charges(path.commodity, lane).for_each(|(limit, rate)| uses[limit] += rate * path.rate);
        }
    }
    let room = |most: f64, taken: f64| if taken > most * (1.0 + 1e-12) { most / taken } else { 1.0 };
    for path in paths.iter_mut() {
        let on_air = path.lanes.iter().filter(|&&lane| instance.lanes[lane].needs_airtime());
        let charges = path.lanes.iter().flat_map(|&lane| instance.charges(path.commodity, lane));
        let airtime_room = on_air.map(|&lane| room(frame.capacity(lane), loads[lane]));
        let side_room = charges.map(|(limit, _)| room(instance.side_limits[limit].amount, uses[limit]));
        path.rate *= airtime_room.chain(side_room).fold(1.0, f64::min);
    }
    paths.retain(|path| path.rate > 0.0);
}
