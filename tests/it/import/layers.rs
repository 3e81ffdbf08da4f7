//! Points and lines, layers, coordinate systems and graphs.

use super::{packing::zipped, *};

const SITES: [(&str, f64); 3] = [("kiln", 47.2), ("weir", 47.201), ("ford", 47.202)];

fn feature(properties: Value, kind: &str, coordinates: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": kind, "coordinates": coordinates}})
}

fn collection(features: impl IntoIterator<Item = Value>) -> Value {
    json!({"type": "FeatureCollection", "features": Vec::from_iter(features)})
}

fn points() -> [Value; 3] {
    SITES.map(|(name, latitude)| feature(json!({"name": name}), "Point", json!([9.1, latitude])))
}

/// The links one way.
fn joined_by(properties: Value, vertices: Value) -> Vec<String> {
    let map = collection(points().into_iter().chain([feature(properties, "LineString", vertices)]));
    Imported::json(&map, "--gateway kiln")
        .links()
        .into_iter()
        .filter(|link| link.starts_with("kiln") || link.starts_with("weir>f"))
        .collect()
}

#[test]
fn a_line_joins_the_sites_that_it_is_drawn_through_but_not_those_that_it_passes() {
    let through = json!([[9.1, 47.2], [9.1001, 47.201], [9.1, 47.202]]);
    assert_eq!(joined_by(json!({}), through.clone()), ["kiln>weir 54", "weir>ford 54"]);
    let along_a_street = json!([[9.1, 47.2], [9.1001, 47.2005], [9.1001, 47.201], [9.1, 47.202]]);
    assert_eq!(joined_by(json!({}), along_a_street), ["kiln>ford 54"]);
    assert_eq!(joined_by(json!({"from": "kiln", "to": "ford"}), through), ["kiln>ford 54"]);
}

#[test]
fn a_source_that_is_no_node_does_not_override_the_geometry() {
    assert_eq!(joined_by(json!({"source": "aerial imagery"}), json!([[9.1, 47.2], [9.1, 47.201]])), ["kiln>weir 54"]);
}

#[test]
fn geojson_may_be_projected_and_is_asked_about_if_it_does_not_say_how() {
    let point =
        |name: &str, north: f64| feature(json!({"id": name}), "Point", json!([500_000, 5_000_000.0 + north, 7]));
    let mut map = collection([point("kiln", 0.0), point("weir", 50.0)]);
    assert_asks("map.geojson", map.to_string(), "--gateway kiln", &["are not degrees", "--crs"]);
    let by_flag = Imported::json(&map, "--gateway kiln --crs EPSG:32632");
    map["crs"] = json!({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}});
    assert_eq!(Imported::json(&map, "--gateway kiln").0, by_flag.0);
    assert_close(by_flag.place("kiln")[0], 45.153_477, 1e-7);
}

fn kml(content: &str) -> Vec<u8> {
    format!("<kml><Document>{content}</Document></kml>").into_bytes()
}

fn placemark(name: &str, kind: &str, coordinates: &str) -> String {
    format!("<Placemark><name>{name}</name><{kind}><coordinates>{coordinates}</coordinates></{kind}></Placemark>")
}

fn placemarks() -> String {
    SITES.map(|(name, latitude)| placemark(name, "Point", &format!("9.1,{latitude}"))).concat()
}

#[test]
fn all_layers_of_an_archive_are_one_map() {
    let link = |file: &str| format!("<NetworkLink><Link><href>files/{file}.kml</href></Link></NetworkLink>");
    let kmz = zipped(&[
        ("files/paths.kml", &kml(&placemark("", "LineString", "9.1,47.2 9.1,47.201"))),
        ("doc.kml", &kml(&(link("paths") + &link("masts")))),
        ("files/masts.kml", &kml(&placemarks())),
    ]);
    let imported = Imported::file("map.kmz", &kmz, "--gateway kiln");
    assert_eq!((imported.nodes().len(), imported.links().len()), (3, 2));
    assert!(!imported.1.contains("not fetched"));
    let layers = zipped(&[
        ("a.geojson", collection(points()).to_string().as_bytes()),
        ("b.csv", b"from,to\nkiln,ford"),
        ("c.csv", b"?"),
    ]);
    assert_asks("map.zip", &layers, "--gateway kiln", &["map.zip: c.csv: no header"]);
    assert_eq!(Imported::file("map.zip", &layers, "--gateway kiln --table c.csv=ignore").links()[0], "kiln>ford 54");
}

#[test]
fn a_folder_can_be_ignored_or_given_a_meaning() {
    let folder = |name: &str, content: String| format!("<Folder><name>{name}</name>{content}</Folder>");
    let map = kml(&[
        folder("Masts", placemarks()),
        folder("Pubs", placemark("inn", "Point", "9.1,47.2001")),
        folder("Fibre", placemark("", "LineString", "9.1,47.2 9.1,47.201")),
    ]
    .concat());
    let imported = Imported::file("map.kml", map, "--gateway kiln --table pubs=ignore --column links.layer=type");
    assert_eq!((imported.nodes().len(), imported.links()), (3, vec!["kiln=weir 100".into(), "weir=kiln 100".into()]));
}

#[test]
fn decimal_commas_in_kml_are_named() {
    assert_asks("map.kml", kml(&placemark("kiln", "Point", "9,1,47,2")), "", &["\"9,1,47,2\" have decimal commas"]);
    assert_asks("map.kml", kml(&placemark("kiln", "Point", "9,1 47,2")), "", &["decimal commas"]);
}

#[test]
fn graphml_gives_yeds_labels_says_that_it_is_directed_and_takes_a_weight_as_told() {
    let node = |id: &str, label: &str| {
        format!(
            "<node id='{id}'><data key='g'><y:GenericNode><y:NodeLabel>{label}</y:NodeLabel></y:GenericNode></data></node>"
        )
    };
    let graph = format!(
        "<graphml><key id='g' for='node'/><key id='w' for='edge' attr.name='weight'/><graph edgedefault='directed'>{}{}\
         <edge source='n0' target='n1'><data key='w'>2</data></edge></graph></graphml>",
        node("n0", "kiln"),
        node("n1", "weir")
    );
    let imported = Imported::file("mesh.graphml", &graph, "--gateway kiln");
    assert_eq!(imported.node("n1")["label"], "weir");
    assert_contains(&imported.1, &["the graph is directed", "look important", "\"weight\""]);
    assert_eq!(Imported::file("mesh.graphml", &graph, "--gateway kiln --column weight=etx").links()[0], "n0>n1 27");
}
