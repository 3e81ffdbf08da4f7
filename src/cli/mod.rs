//! The command line: the only part of meshplan that knows flags.

mod batch;
mod client;
mod commands;
mod exit;
mod flags;
mod print;
mod progress;
mod signals;
mod spelling;
mod summary;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use tracing_subscriber::{layer::SubscriberExt, util::SubscriberInitExt};

use self::{
    commands::{
        adopt, batch as batches, export, generate, import, jobs, outages, report, serve, sight, solve, upgrade,
        validate, verify,
    },
    exit::{Exit, Failure},
    print::say,
};
use crate::service::{telemetry::plain_logs, worker};

/// Plans routes, channels and a conflict-free TDMA schedule for a wireless mesh
#[derive(Parser)]
#[command(name = "meshplan", version, after_help = HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const HELP: &str = "\
Examples:
  meshplan generate --seed 1 --output mesh.json
  meshplan solve mesh.json --output plan.json --report report.html

Exit codes:
  0  success                     4  no plan holds the floor, slots or time
  1  an internal failure         5  the plan breaks a rule
  2  wrong flags or settings     6  the server is unreachable, busy or refuses the client
  3  a bad or unreadable file    7  a batch partly failed, or was stopped";

#[derive(Subcommand)]
#[expect(clippy::large_enum_variant, reason = "a run has only one command")]
enum Command {
    /// Plan one scenario, here or on a server
    Solve(solve::Arguments),
    /// Choose what to buy: the best upgrades for a budget, or the cheapest for a fairness
    Upgrade(upgrade::Arguments),
    /// Fail each node, gateway and link in turn, and rank the failures
    Outages(outages::Arguments),
    /// List a scenario's problems and warnings without solving it
    Validate(validate::Arguments),
    /// Check anybody's plan against its scenario
    Verify(verify::Arguments),
    /// Make a scenario from a map, a routing protocol's dump or a spreadsheet
    Import(Box<import::Arguments>),
    /// Say which sites can see each other over the terrain
    Sight(sight::Arguments),
    /// Write a plan as one self-contained HTML page
    Report(report::Arguments),
    /// Write a plan as router settings, CSV or GeoJSON
    Export(export::Arguments),
    /// Make an installed plan's channels the scenario's current ones
    Adopt(adopt::Arguments),
    /// Make seeded random networks, as in the paper's experiments
    Generate(generate::Arguments),
    /// Plan many scenarios, here or across servers
    Batch(batches::Arguments),
    /// Leave work with a server, and come back for it
    #[command(subcommand)]
    Jobs(jobs::Command),
    /// Run the gRPC server
    Serve(serve::Arguments),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  meshplan completions bash > ~/.local/share/bash-completion/completions/meshplan"
    )]
    Completions { shell: clap_complete::Shell },
    /// The pool's own protocol; not for users
    #[command(hide = true)]
    Worker {
        #[arg(long)]
        memory_mb: u32,
    },
}

pub fn run() -> ExitCode {
    let command = Arguments::parse().command;
    if !matches!(command, Command::Serve(_) | Command::Worker { .. }) {
        tracing_subscriber::registry().with(plain_logs()).init();
    }
    let result = match command {
        Command::Solve(arguments) => block_on(solve::run(arguments)),
        Command::Upgrade(arguments) => block_on(upgrade::run(arguments)),
        Command::Outages(arguments) => block_on(outages::run(arguments)),
        Command::Validate(arguments) => block_on(validate::run(arguments)),
        Command::Verify(arguments) => block_on(verify::run(arguments)),
        Command::Import(arguments) => block_on(import::run(*arguments)),
        Command::Sight(arguments) => block_on(sight::run(arguments)),
        Command::Report(arguments) => block_on(report::run(&arguments)),
        Command::Export(arguments) => block_on(export::run(&arguments)),
        Command::Adopt(arguments) => block_on(adopt::run(&arguments)),
        Command::Generate(arguments) => block_on(generate::run(&arguments)),
        Command::Batch(arguments) => block_on(batches::run(arguments)),
        Command::Jobs(command) => block_on(jobs::run(command)),
        Command::Serve(arguments) => block_on(serve::run(arguments)),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "meshplan", &mut script);
            say(String::from_utf8_lossy(&script).trim_end());
            Ok(())
        }
        Command::Worker { memory_mb } => worker::child::run(memory_mb).map_err(Exit::Internal.because()),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn block_on(command: impl Future<Output = Result<(), Failure>>) -> Result<(), Failure> {
    let runtime = tokio::runtime::Runtime::new().map_err(Exit::Internal.because())?;
    let result = runtime.block_on(command);
    runtime.shutdown_background();
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::field;

    #[test]
    fn every_field_that_a_message_names_has_a_flag_or_a_command() {
        let mut all = Arguments::command();
        all.build();
        for field in field::ALL {
            let name = spelling::flag_of(field.0);
            let has_flag = |command: &clap::Command| command.get_arguments().any(|it| it.get_long() == Some(&name));
            assert!(
                all.get_subcommands().any(has_flag) || all.find_subcommand(name.to_lowercase()).is_some(),
                "{name}"
            );
        }
    }
}
