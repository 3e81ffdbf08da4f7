//! Convert: the command line's files for other clients, which then need no reader of their own.

use prost::{Message, Name};

use super::{ContentCall, ContentError, FileContent, required, source};
use crate::{
    api::{
        Error, v1,
        v1::{FileFormat, FileKind},
    },
    files::{FileError, message, message::Format, source::Source},
    import::{Notes, candidates, scenario_file},
    model::Limits,
};

impl ContentCall for v1::ConvertRequest {
    const METHOD: &str = "Convert";
    type Response = v1::ConvertResponse;
    type Output = FileContent;

    fn run(self, _: &Limits) -> Result<Self::Output, ContentError> {
        let format = match FileFormat::try_from(self.format) {
            Ok(FileFormat::Unspecified | FileFormat::Binary) => Format::Binary,
            Ok(FileFormat::Json) => Format::Json,
            Ok(FileFormat::Yaml) => Format::Yaml,
            Err(_) => {
                return Err(ContentError::bad_option(
                    "format",
                    format!("format has the unknown value {}", self.format),
                ));
            }
        };
        let (kind, file) = (self.kind(), source("file", required("file", self.file)?));
        match kind {
            FileKind::Scenario => rewritten(scenario_file::parse(&file), format),
            FileKind::Plan => rewritten(message::parse::<v1::Plan>(&file), format),
            FileKind::Offers => rewritten(offers(&file), format),
            FileKind::UpgradeAdvice => rewritten(message::parse::<v1::UpgradeAdvice>(&file), format),
            FileKind::OutageRanking => rewritten(message::parse::<v1::OutageRanking>(&file), format),
            FileKind::Refutation => rewritten(message::parse::<v1::Refutation>(&file), format),
            FileKind::Unspecified => Err(ContentError::bad_option("kind", "kind must say what the file holds")),
        }
    }
}

fn rewritten<M: Message + Name>(read: Result<M, FileError>, format: Format) -> Result<FileContent, ContentError> {
    let message = read.map_err(|error| ContentError::bad_input("file", error.phrase()))?;
    Ok(FileContent(message::file_of(&message, format).map_err(Error::Internal)?))
}

fn offers(file: &Source) -> Result<v1::Offers, FileError> {
    if message::has_known_extension(file.name.as_ref()) {
        return message::parse(file);
    }
    let listed = candidates(file, &mut Notes::default())?;
    Ok(v1::Offers { candidates: listed.into_iter().map(|(candidate, _)| candidate).collect(), ..Default::default() })
}
