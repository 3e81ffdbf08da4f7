//! Why a call that returns content has failed.

use std::fmt::Display;

use tonic::Status;

use crate::{
    api::Error,
    service::{status, status::reason},
};

pub enum Fault {
    /// The request's own, with the fields that could mend it. Unlike a status, it has room for any message.
    Request {
        reason: &'static str,
        fields: Vec<String>,
        message: String,
    },
    Scenario(Error),
    /// What a server has answered.
    Remote(Status),
}

impl Fault {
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
        Self::Request { reason, fields, message: format!("{message:#}") }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Scenario(error)
    }
}

impl From<Fault> for Status {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Request { reason, fields, message } => status::bad_fields(reason, &fields, &message),
            Fault::Scenario(error) => error.into(),
            Fault::Remote(status) => status,
        }
    }
}
