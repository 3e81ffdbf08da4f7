//! Certificates and refutations: the verifier confirms true ones, and no change to one makes it confirm a false bound.

use meshplan::v1::{self, Objective, Plan, ViolationKind, priced_limit::Limit, solve_response::Event};
use rand::{Rng, seq::IndexedRandom};
use serde_json::{Value, json};

use crate::support::{networks::sketch, *};

/// Between them they have every claim, every limit and both kinds of branch.
fn varied_requests() -> Vec<Request> {
    let objectives = [Objective::FairnessThenThroughput, Objective::Leximin, Objective::Proportional];
    let rich = (0..9).map(|seed| Request::new(&networks::rich(seed, 7)).objective(objectives[seed as usize % 3]));
    let tiny =
        (0..24).map(|seed| Request::new(&layouts::tiny(seed, seed % 2 == 0)).with(|it| it.single_path = seed % 3 == 0));
    let islands = networks::side_by_side(&[1, 5, 9].map(|seed| networks::plain(seed, 6)));
    // Two paths would carry twice as much as one.
    let nodes: [(&str, &[&str]); 3] = [("gw1", &["1"]), ("gw2", &["2"]), ("a", &["1", "2"])];
    let fork = Request::new(&sketch(&nodes, &[("a", "gw1"), ("a", "gw2")], &[("a", 30.0)])).single_path();
    let others =
        [fork, Request::new(&small("ring5")).exact(), Request::new(&islands), Request::new(&small("chain-backhaul"))];
    rich.chain(tiny).chain(others).map(Request::certified).collect()
}

fn solved() -> impl Iterator<Item = (Request, Plan)> {
    varied_requests().into_iter().filter_map(|request| Some((request.clone(), request.try_solve().ok()?)))
}

fn proofs(plan: &Plan) -> impl Iterator<Item = &v1::Proof> {
    plan.certificate.iter().flat_map(|it| &it.islands).flat_map(|island| &island.proofs)
}

fn bounds(plan: &Value) -> Vec<String> {
    pointers(plan, "").into_iter().filter(|it| it.contains("upper_bound") && !it.starts_with("/history")).collect()
}

#[test]
fn a_certificate_confirms_each_bound_and_none_that_is_lower() {
    let mut seen = String::new();
    for (request, plan) in solved() {
        let (response, json) = (meshplan::verify(&request.verification(&plan)).unwrap(), to_json(&plan));
        assert_eq!((response.violations, response.confirmed_bounds as usize), (Vec::new(), bounds(&json).len()));
        for pointer in bounds(&json) {
            let mut lower = json.clone();
            let bound = lower.pointer_mut(&pointer).unwrap();
            *bound = json!(bound.as_f64().unwrap() * 0.9999 - 1e-6);
            assert!(request.broken_rules(&from_json(&lower)).contains(&ViolationKind::Unproven), "{pointer}");
        }
        let mut plain = request.clone().with(|options| options.certificate = false).solve();
        assert_eq!(plain.certificate, None);
        plain.certificate.clone_from(&plan.certificate);
        assert_eq!(plain, plan);
        seen += &json["certificate"].to_string();
    }
    let claims = ["CLAIM_PROPORTIONAL_MEAN", "CLAIM_TRADED_THROUGHPUT", "CLAIM_HOPPING_THROUGHPUT", "CLAIM_LEVEL"];
    let kinds = ["radios", "clique", "options", "cable", "backhaul", "budget", "supply", "channel", "next_hop"];
    assert_contains(&seen, &claims);
    assert_contains(&seen, &kinds.map(|kind| format!("\"{kind}\":")).each_ref().map(String::as_str));
}

/// Changes one number or name within a certificate, or drops one item of a list.
fn damage(certificate: &mut Value, random: &mut impl Rng) {
    let all = pointers(certificate, "");
    let names = Vec::from_iter(all.iter().filter_map(|it| Some(certificate.pointer(it)?.as_str()?.to_owned())));
    let target = certificate.pointer_mut(all.choose(random).unwrap()).unwrap();
    match target {
        Value::Array(items) => drop(items.remove(random.random_range(0..items.len()))),
        Value::String(name) if !name.starts_with("CLAIM") => *name = names.choose(random).unwrap().clone(),
        Value::Number(number) if number.is_u64() => {
            *target = json!(random.random_range(0..number.as_u64().unwrap() + 3))
        }
        Value::Number(number) => {
            *target = json!(number.as_f64().unwrap() * [0.0, 0.5, 3.0, -1.0, 1e-320].choose(random).unwrap())
        }
        _ => {}
    }
}

