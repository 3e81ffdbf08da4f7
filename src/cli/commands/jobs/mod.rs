//! `meshplan jobs`.

mod follow;
mod list;
mod result;
mod submit;

use crate::{
    api::v1,
    cli::{exit::Failure, flags::connection::JobServer, print::say},
    files::printable,
};

#[derive(clap::Subcommand)]
#[command(after_help = "\
Examples:
  export MESHPLAN_SERVER=http://localhost:50051
  id=$(meshplan jobs submit mesh.json --time-limit 600)
  meshplan jobs wait $id --output plan.json")]
pub enum Command {
    /// Store a job, and print its id
    Submit(Box<submit::Arguments>),
    /// List your jobs, the newest first
    List(list::Arguments),
    /// Show where a job stands, and fetch its best result so far
    Get(result::GetArguments),
    /// Print a job's events until it is done
    Watch(follow::Arguments),
    /// Wait until a job is done, and fetch its result
    Wait(result::WaitArguments),
    /// End jobs at once, and keep their best results
    #[command(after_help = "Example:\n  meshplan jobs cancel $id --server http://localhost:50051")]
    Cancel(Several),
    /// Remove jobs that are done
    #[command(after_help = "Example:\n  meshplan jobs delete $id --server http://localhost:50051")]
    Delete(Several),
}

#[derive(clap::Args)]
pub struct Several {
    /// The jobs' ids
    #[arg(value_name = "ID", required = true)]
    ids: Vec<String>,
    #[command(flatten)]
    server: JobServer,
}

pub async fn run(command: Command) -> Result<(), Failure> {
    match command {
        Command::Submit(arguments) => submit::run(*arguments).await,
        Command::List(arguments) => list::run(arguments).await,
        Command::Get(arguments) => result::get(arguments).await,
        Command::Watch(arguments) => follow::run(arguments).await,
        Command::Wait(arguments) => result::wait(arguments).await,
        Command::Cancel(Several { ids, server }) => {
            let remote = server.remote()?;
            for id in ids {
                let job = remote.cancel_job(&id).await?;
                say(printable(&format!("{id} {}", state_name(&job))));
            }
            Ok(())
        }
        Command::Delete(Several { ids, server }) => {
            let remote = server.remote()?;
            for id in ids {
                remote.delete_job(&id).await?;
                say(printable(&format!("{id} deleted")));
            }
            Ok(())
        }
    }
}

fn state_name(job: &v1::Job) -> String {
    job.state().as_str_name().trim_start_matches("JOB_STATE_").to_lowercase()
}

/// The state, and the attempt if it is not the first.
fn standing(job: &v1::Job) -> String {
    match job.attempts {
        0 | 1 => state_name(job),
        attempt => format!("{} (attempt {attempt})", state_name(job)),
    }
}
