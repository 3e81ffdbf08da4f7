//! `meshplan adopt`.

use std::path::PathBuf;

use crate::{
    api::{quote, v1},
    cli::{exit::Failure, flags::maker::MakerFlags, print::remark},
    files::{check_writable, message, printable},
    import::scenario_file,
};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meshplan adopt mesh.json plan.json --output installed.json")]
pub struct Arguments {
    /// The scenario; it may be a newer import of the same map
    scenario: PathBuf,
    /// The plan that was installed
    plan: PathBuf,
    /// Where to write the scenario whose current channels are the plan's (.json, .yaml or .binpb)
    #[arg(long, short, value_name = "SCENARIO", default_value = "-")]
    output: PathBuf,
    /// A node on which the plan was not installed, by id; repeatable
    #[arg(long, value_name = "NODE")]
    except: Vec<String>,
    #[command(flatten)]
    maker: MakerFlags,
}

pub async fn run(arguments: &Arguments) -> Result<(), Failure> {
    let request = v1::AdoptRequest {
        scenario: Some(scenario_file::read(&arguments.scenario)?),
        plan: Some(message::read(&arguments.plan)?),
        except_nodes: arguments.except.clone(),
    };
    check_writable(&arguments.output, &[&arguments.scenario, &arguments.plan])?;
    let adoption = arguments.maker.maker()?.run(request).await?;
    message::write(&arguments.output, &adoption.scenario.unwrap_or_default())?;

    if let [first, ..] = adoption.missing_nodes.as_slice() {
        let count = adoption.missing_nodes.len();
        remark(printable(&format!(
            "warning: the scenario lacks {count} of the plan's nodes, such as {}",
            quote(first)
        )));
    }
    remark(format!("{} radios are now on their planned channels.", adoption.changed_radios));
    if adoption.assumed_radios > 0 {
        remark(format!(
            "The channels of {} radios were guessed and never set, so they stay guesses.",
            adoption.assumed_radios
        ));
    }
    Ok(())
}
