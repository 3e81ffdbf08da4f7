//! Where the commands that make files run their call: in this process, or on a server.

use super::connection::{Access, ConfigFlag};
use crate::{
    cli::{client::Remote, exit::Failure},
    model::Limits,
    service::content::{ContentCall, ContentError},
};

/// MESHPLAN_SERVER is not read here: scripts set it for their solves, also with servers that lack these calls.
#[derive(clap::Args)]
#[command(next_help_heading = "Where to run")]
pub struct MakerFlags {
    /// A server to use instead of this machine, as in http://localhost:50051
    #[arg(long, value_name = "URL")]
    server: Option<String>,
    #[command(flatten)]
    access: Access,
}

pub enum Maker {
    Here(Limits),
    Server(Box<Remote>),
}

impl MakerFlags {
    /// For a call that checks a scenario against the limits.
    pub fn maker(&self) -> Result<Maker, Failure> {
        match &self.server {
            Some(url) => Ok(Maker::Server(Box::new(self.access.server_at(url)?))),
            None => Maker::here(self.access.config()),
        }
    }

    /// For a call to which no limit applies, and which a fault in the configuration must not stop.
    pub fn maker_without_limits(&self) -> Result<Maker, Failure> {
        if self.server.is_some() { self.maker() } else { Ok(Maker::Here(Limits::default())) }
    }
}

impl Maker {
    pub fn here(config: &ConfigFlag) -> Result<Self, Failure> {
        Ok(Self::Here(config.load(Vec::new())?.limits))
    }

    pub async fn run<C: ContentCall>(&self, request: C) -> Result<C::Output, ContentError> {
        match self {
            Self::Here(limits) => request.run(limits),
            Self::Server(remote) => remote.make(request).await,
        }
    }
}
