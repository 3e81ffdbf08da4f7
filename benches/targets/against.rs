//! Default solves against those of another build, one after the other. The targets are for that of release 0.3.

use std::path::Path;

use crate::{
    Suite, Verdicts,
    defaults::{MANY_NODES, hard_cases},
    geometric_mean,
    measured::{Measured, Program},
    support::{Request, generated},
    table,
};

/// This build's figures as multiples of the other's.
struct Ratios {
    speed: f64,
    /// Only for the small networks.
    speed_on_one_thread: Option<f64>,
    memory: f64,
    fairness: f64,
    throughput: f64,
    /// With half of the default gap; not for the largest networks.
    patient_throughput: Option<f64>,
}

pub fn run(suite: &Suite, other: &Path, verdicts: &mut Verdicts) {
    let other = Program { path: other.canonicalize().unwrap(), ..Program::default() };
    table(&["scenario", "the other, s", "this, s", "one thread, s", "memory", "fairness", "throughput", "gap 0.005"]);
    let cases = suite.cases("");
    let small = cases.iter().filter(|case| case.is_dense_or_combined());
    let small: Vec<_> = small.map(|case| compare(&case.name, &case.request, &other)).collect();
    let large = cases.into_iter().map(|case| (case.name, case.request)).chain(hard_cases(suite));
    let large = large.filter(|(_, request)| request.topology().nodes.len() >= MANY_NODES);
    let large: Vec<_> = large.map(|(name, request)| compare(&name, &request, &other)).collect();
    let huge = (1..=3).map(|seed| {
        let network = generated(&format!("--nodes 5000 --seed {seed} --interference fixed-power-protocol"));
        compare(&format!("5,000 nodes, seed {seed}"), &Request::new(&network), &other)
    });
    let huge: Vec<_> = huge.collect();

    let mean = |group: &[Ratios], figure: fn(&Ratios) -> f64| geometric_mean(&Vec::from_iter(group.iter().map(figure)));
    let (two, one) = (mean(&small, |it| it.speed), mean(&small, |it| it.speed_on_one_thread.unwrap()));
    verdicts.add(
        "the eight dense and combined against release 0.3: speed, and that on one thread",
        "≥ 3, ≥ 2 times",
        format!("{two:.2}, {one:.2} times"),
        two >= 3.0 && one >= 2.0,
    );
    for (name, group) in [("the six of 200 to 600 nodes", &large), ("5,000 nodes", &huge)] {
        let (speed, memory) = (mean(group, |it| it.speed), mean(group, |it| it.memory));
        verdicts.add(
            &format!("{name} against release 0.3: speed, memory"),
            "≥ 2.5, ≤ 1.5 times",
            format!("{speed:.2}, {memory:.2} times"),
            speed >= 2.5 && memory <= 1.5,
        );
    }
    let all = Vec::from_iter(small.into_iter().chain(large).chain(huge));
    let least =
        |figure: fn(&Ratios) -> Option<f64>| 100.0 * all.iter().filter_map(figure).fold(f64::INFINITY, f64::min);
    let (fairness, throughput) = (least(|it| Some(it.fairness)), least(|it| Some(it.throughput)));
    let mean_throughput = 100.0 * mean(&all, |it| it.throughput);
    verdicts.add(
        "their plans against that release's: worst fairness, mean and worst throughput",
        "≥ 99.5%, ≥ 99.5%, ≥ 98.5%",
        format!("{fairness:.2}%, {mean_throughput:.2}%, {throughput:.2}%"),
        fairness >= 99.5 && mean_throughput >= 99.5 && throughput >= 98.5,
    );
    let patient = least(|it| it.patient_throughput);
    verdicts.add("the worst throughput with `--gap 0.005`", "≥ 99.8%", format!("{patient:.2}%"), patient >= 99.8);
}

/// Prints a row of the table.
fn compare(name: &str, request: &Request, other: &Program) -> Ratios {
    let nodes = request.topology().nodes.len();
    let (theirs, ours) = (Measured::solve_with(other, request), Measured::solve(request));
    let alone = (nodes < MANY_NODES).then(|| Measured::solve(&request.clone().with(|it| it.threads = 1)).seconds);
    let patient = (nodes < 1000).then(|| Measured::solve(&request.clone().gap(0.005)).answer.throughput_mbps);
    let ratios = Ratios {
        speed: theirs.seconds / ours.seconds,
        speed_on_one_thread: alone.map(|seconds| theirs.seconds / seconds),
        memory: ours.megabytes / theirs.megabytes,
        fairness: ours.answer.fairness / theirs.answer.fairness,
        throughput: ours.answer.throughput_mbps / theirs.answer.throughput_mbps,
        patient_throughput: patient.map(|throughput| throughput / theirs.answer.throughput_mbps),
    };
    let alone = alone.map_or(String::new(), |seconds| format!("{seconds:.2}"));
    let percents = [Some(ratios.fairness), Some(ratios.throughput), ratios.patient_throughput]
        .map(|ratio| ratio.map_or(String::new(), |ratio| format!("{:.2}%", 100.0 * ratio)))
        .join(" | ");
    println!("| {name} | {:.2} | {:.2} | {alone} | {:.2} | {percents} |", theirs.seconds, ours.seconds, ratios.memory);
    ratios
}
