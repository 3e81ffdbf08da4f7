//! How the time and the memory of an import grow with a map's size, in each format.

use crate::{
    Suite, Verdicts, peak_megabytes,
    support::{
        cli::Sandbox,
        maps::{FORMATS, Format, Network, Style},
    },
    table, timed,
};

/// Those of the largest real map that is known to us.
const NODES: usize = 2100;

/// Each network is imported this often, and its quickest run counts, since other work on the machine only ever adds time.
const REPEATS: usize = 2;

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

/// For a small network and a large one. They take turns, so that both meet the same machine.
fn measure(format: &Format, seed: u64) -> [Cost; 2] {
    let inputs = [NODES, 10 * NODES].map(|nodes| {
        let sandbox = Sandbox::new();
        let line = (format.write)(&Network::random(nodes, seed), &Style::plain()).put_in(&sandbox);
        (sandbox, line + " --output mesh.json")
    });
    let mut costs = inputs
        .each_ref()
        .map(|(sandbox, line)| Cost { seconds: f64::INFINITY, megabytes: peak_megabytes(sandbox, line) });
    for _ in 0..REPEATS {
        for (cost, (sandbox, line)) in costs.iter_mut().zip(&inputs) {
            cost.seconds = cost.seconds.min(timed(|| sandbox.run(line).succeeds()).1);
        }
    }
    costs
}

fn median(costs: [Cost; 3]) -> Cost {
    let middle = |mut figures: [f64; 3]| {
        figures.sort_by(f64::total_cmp);
        figures[1]
    };
    Cost { seconds: middle(costs.map(|cost| cost.seconds)), megabytes: middle(costs.map(|cost| cost.megabytes)) }
}

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    table(&["format", "2,100 nodes", "21,000 nodes", "times the time", "times the memory"]);
    let mut worst = [0.0_f64; 2];
    for format in &FORMATS {
        let by_seed = [0, 1, 2].map(|seed| measure(format, seed));
        let [small, large] = [0, 1].map(|size| median(by_seed.map(|costs| costs[size])));
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        let [small, large] = [small, large].map(|cost| format!("{:.2} s, {:.0} MB", cost.seconds, cost.megabytes));
        println!("| {} | {small} | {large} | {time:.1} | {memory:.1} |", format.name);
        worst = [worst[0].max(time), worst[1].max(memory)];
    }
    verdicts.add(
        "importing 21,000 against 2,100 nodes, in the worst format",
        "≤ 15 times the time and memory",
        format!("{:.1} and {:.1} times", worst[0], worst[1]),
        worst.iter().all(|&ratio| ratio <= 15.0),
    );
}
