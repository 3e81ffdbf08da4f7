//! `meshplan adopt`.

use std::path::PathBuf;

use super::{
    connection::ConfigFlag,
    exit::{Exit, Failure},
    print::remark,
};
use crate::{
    api::{check::quote, v1},
    deploy::installed::adopt,
    formats::{check_writable, message, printable, scenario},
    planner,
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
    config: ConfigFlag,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let mut scenario = scenario::read(&arguments.scenario)?;
    let plan: v1::Plan = message::read(&arguments.plan)?;
    check_writable(&arguments.output, &[&arguments.scenario, &arguments.plan])?;
    let topology = scenario.topology.get_or_insert_default();
    let adoption = adopt(topology, &plan, &arguments.except).map_err(Exit::BadInput.because())?;
    // This refuses a channel that its radio does not have.
    planner::model_for(Some(&scenario), &plan, &arguments.config.load(Vec::new())?.limits)?;
    message::write(&arguments.output, &scenario)?;

    if let [first, ..] = adoption.missing_nodes.as_slice() {
        let count = adoption.missing_nodes.len();
        remark(printable(&format!(
            "warning: the scenario lacks {count} of the plan's nodes, such as {}",
            quote(first)
        )));
    }
    remark(format!("{} radios are now on their planned channels.", adoption.changed));
    if adoption.assumed > 0 {
        remark(format!(
            "The channels of {} radios were guessed and never set, so they stay guesses.",
            adoption.assumed
        ));
    }
    Ok(())
}
