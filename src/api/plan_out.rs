//! Writes a solve's outcome as a plan message, and lets it out only if the verifier passes it.

use std::collections::{BTreeMap, HashSet};

use super::{
    Error,
    audit::{Audit, audit_in_full},
    bottlenecks::Blame,
    bounds::Bounds,
    changes,
    check::Checked,
    claims::Claims,
    explain, margins, stage, tables, v1,
};
use crate::{
    model::{
        Assignment, ChangeStep, ChannelId, Claim, DemandId, Indexed, IslandOutcome, Level, LinkId, Network, NodeId,
        Objective, Route, Scenario, Schedule, Stage, Step, SweepIteration, SweepResult,
    },
    solve::{Goal, Outcome},
    verify::Delivery,
};

pub fn checked_plan(request: &Checked, outcome: &Outcome, bounds: &Bounds) -> Result<v1::Plan, Error> {
    let (scenario, plan) = (&request.scenario, &outcome.plan);
    if !outcome.is_for(scenario) {
        return Err(Error::Internal("the solver's result is for another problem".to_owned()));
    }
    if !scenario.operation.allows_changes(&plan.schedule) {
        return Err(Error::Internal("the solver's plan changes more cells than it may".to_owned()));
    }
    let (objective, blame) = (request.settings.objective, Blame::new(scenario, plan));
    let is_predicted = scenario.operation.protocol.is_some();
    let has_mean = objective == Objective::Proportional || is_predicted;
    let bound = |claim: Claim| bounds.whole.get(&claim).copied();
    let mut message = v1::Plan {
        fairness: plan.fairness,
        throughput_mbps: plan.throughput,
        fairness_upper_bound: bound(Claim::Fairness),
        throughput_upper_bound_mbps: bound(Claim::Throughput),
        proportional_mean: has_mean.then_some(plan.proportional_mean),
        proportional_mean_upper_bound: bound(Claim::ProportionalMean),
        islands: outcome
            .islands
            .iter()
            .zip(&bounds.islands)
            .map(|(it, own)| island(request, &blame, it, own))
            .collect(),
        fairness_floor: outcome.fairness_floor,
        schedule: Some(schedule(&scenario.network, &plan.schedule)),
        routes: plan.routes.iter().map(|it| route(&scenario.network, it)).collect(),
        bottlenecks: blame.explain(&outcome.bottlenecks),
        sweeps: outcome.sweeps.iter().map(Into::into).collect(),
        history: outcome.history.iter().map(|it| step(it, bounds)).collect(),
        warnings: request.warnings.clone(),
        options: Some(request.options),
        radios: radio_settings(scenario, &plan.channels),
        comparison: scenario.operation.has_discrete_choices().then(|| comparison(scenario, has_mean, outcome, bounds)),
        fairness_trade: bound(Claim::TradedThroughput).map(|throughput_upper_bound_mbps| v1::FairnessTrade {
            min_fairness: Goal::traded(outcome.fairness_floor).floor,
            throughput_upper_bound_mbps,
        }),
        steps: steps(scenario, &outcome.comparison.steps),
        ..Default::default()
    };
    let delivery = match audit_in_full(scenario, &message) {
        Audit { delivery: Some(delivery), violations, .. } if violations.is_empty() => delivery,
        Audit { violations, .. } => {
            let first = violations.first().map_or(String::new(), |it| format!("{}: {}", it.field, it.description));
            return Err(Error::Internal(format!("the verifier rejected the solver's plan ({first})")));
        }
    };
    add_figures(&mut message, scenario, &delivery);
    message.changes = request.running.as_ref().map(|running| changes::between(running, &message));
    let gaps: Option<Vec<f64>> =
        Claims { scenario, listed: &message, delivery: &delivery }.gaps().into_iter().collect();
    message.gap = gaps.iter().flatten().copied().reduce(f64::max);
    // A smaller difference would not show in the gap's two decimals.
    message.unchecked_gap =
        outcome.whole_gap(objective).filter(|own| bounds.is_weakened && message.gap > Some(own + 1e-4));
    message.termination = Some(if is_predicted {
        explain::termination_of_prediction(outcome)
    } else {
        explain::termination(outcome, request, &message)
    });
    for (service, &mbps) in message.demands.iter_mut().zip(&outcome.comparison.today_served) {
        service.today_mbps = Some(mbps);
    }
    if scenario.operation.is_unbuilt {
        forget_today(&mut message);
    }
    Ok(message)
}

