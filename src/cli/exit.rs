//! How a command fails: a message and an exit code.

use std::{fmt::Display, process::ExitCode};

use tonic::{Code, Status};

use super::{print::remark, spelling::with_flags};
use crate::{
    api::Error,
    files::{FileError, printable},
    service::{
        content::ContentError,
        status::{phrase_of, reason, reason_of},
    },
};

/// Scripts depend on these numbers. `--help` explains them.
#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    Internal = 1,
    Usage = 2,
    BadInput = 3,
    NoPlan = 4,
    BadPlan = 5,
    Server = 6,
    PartlyFailed = 7,
}

pub struct Failure {
    exit: Exit,
    message: String,
}

impl Exit {
    pub fn with(self, message: impl Display) -> Failure {
        Failure { exit: self, message: format!("{message:#}") }
    }

    /// For `map_err`.
    pub fn because<E: Display>(self) -> impl Fn(E) -> Failure {
        move |error| self.with(error)
    }
}

impl Failure {
    pub fn report(self) -> ExitCode {
        remark(format!("error: {}", self.message.lines().map(printable).collect::<Vec<_>>().join("\n")));
        ExitCode::from(self.exit as u8)
    }

    /// For tasks beside the command's own.
    pub fn end_process(self) {
        let code = self.exit as i32;
        self.report();
        std::process::exit(code);
    }
}

impl From<FileError> for Failure {
    fn from(error: FileError) -> Self {
        Exit::BadInput.with(with_flags(&error.phrase()))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if matches!(error, Error::Invalid(_)) {
            Exit::BadInput.with(with_flags(&error.phrase()))
        } else {
            Status::from(error).into()
        }
    }
}

impl From<ContentError> for Failure {
    fn from(error: ContentError) -> Self {
        match error {
            ContentError::Request { reason, message, .. } => exit_for_refusal(reason).with(with_flags(&message)),
            ContentError::Scenario(error) => error.into(),
            ContentError::Remote(status) => status.into(),
            ContentError::Unfinished { cause, .. } => (*cause).into(),
        }
    }
}

fn exit_for_refusal(cause: &str) -> Exit {
    match cause {
        reason::INVALID_OPTIONS => Exit::Usage,
        reason::INVALID_PLAN => Exit::BadPlan,
        _ => Exit::BadInput,
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        let cause = reason_of(&status);
        let exit = match status.code() {
            Code::InvalidArgument | Code::OutOfRange => exit_for_refusal(cause.as_deref().unwrap_or_default()),
            Code::NotFound | Code::AlreadyExists => Exit::Usage,
            _ if cause.as_deref() == Some(reason::JOB_NOT_DONE) => Exit::Usage,
            _ if cause.as_deref() == Some(reason::JOBS_OFF) => Exit::Server,
            Code::FailedPrecondition | Code::DeadlineExceeded => Exit::NoPlan,
            Code::ResourceExhausted if cause.as_deref() == Some(reason::OUT_OF_MEMORY) => Exit::Internal,
            Code::Internal => Exit::Internal,
            _ => Exit::Server,
        };
        exit.with(with_flags(&phrase_of(&status)))
    }
}
