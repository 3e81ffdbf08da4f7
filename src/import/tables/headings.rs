//! A column's name, and the unit in it.

use super::fields::{Field, Value};
use crate::{
    files::simplified,
    import::quantities::units::{Dimension, Unit},
};

/// Objects whose members count as the record's own.
pub const HOLDERS: [&str; 7] = ["properties", "attributes", "data", "value", "doc", "flags", "status"];

/// Objects of which only the coordinates do.
pub const POSITION_HOLDERS: [&str; 6] = ["location", "position", "pos", "geo", "geometry", "coordinates"];

/// What stands in brackets and is known to be no unit.
const QUALIFIERS: &str = "max maximum min minimum avg average mean median peak typical nominal est estimate estimated \
                          approx measured total optional primary tx rx up down";

/// What would make a figure in dBi, dBm or degrees from true north mean something else.
const OTHER_SCALES: &str = "dbd dbw mw w watt watts mag magnetic rad radians mil mils";

/// A longer text is a title or a remark.
const LONGEST_HEADING: usize = 100;

pub struct Heading<'a> {
    /// Without its holders, and without what is in brackets.
    name: &'a str,
    brackets: &'a str,
    pub simple_name: String,
    simple_whole: String,
    is_in_position: bool,
}

impl<'a> Heading<'a> {
    pub fn new(text: &'a str) -> Self {
        let (mut text, mut is_in_position) = (if text.len() > LONGEST_HEADING { "" } else { text }, false);
        while let Some((holder, member)) = text.split_once('.').filter(|(_, member)| !member.is_empty()) {
            let holder = holder.to_lowercase();
            is_in_position |= POSITION_HOLDERS.contains(&holder.as_str());
            if !HOLDERS.iter().chain(&POSITION_HOLDERS).any(|known| *known == holder) {
                break;
            }
            text = member;
        }
        let (name, brackets) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let brackets = brackets.trim_end().trim_end_matches([')', ']']);
        Self {
            name: name.trim(),
            brackets,
            simple_name: simplified(name),
            simple_whole: simplified(text),
            is_in_position,
        }
    }

    /// The place among the field's spellings of the first that this has.
    pub fn rank_as(&self, field: &Field) -> Option<usize> {
        if self.is_in_position && field.value != Value::Coordinate {
            return None;
        }
        field.spellings.split_whitespace().position(|spelling| {
            spelling == self.simple_name
                || spelling == self.simple_whole
                || field.dimension().is_some_and(|dimension| self.unit_after(spelling, dimension).is_some())
        })
    }

    /// The unit in a name such as "RangeFeet" or "Speed in kbit/s".
    fn unit_after(&self, spelling: &str, dimension: Dimension) -> Option<Unit> {
        self.simple_name.strip_prefix(spelling).filter(|rest| !rest.is_empty())?;
        let (start, _) = self.name.char_indices().filter(|(_, it)| it.is_alphanumeric()).nth(spelling.len())?;
        let rest = &self.name[start..];
        let after_in = rest.split_at_checked(2).filter(|(word, _)| word.eq_ignore_ascii_case("in"));
        dimension.unit(rest).or_else(|| dimension.unit(after_in?.1))
    }

    /// The word by which it says that its figures are not in the fixed unit of their field.
    pub fn other_scale(&self) -> Option<&'a str> {
        let mut words =
            [self.name, self.brackets].into_iter().flat_map(|text| text.split(|it: char| !it.is_alphanumeric()));
        words.find(|word| OTHER_SCALES.split(' ').any(|known| known.eq_ignore_ascii_case(word)))
    }

    /// The error is what stands in brackets and is no such unit.
    pub fn unit_as(&self, field: &Field) -> Result<Option<Unit>, &'a str> {
        let Some(dimension) = field.dimension() else { return Ok(None) };
        let spelt = field.spellings.split_whitespace().find_map(|spelling| self.unit_after(spelling, dimension));
        let in_name = spelt.or_else(|| last_words(self.name, dimension));
        let mut words = self.brackets.split(|it: char| !it.is_alphanumeric() && it != '%').filter(|it| !it.is_empty());
        if words.all(|word| QUALIFIERS.split(' ').any(|known| known.eq_ignore_ascii_case(word))) {
            return Ok(in_name);
        }
        // As in "Rate (max, in Mbit/s)" and "Rate (Mbps, measured)".
        let in_brackets = self.brackets.split([',', ';']).find_map(|part| last_words(part, dimension));
        in_brackets.or(in_name).map(Some).ok_or(self.brackets)
    }
}

/// The unit that is all of a text, or else the most words at its end that are one.
fn last_words(text: &str, dimension: Dimension) -> Option<Unit> {
    let is_divider = |character: char| character.is_whitespace() || "_-".contains(character);
    let endings = text.match_indices(is_divider).map(|(place, divider)| &text[place + divider.len()..]);
    // A capital at the end of a name is more often a column's letter than mega or giga.
    let endings = endings.filter(|ending| dimension != Dimension::Rate || ending.len() > 1);
    let percent = text.ends_with('%').then_some("%");
    [text].into_iter().chain(endings).chain(percent).find_map(|ending| dimension.unit(ending))
}

#[cfg(test)]
mod tests {
    use super::{
        super::fields::{LINKS, NODES},
        *,
    };

    /// The first field that the heading fits, and its unit.
    fn read(text: &str) -> String {
        let heading = Heading::new(text);
        let Some(field) = LINKS.fields.iter().chain(NODES.fields).find(|field| heading.rank_as(field).is_some()) else {
            return "nothing".to_owned();
        };
        format!("{} {}", field.name, heading.unit_as(field).map_or("?", |unit| unit.map_or("-", |unit| unit.name)))
    }

    #[test]
    fn a_heading_gives_its_field_and_its_unit() {
        for (text, expected) in [
            ("Speed (bps)", "rate bit/s"),
            ("capacity_kbit_s", "rate kbit/s"),
            ("Rate in MB/s", "rate MB/s"),
            ("Rate [max, Gbps]", "rate Gbit/s"),
            ("Rate (pps)", "rate ?"),
            ("Capacity (est.)", "rate -"),
            ("rate_limit", "nothing"),
            ("Bandwidth", "rate -"),
            ("Bandwidth (MHz)", "width MHz"),
            ("RangeFeet", "transmission_range ft"),
            ("Quality %", "quality %"),
            ("x_m", "x m"),
            ("properties.location.lat", "latitude -"),
            ("location.name", "nothing"),
        ] {
            assert_eq!(read(text), expected, "{text}");
        }
    }
}
