//! Checks what fixed radios, single paths and CSMA ask of a request.

use super::findings::Findings;
use crate::{
    api::{field, phrase, v1},
    model::{Interference, Network, Operation, Protocol, Scenario, todays_channels},
};

/// Linux's default.
const HOP_PENALTY: u32 = 30;

/// From a nanosecond to an hour.
const SLOT_MS: std::ops::RangeInclusive<f64> = 1e-6..=3.6e6;

pub fn is_csma(topology: &v1::Topology, options: &v1::SolveOptions) -> bool {
    let access = if options.access() == v1::Access::Unspecified { topology.access() } else { options.access() };
    access == v1::Access::Csma || protocol(topology, options).is_some()
}

/// Nothing if the plan chooses the routes.
fn protocol(topology: &v1::Topology, options: &v1::SolveOptions) -> Option<Protocol> {
    let routing = match options.routing() {
        v1::Routing::Unspecified if options.access() != v1::Access::Tdma => topology.routing(),
        routing => routing,
    };
    let hop_penalty = topology.hop_penalty.unwrap_or(HOP_PENALTY).try_into().unwrap_or(u8::MAX);
    match routing {
        v1::Routing::Unspecified | v1::Routing::Planned => None,
        v1::Routing::BatmanIv => Some(Protocol::BatmanIv { hop_penalty }),
        v1::Routing::BatmanV => Some(Protocol::BatmanV { hop_penalty }),
        v1::Routing::Etx => Some(Protocol::Etx),
        v1::Routing::Airtime => Some(Protocol::Airtime),
    }
}

pub fn routing_of(protocol: Protocol) -> v1::Routing {
    match protocol {
        Protocol::BatmanIv { .. } => v1::Routing::BatmanIv,
        Protocol::BatmanV { .. } => v1::Routing::BatmanV,
        Protocol::Etx => v1::Routing::Etx,
        Protocol::Airtime => v1::Routing::Airtime,
    }
}

fn is_unbuilt(topology: &v1::Topology, network: &Network) -> bool {
    let radios =
        topology.nodes.iter().zip(&network.nodes).flat_map(|(stated, node)| stated.radios.iter().zip(&node.radios));
    let mut fixed = radios.filter(|(_, radio)| radio.is_fixed).map(|(stated, _)| stated).peekable();
    fixed.peek().is_some() && fixed.all(|radio| radio.unconfigured && radio.current_channel.is_none())
}

pub fn check(
    topology: &v1::Topology,
    options: &v1::SolveOptions,
    network: &Network,
    findings: &mut Findings,
) -> Operation {
    findings.known_value::<v1::Access>("scenario.topology.access", topology.access);
    let country = &topology.country;
    if !(country.is_empty() || (country.len() == 2 && country.bytes().all(|byte| byte.is_ascii_alphabetic()))) {
        findings.problem("scenario.topology.country", "it is not a code of two letters", "give one such as DE or US");
    }
    let is_csma = is_csma(topology, options);
    let operation = Operation {
        replaces_sinr: topology.sinr().is_some() && network.sinr.is_none(),
        today: todays_channels(network),
        is_unbuilt: is_unbuilt(topology, network),
        max_retunes: options.max_retunes.map(|most| most as usize),
        single_path: options.single_path || is_csma,
        is_csma,
        protocol: protocol(topology, options),
        installed: None,
        slot_ms: topology.slot_duration_ms.map(|ms| findings.number("scenario.topology.slot_duration_ms", ms, SLOT_MS)),
    };
    findings.known_value::<v1::Routing>("scenario.topology.routing", topology.routing);
    findings.number("scenario.topology.hop_penalty", topology.hop_penalty().into(), 0.0..=255.0);
    if operation.protocol.is_some() && options.access() == v1::Access::Tdma {
        let remedy = phrase!("leave out ", field::ACCESS.choice(v1::Access::Tdma.as_str_name()));
        findings.problem("options.routing", "a mesh that routes by itself runs no schedule", remedy);
    }
    if options.max_retunes.is_some() {
        check_retunes(&operation, network, findings);
    }
    if is_csma && !matches!(network.interference, Interference::RtsCts | Interference::HopCount { .. }) {
        let cause = "Wi-Fi senders wait for each other and receivers acknowledge, which this model leaves out";
        findings.warn("scenario.topology.interference", cause, "use rts_cts, or expect less than the plan states");
    }
    operation
}

/// Refuses what a mesh that chooses its own routes and rates would not keep to.
pub fn check_enforceable(scenario: &Scenario, findings: &mut Findings) {
    let (constraints, demands) = (&scenario.constraints, &scenario.demands);
    let limits = [
        (constraints.budget.as_ref().is_some_and(|it| it.limit.is_some()), "scenario.constraints.budget", "a budget"),
        (constraints.resources.iter().any(|it| !it.supplies.is_empty()), "scenario.constraints.resources", "a supply"),
        (demands.iter().any(|demand| demand.budget.is_some()), "scenario.demands", "a demand's budget"),
        (scenario.has_min_rates(), "scenario.demands", "a minimum rate"),
    ];
    if let Some(index) = demands.iter().position(|it| it.max_delay.is_some()).filter(|_| scenario.operation.is_csma) {
        let cause = "ordinary Wi-Fi runs no schedule, so no delay can be promised";
        findings.problem(format_args!("scenario.demands[{index}].max_delay_slots"), cause, "leave it out");
    }
    for (is_asked, field, what) in limits {
        if is_asked && scenario.operation.protocol.is_some() {
            let cause = format_args!("a mesh that routes by itself does not keep to {what}");
            let planned = field::ROUTING.choice(v1::Routing::Planned.as_str_name());
            findings.problem(field, cause, phrase!("leave it out, or plan with ", planned));
        }
    }
}

fn check_retunes(operation: &Operation, network: &Network, findings: &mut Findings) {
    const FIELD: &str = "options.max_retunes";
    let radios = network.nodes.iter().flat_map(|node| &node.radios);
    let assumed = radios.filter(|radio| radio.is_fixed && radio.current.is_none()).count();
    if operation.today.is_empty() {
        findings.problem(
            FIELD,
            "no radio is fixed",
            phrase!("set ", field::FIXED_CHANNELS, ", or mark radios as fixed"),
        );
    } else if assumed > 0 {
        let cause =
            format_args!("{assumed} fixed radios state no current_channel, and count as being on common channels");
        findings.warn(FIELD, cause, "state their channels if they differ from the plan's `current_channel`");
    }
}
