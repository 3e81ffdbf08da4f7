//! Turns a request into the model, or into a list of everything that is wrong with it.

mod channels;
mod constraints;
mod demands;
mod findings;
mod links;
mod nodes;
mod operation;
mod options;
mod signal_links;
mod sinr;
mod sinr_to_csma;
mod size;

use std::{sync::Arc, time::Duration};

pub use channels::{list_combinations, rate_factor_of};
pub use findings::{AMOUNT, Findings, LONGEST_ID, Names, RATE_MBPS, Refusal};
pub use links::{DEFAULT_RATE_TABLE, derive as derived_links, rate_table};
pub use nodes::place_of;

use self::demands::CutOff;
pub use self::options::DEFAULT_GAP;
use super::{changes::Running, v1};
use crate::model::{DemandId, Limits, Network, Scenario, Settings};

/// A request that can be solved.
#[derive(Clone)]
pub struct Checked {
    pub scenario: Scenario,
    pub settings: Settings,
    /// The options that define the plan, with defaults filled in.
    pub options: v1::SolveOptions,
    pub wants_certificate: bool,
    pub size: v1::ModelSize,
    pub warnings: Vec<v1::Problem>,
    /// Present in a replan.
    pub running: Option<Arc<Running>>,
}

impl Checked {
    pub fn model_built(&self) -> v1::ModelBuilt {
        v1::ModelBuilt { size: Some(self.size), warnings: self.warnings.clone() }
    }

    /// Leaves out demands that no choice of fixed channels was found to connect.
    pub fn skip_unconnected(&mut self, left_out: &[DemandId]) {
        let mut findings = Findings { warnings: std::mem::take(&mut self.warnings), ..Default::default() };
        for &id in left_out {
            let cause = format!("no choice of channels was found with a path {}", demands::ends(&self.scenario, id));
            findings.warn(format_args!("scenario.demands[{}]", usize::from(id)), cause, "it is skipped");
            self.scenario.demands[id].skipped = true;
        }
        (self.warnings, self.size) = (findings.warnings, size::of(&self.scenario));
    }
}

pub fn check(
    scenario: Option<&v1::Scenario>,
    options: Option<&v1::SolveOptions>,
    limits: &Limits,
) -> Result<Checked, Refusal> {
    let options = options.copied().unwrap_or_default();
    let cut_off = if options.skip_unreachable_demands { CutOff::Skipped } else { CutOff::Refused };
    check_with(scenario, options, cut_off, limits)
}

/// Like [`check`], for a network that is yet to be connected: even all demands may lack a path.
pub fn check_unfinished(
    scenario: Option<&v1::Scenario>,
    options: v1::SolveOptions,
    limits: &Limits,
) -> Result<Checked, Refusal> {
    check_with(scenario, options, CutOff::Expected, limits)
}

fn check_with(
    scenario: Option<&v1::Scenario>,
    options: v1::SolveOptions,
    cut_off: CutOff,
    limits: &Limits,
) -> Result<Checked, Refusal> {
    let mut findings = Findings::default();
    let settings = options::check(&options, limits, &mut findings);
    let built = build(scenario, &options, &settings, cut_off, limits, &mut findings);

    match built {
        Some((scenario, size)) if findings.problems.is_empty() => Ok(Checked {
            options: options::defining(&options, &settings, &scenario.operation),
            scenario,
            settings,
            wants_certificate: options.certificate,
            size,
            warnings: findings.warnings,
            running: None,
        }),
        _ => Err(findings),
    }
}

/// The time limit that `options` stand for.
pub fn time_limit(options: &v1::SolveOptions, limits: &Limits) -> Duration {
    options::check(options, limits, &mut Findings::default()).time_limit
}

fn build(
    scenario: Option<&v1::Scenario>,
    options: &v1::SolveOptions,
    settings: &Settings,
    cut_off: CutOff,
    limits: &Limits,
    findings: &mut Findings,
) -> Option<(Scenario, v1::ModelSize)> {
    let problems_in_options = findings.problems.len();
    let scenario = findings.require(scenario, "scenario", "send the network and its demands")?;
    let topology =
        findings.require(scenario.topology.as_ref(), "scenario.topology", "describe the channels, nodes and links")?;
    size::check_listed(scenario, topology, limits, findings)?;

    let (mut channels, channel_names) = channels::check(topology, limits, findings)?;
    // Adjacency binds only a node with several radios, and would keep the solver from treating channels as alike.
    if topology.nodes.iter().all(|node| node.radios.len() < 2) {
        for channel in &mut channels {
            channel.adjacent_to.clear();
        }
    }
    let radio_rules = nodes::RadioRules {
        combining: !options.disable_combining,
        all_fixed: options.fixed_channels || operation::is_csma(topology, options),
    };
    let (nodes, node_names) = nodes::check(topology, &channels, &channel_names, radio_rules, findings);
    let named = sinr::Named { nodes: (&nodes, &node_names), channels: (&channels, &channel_names) };
    let sinr = topology.sinr().map(|stated| Arc::new(sinr::check(stated, named, findings)));
    if sinr.is_some() {
        size::check_senders(&nodes, limits, findings)?;
        // Faulty signals would only give faulty links.
        if findings.problems.len() > problems_in_options && topology.links.iter().all(|link| link.wired) {
            return None;
        }
    }
    let links = links::check(topology, &nodes, (&node_names, &channel_names), sinr.as_deref(), limits, findings)?;
    let (interference, unplaced_hops) = links::interference(topology, findings);
    let mut network = Network::new(channels, nodes, links, interference, unplaced_hops);
    network.listed_conflicts = links::listed_conflicts(topology, &network, &node_names, findings);
    network.audible_pairs = nodes::audible_pairs(topology, interference, &node_names, findings);
    if let Some(sinr) = sinr {
        network.sinr = Some(sinr.clone());
        signal_links::warn_of_useless_links(&network, &sinr, findings);
        if operation::is_csma(topology, options) {
            size::check_options(&network, limits, findings)?;
            sinr_to_csma::replace_by_pairs(&mut network, &sinr, limits, findings)?;
        }
    }
    let demands = demands::check(scenario, &network, &node_names, cut_off, findings);
    let constraints = constraints::check(scenario, &network, (&node_names, &channel_names), findings);
    let operation = operation::check(topology, options, &network, findings);
    // What follows would only report the consequences of earlier problems.
    if findings.problems.len() > problems_in_options {
        return None;
    }

    let stated_demands = &scenario.demands;
    let mut scenario = Scenario { network, demands, constraints, operation };
    size::check_expansion(&scenario, limits, findings)?;
    links::warn_of_oddities(&scenario.network, findings);
    demands::check_paths((&mut scenario, stated_demands), settings, cut_off, findings);
    operation::check_enforceable(&scenario, findings);
    options::check_method(&scenario, settings, findings);
    let size = size::of(&scenario);
    Some((scenario, size))
}
