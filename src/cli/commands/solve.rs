//! `meshplan solve`.

use std::path::{Path, PathBuf};

use super::report::ReportFlags;
use crate::{
    api::{v1, v1::solve_response::Event},
    cli::{
        exit::Failure,
        flags::{calling::CallFlags, earlier::EarlierFlags, options::OptionFlags},
        print::{printer, remark},
        summary,
    },
    files::{check_writable, message, printable},
    import::scenario_file,
    present::report::Extras,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan solve mesh.json --output plan.json --report report.html --open
  meshplan solve mesh.json --objective throughput --min-fairness 0.1 --slots 200
  meshplan solve mesh.json --server http://localhost:50051 --method sweep

With --certificate, a refusal that is proven leaves its proof beside the output: plan.refutation.json for plan.json.
Without a server, Ctrl-C or SIGTERM ends the search and keeps the best plan so far.")]
pub struct Arguments {
    /// A scenario as JSON, YAML or binary protobuf; - for standard input
    scenario: PathBuf,
    /// Where to write the plan (.json, .yaml or .binpb); - for standard output
    #[arg(long, short, value_name = "PLAN")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    earlier: EarlierFlags,
    #[command(flatten)]
    calling: CallFlags,
    #[command(flatten)]
    options: OptionFlags,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let client = arguments.calling.server.client()?;
    let scenario = scenario_file::read(&arguments.scenario)?;
    let options = Some((&arguments.options).into());
    let mut request = v1::SolveRequest { scenario: Some(scenario.clone()), options, ..Default::default() };
    arguments.earlier.read_into(&mut request)?;
    let outputs = || arguments.output.iter().chain(&arguments.report.report);
    for path in outputs() {
        check_writable(path, &[&arguments.scenario])?;
    }

    let problems = async || {
        client
            .validate(v1::ValidateRequest { scenario: Some(scenario.clone()), options })
            .await
            .unwrap_or_default()
            .problems
    };
    let mut refutation = None;
    let keep_refutation = |response: &v1::SolveResponse| {
        if let Some(Event::Refutation(proof)) = &response.event {
            refutation = Some(proof.clone());
        }
    };
    let result = arguments.calling.call(&client, &request, keep_refutation, problems).await;
    if let Some(refutation) = refutation {
        save_refutation(&refutation, arguments.output.as_deref())?;
    }
    let plan = result?;

    if let Some(path) = &arguments.output {
        message::write(path, &plan)?;
    }
    printer(outputs())(summary::of(&scenario, &plan));
    arguments.report.write(scenario, plan, Extras::default(), arguments.calling.server.config()).await
}

/// Writes it beside the plan's file, since that may hold an earlier plan which is still of use.
fn save_refutation(refutation: &v1::Refutation, output: Option<&Path>) -> Result<(), Failure> {
    match output {
        None => remark("give --output to keep the proof of this refusal"),
        Some(path) if path == Path::new("-") => message::write(path, refutation)?,
        Some(path) => {
            let path = path.with_extension("refutation.json");
            message::write(&path, refutation)?;
            remark(printable(&format!(
                "the proof of this refusal is in {}; `meshplan verify --refutation` checks it",
                path.display()
            )));
        }
    }
    Ok(())
}
