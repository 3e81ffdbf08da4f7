//! Antennas that do not say where they point.

use rand::Rng;

use super::*;
use crate::support::{Request, assert_contains, networks::random};

const COLUMNS: &str = "role,height_m,gain_dbi,beamwidth";
const DISH: &str = "cpe,5,23,10";

#[test]
fn a_dish_takes_its_strongest_peer_and_the_import_says_where_it_points() {
    let rows =
        [("gw1", 2000.0, 500.0, "pop,35,12,"), ("gw2", 3300.0, 500.0, "pop,35,12,"), ("home", 3000.0, 200.0, DISH)];
    let (scenario, said) = imported(&with_table(0.0, COLUMNS, &rows), "--channels 100");
    assert_eq!(peers(&scenario, "home"), ["gw2"]);
    // It is 424 m away to the north-east, and 30 m higher.
    assert_contains(&said, &["home at 45° with a tilt of 4°"]);
    assert_eq!(node(&scenario, "home")["radio_antennas"][0]["aimed"], true);
}

#[test]
fn sectors_turn_to_their_customers_and_one_without_any_stays_off() {
    let mut rows = vec![("gw", 3000.0, 500.0, "pop,40,16,60"); 3];
    rows.extend([("a", 3400.0, 450.0, DISH), ("b", 3400.0, 550.0, DISH), ("c", 3000.0, 100.0, DISH)]);
    let (scenario, _) = imported(&with_table(0.0, COLUMNS, &rows[1..]), "--preset wifi-5");
    assert_eq!(
        [figures(&scenario, "gw", "azimuth_deg"), figures(&scenario, "gw", "tilt_deg")],
        [[90.0, 180.0], [-5.0, -5.0]]
    );

    let (_, said) = imported(&with_table(0.0, COLUMNS, &[rows[0], rows[0], rows[5]]), "--preset wifi-5");
    assert_contains(&said, &["left off the air (1): gw radio 1"]);
}

#[test]
fn a_relay_points_its_dish_toward_the_gateway_and_its_sector_beyond() {
    let rows = [
        ("gw", 105.0, 505.0, "pop,10,23,10"),
        ("hill", 1015.0, 505.0, "relay,10,23,10"),
        ("hill", 1015.0, 505.0, "relay,10,16,90"),
        ("farm", 1515.0, 505.0, DISH),
    ];
    let (scenario, _) = imported(&with_table(60.0, COLUMNS, &rows), "--preset wifi-5");
    assert_eq!(figures(&scenario, "hill", "azimuth_deg"), [270.0, 90.0]);
    let plan = Request::new(&scenario).solve();
    assert!(plan.routes.iter().any(|route| route.nodes == ["gw", "hill", "farm"]));
}

#[test]
fn in_a_town_each_customer_has_one_peer_within_its_beam_or_a_reason() {
    let (sandbox, random) = (Sandbox::new(), &mut random(3));
    let (mut table, mut places) = (format!("id,latitude,longitude,{COLUMNS}\n"), HashMap::new());
    for number in 0..42 {
        let (id, [x, y]) =
            (format!("roof{number}"), [(); 2].map(|()| 14.0 + 40.0 * f64::from(random.random_range(0..40))));
        let rows = if number < 2 { &["pop,30,17,120"; 3][..] } else { &["cpe,4,23,10"] };
        table.extend(rows.iter().map(|cells| format!("{id},{},{cells}\n", rasters::degrees(x, y))));
        places.insert(id, [x, y]);
    }
    sandbox.write("land.tif", rasters::geotiff([1600.0; 2], 4.0, rasters::town)).write("sites.csv", table);

    for flags in ["--preset wifi-5", "--preset openwrt --radar --channels 100,104,108,112,116"] {
        let (scenario, _) = imported(&sandbox, &format!("--country ES {flags}"));
        let (mut served, mut named) = (0, 0);
        for demand in scenario["demands"].as_array().unwrap().iter().filter(|demand| demand["source"].is_string()) {
            let id = demand["source"].as_str().unwrap();
            match peers(&scenario, id)[..] {
                [] => named += usize::from(demand["no_path_reason"].as_str().unwrap().contains("an obstacle takes")),
                [peer] => {
                    let [east, north] = [0, 1].map(|axis| places[peer][axis] - places[id][axis]);
                    assert_within(
                        (figures(&scenario, id, "azimuth_deg")[0] - east.atan2(north).to_degrees() + 180.0)
                            .rem_euclid(360.0),
                        180.0,
                        0.1,
                    );
                    served += 1;
                }
                _ => panic!("{id} has several peers"),
            }
        }
        assert!(served >= 10 && named >= 3 && served + named == 40, "{served} and {named}");
        let request = Request::new(&scenario).fairness().gap(0.05).certified();
        assert_eq!(request.violations(&request.solve()), []);
    }
}
