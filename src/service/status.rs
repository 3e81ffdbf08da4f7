//! Errors as gRPC statuses with `google.rpc` details.

use std::{collections::HashMap, time::Duration};

use prost::Message;
use prost_types::Any;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt, pb};

use crate::api::{
    Error, Phrase, Refused, phrase,
    v1::{JobError, Problem, Wording},
};

/// Clients refuse trailers above 8 KiB, and details grow by a third in base64.
const DETAIL_BYTES: usize = 3300;

/// The most bytes of a message after percent-encoding. The details hold the message a second time.
const MESSAGE_BYTES: usize = 1200;

const DOMAIN: &str = "meshplan";

/// The `ErrorInfo` reasons. Clients match on these strings.
pub mod reason {
    pub const INVALID_REQUEST: &str = "INVALID_REQUEST";
    pub const INVALID_OPTIONS: &str = "INVALID_OPTIONS";
    pub const INVALID_PLAN: &str = "INVALID_PLAN";
    pub const FAIRNESS_INFEASIBLE: &str = "FAIRNESS_INFEASIBLE";
    pub const FAIRNESS_NOT_REACHED: &str = "FAIRNESS_NOT_REACHED";
    pub const TOO_FEW_SLOTS: &str = "TOO_FEW_SLOTS";
    pub const DELAYS_INFEASIBLE: &str = "DELAYS_INFEASIBLE";
    pub const DELAYS_NOT_MET: &str = "DELAYS_NOT_MET";
    pub const MIN_RATES_INFEASIBLE: &str = "MIN_RATES_INFEASIBLE";
    pub const MIN_RATES_NOT_MET: &str = "MIN_RATES_NOT_MET";
    pub const NOT_CONNECTED: &str = "NOT_CONNECTED";
    pub const OUT_OF_TIME: &str = "OUT_OF_TIME";
    pub const OUT_OF_MEMORY: &str = "OUT_OF_MEMORY";
    pub const QUEUE_FULL: &str = "QUEUE_FULL";
    pub const MEMORY_FULL: &str = "MEMORY_FULL";
    pub const SHUTTING_DOWN: &str = "SHUTTING_DOWN";
    pub const WORKER_CRASHED: &str = "WORKER_CRASHED";
    pub const INTERNAL: &str = "INTERNAL";
    pub const JOBS_OFF: &str = "JOBS_OFF";
    pub const DATABASE_AWAY: &str = "DATABASE_AWAY";
    pub const STORE_FULL: &str = "STORE_FULL";
    pub const NO_SUCH_JOB: &str = "NO_SUCH_JOB";
    pub const JOB_NOT_DONE: &str = "JOB_NOT_DONE";
    pub const REQUEST_ID_TAKEN: &str = "REQUEST_ID_TAKEN";
    pub const SERVERS_LOST: &str = "SERVERS_LOST";
}

fn details(reason: &str, metadata: impl IntoIterator<Item = (&'static str, String)>) -> ErrorDetails {
    let metadata: HashMap<_, _> = metadata.into_iter().map(|(key, value)| (key.to_owned(), value)).collect();
    ErrorDetails::with_error_info(reason, DOMAIN, metadata)
}

pub fn with_reason(code: Code, reason: &str, message: impl Into<String>) -> Status {
    Status::with_error_details(code, message, details(reason, []))
}

pub fn reason_of(status: &Status) -> Option<String> {
    status.get_details_error_info().map(|info| info.reason)
}

/// A status's message, with the settings that it names.
pub fn phrase_of(status: &Status) -> Phrase {
    Phrase::from_proto(status.message(), wording_of(status).as_ref())
}

fn wording_of(status: &Status) -> Option<Wording> {
    pb::Status::decode(status.details()).ok()?.details.iter().find_map(|detail| detail.to_msg().ok())
}

fn with_wording(code: Code, message: String, wording: Option<Wording>, details: ErrorDetails) -> Status {
    let mut encoded = Status::with_error_details(code, &message, details).details().to_vec();
    // tonic knows only Google's own details, but protobuf merges messages that follow each other.
    let details = Vec::from_iter(wording.and_then(|wording| Any::from_msg(&wording).ok()));
    encoded.extend(pb::Status { details, ..Default::default() }.encode_to_vec());
    Status::with_details(code, message, encoded.into())
}

/// A refusal that is worth trying again.
pub fn busy(reason: &str, message: String) -> Status {
    let mut details = details(reason, []);
    details.set_retry_info(Some(Duration::from_secs(1)));
    Status::with_error_details(Code::ResourceExhausted, message, details)
}

pub fn shutting_down() -> Status {
    with_reason(Code::Unavailable, reason::SHUTTING_DOWN, "the server is shutting down; try another")
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        Refused::from(error).into()
    }
}

