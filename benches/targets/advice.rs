//! Upgrades and outages, against brute force.

use meshplan::v1::{self, Method, OutageKind};

use crate::{
    Suite, Verdicts, geometric_mean,
    measured::Measured,
    support::{
        Request, generated, networks, read_json,
        what_if::{Kind::*, at_unit_cost, node_outage},
    },
    table, timed,
};

/// Of the default objective's solves from scratch, one in this many is timed.
const SAMPLING: usize = 20;

fn what_if(suite: &Suite, name: &str) -> (Request, serde_json::Value) {
    let read = |name: &str| read_json(suite.folder.join(format!("what-if/{name}.json")));
    (Request::new(&read(name)), read("expected")[name].clone())
}

/// The reference network, and two from the generator at the paper's density.
fn large_networks(suite: &Suite) -> Vec<(String, Request)> {
    let reference = Request::new(&read_json(suite.folder.join("n200-rtscts-r3c4.json")));
    let seeded = |seed: u32| {
        (format!("seed {seed}"), Request::new(&generated(&format!("--nodes 200 --area 913 --seed {seed}"))))
    };
    [("n200-rtscts-r3c4".to_owned(), reference)].into_iter().chain((1..=2).map(seeded)).collect()
}

pub fn pairs(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["networks", "on offer", "of the best pair, worst", "mean", "widest proven gap", "s, slowest"]);
    let mut least = f64::INFINITY;
    let mut measure = |name: &str, kinds: &[_], cases: Vec<(Request, f64)>| {
        let (mut parts, mut widest, mut slowest) = (Vec::new(), Some(0.0_f64), 0.0_f64);
        for (request, best) in cases {
            let Measured { answer: advice, seconds, .. } =
                Measured::upgrade(&request.upgrades(at_unit_cost(kinds), Some(2.0)));
            assert!(advice.upper_bound.is_none_or(|bound| bound >= best * (1.0 - 1e-4)), "{name}: the bound is false");
            parts.push(100.0 * advice.value / best);
            (widest, slowest) = (widest.zip(advice.gap).map(|(a, b)| a.max(b)), slowest.max(seconds));
        }
        let (worst, gap) =
            (parts.iter().copied().fold(f64::INFINITY, f64::min), widest.map(|gap| format!("{:.1}%", 100.0 * gap)));
        let kinds = kinds.iter().map(|kind| format!("{kind:?}").to_lowercase()).collect::<Vec<_>>().join(", ");
        println!(
            "| {name} | {kinds} | {worst:.1}% | {:.1}% | {} | {slowest:.1} |",
            geometric_mean(&parts),
            gap.as_deref().unwrap_or("none")
        );
        least = least.min(worst);
    };
    for (name, kind) in [("two-gateways", Gateway), ("two-radios", Radio)] {
        let (request, expected) = what_if(suite, name);
        measure(name, &[kind], vec![(request, expected["best_two"].as_f64().unwrap())]);
    }
    type Family = (&'static str, &'static [crate::support::what_if::Kind], u64, fn(u64) -> Request);
    fn small(seed: u64, nodes: u32) -> Request {
        Request::new(&generated(&format!("--nodes {nodes} --gateways 1 --area {} --seed {seed}", 130 + 7 * nodes)))
    }
    let families: [Family; 4] = [
        ("hopping, 10 nodes, all models and limits", &[Gateway, Radio, Backhaul, Cable], 20, |seed| {
            Request::new(&networks::plain(seed, 10))
        }),
        ("hopping, 20 nodes", &[Gateway, Radio], 5, |seed| small(seed, 20)),
        ("fixed channels, 9 nodes", &[Gateway, Radio], 5, |seed| small(seed, 9).fixed()),
        ("CSMA, 9 nodes", &[Gateway, Radio], 5, |seed| small(seed, 9).csma()),
    ];
    for (name, kinds, seeds, network) in families {
        let case = |request: Request| (request.clone(), request.fairness().best_pair(kinds, |plan| plan.fairness));
        measure(&format!("{name}, {seeds} seeds"), kinds, (1..=seeds).map(network).map(case).collect());
    }
    verdicts.add("two upgrades against the best pair, worst case", "≥ 98%", format!("{least:.1}%"), least >= 98.0);
}

