//! Meshes that choose their own routes.

use meshplan::{
    Error,
    v1::{self, Objective, Routing},
};
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

const PROTOCOLS: [Routing; 4] = [Routing::BatmanIv, Routing::BatmanV, Routing::Etx, Routing::Airtime];

fn routed(json: &Value, routing: Routing) -> Request {
    Request::new(json).with(|options| options.set_routing(routing))
}

fn route_of(json: &Value, routing: Routing) -> String {
    routed(json, routing).solve().routes[0].nodes.join(" ")
}

/// `a` sends to the gateway, either directly or through a relay over two perfect links of 12 Mbit/s.
fn triangle(quality: f64, mbps: f64) -> Value {
    let nodes = ["gw", "relay", "a"].map(|id| (id, &["1"][..]));
    let mut json = sketch(&nodes, &[("a", "gw"), ("a", "relay"), ("relay", "gw")], &[("a", 12.0)]);
    let direct = &mut json["topology"]["links"][0];
    (direct["quality"], direct["capacity_mbps"]) = (json!(quality), json!(mbps));
    json
}

#[test]
fn each_protocol_turns_to_the_relay_where_its_metric_says() {
    // Where the direct link is just good enough, and where it just is not: (225/255)^2 is 0.779.
    for (routing, direct, relayed) in [
        (Routing::BatmanIv, (0.79, 1.0), (0.77, 50.0)),
        (Routing::Etx, (0.51, 1.0), (0.49, 50.0)),
        (Routing::BatmanV, (0.1, 6.1), (1.0, 5.9)),
        (Routing::Airtime, (0.1, 6.1), (1.0, 5.9)),
    ] {
        assert_eq!(route_of(&triangle(direct.0, direct.1), routing), "a gw", "{routing:?}");
        assert_eq!(route_of(&triangle(relayed.0, relayed.1), routing), "a relay gw", "{routing:?}");
    }
    let mut gluon = triangle(0.85, 12.0);
    gluon["topology"]["hop_penalty"] = json!(15);
    assert_eq!(route_of(&gluon, Routing::BatmanIv), "a relay gw");
}

#[test]
fn batman_forwards_by_the_other_radio_even_over_a_slightly_worse_link() {
    let nodes: [(_, &[_]); 3] = [("gw", &["1", "2"]), ("relay", &["1", "2"]), ("a", &["1"])];
    let mut json = sketch(&nodes, &[("relay", "gw"), ("a", "relay")], &[("a", 12.0), ("relay", 12.0)]);
    json["topology"]["links"][0]["radio_pairs"] = json!([{}, {"source_radio": 1, "target_radio": 1, "quality": 0.95}]);
    let last_channels = |routing: Routing| {
        let plan = routed(&json, routing).solve();
        let transmissions = plan.schedule.unwrap().transmissions;
        let last =
            |route: &v1::Route| transmissions[route.hops.last().unwrap().transmissions[0] as usize].channel.clone();
        plan.routes.iter().map(last).collect::<Vec<_>>()
    };
    assert_eq!(last_channels(Routing::BatmanIv), ["2", "1"]);
    assert_eq!(last_channels(Routing::Etx), ["1", "1"]);
}

/// Two gateways that each send to one node over 12 Mbit/s, all on a line at these places. Each hears 85 m far.
fn two_downloads(places: [f64; 4], channels: &str) -> Value {
    let radios: &[&str] = &[channels];
    let mut json = sketch(&["gw0", "a", "gw1", "b"].map(|id| (id, radios)), &[("gw0", "a"), ("gw1", "b")], &[]);
    for (node, x) in places.into_iter().enumerate() {
        json["topology"]["nodes"][node]["position"] = json!({"x_m": x});
    }
    json["demands"] = json!([{"target": "a", "rate_mbps": 50}, {"target": "b", "rate_mbps": 50}]);
    json
}

fn served(plan: &v1::Plan) -> Vec<f64> {
    plan.demands.iter().map(|demand| demand.served_mbps).collect()
}

#[test]
fn senders_that_hear_each_other_share_and_a_hidden_one_starves_its_victim() {
    let speeds = |places: [f64; 4]| served(&routed(&two_downloads(places, "1"), Routing::Etx).solve());
    let (apart, near, hidden) =
        (speeds([0.0, 50.0, 500.0, 550.0]), speeds([0.0, 10.0, 20.0, 30.0]), speeds([0.0, 50.0, 110.0, 160.0]));
    for node in 0..2 {
        assert_close(apart[node], 12.0, 1e-6);
        assert_close(near[node], 6.0, 0.01);
    }
    assert!(hidden[0] < 1.0 && hidden[1] > 8.0, "{hidden:?}");

    let plan = routed(&two_downloads([0.0, 50.0, 110.0, 160.0], "1 2"), Routing::Etx).solve();
    assert_close(plan.throughput_mbps, 24.0, 1e-6);
    assert_eq!(plan.demands.iter().map(v1::DemandService::today_mbps).collect::<Vec<_>>(), hidden);
}

