//! Solves that start from an installed plan.

use std::collections::{BTreeSet, HashMap};

use meshplan::v1::{Flow, Limit, Method, Objective, Plan, RadioAction, RadioDuty, SlotRun};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use crate::support::{events::*, *};

fn town(seed: u32) -> Value {
    generated(&format!("--nodes 45 --area 400 --radios 2 --channels 3 --seed {seed}"))
}

/// So small that the LPs make its first plan.
fn hamlet(seed: u32) -> Value {
    generated(&format!("--nodes 18 --gateways 2 --area 240 --radios 2 --channels 3 --seed {seed}"))
}

fn optimal(scenario: &Value) -> Request {
    Request::new(scenario).method(Method::Optimal)
}

/// A plan for `request`, and the request after three of that plan's busy links have faded.
fn faded(mut request: Request) -> (Plan, Request) {
    let installed = request.solve();
    fade(request.0.scenario.as_mut().unwrap(), &installed, &mut Pcg64Mcg::new(1));
    (installed, request)
}

/// The sender and its radio, the receiver and its radio, the channel, and the slot.
type Cell = (String, u32, String, u32, String, u32);

fn slots(runs: &[SlotRun]) -> impl Iterator<Item = u32> {
    runs.iter().flat_map(|run| run.start..run.start + run.count)
}

fn cells(plan: &Plan) -> BTreeSet<Cell> {
    let mut cells = BTreeSet::new();
    for it in &plan.schedule.as_ref().unwrap().transmissions {
        let cell =
            |slot| (it.source.clone(), it.source_radio, it.target.clone(), it.target_radio, it.channel.clone(), slot);
        cells.extend(slots(&it.slots).map(cell));
    }
    cells
}

/// The cells in which `node` has one of these duties with this `action`.
fn cells_of(node: &str, duties: &[RadioDuty], action: RadioAction) -> Vec<Cell> {
    let mut cells = Vec::new();
    for it in duties.iter().filter(|it| it.action() == action) {
        let mut ends = [(node.to_owned(), it.radio), (it.peer.clone(), it.peer_radio)];
        ends.rotate_left(usize::from(action == RadioAction::Receive));
        let [(source, sending), (target, receiving)] = ends;
        cells.extend(
            slots(&it.slots).map(|slot| (source.clone(), sending, target.clone(), receiving, it.channel.clone(), slot)),
        );
    }
    cells
}

/// The share of each node's traffic of each demand that takes each next hop.
fn next_hops(plan: &Plan) -> HashMap<(String, Flow, Option<String>), f64> {
    let mut shares = HashMap::new();
    for route in &plan.routes {
        for (place, node) in route.nodes.iter().enumerate() {
            let passing = plan.routes.iter().filter(|it| it.demand == route.demand && it.nodes.contains(node));
            let key = (node.clone(), plan.flows[route.demand as usize].clone(), route.nodes.get(place + 1).cloned());
            *shares.entry(key).or_default() += route.rate_mbps / passing.map(|it| it.rate_mbps).sum::<f64>();
        }
    }
    shares
}

/// Makes the changes as the nodes would, and checks that they lead from one plan to the other.
fn assert_changes_lead_to(installed: &Plan, plan: &Plan) {
    let (changes, old, new) = (plan.changes.as_ref().unwrap(), cells(installed), cells(plan));
    for action in [RadioAction::Send, RadioAction::Receive] {
        let mut running = old.clone();
        for node in &changes.nodes {
            assert!(cells_of(&node.node, &node.remove_duties, action).iter().all(|cell| running.remove(cell)));
        }
        assert!(running.is_subset(&new));
        running.extend(changes.nodes.iter().flat_map(|node| cells_of(&node.node, &node.add_duties, action)));
        assert_eq!(running, new);
    }
    let counts = [changes.installed_cells, changes.removed_cells + changes.dropped_cells, changes.added_cells];
    assert_eq!(counts, [old.len(), old.difference(&new).count(), new.difference(&old).count()].map(|it| it as u64));

    let (mut running, wanted) = (next_hops(installed), next_hops(plan));
    for node in &changes.nodes {
        for entry in &node.remove_forwarding {
            running.remove(&(node.node.clone(), entry.flow.clone().unwrap(), entry.next_hop.clone())).unwrap();
        }
        for entry in node.add_forwarding.iter().chain(&node.reweight_forwarding) {
            running.insert((node.node.clone(), entry.flow.clone().unwrap(), entry.next_hop.clone()), entry.share);
        }
    }
    assert_eq!(running.len(), wanted.len());
    assert!(running.iter().all(|(key, share)| (share - wanted[key]).abs() < 1e-5));
}

