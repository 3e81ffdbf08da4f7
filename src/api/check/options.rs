//! Checks the solve options and fills in their defaults.

use std::time::Duration;

use super::{findings::Findings, operation::routing_of};
use crate::{
    api::v1,
    model::{Limits, Objective, Operation, Purpose, RequestedMethod, Scenario, Settings, SlotOrder, cores},
    solve::beyond_the_sweep,
};

const DEFAULT_SLOTS: u32 = 1000;
const DEFAULT_TIME_LIMIT_S: f64 = 60.0;
pub const DEFAULT_GAP: f64 = 0.01;

pub fn check(options: &v1::SolveOptions, limits: &Limits, findings: &mut Findings) -> Settings {
    findings.known_value::<v1::Objective>("options.objective", options.objective);
    findings.known_value::<v1::Method>("options.method", options.method);
    findings.known_value::<v1::Access>("options.access", options.access);
    findings.known_value::<v1::Routing>("options.routing", options.routing);
    findings.known_value::<v1::SlotOrder>("options.order", options.order);
    let period = options.period_slots.unwrap_or(DEFAULT_SLOTS);
    if period == 0 {
        findings.problem("options.period_slots", "a period needs a slot", "give 1 or more, or leave it out");
    }
    findings.within_limit("options.period_slots", period.into(), "slots", ("max_slots", limits.max_slots));
    findings.within_limit("options.threads", options.threads.into(), "threads", ("max_threads", limits.max_threads));

    let seconds = options.time_limit_s.unwrap_or(DEFAULT_TIME_LIMIT_S.min(limits.max_time_limit_s as f64));
    let seconds = findings.number("options.time_limit_s", seconds, 1e-3..=1e9);
    findings.within_limit(
        "options.time_limit_s",
        seconds.ceil() as u64,
        "seconds",
        ("max_time_limit_s", limits.max_time_limit_s),
    );

    let most_fairness = if options.allow_oversupply { 1e9 } else { 1.0 };
    Settings {
        objective: match options.objective() {
            v1::Objective::Unspecified | v1::Objective::FairnessThenThroughput => Objective::FairnessThenThroughput,
            v1::Objective::Fairness => Objective::Fairness,
            v1::Objective::Throughput => Objective::Throughput,
            v1::Objective::Leximin => Objective::Leximin,
            v1::Objective::Proportional => Objective::Proportional,
        },
        min_fairness: findings.number("options.min_fairness", options.min_fairness, 0.0..=most_fairness),
        method: match options.method() {
            v1::Method::Unspecified | v1::Method::Auto => RequestedMethod::Auto,
            v1::Method::Sweep => RequestedMethod::Sweep,
            v1::Method::Optimal => RequestedMethod::Optimal,
        },
        period,
        order: if options.order() == v1::SlotOrder::Delay { SlotOrder::Delay } else { SlotOrder::Switches },
        time_limit: Duration::from_secs_f64(seconds),
        gap: findings.number("options.gap", options.gap.unwrap_or(DEFAULT_GAP), 0.0..=1.0),
        allow_oversupply: options.allow_oversupply,
        threads: if options.threads > 0 { options.threads as usize } else { cores().min(limits.max_threads as usize) },
        purpose: Purpose::Deliver,
    }
}

pub fn check_method(scenario: &Scenario, settings: &Settings, findings: &mut Findings) {
    if let Some(what) = beyond_the_sweep(scenario, settings).filter(|_| settings.method == RequestedMethod::Sweep) {
        findings.problem("options.method", format_args!("the sweep cannot plan {what}"), "use auto or optimal");
    }
    if settings.order == SlotOrder::Delay && scenario.operation.is_csma {
        findings.problem(
            "options.order",
            "ordinary Wi-Fi runs no schedule, so it has no slots to order",
            "leave it out",
        );
    }
}

/// The options as a plan records them: without those that do not define it.
pub fn defining(options: &v1::SolveOptions, settings: &Settings, operation: &Operation) -> v1::SolveOptions {
    let or_default = |number: i32, default: i32| if number == 0 { default } else { number };
    v1::SolveOptions {
        objective: or_default(options.objective, v1::Objective::FairnessThenThroughput.into()),
        method: or_default(options.method, v1::Method::Auto.into()),
        period_slots: Some(settings.period),
        gap: Some(settings.gap),
        time_limit_s: None,
        stream_plans: false,
        threads: 0,
        certificate: false,
        access: if operation.is_csma { v1::Access::Csma.into() } else { options.access },
        routing: operation.protocol.map_or(options.routing, |protocol| routing_of(protocol).into()),
        ..*options
    }
}
