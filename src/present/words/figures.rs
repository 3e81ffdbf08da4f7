//! What a plan's bounds and bottlenecks mean, in words.

use crate::api::{
    Phrase,
    explain::{rounded_up, significant},
    field, phrase, v1,
};

/// What 1% less fairness could bring and the options that ask for it, if the bound rises by at least as much.
pub fn trade(plan: &v1::Plan) -> Option<Phrase> {
    let v1::FairnessTrade { min_fairness, throughput_upper_bound_mbps: most } = plan.fairness_trade?;
    if most < 1.01 * plan.throughput_upper_bound_mbps? {
        return None;
    }
    // The bound holds for any higher floor too, so both figures are rounded up.
    let [most_mbps, floor] = [most, min_fairness].map(|figure| significant(rounded_up(figure, 4), 4));
    let gain = (100.0 * (most / plan.throughput_mbps - 1.0)).ceil();
    let options = [field::OBJECTIVE.choice(v1::Objective::Throughput.as_str_name()), field::MIN_FAIRNESS.number(floor)];
    Some(phrase!(format!("1% less fairness allows up to {gain}% more throughput ({most_mbps} Mbit/s): "), options))
}

/// What relieving a bottleneck would bring.
pub fn gain(bottleneck: &v1::Bottleneck) -> String {
    let quantity = match bottleneck.stage() {
        v1::Stage::Throughput => "Mbit/s",
        v1::Stage::Leximin | v1::Stage::Proportional => "share",
        _ => "fairness",
    };
    format!("up to +{} {quantity} per {}", significant(bottleneck.gain_per_unit, 2), bottleneck.unit)
}
