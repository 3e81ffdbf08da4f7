//! The calls that return one result in chunks, such as Import, Report and Export. The command line and the workers both
//! run them from here.

mod adopt;
mod convert;
mod error;
mod export;
mod generate;
mod ground;
mod import;

mod planned;
mod report;
mod sight;
mod survey_offers;

use prost::{Message, Name};

pub use self::{error::ContentError, ground::TerrainCall, planned::rejection};
use crate::{
    api::v1,
    files::{decoding, source::Source},
    model::Limits,
};

pub trait ContentCall: Message + Name + Default + 'static {
    const METHOD: &str;
    type Response: Chunk;
    type Output: Content;

    fn run(self, limits: &Limits) -> Result<Self::Output, ContentError>;
}

/// What a call returns. It becomes bytes only to leave a server.
pub trait Content: Sized {
    fn into_bytes(self) -> Vec<u8>;
    fn from_bytes(bytes: Vec<u8>) -> Result<Self, String>;
}

impl<M: Message + Name + Default> Content for M {
    fn into_bytes(self) -> Vec<u8> {
        self.encode_to_vec()
    }

    fn from_bytes(bytes: Vec<u8>) -> Result<Self, String> {
        decoding::decode(&bytes)
    }
}

/// Content that is a file, and no message.
pub struct FileContent(pub Vec<u8>);

impl Content for FileContent {
    fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    fn from_bytes(bytes: Vec<u8>) -> Result<Self, String> {
        Ok(Self(bytes))
    }
}

/// A response, which holds only a piece of the content.
pub trait Chunk: Message + Name + Default + 'static {
    fn new(chunk: Vec<u8>) -> Self;
    fn into_chunk(self) -> Vec<u8>;
}

macro_rules! chunks {
    ($($response:ident),+) => {$(
        impl Chunk for v1::$response {
            fn new(chunk: Vec<u8>) -> Self {
                Self { chunk }
            }

            fn into_chunk(self) -> Vec<u8> {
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

fn required<T>(field: &str, value: Option<T>) -> Result<T, ContentError> {
    value.ok_or_else(|| ContentError::bad_input(field, format!("{field} is missing")))
}

/// A file without a name is called by its field.
fn source(field: &str, file: v1::File) -> Source {
    Source::named(if file.name.is_empty() { field.to_owned() } else { file.name }, file.content)
}
