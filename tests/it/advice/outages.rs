//! What failures are said to cost, against solving each from scratch.

use meshplan::{
    Error,
    v1::{self, Limit, Method, Objective, OutageKind, rank_outages_response::Event},
};
use serde_json::json;

use super::{bought, fork};
use crate::support::{generated, what_if::*, *};

#[test]
fn the_reference_network_has_its_cut_off_demands_and_fairness_in_order() {
    let ranking = Request::new(&bundled("what-if/outages")).rank(|_| {});
    for (node, expected) in bundled("what-if/expected")["outages"].as_object().unwrap() {
        let outage = node_outage(&ranking, node);
        assert_eq!(outage.cut_off_demands, expected[0].as_u64().map(|it| it as u32), "{node}");
        assert_close(outage.fairness(), expected[1].as_f64().unwrap(), 0.02);
    }
    let keys: Vec<_> = ranking.outages.iter().map(|it| (-f64::from(it.cut_off_demands()), it.fairness())).collect();
    assert!(keys.is_sorted() && keys.len() == 30 + 4);
}

/// Each figure is that of a solve from scratch, and each bound is above it.
fn assert_as_from_scratch<'a>(
    request: &Request,
    outages: impl Iterator<Item = &'a v1::Outage>,
    value: fn(&v1::Plan) -> f64,
) {
    for outage in outages {
        let Ok(plan) = request.after(outage).method(Method::Optimal).try_solve() else {
            assert_eq!(outage.value, Some(0.0), "{outage:?}");
            continue;
        };
        assert_eq!(
            outage.cut_off_demands() as usize,
            plan.demands.iter().filter(|it| it.skipped).count(),
            "{outage:?}"
        );
        assert!((outage.value() / value(&plan) - 1.0).abs() < 0.03, "{} from scratch: {outage:?}", value(&plan));
        assert!(outage.fairness_upper_bound.is_none_or(|bound| bound >= plan.fairness * (1.0 - 1e-6)), "{outage:?}");
    }
}

#[test]
fn nodes_backhauls_and_links_fail_as_in_a_solve_from_scratch_under_every_objective() {
    type Case = (Objective, fn(&v1::Plan) -> f64);
    let cases: [Case; 4] = [
        (Objective::FairnessThenThroughput, |plan| plan.fairness),
        (Objective::Throughput, |plan| plan.throughput_mbps),
        (Objective::Proportional, v1::Plan::proportional_mean),
        (Objective::Leximin, |plan| {
            let shares: Vec<f64> = shares(plan).into_iter().filter(|&share| share > 0.0).collect();
            shares.iter().sum::<f64>() / shares.len() as f64
        }),
    ];
    for seed in 0..8 {
        let (objective, value) = cases[seed as usize % 4];
        let request = Request::new(&networks::plain(seed, 9)).objective(objective).slots(10_000).gap(0.002);
        let ranking = request.rank(|it| it.include_links = true);
        assert_eq!(
            ranking.outages.iter().filter(|it| it.kind() == OutageKind::Link).count(),
            request.topology().links.len() / 2
        );
        assert_as_from_scratch(&request, ranking.outages.iter(), value);
    }
}

#[test]
fn mended_plans_are_as_good_and_do_not_depend_on_the_threads() {
    let mut scenario = generated("--nodes 60 --seed 4");
    scenario["topology"]["nodes"][0]["gateway"] = json!({"capacity_mbps": 9});
    scenario["demands"]
        .as_array_mut()
        .unwrap()
        .extend([json!({"target": "n30", "rate_mbps": 4}), json!({"source": "gw0", "rate_mbps": 3})]);
    let request = Request::new(&scenario).fairness();
    let [one, three] = [1, 3].map(|threads| request.clone().with(|it| it.threads = threads).rank(|_| {}));
    assert!(one == three);
    assert_as_from_scratch(&request, one.outages.iter().step_by(3), |plan| plan.fairness);
}

#[test]
fn other_islands_and_idle_parts_are_not_replanned() {
    let mut slow = fork();
    slow["demands"][0]["rate_mbps"] = json!(108);
    let mut spare = fork();
    spare["demands"].as_array_mut().unwrap().pop();
    let (request, mut replanned) = (Request::new(&networks::side_by_side(&[slow, spare])), 0);
    let count = |event| replanned += usize::from(matches!(event, v1::rank_outages_response::Event::Replanned(_)));
    let ranking = meshplan::rank_outages(&request.outages(), count).unwrap();
    let [idle] = &ranking.outages.iter().filter(|it| it.is_idle).collect::<Vec<_>>()[..] else { panic!("{ranking:?}") };
    assert_eq!((replanned, idle.cut_off_demands, idle.fairness()), (9, Some(0), ranking.fairness));
    assert_close(idle.island_fairness(), 0.5, 0.01);
    assert_close(ranking.fairness, 0.05, 0.01);
}

/// Node "a" reaches each gateway on a channel of its own, with one radio.
fn between_two_gateways() -> serde_json::Value {
    let nodes: [(&str, &[&str]); 3] = [("gw1", &["1"]), ("gw2", &["2"]), ("a", &["1 2"])];
    networks::sketch(&nodes, &[("gw1", "a"), ("gw2", "a")], &[("a", 24.0)])
}