pub fn outages(suite: &Suite, verdicts: &mut Verdicts) {
    let (request, expected) = what_if(suite, "outages");
    let (ranking, mut wrong, mut furthest) = (request.rank(|_| {}), 0, 0.0_f64);
    for (node, expected) in expected.as_object().unwrap() {
        let outage = node_outage(&ranking, node);
        wrong += usize::from(expected[0] != outage.cut_off_demands());
        furthest = furthest.max((outage.fairness() / expected[1].as_f64().unwrap() - 1.0).abs());
    }
    let measured = format!("{wrong} wrong, {:.1}%", 100.0 * furthest);
    verdicts.add(
        "outages against the reference: cut-off demands, fairness",
        "exact, ≤ 2%",
        measured,
        wrong == 0 && furthest <= 0.02,
    );

    table(&[
        "network",
        "outages, s",
        "from scratch, s",
        "with the throughput stage, s",
        "fairness against scratch, worst",
    ]);
    let mut ratios = [Vec::new(), Vec::new()];
    for (name, request) in large_networks(suite) {
        let Measured { answer: ranking, seconds, .. } = Measured::rank(&request.outages());
        let nodes: Vec<_> = ranking.outages.iter().filter(|it| it.kind() == OutageKind::Node).collect();
        let scratch = |outage: &v1::Outage| request.after(outage).method(Method::Optimal);
        let (parts, alone) = timed(|| {
            nodes.iter().map(|it| it.fairness() / scratch(it).fairness().solve().fairness).collect::<Vec<_>>()
        });
        let sample: Vec<_> = nodes.iter().skip(SAMPLING / 2).step_by(SAMPLING).collect();
        let (sampled, ((), both)) = (
            sample.len(),
            timed(|| {
                for it in &sample {
                    scratch(it).solve();
                }
            }),
        );
        let (both, worst) =
            (both * nodes.len() as f64 / sampled as f64, parts.into_iter().fold(f64::INFINITY, f64::min));
        println!("| {name} | {seconds:.1} | {alone:.1} | {both:.0} | {:.1}% |", 100.0 * worst);
        ratios[0].push(both / seconds);
        ratios[1].push(alone / seconds);
    }
    let [both, alone] = ratios.map(|ratios| geometric_mean(&ratios));
    let measured = format!("1/{both:.0}; 1/{alone:.1} of solving each for fairness alone");
    verdicts.add("all outages of 200 nodes, against solving each from scratch", "≤ 1/5", measured, both >= 5.0);
}

pub fn gateways(suite: &Suite, verdicts: &mut Verdicts) {
    table(&["network", "today", "five gateways", "proven gap", "s", "MB", "by trial", "s"]);
    let (mut least, mut ratios, mut most_megabytes) = (f64::INFINITY, Vec::new(), 0.0_f64);
    for (name, request) in large_networks(suite) {
        let Measured { answer: advice, seconds, megabytes, .. } =
            Measured::upgrade(&request.upgrades(at_unit_cost(&[Gateway]), Some(5.0)));
        let best_next = |(request, _): (Request, f64), _| {
            let tried = request.with_one_more(&[Gateway]).into_iter().map(|(_, it)| (it.solve().fairness, it));
            tried.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(fairness, request)| (request, fairness)).unwrap()
        };
        let ((_, by_trial), trial_seconds) =
            timed(|| (0..5).fold((request.method(Method::Optimal).fairness(), 0.0), best_next));
        let (today, value) = (advice.today_value(), advice.value);
        let gap = advice.gap.map_or("none".to_owned(), |gap| format!("{:.1}%", 100.0 * gap));
        println!(
            "| {name} | {today:.4} | {value:.4} | {gap} | {seconds:.1} | {megabytes:.0} | {by_trial:.4} | {trial_seconds:.0} |"
        );
        (least, most_megabytes) = (least.min(value / by_trial), most_megabytes.max(megabytes));
        ratios.push(trial_seconds / seconds);
    }
    let ratio = geometric_mean(&ratios);
    verdicts.add(
        "five gateways for 200 nodes, against one at a time by trial: worst fairness, time, memory",
        "≥ 100%, ≤ 1/10, < 1 GB",
        format!("{:.1}%, 1/{ratio:.0}, {most_megabytes:.0} MB", 100.0 * least),
        least >= 1.0 && ratio >= 10.0 && most_megabytes < 1e3,
    );
}