fn every_kind_of_request() -> Vec<Request> {
    let mut limited = town(4);
    limited["constraints"] = json!({
        "budget": {"limit_per_s": 200, "costs": [{"per_mbit": 1}, {"channel": "1", "per_mbit": 1.5}]},
        "capacity_uncertainty": {"beta1": 1.2},
    });
    limited["demands"][0]["min_rate_mbps"] = json!(1.5);
    vec![
        optimal(&town(1)),
        optimal(&town(2)).objective(Objective::Proportional),
        optimal(&town(3)).objective(Objective::Throughput).with(|it| it.min_fairness = 0.02),
        optimal(&limited),
        optimal(&hamlet(1)),
        optimal(&hamlet(2)).objective(Objective::Leximin),
        optimal(&hamlet(3)).fixed().fairness(),
        optimal(&hamlet(4)).single_path().fairness(),
    ]
}

#[test]
fn nothing_changes_if_nothing_has_changed() {
    for (place, request) in every_kind_of_request().into_iter().enumerate() {
        let installed = request.solve();
        let plan = request.installed(&installed).solve();
        assert_eq!(plan.changes.unwrap().nodes, [], "request {place}");
    }
}

#[test]
fn a_replan_is_nearly_as_good_as_a_fresh_plan_and_lists_its_changes() {
    let mut changes = Vec::new();
    for (place, request) in every_kind_of_request().into_iter().enumerate() {
        let (installed, request) = faded(request);
        let (fresh, plan) = (request.solve(), request.clone().installed(&installed).certified().solve());
        let value = |plan: &Plan| match request.0.options.unwrap().objective() {
            Objective::Throughput => plan.throughput_mbps,
            Objective::Proportional => plan.proportional_mean(),
            _ => plan.fairness,
        };
        assert!(value(&plan) >= 0.97 * value(&fresh), "request {place}: {} of {}", value(&plan), value(&fresh));
        assert!(plan.fairness_upper_bound.is_none_or(|bound| bound >= fresh.fairness), "request {place}");
        let [few, many] = [&plan, &fresh].map(|plan| cells(plan).symmetric_difference(&cells(&installed)).count());
        assert!(few < many, "request {place}: {few} changes, and {many} for a fresh plan");
        changes.push([few, many]);
        assert_eq!(request.violations(&plan), [], "request {place}");
        assert_changes_lead_to(&installed, &plan);
    }
    // In a hamlet, three busy links are so much of the network that any good plan changes many cells.
    let [few, many] = [0, 1].map(|side| changes.iter().map(|pair| pair[side]).sum::<usize>());
    assert!(2 * few < many, "{changes:?}");
}

#[test]
fn drift_after_drift_changes_few_cells_and_loses_no_ground() {
    let (mut request, mut random) = (optimal(&town(1)), Pcg64Mcg::new(1));
    let (mut plan, mut changed) = (request.solve(), 0.0);
    for _ in 0..6 {
        drift(request.0.scenario.as_mut().unwrap(), &mut random);
        plan = request.clone().installed(&plan).solve();
        changed += changed_part(&plan) / 6.0;
    }
    let fresh = request.solve();
    assert!(changed < 0.1, "{changed}");
    assert!(plan.fairness > 0.98 * fresh.fairness && plan.throughput_mbps > 0.96 * fresh.throughput_mbps);
}

