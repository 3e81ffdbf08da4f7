//! Which sheet and which table holds what.

use super::{packing::*, *};

const PLACES: &str = "site,lat,lon,gateway\nkiln,47.2,9.1,yes\nweir,47.2005,9.1,no\nford,47.201,9.1,no";

#[test]
fn links_with_ids_and_names_are_still_links_and_every_sheet_of_them_is_read() {
    let sheets = [
        ("Radio", "Name,To,ID,From\nupper,weir,1,kiln"),
        ("Places", PLACES),
        ("Cables", "from,to,type\nweir,ford,fibre"),
    ];
    let imported = Imported::file("book.xlsx", xlsx(&sheets), "");
    assert_eq!(imported.links(), ["kiln>weir 54", "weir>kiln 54", "weir=ford 100", "ford=weir 100"]);
    let gephi =
        Imported::file("edges.csv", "Id,Label,Source,Target,Type,Weight\n0,,kiln,weir,Directed,1", "--gateway kiln");
    assert_eq!((gephi.nodes(), gephi.links().len()), (vec!["kiln", "weir"], 2));
}

#[test]
fn hidden_and_further_sheets_are_named_and_not_read() {
    let book = xlsx(&[
        (".2019", "site,lat,lon,gateway\nruin,1,1,yes\nwell,1,1,no"),
        ("Contacts", "name,phone\nAnn,1"),
        ("Now", PLACES),
    ]);
    let imported = Imported::file("book.xlsx", &book, "");
    assert_eq!(imported.nodes(), ["kiln", "weir", "ford"]);
    assert_contains(&imported.1, &["rows of a hidden sheet (3)", "rows of a further sheet of nodes (2)", "--table"]);
    assert_eq!(Imported::file("book.xlsx", &book, "--table 2019=nodes").nodes(), ["ruin", "well"]);
}

#[test]
fn a_formula_without_a_value_is_named_and_a_number_cell_is_a_number() {
    let book = |uplink: &str, remark: &str| {
        xlsx(&[(
            "s",
            &format!(
                "id,x_m,y_m,gateway,uplink,remark\nkiln,0,0,yes,0\nweir,9,0,no,{uplink},{remark}\nford,0,9,no,0;5"
            ),
        )])
    };
    assert_asks("book.xlsx", book("=2*3", ""), "", &["cell E3 has a formula but no saved value"]);
    let demands = Imported::file("book.xlsx", book("3.375", "=TODAY()"), "").0["demands"].take();
    assert_eq!([&demands[0]["rate_mbps"], &demands[1]["rate_mbps"]], [3.375, 0.5]);
}

#[test]
fn lines_in_well_known_text_are_links_between_the_points_along_them() {
    let table = "name,geometry\nkiln,POINT (9.1 47.2)\nweir,POINT (9.1 47.2005 420)\nford,POINT (9.1 47.201)\n\
                 path,\"LINESTRING (9.1 47.2, 9.1 47.2005, 9.1 47.201)\"";
    let imported = Imported::file("map.csv", table, "--gateway kiln");
    assert_eq!(imported.links(), ["kiln>weir 54", "weir>kiln 54", "weir>ford 54", "ford>weir 54"]);
}

#[test]
fn a_table_without_a_header_is_no_edge_list_and_is_read_by_its_columns_numbers() {
    let table = "7 8 30\n8 45 30\n9 7 60\n10 70 5\n";
    assert_asks("sites.txt", table, "--gateway 7", &["no header", "--column 1=id --column 2=x --column 3=y"]);
    let imported = Imported::file("sites.txt", table, "--gateway 7 --column 1=id --column 2=x --column 3=y");
    assert_eq!((imported.nodes().len(), &imported.node("8")["position"]), (4, &json!({"x_m": 45.0, "y_m": 30.0})));
    assert_eq!(
        Imported::file("tree.txt", "2 1 1\n3 1 2\n4 2 4\n", "--gateway 1 --column 3=etx").links()[1],
        "2>4 13.5"
    );
    assert_asks("row.txt", "1 0 0\n2 1 0\n3 2 0\n", "--gateway 1", &["no header"]);
    assert_asks("mesh.csv", "Von;Nach\nkiln;weir\nweir;ford\n", "", &["--column Von=source --column Nach=target"]);
    assert_eq!(Imported::file("mesh.csv", "a,b\nb,c\n", "--gateway a").nodes(), ["a", "b", "c"]);
}

#[test]
fn a_burst_that_was_lost_whole_counts_like_the_others() {
    let trace = "{'site': None}\nsrc,dst,pdr,tx_count\nkiln,weir,1,50\nkiln,weir,0,\nweir,kiln,0.5,50\n";
    assert_eq!(Imported::file("trace.k7", trace, "--gateway kiln").links(), ["kiln>weir 27", "weir>kiln 27"]);
}

#[test]
fn sites_are_linked_by_distance_only_on_their_own_channel_and_width() {
    let table = |tunings: [&str; 3]| {
        let [own, same, other] = tunings;
        format!("id,x_m,y_m,gateway,chanbw,channel\nkiln,0,0,yes,{own}\nweir,9,0,no,{same}\nford,0,9,no,{other}\n")
    };
    let wifi = "--preset openwrt --country US";
    for (tunings, flags) in [
        (["20,6", "20,2437", "20,11"], ""),
        (["20,6", ",6", "20,11"], wifi),
        (["40,149", "40,149", "40,157"], wifi),
        (["40,149", "40,149", "40,157"], ""),
        (["10,-2", "10,-2", "5,-2"], ""),
        (["20,177", "20,177", "20,175"], ""),
    ] {
        let imported = Imported::file("sites.csv", table(tunings), flags);
        assert_contains(&imported.1, &["whose demands are kept but skipped (1): ford"]);
    }
    let narrow = table(["10,177"; 3]);
    assert_close(
        Imported::file("sites.csv", &narrow, "--uplink-mbps 0 --downlink-mbps 99").plan().throughput_mbps,
        27.0,
        1e-3,
    );
    assert_asks("sites.csv", narrow, wifi, &["ordinary Wi-Fi lacks"]);
}
