//! Finds what the names of antennas stand for: a pattern file, or a kind of antenna.

use std::{collections::HashMap, path::Path};

use super::{
    Inputs,
    budget::Item,
    context::Context,
    survey::{Shape, Site},
};
use crate::{
    api::{Fault, changed_by, field, phrase, quote, v1},
    files::{FileError, extension_of, simplified, source::Source},
    radio::{
        antenna::{Pattern, file, gain_of_beam},
        propagation::{GAINS_DBI, rounded},
    },
};

pub const EXTENSIONS: [&str; 3] = ["ant", "msi", "pln"];

/// A name that has one of these words in it stands for that shape.
const SHAPES: [(&str, Shape); 5] = [
    ("omni", Shape::AllRound),
    ("sector", Shape::Sector),
    ("dish", Shape::Dish),
    ("parabol", Shape::Dish),
    ("panel", Shape::Dish),
];

/// A file that has been read.
#[derive(Clone, Copy)]
struct Known {
    index: u32,
    gain_dbi: Option<f64>,
    /// What its beamwidths imply.
    likely_gain_dbi: f64,
}

/// Gives each antenna that has a name its pattern or its shape, and returns the patterns. Only files that are named are read.
pub fn resolve(
    sites: &mut [Site],
    inputs: &Inputs,
    context: &mut Context,
) -> Result<Vec<v1::AntennaPattern>, FileError> {
    let (mut patterns, mut known) = (Vec::new(), HashMap::<&str, Known>::new());
    for (id, antenna) in sites.iter_mut().flat_map(|Site { id, antennas, .. }| antennas.iter_mut().map(|it| (&*id, it)))
    {
        let Some(name) = antenna.pattern_name.take() else { continue };
        let Some(source) = find(&name, &inputs.patterns) else {
            antenna.shape = shape_of(&name, id, context).map_err(|fault| inputs.map.error(fault))?;
            continue;
        };
        if !known.contains_key(source.name.as_str()) {
            known.insert(&source.name, read(source, &mut patterns, context)?);
        }
        let file = known[source.name.as_str()];
        antenna.stated.pattern = Some(file.index);
        antenna.stated.gain_dbi = antenna.stated.gain_dbi.or(file.gain_dbi);
        if antenna.stated.gain_dbi.or(context.options.gain_dbi).is_none() {
            context.notes.use_default(changed_by(
                "an antenna whose file states no gain has what its pattern implies",
                [field::GAIN_DBI],
            ));
            antenna.stated.gain_dbi = Some(file.likely_gain_dbi);
        }
    }
    for source in inputs.patterns.iter().filter(|source| !known.contains_key(source.name.as_str())) {
        context.notes.drop("pattern files that no antenna names in a column \"pattern\"", file_name(&source.name));
    }
    Ok(patterns)
}

/// Without its folders, which a table from Windows separates by backslashes.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The extension may be left out, and capitals do not matter.
fn find<'a>(name: &str, files: &'a [Source]) -> Option<&'a Source> {
    let is_named = |spelling: &str| spelling.eq_ignore_ascii_case(file_name(name));
    let by_stem =
        || files.iter().find(|file| file_name(&file.name).rsplit_once('.').is_some_and(|(stem, _)| is_named(stem)));
    files.iter().find(|file| is_named(file_name(&file.name))).or_else(by_stem)
}

pub fn is_file_name(name: &str) -> bool {
    EXTENSIONS.contains(&extension_of(Path::new(name)).as_str())
}

/// For a name that is no given file's.
pub fn shape_of(name: &str, site: &str, context: &mut Context) -> Result<Option<Shape>, Fault> {
    if is_file_name(name) {
        let fault =
            Fault::new(format!("{} names the pattern {}, which is none of the files given", quote(site), quote(name)));
        return Err(fault.remedy(phrase!("check its spelling, or give that file or its folder with ", field::PATTERNS)));
    }
    let shape = SHAPES.iter().find(|(word, _)| simplified(name).contains(word)).map(|&(_, shape)| shape);
    if shape.is_none() {
        let warning = "names of antennas that are no pattern file, and none of omni, sector and dish";
        context.notes.warn(changed_by(warning, [field::PATTERNS, field::WORDS]), format_args!("{name:.64} at {site}"));
    }
    Ok(shape)
}

fn read(source: &Source, patterns: &mut Vec<v1::AntennaPattern>, context: &mut Context) -> Result<Known, FileError> {
    let text = source.text(context.encoding)?.content;
    context.budget.spend(Item::Cells, text.lines().count()).map_err(|fault| source.error(fault))?;
    let file::PatternFile { pattern, gain_dbi } =
        file::read(file_name(&source.name), &text).map_err(|fault| source.error(fault))?;
    if let Some(dbi) = gain_dbi.filter(|dbi| !GAINS_DBI.contains(dbi)) {
        return Err(source.error(format!(
            "its gain of {dbi} dBi is not from {} to {}",
            GAINS_DBI.start(),
            GAINS_DBI.end()
        )));
    }
    context.notes.account.begin_file(&source.name, "an antenna pattern");
    let [width_deg, height_deg] = Pattern::new(&pattern).map_or([360.0; 2], |it| [it.width_deg, it.height_deg]);
    let gain = gain_dbi.map_or("no gain".to_owned(), |dbi| format!("{dbi:.2} dBi"));
    context.notes.assume(format!(
        "{} is {width_deg:.0}° wide and {height_deg:.0}° high, and states {gain}",
        quote(&pattern.name)
    ));
    let likely_gain_dbi = rounded(gain_of_beam(width_deg, Some(height_deg)), 1);
    patterns.push(pattern);
    Ok(Known { index: patterns.len() as u32 - 1, gain_dbi: gain_dbi.map(|dbi| rounded(dbi, 2)), likely_gain_dbi })
}
