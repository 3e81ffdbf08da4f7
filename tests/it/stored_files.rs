//! Files that a release wrote must open whole in every later one. Add to `tests/data/stored`; never edit it.

use std::{fs, process::Command};

use crate::support::{cli::*, *};

#[test]
fn stored_scenarios_and_plans_open_whole_in_every_format() {
    let releases: Vec<_> =
        fs::read_dir(project_path("tests/data/stored")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!releases.is_empty());
    for folder in releases {
        let request = Request::of(meshplan::read_scenario(folder.join("scenario.json")).unwrap());
        assert_eq!(meshplan::read_scenario(folder.join("scenario.binpb")).ok(), request.0.scenario);
        let plan = meshplan::read_plan(folder.join("batch/scenario.plan.json")).unwrap();
        assert_eq!(request.violations(&plan), []);
        for other in ["plan.yaml", "plan.binpb"] {
            assert_eq!(meshplan::read_plan(folder.join(other)).as_ref(), Ok(&plan));
        }

        let sandbox = Sandbox::new();
        meshplan::write_plan(sandbox.path("again.json"), &plan).unwrap();
        assert_eq!(sandbox.json("again.json"), read_json(folder.join("batch/scenario.plan.json")));
        assert!(Command::new("cp").arg("-r").arg(folder.join(".")).arg(sandbox.path("")).status().unwrap().success());
        assert_contains(&sandbox.run("batch scenario.json --output batch").succeeds().stdout, &["1 unchanged"]);
    }
}
