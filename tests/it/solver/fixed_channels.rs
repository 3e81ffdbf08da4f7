//! Radios that keep one channel, and single paths.

use meshplan::{
    Error,
    v1::{self, Limit, Method, Objective, TerminationReason, ViolationKind as Kind},
};
use serde_json::{Value, json};

use crate::support::{
    networks::sketch,
    oracle::{Aim, Oracle},
    *,
};

const ANY: &str = "1 2 3";

/// Two gateways with a node each: apart on two channels, they get twice as much.
fn pairs() -> Value {
    let nodes: [(_, &[_]); 4] = [("gw0", &[ANY]), ("a", &[ANY]), ("gw1", &[ANY]), ("b", &[ANY])];
    sketch(&nodes, &[("gw0", "a"), ("gw1", "b")], &[("a", 24.0), ("b", 24.0)])
}

fn channel_of<'a>(plan: &'a v1::Plan, node: &str) -> &'a str {
    &plan.radios.iter().find(|radio| radio.node == node).unwrap().channel
}

fn retunes(plan: &v1::Plan) -> usize {
    plan.radios.iter().filter(|radio| radio.channel != radio.current_channel).count()
}

/// Every way to pick one item from each list.
fn combinations<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![Vec::new()], |picks, list| {
        picks
            .iter()
            .flat_map(|pick| list.iter().map(move |item| [&pick[..], std::slice::from_ref(item)].concat()))
            .collect()
    })
}

/// The best value over all assignments that keep today's paths, by the naive LP over all conflict-free sets.
fn brute_force(request: &Request, aim: Aim) -> f64 {
    let scenario = request.0.scenario.clone().unwrap();
    let nodes = &scenario.topology.as_ref().unwrap().nodes;
    let radios =
        nodes.iter().flat_map(|node| node.radios.iter().zip(0..).map(move |(radio, number)| (node, radio, number)));
    let settings = radios.map(|(node, radio, number)| {
        let setting = |channel: &String| {
            let mut setting = v1::RadioSetting::default();
            (setting.node, setting.radio, setting.channel) = (node.id.clone(), number, channel.clone());
            setting
        };
        radio.channels.iter().map(setting).collect()
    });
    let value = |radios: Vec<v1::RadioSetting>| {
        let (mut idle, mut tuned) = (v1::Plan::default(), scenario.clone());
        let all = tuned.topology.as_mut().unwrap().nodes.iter_mut().flat_map(|node| &mut node.radios);
        for (radio, setting) in all.zip(&radios) {
            radio.channels = vec![setting.channel.clone()];
        }
        (idle.radios, idle.options, idle.schedule.get_or_insert_default().period_slots) =
            (radios, request.0.options, 1);
        if request.violations(&idle).is_empty() { Oracle::new(&tuned).optimum(aim) } else { 0.0 }
    };
    combinations(&settings.collect::<Vec<_>>()).into_iter().map(value).fold(0.0, f64::max)
}

#[test]
fn tiny_networks_agree_with_brute_force_and_are_proven() {
    let mut gains = 0;
    for seed in 0..36 {
        let (objective, aim) = if seed % 3 == 2 {
            (Objective::Throughput, Aim::Throughput { floor: 0.0 })
        } else {
            (Objective::Fairness, Aim::Fairness)
        };
        let request = Request::new(&networks::plain(seed, 5)).fixed().objective(objective).slots(50_400).gap(1e-3);
        let request = if seed % 4 == 3 { request.max_retunes(2) } else { request };
        let (plan, best) = (request.solve(), brute_force(&request, aim));
        let (value, bound) = match aim {
            Aim::Fairness => (plan.fairness, plan.fairness_upper_bound()),
            _ => (plan.throughput_mbps, plan.throughput_upper_bound_mbps()),
        };
        assert!(value >= 0.999 * best && value <= best * (1.0 + 1e-6), "seed {seed}: {value} for {best}");
        assert!(bound >= best * (1.0 - 1e-6) && plan.gap() <= 1e-3, "seed {seed}: {bound} for {best}");
        gains += usize::from(retunes(&plan) > 0);
    }
    assert!(gains >= 5, "only {gains} networks were worth retuning");
}

