//! `solve`, `verify` and `validate` as a user runs them.

use std::io::{BufRead, BufReader};

use rustix::process::Signal;
use serde_json::json;

use crate::support::{cli::*, server::*, *};

fn with_chain() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.put("chain.json", &small("chain"));
    sandbox
}

#[test]
fn a_local_and_a_remote_solve_write_the_same_plan() {
    let (sandbox, server) = (with_chain(), Server::start(""));
    let local = sandbox.run("solve chain.json --slots 600 --output local.json").succeeds();
    assert_contains(&local.stdout, &["fairness    0.5000", "Proven optimal", "limited by  channel \"1\""]);
    assert_contains(&local.stderr, &["C=120", "C=1 "]);
    sandbox.run(&format!("solve chain.json --slots 600 --output remote.json --server {}", server.address)).succeeds();
    assert_eq!(sandbox.read("local.json"), sandbox.read("remote.json"));
    assert_contains(&sandbox.run("verify chain.json local.json").succeeds().stdout, &["valid: fairness 0.500000"]);
}

#[test]
fn verify_confirms_the_bounds_of_a_plan_and_the_proof_of_a_refusal() {
    let sandbox = with_chain();
    sandbox.run("solve chain.json --output bare.json").succeeds();
    assert_contains(&sandbox.run("verify chain.json bare.json").succeeds().stderr, &["no certificate"]);
    sandbox.run("solve chain.json --slots 7 --certificate --output plan.json").succeeds();
    assert_contains(&sandbox.run("verify chain.json plan.json").succeeds().stdout, &["certificate proves all"]);
    let mut plan = sandbox.json("plan.json");
    plan["fairness_upper_bound"] = json!(0.499);
    sandbox.put("bold.json", &plan).run("verify chain.json bold.json").fails(5, &["certificate proves only 0.5"]);

    let earlier = sandbox.read("plan.json");
    sandbox
        .run("solve chain.json --min-fairness 0.6 --certificate --output plan.json")
        .fails(4, &["plan.refutation.json"]);
    assert_eq!(sandbox.read("plan.json"), earlier);
    sandbox.run("verify chain.json plan.refutation.json").fails(3, &["put --refutation before it"]);
    sandbox.run("verify chain.json --refutation plan.json").fails(3, &["leave out --refutation"]);
    let check = "verify chain.json --refutation plan.refutation.json";
    assert_contains(&sandbox.run(check).succeeds().stdout, &["no plan has a fairness above 0.5"]);
    sandbox.run("solve chain.json --min-fairness 0.6 --single-path --certificate --output plan.json").fails(4, &[]);
    assert_contains(&sandbox.run(check).succeeds().stdout, &["only for plans with --single-path"]);
    let mut faster = small("chain");
    for link in faster["topology"]["links"].as_array_mut().unwrap().iter_mut() {
        link["capacity_mbps"] = json!(99);
    }
    sandbox.put("chain.json", &faster).run(check).fails(5, &["refutation"]);
}

#[test]
fn pipes_carry_only_the_plan_and_progress_can_be_json() {
    let run = Run::of(
        &mut Sandbox::new().command("solve - --output - --progress json --method sweep --objective fairness"),
        small("chain").to_string().as_bytes(),
    );
    assert!(run.json()["routes"].is_array());
    let events: Vec<serde_json::Value> =
        run.stderr.lines().filter_map(|line| serde_json::from_str(line).ok()).collect();
    assert_eq!(events.iter().filter(|event| event["sweep_iteration"].is_object()).count(), 120);
}

#[test]
fn each_kind_of_failure_has_its_exit_code() {
    let (sandbox, mut many_faults) = (with_chain(), small("chain"));
    many_faults["demands"] = (0..100).map(|id| json!({"source": id, "rate_mbps": 1})).collect();
    sandbox.put("faults.json", &many_faults).put("budget.json", &small("chain-budget"));
    sandbox.run("solve chain.json --output plan.json").succeeds();
    let gone = Server::start("").url();

    sandbox.run("solve chain.json --method best").fails(2, &["possible values"]);
    sandbox.run("solve absent.json").fails(3, &["absent.json"]);
    sandbox.run("solve faults.json").fails(3, &["demands[0].source", "demands[99].source"]);
    sandbox.run("validate faults.json").fails(3, &["demands[99].source"]);
    sandbox.run("solve chain.json --min-fairness 0.8").fails(4, &["infeasible", "0.4995 can be reached"]);
    sandbox.run("solve chain.json --slots 2").fails(4, &["too few slots"]);
    sandbox.run("verify budget.json plan.json").fails(5, &["OVER_BUDGET"]);
    sandbox.run("report budget.json plan.json").fails(5, &["OVER_BUDGET"]);
    sandbox.run(&format!("solve chain.json --server {gone}")).fails(6, &["cannot reach"]);
}

#[test]
fn an_output_that_cannot_be_written_or_is_an_input_is_refused_before_solving() {
    let sandbox = with_chain();
    for output in ["no/such/folder.json", ".", "./chain.json"] {
        assert!(
            !sandbox
                .run(&format!("solve chain.json --output {output}"))
                .fails(3, &["cannot be written"])
                .stderr
                .contains("model:")
        );
    }
    assert_eq!(sandbox.json("chain.json"), small("chain"));
}

#[test]
fn ctrl_c_keeps_the_best_plan_so_far() {
    let sandbox = Sandbox::new();
    sandbox.put("large.json", &bundled("n600-fprim-r2c4"));
    let mut solve = sandbox
        .command("solve large.json --method optimal --objective throughput --gap 0 --slots 100000 --output plan.json")
        .spawn()
        .unwrap();
    let mut progress = BufReader::new(solve.stderr.take().unwrap()).lines();
    assert!(progress.any(|line| line.unwrap().contains("throughput plan")));
    signal(solve.id(), Signal::INT);
    assert!(solve.wait().unwrap().success());
    assert_eq!(sandbox.json("plan.json")["termination"]["limit"], "LIMIT_SHUTDOWN");
}

#[test]
fn names_cannot_steer_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("chain.json", small("chain").to_string().replace("\"a\"", "\"a\\u001b[2J\""));
    let run = sandbox.run("solve chain.json").succeeds();
    assert!(run.stdout.contains("[2J") && !(run.stdout + &run.stderr).contains('\u{1b}'));
}

#[test]
fn every_command_has_help_with_an_example_and_completions() {
    let sandbox = Sandbox::new();
    for command in [
        "solve",
        "validate",
        "verify",
        "import",
        "report",
        "export",
        "adopt",
        "generate",
        "batch",
        "serve",
        "completions",
    ] {
        assert_contains(
            &sandbox.run(&format!("{command} --help")).succeeds().stdout,
            &["Example", &format!("meshplan {command} ")],
        );
    }
    for shell in ["bash", "zsh", "fish"] {
        assert_contains(&sandbox.run(&format!("completions {shell}")).succeeds().stdout, &["min-fairness"]);
    }
}
