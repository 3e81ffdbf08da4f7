//! Rearranges a finished schedule so that its radios seldom switch channel. Every link still carries its routes.

mod channels;
mod order;
mod radios;
mod runs;
mod spare;

use self::runs::{Run, switches};
use super::{
    problem::Instance,
    slots::{frame::Frame, rebook::rebook},
    tuning::settings,
};
use crate::model::Plan;

settings! {
    /// Each round chooses the order of the runs, the channels and the radios, one after the other.
    ROUNDS: RoundSettings {
        /// The rounds end at one that saves less than this part of the switches.
        least_saving: f64 = 0.04,
        /// More than this many seldom save that much.
        most: usize = 8,
        /// All rounds together go through at most this many transmissions in runs of slots, in about 50 ms. That is several
        /// rounds for 60 nodes.
        least_work: f64 = 150_000.0,
        /// A larger schedule gets one round, if it has no more than this many.
        most_work: f64 = 1_400_000.0,
        /// Choosing the radios alone takes this part of a round, and is done where a whole one is too dear.
        radios_alone: f64 = 0.25,
        /// Under SINR each transmission meets all others of its slot, so it counts once for each this many of them.
        summed_slot_size: f64 = 12.0,
    }
}

/// An arc keeps this multiple of its load, which covers the errors of the sums.
const MARGIN: f64 = 1.0 + 1e-9;

pub fn reduce(instance: &Instance, plan: &mut Plan) {
    let (network, _span) = (&instance.scenario.network, tracing::info_span!("order_slots").entered());
    if plan.schedule.channel_switches(network) == 0 {
        return;
    }
    // The instance lets every radio hop, but the fixed ones must keep their channels.
    let mut may_retune = vec![true; network.nodes.len()];
    for &(node, _) in instance.scenario.operation.today.keys() {
        may_retune[node] = false;
    }
    rebook(instance, plan, |frame, loads| {
        let rounds = Some(affordable_rounds(&frame)).filter(|&rounds| rounds >= ROUNDS.radios_alone)?;
        let runs = improved(instance, frame.sets(), loads, &may_retune, (rounds as usize).min(ROUNDS.most));
        Some(Frame::from_sets(instance, runs.iter().map(|(set, slots)| (set, *slots))))
    });
}

/// The runs with the fewest switches that any round comes to.
fn improved(instance: &Instance, mut best: Vec<Run>, loads: &[f64], may_retune: &[bool], rounds: usize) -> Vec<Run> {
    let needs: Vec<f64> = loads.iter().map(|load| load * f64::from(instance.settings.period) * MARGIN).collect();
    radios::reassign(instance, &mut best, may_retune);
    let mut fewest = switches(instance, &best);
    for _ in 0..rounds {
        let mut runs = best.clone();
        order::nearest_first(instance, &mut runs);
        // Switches are the same backwards, and each direction passes on other channels.
        for _ in 0..2 {
            channels::keep_tuned(instance, &mut runs, may_retune);
            radios::reassign(instance, &mut runs, may_retune);
            spare::prolong(instance, &mut runs);
            runs.reverse();
        }
        spare::drop_short_stints(instance, &mut runs, &needs);
        spare::trim(instance, &mut runs, &needs);
        let (before, count) = (fewest, switches(instance, &runs));
        if count < fewest {
            (best, fewest) = (runs, count);
        }
        if count as f64 >= before as f64 * (1.0 - ROUNDS.least_saving) {
            break;
        }
    }
    best
}

/// As a fraction, which is below 1 for a schedule of thousands of nodes.
fn affordable_rounds(frame: &Frame) -> f64 {
    let mut members = frame.member_count() as f64;
    if frame.instance.signals.is_some() {
        members *= (members / frame.period() as f64 / ROUNDS.summed_slot_size).max(1.0);
    }
    (ROUNDS.least_work / members).max((ROUNDS.most_work / members).min(1.0))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::{
        solve::{
            routing::routes,
            testing::{first_frame, network},
        },
        verify::{Violations, verify},
    };

    #[test]
    fn a_node_with_a_fixed_radio_keeps_its_radios_and_channels() {
        let mut changed_elsewhere = 0;
        for seed in 0..12 {
            let mut checked = network(seed, 40);
            for node in (0..40).step_by(3) {
                let channel = checked.scenario.network.nodes[node].radios[0].channels[0];
                checked.scenario.operation.today.insert((node.into(), 0), channel);
            }
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let before = routes::without_lp(&first_frame(&instance));
            let mut after = before.clone();
            reduce(&instance, &mut after);
            let uses = |plan: &Plan| {
                let mut uses = HashSet::new();
                for it in &plan.schedule.transmissions {
                    uses.extend(it.radios(&checked.scenario.network).map(|radio| (radio, it.link, it.tuning.channel)));
                }
                uses
            };
            for &((node, _), ..) in uses(&after).difference(&uses(&before)) {
                assert!(!usize::from(node).is_multiple_of(3), "seed {seed}");
                changed_elsewhere += 1;
            }
        }
        assert!(changed_elsewhere > 0);
    }

    #[test]
    fn a_plan_stays_valid_with_the_same_routes_and_far_fewer_switches() {
        let mut totals = [0, 0];
        for seed in 0..12 {
            let checked = network(seed, 40);
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let before = routes::without_lp(&first_frame(&instance));
            let (mut after, mut violations) = (before.clone(), Violations::default());
            reduce(&instance, &mut after);
            verify(&checked.scenario, &after, false, &mut violations);
            assert!(violations.0.is_empty() && after.routes == before.routes, "seed {seed}");

            let counts = [&before, &after].map(|plan| plan.schedule.channel_switches(&checked.scenario.network));
            assert!(counts[1] <= counts[0], "seed {seed}");
            totals = [totals[0] + counts[0], totals[1] + counts[1]];
        }
        assert!(4 * totals[1] < 3 * totals[0], "{totals:?}");
    }
}
