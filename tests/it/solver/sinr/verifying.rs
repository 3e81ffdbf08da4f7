//! The verifier adds up the interference of anybody's plan, and checks the proofs of bounds.

use meshplan::v1::priced_limit::Limit;

use super::*;

#[test]
fn a_plan_of_another_model_gets_its_failures_and_the_fairness_that_is_left() {
    let mut by_pairs = cells(3, -82.0);
    by_pairs["topology"]["interference"] = json!({"explicit": {}});
    let plan = Request::new(&by_pairs).solve();
    assert_close(plan.fairness, 1.0, 1e-9);

    let response = meshplan::verify(&Request::new(&cells(3, -82.0)).verification(&plan)).unwrap();
    assert!(
        response.violations.len() == 3 && response.violations.iter().all(|it| it.kind() == ViolationKind::RateTooHigh)
    );
    assert_contains(&response.violations[0].description, &["lacks 1.34 dB for 24 Mbit/s", "1000 of its 1000 slots"]);
    let shortfall = response.sinr_shortfall.unwrap();
    assert_eq!((shortfall.cells, shortfall.failing_cells, shortfall.transmissions.len()), (3000, 3000, 3));
    assert_close(shortfall.transmissions[0].worst.as_ref().unwrap().margin_db, -1.341_6, 1e-3);
    assert_close(shortfall.fairness_left, 0.5, 1e-9);
    assert_close(shortfall.throughput_left_mbps, 36.0, 1e-9);

    let safe = meshplan::verify(&Request::new(&cells(3, -95.0)).verification(&plan)).unwrap();
    assert!(safe.valid && safe.sinr_shortfall.is_none());
}

#[test]
fn rates_and_margins_that_are_false_are_found() {
    let mut scenario = cells(5, -80.0);
    scenario["topology"]["links"][1]["capacity_mbps"] = json!(12);
    let request = Request::new(&scenario).fairness();
    let plan = request.solve();
    let broken = |change: &dyn Fn(&mut v1::Plan)| {
        let mut plan = plan.clone();
        change(&mut plan);
        request.broken_rules(&plan)
    };
    let at_rate = |source: &str, mbps: f64| {
        broken(&|plan| {
            let all = &mut plan.schedule.as_mut().unwrap().transmissions;
            for own in all.iter_mut().filter(|it| it.source == source) {
                own.rate_mbps = Some(mbps);
            }
        })
    };
    assert!(at_rate("s0", 24.0).contains(&ViolationKind::RateTooHigh));
    assert!(at_rate("s1", 24.0).contains(&ViolationKind::RateTooHigh));
    assert!(at_rate("s0", 6.0).contains(&ViolationKind::LinkOverload));
    assert_eq!(at_rate("s0", 13.0)[0], ViolationKind::UnknownReference);
    assert_eq!(
        broken(&|plan| plan.links[0].least_margin.as_mut().unwrap().margin_db += 0.1),
        [ViolationKind::FalseClaim]
    );
    assert_eq!(
        broken(&|plan| plan.links[0].least_margin.as_mut().unwrap().worst_interferer = None),
        [ViolationKind::FalseClaim]
    );
}

#[test]
fn a_certificate_with_a_false_limit_proves_nothing() {
    let request = Request::new(&cells(3, -82.0)).fairness().certified();
    let plan = request.solve();
    let broken = |change: &dyn Fn(&mut v1::SinrLimit)| {
        let mut plan = plan.clone();
        let limits = &mut plan.certificate.as_mut().unwrap().islands[0].proofs[0].price_lists[0].limits;
        change(
            limits
                .iter_mut()
                .find_map(|it| if let Some(Limit::Sinr(limit)) = &mut it.limit { Some(limit) } else { None })
                .unwrap(),
        );
        request.violations(&plan).iter().map(|it| it.description.clone()).collect::<String>()
    };
    assert_eq!(broken(&|_| {}), "");
    assert_contains(&broken(&|limit| limit.most *= 0.999), &["weighs more than"]);
    assert_contains(&broken(&|limit| limit.transmissions[0].weights[1] = limit.most), &["weighs more than"]);
    assert_contains(&broken(&|limit| limit.transmissions.push(limit.transmissions[0].clone())), &["twice"]);
    assert_contains(&broken(&|limit| limit.transmissions[0].weights.push(0.0)), &["more weights than"]);
    assert_contains(&broken(&|limit| limit.transmissions[0].weights[0] = f64::NAN), &["is not a price"]);
    // With no weight on its slowest rate, a link would cost nothing.
    assert_contains(&broken(&|limit| limit.transmissions[0].weights[0] = 0.0), &["proves"]);

    // The same proof is false where the other senders are fainter.
    let response = meshplan::verify(&Request::new(&cells(3, -95.0)).verification(&plan)).unwrap();
    assert!(response.violations.iter().any(|it| it.kind() == ViolationKind::Unproven));
}