#[test]
fn single_paths_agree_with_brute_force() {
    let mut losses = 0;
    for seed in 0..30 {
        let mut json = networks::plain(seed, 7);
        for demand in json["demands"].as_array_mut().unwrap() {
            let node = demand.get("source").unwrap_or(&demand["target"]).clone();
            *demand = json!({"source": node, "rate_mbps": 30});
        }
        let request = Request::new(&json).fairness().slots(50_400).gap(1e-3);
        let scenario = request.0.scenario.clone().unwrap();
        let topology = scenario.topology.as_ref().unwrap();
        let leaving = |node: &v1::Node| topology.links.iter().filter(|link| link.source == node.id).cloned().collect();
        let choices: Vec<Vec<_>> = topology.nodes.iter().filter(|node| node.gateway.is_none()).map(leaving).collect();
        let value = |links: Vec<v1::Link>| {
            let mut tree = scenario.clone();
            tree.topology.as_mut().unwrap().links = links;
            Oracle::new(&tree).optimum(Aim::Fairness)
        };
        let best = combinations(&choices).into_iter().map(value).fold(0.0, f64::max);
        let plan = request.single_path().solve();
        assert!(
            plan.fairness >= 0.999 * best && plan.fairness <= best * (1.0 + 1e-6),
            "seed {seed}: {} for {best}",
            plan.fairness
        );
        assert!(plan.fairness_upper_bound() >= best * (1.0 - 1e-6) && plan.gap() <= 1e-3, "seed {seed}");
        assert_eq!(plan.routes.len(), scenario.demands.len());
        losses += usize::from(plan.comparison.unwrap().hopping_fairness() > 1.01 * plan.fairness);
    }
    assert!(losses >= 3, "splitting helped in only {losses} networks");
}

#[test]
fn every_feature_works_with_fixed_and_mixed_radios_single_paths_and_csma() {
    const OBJECTIVES: [Objective; 3] = [Objective::Fairness, Objective::Throughput, Objective::FairnessThenThroughput];
    for seed in 0..60 {
        let mut json = networks::rich(seed, 6 + seed as usize % 7);
        for node in json["topology"]["nodes"].as_array_mut().unwrap().iter_mut().step_by(2) {
            node["radios"][0]["fixed"] = json!(true);
        }
        let free = Request::new(&json)
            .objective(OBJECTIVES[seed as usize / 5 % 3])
            .gap(0.02)
            .with(|it| it.skip_unreachable_demands = true);
        let modes = [
            free.clone(),
            free.clone().fixed(),
            free.clone().single_path(),
            free.clone().fixed().max_retunes(2),
            free.csma(),
        ];
        let request = &modes[seed as usize % 5];
        let plan = request.try_solve().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(request.violations(&plan), [], "seed {seed}");
        assert!(![Limit::Time, Limit::Precision].contains(&ending(&plan).1), "seed {seed}");
        let known = plan.comparison.unwrap();
        assert!(plan.fairness <= known.hopping_fairness_upper_bound.unwrap_or(1.0) * (1.0 + 1e-9), "seed {seed}");
        if plan.options.unwrap().objective() == Objective::Throughput {
            assert!(plan.throughput_mbps >= known.today_throughput_mbps() * (1.0 - 1e-6), "seed {seed}");
        } else {
            assert!(plan.fairness > 0.0 && plan.fairness >= known.today_fairness() * (1.0 - 1e-6), "seed {seed}");
        }
    }
}

