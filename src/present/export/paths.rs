//! The paths between sites as CSV, GeoJSON and KML.

use quick_xml::escape::escape;
use serde_json::json;

use crate::{
    api::v1,
    files::{
        printable,
        table::{Cell, to_csv},
    },
    radio::terrain::{CLEAR, Place},
};

/// From a free zone, through one that is partly filled, to a ray that is cut.
pub const WORDS: [&str; 4] = ["clear", "obstructed", "blocked", "unknown"];

/// For those words, as KML writes colours: opacity, blue, green, red.
const COLOURS: [&str; 4] = ["ff739e00", "ff009fe6", "66005ed5", "66999999"];

const HEADER: [&str; 12] = [
    "source",
    "target",
    "distance_m",
    "clearance",
    "sight",
    "obstacle_distance_m",
    "obstacle_latitude_deg",
    "obstacle_longitude_deg",
    "obstacle_height_m",
    "source_mast_m",
    "target_mast_m",
    "raise_both_m",
];

/// A path, with each end's place and the height of its antenna.
type Drawn = (v1::SightPath, [(Place, f64); 2]);

pub fn word_for(clearance: Option<f64>) -> &'static str {
    match clearance {
        Some(clearance) if clearance as f32 >= CLEAR => WORDS[0],
        Some(0.0..) => WORDS[1],
        Some(_) => WORDS[2],
        None => WORDS[3],
    }
}

/// The columns after `sight`.
fn details(path: &v1::SightPath) -> [Option<f64>; 7] {
    [
        path.obstacle_distance_m,
        path.obstacle_latitude_deg,
        path.obstacle_longitude_deg,
        path.obstacle_height_m,
        path.source_mast_m,
        path.target_mast_m,
        path.raise_both_m,
    ]
}

pub fn csv(paths: impl Iterator<Item = v1::SightPath>) -> Vec<u8> {
    let row = |path: v1::SightPath| {
        let [source, target, sight] = [&path.source, &path.target, word_for(path.clearance)].map(Cell::text);
        let first = [source, target, Cell::number(path.distance_m), Cell::optional(path.clearance), sight];
        first.into_iter().chain(details(&path).map(Cell::optional))
    };
    to_csv(HEADER, paths.map(row))
}

pub fn geojson(paths: impl Iterator<Item = Drawn>) -> Vec<u8> {
    let mut text = r#"{"type": "FeatureCollection", "features": ["#.to_owned();
    for (number, (path, ends)) in paths.enumerate() {
        let mut properties = json!({
            "source": path.source, "target": path.target, "distance_m": path.distance_m,
            "clearance": path.clearance, "sight": word_for(path.clearance),
        });
        for (&name, value) in HEADER[5..].iter().zip(details(&path)) {
            properties[name] = json!(value);
        }
        let line =
            json!({"type": "LineString", "coordinates": ends.map(|(place, _)| [place.longitude, place.latitude])});
        let feature = json!({"type": "Feature", "geometry": line, "properties": properties});
        text += &format!("{}\n{feature}", if number == 0 { "" } else { "," });
    }
    (text + "\n]}\n").into_bytes()
}

/// A folder for each word, so that a viewer can hide the blocked paths.
pub fn kml(paths: impl Iterator<Item = Drawn>) -> Vec<u8> {
    let mut folders = WORDS.map(|word| (word, String::new()));
    for (path, ends) in paths {
        let word = word_for(path.clearance);
        // XML has no place for control characters, nor for these two.
        let name = printable(&format!("{} - {}", path.source, path.target)).replace(['\u{fffe}', '\u{ffff}'], "");
        let clearance = path.clearance.map(|it| format!(", clearance {it}")).unwrap_or_default();
        let points = ends.map(|(place, height_m)| format!("{},{},{height_m}", place.longitude, place.latitude));
        let placemark = format!(
            "<Placemark><name>{}</name><description>{} m{clearance}</description><styleUrl>#{word}</styleUrl><LineString>\
             <altitudeMode>relativeToGround</altitudeMode><coordinates>{}</coordinates></LineString></Placemark>\n",
            escape(&name),
            path.distance_m,
            points.join(" ")
        );
        if let Some((_, folder)) = folders.iter_mut().find(|(own, _)| *own == word) {
            *folder += &placemark;
        }
    }
    let mut text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>\n"
            .to_owned();
    for (word, colour) in WORDS.into_iter().zip(COLOURS) {
        text +=
            &format!("<Style id=\"{word}\"><LineStyle><color>{colour}</color><width>2</width></LineStyle></Style>\n");
    }
    for (word, placemarks) in folders {
        text += &format!("<Folder><name>{word}</name>\n{placemarks}</Folder>\n");
    }
    (text + "</Document></kml>\n").into_bytes()
}
