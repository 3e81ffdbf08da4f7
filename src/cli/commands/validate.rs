//! `meshplan validate`.

use std::path::PathBuf;

use crate::{
    api::{Error, v1},
    cli::{
        exit::Failure,
        flags::{connection::OneServer, options::OptionFlags},
        print::{remark, say},
        spelling::with_flags,
        summary,
    },
    files::printable,
    import::scenario_file,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meshplan validate mesh.yaml")]
pub struct Arguments {
    /// A scenario as JSON, YAML or binary protobuf; - for standard input
    scenario: PathBuf,
    #[command(flatten)]
    options: OptionFlags,
    #[command(flatten)]
    server: OneServer,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let request = v1::ValidateRequest {
        scenario: Some(scenario_file::read(&arguments.scenario)?),
        options: Some((&arguments.options).into()),
    };
    let response = arguments.server.client()?.validate(request).await?;
    for warning in &response.warnings {
        remark(printable(&format!("warning: {}", with_flags(&warning.phrase()))));
    }
    if !response.problems.is_empty() {
        return Err(Error::Invalid(response.problems).into());
    }
    say(format!("valid: {}", summary::size(&response.size.unwrap_or_default())));
    Ok(())
}
