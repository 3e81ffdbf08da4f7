//! A plan in a few lines.

use super::spelling::with_flags;
use crate::{
    api::{
        explain::{amount, digits, listing, percent, plain, plural, rounded_up, stage_name},
        quote, v1,
        v1::Stage,
    },
    files::printable,
    present::words::{
        compare,
        figures::{gain, trade},
        margins,
        shares::Shares,
        speeds::{Speeds, basis},
    },
};

const BOTTLENECKS_SHOWN: usize = 3;
const ROUTERS_SHOWN: usize = 20;
const WARNINGS_SHOWN: usize = 10;

pub fn size(size: &v1::ModelSize) -> String {
    let v1::ModelSize { nodes, gateways, links, channels, options, demands, .. } = size;
    format!(
        "{nodes} nodes ({gateways} gateways), {links} links, {channels} channels, {options} options, {demands} demands"
    )
}

pub fn of(scenario: &v1::Scenario, plan: &v1::Plan) -> String {
    let bounded = |stage: Stage, value: f64, bound: Option<f64>| {
        let bound = bound.map(|bound| format!(" (at most {})", amount(stage, rounded_up(bound, digits(stage)))));
        format!("{}{}", amount(stage, value), bound.unwrap_or_default())
    };
    let shares = Shares::new(scenario, plan);
    let mut lines = Speeds::new(scenario, plan, &shares).map(|speeds| lead(&speeds)).unwrap_or_default();
    lines.extend(basis(plan).map(|basis| ("basis", basis.to_owned())));
    lines.push(("shares", shares.spread()));
    lines.extend(shares.worst_off().map(|worst| ("worst off", worst)));
    lines.extend([
        ("fairness", bounded(Stage::Fairness, plan.fairness, plan.fairness_upper_bound)),
        ("throughput", bounded(Stage::Throughput, plan.throughput_mbps, plan.throughput_upper_bound_mbps) + " Mbit/s"),
    ]);
    lines.extend(
        plan.proportional_mean
            .map(|mean| ("mean share", bounded(Stage::Proportional, mean, plan.proportional_mean_upper_bound))),
    );
    lines.extend(plan.termination.as_ref().map(|termination| ("result", termination.detail.clone())));
    lines.extend(trade(plan).map(|trade| ("trade", with_flags(&trade))));
    lines.extend(describe_islands(&plan.islands).map(|islands| ("islands", islands)));
    lines.extend(shares.advice().map(|advice| ("hint", with_flags(&advice))));
    lines.extend(compare::changes(plan).map(|changes| ("channels", changes)));
    for alternative in compare::alternatives(plan) {
        let fairness =
            alternative.fairness.map(|(value, bound)| format!("fairness {}", bounded(Stage::Fairness, value, bound)));
        let throughput =
            alternative.throughput.map(|(value, bound)| bounded(Stage::Throughput, value, bound) + " Mbit/s");
        let figures: Vec<_> = fairness.into_iter().chain(throughput).collect();
        lines.push((alternative.title, format!("{} {}", figures.join(" and "), alternative.description)));
    }
    lines.extend(compare::own_routes_caution(plan).map(|caution| ("warning", caution.to_owned())));
    lines.extend(plan.schedule.as_ref().filter(|_| basis(plan).is_none()).map(|it| {
        let (transmissions, routes) = (it.transmissions.len(), plan.routes.len());
        (
            "schedule",
            format!(
                "{} slots, {transmissions} transmissions, {} channel switches, {routes} routes",
                it.period_slots, it.channel_switches
            ),
        )
    }));
    lines.extend(plan.changes.as_ref().map(|changes| ("changes", describe_changes(changes))));
    lines.extend(describe_delays(plan).map(|delays| ("delay", delays)));
    lines.extend(margins::least(plan).map(|margins| ("margin", margins)));
    lines.extend(plan.spent_per_s.map(|spent| ("spending", format!("{spent:.4} per second"))));
    lines.extend(describe_sweeps(plan).map(|sweeps| ("sweep", sweeps)));
    let first_stage = plan.bottlenecks.iter().map(|bottleneck| bottleneck.stage).min();
    for (rank, bottleneck) in
        plan.bottlenecks.iter().filter(|it| Some(it.stage) == first_stage).take(BOTTLENECKS_SHOWN).enumerate()
    {
        lines.push((
            if rank == 0 { "limited by" } else { "" },
            format!("{}: {}", bottleneck.description, gain(bottleneck)),
        ));
    }
    table(lines, plan.warnings.iter())
}

