//! Stock routers get the radios that they have, and links the band in which they were seen.

use super::*;

const WIFI: &str = "--preset openwrt --country DE";

/// The Gluon addresses of radio0's mesh interface on the routers a to d, less their last hex digit, and that digit.
const INTERFACES: [(&str, u8); 4] =
    [("0e:60:72:64:fc:6", 1), ("66:4a:f1:a9:49:e", 1), ("02:86:52:56:19:6", 9), ("3a:70:5f:b4:37:2", 9)];

fn with_model(id: &str, model: &str) -> Value {
    let number = id.as_bytes()[0] - b'a';
    let mut node = router(id, number.into());
    (node["model"], node["mac"]) = (json!(model), json!(format!("02:00:00:00:00:0{number}")));
    node
}

/// A link between two radios, each given as "a0" for radio0 of a.
fn between(one: &str, other: &str) -> Value {
    let address = |radio: &str| {
        let (start, digit) = INTERFACES[usize::from(radio.as_bytes()[0] - b'a')];
        format!("{start}{:x}", digit + 4 * (radio.as_bytes()[1] - b'0'))
    };
    let mut link = wifi(&one[..1], &other[..1]);
    (link["source_addr"], link["target_addr"]) = (json!(address(one)), json!(address(other)));
    link
}

/// The routers a, b and so on, of which a is the gateway.
fn map(models: &[&str], links: &[Value]) -> Value {
    let nodes: Vec<Value> = ["a", "b", "c", "d"].iter().zip(models).map(|(id, model)| with_model(id, model)).collect();
    json!({"nodes": nodes, "links": links})
}

fn import(map: &Value, flags: &str) -> Imported {
    Imported::json(map, &format!("{WIFI} --gateway a {flags}"))
}

impl Imported {
    /// Each radio's channel today.
    pub fn today(&self, id: &str) -> Vec<&str> {
        self.node(id)["radios"].as_array().unwrap().iter().map(|it| it["current_channel"].as_str().unwrap()).collect()
    }

    /// The channels that a link runs on today.
    pub fn channels_between(&self, source: &str, target: &str) -> Vec<&str> {
        let mut links = self.0["topology"]["links"].as_array().unwrap().iter();
        let link = links.find(|link| link["source"] == source && link["target"] == target).unwrap();
        let channel = |pair: &Value| self.today(source)[pair["source_radio"].as_u64().unwrap_or(0) as usize];
        link["radio_pairs"].as_array().map_or(self.today(source), |pairs| pairs.iter().map(channel).collect())
    }

    pub fn channels_of(&self, id: &str, radio: usize) -> &Value {
        &self.node(id)["radios"][radio]["channels"]
    }
}

#[test]
fn routers_have_the_bands_and_widths_of_their_models() {
    let models = ["TP-Link Archer C7 v5", "TL-WR841N/ND v9", "Ubiquiti NanoStation M5", "a shoebox"];
    let imported = import(&map(&models, &[wifi("a", "b"), wifi("a", "c"), wifi("b", "d")]), "");
    assert_eq!(["a", "b", "c", "d"].map(|id| imported.today(id)), [vec!["1", "36"], vec!["1"], vec!["36"], vec!["1"]]);
    assert_eq!([imported.channels_between("a", "b"), imported.channels_between("a", "c")], [["1"], ["36"]]);
    assert_eq!(imported.channels_of("a", 1), &json!(["36", "40", "44", "48", "36-40", "44-48", "36-48"]));
    assert_eq!(imported.channels_of("c", 0), &json!(["36", "40", "44", "48", "36-40", "44-48"]));
    assert_contains(&imported.1, &["unknown model", "--models", "(1): d (a shoebox)", "are a guess for 5 radios"]);
}

