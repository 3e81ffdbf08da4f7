//! `meshplan upgrade` and `meshplan outages`, alone and in a batch.

use std::io::{BufRead, BufReader};

use rustix::process::Signal;
use serde_json::json;

use super::fork;
use crate::support::{cli::*, server::*, *};

#[test]
fn the_upgraded_scenario_and_its_plan_fit_together() {
    let sandbox = Sandbox::new();
    sandbox.put("mesh.json", &fork());
    let run = sandbox
        .run("upgrade mesh.json --budget 9 --gateway-cost 5 --cable-cost 4 --output up.yaml --plan-output plan.json");
    assert_contains(
        &run.succeeds().stdout,
        &["Buy 2 things for 8: fairness 1.000, from 0.2500 today", "1. lay a cable from \"gw\" to \"relay\""],
    );
    sandbox.run("verify up.yaml plan.json").succeeds();
    sandbox.run("verify mesh.json plan.json").fails(5, &["not valid"]);
    sandbox.run("upgrade mesh.json --gateway-cost 5").fails(3, &["--budget", "--min-fairness"]);
    sandbox.run("upgrade mesh.json --radio-cost 5 --min-fairness 0.9").fails(4, &["no upgrades reach"]);
    sandbox.run("upgrade mesh.json --radio-cost 5 --budget 1 --output mesh.json").fails(3, &["it is an input"]);
}

#[test]
fn the_table_has_one_row_for_each_node_and_keeps_text_as_text() {
    let (sandbox, mut scenario) = (Sandbox::new(), fork());
    scenario["topology"]["nodes"][1]["label"] = json!("=1+1\u{1b}[2J");
    let (server, _) = (Server::start(""), sandbox.put("mesh.json", &scenario));
    let run = sandbox
        .run(&format!("outages mesh.json --output outages.csv --gateway-cost 3 --server {}", server.url()))
        .succeeds();
    assert!(!run.stdout.contains('\u{1b}') && !run.stderr.contains('\u{1b}'));
    let rows = read_csv(sandbox.path("outages.csv"));
    let column = |name: &str| rows.iter().map(|row| row[name].as_str()).collect::<Vec<_>>();
    assert_eq!((column("node"), column("cut_off_demands")), (vec!["gw", "relay", "a", "b"], vec!["2", "2", "0", "0"]));
    assert_eq!(
        (column("backhaul_cut_off_demands"), column("remedy_cost")),
        (vec!["2", "", "", ""], vec!["3", "6", "", ""])
    );
    assert!(column("label")[1].starts_with("'="));
    assert_close(column("fairness")[2].parse().unwrap(), 0.5, 0.02);

    sandbox.run("outages mesh.json --links --output outages.csv").succeeds();
    assert_eq!(read_csv(sandbox.path("outages.csv")).iter().filter(|row| row["node"].is_empty()).count(), 3);
}

#[test]
fn a_signal_keeps_what_there_is() {
    let sandbox = Sandbox::new();
    sandbox.put("mesh.json", &bundled("n600-fprim-r2c4"));
    for (line, sign) in [
        ("upgrade mesh.json --budget 60 --gateway-cost 1 --advice", " for "),
        ("outages mesh.json --links --ranking", "replanned"),
    ] {
        let mut child =
            sandbox.command(&format!("{line} result.json --objective fairness --time-limit 600")).spawn().unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
        lines.by_ref().find(|line| line.as_ref().unwrap().contains(sign)).unwrap().unwrap();
        signal(child.id(), Signal::TERM);
        assert!(child.wait_with_output().unwrap().status.success());
        assert_eq!(sandbox.json("result.json")["termination"]["limit"], "LIMIT_SHUTDOWN");
    }
}

#[test]
fn a_batch_keeps_each_tasks_results_apart_and_skips_what_is_finished() {
    let sandbox = Sandbox::new();
    sandbox.put("nets/fork.json", &fork()).write("nets/bad.json", "{}");
    let tasks = ["", "--task upgrade --budget 1 --gateway-cost 1", "--task outages"];
    for said in ["1 solved, 0 unchanged, 1 failed", "0 solved, 1 unchanged, 1 failed"] {
        for task in tasks {
            assert_contains(&sandbox.run(&format!("batch nets --output nets {task}")).fails(7, &[]).stdout, &[said]);
        }
    }
    let [upgrade, outages] =
        ["upgrade", "outages"].map(|task| read_csv(sandbox.path(&format!("nets/summary-{task}.csv"))).remove(1));
    assert_eq!((&*upgrade["cost"], &*upgrade["result"]), ("1", "fork.upgrade-advice.json"));
    assert_eq!((&*outages["cut_off_demands"], &*outages["finding"]), ("2", "gateway \"gw\""));
    assert_eq!(
        sandbox.json("nets/fork.upgraded-scenario.json"),
        sandbox.json("nets/fork.upgrade-advice.json")["scenario"]
    );
    assert_eq!(read_csv(sandbox.path("nets/fork.outages.csv")).len(), 4);

    assert_contains(
        &sandbox.run("batch nets/fork.json --output nets --task upgrade --budget 2 --gateway-cost 1").stdout,
        &["1 solved"],
    );
    sandbox.run("batch nets --output nets --budget 1").fails(2, &["--budget needs --task upgrade"]);
}
