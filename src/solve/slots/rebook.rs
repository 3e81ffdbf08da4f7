//! Gives a finished plan other slots, and keeps its routes.

use std::collections::HashMap;

use super::frame::Frame;
use crate::{
    model::{Indexed, Plan, Schedule},
    solve::problem::{ArcId, Instance},
};

/// An arc on any route counts as needing this part of a slot, so that the errors of sums cannot take its last one.
const LEAST_SLOTS: f64 = 1e-6;

/// Replaces the plan's schedule by the frame that `change` makes of it. That gets the load of each arc in Mbit/s, and
/// must leave the capacity for it. The plan stays as it is if `change` returns nothing.
pub fn rebook<'a>(
    instance: &'a Instance<'a>,
    plan: &mut Plan,
    change: impl FnOnce(Frame<'a>, &[f64]) -> Option<Frame<'a>>,
) {
    let Some(arcs) = arcs_of(instance, &plan.schedule) else { return };
    let Some(loads) = loads_of(instance, plan, &arcs) else { return };
    let Some(frame) = change(Frame::from_own(instance, &plan.schedule), &loads) else { return };
    let (schedule, new_arcs) = frame.schedule(|_| true);
    let transmissions = transmissions_by_arc(&new_arcs);
    for hop in plan.routes.iter_mut().flat_map(|route| &mut route.hops) {
        if let Some(&first) = hop.transmissions.first() {
            hop.transmissions.clone_from(&transmissions[&arcs[first]]);
        }
    }
    plan.schedule = schedule;
}

/// Gives up the slots that carry nothing, in which radios would listen in vain.
pub fn release_idle(instance: &Instance, plan: &mut Plan) {
    rebook(instance, plan, |mut frame, loads| {
        for (arc, &load) in loads.indexed() {
            frame.release_idle(arc, load);
        }
        Some(frame)
    });
}

/// By transmission. Absent if one is on a link that no demand may use, as a warm start's can be.
fn arcs_of(instance: &Instance, schedule: &Schedule) -> Option<Vec<ArcId>> {
    let options = schedule.transmissions.iter().map(|it| instance.option(it.link, it.tuning));
    options.map(|option| Some(instance.link_channels[option?.link_channel].arc)).collect()
}

fn transmissions_by_arc(arcs: &[ArcId]) -> HashMap<ArcId, Vec<usize>> {
    let mut transmissions: HashMap<ArcId, Vec<usize>> = HashMap::new();
    for (transmission, &arc) in arcs.iter().enumerate() {
        transmissions.entry(arc).or_default().push(transmission);
    }
    transmissions
}

/// By arc, in Mbit/s. Absent unless each hop takes all transmissions of one arc and no others, as in the solver's own
/// plans. Only then can it follow them to other radios and channels.
fn loads_of(instance: &Instance, plan: &Plan, arcs: &[ArcId]) -> Option<Vec<f64>> {
    let (by_arc, mut by_link) = (transmissions_by_arc(arcs), vec![Vec::new(); instance.link_count()]);
    for (place, transmission) in plan.schedule.transmissions.iter().enumerate() {
        by_link[transmission.link].push(place);
    }
    let mut loads = vec![0.0; instance.arcs.len()];
    for route in &plan.routes {
        for hop in &route.hops {
            let taken = if hop.transmissions.is_empty() { &by_link[hop.link] } else { &hop.transmissions };
            // A cable has no transmissions.
            let Some(&first) = taken.first() else { continue };
            if by_arc[&arcs[first]] != *taken {
                return None;
            }
            let least = LEAST_SLOTS * instance.arcs[arcs[first]].top_rate / f64::from(plan.schedule.period);
            loads[arcs[first]] = least.max(loads[arcs[first]] + route.rate);
        }
    }
    Some(loads)
}