#[test]
fn connections_get_equal_rates_from_one_sender_and_no_more_than_its_backhaul() {
    let nodes = ["gw", "a", "b"].map(|id| (id, &["1"][..]));
    let mut json = sketch(&nodes, &[("gw", "a"), ("gw", "b")], &[]);
    json["topology"]["links"][0]["capacity_mbps"] = json!(4);
    json["demands"] = json!([{"target": "a", "rate_mbps": 50}, {"target": "b", "rate_mbps": 50, "clients": 3}]);
    let speeds = served(&routed(&json, Routing::Etx).solve());
    assert_close(speeds[0], 2.0, 0.01);
    assert_close(speeds[1], 6.0, 0.01);
    json["topology"]["nodes"][0]["gateway"] = json!({"capacity_mbps": 2});
    assert_close(served(&routed(&json, Routing::Etx).solve())[1], 1.5, 0.01);
}

#[test]
fn a_plan_stays_clear_of_a_near_tie_with_a_slow_link() {
    // The fast link is ahead by so little that noise would often send `a` over the slow one.
    let nodes: [(_, &[_]); 3] = [("gw0", &["1"]), ("gw1", &["1 2"]), ("a", &["1"])];
    let mut json = sketch(&nodes, &[("a", "gw1"), ("a", "gw0")], &[("a", 50.0)]);
    json["topology"]["links"][0]["capacity_mbps"] = json!(1);
    let retunes = |quality: f64| {
        let mut json = json.clone();
        json["topology"]["links"][0]["quality"] = json!(quality);
        routed(&json, Routing::Etx).solve().comparison.unwrap().retunes
    };
    assert_eq!([retunes(0.999), retunes(0.8)], [1, 0]);
}

/// A generated network whose nodes all have the same radios, and links both ways.
fn town(seed: u32, radios: usize) -> Value {
    let mut json = generated(&format!("--nodes 14 --gateways 3 --seed {seed} --channels 3 --interference rts-cts"));
    let ids: Vec<Value> = json["topology"]["channels"].as_array().unwrap().iter().map(|it| it["id"].clone()).collect();
    for node in json["topology"]["nodes"].as_array_mut().unwrap() {
        node["radios"] = json!(vec![json!({"channels": ids}); radios]);
    }
    json["topology"]["links"] = json!([]);
    for demand in json["demands"].as_array_mut().unwrap() {
        demand["rate_mbps"] = json!(30);
    }
    json
}

