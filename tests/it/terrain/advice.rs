//! `meshplan upgrade --terrain`.

use super::with_ridge;
use crate::support::{assert_contains, cli::Sandbox, rasters::degrees};

/// The ridge leaves "farm" only a slow link.
fn valley() -> Sandbox {
    let sandbox =
        with_ridge(12.0, &[("hall", 855.0, 505.0, 10.0), ("barn", 755.0, 505.0, 10.0), ("farm", 1155.0, 505.0, 12.0)]);
    sandbox
        .run("import sites.csv --terrain land.tif --country US --channels 6 --downlink-mbps 40 -o mesh.json")
        .succeeds();
    sandbox
}

#[test]
fn a_higher_mast_is_bought_where_it_clears_a_path() {
    let sandbox = valley();
    let flags = "--terrain land.tif --budget 1 --mast-cost 1 --mast-raise-m 10 -o up.json --plan-output plan.json --advice advice.json";
    assert_contains(
        &sandbox.run(&format!("upgrade mesh.json {flags} --report r.html")).succeeds().stdout,
        &["raise the antenna of"],
    );
    let advice = sandbox.json("advice.json");
    assert!(advice["value"].as_f64().unwrap() > 1.3 * advice["today_value"].as_f64().unwrap(), "{}", advice["value"]);
    sandbox.run("verify up.json plan.json").succeeds();

    // The same as importing the sites with that mast built.
    let mast = &advice["steps"][0]["upgrade"]["mast"];
    let raised = |line: &str| {
        let mut cells: Vec<String> = line.split(',').map(str::to_owned).collect();
        if mast["node"] == cells[0] {
            cells[3] = mast["height_m"].to_string();
        }
        cells.join(",") + "\n"
    };
    sandbox.write("sites.csv", String::from_iter(sandbox.read("sites.csv").lines().map(raised)));
    let built = sandbox
        .run("import sites.csv --terrain land.tif --country US --channels 6 --downlink-mbps 40")
        .succeeds()
        .json();
    let rates = |scenario: &serde_json::Value| {
        let links = scenario["topology"]["links"].as_array().unwrap().iter();
        std::collections::BTreeSet::from_iter(
            links.map(|it| format!("{} {} {}", it["source"], it["target"], it["capacity_mbps"])),
        )
    };
    assert_eq!(rates(&sandbox.json("up.json")), rates(&built));
}

#[test]
fn only_sites_with_a_path_are_offered() {
    let sandbox = valley();
    let rows = [("ridge", 1015.0, 505.0), ("beyond", 5905.0, 105.0)]
        .map(|(id, x, y)| format!("site,{id},1,{},6\n", degrees(x, y)));
    sandbox.write("quotes.csv", "kind,node,cost,latitude,longitude,height_m\n".to_owned() + &rows.concat());
    let run = sandbox.run("upgrade mesh.json --terrain land.tif --budget 1 --candidates quotes.csv --site-cost 2 -o up.json --plan-output p.json").succeeds();
    assert_contains(&run.stderr, &["would gain no link", "\"beyond\""]);
    assert_contains(&run.stdout, &["add the site \"ridge\""]);
    sandbox.run("verify up.json p.json").succeeds();

    for flags in ["--site-cost 1", "--mast-cost 1", "--candidates quotes.csv"] {
        sandbox.run(&format!("upgrade mesh.json --budget 1 {flags}")).fails(3, &["--terrain"]);
    }
    sandbox.run("upgrade mesh.json --budget 1 --gateway-cost 1").succeeds();
    sandbox.run("generate --nodes 9 -o plain.json").succeeds();
    sandbox
        .run("upgrade plain.json --budget 1 --mast-cost 1 --terrain land.tif")
        .fails(3, &["import it with --terrain"]);
}

#[test]
fn a_channel_that_wifi_lacks_keeps_its_frequency_apart_from_its_id_and_in_format_0_3_within_it() {
    let sandbox =
        with_ridge(12.0, &[("hall", 855.0, 505.0, 10.0), ("barn", 755.0, 505.0, 10.0), ("farm", 1155.0, 505.0, 16.0)]);
    let sites = sandbox.read("sites.csv");
    let (header, rows) = sites.split_once('\n').unwrap();
    sandbox.write("sites.csv", format!("{header},frequency_mhz\n{}", rows.replace('\n', ",3420\n")));
    sandbox.run("import sites.csv --terrain land.tif --downlink-mbps 40 -o mesh.json").succeeds();
    let mut old = sandbox.json("mesh.json");
    let frequencies = old["terrain"].as_object_mut().unwrap().remove("frequencies").unwrap();
    assert_eq!(frequencies[0]["centre_mhz"], 3420.0);
    sandbox.put("old.json", &old).write("renamed.json", sandbox.read("mesh.json").replace("3420MHz/20", "licensed"));

    let values = ["mesh", "old", "renamed"].map(|name| {
        let flags = "--terrain land.tif --budget 1 --mast-cost 1 --mast-raise-m 10 --advice -";
        let advice = sandbox.run(&format!("upgrade {name}.json {flags}")).succeeds().json();
        assert_eq!(advice["steps"].as_array().unwrap().len(), 1, "{name}");
        advice["value"].clone()
    });
    assert!(values.iter().all(|value| *value == values[0]), "{values:?}");
}