fn island(request: &Checked, blame: &Blame, island: &IslandOutcome, bounds: &BTreeMap<Claim, f64>) -> v1::Island {
    const BOTTLENECKS_PER_STAGE: usize = 3;
    let (value, bound) = (|stage| island.values[stage as usize], |claim| bounds.get(&claim).copied());
    let indices = |demands: &[DemandId]| demands.iter().map(|&id| usize::from(id) as u32).collect();
    let level = |(place, level): (usize, &Level)| v1::Level {
        share: level.share,
        upper_bound: bound(Claim::Level(place)),
        demands: indices(&level.demands),
        bottleneck: blame.explain(&level.bottlenecks).into_iter().next(),
    };
    let bottlenecks = blame.explain(&island.bottlenecks);
    let leading =
        bottlenecks.chunk_by(|a, b| a.stage == b.stage).flat_map(|same| same.iter().take(BOTTLENECKS_PER_STAGE));
    v1::Island {
        nodes: island.nodes.iter().map(|&node| request.scenario.network.nodes[node].name.clone()).collect(),
        demands: indices(&island.demands),
        fairness: value(Stage::Fairness),
        fairness_alone: island.fairness_alone,
        fairness_upper_bound: bound(Claim::Fairness),
        throughput_mbps: value(Stage::Throughput),
        throughput_upper_bound_mbps: bound(Claim::Throughput),
        proportional_mean: (request.settings.objective == Objective::Proportional).then(|| value(Stage::Proportional)),
        proportional_mean_upper_bound: bound(Claim::ProportionalMean),
        bottlenecks: leading.cloned().collect(),
        levels: island.levels.iter().enumerate().map(level).collect(),
    }
}

pub fn radio_settings(scenario: &Scenario, channels: &Assignment) -> Vec<v1::RadioSetting> {
    let (network, is_built) = (&scenario.network, !scenario.operation.is_unbuilt);
    let setting = |(radio @ &(node, number), &today): (&(NodeId, u8), &ChannelId)| v1::RadioSetting {
        node: network.nodes[node].name.clone(),
        radio: number.into(),
        channel: network.channels[channels.get(radio).copied().unwrap_or(today)].name.clone(),
        current_channel: if is_built { network.channels[today].name.clone() } else { String::new() },
        current_channel_assumed: is_built && network.nodes[node].radios[usize::from(number)].is_current_assumed,
    };
    scenario.operation.today.iter().map(setting).collect()
}

/// Some methods work out today's figures on their way, which mean nothing for a network that is not built yet.
fn forget_today(plan: &mut v1::Plan) {
    plan.steps.clear();
    for service in &mut plan.demands {
        service.today_mbps = None;
    }
    plan.comparison = plan.comparison.map(|known| v1::Comparison {
        retunes: 0,
        today_fairness: None,
        today_throughput_mbps: None,
        today_proportional_mean: None,
        today_unfinished: false,
        today_least_airtime_fairness: None,
        ..known
    });
}

fn steps(scenario: &Scenario, steps: &[ChangeStep]) -> Vec<v1::ChangeStep> {
    let radios: Vec<&(NodeId, u8)> = scenario.operation.today.keys().collect();
    let (mut retunes, mut nodes, mut messages) = (0, HashSet::new(), Vec::new());
    for step in steps {
        retunes += step.radios.len() as u32;
        nodes.extend(step.radios.iter().map(|&(node, _)| node));
        messages.push(v1::ChangeStep {
            radios: step
                .radios
                .iter()
                .filter_map(|radio| radios.binary_search(&radio).ok())
                .map(|it| it as u32)
                .collect(),
            retunes,
            changed_nodes: nodes.len() as u32,
            fairness: step.fairness,
            throughput_mbps: step.throughput,
            proportional_mean: step.proportional_mean,
        });
    }
    messages
}

fn comparison(scenario: &Scenario, has_mean: bool, outcome: &Outcome, bounds: &Bounds) -> v1::Comparison {
    let (known, plan) = (&outcome.comparison, &outcome.plan);
    let today_proportional_mean = if has_mean { known.today.and_then(|today| today.proportional_mean) } else { None };

    let (today_least_airtime_fairness, least_airtime_fairness) = known.least_airtime.unzip();
    v1::Comparison {
        retunes: scenario.operation.retunes(&plan.channels) as u32,
        today_fairness: known.today.map(|today| today.fairness),
        today_throughput_mbps: known.today.and_then(|today| today.throughput),
        today_proportional_mean,
        today_unfinished: known.today.is_some_and(|today| today.is_unfinished),
        // Hopping radios can run this plan too.
        hopping_fairness: known.hopping_fairness.map(|reached| reached.max(plan.fairness)),
        hopping_fairness_upper_bound: bounds.whole.get(&Claim::HoppingFairness).copied(),
        hopping_throughput_mbps: known.hopping_throughput.map(|reached| reached.max(plan.throughput)),
        hopping_throughput_upper_bound_mbps: bounds.whole.get(&Claim::HoppingThroughput).copied(),
        least_airtime_fairness,
        today_least_airtime_fairness,
    }
}

pub fn schedule(network: &Network, schedule: &Schedule) -> v1::Schedule {
    let transmissions = schedule.transmissions.iter().map(|transmission| {
        let [source, target] = network.links[transmission.link].ends().map(|node| network.nodes[node].name.clone());
        v1::Transmission {
            source,
            target,
            source_radio: transmission.tuning.source_radio.into(),
            target_radio: transmission.tuning.target_radio.into(),
            channel: network.channels[transmission.tuning.channel].name.clone(),
            slots: transmission.slots.iter().cloned().map(tables::slot_run).collect(),
            rate_mbps: network.sinr.as_ref().zip(transmission.tuning.rate).map(|(sinr, rate)| sinr.rates[rate].mbps),
        }
    });
    let channel_switches = schedule.channel_switches(network) as u32;
    v1::Schedule { period_slots: schedule.period, transmissions: transmissions.collect(), channel_switches }
}

