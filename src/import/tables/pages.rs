//! Finds the table in a CSV file or a worksheet as people save it: with any separator, a title above the header, empty
//! rows and comments.

use super::{
    binding::{Binding, Dialect, bind},
    fields::Schema,
    table::{Cell, MOST_COLUMNS, Origin, Table, TableRow},
};
use crate::{
    api::Fault,
    files::simplified,
    import::{
        Options,
        budget::{Item, SizeBudget},
        context::Context,
        quantities::units::Dimension,
    },
};

/// The header is looked for in this many rows.
const MOST_TITLE_ROWS: usize = 50;

const SEPARATORS: &[u8] = b",;\t|";

/// Stands for any run of spaces. Titles have them too, so they separate only where nothing else does.
const SPACES: u8 = b' ';

/// Where a table may be.
#[derive(Clone, Copy)]
pub enum Page<'a> {
    Text(&'a str),
    Cells(&'a [TableRow]),
}

pub struct Header {
    separator: u8,
    /// 0 if the table has none, and its columns are named by their numbers.
    line: u64,
    pub names: Vec<String>,
}

impl Header {
    pub fn bindings<'a>(&self, schema: &Schema, options: &'a Options) -> Vec<Binding<'a>> {
        bind(&self.names, schema, Dialect::default(), true, options)
    }
}

/// For the search in a page with so many cells.
pub fn pay_for_header(cells: usize, budget: &SizeBudget) -> Result<(), Fault> {
    budget.spend(Item::Headings, cells.min(MOST_TITLE_ROWS * MOST_COLUMNS))
}

impl<'a> Page<'a> {
    /// Pays for as many cells as the text can split into.
    pub fn of_text(text: &'a str, budget: &SizeBudget) -> Result<Self, Fault> {
        let dividers = text.bytes().filter(|byte| SEPARATORS.contains(byte) || b"\n ".contains(byte));
        let cells = dividers.count();
        budget.spend(Item::Cells, cells)?;
        budget.spend(Item::Rows, text.lines().count())?;
        pay_for_header(cells, budget)?;
        Ok(Self::Text(text))
    }

    fn rows(self, separator: u8) -> Box<dyn Iterator<Item = TableRow> + 'a> {
        match self {
            Self::Text(text) if separator == SPACES => {
                Box::new(text.lines().zip(1..).map(|(line, number)| row_of(number, line.split_whitespace())))
            }
            Self::Text(text) => Box::new(separated(text, separator)),
            Self::Cells(rows) => Box::new(rows.iter().cloned()),
        }
    }

    /// The first row with several cells, whatever they say.
    pub fn first_row(self) -> Option<Header> {
        for &separator in SEPARATORS.iter().chain(&[SPACES]) {
            let mut rows = self.rows(separator).take(MOST_TITLE_ROWS);
            if let Some(row) = rows.find(|row| !is_comment(row) && (2..=MOST_COLUMNS).contains(&filled(row))) {
                return Some(Header { separator, line: row.number, names: texts(row) });
            }
        }
        None
    }

    /// For a table without a header.
    pub fn numbered(self) -> Option<Header> {
        let first = self.first_row()?;
        let widest = self.rows(first.separator).filter(|row| !is_comment(row)).map(|row| row.cells.len()).max()?;
        let names = (1..=widest.min(MOST_COLUMNS)).map(|number| number.to_string()).collect();
        Some(Header { separator: first.separator, line: 0, names })
    }

    /// The row that names the most of the schema's fields, among those that name the required ones.
    pub fn header(self, schema: &Schema, options: &Options) -> Option<Header> {
        let is_complete = |header: &Header| schema.is_complete(&header.bindings(schema, options));
        // A first row that holds the figure 1 must not pass for a header that names the column 1.
        if options.columns.iter().any(|entry| entry.name.parse::<u16>().is_ok())
            && let Some(header) = self.numbered().filter(is_complete)
        {
            return Some(header);
        }
        let Self::Text(text) = self else { return self.best_header(&SEPARATORS[..1], schema, options) };
        let present: Vec<u8> = SEPARATORS.iter().copied().filter(|&it| text.contains(char::from(it))).collect();
        if present.is_empty() {
            let as_one_column = self.best_header(&SEPARATORS[..1], schema, options);
            return as_one_column.or_else(|| self.best_header(&[SPACES], schema, options));
        }
        self.best_header(&present, schema, options)
    }

    fn best_header(self, separators: &[u8], schema: &Schema, options: &Options) -> Option<Header> {
        let mut best: Option<(usize, Header)> = None;
        for &separator in separators {
            for row in self.rows(separator).take(MOST_TITLE_ROWS).filter(|row| row.cells.len() <= MOST_COLUMNS) {
                let header = Header { separator, line: row.number, names: texts(row) };
                let bindings = header.bindings(schema, options);
                let is_better = |(count, known): &(usize, Header)| (bindings.len(), known.line) > (*count, header.line);
                // Prose has the words "site" and "name" too.
                let is_prose = separator == SPACES && 2 * bindings.len() <= header.names.len();
                if schema.is_complete(&bindings) && !is_prose && best.as_ref().is_none_or(is_better) {
                    best = Some((bindings.len(), header));
                }
            }
        }
        best.map(|(_, header)| header)
    }

    /// The table under the header that has the schema's required fields.
    pub fn table_of(self, name: &str, schema: &Schema, context: &mut Context) -> Result<Table, Fault> {
        let Some(header) = self.header(schema, context.options) else {
            let wanted: Vec<_> = schema.fields[..schema.required].iter().map(|field| field.name).collect();
            return Err(format!("no header found: the table needs columns named {}", wanted.join(" and ")).into());
        };
        self.table(name, header, context)
    }

    pub fn table(self, name: &str, header: Header, context: &mut Context) -> Result<Table, Fault> {
        let Header { separator, line: header_line, names } = header;
        let mut table = Table::new(name, Origin::Typed { header_line, separator }, names);
        let (columns, is_text) = (table.header.len(), matches!(self, Self::Text(_)));
        for row in self.rows(separator).filter(|row| filled(row) > 0 && row.number != header_line) {
            let line = row.number;
            let width = row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            if line < header_line {
                context.notes.drop("lines above a table's header", format_args!("line {line}"));
            } else if is_comment(&row) && columns > 1 && (width == 1 || header_line == 0 || separator == SPACES) {
                context.notes.drop("comment lines", format_args!("line {line}"));
            } else if row.cells.iter().all(|cell| cell.text.chars().all(|it| "-\u{2013}=`".contains(it))) {
                context.notes.drop("rulers", format_args!("line {line}"));
            } else if table.rows.is_empty() && header_line > 0 && is_of_units(&row, columns) {
                context.notes.assume(format!("line {line} has the units of the columns"));
                for (name, cell) in table.header.iter_mut().zip(&row.cells).filter(|(_, cell)| cell.has_value()) {
                    *name += &format!(" ({})", cell.text.trim_matches(['(', ')', '[', ']']));
                }
            } else if row.cells.iter().map(|cell| &cell.text).eq(&table.header) {
                context.notes.drop("repeats of a table's header", format_args!("line {line}"));
            } else if is_text && width > columns {
                let remedy = "quote cells that hold the separator, such as numbers with decimal commas";
                return Err(format!("line {line} has {width} cells but the header has {columns}; {remedy}").into());
            } else {
                // A worksheet may have cells beside its header, which are then columns without a name.
                table.header.resize(table.header.len().max(width), String::new());
                table.rows.push(row);
            }
        }
        Ok(table)
    }
}

