//! What a pool and its workers send each other over pipes. Both are the same binary, so this may change freely.
//!
//! A frame is a big-endian 32-bit length and a protobuf message.

use tonic::Status;

use crate::{model::Limits, service::telemetry::spans::Mark};

#[derive(prost::Message)]
pub struct Order {
    /// A [`super::Call`] or a [`crate::service::content::ContentCall`], and its method.
    #[prost(bytes = "vec", tag = "1")]
    pub request: Vec<u8>,
    #[prost(string, tag = "4")]
    pub method: String,
    /// [`crate::model::Limits`] as JSON.
    #[prost(string, tag = "2")]
    pub limits: String,
    #[prost(bool, tag = "3")]
    pub is_traced: bool,
}

impl Order {
    pub fn new(method: &str, request: impl prost::Message, limits: &Limits, is_traced: bool) -> Self {
        let limits = serde_json::to_string(limits).expect("limits are plain numbers");
        Self { request: request.encode_to_vec(), method: method.to_owned(), limits, is_traced }
    }
}

#[derive(prost::Message)]
pub struct Frame {
    #[prost(oneof = "Report", tags = "1, 2, 3, 4, 5, 6")]
    pub report: Option<Report>,
}

/// The bytes are one of the call's responses, or its answer.
#[derive(prost::Oneof)]
pub enum Report {
    #[prost(bytes = "vec", tag = "1")]
    Progress(Vec<u8>),
    /// What to return if the worker has to be stopped.
    #[prost(bytes = "vec", tag = "2")]
    Fallback(Vec<u8>),
    #[prost(message, tag = "3")]
    Span(Mark),
    #[prost(bytes = "vec", tag = "4")]
    Answered(Vec<u8>),
    #[prost(message, tag = "5")]
    Failed(Failure),
    /// A piece of a call's content. An empty answer or a failure follows the last.
    #[prost(bytes = "vec", tag = "6")]
    Chunk(Vec<u8>),
}

#[derive(prost::Message)]
pub struct Failure {
    #[prost(int32, tag = "1")]
    code: i32,
    #[prost(string, tag = "2")]
    message: String,
    #[prost(bytes = "vec", tag = "3")]
    details: Vec<u8>,
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self { code: status.code().into(), message: status.message().to_owned(), details: status.details().to_vec() }
    }
}

impl From<Failure> for Status {
    fn from(failure: Failure) -> Self {
        Self::with_details(failure.code.into(), failure.message, failure.details.into())
    }
}

pub fn frame(message: &impl prost::Message) -> Vec<u8> {
    let mut bytes = (message.encoded_len() as u32).to_be_bytes().to_vec();
    message.encode_raw(&mut bytes);
    bytes
}