#[test]
fn today_is_the_plan_of_the_same_request_without_retunes() {
    for objective in [Objective::FairnessThenThroughput, Objective::Leximin, Objective::Proportional] {
        let request = Request::new(&networks::town(5, 16, 8)).csma().objective(objective).gap(0.2);
        let (proposed, unchanged) = (request.solve(), request.max_retunes(0).solve());
        // The search for today's figures does without branch and bound, which gains a little on so small a network.
        for (plan, tolerance) in [(&unchanged, 0.0), (&proposed, 0.02)] {
            let known = plan.comparison.unwrap();
            assert_close(known.today_fairness(), unchanged.fairness, tolerance);
            assert_close(known.today_throughput_mbps(), unchanged.throughput_mbps, tolerance);
            assert_close(known.today_proportional_mean(), unchanged.proportional_mean(), tolerance);
            assert!(!known.today_unfinished);
        }
        assert!(proposed.throughput_mbps > 1.1 * unchanged.throughput_mbps, "{objective:?}");
    }
}

#[test]
fn a_plan_says_what_it_gains_over_today_and_what_staying_fixed_costs() {
    // One radio each ties the whole chain to one channel: 12 / (4 + 8 + 12). Hopping, `a` is the limit: 12 / (8 + 12).
    let nodes: [(_, &[_]); 4] = [("gw", &[ANY]), ("a", &[ANY]), ("b", &[ANY]), ("c", &[ANY])];
    let chain = sketch(&nodes, &[("gw", "a"), ("a", "b"), ("b", "c")], &[("a", 4.0), ("b", 4.0), ("c", 4.0)]);
    let plan = Request::new(&chain).fixed().fairness().slots(600).solve();
    assert_eq!((ending(&plan).0, retunes(&plan)), (TerminationReason::Optimal, 0));
    assert_close(plan.fairness, 0.5, 1e-9);
    assert_close(plan.comparison.unwrap().hopping_fairness(), 0.6, 0.01);
    assert_close(plan.comparison.unwrap().hopping_fairness_upper_bound(), 0.6, 1e-3);

    let plan = Request::new(&pairs()).fixed().solve();
    assert_close(plan.fairness, 0.5, 1e-9);
    assert_close(plan.comparison.unwrap().today_fairness(), 0.25, 1e-9);
    assert_close(plan.comparison.unwrap().today_throughput_mbps(), 12.0, 1e-9);
    assert_eq!((retunes(&plan), plan.comparison.unwrap().retunes, plan.schedule.unwrap().channel_switches), (2, 2, 0));
    assert!(plan.radios.iter().all(|radio| radio.current_channel == "1" && radio.current_channel_assumed));
}

#[test]
fn stated_channels_change_only_for_a_gain_and_within_the_limit() {
    let on = |channels: [&str; 4]| {
        let mut json = pairs();
        for node in 0..4 {
            json["topology"]["nodes"][node]["radios"][0]["current_channel"] = json!(channels[node]);
        }
        Request::new(&json).fixed()
    };
    let figures = |request: Request| {
        let plan = request.solve();
        (retunes(&plan), (plan.fairness * 100.0).round())
    };
    assert_eq!(figures(on(["3", "3", "2", "2"])), (0, 50.0));
    assert_eq!(figures(on(["3"; 4])), (2, 50.0));
    assert_eq!(figures(on(["3"; 4]).max_retunes(1)), (0, 25.0));
    assert_eq!(figures(on(["3", "3", "3", "2"]).max_retunes(1)), (1, 50.0));
    assert_contains(
        &on(["3", "3", "3", "9"]).try_solve().unwrap_err().to_string(),
        &["nodes[3].radios[0].current_channel"],
    );
}

#[test]
fn no_radio_can_go_back_to_todays_channel_without_a_loss() {
    for seed in 1..4 {
        let request =
            Request::new(&generated(&format!("--nodes 14 --seed {seed} --radios 2 --channels 4"))).fixed().fairness();
        let plan = request.solve();
        assert!(retunes(&plan) > 0, "seed {seed}");
        for changed in plan.radios.iter().filter(|radio| radio.channel != radio.current_channel) {
            let (mut held, mut idle) = (request.clone(), v1::Plan::default());
            (idle.radios, idle.options, idle.schedule) = (plan.radios.clone(), plan.options, plan.schedule.clone());
            idle.schedule.as_mut().unwrap().transmissions.clear();
            for radio in idle.radios.iter_mut().filter(|radio| *radio == changed) {
                radio.channel = radio.current_channel.clone();
            }
            let radios = held
                .0
                .scenario
                .as_mut()
                .unwrap()
                .topology
                .as_mut()
                .unwrap()
                .nodes
                .iter_mut()
                .flat_map(|it| &mut it.radios);
            for (radio, setting) in radios.zip(&idle.radios) {
                radio.channels = vec![setting.channel.clone()];
            }
            let reverted = held.try_solve().ok().filter(|_| request.violations(&idle).is_empty());
            assert!(reverted.is_none_or(|it| it.fairness < plan.fairness), "seed {seed}: {changed:?} is needless");
        }
    }
}

