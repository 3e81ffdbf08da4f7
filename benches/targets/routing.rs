//! Cities that route by themselves.

use meshplan::v1::{Limit, Routing};
use serde_json::{Value, json};

use crate::{
    Suite, Verdicts,
    measured::Measured,
    support::{Request, generated, networks::side_by_side},
    table,
};

const ROUTERS: usize = 2000;

/// Every second router has 5 GHz too, and all ask for 20 Mbit/s down and 2 up.
fn district(routers: usize, seed: usize) -> Value {
    let mut json = generated(&format!("--nodes {routers} --interference rts-cts --seed {seed}"));
    let bands = [json!(["1", "6", "11"]), json!(["36", "40", "44", "48"])];
    let ids = bands.iter().flat_map(|band| band.as_array().unwrap());
    json["topology"]["channels"] = ids.map(|id| json!({"id": id})).collect();
    json["topology"]["links"] = json!([]);
    let mut demands = Vec::new();
    for (number, node) in json["topology"]["nodes"].as_array_mut().unwrap().iter_mut().enumerate() {
        (node["transmission_range_m"], node["interference_range_m"]) = (json!(90), json!(180));
        node["radios"] = bands[..1 + number % 2].iter().map(|band| json!({"channels": band})).collect();
        if node["gateway"].is_null() {
            demands.extend([
                json!({"target": node["id"], "rate_mbps": 20}),
                json!({"source": node["id"], "rate_mbps": 2}),
            ]);
        }
    }
    json["demands"] = demands.into();
    json
}

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    table(&["routers in a district", "seed", "mean share against today", "routers changed", "s", "MB"]);
    let (mut slowest, mut most_memory, mut cut_short) = (0.0_f64, 0.0_f64, 0);
    for (size, seed) in [20, 200, ROUTERS].into_iter().flat_map(|size| [(size, 1), (size, 2)]) {
        let districts: Vec<Value> = (0..ROUTERS / size).map(|number| district(size, seed * ROUTERS + number)).collect();
        let request = Request::new(&side_by_side(&districts)).with(|options| options.set_routing(Routing::BatmanIv));
        let Measured { answer: plan, seconds, megabytes, .. } = Measured::solve(&request);
        let gain = plan.proportional_mean() / plan.comparison.unwrap().today_proportional_mean();
        let changed = plan.steps.last().map_or(0, |step| step.changed_nodes);
        println!("| {size} | {seed} | {gain:.1} times | {changed} | {seconds:.0} | {megabytes:.0} |");
        (slowest, most_memory) = (slowest.max(seconds), most_memory.max(megabytes));
        cut_short += usize::from(plan.termination.unwrap().limit() == Limit::Time);
    }
    verdicts.add(
        "2,000 routers that route by themselves: searches cut short by the default time limit, memory",
        "none, < 500 MB",
        format!("{cut_short}, the slowest {slowest:.0} s; {most_memory:.0} MB"),
        cut_short == 0 && most_memory < 500.0,
    );
}
