//! Seeded networks with every feature at once, and hostile values in every field.

use meshplan::v1::{Limit, Method, Objective};

use crate::support::*;

const OBJECTIVES: [Objective; 3] = [Objective::Fairness, Objective::Throughput, Objective::FairnessThenThroughput];

#[test]
fn every_plan_is_valid_and_no_sweep_beats_a_bound() {
    for seed in 0..90 {
        let request = Request::new(&networks::rich(seed, 6 + seed as usize % 9))
            .objective(OBJECTIVES[seed as usize / 6 % 3])
            .slots([60, 1000][seed as usize % 2]);
        let [swept, best] = [Method::Sweep, Method::Optimal].map(|method| request.clone().method(method).try_solve());
        let best = best.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(request.violations(&best), [], "seed {seed}");
        assert_ne!(ending(&best).1, Limit::Precision, "seed {seed}");
        for (index, demand) in best.demands.iter().enumerate().filter(|(_, demand)| demand.served_mbps > 0.0) {
            assert_close(
                best.routes.iter().filter(|route| route.demand as usize == index).map(|route| route.probability).sum(),
                1.0,
                1e-9,
            );
            assert!(demand.served_mbps <= demand.asked_mbps * (1.0 + 1e-9));
        }
        let swept = swept.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(request.violations(&swept), [], "seed {seed}");
        assert!(swept.fairness <= best.fairness_upper_bound.unwrap_or(1.0) * (1.0 + 1e-9), "seed {seed}");
        if swept.fairness >= best.fairness_floor {
            assert!(swept.throughput_mbps <= best.throughput_upper_bound_mbps.unwrap_or(f64::INFINITY), "seed {seed}");
        }
    }
}

#[cfg(feature = "files")]
#[test]
fn no_value_in_any_field_causes_a_panic_or_an_internal_error() {
    use meshplan::Error;
    use rand::{Rng, seq::IndexedRandom};
    use serde_json::json;

    let numbers =
        [0.0, -1.0, 1e-300, 1e-12, 1e-4, 1e-3, 0.5, 17.0, 1e3, 1e7, 1e12, 1e15, 1e300].map(|number| json!(number));
    let others = [
        json!(null),
        json!([]),
        json!({}),
        json!("NaN"),
        json!("-inf"),
        json!(""),
        json!("n1"),
        json!("1-2"),
        json!(4_294_967_295_u32),
    ];
    let (mut solved, mut refused) = (0, 0);
    for seed in 0..2000 {
        let (mut scenario, random) = (networks::rich(seed % 50, 6), &mut networks::random(seed));
        for _ in 0..random.random_range(1..4) {
            let (mut fields, numbers_only) = (pointers(&scenario, ""), random.random_bool(0.7));
            fields.retain(|field| !numbers_only || scenario.pointer(field).unwrap().is_number());
            let Some(field) = fields.choose(random) else { continue };
            let target = scenario.pointer_mut(field).unwrap();
            *target = if target.is_number() && random.random_bool(0.9) { &numbers[..] } else { &others }
                .choose(random)
                .unwrap()
                .clone();
        }
        let Ok(parsed) = meshplan::parse_scenario(scenario.to_string().as_bytes()) else { continue };
        let request = Request::of(parsed)
            .objective(*OBJECTIVES.choose(random).unwrap())
            .slots(*[1, 40, 1000].choose(random).unwrap())
            .gap(0.05);
        match request
            .with(|it| (it.allow_oversupply, it.skip_unreachable_demands) = (random.random_bool(0.2), random.random()))
            .try_solve()
        {
            Ok(_) => solved += 1,
            Err(Error::Invalid(_) | Error::TooFewSlots(_)) => refused += 1,
            Err(error) => panic!("seed {seed}: {error}\n{scenario}"),
        }
    }
    assert!(solved > 200 && refused > 200, "{solved} solved, {refused} refused");
}
