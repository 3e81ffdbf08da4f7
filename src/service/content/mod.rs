//! The calls that take content and return content. The command line and the workers both run them from here.

mod adopt;
mod convert;
mod export;
mod fault;
mod generate;
mod ground;
mod import;
mod import_options;
mod planned;
mod report;
mod sight;
mod survey_offers;

use prost::{Message, Name};

pub use self::{fault::Fault, ground::TerrainCall, import_options::to_message as import_options, planned::rejection};
use crate::{api::v1, files::source::Source, model::Limits};

pub trait ContentCall: Message + Name + Default + 'static {
    const METHOD: &str;
    type Response: Chunk;

    /// Puts what the responses carry into `content`, which may hold something even if the call fails.
    fn run(self, limits: &Limits, content: &mut Vec<u8>) -> Result<(), Fault>;
}

/// A response, which holds only a piece of the content.
pub trait Chunk: Message + Name + Default + 'static {
    fn new(chunk: Vec<u8>) -> Self;
    fn into_bytes(self) -> Vec<u8>;
}

macro_rules! chunks {
    ($($response:ident),+) => {$(
        impl Chunk for v1::$response {
            fn new(chunk: Vec<u8>) -> Self {
                Self { chunk }
            }

            fn into_bytes(self) -> Vec<u8> {
                self.chunk
            }
        }
    )+};
}

chunks!(
    ImportResponse,
    GenerateResponse,
    ReportResponse,
    ExportResponse,
    AdoptResponse,
    ConvertResponse,
    SightResponse,
    SurveyOffersResponse
);

fn required<T>(field: &str, value: Option<T>) -> Result<T, Fault> {
    value.ok_or_else(|| Fault::bad_input(field, format!("{field} is missing")))
}

/// A file without a name is called by its field.
fn source(field: &str, file: v1::File) -> Source {
    Source::named(if file.name.is_empty() { field.to_owned() } else { file.name }, file.content)
}
