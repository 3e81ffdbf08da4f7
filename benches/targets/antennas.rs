//! What directional antennas cost an import, and how well their networks are planned.

use rand::Rng;

use crate::{
    Suite, Verdicts,
    support::{cli::Sandbox, networks::random, rasters},
    timed,
};

const SEEDS: [u64; 3] = [1, 2, 3];
const IMPORT: &str = "import sites.csv --terrain town.tif --country ES --output mesh.json";

/// Roofs of the invented town. The first are gateways with three sectors, and the others customers with a dish. Without
/// `has_antennas`, the same sites have the default antenna for all directions.
fn town(seed: u64, [gateways, customers]: [usize; 2], has_antennas: bool) -> Sandbox {
    let (sandbox, random) = (Sandbox::new(), &mut random(seed));
    let mut table = "id,latitude,longitude,height_m,role,gain_dbi,beamwidth\n".to_owned();
    for number in 0..gateways + customers {
        let [x, y] = [(); 2].map(|()| 40.0 * f64::from(random.random_range(1..84)) + random.random_range(4.0..24.0));
        let rows: &[&str] = match (number < gateways, has_antennas) {
            (true, true) => &["15,pop,17,120"; 3],
            (true, false) => &["15,pop,,"],
            (false, true) => &["4,cpe,23,10"],
            (false, false) => &["4,cpe,,"],
        };
        table.extend(rows.iter().map(|cells| format!("roof{number},{},{cells}\n", rasters::degrees(x, y))));
    }
    sandbox.write("town.tif", rasters::geotiff([3400.0; 2], 2.5, rasters::town)).write("sites.csv", table);
    sandbox
}

pub fn run(_: &Suite, verdicts: &mut Verdicts) {
    let ratio = |seed: u64| {
        let [with, without] = [true, false].map(|has_antennas| {
            let sandbox = town(seed, [30, 970], has_antennas);
            timed(|| sandbox.run(&format!("{IMPORT} --preset wifi-5")).succeeds()).1
        });
        with / without
    };
    let worst = SEEDS.map(ratio).into_iter().fold(0.0, f64::max);
    verdicts.add(
        "importing 1,000 sites with antennas against the same without, worst of three towns",
        "≤ 2 times",
        format!("{worst:.2} times"),
        worst <= 2.0,
    );

    let gaps = ["wifi-5", "openwrt --radar"].map(|preset| {
        let gap = |seed: u64| {
            let sandbox = town(seed, [2, 60], true);
            sandbox.run(&format!("{IMPORT} --preset {preset}")).succeeds();
            sandbox.run("solve mesh.json --output plan.json").succeeds();
            sandbox.json("plan.json")["gap"].as_f64().unwrap()
        };
        SEEDS.map(gap).into_iter().fold(0.0, f64::max)
    });
    verdicts.add(
        "gap for 60 dishes and two gateways with three sectors, worst of three towns: scheduled, ordinary Wi-Fi",
        "≤ 10%",
        format!("{:.1}%, {:.1}%", 100.0 * gaps[0], 100.0 * gaps[1]),
        gaps.iter().all(|&gap| gap <= 0.1),
    );
}
