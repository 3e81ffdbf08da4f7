//! The flags that become `ImportOptions`. They are made from that message, and their help from its comments.

use clap::{
    Arg, ArgAction, ArgMatches, Command,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use prost_reflect::{DynamicMessage, FieldDescriptor, Kind, Value};

use crate::{
    api::{
        reflection::{descriptor, word_of},
        v1::ImportOptions,
    },
    cli::spelling::flag_of,
    import::profile::{LAST_MAPPING_FIELD, parse},
};

/// With `ONLY_SITES`, it has only the flags that it takes to read the sites of a map.
pub struct ImportFlags<const ONLY_SITES: bool>(pub ImportOptions);

impl<const ONLY_SITES: bool> ImportFlags<ONLY_SITES> {
    fn fields() -> Vec<FieldDescriptor> {
        let reads_sites = |field: &FieldDescriptor| field.number() <= LAST_MAPPING_FIELD || field.name() == "height_m";
        descriptor::<ImportOptions>().fields().filter(|field| !ONLY_SITES || reads_sites(field)).collect()
    }
}

impl<const ONLY_SITES: bool> clap::Args for ImportFlags<ONLY_SITES> {
    fn augment_args(command: Command) -> Command {
        // Other commands, and each worker, then start without reading the descriptors.
        command.defer(|command| command.args(Self::fields().into_iter().map(flag)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const ONLY_SITES: bool> clap::FromArgMatches for ImportFlags<ONLY_SITES> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut options = DynamicMessage::new(descriptor::<ImportOptions>());
        for field in Self::fields() {
            let Some(values) = matches.get_many::<Value>(field.name()) else { continue };
            let mut values = Vec::from_iter(values.cloned());
            options.set_field(&field, if field.is_list() { Value::List(values) } else { values.remove(0) });
        }
        Ok(Self(options.transcode_to().expect("it is the same message")))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(field: FieldDescriptor) -> Arg {
    let (name, kind) = (field.name().to_owned(), field.kind());
    let help = comment(&field.parent_file(), field.path()) + if field.is_list() { " Repeatable." } else { "" };
    let flag = Arg::new(name.clone())
        .long(flag_of(&format!("options.{name}")))
        .visible_aliases([("radar", "dfs"), ("gateways", "gateways")].iter().filter(|it| it.0 == name).map(|it| it.1))
        .help(help)
        .help_heading(if field.number() <= LAST_MAPPING_FIELD { "What the file means" } else { "What the file lacks" })
        .value_name(value_name(&name))
        .action(if field.is_list() { ArgAction::Append } else { ArgAction::Set })
        .value_delimiter((field.is_list() && kind == Kind::String).then_some(','))
        .allow_negative_numbers(kind == Kind::Double);
    let parser = move |text: &str| parse(&field, text);
    match kind {
        // Terrain turns this one on, so it needs a way to be turned off.
        Kind::Bool if name == "outdoor" => flag
            .num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true")
            .value_name("false")
            .value_parser(parser),
        Kind::Bool => flag.num_args(0).default_missing_value("true").value_parser(parser),
        Kind::Enum(choices) => {
            let stated = choices.values().filter(|choice| choice.number() != 0);
            let words = stated.map(|it| PossibleValue::new(word_of(&it)).help(comment(&it.parent_file(), it.path())));
            flag.value_parser(PossibleValuesParser::new(words).try_map(move |word| parser(&word)))
        }
        _ => flag.value_parser(parser),
    }
}

fn value_name(field: &str) -> String {
    let name = match field.rsplit('_').next().unwrap_or(field) {
        "tables" => "NAME=KIND",
        "columns" => "NAME=FIELD",
        "units" => "COLUMN=UNIT",
        "words" => "WORD=MEANING",
        "channels" | "gateways" => "ID,...",
        "radios" | "hops" | "streams" | "width" => "COUNT",
        "country" => "CC",
        "m" => "METRES",
        "mb" => "MIB",
        last_word => last_word,
    };
    name.to_uppercase()
}

/// The comment above the definition at `path`, on one line.
fn comment(file: &prost_reflect::FileDescriptor, path: &[i32]) -> String {
    let mut places = file.file_descriptor_proto().source_code_info.iter().flat_map(|info| &info.location);
    let comment = places.find(|place| place.path == path).map_or("", |place| place.leading_comments());
    comment.split_whitespace().collect::<Vec<_>>().join(" ")
}
