//! The account of an import's records and columns.

use super::{packing::xlsx, *};

#[test]
fn defaults_are_counted_and_the_account_is_written_even_if_the_import_fails() {
    let sandbox = Sandbox::new();
    sandbox.put("graph.json", &netjson()).run("import graph.json --gateway a --account account.json").succeeds();
    let defaults = sandbox.json("account.json")["defaults"].take();
    let count_of = |flag: &str| {
        defaults.as_array().unwrap().iter().find(|it| it["text"].as_str().unwrap().contains(flag)).unwrap()["count"]
            .clone()
    };
    assert_eq!(["--rate-mbps", "--transmission-range-m", "--downlink-mbps"].map(count_of), [1, 2, 1]);

    sandbox.run("import graph.json --account account.json").fails(3, &["no gateway"]);
    assert_contains(sandbox.json("account.json")["error"].as_str().unwrap(), &["no gateway"]);
    sandbox.run("import graph.json --account -").fails(2, &["--account and --output"]);
}

#[test]
fn every_record_is_used_or_left_out_for_a_reason_and_every_column_is_named() {
    let sites = "Name,Lat,Lon,GW,Status,Address\nkiln,47.2,9.1,y,,555 Mill Lane\nweir,47.201,9.1,n,\nweir,,,,\nruin,47.2,9.2,n,dead\n";
    let links = "From,To,Speed (kbit/s)\nkiln,weir,6500\nkiln,weir,1000\nweir,ruin,\nweir,ghost,\nkiln,kiln,\n";
    let sandbox = Sandbox::new();
    let said =
        Imported::of(sandbox.write("s.csv", sites).write("l.csv", links), "s.csv --links l.csv --account a.json").1;
    assert_contains(&said, &["s.csv: 2 of 4 nodes used", "ignored      \"Address\"", "l.csv: 1 of 5 links used"]);
    assert_contains(
        &said,
        &["rate         \"Speed (kbit/s)\" in kbit/s (by its name), as in \"6500\" = 6.5 Mbit/s; 3 have none"],
    );
    assert!(!format!("{said}{}", sandbox.read("a.json")).contains("555"));

    let tables = sandbox.json("a.json")["tables"].take();
    let reasons = |table: usize| {
        tables[table]["left_out"].as_array().unwrap().iter().map(|it| it["count"].clone()).collect::<Vec<_>>()
    };
    assert_eq!((reasons(0), reasons(1)), (vec![json!(1); 2], vec![json!(1); 4]));
    let fields: Vec<_> = tables[0]["columns"].as_array().unwrap().iter().map(|it| it["field"].as_str()).collect();
    assert_eq!(fields, [Some("id"), Some("latitude"), Some("longitude"), Some("gateway"), Some("status"), None]);
}

#[test]
fn losing_most_nodes_is_the_first_line() {
    let lonely: Vec<Value> = (2..6).map(|step| router(&format!("far{step}"), step)).collect();
    let said = Imported::json(&meshviewer(&lonely, &[]), "").1;
    assert!(said.starts_with("5 of the 7 listed nodes get no plan; 4 are nodes with no path to a gateway"), "{said}");
    assert!(Imported::json(&meshviewer(&lonely[..1], &[]), "").1.starts_with("Read export.json as meshviewer.json"));
}

const PLACES: &str = "id,x_m,y_m,gateway\nkiln,0,0,yes\nweir,50,0,no\nford,99,0,no";

#[test]
fn losing_all_links_is_an_error_unless_links_by_distance_are_asked_for() {
    let book = xlsx(&[("sites", PLACES), ("links", "from,to,status\nkiln,weir,down\nK1,W1,up")]);
    assert_asks(
        "book.xlsx",
        &book,
        "",
        &["none of its 2 links is left: 1 are links that are down", "--links-by-distance"],
    );
    assert!(Imported::file("book.xlsx", &book, "--links-by-distance").0["topology"]["rate_table"].is_array());
}

#[test]
fn links_by_distance_do_not_silently_replace_links_that_were_not_understood() {
    let nodes = json!([{"id": "kiln", "x": 0, "y": 0, "gw": 1}, {"id": "weir", "x": 50, "y": 0}, {"id": "ford", "x": 99, "y": 0}]);
    for (name, content, answer) in [
        (
            "a.xlsx",
            xlsx(&[("sites", PLACES), ("Wege", "Nr,Von,Nach\n1,kiln,ford")]),
            "--table Wege=links --column Von=source --column Nach=target",
        ),
        (
            "b.xlsx",
            xlsx(&[("sites", PLACES), (".old", "from,to\nkiln,ford")]),
            "--table old=links --column from=source --column to=target",
        ),
        (
            "c.csv",
            "id,x_m,y_m,gateway,via\nkiln,0,0,yes,\nweir,50,0,no,\nford,99,0,no,kiln".into(),
            "--column via=peers",
        ),
        (
            "d.json",
            json!({"nodes": nodes, "hops": [{"u": "kiln", "v": "ford"}]}).to_string().into(),
            "--table hops=links --column u=source --column v=target",
        ),
    ] {
        assert_asks(name, &content, "", &[answer, "--links-by-distance"]);
        assert_eq!(Imported::file(name, &content, answer).links(), ["kiln>ford 54", "ford>kiln 54"]);
        assert!(Imported::file(name, &content, "--links-by-distance").0["topology"]["links"].is_null());
    }
    let floors = "id,x_m,y_m,gateway,floor\n1,0,0,yes,2\n2,50,0,no,1\n";
    assert!(Imported::file("sites.csv", floors, "").0["topology"]["rate_table"].is_array());
}
