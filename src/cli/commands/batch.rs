//! `meshplan batch`.

use std::{fs, path::PathBuf};

use clap::value_parser;
use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    api::v1::job_request::Call,
    cli::{
        batch::{Batch, Dispatcher, RESULT_SUFFIXES, Row, RowOutcome, Task, Way, inputs, shards},
        exit::{Exit, Failure},
        flags::{connection::Access, task::TaskFlags},
        print::{remark, say},
        signals::signalled,
    },
    files::{FileError, printable},
};

const JOBS_PER_SERVER: usize = 2;

#[derive(clap::Args)]
#[command(after_help = "\
Writes NAME.plan.json for each scenario, and summary.csv. A rerun skips what is finished and unchanged.

Examples:
  meshplan batch scenarios --output plans
  meshplan batch scenarios --output plans --server http://a:50051 --server http://b:50051 --jobs 8
  meshplan batch scenarios --output plans --server http://a:50051 --queue --detach
  meshplan batch scenarios --output advice --task upgrade --budget 1000 --gateway-cost 400")]
pub struct Arguments {
    /// Scenario files, and folders to search for them
    #[arg(value_name = "INPUT", required_unless_present = "list")]
    inputs: Vec<PathBuf>,
    /// A file with more inputs, one a line
    #[arg(long, value_name = "FILE")]
    list: Option<PathBuf>,
    /// The folder for the plans and the summary
    #[arg(long, short, value_name = "FOLDER")]
    output: PathBuf,
    /// Solves at once [default: one for each CPU, or 2 for each server]
    #[arg(long, short, value_name = "COUNT", value_parser = value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Further attempts after a server or worker fails
    #[arg(long, value_name = "COUNT", default_value_t = 5)]
    retries: u32,
    /// Split the batch into this many shards, and solve one
    #[arg(long, value_name = "COUNT", requires = "shard_index", value_parser = value_parser!(u32).range(1..))]
    shards: Option<u32>,
    /// Which shard, from 0
    #[arg(long, value_name = "INDEX", env = "JOB_COMPLETION_INDEX", requires = "shards")]
    shard_index: Option<u32>,
    /// Hand all scenarios to the servers as jobs, which go on if this command ends
    #[arg(long, requires = "servers")]
    queue: bool,
    /// Do not wait for the jobs; the same command collects those that are done
    #[arg(long, requires = "queue")]
    detach: bool,
    #[command(flatten)]
    task: TaskFlags,
    /// A server to use instead of this machine; repeatable
    #[arg(
        long = "server",
        value_name = "URL",
        env = "MESHPLAN_SERVER",
        value_delimiter = ',',
        help_heading = "Where to solve"
    )]
    servers: Vec<String>,
    #[command(flatten, next_help_heading = "Where to solve")]
    access: Access,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    match arguments.task.request()?.0 {
        Call::Solve(task) => run_task(&arguments, task).await,
        Call::ChooseUpgrades(task) => run_task(&arguments, task).await,
        Call::RankOutages(task) => run_task(&arguments, task).await,
    }
}

async fn run_task<T: Task>(arguments: &Arguments, task: T) -> Result<(), Failure> {
    let stop = signalled()?;
    let (shard, shards) = (arguments.shard_index.unwrap_or(0) as usize, arguments.shards.unwrap_or(1) as usize);
    if shard >= shards {
        return Err(Exit::Usage.with(format_args!("there is no shard {shard} of {shards}; shards count from 0")));
    }
    let (clients, jobs) = if arguments.servers.is_empty() {
        arguments.access.local(arguments.jobs).map(|(client, workers)| (vec![client], workers))?
    } else {
        let clients = arguments.servers.iter().map(|url| arguments.access.remote(url)).collect::<Result<_, _>>()?;
        (clients, arguments.jobs.map_or(JOBS_PER_SERVER * arguments.servers.len(), usize::from))
    };

    let folder = &arguments.output;
    let listed = arguments.list.as_deref().map(inputs::listed_in).transpose()?.unwrap_or_default();
    let found = inputs::find(&[arguments.inputs.as_slice(), &listed].concat(), folder, &RESULT_SUFFIXES)?;
    if found.is_empty() {
        return Err(Exit::BadInput
            .with("no scenarios found: folders are searched for .json, .yaml, .yml, .binpb and .pb files"));
    }
    fs::create_dir_all(folder).map_err(|error| FileError::new(folder.display(), error))?;
    let own: Vec<_> = found.into_iter().skip(shard).step_by(shards).collect();
    let whole_summary = folder.join(format!("{}.csv", T::SUMMARY));
    let summary = shards::summary_of(&whole_summary, shard, shards);

    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {eta} left").expect("the template is valid");
    let bar = ProgressBar::new(own.len() as u64).with_style(style);
    let way = match (arguments.queue, arguments.detach) {
        (false, _) => Way::Call,
        (true, false) => Way::Queue,
        (true, true) => Way::Detached,
    };
    let batch = Batch { dispatcher: Dispatcher::new(clients, arguments.retries), task, folder, jobs, way };
    let rows = batch.run(own, &summary, stop, |row| show(&bar, row)).await;
    bar.finish_and_clear();

    let rows = rows?;
    let count = |is_counted: fn(&RowOutcome) -> bool| rows.iter().filter(|row| is_counted(&row.outcome)).count();
    let (solved, failed) =
        (count(|it| matches!(it, RowOutcome::Solved(_))), count(|it| matches!(it, RowOutcome::Failed(_))));
    let (unchanged, stopped) =
        (count(|it| matches!(it, RowOutcome::Unchanged(_))), count(|it| matches!(it, RowOutcome::Stopped)));
    say(printable(&format!("{solved} solved, {unchanged} unchanged, {failed} failed; see {}", summary.display())));
    if shards > 1 && shards::join(&whole_summary, shards)? {
        say(printable(&format!("all {shards} shards have a summary; see {}", whole_summary.display())));
    }
    let queued = count(|it| matches!(it, RowOutcome::Queued));
    if queued > 0 {
        say(format!("{queued} queued; run this again to collect them"));
    }
    let left = stopped + if arguments.detach { 0 } else { queued };
    if left > 0 {
        Err(Exit::PartlyFailed.with(format_args!("stopped with {left} scenarios left; run it again to go on")))
    } else if failed > 0 {
        Err(Exit::PartlyFailed.with(format_args!("{failed} of {} scenarios failed", rows.len())))
    } else {
        Ok(())
    }
}

/// Without a terminal, as in a pod's log, each scenario gets a line in place of the bar.
fn show(bar: &ProgressBar, row: &Row) {
    bar.inc(1);
    let what = match &row.outcome {
        RowOutcome::Failed(cause) => cause,
        RowOutcome::Solved(_) if bar.is_hidden() => "solved",
        _ => return,
    };
    // Written first: the bar is locked while it is suspended.
    let line = format!("[{}/{}] {}: {what}", bar.position(), bar.length().unwrap_or(0), row.input.path.display());
    bar.suspend(|| remark(printable(&line)));
}
