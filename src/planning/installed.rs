//! Checks the plan that a replan starts from, and carries it over into the present scenario.

use std::{collections::HashMap, sync::Arc};

use super::warm_start::warm_start;
use crate::{
    api::{
        changes::Running,
        check::{Checked, Findings, Refusal, check},
        field, phrase, plan_in, plan_out, tables, v1,
    },
    model::{Limits, Plan, RequestedMethod},
    solve::{WarmStart, still_possible},
};

/// [`check`] for a request that may have an installed plan.
pub fn check_request(request: &v1::SolveRequest, limits: &Limits) -> Result<Checked, Refusal> {
    let mut options = request.options.unwrap_or_default();
    let schedule = request.installed.as_ref().and_then(|plan| plan.schedule.as_ref());
    options.period_slots = options.period_slots.or(schedule.map(|it| it.period_slots).filter(|&slots| slots > 0));
    let mut checked = check(request.scenario.as_ref(), Some(&options), limits)?;

    let mut findings = Findings { warnings: std::mem::take(&mut checked.warnings), ..Default::default() };
    match &request.installed {
        Some(listed) => install(&mut checked, listed, request.max_changes, &mut findings),
        None if request.max_changes.is_some() => {
            findings.problem("max_changes", "there is no plan to change", phrase!("give it as ", field::INSTALLED));
        }
        None => {}
    }
    if findings.problems.is_empty() { Ok(Checked { warnings: findings.warnings, ..checked }) } else { Err(findings) }
}

fn install(checked: &mut Checked, listed: &v1::Plan, max_changes: Option<u32>, findings: &mut Findings) {
    check_suitable(checked, listed, findings);
    let Checked { scenario, settings, .. } = checked;
    // A plan that does not name its flows is taken to have the present demands.
    let present = tables::flows(scenario);
    let mut listed = v1::Plan {
        flows: if listed.flows.is_empty() { present.clone() } else { listed.flows.clone() },
        ..listed.clone()
    };
    if let Some(schedule) = &mut listed.schedule {
        plan_in::state_rates(scenario, schedule);
    }
    let Some(mut plan) =
        plan_in::surviving(scenario, &renumbered(&listed, &present)).filter(|_| findings.problems.is_empty())
    else {
        return;
    };
    if plan.schedule.transmissions.is_empty() && tables::cells(listed.schedule.as_ref()).count() > 0 {
        let remedy = "every cell changes; check that it is a plan of this network";
        findings.warn("installed", "none of its links is in the scenario", remedy);
    }
    scenario.operation.is_unbuilt = false;
    // Retunes count from the channels that are running, unless a radio can no longer use its channel.
    for (place @ &(node, number), today) in &mut scenario.operation.today {
        let radio = &mut scenario.network.nodes[node].radios[usize::from(number)];
        if radio.has(plan.channels[place]) {
            *today = plan.channels[place];
            (radio.current, radio.is_current_assumed) = (Some(*today), false);
        }
    }
    findings.warnings.retain(|warning| warning.field != field::MAX_RETUNES.0);
    plan.channels = scenario.operation.today.clone();

    let WarmStart { mut plan, is_valid } = warm_start(scenario, settings, plan);
    if !is_valid {
        for hop in plan.routes.iter_mut().flat_map(|route| &mut route.hops) {
            hop.transmissions.clear();
        }
        plan = Plan { schedule: still_possible(scenario, settings, &plan.schedule), ..plan };
    }
    let possible = plan_out::schedule(&scenario.network, &plan.schedule);
    scenario.operation.installed = Some(Arc::new(plan.into_installed(is_valid, max_changes.map(u64::from))));
    checked.running = Some(Arc::new(Running { plan: listed, possible }));
}

/// `plan` with its routes under the indices that their demands have now, and without those whose demands have gone.
fn renumbered(plan: &v1::Plan, present: &[v1::Flow]) -> v1::Plan {
    let indices: HashMap<&v1::Flow, u32> = present.iter().zip(0..).collect();
    let renumber = |route: &v1::Route| {
        let demand = *indices.get(plan.flows.get(route.demand as usize)?)?;
        Some(v1::Route { demand, ..route.clone() })
    };
    let routes = plan.routes.iter().filter_map(renumber).collect();
    v1::Plan { routes, schedule: plan.schedule.clone(), radios: plan.radios.clone(), ..Default::default() }
}

fn check_suitable(Checked { scenario, settings, .. }: &Checked, listed: &v1::Plan, findings: &mut Findings) {
    if scenario.operation.is_csma {
        let remedy = phrase!("leave it out, and limit the changes with ", field::MAX_RETUNES);
        findings.problem("installed", "ordinary Wi-Fi runs no schedule", remedy);
    }
    if settings.method == RequestedMethod::Sweep {
        findings.problem("options.method", "the sweep cannot start from an installed plan", "use auto or optimal");
    }
    let Some(schedule) = findings.require(listed.schedule.as_ref(), "installed.schedule", "give a whole plan") else {
        return;
    };
    if schedule.period_slots == 0 {
        return findings.problem("installed.schedule.period_slots", "it is missing", "give the slots of the period");
    }
    if schedule.period_slots != settings.period {
        let cause = format!("it has {} slots, and the request has {}", schedule.period_slots, settings.period);
        let remedy =
            phrase!("a new period changes every cell, so leave out ", field::INSTALLED, " or ", field::PERIOD_SLOTS);
        findings.problem("installed.schedule.period_slots", cause, remedy);
        return;
    }
    let overruns = |run: &v1::SlotRun| run.start.saturating_add(run.count) > settings.period;
    if let Some(index) = schedule.transmissions.iter().position(|it| it.slots.iter().any(overruns)) {
        let cause = format!("it has slots beyond the period of {}", settings.period);
        findings.problem(format_args!("installed.schedule.transmissions[{index}]"), cause, "slots count from 0");
    }
}
