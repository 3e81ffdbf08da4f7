//! Why a call that returns content has failed.

use tonic::Status;

use crate::{
    api::{Error, Fault, Field, Phrase, v1},
    service::{status, status::reason},
};

pub enum ContentError {
    /// The request's own fault, with the fields that could mend it. Unlike a status, it has room for any message.
    Request {
        reason: &'static str,
        fields: Vec<String>,
        message: Phrase,
    },
    Scenario(Error),
    /// What a server has answered.
    Remote(Status),
    /// A refused import, with the account of how far it came.
    Unfinished {
        cause: Box<Self>,
        so_far: Box<v1::ImportResult>,
    },
}

impl ContentError {
    pub fn bad_option(field: &str, fault: impl Into<Fault>) -> Self {
        Self::new(reason::INVALID_OPTIONS, vec![field.to_owned()], fault)
    }

    pub fn bad_input(field: &str, fault: impl Into<Fault>) -> Self {
        Self::new(reason::INVALID_REQUEST, vec![field.to_owned()], fault)
    }

    /// `own` gives some fields their paths in this request. Blames the first that `fault` names, or else `otherwise`.
    pub fn naming(fault: Fault, own: &[(Field, &str)], otherwise: &str) -> Self {
        let message = fault.phrase();
        let named = own.iter().find(|(field, _)| message.settings().any(|setting| setting.field == field.0));
        Self::bad_input(named.map_or(otherwise, |(_, path)| path), message)
    }

    pub fn bad_plan(fault: impl Into<Fault>) -> Self {
        Self::new(reason::INVALID_PLAN, vec!["plan".to_owned()], fault)
    }

    pub fn new(reason: &'static str, fields: Vec<String>, fault: impl Into<Fault>) -> Self {
        Self::Request { reason, fields, message: fault.into().phrase() }
    }
}

impl From<Error> for ContentError {
    fn from(error: Error) -> Self {
        Self::Scenario(error)
    }
}

impl From<ContentError> for Status {
    fn from(error: ContentError) -> Self {
        match error {
            ContentError::Request { reason, fields, message } => status::bad_fields(reason, &fields, &message),
            ContentError::Scenario(error) => error.into(),
            ContentError::Remote(status) => status,
            ContentError::Unfinished { cause, .. } => (*cause).into(),
        }
    }
}
