//! `meshplan report`.

use std::path::{Path, PathBuf};

use super::{
    exit::Failure,
    planned::{Planned, PlannedFiles},
    remark,
};
use crate::{
    formats::{check_writable, is_standard_stream, printable, write_atomically},
    report,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meshplan report mesh.json plan.json --output report.html --open")]
pub struct Arguments {
    #[command(flatten)]
    files: PlannedFiles,
    /// Where to write the page; - for standard output
    #[arg(long, short, value_name = "FILE", default_value = "report.html")]
    output: PathBuf,
    /// Open it in a browser
    #[arg(long)]
    open: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    check_writable(&arguments.output, &[&arguments.files.scenario, &arguments.files.plan])?;
    write(&arguments.files.read()?, &arguments.output, arguments.open)
}

pub fn write(planned: &Planned, path: &Path, open: bool) -> Result<(), Failure> {
    write_atomically(path, report::render(&planned.scenario, &planned.model.network, &planned.plan).as_bytes())?;
    if !is_standard_stream(path) {
        remark(printable(&format!("wrote {}", path.display())));
        if open && let Err(error) = open::that_detached(path) {
            remark(format!("no browser could be started ({error}); open the file yourself"));
        }
    }
    Ok(())
}
