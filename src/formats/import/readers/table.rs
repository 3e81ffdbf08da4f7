//! Tables of sites and of links, in CSV or in a workbook.

use crate::formats::import::{
    Notes,
    columns::{self, LINK_COLUMNS, SITE_COLUMNS},
    places::Axes,
    sheet::{Grid, Page, Sheet},
    survey::{Connection, Survey},
};

/// A table with a source and a target may have an id too, but then has fewer of the sites' columns.
fn holds_links(page: Page) -> bool {
    page.known_columns(&LINK_COLUMNS, 2) > page.known_columns(&SITE_COLUMNS, 1)
}

fn links(page: Page, notes: &mut Notes) -> Result<Vec<Connection>, String> {
    columns::links(Sheet::read(page, &LINK_COLUMNS, 2, notes)?, notes)
}

fn read(page: Page, notes: &mut Notes) -> Result<Survey, String> {
    if holds_links(page) {
        return links(page, notes).map(Survey::of_links);
    }
    let sites = columns::sites(Sheet::read(page, &SITE_COLUMNS, 1, notes)?, Axes::EastNorth, notes)?;
    Ok(Survey { sites, ..Default::default() })
}

pub fn read_text(text: &str, notes: &mut Notes) -> Result<Survey, String> {
    read(Page::Text(text), notes)
}

pub fn links_in_text(text: &str, notes: &mut Notes) -> Result<Vec<Connection>, String> {
    links(Page::Text(text), notes)
}

/// The first sheet of sites, with the first of links.
pub fn read_workbook(sheets: &[Grid], notes: &mut Notes) -> Result<Survey, String> {
    let pages = || sheets.iter().map(Page::Cells);
    let is_of_sites = |page: &Page| !holds_links(*page) && page.known_columns(&SITE_COLUMNS, 1).is_some();
    let (of_sites, of_links) = (pages().find(is_of_sites), pages().find(|&page| holds_links(page)));
    let mut survey = read(of_sites.or(of_links).or(pages().next()).ok_or("the workbook is empty")?, notes)?;
    if let Some(page) = of_links.filter(|_| of_sites.is_some()) {
        survey.links = Some(links(page, notes)?);
    }
    let unread = sheets.len() - of_sites.iter().chain(&of_links).count();
    if unread > 0 {
        notes.warn_once(&format!(
            "{unread} further sheets are not read; only the first of sites and the first of links are"
        ));
    }
    Ok(survey)
}

pub fn links_in_workbook(sheets: &[Grid], notes: &mut Notes) -> Result<Vec<Connection>, String> {
    links(
        sheets
            .iter()
            .map(Page::Cells)
            .find(|&page| holds_links(page))
            .ok_or("no sheet has columns named source and target")?,
        notes,
    )
}
