//! Small files that expand without end meet the budget.

use super::{packing::*, *};

fn workbook_with(shared_text: &str, cells: &str, sheets: usize) -> Vec<u8> {
    let mut parts = workbook_parts(&[("first", "id")]);
    for (name, content) in &mut parts {
        if name.ends_with("sheet1.xml") {
            *content = format!("<worksheet><sheetData>{cells}</sheetData></worksheet>");
        } else if name.ends_with("workbook.xml") {
            let more = String::from_iter(
                (1..sheets).map(|it| format!("<sheet name=\"s{it}\" sheetId=\"{it}\" r:id=\"rId1\"/>")),
            );
            *content = content.replace("</sheets>", &(more + "</sheets>"));
        }
    }
    parts.push(("xl/sharedStrings.xml".to_owned(), format!("<sst><si><t>{shared_text}</t></si></sst>")));
    zipped_texts(&parts)
}

#[test]
fn whatever_a_file_multiplies_is_paid_for_from_one_budget() {
    let (long, point) = ("x".repeat(20_000), "<Point><coordinates>9,47</coordinates></Point>");
    let nodes = String::from_iter((0..500).map(|id| format!("<node id='{id}'/>")));
    let crowd = String::from_iter((0..300).map(|id| format!("{id},{id},0\n")));
    let line = json!({"type": "Feature", "properties": {"note": long}, "geometry": {"type": "MultiLineString", "coordinates": vec![[[9, 47]; 2]; 500]}});
    let cases: [(Vec<u8>, &str); 15] = [
        (format!("id{}", "\na".repeat(50_000)).into(), "rows"),
        (workbook_with("a", "<row><c r='ZZ1' t='s'><v>0</v></c></row>", 100), "headers"),
        (
            json!({"type": "NetworkCollection", "collection": vec![json!({"type": "NetworkGraph"}); 100]})
                .to_string()
                .into(),
            "tables",
        ),
        (gzipped(&vec![b' '; 3 << 20]), "bytes"),
        (format!("[{}0]", "0,".repeat(100_000)).into(), "JSON values"),
        (format!("<kml>{}</kml>", "<a/>".repeat(100_000)).into(), "XML elements"),
        (format!("<kml><Placemark><name>{long}</name>{}</Placemark></kml>", point.repeat(500)).into(), "texts"),
        (
            format!(
                "<kml><Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark></kml>",
                "9,4 ".repeat(100_000)
            )
            .into(),
            "points",
        ),
        (line.to_string().into(), "texts"),
        (format!("<graphml><key id='k'><default>{long}</default></key>{nodes}</graphml>").into(), "texts"),
        (workbook_with(&long, &"<row><c t='s'><v>0</v></c></row>".repeat(500), 1), "texts"),
        (workbook_with("", &" ".repeat(100_000), 40), "bytes"),
        (format!("id{}", ",".repeat(200_000)).into(), "cells"),
        (format!("{{\"edges\": [{}[1, 2]]}}", "[1, 2],".repeat(3500)).into(), "nodes and links"),
        (format!("id,x_m,y_m\n{crowd}").into(), "links by distance"),
    ];
    for (content, item) in cases {
        let saying = format!("its {item} take it past the limit of 8 MiB");
        let run = Sandbox::new().write("input", content).run("import input --gateway 0 --max-expanded-mb 8");
        let message = run.fails(3, &[&saying, "--max-expanded-mb"]).stderr;
        assert!(!message.contains("cannot be read"), "the file is not damaged: {message}");
    }
}