#[test]
fn no_damage_to_a_certificate_proves_a_bound_that_a_plan_beats() {
    let (mut refused, mut tried) = (0, 0);
    for (seed, (request, plan)) in solved().enumerate() {
        // This plan is valid, but the bounds that it states are false, since the better one passes them.
        let mut worse = Plan::default();
        (worse.options, worse.schedule, worse.radios) = (plan.options, plan.schedule.clone(), plan.radios.clone());
        (worse.routes, worse.demands) = (plan.routes.clone(), Vec::new());
        for route in worse.routes.iter_mut() {
            route.rate_mbps *= 0.99;
        }
        worse.fairness_upper_bound = Some(0.995 * plan.fairness);
        let random = &mut networks::random(seed as u64);
        for _ in 0..60 {
            let mut certificate = to_json(plan.certificate.as_ref().unwrap());
            damage(&mut certificate, random);
            let mut damaged = plan.clone();
            damaged.certificate = Some(from_json(&certificate));
            worse.certificate.clone_from(&damaged.certificate);
            assert!(
                plan.fairness == 0.0 || request.broken_rules(&worse).contains(&ViolationKind::Unproven),
                "{certificate}"
            );
            (refused, tried) = (refused + usize::from(!request.violations(&damaged).is_empty()), tried + 1);
        }
    }
    assert!(3 * refused > tried, "{refused} of {tried}");
}

fn first_cause(request: &Request, plan: &Plan) -> String {
    request.violations(plan).first().map(|it| it.description.clone()).unwrap_or_default()
}

#[test]
fn a_proof_by_cases_is_refused_if_it_lacks_any_case() {
    let mut dropped = 0;
    for (request, plan) in solved().filter(|(_, plan)| proofs(plan).any(|proof| !proof.branches.is_empty())) {
        let json = to_json(&plan);
        for pointer in pointers(&json, "").into_iter().filter(|it| it.ends_with("/cases")).take(10) {
            let mut fewer = json.clone();
            fewer.pointer_mut(&pointer).unwrap().as_array_mut().unwrap().pop();
            let cause = first_cause(&request, &from_json(&fewer));
            assert!(cause.starts_with("no case") || cause.contains("no single next hop"), "{pointer}: {cause}");
            dropped += 1;
        }
    }
    assert!(dropped > 20, "{dropped}");
}

#[test]
fn a_false_clique_is_named() {
    let request = Request::new(&small("ring5")).exact().fairness().certified();
    let mut plan = request.solve();
    let island = &mut plan.certificate.as_mut().unwrap().islands[0];
    let mut clique = v1::CliqueLimit::default();
    (clique.links, clique.channels) = ((0..island.links.len() as u32).collect(), vec!["1".to_owned()]);
    island.proofs[0].price_lists[0].limits[0].limit = Some(Limit::Clique(clique));
    assert_contains(&first_cause(&request, &plan), &["are in one clique, but do not conflict"]);
}

fn refutation(request: &Request) -> Option<v1::Refutation> {
    let mut found = None;
    let keep = |event| found = if let Event::Refutation(it) = event { Some(it) } else { None };
    meshplan::solve(&request.0, keep).unwrap_err();
    found
}

fn is_confirmed(request: &Request, refutation: &v1::Refutation) -> bool {
    let mut verification = v1::VerifyRequest::default();
    (verification.scenario, verification.refutation) = (request.0.scenario.clone(), Some(refutation.clone()));
    meshplan::verify(&verification).unwrap().valid
}

#[test]
fn a_proven_refusal_carries_a_proof_that_holds_only_for_its_own_request() {
    let mut guaranteed = small("chain");
    guaranteed["demands"][2]["min_rate_mbps"] = json!(4);
    guaranteed["demands"][1]["min_rate_mbps"] = json!(4);
    // Radios that hop would reach 0.5, so this takes a proof by cases.
    let relayed = sketch(
        &[("gw", &["1", "2"]), ("a", &["1 2"]), ("b", &["1 2"]), ("c", &["1 2"])],
        &[("a", "gw"), ("b", "a"), ("c", "b")],
        &[("c", 12.0)],
    );
    let asking = |request: Request, floor: f64| request.with(|options| options.min_fairness = floor);
    let chain = Request::new(&small("chain"));
    for (refused, allowed) in [
        (asking(chain.clone(), 0.6), asking(chain.clone(), 0.4)),
        (Request::new(&guaranteed), chain.clone()),
        (chain.clone().slots(2), chain.clone().slots(3)),
        (asking(Request::new(&relayed).fixed(), 0.4), asking(Request::new(&relayed), 0.4)),
    ] {
        assert_eq!(refutation(&refused), None);
        let mut proof = refutation(&refused.clone().certified()).unwrap();
        assert!(is_confirmed(&refused, &proof));
        allowed.solve();
        proof.options = allowed.0.options;
        assert!(!is_confirmed(&allowed, &proof));
    }
}

#[test]
fn a_proof_that_is_too_large_to_check_gives_way_to_a_weaker_one() {
    // Exact pricing lowers this network's bound on throughput by an integer program over hundreds of options.
    let request = Request::new(&bundled("n60-rtscts-r2c4")).method(v1::Method::Optimal).gap(0.005).certified();
    let plan = request.solve();
    assert!(plan.unchecked_gap.unwrap() < plan.gap.unwrap() - 0.01);
    assert_contains(&plan.termination.as_ref().unwrap().detail, &["too large to check"]);
    assert_eq!(request.violations(&plan), []);
}
