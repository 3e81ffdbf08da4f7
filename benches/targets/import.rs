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

/// The median seconds and megabytes over three networks.
fn measure(format: &Format, nodes: usize) -> [f64; 2] {
    let (mut seconds, mut megabytes) = (Vec::new(), Vec::new());
    for seed in 0..3 {
        let sandbox = Sandbox::new();
        let line =
            (format.write)(&Network::random(nodes, seed), &Style::plain()).put_in(&sandbox) + " --output mesh.json";
        seconds.push(timed(|| sandbox.run(&line).succeeds()).1);
        megabytes.push(peak_megabytes(&sandbox, &line));
    }
    [seconds, megabytes].map(|mut figures| {
        figures.sort_by(f64::total_cmp);
        figures[1]
    })
}

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    table(&["format", "2,100 nodes", "21,000 nodes", "times the time", "times the memory"]);
    let mut worst = [0.0_f64; 2];
    for format in &FORMATS {
        let (small, large) = (measure(format, NODES), measure(format, 10 * NODES));
        let [time, memory] = [0, 1].map(|figure| large[figure] / small[figure]);
        let [small, large] = [small, large].map(|[seconds, megabytes]| format!("{seconds:.2} s, {megabytes:.0} MB"));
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
