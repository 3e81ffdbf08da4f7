//! `meshplan sight`.

use std::collections::HashMap;

use rand::Rng;

use super::with_ridge;
use crate::support::{
    assert_contains,
    cli::Sandbox,
    networks::random,
    rasters::{self, HOLE},
    read_csv,
    server::Server,
};

fn paths(sandbox: &Sandbox, flags: &str) -> (Vec<HashMap<String, String>>, String) {
    let run = sandbox.run(&format!("sight sites.csv --output paths.csv {flags}")).succeeds();
    (read_csv(sandbox.path("paths.csv")), run.stderr)
}

fn figure(row: &HashMap<String, String>, column: &str) -> f64 {
    row[column].parse().unwrap()
}

#[test]
fn a_ridge_is_found_and_the_masts_named_clear_it() {
    let look = |west_m: f64, east_m: f64| {
        let sandbox = with_ridge(20.0, &[("west", 505.0, 505.0, west_m), ("east", 2005.0, 505.0, east_m)]);
        paths(&sandbox, "--terrain land.tif").0.remove(0)
    };
    let row = look(10.0, 10.0);
    // 500 m along 1,500 m at 5.5 GHz, the Fresnel radius is 4.263 m, and the earth bulges by 0.029 m.
    assert!((figure(&row, "clearance") + 10.029 / 4.263).abs() < 0.003, "{row:?}");
    assert_eq!(
        ["distance_m", "sight", "obstacle_distance_m", "obstacle_height_m"].map(|it| row[it].as_str()),
        ["1500", "blocked", "500", "120"]
    );
    let [west, east, both] = ["source_mast_m", "target_mast_m", "raise_both_m"].map(|column| figure(&row, column));
    for (enough, short) in
        [([west, 10.0], [west - 0.2, 10.0]), ([10.0, east], [10.0, east - 0.2]), ([10.0 + both; 2], [9.8 + both; 2])]
    {
        assert_eq!([enough, short].map(|[a, b]| look(a, b)["sight"].clone()), ["clear", "obstructed"]);
    }
}

/// Each path against the landscape itself, in steps of 20 cm, with every building a little larger and a little smaller.
#[test]
fn paths_in_every_direction_agree_with_a_fine_walk_on_any_number_of_threads() {
    let (random, sandbox) = (&mut random(1), Sandbox::new());
    let spots: Vec<[f64; 2]> =
        (0..30).map(|_| [(); 2].map(|()| 40.0 * f64::from(random.random_range(1..70)) + 13.0)).collect();
    let names: Vec<String> = (0..spots.len()).map(|number| number.to_string()).collect();
    let sites: Vec<_> = spots.iter().zip(&names).map(|(&[x, y], name)| (name.as_str(), x, y, 15.0)).collect();
    sandbox
        .write("land.tif", rasters::geotiff([3000.0; 2], 2.0, rasters::town))
        .write("sites.csv", rasters::sites(&sites));
    let rows = paths(&sandbox, "--terrain land.tif --frequency-mhz 2400").0;
    assert_eq!(rows.len(), 30 * 29 / 2);

    let mut sure = [0, 0];
    for row in &rows {
        let [from, to] = ["source", "target"].map(|end| spots[figure(row, end) as usize]);
        let (length, [start, end]) =
            ((to[0] - from[0]).hypot(to[1] - from[1]), [from, to].map(|[x, y]| f64::from(rasters::town(x, y)) + 15.0));
        let clearance = |pick: fn(f32, f32) -> f32| {
            let at = |along: f64| {
                let [x, y] = [0, 1].map(|axis| from[axis] + along * (to[axis] - from[axis]));
                let around = [[-2.5, -2.5], [-2.5, 2.5], [2.5, -2.5], [2.5, 2.5]]
                    .map(|[east, north]| rasters::town(x + east, y + north));
                let bulge = length * length * along * (1.0 - along) / 16_989_333.0;
                let gap = start + along * (end - start) - f64::from(around.into_iter().reduce(pick).unwrap()) - bulge;
                gap / (0.1249 * length * along * (1.0 - along)).sqrt()
            };
            (1..(5.0 * length) as u32).map(|step| at(f64::from(step) / (5.0 * length))).fold(f64::INFINITY, f64::min)
        };
        for (verdict, is_sure) in [clearance(f32::max) > 0.65, clearance(f32::min) < 0.55].into_iter().enumerate() {
            assert!(!is_sure || (row["sight"] == "clear") == (verdict == 0), "{row:?}");
            sure[verdict] += usize::from(is_sure);
        }
    }
    assert!(sure.iter().all(|&count| count > 50), "{sure:?}");

    let server = Server::start("");
    assert_eq!(paths(&sandbox, &format!("--terrain land.tif --frequency-mhz 2400 --server {}", server.url())).0, rows);
}

