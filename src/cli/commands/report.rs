//! `meshplan report`.

use std::path::{Path, PathBuf};

use crate::{
    api::v1,
    cli::{
        exit::Failure,
        flags::{
            connection::ConfigFlag,
            maker::{Maker, MakerFlags},
        },
        print::remark,
    },
    files::{check_writable, is_standard_stream, message, printable, write_atomically},
    import::scenario_file,
    present::report::Extras,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan report mesh.json plan.json --output report.html --open
  meshplan report upgraded.json upgraded.plan.json --advice advice.json --ranking ranking.json")]
pub struct Arguments {
    /// The scenario
    scenario: PathBuf,
    /// Its plan
    plan: PathBuf,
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
    #[command(flatten)]
    maker: MakerFlags,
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
    pub async fn write(
        &self,
        scenario: v1::Scenario,
        plan: v1::Plan,
        extras: Extras<'_>,
        config: &ConfigFlag,
    ) -> Result<(), Failure> {
        let Some(path) = &self.report else { return Ok(()) };
        let (advice, ranking) = (extras.advice.cloned(), extras.ranking.cloned());
        let request = v1::ReportRequest { scenario: Some(scenario), plan: Some(plan), advice, ranking };
        write(&Maker::here(config)?.run(request).await?.0, path, self.open)
    }
}

pub async fn run(arguments: &Arguments) -> Result<(), Failure> {
    let Arguments { scenario, plan, advice, ranking, output, open, maker } = arguments;
    check_writable(output, &[scenario, plan].into_iter().chain(advice).chain(ranking).collect::<Vec<_>>())?;
    let request = v1::ReportRequest {
        advice: advice.as_deref().map(message::read).transpose()?,
        ranking: ranking.as_deref().map(message::read).transpose()?,
        scenario: Some(scenario_file::read(scenario)?),
        plan: Some(message::read(plan)?),
    };
    write(&maker.maker()?.run(request).await?.0, output, *open)
}

fn write(page: &[u8], path: &Path, open: bool) -> Result<(), Failure> {
    write_atomically(path, page)?;
    if !is_standard_stream(path) {
        remark(printable(&format!("wrote {}", path.display())));
        if open && let Err(error) = open::that_detached(path) {
            remark(format!("no browser could be started ({error}); open the file yourself"));
        }
    }
    Ok(())
}