/// The same network with the plan's channels on these of its radios, and today's on the others.
fn with_radios_changed(json: &Value, plan: &v1::Plan, changed: &[u32]) -> Value {
    let mut json = json.clone();
    let radios = json["topology"]["nodes"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .flat_map(|it| it["radios"].as_array_mut().unwrap());
    for ((radio, setting), place) in radios.zip(&plan.radios).zip(0..) {
        radio["current_channel"] =
            json!(if changed.contains(&place) { &setting.channel } else { &setting.current_channel });
    }
    json
}

#[test]
fn each_step_of_a_plan_is_a_plan_with_the_figures_stated() {
    for (seed, routing) in (1..).zip(PROTOCOLS) {
        let json = town(seed, 1 + seed as usize % 2);
        let request = routed(&json, routing);
        let plan = request.solve();
        let today = plan.comparison.unwrap();
        assert_eq!((request.violations(&plan), plan.gap, plan.fairness_upper_bound), (Vec::new(), None, None));
        assert!(plan.fairness >= today.today_fairness() && plan.proportional_mean() > today.today_proportional_mean());
        assert!(plan.demands.iter().all(|demand| demand.rate_limit_mbps.is_none()));
        assert_eq!(plan.steps.last().unwrap().retunes, today.retunes);

        assert!(plan.steps[..plan.steps.len() - 1].is_sorted_by_key(|step| step.proportional_mean));

        let mut changed = Vec::new();
        for step in &plan.steps {
            changed.extend(&step.radios);
            let reached = routed(&with_radios_changed(&json, &plan, &changed), routing).max_retunes(0).solve();
            assert_close(reached.proportional_mean(), step.proportional_mean, 1e-9);
        }
    }
}

#[test]
fn a_limit_on_retunes_holds_across_islands_and_the_plan_is_repeatable() {
    let json = networks::side_by_side(&[town(1, 1), town(2, 1)]);
    let request = routed(&json, Routing::Airtime).objective(Objective::Proportional).max_retunes(5);
    let plan = request.solve();
    let today = plan.comparison.unwrap();
    assert!((1..=5).contains(&today.retunes) && plan.proportional_mean() > today.today_proportional_mean());
    assert_eq!(plan, request.solve());

    let free = routed(&json, Routing::Airtime).objective(Objective::Proportional).solve();
    let step = &free.steps[free.steps.len() / 2];
    assert!(request.max_retunes(step.retunes).solve().proportional_mean() > 0.95 * step.proportional_mean);
}

#[test]
fn a_scenario_can_name_its_protocol_and_the_options_override_it() {
    let mut json = triangle(0.9, 1.0);
    json["topology"]["routing"] = json!("ROUTING_BATMAN_IV");
    let plan = Request::new(&json).solve();
    assert_eq!((plan.options.unwrap().routing(), plan.routes[0].nodes.len()), (Routing::BatmanIv, 2));
    assert_contains(&plan.termination.unwrap().detail, &["predictions"]);
    assert_eq!(routed(&json, Routing::Planned).csma().solve().routes[0].nodes.len(), 3);

    json["demands"][0]["min_rate_mbps"] = json!(0.5);
    let Err(Error::Invalid(problems)) = Request::new(&json).try_solve() else { panic!("a minimum rate was accepted") };
    assert_contains(&problems[0].to_string(), &["minimum rate", "options.routing = ROUTING_PLANNED"]);
}

#[test]
fn awkward_numbers_get_a_valid_plan_or_a_reason() {
    let mut solved = 0;
    for (seed, routing) in (0..120).zip(PROTOCOLS.into_iter().cycle()) {
        let mut scenario = scenario(&networks::awkward(seed));
        scenario.constraints = None;
        for demand in &mut scenario.demands {
            (demand.budget_per_s, demand.min_rate_mbps) = (None, 0.0);
        }
        let result = Request::of(scenario).with(|options| options.set_routing(routing)).try_solve();
        assert!(!matches!(result, Err(Error::Internal(_))), "seed {seed}: {result:?}");
        solved += usize::from(result.is_ok());
    }
    assert!(solved > 80, "{solved}");
}

#[test]
fn upgrades_and_outages_follow_the_protocol_and_prove_nothing() {
    // The protocol sends `a` over its slow link, whatever the relay offers, until a cable replaces that link.
    let request = routed(&triangle(0.9, 1.0), Routing::BatmanIv);
    let advice = request.try_upgrade(what_if::at_unit_cost(&[what_if::Kind::Cable]), Some(1.0)).unwrap();
    assert_close(advice.today_fairness(), 1.0 / 12.0, 1e-6);
    assert_eq!((advice.steps.len(), advice.value, advice.upper_bound, advice.gap), (1, 1.0, None, None));
    assert_contains(&advice.termination.unwrap().detail, &["predictions"]);

    let mut outages = request.outages();
    outages.include_links = true;
    let ranking = meshplan::rank_outages(&outages, |_| {}).unwrap();
    let slow = ranking.outages.iter().find(|outage| outage.nodes == ["gw", "a"]).unwrap();
    assert_close(ranking.fairness, 1.0 / 12.0, 1e-6);
    assert_close(slow.fairness(), 0.5, 0.01);
    assert!(ranking.outages.iter().all(|outage| outage.fairness_upper_bound.is_none()));
}

#[cfg(feature = "cli")]
#[test]
fn the_summary_leads_with_today_against_proposed_or_says_that_nothing_is_gained() {
    let said = |channels: &str, flags: &str| {
        let sandbox = cli::Sandbox::new();
        sandbox.put("mesh.json", &two_downloads([0.0, 10.0, 20.0, 30.0], channels));
        sandbox.run(&format!("solve mesh.json {flags}")).succeeds().stdout
    };
    for flags in ["--routing etx", "--access csma", "--fixed-channels"] {
        let (gain, none) = (said("1 2", flags), said("1", flags));
        assert!(
            gain.starts_with("verdict     Changing 2 routers should take the typical one from 6.0 to 12 Mbit/s"),
            "{gain}"
        );
        assert_contains(&gain, &["faster: 2; about the same: 0; slower: 0", "6.0 to 12     \"b\""]);
        assert!(none.starts_with("verdict     No change of channels was found that gains anything"), "{none}");
    }
}