#[test]
fn a_leximin_plan_follows_a_drift_with_few_changes() {
    for seed in 1..4 {
        let mut request = optimal(&town(seed)).objective(Objective::Leximin);
        let installed = request.solve();
        drift(request.0.scenario.as_mut().unwrap(), &mut Pcg64Mcg::new(1));
        let (fresh, plan) = (request.solve(), request.installed(&installed).solve());
        assert!(changed_part(&plan) < 0.2, "seed {seed}: {}", changed_part(&plan));
        assert!(plan.fairness > 0.975 * fresh.fairness, "seed {seed}");
    }
}

#[test]
fn a_handful_of_changes_connects_a_newcomer() {
    let request = optimal(&town(2)).fairness();
    let mut before = request.clone();
    let whole = request.solve();
    let relays = |name: &str| whole.routes.iter().any(|route| route.nodes[1..].iter().any(|it| it == name));
    let demands = &mut before.0.scenario.as_mut().unwrap().demands;
    demands.remove(demands.iter().position(|it| !relays(it.source())).unwrap());
    let installed = before.solve();
    let fairness = [0, 10].map(|most| request.clone().installed(&installed).max_changes(most).solve().fairness);
    assert!(fairness[0] == 0.0 && fairness[1] > 0.0, "{fairness:?}");
}

#[test]
fn lower_demands_that_were_all_served_change_nothing_on_any_node() {
    for request in [optimal(&town(1)), optimal(&hamlet(1))] {
        let all_fit = scaled(&request, 0.9 * request.solve().fairness);
        let plan = scaled(&all_fit, 0.9).installed(&all_fit.solve()).solve();
        assert_close(plan.fairness, 1.0, 1e-6);
        assert_eq!(plan.changes.unwrap().nodes, []);
    }
}

#[test]
fn more_changes_buy_more_and_no_plan_on_the_way_exceeds_their_limit() {
    for request in [optimal(&town(1)).fairness(), optimal(&hamlet(1)).fairness()] {
        let (installed, request) = faded(request);
        let free = request.clone().installed(&installed).solve();
        let all = cells(&free).symmetric_difference(&cells(&installed)).count() as u32;
        let fairness = [0, all / 2].map(|most| {
            let limited = request.clone().installed(&installed).max_changes(most).with(|it| it.stream_plans = true);
            let (plan, events) = limited.solve_with_events();
            for plan in improvements(&events).into_iter().filter_map(|it| it.plan.as_ref()).chain([&plan]) {
                assert!(cells(plan).symmetric_difference(&cells(&installed)).count() as u32 <= most);
            }
            assert!(plan.fairness_upper_bound() >= free.fairness && ending(&plan).1 == Limit::Changes);
            plan.fairness
        });
        assert!(fairness[0] < fairness[1] && fairness[1] < free.fairness, "{fairness:?}, {}", free.fairness);
    }
}

#[test]
fn impossible_cells_are_dropped_and_listed_apart_and_newcomers_are_served() {
    for request in [optimal(&town(2)), optimal(&hamlet(2))] {
        let (installed, mut smaller) = (request.solve(), request.clone());
        fail(smaller.0.scenario.as_mut().unwrap(), &installed, &mut Pcg64Mcg::new(1));
        let has = |id: &String| {
            smaller.0.scenario.as_ref().unwrap().topology.as_ref().unwrap().nodes.iter().any(|it| it.id == *id)
        };
        let lost = cells(&installed).into_iter().filter(|cell| !has(&cell.0) || !has(&cell.2)).count();

        let judged = smaller.clone().installed(&installed).max_changes(0).solve();
        let changes = judged.changes.as_ref().unwrap();
        assert_eq!((changes.dropped_cells, changes.removed_cells, changes.added_cells), (lost as u64, 0, 0));
        assert_eq!(changes.dropped.iter().flat_map(|it| slots(&it.slots)).count(), lost);

        let without = smaller.clone().installed(&installed).solve();
        assert_changes_lead_to(&installed, &without);
        // The later demands have other indices now, which must not make their next hops new ones.
        let new_hops: usize =
            without.changes.iter().flat_map(|it| &it.nodes).map(|node| node.add_forwarding.len()).sum();
        assert!(2 * new_hops < next_hops(&without).len(), "{new_hops} of {}", next_hops(&without).len());
        let again = request.clone().installed(&without).solve();
        assert_changes_lead_to(&without, &again);
        assert!(without.fairness > 0.0 && again.fairness > 0.97 * installed.fairness);
    }
}

