//! The difference between a plan and the installed one, node by node.

use std::collections::BTreeMap;

use super::{
    tables::{self, Named},
    v1,
};
use crate::model::{Cells, exceeds};

/// The installed plan as the client has it, and its cells that are still possible.
pub struct Running {
    pub plan: v1::Plan,
    pub possible: v1::Schedule,
}

pub fn between(running: &Running, plan: &v1::Plan) -> v1::PlanChanges {
    let schedules = [running.plan.schedule.as_ref(), Some(&running.possible), plan.schedule.as_ref()];
    let [old, possible, new] = schedules.map(tables::cells);
    let (dropped, added) = (old.without(&possible), new.without(&old));

    let mut nodes = BTreeMap::<&str, v1::NodeChanges>::new();
    for (node, duty) in tables::duties(&old.without(&new)) {
        nodes.entry(node).or_default().remove_duties.push(duty);
    }
    for (node, duty) in tables::duties(&added) {
        nodes.entry(node).or_default().add_duties.push(duty);
    }
    let [old_entries, new_entries] = [&running.plan, plan].map(tables::forwarding);
    for (node, entry) in old_entries.iter().filter(|(key, _)| !new_entries.contains_key(key)).map(tables::entry) {
        nodes.entry(node).or_default().remove_forwarding.push(entry);
    }
    for item @ (key, &share) in &new_entries {
        let (node, entry) = tables::entry(item);
        match old_entries.get(key) {
            None => nodes.entry(node).or_default().add_forwarding.push(entry),
            Some(&old) if exceeds(old, share) || exceeds(share, old) => {
                nodes.entry(node).or_default().reweight_forwarding.push(entry);
            }
            Some(_) => {}
        }
    }
    // A cell that was dropped for a conflict can come back once its rival has gone.
    let dropped = dropped.without(&new);
    v1::PlanChanges {
        installed_cells: old.count(),
        removed_cells: possible.without(&new).count(),
        added_cells: added.count(),
        dropped_cells: dropped.count(),
        dropped: transmissions(&dropped),
        nodes: nodes.into_iter().map(|(node, changes)| v1::NodeChanges { node: node.to_owned(), ..changes }).collect(),
    }
}

fn transmissions(cells: &Cells<Named>) -> Vec<v1::Transmission> {
    let mut transmissions = Vec::new();
    for (&([(source, source_radio), (target, target_radio)], channel, rate), runs) in cells.iter() {
        let ([source, target, channel], slots) =
            ([source, target, channel].map(str::to_owned), runs.map(tables::slot_run).collect());
        let rate_mbps = rate.map(f64::from_bits);
        transmissions.push(v1::Transmission { source, target, source_radio, target_radio, channel, slots, rate_mbps });
    }
    transmissions
}
