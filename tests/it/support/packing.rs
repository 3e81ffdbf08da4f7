//! Archives and workbooks.

use std::io::{Cursor, Write};

pub fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

/// The parts of a workbook with these named sheets, which are given as CSV. Numbers are stored as numbers, and
/// formulas without their values. A cell writes its own commas as semicolons. A name that begins with a dot is hidden.
pub fn workbook_parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |text: &str, place: String| match (text.parse::<f64>(), text.strip_prefix('=')) {
        (Ok(number), _) => format!("<c r=\"{place}\"><v>{number}</v></c>"),
        (_, Some(formula)) => format!("<c r=\"{place}\"><f>{formula}</f><v/></c>"),
        _ => format!("<c r=\"{place}\" t=\"inlineStr\"><is><t>{}</t></is></c>", text.replace(';', ",")),
    };
    let row = |(line, number): (&str, u32)| {
        let cells: String =
            line.split(',').zip('A'..).map(|(text, column)| cell(text, format!("{column}{number}"))).collect();
        format!("<row r=\"{number}\">{cells}</row>")
    };
    let (mut listed, mut related, mut parts) = (String::new(), String::new(), Vec::new());
    for ((name, table), number) in sheets.iter().zip(1..) {
        let (name, state) = name.strip_prefix('.').map_or((*name, "visible"), |name| (name, "hidden"));
        listed += &format!("<sheet name=\"{name}\" state=\"{state}\" sheetId=\"{number}\" r:id=\"rId{number}\"/>");
        related += &format!(
            "<Relationship Id=\"rId{number}\" Type=\"{OFFICE}/worksheet\" Target=\"worksheets/sheet{number}.xml\"/>"
        );
        let rows: String = table.lines().zip(1..).map(row).collect();
        parts.push((
            format!("xl/worksheets/sheet{number}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root = format!("<Relationship Id=\"rId1\" Type=\"{OFFICE}/officeDocument\" Target=\"xl/workbook.xml\"/>");
    parts.extend([
        ("_rels/.rels".to_owned(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".to_owned(), format!("<workbook xmlns:r=\"{OFFICE}\"><sheets>{listed}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".to_owned(), format!("<Relationships>{related}</Relationships>")),
    ]);
    parts
}

pub fn zipped_texts(parts: &[(String, String)]) -> Vec<u8> {
    zipped(&parts.iter().map(|(name, content)| (name.as_str(), content.as_bytes())).collect::<Vec<_>>())
}

pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    zipped_texts(&workbook_parts(sheets))
}