#[test]
fn a_link_stays_in_the_band_that_its_addresses_tell_unless_the_user_allows_any() {
    // radio0 is at 2.4 GHz on the first model, and at 5 on the second.
    let models = ["TL-WDR4300", "Archer C7", "TL-WDR4300"];
    let export = map(&models, &[between("a1", "b0"), between("b1", "c0")]);
    let imported = import(&export, "");
    assert_eq!([imported.channels_between("a", "b"), imported.channels_between("c", "b")], [["36"], ["1"]]);
    assert!(!imported.1.contains("nothing tells"));
    assert_eq!(import(&export, "--any-band").channels_between("c", "b"), ["1", "36"]);
}

#[test]
fn a_link_to_a_single_band_router_settles_the_radios_of_a_whole_model() {
    // Only b shows that radio1 of the unknown model is at 2.4 GHz, so that its radio0 is at 5.
    let export = map(&["Novelty", "WR841", "Novelty", "Novelty"], &[between("a1", "b0"), between("c0", "d0")]);
    assert_eq!(import(&export, "--gateway c").channels_between("c", "d"), ["36"]);
}

#[test]
fn clients_prove_a_band_and_the_users_count_comes_last() {
    let mut export = map(&["WR841", "?", "?"], &[wifi("a", "b"), wifi("a", "c")]);
    export["nodes"][1]["clients_wifi5"] = json!(2);
    let counts = |flags: &str| ["a", "b", "c"].map(|id| import(&export, flags).today(id).len());
    assert_eq!([counts(""), counts("--radios 2")], [[1, 2, 1], [1, 2, 2]]);
}

#[test]
fn a_link_between_models_without_a_common_band_counts_as_a_cable_and_its_radios_stay() {
    let imported = import(&map(&["CPE210", "CPE210", "CPE510"], &[wifi("a", "b"), wifi("b", "c")]), "");
    assert!(imported.links()[2].starts_with("b=c"));
    assert_eq!([imported.channels_of("a", 0), imported.channels_of("b", 0)], [&json!(["1", "6", "11"]), &json!(["1"])]);
    assert_contains(&imported.1, &["are cables, at the same rate (--models) (1): b - c", "b at 2.4 GHz"]);
}

#[test]
fn links_in_a_band_that_is_not_on_offer_stay_as_they_are() {
    let imported = import(&map(&["CPE510", "CPE510"], &[wifi("a", "b")]), "--outdoor");
    assert_eq!(imported.channels_of("b", 0), &json!(["36"]));
}

#[test]
fn users_can_give_their_own_models_or_openwrts() {
    let row = ["Acme", "Rooftop 9", "v2", "-", "a/n/ac"];
    let columns = ["brand", "model", "version", "wlan24ghz", "wlan50ghz"];
    let object: Value = columns.into_iter().zip(row).map(|(key, cell)| (key.to_owned(), json!(cell))).collect();
    let sandbox = Sandbox::new();
    sandbox.put("map.json", &map(&["ACME Rooftop-9 v2", "rooftop9"], &[wifi("a", "b")]));
    sandbox.write("own.csv", "Model;Bands;Standard\nRooftop 9;5 GHz;802.11ac\n").put("rows.json", &json!([object]));
    sandbox.put("toh.json", &json!({"columns": columns, "entries": [row]}));
    for file in ["own.csv", "rows.json", "toh.json"] {
        let imported = Imported::of(&sandbox, &format!("map.json {WIFI} --gateway a --models {file}"));
        assert_eq!(imported.channels_of("b", 0)[6], "36-48", "{file}");
    }
    let import = |file: &str| sandbox.run(&format!("import map.json {WIFI} --gateway a --models {file}"));
    sandbox.write("own.csv", "model,bands\nRooftop 9,60\n");
    import("own.csv").fails(3, &["own.csv", "line 2", "\"60\" is not 2.4, 5"]);
    import("map.json").fails(3, &["toh.json"]);
}

#[test]
fn a_stated_channel_holds_for_all_radios_that_are_linked_to_it() {
    let links = "from,to,channel\nhub,barn,11\nbarn,shed,\n";
    let imported = Imported::tables("id,gateway\nhub,yes\nbarn,no\nshed,no\n", links, WIFI);
    assert_eq!(imported.today("shed"), ["11"]);
    assert!(!imported.1.contains("are a guess"));
}
