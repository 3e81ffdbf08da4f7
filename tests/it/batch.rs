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
    let whole = column(&sandbox, "out/summary.csv", "plan");
    assert_eq!(whole, ["chain.plan.json", "deep/chain.plan.json", "ring.plan.json"]);
    sandbox.run("batch in --output half --shards 2 --shard-index 1").succeeds();
    assert!(!sandbox.path("half/summary.csv").exists());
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

#[test]
fn an_invisible_character_does_not_hide_a_formula_and_a_file_name_forges_no_line() {
    let (sandbox, mut chain) = (Sandbox::new(), small("chain"));
    chain["name"] = json!("\u{feff}\u{200b}=1+1");
    sandbox.put("in.json", &chain).run("batch in.json --output out").succeeds();
    assert_eq!(column(&sandbox, "out/summary.csv", "name"), ["'\u{feff}\u{200b}=1+1"]);
    let run = Run::of(sandbox.command("validate").arg("a\nvalid: b.json"), b"").fails(3, &["a\\nvalid"]);
    assert_eq!(run.stderr.lines().count(), 1);
}

fn files(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn names_do_not_depend_on_spelling_and_a_namesake_leaves_no_stale_plan() {
    let sandbox = three_scenarios();
    let run = |inputs: &str| sandbox.run(&format!("batch {inputs} --output out")).succeeds().stdout;
    run("in/chain.json");
    assert_contains(&run("in/chain.json in/deep/chain.json"), &["1 solved, 1 unchanged"]);
    let (plans, before) = (column(&sandbox, "out/summary.csv", "plan"), files(&sandbox, "out"));
    assert!(!before.contains(&"chain.plan.json".to_owned()), "{before:?}");
    let respelt = format!("./in/deep/../chain.json {}", sandbox.path("in/deep/chain.json").display());
    assert_contains(&run(&respelt), &["2 unchanged"]);
    assert_eq!((column(&sandbox, "out/summary.csv", "plan"), files(&sandbox, "out")), (plans, before));
}

#[test]
fn a_plan_that_cannot_be_replaced_is_set_aside_and_an_unwritable_summary_stops_the_start() {
    let sandbox = three_scenarios();
    sandbox.run("batch in/ring.json --output out").succeeds();
    // A limit on the size of files stands in for a full disk.
    let mut limited = std::process::Command::new("sh");
    let script = format!(
        "trap '' XFSZ; ulimit -f 1; exec {} batch in/ring.json --output out --slots 500",
        env!("CARGO_BIN_EXE_meshplan")
    );
    let output = limited.args(["-c", &script]).current_dir(sandbox.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(7));
    assert_eq!(files(&sandbox, "out"), [".receipts", "ring.plan.json.outdated", "summary.csv"]);

    sandbox.write("blocked/summary.csv/inside", "").run("batch in --output blocked").fails(3, &["cannot be written"]);
    assert_eq!(files(&sandbox, "blocked"), ["summary.csv"]);
}

#[test]
fn the_number_of_threads_makes_nothing_outdated() {
    let sandbox = three_scenarios();
    sandbox.run("batch in --output out --threads 2").succeeds();
    assert_contains(&sandbox.run("batch in --output out").succeeds().stdout, &["3 unchanged"]);
}

#[test]
fn a_killed_writers_temporary_file_is_removed_and_a_live_ones_is_not() {
    let sandbox = three_scenarios();
    sandbox.write("out/.meshplan-dead00", "{").write("out/.meshplan-alive0", "{").write("out/.meshplan-my-notes", "{");
    let alive = std::fs::File::open(sandbox.path("out/.meshplan-alive0")).unwrap();
    alive.lock().unwrap();
    sandbox.run("batch in/ring.json --output out").succeeds();
    assert_eq!(files(&sandbox, "out")[..3], [".meshplan-alive0", ".meshplan-my-notes", ".receipts"]);
}

#[test]
fn sigterm_stops_a_batch_which_keeps_what_is_finished() {
    let sandbox = Sandbox::new();
    sandbox.put("in/a.json", &small("chain")).put("in/b.json", &bundled("n600-fprim-r2c4"));
    let flags = "--jobs 1 --method optimal --objective throughput --slots 100000 --gap 0 --time-limit 600";
    let mut batch = sandbox.command(&format!("batch in --output out {flags}")).spawn().unwrap();
    wait_until("the first is solved", || sandbox.path("out/.receipts/a.json").exists().then_some(()));
    signal(batch.id(), rustix::process::Signal::TERM);
    assert_eq!(wait_until("the batch ends", || batch.try_wait().unwrap()).code(), Some(7));
    assert_eq!(column(&sandbox, "out/summary.csv", "status"), ["solved", "stopped"]);
}
