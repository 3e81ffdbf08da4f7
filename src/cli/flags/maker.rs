//! Where the commands that make files run their call: in this process, or on a server.

use prost::{Message, Name};

use super::connection::{Access, ConfigFlag};
use crate::{
    cli::{
        client::Remote,
        exit::{Exit, Failure},
    },
    files::decoding,
    model::Limits,
    service::content::{ContentCall, Fault},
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

    /// `content` may hold something even if the call fails.
    pub async fn run<C: ContentCall>(&self, request: C, content: &mut Vec<u8>) -> Result<(), Fault> {
        match self {
            Self::Here(limits) => request.run(limits, content),
            Self::Server(remote) => remote.make(request, content).await.map_err(Fault::Remote),
        }
    }

    pub async fn bytes<C: ContentCall>(&self, request: C) -> Result<Vec<u8>, Failure> {
        let mut content = Vec::new();
        self.run(request, &mut content).await?;
        Ok(content)
    }

    pub async fn message<M: Message + Name + Default>(&self, request: impl ContentCall) -> Result<M, Failure> {
        decoding::decode(&self.bytes(request).await?).map_err(Exit::Server.because())
    }
}