/// Today against proposed.
fn lead(speeds: &Speeds) -> Vec<(&'static str, String)> {
    let mut lines = vec![("verdict", format!("{}.", speeds.verdict()))];
    if !speeds.retunes() {
        return lines;
    }
    lines.push(("routers", speeds.winners_and_losers()));
    for (place, router) in speeds.routers.iter().take(ROUTERS_SHOWN).enumerate() {
        lines.push((if place == 0 { "Mbit/s" } else { "" }, format!("{:<13} {}", router.change(), quote(router.name))));
    }
    if speeds.routers.len() > ROUTERS_SHOWN {
        lines.push(("", format!("and {} more, which --report lists", speeds.routers.len() - ROUTERS_SHOWN)));
    }
    lines.extend(speeds.shortcuts().map(|shortcuts| ("less work", with_flags(&shortcuts))));
    lines
}

/// Titled lines, and then the first warnings.
pub fn table<'a>(mut lines: Vec<(&str, String)>, mut warnings: impl Iterator<Item = &'a v1::Problem>) -> String {
    lines.extend(warnings.by_ref().take(WARNINGS_SHOWN).map(|warning| ("warning", with_flags(&warning.phrase()))));
    let unshown = warnings.count();
    lines.extend((unshown > 0).then(|| ("warning", format!("{unshown} more are in the plan"))));
    lines.iter().map(|(title, text)| format!("{title:<11} {}", printable(text))).collect::<Vec<_>>().join("\n")
}

fn describe_changes(changes: &v1::PlanChanges) -> String {
    let v1::PlanChanges { installed_cells, removed_cells, added_cells, dropped_cells, nodes, .. } = changes;
    let mut text = format!("{added_cells} cells added and {removed_cells} removed, of {installed_cells} installed");
    if *dropped_cells > 0 {
        text += &format!("; {dropped_cells} more have become impossible");
    }
    let hops: usize = nodes.iter().map(|node| node.add_forwarding.len()).sum();
    text + &format!("; {hops} new next hop{}; {} node{} to update", plural(hops), nodes.len(), plural(nodes.len()))
}

fn describe_delays(plan: &v1::Plan) -> Option<String> {
    let mut delays: Vec<_> = plan.routes.iter().filter_map(|it| Some((it.delay_slots?, it.delay_ms))).collect();
    delays.sort_by_key(|&(slots, _)| slots);
    let [median, most] = [delays.get(delays.len() / 2)?, delays.last()?].map(|&(slots, ms)| {
        let ms = ms.map(|ms| format!(" ({} ms)", plain(ms))).unwrap_or_default();
        format!("{slots} slot{}{ms}", plural(slots as usize))
    });
    Some(format!("{median} on the median route, and at most {most}; queues are not counted"))
}

fn describe_islands(islands: &[v1::Island]) -> Option<String> {
    let least = islands.iter().map(|it| format!("{} ({} nodes)", percent(it.fairness), it.nodes.len()));
    (islands.len() > 1).then(|| format!("{}, with least shares of {}", islands.len(), listing(least)))
}

/// The first stage's result, and where the sweep was cut short.
fn describe_sweeps(plan: &v1::Plan) -> Option<String> {
    let (first, mut parts) = (plan.sweeps.first()?, Vec::new());
    if first.last_c.is_some() || !first.cut_short {
        let best = first.chosen_c.map(|c| format!(" at C={c}")).unwrap_or_default();
        parts.push(format!("{} {}{best}", stage_name(first.stage()), amount(first.stage(), first.value)));
    }
    let guarantee = first.nominal_guarantee.map(|share| format!(" (nominal guarantee {share:.4} of the optimum)"));
    match first.fitted_c {
        Some(c) => parts.push(format!("C={c} fitted{}", guarantee.unwrap_or_default())),
        None if !first.cut_short => parts.push("no C fitted".to_owned()),
        None => {}
    }
    if let Some(cut) = plan.sweeps.iter().find(|sweep| sweep.cut_short) {
        let place = cut.last_c.map_or("before its first C".to_owned(), |c| format!("after C={c}"));
        let is_auto = plan.options.is_some_and(|options| options.method() != v1::Method::Sweep);
        let remedy = if is_auto { " (--method sweep runs it to its end)" } else { "" };
        parts.push(format!("the sweep of {} was cut short {place}{remedy}", stage_name(cut.stage())));
    }
    Some(parts.join("; "))
}
