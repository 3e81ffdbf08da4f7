//! Measures meshplan against its targets, and prints the tables of docs/benchmarks.md.
//!
//!     cargo bench [-- [--scenarios FOLDER] [--simulator SCRIPT] [--against PROGRAM] [SECTION]...]
//!
//! With `--no-default-features` it builds only the solver, and has only the solver's sections.
//!
//! FOLDER holds scenarios and their reference.csv; the default is benches/scenarios. SCRIPT takes a
//! scenario and a plan, and prints "carries FAIRNESS"; the default is experiments/wifi_sim.py. PROGRAM is another build of
//! meshplan, whose default solves this one's are compared with.

mod advice;
#[cfg(feature = "cli")]
mod against;
#[cfg(feature = "cli")]
mod antennas;
#[cfg(feature = "cli")]
mod content;
mod control;
mod defaults;
#[cfg(feature = "cli")]
mod export;
mod fixed;
#[cfg(feature = "cli")]
mod import;
mod integer_program;
#[cfg(feature = "cli")]
mod jobs;
mod measured;
#[cfg(feature = "cli")]
mod phases;
mod proofs;
mod quality;
mod routing;
mod scale;
#[cfg(feature = "cli")]
mod service;
mod shares;
mod sinr;
mod speed;
#[allow(dead_code)] // the tests use the rest
#[path = "../../tests/it/support/mod.rs"]
mod support;

use std::{collections::HashMap, env, path::PathBuf, time::Instant};

use meshplan::v1::Method;

use self::support::{Request, oracle::Oracle, project_path, read_csv, read_json};

/// A scenario with its row of reference.csv.
struct Case {
    name: String,
    path: PathBuf,
    request: Request,
    reference: HashMap<String, String>,
}

impl Case {
    fn reference(&self, column: &str) -> Option<f64> {
        self.reference[column].parse().ok()
    }

    /// One solve of the paper's LP as printed, without building it.
    fn printed_lp_seconds(&self) -> f64 {
        let program = Oracle::new(self.request.0.scenario.as_ref().unwrap()).printed(1.0);
        let (value, seconds) = timed(|| program.solve());
        assert!((value - self.reference("sweep_c1").unwrap()).abs() < 1e-5, "the baseline solves another problem");
        seconds
    }

    fn is_dense_or_combined(&self) -> bool {
        self.name.ends_with("-dense") || self.name.ends_with("-combined")
    }

    fn optimal(&self) -> Request {
        self.request.clone().method(Method::Optimal).fairness().slots(10_000)
    }
}

/// What is measured, and with what.
struct Suite {
    folder: PathBuf,
    simulator: PathBuf,
}

impl Suite {
    /// The scenarios in the reference.csv of a subfolder.
    fn cases(&self, subfolder: &str) -> Vec<Case> {
        let folder = self.folder.join(subfolder);
        let case = |reference: HashMap<String, String>| {
            let (name, path) = (reference["scenario"].clone(), folder.join(format!("{}.json", reference["scenario"])));
            Case { request: Request::new(&read_json(&path)), name, path, reference }
        };
        read_csv(folder.join("reference.csv")).into_iter().map(case).collect()
    }
}

/// The targets' table.
#[derive(Default)]
struct Verdicts(Vec<(String, bool)>);

impl Verdicts {
    fn add(&mut self, what: &str, target: &str, measured: String, is_met: bool) {
        self.0.push((
            format!("| {what} | {target} | {measured} | {} |", if is_met { "met" } else { "**missed**" }),
            is_met,
        ));
    }
}

fn table(headings: &[&str]) {
    println!("\n| {} |\n|{}", headings.join(" | "), "---|".repeat(headings.len()));
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}

/// The peak memory of a command.
#[cfg(feature = "cli")]
fn peak_megabytes(sandbox: &support::cli::Sandbox, line: &str) -> f64 {
    use std::{process::Stdio, thread, time::Duration};

    let (mut child, mut megabytes) = (sandbox.command(line).stderr(Stdio::null()).spawn().unwrap(), 0.0);
    while child.try_wait().unwrap().is_none() {
        megabytes = peak_megabytes_of(child.id()).unwrap_or(megabytes);
        thread::sleep(Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success(), "{line}");
    megabytes
}

/// Nothing once the process has ended.
#[cfg(feature = "cli")]
fn peak_megabytes_of(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes: f64 = status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1e3)
}

/// The targets are for the default time limit.
const TIME_LIMIT_S: Option<f64> = None;

/// They are also for the default threads.
const THREADS: u32 = 0;

fn main() -> std::process::ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let value_of = |flag: &str| arguments.iter().skip_while(|argument| *argument != flag).nth(1);
    let path = |flag: &str, default: &str| value_of(flag).map_or_else(|| project_path(default), PathBuf::from);
    let suite = Suite {
        folder: path("--scenarios", "benches/scenarios"),
        simulator: path("--simulator", "experiments/wifi_sim.py"),
    };

    type Section = fn(&Suite, &mut Verdicts);
    let sections: &[(&str, Section)] = &[
        ("speed", speed::run),
        ("quality", quality::run),
        ("defaults", defaults::reference),
        ("proofs", proofs::run),
        ("sweep", defaults::sweep),
        ("hard", defaults::hard),
        ("scale", scale::dense),
        ("large", scale::large),
        ("fixed", fixed::quality),
        ("fixed-speed", fixed::speed),
        ("csma", fixed::simulated),
        ("routing", routing::run),
        ("shares", shares::run),
        ("sinr", sinr::run),
        ("replans", control::replans),
        ("delays", control::delays),
        ("pairs", advice::pairs),
        ("outages", advice::outages),
        ("gateways", advice::gateways),
        #[cfg(feature = "cli")]
        ("phases", phases::run),
        #[cfg(feature = "cli")]
        ("import", import::run),
        #[cfg(feature = "cli")]
        ("export", export::run),
        #[cfg(feature = "cli")]
        ("service", service::run),
        #[cfg(feature = "cli")]
        ("jobs", jobs::run),
        #[cfg(feature = "cli")]
        ("content", content::imports),
        #[cfg(feature = "cli")]
        ("sight", content::sight),
        #[cfg(feature = "cli")]
        ("antennas", antennas::run),
    ];
    let is_named = |name: &str| arguments.iter().any(|argument| argument == name);
    let runs_all = !is_named("--against") && !sections.iter().any(|(name, _)| is_named(name));
    let mut verdicts = Verdicts::default();
    for (_, run) in sections.iter().filter(|(name, _)| runs_all || is_named(name)) {
        run(&suite, &mut verdicts);
    }
    if let Some(program) = value_of("--against") {
        #[cfg(feature = "cli")]
        against::run(&suite, program.as_ref(), &mut verdicts);
        #[cfg(not(feature = "cli"))]
        panic!("comparing with {program} needs the default features");
    }
    table(&["what", "target", "measured", ""]);
    for (row, _) in &verdicts.0 {
        println!("{row}");
    }
    u8::from(!verdicts.0.iter().all(|&(_, is_met)| is_met)).into()
}
