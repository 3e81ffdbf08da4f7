//! What a user gets without any flags: on the reference networks, and on large and dense ones.

use meshplan::v1::{Method, Plan};

use crate::{
    Isolated, Suite, Verdicts, geometric_mean,
    support::{Request, project_path, read_csv},
    table,
};

const HARD: [&str; 4] = ["n200-unicast60", "n200-up-and-down", "n300-rtscts-r3c6-combined", "n600-fprim-dense"];

const HEADINGS: [&str; 8] =
    ["scenario", "fairness", "gap", "throughput", "gap", "result after, s", "with the sweep, s", "MB"];

pub fn fairness_gap(plan: &Plan) -> f64 {
    1.0 - plan.fairness / plan.fairness_upper_bound()
}

fn cells(name: &str, Isolated { plan, settled, seconds, megabytes }: &Isolated) -> String {
    let gaps =
        [fairness_gap(plan), 1.0 - plan.throughput_mbps / plan.throughput_upper_bound_mbps()].map(|it| 100.0 * it);
    format!(
        "| {name} | {:.4} | {:.2}% | {:.1} | {:.2}% | {settled:.2} | {seconds:.2} | {megabytes:.0} |",
        plan.fairness, gaps[0], plan.throughput_mbps, gaps[1]
    )
}

pub fn reference(suite: &Suite, verdicts: &mut Verdicts) {
    let released = read_csv(project_path("benches/scenarios/release-0.1.csv"));
    table(&[&HEADINGS[..], &["printed LP, s", "of 0.1's fairness, throughput"]].concat());
    let (mut gaps, mut ratios, mut least) = (Vec::new(), [Vec::new(), Vec::new()], f64::INFINITY);
    for case in suite.cases("") {
        let run = Isolated::solve(&case.request);
        gaps.push(run.plan.gap());
        let compared = released.iter().find(|row| row["scenario"] == case.name).map(|row| {
            let printed = case.printed_lp_seconds();
            ratios[0].push(run.seconds / printed);
            ratios[1].push(run.settled / printed);
            let parts = [(run.plan.fairness, "fairness"), (run.plan.throughput_mbps, "throughput_mbps")]
                .map(|(value, column)| 100.0 * value / row[column].parse::<f64>().unwrap());
            least = least.min(parts[0]).min(parts[1]);
            format!("{printed:.2} | {:.1}%, {:.1}%", parts[0], parts[1])
        });
        println!("{} {} |", cells(&case.name, &run), compared.unwrap_or("|".to_owned()));
    }
    let [whole, result] = ratios.map(|ratios| geometric_mean(&ratios).recip());
    let measured = format!("1/{whole:.1}; the result after 1/{result:.1}");
    verdicts.add(
        "default solve of the eight dense and combined, against one printed LP",
        "≤ 1/10",
        measured,
        whole >= 10.0,
    );
    verdicts.add(
        "their fairness and throughput against release 0.1, worst case",
        "≥ 99%",
        format!("{least:.1}%"),
        least >= 99.0,
    );
    let (close, widest) = (gaps.iter().filter(|&&gap| gap <= 0.02).count(), gaps.iter().copied().fold(0.0, f64::max));
    let measured = format!("≤ 2% on {close} of {}, worst {:.1}%", gaps.len(), 100.0 * widest);
    let is_met = close + 2 >= gaps.len() && widest <= 0.05;
    verdicts.add("proven gap by default", "≤ 2% on all but two, ≤ 5% on all", measured, is_met);
}

pub fn hard(suite: &Suite, verdicts: &mut Verdicts) {
    table(&[&HEADINGS[..], &["on two threads, s"]].concat());
    let (mut worst, mut speedups) = ([0.0_f64; 3], Vec::new());
    for name in HARD {
        let request = Request::of(meshplan::read_scenario(suite.folder.join(format!("hard/{name}.json"))).unwrap());
        let (run, shared) =
            (Isolated::solve(&request), Isolated::solve(&request.method(Method::Optimal).with(|it| it.threads = 2)));
        assert!(shared.plan.gap() <= run.plan.gap(), "{name}: two threads stopped at a wider gap");
        println!("{} {:.2} |", cells(name, &run), shared.settled);
        let figures = [fairness_gap(&run.plan), run.plan.gap(), run.megabytes];
        worst = std::array::from_fn(|figure| worst[figure].max(figures[figure]));
        speedups.push(run.settled / shared.settled);
    }
    let [fairness, both, megabytes] = worst;
    let measured = format!("{:.1}%, {megabytes:.0} MB", 100.0 * fairness);
    verdicts.add(
        "hard networks: gap of fairness, memory",
        "≤ 3%, < 1 GB",
        measured,
        fairness <= 0.03 && megabytes < 1e3,
    );
    verdicts.add("the same for both stages", "≤ 5%", format!("{:.1}%", 100.0 * both), both <= 0.05);
    let speedup = geometric_mean(&speedups);
    verdicts.add(
        "two threads against one, to the same gap",
        "≥ 1.5 times as fast",
        format!("{speedup:.2}"),
        speedup >= 1.5,
    );
}
