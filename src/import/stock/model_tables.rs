//! Tables of router models: the built-in one, a user's own in the same columns, and OpenWrt's table of hardware.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::{
    api::{Fault, field, phrase, quote},
    files::{FileError, source::Source},
    import::{
        Notes, Options,
        account::Kind,
        budget::SizeBudget,
        container,
        container::Content,
        context::Context,
        json,
        quantities::frequencies,
        tables::{
            binding::Dialect,
            fields::{Schema, Value::Name, field},
            pages::Page,
            row::Row,
            sheet::Sheet,
        },
    },
    radio::wifi::{
        channel::Band,
        models::{COMMON_MODELS, Hardware, Models, Standard},
    },
};

const MODELS: Schema = Schema {
    kind: Kind::Other,
    required: 2,
    fields: &[
        field("model", Name, "model name device"),
        field("bands", Name, "bands band"),
        field("standard", Name, "standard"),
        field("radio0", Name, "radio0"),
    ],
};

/// The user's models, which come first, and the common ones.
pub struct ModelTables([Models; 2]);

impl ModelTables {
    pub fn new(own: Models) -> Self {
        let (options, budget, mut notes) = (Options::default(), SizeBudget::default(), Notes::default());
        let common = read_table(Page::Text(COMMON_MODELS), &mut Context::new(&options, &budget, &mut notes));
        Self([own, common.expect("a test reads the built-in table")])
    }

    /// `names` are what a map calls one router.
    pub fn find(&self, names: &[String]) -> Option<Hardware> {
        let [own, common] = self.0.each_ref().map(|models| names.iter().find_map(|name| models.find(name)));
        let mut hardware = own.or(common)?.clone();
        // OpenWrt's table does not say which radio is which.
        hardware.radio0 = hardware.radio0.or(common.and_then(|it| it.radio0));
        Some(hardware)
    }
}

/// The user's own table of models.
pub fn read(source: &Source, context: &mut Context) -> Result<Models, FileError> {
    let content = container::open_one(source, context)?;
    context.notes.account.begin_file(&source.name, "router models");
    let models = match &content {
        Content::Json(document) => read_table_of_hardware(document),
        Content::Text(text) => Page::of_text(text, context.budget).and_then(|page| read_table(page, context)),
        Content::Workbook(sheets) if !sheets.is_empty() => read_table(Page::Cells(&sheets[0].rows), context),
        _ => {
            Err(phrase!(field::MODELS, " takes a table with the columns model and bands, or OpenWrt's toh.json").into())
        }
    };
    models.map_err(|fault| source.error(fault))
}

fn read_table(page: Page, context: &mut Context) -> Result<Models, Fault> {
    let table = page.table_of("models", &MODELS, context)?;
    let (sheet, mut models) = (Sheet::new(table, &MODELS, Dialect::default(), context)?, Models::default());
    for row in sheet.rows() {
        let hardware = Hardware {
            bands: bands(&row)?,
            standard: optional(&row, "standard", standard, "n, ac or ax")?,
            radio0: optional(&row, "radio0", band, "2.4 or 5")?,
        };
        models.add(&row.required_id("model")?, &hardware);
    }
    context.notes.account.use_all(sheet.id);
    Ok(models)
}

fn band(text: &str) -> Option<Band> {
    frequencies::band_at(frequencies::read_band(text)?)
}

fn optional<T>(row: &Row, key: &str, read: fn(&str) -> Option<T>, expected: &str) -> Result<Option<T>, Fault> {
    let Some(text) = row.value(key) else { return Ok(None) };
    read(text).map_or_else(|| row.reject(key, format_args!("{} is not {expected}", quote(text))), |it| Ok(Some(it)))
}

fn bands(row: &Row) -> Result<BTreeSet<Band>, Fault> {
    let text = row.value("bands").unwrap_or_default().replace("2,4", "2.4");
    let figures = text.split(|it: char| !it.is_ascii_digit() && it != '.').filter(|figure| !figure.is_empty());
    match figures.map(band).collect::<Option<BTreeSet<Band>>>() {
        Some(bands) if !bands.is_empty() => Ok(bands),
        _ => row
            .reject("bands", format_args!("{} is not 2.4, 5 or \"2.4 5\"", quote(&text)))
            .map(Option::unwrap_or_default),
    }
}

/// The newest that a text such as "802.11ac" or "a/n/ac" names.
fn standard(text: &str) -> Option<Standard> {
    let named = |word: &str| match word {
        "n" => Some(Standard::N),
        "ac" => Some(Standard::Ac),
        "ax" | "be" => Some(Standard::Ax),
        _ => None,
    };
    text.to_lowercase().split(|it: char| !it.is_alphabetic()).filter_map(named).max()
}

/// OpenWrt's toh.json has its rows as objects, or as arrays under `columns`.
fn read_table_of_hardware(document: &Value) -> Result<Models, Fault> {
    let columns = json::items(document, "columns");
    let rows = document.as_array().map_or_else(|| json::items(document, "entries"), |rows| rows.iter().collect());
    let (mut models, mut count) = (Models::default(), 0);
    for row in rows {
        let cell = |name: &str| {
            let by_place = columns.iter().position(|column| *column == name).and_then(|place| row.get(place));
            let cell = by_place.or_else(|| json::member(row, name)).unwrap_or(&Value::Null);
            let items = cell.as_array().map_or(std::slice::from_ref(cell), Vec::as_slice);
            items.iter().filter_map(json::as_text).collect::<Vec<_>>().join(" ")
        };
        let (model, radios) = (cell("model"), [(Band::Ghz2, cell("wlan24ghz")), (Band::Ghz5, cell("wlan50ghz"))]);
        // A band that the router lacks has a dash, or a question mark.
        let present = || radios.iter().filter(|(_, standards)| standards.contains(|it: char| it.is_ascii_alphabetic()));
        let hardware = Hardware {
            bands: present().map(|(band, _)| *band).collect(),
            standard: present().filter_map(|(_, standards)| standard(standards)).max(),
            radio0: None,
        };
        if model.is_empty() || hardware.bands.is_empty() {
            continue;
        }
        models.add(&format!("{} {model}", cell("brand")), &hardware);
        models.add(&format!("{} {model} {}", cell("brand"), cell("version")), &hardware);
        // A name such as "One" or "AP" means nothing without its brand.
        if model.len() >= 4 && model.contains(|it: char| it.is_ascii_digit()) {
            models.add(&model, &hardware);
        }
        count += 1;
    }
    if count == 0 {
        return Err("no router has a model, and wlan24ghz or wlan50ghz, as in OpenWrt's toh.json".into());
    }
    Ok(models)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_common_model_is_found_by_its_own_name() {
        let tables = ModelTables::new(Models::default());
        for line in COMMON_MODELS.lines().skip(1) {
            let cells: Vec<&str> = line.split(',').collect();
            let bands = tables.find(&[cells[0].to_owned()]).unwrap().bands;
            assert_eq!(bands.into_iter().map(Band::gigahertz).collect::<Vec<_>>().join(" "), cells[1], "{line}");
        }
    }
}
