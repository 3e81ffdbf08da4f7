//! Parts of a network that share nothing are solved and reported apart.

use meshplan::v1::{BottleneckKind, Objective};
use serde_json::{Value, json};

use crate::support::{networks::*, *};

/// A gateway and one node that asks for `mbps` over a 12 Mbit/s link.
fn pair(mbps: f64) -> Value {
    sketch(&[("gw", &["1"]), ("a", &["1"])], &[("a", "gw")], &[("a", mbps)])
}

fn island_shares(scenario: &Value) -> Vec<f64> {
    let plan = Request::new(scenario).fairness().exact().solve();
    plan.islands.iter().map(|island| (island.fairness * 1e3).round() / 1e3).collect()
}

#[test]
fn each_island_has_its_own_fairness_bound_and_bottlenecks_worst_first() {
    let plan = Request::new(&side_by_side(&[pair(24.0), pair(48.0), pair(6.0)])).exact().solve();
    assert_close(plan.fairness, 0.25, 1e-3);
    for (island, (demand, fairness)) in plan.islands.iter().zip([(1, 0.25), (0, 0.5), (2, 1.0)]) {
        assert_eq!(island.demands, [demand]);
        assert_eq!(island.nodes, [format!("{demand}-gw"), format!("{demand}-a")]);
        assert_close(island.fairness_alone.unwrap(), fairness, 1e-3);
        assert_close(island.fairness_upper_bound.unwrap(), fairness, 1e-3);
        assert_eq!(island.bottlenecks.is_empty(), fairness == 1.0);
    }
    assert_eq!(plan.islands.len(), 3);
}

#[test]
fn a_conflict_or_a_budget_makes_two_parts_one_island() {
    let apart = side_by_side(&[pair(24.0), pair(24.0)]);
    assert_eq!(island_shares(&apart), [0.5, 0.5]);

    let mut near = apart.clone();
    near["topology"]["nodes"][3]["position"]["x_m"] = json!(50);
    assert_eq!(island_shares(&near), [0.25]);

    let mut listed = apart.clone();
    let conflict = json!({"first": {"source": "0-a", "target": "0-gw"}, "second": {"source": "1-a", "target": "1-gw"}});
    listed["topology"]["interference"]["also"] = json!({"conflicts": [conflict]});
    assert_eq!(island_shares(&listed), [0.25]);

    let mut poor = apart;
    poor["constraints"] = json!({"budget": {"limit_per_s": 6, "costs": [{"per_mbit": 1}]}});
    assert_eq!(island_shares(&poor), [0.125]);
}

#[test]
fn islands_reach_what_they_reach_alone_on_any_number_of_threads() {
    let parts: Vec<_> = (0..6)
        .map(|seed| {
            let mut part = plain(4 * seed, 7);
            part.as_object_mut().unwrap().remove("constraints");
            part
        })
        .collect();
    for objective in [Objective::FairnessThenThroughput, Objective::Leximin, Objective::Proportional] {
        let request = Request::new(&side_by_side(&parts)).objective(objective);
        let [one, three] = [1, 3].map(|threads| request.clone().with(|it| it.threads = threads).solve());
        assert_eq!((&one.schedule, &one.routes), (&three.schedule, &three.routes));
        assert_eq!(request.violations(&one), []);
    }
    let whole = Request::new(&side_by_side(&parts)).objective(Objective::Leximin).exact().solve();
    let mut rest = shares(&whole).into_iter();
    for part in &parts {
        let alone = Request::new(part).fairness().exact().solve();
        assert_close(rest.by_ref().take(alone.demands.len()).fold(1.0, f64::min), alone.fairness, 2e-3);
    }
}

#[test]
fn the_full_channels_of_one_neighbourhood_are_one_bottleneck() {
    let nodes: [(&str, &[&str]); 6] = ["gw1", "gw2", "gw3", "a", "b", "c"].map(|id| (id, &["1 2"][..]));
    let scenario =
        sketch(&nodes, &[("a", "gw1"), ("b", "gw2"), ("c", "gw3")], &[("a", 12.0), ("b", 12.0), ("c", 12.0)]);
    let plan = Request::new(&scenario).fairness().exact().solve();
    let [bottleneck] = &plan.bottlenecks[..] else { panic!("{:?}", plan.bottlenecks) };
    assert_eq!(
        (bottleneck.kind(), &bottleneck.channels[..]),
        (BottleneckKind::Neighbourhood, &["1", "2"].map(String::from)[..])
    );
}
