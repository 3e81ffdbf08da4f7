//! What the user says a file means.

use super::{packing::xlsx, *};

const MAPPING: &str = r#"
[tables]
Alt = "ignore"

[columns]
"Nr." = "id"
Breite = "latitude"
"Länge" = "longitude"
Art = "role"
Von = "source"
Nach = "target"
Tempo = "rate"
"links.Art" = "type"
Ampel = "status"

[units]
Tempo = "kbit/s"

[words]
Zentrale = "gateway"
Funk = "wifi"
Glas = "cable"
rot = "down"
"#;

fn book(speed_column: &str) -> Vec<u8> {
    let sites = "Nr.,Breite,Länge,Art\nkiln,47.2,9.1,Zentrale\nweir,47.2005,9.1,Haus\nford,47.201,9.1,Haus";
    let links =
        format!("Von,Nach,{speed_column},Art,Ampel\nkiln,weir,6500,Funk\nweir,ford,90000,Glas\nkiln,ford,1,Funk,ROT");
    xlsx(&[("Alt", "id,lat,lon\nruin,1,1"), ("Orte", sites), ("Strecken", &links)])
}

#[test]
fn a_mapping_file_reads_a_workbook_in_another_language_and_flags_override_it() {
    let sandbox = Sandbox::new();
    sandbox.write("map.toml", MAPPING).write("book.xlsx", book("Tempo"));
    let imported = Imported::of(&sandbox, "book.xlsx --mapping map.toml");
    assert_eq!(imported.links(), ["kiln>weir 6.5", "weir>kiln 6.5", "weir=ford 90", "ford=weir 90"]);
    assert_eq!((imported.gateways(), imported.place("ford")), (vec!["kiln"], [47.201, 9.1]));
    assert_eq!(Imported::of(&sandbox, "book.xlsx --mapping map.toml --word glas=wifi").links()[2], "weir>ford 90");
}

#[test]
fn an_entry_that_matches_nothing_is_an_error() {
    let sandbox = Sandbox::new();
    let import = |flags: &str| sandbox.run(&format!("import book.xlsx --mapping map.toml {flags}"));
    sandbox.write("map.toml", MAPPING).write("book.xlsx", book("Tempo neu"));
    import("").fails(3, &["--column Tempo=rate: there is no such column of links; did you mean \"Tempo neu\"?"]);
    import("--column Tempo=ignore --column Tempo_neu=rate --unit Tempo_neu=kbit/s").fails(3, &["--unit Tempo=kbit/s"]);
    sandbox.write("book.xlsx", book("Tempo"));
    import("--table Strecke=links").fails(3, &["no such sheet", "\"Strecken\""]);
    import("--unit Ampel=ft").fails(3, &["no such column of quantities"]);
    import("--unit Tempo=ft").fails(3, &["\"ft\" is no unit of a rate"]);
    import("--unit Tempo=knots").fails(2, &["\"knots\" is none of Mbit/s"]);
    import("--column Tempo=velocity").fails(2, &["no such field", "Links have source, target"]);
    sandbox.write("map.toml", "\n[colums]\n");
    import("").fails(2, &["map.toml: line 2", "colums"]);
}

#[test]
fn unknown_words_are_counted_and_a_flag_gives_them_a_meaning() {
    let table = |column: &str| format!("a,b,{column}\nkiln,weir,amber\nweir,ford,blue\nford,mill,blue\n");
    let said = Imported::file("links.csv", table("status"), "--gateway kiln").1;
    assert_contains(&said, &["count as up (--word blue=up or", "\"blue\" in 2, \"amber\" in 1"]);
    assert_eq!(Imported::file("links.csv", table("status"), "--gateway kiln --word blue=down").links().len(), 2);
    assert_asks("links.csv", table("type"), "", &["\"blue\" in 2, \"amber\" in 1", "--word blue=cable"]);
}

#[test]
fn coordinates_in_one_column_need_their_order_and_projected_ones_their_system() {
    let table =
        |columns: &str, cells: [&str; 2]| format!("id;gw;{columns}\nkiln;y;{}\nweir;n;{}\n", cells[0], cells[1]);
    let pairs = table("coordinates", ["47.2, 9.1", "47.2005, 9.1"]);
    assert_asks("sites.csv", &pairs, "", &["--column coordinates=lat_lon"]);
    assert_eq!(Imported::file("sites.csv", &pairs, "--column coordinates=lat_lon").place("kiln"), [47.2, 9.1]);
    let on_the_meridian = ["500000;0", "500000;100"];
    assert_asks("sites.csv", table("lon;lat", on_the_meridian), "", &["--crs EPSG:"]);
    for columns in ["lon;lat", "Easting;Northing"] {
        let [latitude, longitude] =
            Imported::file("sites.csv", table(columns, on_the_meridian), "--crs EPSG:32633").place("weir");
        assert_close(latitude, 100.0 / 0.9996 / 110_574.3, 1e-5);
        assert_eq!(longitude, 15.0);
    }
}