fn route(network: &Network, route: &Route) -> v1::Route {
    let nodes = route.nodes(network).into_iter();
    let names_transmissions = route.hops.iter().any(|hop| !hop.transmissions.is_empty());
    let hops = route.hops.iter().filter(|_| names_transmissions);
    v1::Route {
        demand: usize::from(route.demand) as u32,
        nodes: nodes.map(|node| network.nodes[node].name.clone()).collect(),
        rate_mbps: route.rate,
        hops: hops
            .map(|hop| v1::Hop { transmissions: hop.transmissions.iter().map(|&index| index as u32).collect() })
            .collect(),
        ..Default::default()
    }
}

/// Sets the figures that follow from the routes and the schedule, as the verifier added them up.
pub fn add_figures(plan: &mut v1::Plan, scenario: &Scenario, delivery: &Delivery) {
    let (network, name) = (&scenario.network, |node: NodeId| scenario.network.nodes[node].name.clone());
    for (route, delay) in plan.routes.iter_mut().zip(&delivery.delays) {
        route.delay_slots = delay.and_then(|slots| slots.try_into().ok());
        route.delay_ms = delay.zip(scenario.operation.slot_ms).map(|(slots, ms)| slots as f64 * ms);
        let served = delivery.served[route.demand as usize];
        route.probability = if served > 0.0 { route.rate_mbps / served } else { 0.0 };
    }
    let needs_limits = scenario.operation.is_csma && scenario.operation.protocol.is_none();
    let services = scenario.demands.iter().enumerate().map(|(index, demand)| v1::DemandService {
        demand: index as u32,
        asked_mbps: demand.rate,
        served_mbps: delivery.served[index],
        spent_per_s: delivery.spent[index],
        skipped: demand.skipped,
        rate_limit_mbps: needs_limits.then_some(delivery.served[index]),
        today_mbps: plan.demands.get(index).and_then(|service| service.today_mbps),
    });
    let gateways = network.nodes.indexed().filter(|(_, node)| node.is_gateway()).map(|(id, node)| v1::GatewayLoad {
        node: name(id),
        uplink_mbps: delivery.uplink[id],
        downlink_mbps: delivery.downlink[id],
        capacity_mbps: node.backhaul.filter(|backhaul| backhaul.is_finite()),
    });
    let links =
        network.links.indexed::<LinkId>().filter(|&(id, _)| delivery.load[id] > 0.0).map(|(id, link)| v1::LinkLoad {
            source: name(link.source),
            target: name(link.target),
            load_mbps: delivery.load[id],
            capacity_mbps: delivery.capacity[id],
            least_margin: delivery.weakest[id].and_then(|it| margins::margin(network, &it)),
        });
    let resources = scenario.constraints.resources.iter().zip(&delivery.used).flat_map(|(resource, used)| {
        resource.supplies.iter().map(move |(&node, &supply)| v1::ResourceUse {
            resource: resource.name.clone(),
            node: name(node),
            used: used.get(&node).copied().unwrap_or(0.0),
            supply,
        })
    });
    (plan.fairness, plan.throughput_mbps) = (delivery.fairness, delivery.throughput);
    plan.demands = services.collect();
    plan.flows = tables::flows(scenario);
    plan.gateways = gateways.collect();
    plan.links = links.collect();
    plan.resources = resources.collect();
    plan.spent_per_s = scenario.constraints.budget.as_ref().map(|_| delivery.spent.iter().sum());
}

impl From<&SweepResult> for v1::SweepResult {
    fn from(result: &SweepResult) -> Self {
        let &SweepResult { first_c, model_constant, fitted_c, chosen_c, value, nominal_guarantee, .. } = result;
        Self {
            stage: stage::number(result.stage),
            first_c,
            model_constant,
            fitted_c,
            chosen_c,
            value,
            nominal_guarantee,
            last_c: result.last_c,
            fairness_floor: result.fairness_floor,
            cut_short: result.is_cut_short,
        }
    }
}

/// A bound from the course of the solve is true if it is no lower than the checked one. Others give way to that.
fn step(step: &Step, bounds: &Bounds) -> v1::Step {
    let checked = Claim::of(step.stage).and_then(|claim| bounds.whole.get(&claim));
    let upper_bound = step.bound.zip(checked).map(|(bound, &checked)| bound.max(checked));
    v1::Step {
        stage: stage::number(step.stage),
        c: step.c,
        lp_value: step.lp_value,
        best_value: step.best_value,
        upper_bound,
    }
}

impl From<SweepIteration> for v1::SweepIteration {
    fn from(iteration: SweepIteration) -> Self {
        let SweepIteration { c, lp_value, periods_needed, fitted, shrunk_value, best_value, fairness_floor, .. } =
            iteration;
        Self {
            stage: stage::number(iteration.stage),
            c,
            lp_value,
            periods_needed,
            fitted,
            shrunk_value,
            best_value,
            fairness_floor,
        }
    }
}
