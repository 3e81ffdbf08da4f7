//! `meshplan batch`.

use serde_json::json;

use crate::support::{cli::*, server::*, *};

fn three_scenarios() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .put("in/chain.json", &small("chain"))
        .put("in/ring.json", &small("ring5"))
        .put("in/deep/chain.json", &small("chain-budget"));
    sandbox.write("in/notes.txt", "not a scenario");
    sandbox
}

fn column(sandbox: &Sandbox, summary: &str, name: &str) -> Vec<String> {
    read_csv(sandbox.path(summary)).iter().map(|row| row[name].clone()).collect()
}

#[test]
fn a_bad_scenario_fails_alone() {
    let sandbox = three_scenarios();
    sandbox.write("in/broken.json", "{").put("in/empty.json", &json!({}));
    sandbox.run("batch in absent.json --output out").fails(7, &["3 of 6"]);
    assert_eq!(
        column(&sandbox, "out/summary.csv", "status"),
        ["failed", "failed", "solved", "solved", "failed", "solved"]
    );
    assert_contains(
        &column(&sandbox, "out/summary.csv", "error").concat(),
        &["No such file", "line 1", "scenario.topology"],
    );
    assert_eq!(sandbox.json("out/deep/chain.plan.json")["fairness"], 0.25);
}

#[test]
fn a_rerun_solves_only_what_changed() {
    let sandbox = three_scenarios();
    let statuses = |flags: &str| {
        sandbox.run(&format!("batch in --output in/out {flags}")).succeeds();
        column(&sandbox, "in/out/summary.csv", "status")
    };
    assert_eq!(statuses(""), ["solved"; 3]);
    sandbox.write("in/ring.json", small("ring5").to_string());
    assert_eq!(statuses(""), ["unchanged"; 3]);
    sandbox.put("in/chain.json", &small("chain-energy")).write("in/out/ring.plan.json", "{");
    assert_eq!(statuses(""), ["solved", "unchanged", "solved"]);
    assert_eq!(statuses("--slots 500"), ["solved"; 3]);
}

#[test]
fn a_plan_whose_scenario_broke_is_set_aside() {
    let sandbox = three_scenarios();
    sandbox.run("batch in --output out").succeeds();
    sandbox.write("in/ring.json", "{").run("batch in --output out").fails(7, &[]);
    assert!(!sandbox.path("out/ring.plan.json").exists() && sandbox.path("out/ring.plan.json.outdated").exists());
}

#[test]
fn namesakes_from_a_list_get_plans_of_their_own() {
    let sandbox = three_scenarios();
    sandbox.write("in/list", "# two chains\r\nchain.json\r\n\r\ndeep/chain.json\r\n./chain.json\r\n");
    sandbox.run("batch --list in/list --output out").succeeds();
    let plans = column(&sandbox, "out/summary.csv", "plan");
    assert!(plans.len() == 2 && plans[0] != plans[1]);
}

#[test]
fn names_cannot_become_formulas() {
    let (sandbox, mut chain) = (Sandbox::new(), small("chain"));
    chain["name"] = json!(" =1+1;@SUM(A1)");
    sandbox.put("-x.json", &chain).run("batch --output out -- -x.json").succeeds();
    let row = &read_csv(sandbox.path("out/summary.csv"))[0];
    assert_eq!([&row["scenario"], &row["name"], &row["plan"]], ["'-x.json", "' =1+1;@SUM(A1)", "'-x.plan.json"]);
    assert_contains(&sandbox.read("out/summary.csv"), &["\"' =1+1;@SUM(A1)\""]);
}

#[test]
fn shards_split_the_work_and_may_run_twice_at_once() {
    let sandbox = three_scenarios();
    let start = |index: &str| {
        sandbox.command("batch in --output out --shards 2").env("JOB_COMPLETION_INDEX", index).spawn().unwrap()
    };
    assert!(["0", "0", "1"].map(start).into_iter().all(|mut shard| shard.wait().unwrap().success()));
    assert_eq!(column(&sandbox, "out/summary-0-of-2.csv", "plan"), ["chain.plan.json", "ring.plan.json"]);
    assert_eq!(column(&sandbox, "out/summary-1-of-2.csv", "plan"), ["deep/chain.plan.json"]);
    assert_contains(&sandbox.run("batch in --output out").succeeds().stdout, &["0 solved, 3 unchanged"]);
    Run::of(sandbox.command("batch in --output out").env("JOB_COMPLETION_INDEX", "1"), b"").fails(2, &["--shards"]);
    sandbox.run("batch in --output out --shards 2 --shard-index 2").fails(2, &["no shard 2"]);
}

#[test]
fn a_full_queue_is_waited_out_but_a_dead_server_is_not() {
    let (sandbox, server) = (three_scenarios(), Server::start("--workers 1 --queue 0"));
    let line = |folder: &str| format!("batch in --output {folder} --jobs 3 --retries 0 --server {}", server.url());
    sandbox.run(&line("busy")).succeeds();
    let line = line("dead");
    drop(server);
    sandbox.run(&line).fails(7, &["UNAVAILABLE"]);
}