impl From<Refused> for Status {
    fn from(Refused { error, message, .. }: Refused) -> Self {
        let (code, details) = match &error {
            Error::Invalid(problems) => return invalid(problems),
            Error::FairnessUnreached { reached, upper_bound, .. } => {
                let reason =
                    if upper_bound.is_some() { reason::FAIRNESS_INFEASIBLE } else { reason::FAIRNESS_NOT_REACHED };
                let bound = upper_bound.map(|bound| ("fairness_upper_bound", bound.to_string()));
                (
                    Code::FailedPrecondition,
                    details(reason, bound.into_iter().chain([("fairness_reached", reached.to_string())])),
                )
            }
            Error::TooFewSlots(_) => (Code::FailedPrecondition, details(reason::TOO_FEW_SLOTS, [])),
            Error::MinRatesUnmet { upper_bound, .. } => {
                let reason =
                    if upper_bound.is_some() { reason::MIN_RATES_INFEASIBLE } else { reason::MIN_RATES_NOT_MET };
                (Code::FailedPrecondition, details(reason, upper_bound.map(|bound| ("upper_bound", bound.to_string()))))
            }
            Error::DelaysUnmet { demands, is_proven, .. } => {
                let reason = if *is_proven { reason::DELAYS_INFEASIBLE } else { reason::DELAYS_NOT_MET };
                (Code::FailedPrecondition, details(reason, [("demands", demands.len().to_string())]))
            }
            Error::Unconnected { nodes } => {
                (Code::FailedPrecondition, details(reason::NOT_CONNECTED, [("nodes", nodes.len().to_string())]))
            }
            Error::OutOfTime => (Code::DeadlineExceeded, details(reason::OUT_OF_TIME, [])),
            Error::OutOfMemory => (Code::ResourceExhausted, details(reason::OUT_OF_MEMORY, [])),
            Error::Internal(_) => (Code::Internal, details(reason::INTERNAL, [])),
        };
        let (message, wording) = message.to_proto();
        with_wording(code, message, wording, details)
    }
}

impl From<&Status> for JobError {
    fn from(status: &Status) -> Self {
        let (reason, metadata) = status.get_details_error_info().map(|it| (it.reason, it.metadata)).unwrap_or_default();
        let (code, message) = (status.code().into(), status.message().to_owned());
        Self { code, message, reason, metadata, message_wording: wording_of(status) }
    }
}

impl From<JobError> for Status {
    fn from(error: JobError) -> Self {
        let details = ErrorDetails::with_error_info(error.reason, DOMAIN, error.metadata);
        with_wording(error.code.into(), error.message, error.message_wording, details)
    }
}

/// Refuses a request for one field.
pub fn bad_field(field: &str, cause: impl Into<String>, remedy: impl Into<Phrase>) -> Status {
    invalid(&[Problem::new(field.to_owned(), cause.into(), remedy.into())])
}

/// Refuses a request for one cause, which any of `fields` could mend. A long message loses its end.
pub fn bad_fields(reason: &str, fields: &[String], message: &Phrase) -> Status {
    let (message, wording) = message.to_proto();
    let wording = wording.filter(|wording| wording.encoded_len() <= DETAIL_BYTES / 2);
    let (message, mut details) = (shortened(&message, MESSAGE_BYTES), details(reason, []));
    for field in fields {
        details.add_bad_request_violation(field, shortened(&message, room_beside(&wording) / fields.len()));
    }
    with_wording(Code::InvalidArgument, message, wording, details)
}

fn percent_encoded_bytes(letter: char) -> usize {
    if letter.is_ascii_alphanumeric() { 1 } else { 3 * letter.len_utf8() }
}

/// Cuts the text off where its percent-encoded form would pass `most_bytes`.
fn shortened(text: &str, most_bytes: usize) -> String {
    let mut bytes = 0;
    for (place, letter) in text.char_indices() {
        bytes += percent_encoded_bytes(letter);
        if bytes > most_bytes {
            return format!("{}...", &text[..place]);
        }
    }
    text.to_owned()
}

fn invalid(problems: &[Problem]) -> Status {
    let leading = |budget: usize, size: fn(&str) -> usize| {
        let sizes = problems.iter().scan(0, |sum, problem| {
            *sum += size(&problem.to_string()) + 8;
            Some(*sum)
        });
        &problems[..sizes.take_while(|&sum| sum <= budget).count().max(1).min(problems.len())]
    };
    let named = leading(MESSAGE_BYTES, |text| text.chars().map(percent_encoded_bytes).sum());
    let mut message = Phrase::joined(named.iter().map(Problem::phrase), "\n");
    if named.len() < problems.len() {
        let more = problems.len() - named.len();
        message = phrase!(message, format!("\nand {more} more problems; Validate lists them all"));
    }
    let (message, wording) = message.to_proto();
    let mut details = details(reason::INVALID_REQUEST, [("problems", problems.len().to_string())]);
    for problem in leading(room_beside(&wording), str::len) {
        details.add_bad_request_violation(&problem.field, format!("{}; {}", problem.cause, problem.remedy));
    }
    with_wording(Code::InvalidArgument, message, wording, details)
}

/// The bytes that are left for field violations.
fn room_beside(wording: &Option<Wording>) -> usize {
    DETAIL_BYTES.saturating_sub(wording.as_ref().map_or(0, Message::encoded_len))
}
