//! One long call from the command line: progress, signals, and the whole list of problems.

use tonic::Code;

use super::connection::{ConfigFlag, OneServer};
use crate::{
    api::{Error, v1},
    cli::{
        client::Client,
        exit::{Exit, Failure},
        progress::{Progress, Style, Told},
        signals::signalled,
    },
    service::worker::Call,
};

#[derive(clap::Args)]
pub struct CallFlags {
    /// How to show progress on standard error
    #[arg(long, value_name = "STYLE", default_value = "brief")]
    progress: Style,
    #[command(flatten)]
    pub server: OneServer,
}

impl CallFlags {
    /// A signal makes a local call return what it has. `list_problems` is asked when the request is refused, since a
    /// status has room for only the first ones.
    pub async fn call<C: Call<Response: Told>>(
        &self,
        client: &Client,
        request: &C,
        mut listener: impl FnMut(&C::Response),
        list_problems: impl AsyncFnOnce() -> Vec<v1::Problem>,
    ) -> Result<C::Answer, Failure> {
        let (stop, pool) = (signalled()?, if let Client::Local(pool) = client { Some(pool.clone()) } else { None });
        tokio::spawn(async move {
            stop.await;
            pool.map_or_else(
                || Exit::Server.with("stopped before the server had a plan").end_process(),
                |pool| pool.stop(),
            );
        });
        let mut progress = Progress::new(self.progress);
        let result = client
            .call(request.clone(), |response| {
                progress.show(response);
                listener(response);
            })
            .await;
        drop(progress);
        match result {
            Err(status) if status.code() == Code::InvalidArgument => {
                let problems = list_problems().await;
                Err(if problems.is_empty() { status.into() } else { Error::Invalid(problems).into() })
            }
            result => Ok(result?),
        }
    }
}

/// The problems that a request has under this machine's limits.
pub fn problems_here(request: &impl Call, config: &ConfigFlag) -> Vec<v1::Problem> {
    let limits = config.load(Vec::new()).map(|config| config.limits).unwrap_or_default();
    if let Err(Error::Invalid(problems)) = request.check(&limits) { problems } else { Vec::new() }
}
