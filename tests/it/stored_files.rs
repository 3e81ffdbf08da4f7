//! Files that a release wrote must open whole in every later one. Add to `tests/data/stored`; never edit it.

use std::{fs, process::Command};

use crate::support::{cli::*, *};

fn copy_of(stored: &str) -> Sandbox {
    let (sandbox, folder) = (Sandbox::new(), project_path("tests/data/stored").join(stored).join("."));
    assert!(Command::new("cp").arg("-r").arg(folder).arg(sandbox.path("")).status().unwrap().success());
    sandbox
}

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

        let (sandbox, files) = (Sandbox::new(), fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()));
        let further = files.filter(|path| path.to_string_lossy().ends_with(".plan.json"));
        for path in further.chain([folder.join("batch/scenario.plan.json")]) {
            let plan = meshplan::read_plan(&path).unwrap();
            assert_eq!(request.violations(&plan), []);
            meshplan::write_plan(sandbox.path("again.json"), &plan).unwrap();
            assert_eq!(sandbox.json("again.json"), read_json(path));
        }
        assert!(Command::new("cp").arg("-r").arg(folder.join(".")).arg(sandbox.path("")).status().unwrap().success());
        assert_contains(&sandbox.run("batch scenario.json --output batch").succeeds().stdout, &["1 unchanged"]);
    }
}

/// Made by `meshplan batch scenario.json --output batch` with these flags.
#[test]
fn stored_offers_advice_and_rankings_open_whole() {
    let sandbox = copy_of("0.2");
    for task in ["upgrade --budget 9 --candidates offers.json", "outages --links --candidates candidates.csv"] {
        let said = sandbox.run(&format!("batch scenario.json --output batch --task {task}")).succeeds().stdout;
        assert_contains(&said, &["1 unchanged"]);
    }
    let advice = sandbox.json("batch/scenario.upgrade-advice.json");
    sandbox.put("upgraded.plan.json", &advice["plan"]);
    let results = "--advice batch/scenario.upgrade-advice.json --ranking batch/scenario.outage-ranking.json";
    let page =
        sandbox.run(&format!("report batch/scenario.upgraded-scenario.json upgraded.plan.json {results} --output -"));
    assert_contains(&page.succeeds().stdout, &["data-upgrade=\"0\"", "Remedy: "]);
}

/// The tutorial's import and its plan.
#[test]
fn a_stored_mesh_of_stock_routers_opens_whole_and_still_exports() {
    let sandbox = copy_of("0.3/town");
    meshplan::write_plan(sandbox.path("again.json"), &meshplan::read_plan(sandbox.path("plan.json")).unwrap()).unwrap();
    assert_eq!(sandbox.json("again.json"), sandbox.json("plan.json"));
    sandbox.run("export mesh.json plan.json --openwrt routers").succeeds();
    assert_contains(&fs::read_to_string(sandbox.path("routers/order.csv")).unwrap(), &["bakery"]);
}

/// The scenario was imported over terrain. The offers are those of `SurveyOffers`, with masts and their links.
#[test]
fn stored_terrain_and_masts_open_whole() {
    let sandbox = copy_of("0.3");
    for task in ["upgrade --budget 200 --candidates offers.json", "outages"] {
        let said = sandbox.run(&format!("batch scenario.json --output batch --task {task}")).succeeds().stdout;
        assert_contains(&said, &["1 unchanged"]);
    }
    let scenario = meshplan::read_scenario(sandbox.path("scenario.json")).unwrap();
    assert!(scenario.terrain.unwrap().relief.is_some());
    assert!(scenario.topology.unwrap().nodes.iter().all(|node| node.antenna.is_some() && !node.disturbs.is_empty()));

    sandbox.put("upgraded.plan.json", &sandbox.json("batch/scenario.upgrade-advice.json")["plan"]);
    let files = "batch/scenario.upgraded-scenario.json upgraded.plan.json --advice batch/scenario.upgrade-advice.json";
    assert_contains(&sandbox.run(&format!("report {files} --output -")).succeeds().stdout, &["raise the antenna"]);
}

/// Made by `meshplan batch ./a/net.json ./b/net.json --output out --threads 3`.
#[test]
fn the_first_releases_namesakes_and_threads_count_as_finished() {
    let sandbox = copy_of("0.1/namesakes");
    let said = sandbox.run("batch ./a/net.json ./b/net.json --output out").succeeds().stdout;
    assert_contains(&said, &["2 unchanged"]);
    assert_eq!(fs::read_dir(sandbox.path("out")).unwrap().count(), 4);
}

/// Holds if it compiles: a new field must not take a derived trait from a released message.
#[test]
fn released_messages_keep_their_traits() {
    use meshplan::v1;
    fn copies<T: Copy + Default + PartialEq + std::fmt::Debug>() {
        let value = T::default();
        assert_eq!([value, value], [T::default(); 2]);
    }
    fn hashes<T: Eq + std::hash::Hash + Default>() {
        assert_eq!(std::collections::HashSet::from([T::default(), T::default()]).len(), 1);
    }
    macro_rules! each {
        ($check:ident: $($message:ident)*) => { $($check::<v1::$message>();)* };
    }
    each!(copies: ModelSize SolveOptions SlotRun DemandService SweepResult Step Queued SweepIteration
        CapacityUncertainty Position Gateway RateStep RtsCts FixedPowerProtocol Protocol Transmitter HopCount);
    each!(hashes: Problem ModelSize Violation SlotRun Hop Termination Queued Radio RtsCts FixedPowerProtocol
        HopCount LinkPair LinkEnds);
}
