//! Import: from a map to a scenario, with its account.

use encoding_rs::Encoding;

use super::{ContentCall, ContentError, TerrainCall, ground, required, source};
use crate::{
    api::{Fault, Phrase, field, phrase, v1},
    files::{FileError, source::Source},
    import::{Inputs, Notes, account_of, check_meanings, check_options, import, mapping, profile, summary},
    model::Limits,
    radio::terrain::ElevationFile,
    service::status::reason,
};

impl ContentCall for v1::ImportRequest {
    const METHOD: &str = "Import";
    type Response = v1::ImportResponse;
    type Output = v1::ImportResult;

    fn run(self, limits: &Limits) -> Result<Self::Output, ContentError> {
        self.run_over_own_files(limits)
    }
}

impl TerrainCall for v1::ImportRequest {
    fn elevation(&mut self) -> &mut Option<v1::Elevation> {
        &mut self.terrain
    }

    fn run_over(self, files: Vec<ElevationFile>, limits: &Limits) -> Result<Self::Output, ContentError> {
        let options = self.options.unwrap_or_default();
        let inputs = Inputs {
            map: source("map", required("map", self.map)?),
            links: self.links.map(|file| source("links", file)),
            surveys: self.surveys.into_iter().map(|file| source("surveys", file)).collect(),
            models: self.models.map(|file| source("models", file)),
            patterns: self.patterns.into_iter().map(|file| source("patterns", file)).collect(),
            encoding: options.encoding.as_deref().map(encoding).transpose()?,
        };
        let mapping_file = self.mapping.map(|file| source("mapping", file));
        let profile_file = self.profile.map(|file| source("profile", file));
        let options = complete(options, mapping_file.as_ref(), profile_file.as_ref(), self.terrain.is_some())?;
        let ground = self.terrain.map(|stated| ground::open("terrain", &stated, files, limits)).transpose()?;
        if inputs.models.is_some() && !options.is_for_stock_routers() {
            let openwrt = field::PRESET.choice(v1::Preset::Openwrt.as_str_name());
            return Err(refusal(reason::INVALID_OPTIONS, phrase!(field::MODELS, " goes with ", openwrt), "models"));
        }
        if !inputs.patterns.is_empty() && ground.is_none() {
            return Err(refusal(
                reason::INVALID_OPTIONS,
                phrase!(field::PATTERNS, " goes with ", field::TERRAIN),
                "patterns",
            ));
        }

        let mut notes = Notes::default();
        let result = import(&inputs, &options, ground.as_ref(), &mut notes);
        let (scenario, error) = result.map_or_else(|error| (None, Some(error)), |scenario| (Some(scenario), None));
        let account = account_of(&notes, error.as_ref().map(FileError::phrase));
        let (summary, summary_wording) = summary(&account, false).to_proto();
        let result = v1::ImportResult { scenario, account: Some(account), summary, summary_wording };

        let Some(error) = error else { return Ok(result) };
        let others = [
            ("links", inputs.links.as_slice()),
            ("surveys", &inputs.surveys),
            ("models", inputs.models.as_slice()),
            ("patterns", &inputs.patterns),
        ];
        let at_fault = others.iter().find(|(_, files)| files.iter().any(|file| file.name == error.file));
        let cause = refusal(reason::INVALID_REQUEST, error.phrase(), at_fault.map_or("map", |(field, _)| field));
        Err(ContentError::Unfinished { cause: Box::new(cause), so_far: Box::new(result) })
    }
}

pub fn encoding(label: &str) -> Result<&'static Encoding, ContentError> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        ContentError::bad_option("options.encoding", "unknown encoding; try a name such as windows-1250 or shift_jis")
    })
}

/// The options, with what they leave out taken from the two files.
pub fn complete(
    mut options: v1::ImportOptions,
    mapping_file: Option<&Source>,
    profile_file: Option<&Source>,
    has_terrain: bool,
) -> Result<v1::ImportOptions, ContentError> {
    let about = |field: &'static str| move |fault: Fault| refusal(reason::INVALID_OPTIONS, fault.phrase(), field);
    if let Some(file) = profile_file {
        options = profile::fill_in(&options, file).map_err(about("profile"))?;
    }
    if let Some(file) = mapping_file {
        mapping::fill_in(&mut options, file).map_err(|error| ContentError::bad_option("mapping", error.phrase()))?;
    }
    check_options(&options, has_terrain).and_then(|()| check_meanings(&options)).map_err(about("options"))?;
    Ok(options)
}

/// Blames the fields of an import that `message` names, or else the field `otherwise`.
pub fn refusal(reason: &'static str, message: Phrase, otherwise: &str) -> ContentError {
    let mut fields = Vec::new();
    for path in message.settings().map(|setting| setting.field.as_str()) {
        let path = match path {
            _ if path == field::MAX_DISTANCE_M.0 => "options.max_distance_m".to_owned(),
            // These are about other calls.
            _ if path.starts_with(char::is_uppercase) => continue,
            _ => path.to_owned(),
        };
        if !fields.contains(&path) {
            fields.push(path);
        }
    }
    if fields.is_empty() {
        fields.push(otherwise.to_owned());
    }
    ContentError::Request { reason, fields, message }
}