#[test]
fn holes_and_sites_outside_are_named_and_never_taken_for_the_sea() {
    let sandbox = Sandbox::new();
    let land = |east_m: f64, _| if (400.0..440.0).contains(&east_m) { HOLE } else { 100.0 };
    let sites =
        [("west", 105.0, 105.0, 9.0), ("east", 705.0, 105.0, 9.0), ("wet", 425.0, 55.0, 9.0), ("far", 5e4, 105.0, 9.0)];
    sandbox.write("land.tif", rasters::geotiff([1000.0, 200.0], 10.0, land)).write("sites.csv", rasters::sites(&sites));
    let (rows, said) = paths(&sandbox, "--terrain land.tif");
    assert!(rows.len() == 6 && rows.iter().all(|row| row["sight"] == "unknown" && row["clearance"].is_empty()));
    assert_contains(&said, &["2 sites are outside", "\"far\", \"wet\"", "1 paths cross a hole", "--hole-height-m"]);
    assert_eq!(paths(&sandbox, "--terrain land.tif --hole-height-m 90").0[0]["sight"], "clear");

    // A coarser file fills the holes of a finer one, and only those.
    sandbox.write("coarse.tif", rasters::geotiff([1000.0, 200.0], 50.0, |_, _| 130.0));
    let (rows, said) = paths(&sandbox, "--terrain coarse.tif land.tif");
    assert!(rows[0]["sight"] == "blocked" && (300.0..340.0).contains(&figure(&rows[0], "obstacle_distance_m")));
    assert_contains(&said, &["coarse.tif: its cells of 50 m are too coarse"]);

    sandbox.write("sites.csv", "id,latitude,longitude\na,10.001,0.001\n");
    sandbox.run("sight sites.csv --terrain land.tif").fails(3, &["all sites are outside", "swapped"]);
    sandbox.write("sites.csv", "id,x,y\na,500,500\n");
    sandbox.run("sight sites.csv --terrain land.tif").fails(3, &["--crs EPSG:"]);
    sandbox.write("sites.csv", "id,latitude,longitude,height\na,0.001,10.001,640\n");
    sandbox.run("sight sites.csv --terrain land.tif").fails(3, &["--unit height=ft"]);
}

#[test]
fn srtm_tiles_are_placed_by_their_names_and_joined() {
    let sandbox = Sandbox::new();
    let tile = |peak: Option<usize>| {
        Vec::from_iter((0..1201 * 1201).flat_map(|cell| if Some(cell) == peak { 900_i16 } else { 20 }.to_be_bytes()))
    };
    // Row 600 lies at half a degree, and column 12 a hundredth of a degree from the tile's western edge.
    sandbox.write("tiles/S02W001.hgt", tile(None)).write("tiles/s02e000.HGT", tile(Some(600 * 1201 + 12)));
    sandbox.write("sites.csv", "id,lat,lon,height_m\na,-1.5,-0.05,40\nb,-1.5,0.05,40\nc,-1.45,0.05,40\n");
    let rows = paths(&sandbox, "--terrain tiles").0;
    assert_eq!([&rows[0]["obstacle_height_m"], &rows[1]["sight"]], ["900", "clear"]);
    assert!((figure(&rows[0], "obstacle_longitude_deg") - 0.01).abs() < 1e-5);

    sandbox.write("N00E000.hgt", [0; 100]).write("mine.hgt", tile(None));
    sandbox.run("sight sites.csv --terrain N00E000.hgt").fails(3, &["N00E000.hgt: it is damaged"]);
    sandbox.run("sight sites.csv --terrain mine.hgt").fails(3, &["south-west corner"]);
}

#[test]
fn only_the_strips_under_the_paths_are_read_and_damage_is_refused_without_a_crash() {
    let sandbox = with_ridge(0.0, &[("a", 105.0, 905.0, 9.0), ("b", 505.0, 905.0, 9.0)]);
    let whole = std::fs::read(sandbox.path("land.tif")).unwrap();
    // The last strip, in the far south, is given an offset beyond the file's end.
    let last_strip = (8_u32 + 6 * 16 * 600 * 4..whole.len() as u32).step_by(2);
    let mut decoder = tiff::decoder::Decoder::new(std::io::Cursor::new(&whole)).unwrap();
    let offset = decoder.get_tag_u32_vec(tiff::tags::Tag::StripOffsets).unwrap()[6].to_ne_bytes();
    let listed_at = last_strip.map(|at| at as usize).find(|&at| whole[at..].starts_with(&offset)).unwrap();
    let mut damaged = whole.clone();
    damaged[listed_at..listed_at + 4].fill(0x7f);
    sandbox.write("land.tif", &damaged).run("sight sites.csv --terrain land.tif").succeeds();
    sandbox
        .write("south.csv", rasters::sites(&[("a", 105.0, 15.0, 9.0)]))
        .run("sight south.csv --terrain land.tif")
        .fails(3, &["damaged"]);

    // The tags' values are at the file's start, and the tags themselves at its end.
    let random = &mut random(2);
    for _ in 0..150 {
        let mut damaged = whole.clone();
        for _ in 0..3 {
            let place = random.random_range(0..450);
            damaged[if place < 130 { place } else { whole.len() + 129 - place }] =
                [0, 0xff, random.random()][place % 3];
        }
        let run = sandbox.write("land.tif", damaged).run("sight sites.csv --terrain land.tif");
        assert!(matches!(run.code, Some(0 | 3)), "{}", run.stderr);
    }
}

#[test]
fn names_stay_text_in_every_format() {
    let sandbox = with_ridge(0.0, &[("=cmd()", 105.0, 505.0, 9.0), ("<b>&", 505.0, 505.0, 9.0)]);
    assert_eq!(paths(&sandbox, "--terrain land.tif --kml p.kml --geojson p.json").0[0]["source"], "'=cmd()");
    assert_contains(&sandbox.read("p.kml"), &["<name>=cmd() - &lt;b&gt;&amp;</name>", "#clear"]);
    let feature = &sandbox.json("p.json")["features"][0];
    assert_eq!((&feature["properties"]["target"], &feature["properties"]["sight"]), (&"<b>&".into(), &"clear".into()));
    assert!(feature["geometry"]["coordinates"][1][0].as_f64().unwrap() > 10.004);
}