#[test]
fn a_node_without_a_demand_keeps_its_path() {
    // Both idle nodes have only channel 1, and so hold both pairs on it.
    let mut nodes: Vec<(_, &[_])> =
        vec![("gw0", &[ANY]), ("a", &[ANY]), ("gw1", &[ANY]), ("b", &[ANY]), ("idle0", &["1"]), ("idle1", &["1"])];
    let solve = |nodes: &[(&str, &[&str])]| {
        let pairs = [("gw0", "a"), ("gw1", "b"), ("a", "idle0"), ("b", "idle1")];
        Request::new(&sketch(nodes, &pairs, &[("a", 24.0), ("b", 24.0)])).fixed().solve()
    };
    let plan = solve(&nodes);
    assert_eq!((retunes(&plan), ending(&plan).0), (0, TerminationReason::Optimal));
    nodes[5].1 = &["1 3"];
    let plan = solve(&nodes);
    assert_eq!(["gw1", "b", "idle1"].map(|node| channel_of(&plan, node)), ["3"; 3]);
    assert_close(plan.fairness, 0.5, 1e-9);
}

fn unconnectable() -> Request {
    let nodes: [(_, &[_]); 3] = [("gw", &["1 2"]), ("a", &["1"]), ("b", &["2"])];
    Request::new(&sketch(&nodes, &[("gw", "a"), ("gw", "b")], &[("a", 4.0), ("b", 4.0)])).fixed()
}

#[test]
fn whoever_no_assignment_connects_is_named_or_skipped() {
    assert!(matches!(unconnectable().try_solve(), Err(Error::Unconnected { nodes, .. }) if nodes == ["b"]));
    let request = unconnectable().with(|options| options.skip_unreachable_demands = true);
    let (plan, events) = request.solve_with_events();
    assert_eq!((plan.fairness, plan.demands[1].skipped, request.violations(&plan)), (1.0, true, Vec::new()));
    assert_contains(&plan.warnings[0].to_string(), &["demands[1]", "from \"b\""]);
    assert_eq!(events.iter().filter(|event| matches!(event, v1::solve_response::Event::ModelBuilt(_))).count(), 1);
}

#[test]
fn nodes_that_common_channels_cut_off_are_connected() {
    let nodes: [(_, &[_]); 5] = [("gw", &[ANY]), ("a", &[ANY]), ("b", &[ANY]), ("c", &["3"]), ("d", &["1"])];
    let plan = Request::new(&sketch(&nodes, &[("gw", "a"), ("a", "b"), ("b", "c")], &[("c", 4.0)])).fixed().solve();
    assert_eq!(
        (plan.fairness > 0.99, plan.comparison.unwrap().today_fairness, channel_of(&plan, "gw")),
        (true, Some(0.0), "3")
    );
}

#[test]
fn the_search_streams_its_gains_stalls_by_itself_and_repeats() {
    let request = Request::new(&bundled("fixed/wifi20-r2c8")).fixed().with(|options| options.stream_plans = true);
    let (plan, events) = request.solve_with_events();
    assert_eq!(ending(&plan), (TerminationReason::Feasible, Limit::Stalled));
    assert!(plan.fairness > 3.0 * plan.comparison.unwrap().today_fairness() && !plan.bottlenecks.is_empty());
    let streamed: Vec<_> = improvements(&events).into_iter().filter_map(|it| it.plan.as_ref()).collect();
    assert!(streamed.len() > 3 && streamed.is_sorted_by(|a, b| a.fairness <= b.fairness * (1.0 + 1e-6)));
    for plan in &streamed {
        assert_eq!(request.violations(plan), []);
    }
    assert_eq!(request.clone().with(|options| options.threads = 2).solve(), plan);

    let mut again = request.fairness().gap(1.0 - 0.999 * plan.fairness / plan.fairness_upper_bound());
    again.0.warm_start = Some(plan.clone());
    assert!(again.solve().fairness >= plan.fairness * (1.0 - 1e-6));
}

