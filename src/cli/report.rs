//! `meshplan report`.

use std::path::{Path, PathBuf};

use super::{
    connection::ConfigFlag,
    exit::Failure,
    planned::{Planned, PlannedFiles},
    print::remark,
};
use crate::{
    api::v1,
    formats::{check_writable, is_standard_stream, message, printable, write_atomically},
    report::{self, Extras},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan report mesh.json plan.json --output report.html --open
  meshplan report upgraded.json upgraded.plan.json --advice advice.json --ranking ranking.json")]
pub struct Arguments {
    #[command(flatten)]
    files: PlannedFiles,
    /// Also show what to buy, from `meshplan upgrade --advice`
    #[arg(long, value_name = "FILE")]
    advice: Option<PathBuf>,
    /// Also show the outages, from `meshplan outages --ranking`
    #[arg(long, value_name = "FILE")]
    ranking: Option<PathBuf>,
    /// Where to write the page; - for standard output
    #[arg(long, short, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    /// Open it in a browser
    #[arg(long)]
    open: bool,
}

/// For the commands that can write a report of their result.
#[derive(clap::Args)]
pub struct ReportFlags {
    /// Also write an HTML report
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Open the report in a browser
    #[arg(long, requires = "report")]
    open: bool,
}

impl ReportFlags {
    pub fn write(
        &self,
        scenario: v1::Scenario,
        plan: v1::Plan,
        extras: Extras,
        config: &ConfigFlag,
    ) -> Result<(), Failure> {
        let Some(path) = &self.report else { return Ok(()) };
        write(&Planned::check(scenario, plan, config)?, extras, path, self.open)
    }
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { files, advice, ranking, output, open } = arguments;
    check_writable(
        output,
        &[&files.scenario, &files.plan].into_iter().chain(advice).chain(ranking).collect::<Vec<_>>(),
    )?;
    let (advice, ranking) =
        (advice.as_deref().map(message::read).transpose()?, ranking.as_deref().map(message::read).transpose()?);
    write(&files.read()?, Extras { advice: advice.as_ref(), ranking: ranking.as_ref() }, output, *open)
}

fn write(planned: &Planned, extras: Extras, path: &Path, open: bool) -> Result<(), Failure> {
    write_atomically(
        path,
        report::render(&planned.scenario, &planned.model.network, &planned.plan, extras).as_bytes(),
    )?;
    if !is_standard_stream(path) {
        remark(printable(&format!("wrote {}", path.display())));
        if open && let Err(error) = open::that_detached(path) {
            remark(format!("no browser could be started ({error}); open the file yourself"));
        }
    }
    Ok(())
}
