//! `meshplan verify`.

use std::path::PathBuf;

use prost::{Message, Name};

use crate::{
    api::{explain::gap_percent, v1, v1::refutation::Claim},
    cli::{
        exit::Failure,
        flags::connection::OneServer,
        print::{remark, say},
    },
    files::{FileError, message, source::Source},
    import::scenario_file,
    present::words::margins,
    service::content::rejection,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  meshplan verify mesh.json plan.json
  meshplan verify mesh.json --refutation plan.refutation.json")]
pub struct Arguments {
    /// The scenario
    scenario: PathBuf,
    /// The plan, from meshplan or from anywhere else
    #[arg(required_unless_present = "refutation")]
    plan: Option<PathBuf>,
    /// In place of a plan: a proof that there is none, from `meshplan solve --certificate`
    #[arg(long, value_name = "FILE", conflicts_with = "plan")]
    refutation: Option<PathBuf>,
    #[command(flatten)]
    server: OneServer,
}

pub async fn run(arguments: Arguments) -> Result<(), Failure> {
    let request = v1::VerifyRequest {
        scenario: Some(scenario_file::read(&arguments.scenario)?),
        plan: read::<_, v1::Refutation>(arguments.plan, "this is a refutation; put --refutation before it")?,
        refutation: read::<_, v1::Plan>(arguments.refutation, "this is a plan; leave out --refutation")?,
    };
    let refuted = request.refutation.as_ref().map(|refutation| refutation.claim);
    let restrictions = request.refutation.as_ref().and_then(|it| it.options).map(restrictions).unwrap_or_default();
    let has_unchecked_bounds =
        request.plan.as_ref().is_some_and(|plan| plan.certificate.is_none() && plan.gap.is_some());
    let response = arguments.server.client()?.verify(request).await?;
    if let Some(shortfall) = &response.sinr_shortfall {
        say(margins::shortfall(shortfall, response.fairness));
    }
    if !response.valid {
        return Err(rejection(if refuted.is_some() { "refutation" } else { "plan" }, &response.violations).into());
    }
    say(match refuted.flatten() {
        Some(Claim::FairnessUpperBound(bound)) => format!("confirmed: no plan has a fairness above {bound}"),
        Some(Claim::MinRatesUpperBound(bound)) => {
            format!("confirmed: at most {} of the minimum rates fit together", gap_percent(bound))
        }
        Some(Claim::DemandWithTooManyHops(demand)) => {
            format!("confirmed: demand {demand} has more hops to go than its max_delay_slots")
        }
        Some(Claim::SlotsNeeded(slots)) => format!("confirmed: it takes at least {slots} slots to serve every demand"),
        None => format!("valid: fairness {:.6}, throughput {:.3} Mbit/s", response.fairness, response.throughput_mbps),
    });
    if !restrictions.is_empty() {
        say(format!("that is proven only for plans with {}", restrictions.join(" ")));
    }
    if response.confirmed_bounds > 0 {
        say(format!("confirmed: its certificate proves all {} of its bounds", response.confirmed_bounds));
    } else if has_unchecked_bounds {
        remark(
            "its bounds were not checked again, since it has no certificate; `meshplan solve --certificate` adds one",
        );
    }
    Ok(())
}

/// Plans and refutations lie side by side and are easily swapped, so an `Other` gets the `complaint` that says so.
fn read<M, Other>(path: Option<PathBuf>, complaint: &str) -> Result<Option<M>, FileError>
where
    M: Message + Name + Default,
    Other: Message + Name + Default,
{
    let Some(path) = path else { return Ok(None) };
    let source = Source::open(&path)?;
    let explain = |error| if message::parse::<Other>(&source).is_ok() { source.error(complaint) } else { error };
    message::parse(&source).map(Some).map_err(explain)
}

/// A refutation brings its own options. These are the flags for those that leave a plan less choice than the scenario does.
fn restrictions(options: v1::SolveOptions) -> Vec<String> {
    let switches = [
        (options.fixed_channels, "--fixed-channels"),
        (options.single_path, "--single-path"),
        (options.disable_combining, "--no-combining"),
        (options.access() == v1::Access::Csma, "--access csma"),
        (!matches!(options.routing(), v1::Routing::Unspecified | v1::Routing::Planned), "--routing by a protocol"),
    ];
    let given = switches.into_iter().filter(|&(is_on, _)| is_on).map(|(_, flag)| flag.to_owned());
    given.chain(options.max_retunes.map(|most| format!("--max-retunes {most}"))).collect()
}
