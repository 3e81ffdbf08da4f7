//! Checks that CSMA leaves each link the time for its traffic.

use super::{Rule, Violations, interference::Rules};
use crate::model::{HEARD_CHARGE, HIDDEN_CHARGE, Plan, SENSING_SHARE, Scenario, exceeds};

/// `carried` is each transmission's traffic in Mbit/s.
pub fn check(scenario: &Scenario, plan: &Plan, carried: &[f64], violations: &mut Violations) {
    let (network, all) = (&scenario.network, &plan.schedule.transmissions);
    let mut rules = Rules::new(network);
    let busy: Vec<usize> = (0..all.len()).filter(|&index| carried[index] > 0.0).collect();
    let airtime: Vec<f64> =
        all.iter().zip(carried).map(|(it, mbps)| mbps / scenario.dependable_rate(it.link, it.tuning)).collect();
    let mut taken = airtime.clone();
    for (a, b) in rules.close_pairs(all, busy.clone()) {
        if !network.overlap(all[a].tuning.channel, all[b].tuning.channel) {
            continue;
        }
        for (victim, other) in [(a, b), (b, a)] {
            let ([sender, receiver], rival) =
                (network.links[all[victim].link].ends(), network.links[all[other].link].source);
            let charge = if rival == sender {
                1.0
            } else if rival == receiver || rules.carries(rival, sender, SENSING_SHARE) {
                HEARD_CHARGE
            } else if rules.carries(rival, receiver, 1.0) || rules.are_listed(all[a].link, all[b].link) {
                HIDDEN_CHARGE
            } else if rules.carries(rival, sender, 1.0) {
                HEARD_CHARGE
            } else {
                0.0
            };
            taken[victim] += charge * airtime[other];
        }
    }
    for index in busy.into_iter().filter(|&index| exceeds(taken[index], 1.0)) {
        let name = network.link_name(all[index].link);
        let description = format!("{name} and the senders around it need {:.1}% of the time", 100.0 * taken[index]);
        violations.add(Rule::Contention, format!("schedule.transmissions[{index}]"), description);
    }
}