fn separated(text: &str, separator: u8) -> impl Iterator<Item = TableRow> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // The reader cannot fail on text in memory with rows of any length.
    reader.into_records().flatten().map(move |record| {
        // A record's position is where reading began, before any empty lines.
        let (line, start) = record.position().map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let skipped = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count() as u64;
        row_of(line + skipped, record.iter())
    })
}

fn row_of<'a>(number: u64, texts: impl Iterator<Item = &'a str>) -> TableRow {
    TableRow { number, cells: texts.map(typed_cell).collect(), ..Default::default() }
}

/// Without padding, and without the quotes that a space before them hid from the CSV reader.
pub fn typed_cell(text: &str) -> Cell {
    let text = text.trim_matches(|it: char| it.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&it));
    let quoted = text.strip_prefix("=\"").or_else(|| text.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    Cell::text(quoted.unwrap_or(text))
}

fn texts(row: TableRow) -> Vec<String> {
    row.cells.into_iter().map(|cell| cell.text).collect()
}

fn filled(row: &TableRow) -> usize {
    row.cells.iter().filter(|cell| !cell.is_empty()).count()
}

fn is_comment(row: &TableRow) -> bool {
    row.cells.first().is_some_and(|cell| cell.text.starts_with(['#', '%']) || cell.text.starts_with("```"))
}

/// A name has no unit, so such a row has a gap. Nodes may well be called "G" and "M".
fn is_of_units(row: &TableRow, columns: usize) -> bool {
    let is_unit = |cell: &&Cell| {
        let is_degrees = ["deg", "degrees"].contains(&simplified(&cell.text).as_str()) || cell.text.contains('°');
        let is_capital = cell.text.len() == 1 && cell.text.starts_with(char::is_uppercase);
        let has_digits = cell.text.contains(|it: char| it.is_ascii_digit());
        !is_capital && !has_digits && (is_degrees || Dimension::ALL.iter().any(|it| it.unit(&cell.text).is_some()))
    };
    let values: Vec<&Cell> = row.cells.iter().filter(|cell| cell.has_value()).collect();
    (1..columns).contains(&values.len()) && values.iter().all(is_unit)
}

#[cfg(test)]
mod tests {
    use super::{super::fields::NODES, *};

    #[test]
    fn the_header_is_found_under_a_title_between_spaces_or_by_numbers() {
        let header = |text: &str, options: &Options| {
            Page::Text(text).header(&NODES, options).map(|it| (it.line, it.names.len()))
        };
        let plain = Options::default();
        assert_eq!(header("Site\n\nname;lat;lon\na;1,5;2", &plain), Some((3, 3)));
        assert_eq!(header("id  x y\n1  10 20", &plain), Some((1, 3)));
        assert_eq!(header("the site of the old mill\n1 10 20", &plain), None);
        let numbered =
            Options { columns: vec![crate::api::v1::Meaning { name: "1".into(), means: "id".into() }], ..plain };
        assert_eq!(header("# our sites\n1 10 20\n2 10 30 roof", &numbered), Some((0, 4)));
    }
}