#[test]
fn fixed_radios_keep_todays_channels_or_those_of_the_plan() {
    let cut_off = |ranking: v1::OutageRanking| ["gw1", "gw2"].map(|id| node_outage(&ranking, id).cut_off_demands());
    let mut scenario = between_two_gateways();
    assert_eq!(cut_off(Request::new(&scenario).rank(|_| {})), [0, 0]);
    for mode in [Request::fixed, Request::csma] {
        scenario["topology"]["nodes"][2]["radios"][0]["current_channel"] = json!("2");
        let on_two = mode(Request::new(&scenario));
        assert_eq!(cut_off(on_two.rank(|_| {})), [0, 1]);
        scenario["topology"]["nodes"][2]["radios"][0]["current_channel"] = json!("1");
        assert_eq!(cut_off(mode(Request::new(&scenario)).rank(|_| {})), [1, 0]);
        let mut plan = on_two.solve();
        plan.comparison = None;
        assert_eq!(cut_off(Request::new(&scenario).rank(|it| it.plan = Some(plan))), [0, 1]);
    }
}

#[test]
fn csma_routes_change_as_well_as_a_solve_on_the_same_channels_changes_them() {
    let request = Request::new(&bundled("fixed/wifi20-r2c3")).csma().fairness();
    let ranking = request.rank(|_| {});
    let mut today = request.max_retunes(0);
    for radio in &ranking.plan.as_ref().unwrap().radios {
        let nodes = &mut today.0.scenario.as_mut().unwrap().topology.as_mut().unwrap().nodes;
        let node = nodes.iter_mut().find(|node| node.id == radio.node).unwrap();
        node.radios[radio.radio as usize].current_channel = Some(radio.channel.clone());
    }
    for outage in ranking.outages.iter().take(6) {
        let plan = today.after(outage).solve();
        assert_eq!(outage.cut_off_demands() as usize, plan.demands.iter().filter(|it| it.skipped).count());
        assert!(outage.fairness() >= 0.95 * plan.fairness, "{}: {outage:?}", plan.fairness);
    }
}

#[test]
fn floors_that_a_failure_breaks_are_reported_and_rank_first() {
    let mut scenario = between_two_gateways();
    scenario["topology"]["links"][1]["capacity_mbps"] = json!(24);
    let with_floor = Request::new(&scenario).objective(Objective::Throughput).with(|it| it.min_fairness = 0.9);
    scenario["demands"][0]["min_rate_mbps"] = json!(20);
    for request in [with_floor, Request::new(&scenario)] {
        let ranking = request.rank(|_| {});
        let missing: Vec<_> = ranking.outages.iter().map(|it| it.misses_floors).collect();
        assert_eq!(missing, [true, true, false, false, false]);
        assert_close(node_outage(&ranking, "gw1").fairness(), 0.5, 0.01);
    }
}

#[test]
fn the_worst_failures_get_their_cheapest_remedy() {
    let remedy = |request: &Request, offers: v1::Offers, node: &str| {
        node_outage(&request.rank(|it| it.offers = Some(offers)), node).remedy.clone().unwrap()
    };
    let (request, priced) =
        (Request::new(&fork()), offers(|it| (it.gateway_cost, it.radio_cost) = (Some(5.0), Some(1.0))));
    assert_eq!(
        (remedy(&request, priced.clone(), "relay").cost, remedy(&request, priced.clone(), "gw").cost),
        (10.0, 5.0)
    );
    let slow =
        remedy(&request, offers(|it| (it.gateway_cost, it.gateway_capacity_mbps) = (Some(1.0), Some(1.0))), "relay");
    assert!(slow.only_connects && slow.cost == 2.0);
    assert_close(slow.island_fairness, 1.0 / 12.0, 0.01);

    let mut scenario = between_two_gateways();
    scenario["topology"]["nodes"][2]["radios"][0]["current_channel"] = json!("1");
    assert_eq!(bought(&remedy(&Request::new(&scenario).fixed(), priced, "gw1").steps), ["add a radio to \"a\""]);
}

#[cfg(feature = "cli")]
#[test]
fn one_poor_plan_does_not_make_a_remedy_lavish() {
    let request = Request::new(&super::town(4)).objective(Objective::Leximin);
    let plan = request.solve();
    let ranking = request
        .fairness()
        .rank(|it| (it.plan, it.offers, it.remedies) = (Some(plan), Some(super::town_prices()), Some(1)));
    let remedy = ranking.outages[0].remedy.as_ref().unwrap();
    assert!(remedy.cost < 800.0 && remedy.island_fairness > 0.98, "{:?}", bought(&remedy.steps));
}

#[test]
fn a_plan_that_is_not_valid_is_refused() {
    let (request, mut plan) = (Request::new(&fork()), Request::new(&fork()).solve());
    plan.routes[0].rate_mbps = 12.0;
    let mut message = request.outages();
    message.plan = Some(plan);
    assert_contains(
        &meshplan::rank_outages(&message, |_| {}).unwrap_err().to_string(),
        &["plan.", "give a valid plan"],
    );
}

#[test]
fn at_the_time_limit_what_is_known_is_returned_and_the_rest_has_no_figures() {
    let ranking = Request::new(&bundled("n600-fprim-r2c4")).fairness().gap(0.001).with_time_enough(|request| {
        let mut outages = request.outages();
        outages.include_links = true;
        let mut has_figures = false;
        let ranking = meshplan::rank_outages(&outages, |event| {
            has_figures |= matches!(event, Event::Replanned(it) if it.outage.as_ref().unwrap().fairness.is_some());
        })?;
        // A slow machine may need all the time for the intact network.
        if has_figures { Ok(ranking) } else { Err(Error::OutOfTime) }
    });
    assert_eq!(ranking.termination.unwrap().limit(), Limit::Time);
    assert!(
        ranking.outages.iter().any(|it| it.fairness.is_none())
            && ranking.outages.iter().any(|it| it.fairness.is_some())
    );
}