#[test]
fn requests_that_cannot_work_are_refused_clearly() {
    let refusal = |request: Request| request.try_solve().unwrap_err().to_string();
    for request in [Request::new(&pairs()).fixed(), Request::new(&pairs()).single_path(), Request::new(&pairs()).csma()]
    {
        assert_contains(&refusal(request.method(Method::Sweep)), &["options.method", "auto or optimal"]);
    }
    assert_contains(&refusal(Request::new(&pairs()).max_retunes(1)), &["no radio is fixed"]);
}

#[test]
fn the_verifier_catches_each_broken_promise() {
    let request = Request::new(&pairs()).fixed();
    let plan = request.solve();
    let corrupted = |corrupt: fn(&mut v1::Plan)| {
        let mut plan = plan.clone();
        corrupt(&mut plan);
        request.broken_rules(&plan)
    };
    assert!(
        corrupted(|plan| plan.radios[1].channel = if plan.radios[1].channel == "1" { "2" } else { "1" }.into())
            .contains(&Kind::PathLost)
    );
    assert!(
        corrupted(|plan| {
            for it in &mut plan.radios[..2] {
                it.channel = if it.channel == "1" { "2" } else { "1" }.into();
            }
        })
        .contains(&Kind::FixedRadioHops)
    );
    assert_eq!(corrupted(|plan| plan.options.as_mut().unwrap().max_retunes = Some(1)), [Kind::TooManyRetunes]);
    assert_eq!(corrupted(|plan| plan.comparison.as_mut().unwrap().retunes = 1), [Kind::FalseClaim]);
    assert!(corrupted(|plan| plan.radios[0].radio = 7).contains(&Kind::UnknownReference));
    assert_eq!(corrupted(|plan| plan.radios.clear()), [], "the channels follow from the schedule");

    // Plans for ideal radios, passed off as something else.
    let free = Request::new(&bundled("fixed/wifi20-r2c8")).fairness().method(Method::Optimal).gap(0.2);
    let plan = free.solve();
    for (claim, rule) in [(free.clone().fixed(), Kind::FixedRadioHops), (free.clone().single_path(), Kind::SplitPath)] {
        let mut plan = plan.clone();
        plan.options = claim.0.options;
        assert!(free.broken_rules(&plan).contains(&rule), "{rule:?}");
    }
}

#[cfg(feature = "cli")]
#[tokio::test(flavor = "multi_thread")]
async fn a_server_and_a_batch_plan_fixed_channels() {
    let (server, request) = (server::Server::start(""), Request::new(&pairs()).fixed());
    assert_eq!(server.client().await.solve(request.0.clone()).await.unwrap(), request.solve());
    let refusal = server.client().await.solve(unconnectable().0).await.unwrap_err();
    assert_eq!((refusal.code(), server::reason(&refusal).as_str()), (tonic::Code::FailedPrecondition, "NOT_CONNECTED"));

    let sandbox = cli::Sandbox::new();
    sandbox.put("pairs.json", &pairs()).run("batch pairs.json --output plans --fixed-channels").succeeds();
    assert_eq!(meshplan::read_plan(sandbox.path("plans/pairs.plan.json")).unwrap().radios, request.solve().radios);
    let summary = sandbox.run("solve pairs.json --fixed-channels").succeeds().stdout;
    assert_contains(
        &summary,
        &["2 of 4 fixed radios change channel", "fairness 0.2500 and 12.000 Mbit/s with all nodes on the same"],
    );
}
