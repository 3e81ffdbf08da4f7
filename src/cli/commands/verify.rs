//! `meshplan verify`.

use std::path::PathBuf;

use crate::{
    api::v1,
    cli::{exit::Failure, flags::connection::OneServer, print::say},
    files::message,
    import::scenario_file,
    service::content::rejection,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meshplan verify mesh.json plan.json")]
pub struct Arguments {
    /// The scenario
    scenario: PathBuf,
    /// The plan, from meshplan or from anywhere else
    plan: PathBuf,
    #[command(flatten)]
    server: OneServer,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let request = v1::VerifyRequest {
        scenario: Some(scenario_file::read(&arguments.scenario)?),
        plan: Some(message::read(&arguments.plan)?),
    };
    let response = arguments.server.client()?.verify(request).await?;
    if !response.valid {
        return Err(rejection(&response.violations).into());
    }
    say(format!("valid: fairness {:.6}, throughput {:.3} Mbit/s", response.fairness, response.throughput_mbps));
    Ok(())
}
