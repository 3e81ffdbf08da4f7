//! Settles which column is which field: by the user's word, then by the format's, then by the column's name.

use super::{
    fields::{Field, Schema, Value},
    headings::Heading,
};
use crate::{
    api::v1::Meaning,
    import::{
        Options,
        account::Kind,
        mapping::{IGNORE, means},
    },
};

/// An export's records may hold one field in different places, such as on a node and among its properties.
const MOST_COLUMNS_PER_FIELD: usize = 4;

/// What a format's specification says of its columns.
#[derive(Clone, Copy, Default)]
pub struct Dialect<'a> {
    /// A column, its field, and its unit or else "". The field may be [`IGNORE`], or say what the reader itself takes
    /// the column for.
    pub columns: &'a [(&'a str, &'static str, &'static str)],
    /// Other columns mean nothing, whatever their names, but for a latitude and a longitude.
    pub is_closed: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Authority {
    User,
    Format,
    Name,
}

pub struct Binding<'a> {
    pub place: usize,
    /// As in [`Dialect::columns`].
    pub field: &'static str,
    pub authority: Authority,
    /// The format's unit, or the user's spelling of the field, which may hold one.
    pub unit_hint: &'a str,
}

impl Schema {
    /// By its name, or else the one among whose headers it stands earliest.
    pub fn field(&self, name: &str) -> Option<&'static Field> {
        let heading = Heading::new(name);
        let by_name = self.fields.iter().find(|field| field.name == name);
        let ranked = self.fields.iter().filter_map(|field| Some((heading.rank_as(field)?, field)));
        by_name.or_else(|| ranked.min_by_key(|&(rank, _)| rank).map(|(_, field)| field))
    }

    /// Whether the user means this column. Where both tables have it, "nodes." or "links." before it names one.
    pub fn is_meant(&self, given: &str, column: &str) -> bool {
        let prefix = if self.kind == Kind::Nodes { "nodes." } else { "links." };
        self.kind != Kind::Other && means(given.strip_prefix(prefix).unwrap_or(given), column)
    }

    pub fn is_complete(&self, bindings: &[Binding]) -> bool {
        self.fields[..self.required].iter().all(|field| bindings.iter().any(|it| it.field == field.name))
    }
}

/// The columns of one field come in the order in which they count. In a typed table it has only one, unless the user
/// gives it more.
pub fn bind<'a>(
    header: &[String],
    schema: &Schema,
    dialect: Dialect<'a>,
    is_typed: bool,
    options: &'a Options,
) -> Vec<Binding<'a>> {
    let mut bindings: Vec<Binding> = Vec::new();
    let is_free =
        |bindings: &[Binding], place: usize| !header[place].is_empty() && bindings.iter().all(|it| it.place != place);
    for Meaning { name: given, means: meaning } in &options.columns {
        let field = if meaning == IGNORE { Some(IGNORE) } else { schema.field(meaning).map(|field| field.name) };
        let mut free = (0..header.len()).filter(|&place| is_free(&bindings, place));
        let exact = free.clone().find(|&place| header[place] == *given && schema.kind != Kind::Other);
        if let Some((place, field)) = exact.or_else(|| free.find(|&it| schema.is_meant(given, &header[it]))).zip(field)
        {
            bindings.push(Binding { place, field, authority: Authority::User, unit_hint: meaning });
        }
    }
    for &(column, field, unit_hint) in dialect.columns {
        let is_overruled =
            field != IGNORE && bindings.iter().any(|it| it.field == field && it.authority == Authority::User);
        let place = (0..header.len()).find(|&place| is_free(&bindings, place) && means(column, &header[place]));
        if let Some(place) = place
            && !is_overruled
        {
            bindings.push(Binding { place, field, authority: Authority::Format, unit_hint });
        }
    }
    let headings: Vec<(usize, Heading)> = (0..header.len())
        .filter(|&place| is_free(&bindings, place))
        .map(|it| (it, Heading::new(&header[it])))
        .collect();
    for field in schema.fields {
        let is_barred = dialect.is_closed && !["latitude", "longitude"].contains(&field.name);
        if is_barred
            || (field.is_signal() && !options.adds_up_signals())
            || bindings.iter().any(|it| it.field == field.name)
        {
            continue;
        }
        let mut ranked: Vec<(usize, usize)> = Vec::new();
        for (place, heading) in headings.iter().filter(|(place, _)| is_free(&bindings, *place)) {
            ranked.extend(heading.rank_as(field).map(|rank| (rank, *place)));
        }
        ranked.sort_by_key(|&(rank, place)| (rank, header[place].matches('.').count(), place));
        // A further spelling of a name is another name, as "name" is beside "id".
        let best = ranked.first().map(|&(rank, _)| rank);
        ranked.retain(|&(rank, _)| field.value == Value::Coordinate || Some(rank) == best);
        ranked.truncate(if is_typed { 1 } else { MOST_COLUMNS_PER_FIELD });
        for (_, place) in ranked {
            bindings.push(Binding { place, field: field.name, authority: Authority::Name, unit_hint: "" });
        }
    }
    bindings
}

#[cfg(test)]
mod tests {
    use super::{super::fields::NODES, *};

    #[test]
    fn the_user_comes_before_the_format_and_the_format_before_the_names() {
        let header = ["name", "serial", "gateway", "uplink"].map(String::from);
        let dialect = Dialect { columns: &[("uplink", "gateway", "")], is_closed: false };
        let bound = |dialect: Dialect, columns: &[(&str, &str)]| {
            let columns =
                columns.iter().map(|&(name, field)| Meaning { name: name.into(), means: field.into() }).collect();
            let options = Options { columns, ..Default::default() };
            let bindings = bind(&header, &NODES, dialect, true, &options);
            [0, 1, 2, 3].map(|place| bindings.iter().find(|it| it.place == place).map_or("", |it| it.field))
        };
        assert_eq!(bound(Dialect::default(), &[]), ["id", "", "gateway", "uplink"]);
        assert_eq!(bound(Dialect::default(), &[("serial", "name")])[..2], ["id", "label"]);
        assert_eq!(bound(dialect, &[]), ["id", "", "", "gateway"]);
        assert_eq!(bound(dialect, &[("Serial", "id"), ("nodes.uplink", IGNORE)]), ["label", "id", "gateway", IGNORE]);
        assert_eq!(bound(dialect, &[("links.uplink", IGNORE), ("serial", "target")]), ["id", "", "", "gateway"]);
    }
}
