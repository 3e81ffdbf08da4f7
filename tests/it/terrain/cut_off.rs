//! Sites without a path keep their demands, and upgrades connect them.

use super::*;
use crate::support::assert_contains;

const UPGRADE: &str = "upgrade mesh.json --terrain land.tif -o up.json --plan-output plan.json --advice advice.json";

/// A ridge of 20 m hides "behind" from the others.
fn hidden(gateway: &str, customer: &str) -> Sandbox {
    let rows = [("gw", 305.0, 505.0, gateway), ("near", 405.0, 605.0, customer), ("behind", 1405.0, 505.0, customer)];
    with_table(20.0, "role,height_m,gain_dbi,beamwidth", &rows)
}

fn served(sandbox: &Sandbox) -> usize {
    sandbox.run("verify up.json plan.json").succeeds();
    sandbox.json("plan.json")["demands"].as_array().unwrap().iter().filter(|it| it["served_mbps"].is_number()).count()
}

#[test]
fn solving_plans_the_rest_and_names_the_site_with_its_reason() {
    let sandbox = hidden("pop,10,17,", "cpe,6,23,10");
    let (scenario, said) = imported(&sandbox, "--preset wifi-5");
    assert_eq!(scenario["demands"].as_array().unwrap().len(), 4);
    assert_contains(&said, &["sites behind an obstacle, whose demands are kept but skipped (1): behind"]);

    let reason = ["\"behind\" is left out, since an obstacle takes", "from its best path, to \"gw\""];
    assert_contains(&sandbox.run("solve mesh.json -o plan.json --report report.html").succeeds().stdout, &reason);
    assert_eq!(sandbox.json("plan.json")["fairness"], 1.0);
    assert_contains(
        &sandbox.read("report.html"),
        &["served in full; 1 more has no path", "behind</button>: an obstacle takes"],
    );
    sandbox.run("verify mesh.json plan.json").succeeds();
    sandbox.run("outages mesh.json").succeeds();
}

#[test]
fn a_mast_is_bought_to_connect_it_under_each_model() {
    for (gateway, customer) in [("pop,10,17,", ",6,17,"), ("pop,10,17,120", "cpe,6,23,10")] {
        for flags in ["--preset wifi-5 --country ES", "--preset openwrt --country ES --radar"] {
            let sandbox = hidden(gateway, customer);
            imported(&sandbox, flags);
            let masts = "--mast-cost 100 --mast-raise-m 30";
            let run = sandbox.run(&format!("{UPGRADE} {masts} --budget 150")).succeeds();
            assert_contains(&run.stdout, &["raise the antenna of"]);
            assert_eq!(served(&sandbox), 4, "{customer} {flags}");
            if customer.starts_with("cpe") {
                assert_eq!(figures(&sandbox.json("up.json"), "behind", "azimuth_deg"), [270.0]);
            }

            let run = sandbox.run(&format!("{UPGRADE} {masts} --budget 99")).succeeds();
            assert_contains(&run.stdout, &["no way was found to connect \"behind\" within the budget"]);
            assert_eq!(served(&sandbox), 2);
        }
    }
}

#[test]
fn a_candidate_site_keeps_its_own_radios_and_antennas() {
    let sandbox = hidden("pop,10,17,120", "cpe,6,23,10");
    imported(&sandbox, "--preset wifi-5");
    let buy = |columns: &str, rows: &[&str]| {
        let place = rasters::degrees(1015.0, 505.0);
        let rows = String::from_iter(rows.iter().map(|cells| format!("site,hub,{place},8,{cells}\n")));
        sandbox.write("hub.csv", format!("kind,node,latitude,longitude,height_m,cost,{columns}\n{rows}"));
        sandbox.run(&format!("{UPGRADE} --candidates hub.csv --budget 2000")).succeeds();
        assert_eq!(served(&sandbox), 4, "{columns}");
        sandbox.json("up.json")
    };
    let all_round = buy("gain_dbi,radios", &["1500,17,4"]);
    let hub = node(&all_round, "hub");
    assert_eq!((hub["radios"].as_array().unwrap().len(), hub["antenna"]["gain_dbi"].as_f64()), (4, Some(17.0)));

    let aimed = buy("gain_dbi,beamwidth", &["1500,25,8", "200,16,90"]);
    assert_eq!(
        [figures(&aimed, "hub", "gain_dbi"), figures(&aimed, "hub", "azimuth_deg")],
        [[25.0, 16.0], [270.0, 90.0]]
    );
    assert_eq!((peers(&aimed, "behind"), sandbox.json("advice.json")["cost"].as_f64()), (vec!["hub"], Some(1700.0)));
}

#[test]
fn the_budget_connects_as_many_as_it_can_also_where_one_needs_two_purchases() {
    let sites = [("gw", 0.0), ("a", 100.0), ("b", 500.0), ("c", 560.0), ("d", -500.0)];
    let table = String::from_iter(sites.map(|(id, x)| format!("{id},{x},0,{}\n", id == "gw")));
    let sandbox = Sandbox::new();
    sandbox.write("sites.csv", format!("id,x_m,y_m,gateway\n{table}")).run("import sites.csv -o mesh.json").succeeds();
    sandbox.write("offers.csv", "kind,node,cost,x_m,y_m\nsite,r1,10,240,0\nsite,r2,10,380,0\ngateway,d,15,,\n");
    for (budget, demands) in [(9, 2), (15, 4), (20, 6), (35, 8)] {
        sandbox
            .run(&format!(
                "upgrade mesh.json --candidates offers.csv --budget {budget} -o up.json --plan-output plan.json"
            ))
            .succeeds();
        assert_eq!(served(&sandbox), demands, "{budget}");
    }
}

#[test]
fn a_dish_is_not_aimed_along_a_path_that_needs_two_masts() {
    // Two masts of 24 m would clear the ridge for less than the site on it costs, but one would not.
    let rows =
        [("gw", 305.0, 505.0, "pop,6,17,"), ("near", 405.0, 605.0, ",6,17,"), ("behind", 1705.0, 505.0, "cpe,6,23,10")];
    let sandbox = with_table(22.0, "role,height_m,gain_dbi,beamwidth", &rows);
    imported(&sandbox, "--preset wifi-5 --country ES");
    let place = rasters::degrees(1015.0, 805.0);
    sandbox.write("hub.csv", format!("kind,node,latitude,longitude,height_m,cost\nsite,hub,{place},8,250\n"));
    sandbox.run(&format!("{UPGRADE} --candidates hub.csv --mast-cost 100 --mast-raise-m 18 --budget 300")).succeeds();
    assert_eq!(served(&sandbox), 4);
    assert_eq!(peers(&sandbox.json("up.json"), "behind"), ["hub"]);
}

#[test]
fn masts_that_are_too_low_to_gain_a_link_are_named_as_the_cause() {
    let rows = [("gw", 305.0, 505.0, "10"), ("near", 355.0, 505.0, "10"), ("behind", 1405.0, 505.0, "6")];
    let sandbox = with_table(60.0, "height_m", &rows);
    imported(&sandbox, "--preset wifi-5");
    sandbox
        .run(&format!("{UPGRADE} --mast-cost 100 --budget 300"))
        .fails(3, &["would gain any link", "--mast-raise-m"]);
}
