//! Why a call that returns content has failed.

use std::fmt::Display;

use tonic::Status;

use crate::{
    api::{Error, phrase::Phrase, v1},
    service::{status, status::reason},
};

pub enum ContentError {
    /// The request's own, with the fields that could mend it. Unlike a status, it has room for any message.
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
    pub fn bad_option(field: &str, message: impl Display) -> Self {
        Self::new(reason::INVALID_OPTIONS, vec![field.to_owned()], message)
    }

    pub fn bad_input(field: &str, message: impl Display) -> Self {
        Self::new(reason::INVALID_REQUEST, vec![field.to_owned()], message)
    }

    pub fn bad_plan(message: impl Display) -> Self {
        Self::new(reason::INVALID_PLAN, vec!["plan".to_owned()], message)
    }

    pub fn new(reason: &'static str, fields: Vec<String>, message: impl Display) -> Self {
        Self::Request { reason, fields, message: format!("{message:#}").into() }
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