#[test]
fn demands_in_another_order_keep_their_next_hops() {
    let mut request = optimal(&town(1));
    let installed = request.solve();
    request.0.scenario.as_mut().unwrap().demands.reverse();
    assert_eq!(request.installed(&installed).solve().changes.unwrap().nodes, []);
}

#[test]
fn a_schedule_alone_is_judged_by_its_best_routes() {
    let request = optimal(&hamlet(1));
    let (whole, mut bare) = (request.solve(), Plan::default());
    bare.schedule = whole.schedule;
    let request = request.installed(&bare).max_changes(0);
    let fairest = request.clone().fairness().solve().fairness;
    assert!(fairest >= whole.fairness * (1.0 - 1e-6));
    assert_close(request.solve().fairness, fairest, 1e-6);
}

#[test]
fn a_link_whose_rate_has_fallen_to_0_is_down() {
    let mut scenario = town(1);
    let installed = optimal(&scenario).solve();
    let is_used =
        |link: &&mut Value| installed.links.iter().any(|it| link["source"] == it.source && link["target"] == it.target);
    let link = scenario["topology"]["links"].as_array_mut().unwrap().iter_mut().find(is_used).unwrap();
    link["capacity_mbps"] = json!(0);
    let ends = (link["source"].clone(), link["target"].clone());
    let plan = optimal(&scenario).installed(&installed).solve();
    let dropped = &plan.changes.as_ref().unwrap().dropped;
    assert!(!dropped.is_empty() && dropped.iter().all(|it| ends == (json!(it.source), json!(it.target))));
    let [warning] = &plan.warnings[..] else { panic!("{:?}", plan.warnings) };
    assert_contains(&warning.to_string(), &["capacity_mbps", "counts as down"]);
}

#[test]
fn retunes_count_from_the_installed_channels() {
    let (installed, request) = faded(optimal(&hamlet(3)).fixed().fairness());
    assert!(installed.comparison.unwrap().retunes > 2);
    for most in [0, 2] {
        let request = request.clone().max_retunes(most);
        let plan = request.clone().installed(&installed).solve();
        let retuned = plan.radios.iter().zip(&installed.radios).filter(|(new, old)| new.channel != old.channel);
        assert!(retuned.count() as u32 <= most && request.violations(&plan).is_empty());
        assert!(plan.warnings.is_empty() && plan.radios.iter().all(|radio| !radio.current_channel_assumed));
    }
}

#[test]
fn a_request_that_cannot_start_from_its_installed_plan_says_why() {
    let request = optimal(&hamlet(1));
    let installed = request.clone().slots(300).solve();
    assert_eq!(request.clone().installed(&installed).solve().schedule.unwrap().period_slots, 300);
    let mut overlong = installed.clone();
    overlong.schedule.as_mut().unwrap().transmissions[1].slots[0].count = u32::MAX;
    let mut endless = installed.clone();
    endless.schedule.as_mut().unwrap().period_slots = 0;
    for (wrong, words) in [
        (request.clone().installed(&endless), ["installed.schedule.period_slots", "missing"]),
        (request.clone().installed(&installed).slots(400), ["installed.schedule.period_slots", "300"]),
        (request.clone().installed(&installed).csma(), ["installed", "max_retunes"]),
        (request.clone().installed(&installed).method(Method::Sweep), ["options.method", "installed plan"]),
        (request.clone().installed(&Plan::default()), ["installed.schedule", "missing"]),
        (request.clone().installed(&overlong), ["transmissions[1]", "beyond the period"]),
        (request.max_changes(3), ["max_changes", "no plan to change"]),
    ] {
        assert_contains(&wrong.try_solve().unwrap_err().to_string(), &words);
    }
}
