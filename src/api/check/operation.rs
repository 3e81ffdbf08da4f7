//! Checks what fixed radios, single paths and CSMA ask of a request.

use super::findings::Findings;
use crate::{
    api::v1,
    model::{Interference, Network, Operation, todays_channels},
};

pub fn is_csma(topology: &v1::Topology, options: &v1::SolveOptions) -> bool {
    let access = if options.access() == v1::Access::Unspecified { topology.access() } else { options.access() };
    access == v1::Access::Csma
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
        today: todays_channels(network),
        max_retunes: options.max_retunes.map(|most| most as usize),
        single_path: options.single_path || is_csma,
        is_csma,
    };
    if options.max_retunes.is_some() {
        check_retunes(&operation, network, findings);
    }
    if is_csma && !matches!(network.interference, Interference::RtsCts | Interference::HopCount { .. }) {
        let cause = "Wi-Fi senders wait for each other and receivers acknowledge, which this model leaves out";
        findings.warn("scenario.topology.interference", cause, "use rts_cts, or expect less than the plan states");
    }
    operation
}

fn check_retunes(operation: &Operation, network: &Network, findings: &mut Findings) {
    const FIELD: &str = "options.max_retunes";
    let radios = network.nodes.iter().flat_map(|node| &node.radios);
    let assumed = radios.filter(|radio| radio.is_fixed && radio.current.is_none()).count();
    if operation.today.is_empty() {
        findings.problem(FIELD, "no radio is fixed", "set fixed_channels (--fixed-channels), or mark radios as fixed");
    } else if assumed > 0 {
        let cause =
            format_args!("{assumed} fixed radios state no current_channel, and count as being on common channels");
        findings.warn(FIELD, cause, "state their channels if they differ from the plan's `current_channel`");
    }
}
