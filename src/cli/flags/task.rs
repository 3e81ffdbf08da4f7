//! The flags that say which of the long calls a batch or a job makes.

use clap::ValueEnum;

use super::{
    failures::FailureFlags,
    offers::{OfferFlags, Offered},
    options::OptionFlags,
};
use crate::{
    api::v1::{self, job_request::Call},
    cli::exit::{Exit, Failure},
};

#[derive(clap::Args)]
pub struct TaskFlags {
    /// What to do with a scenario
    #[arg(long, default_value = "solve")]
    task: TaskName,
    /// The most to spend on a scenario's upgrades
    #[arg(long, value_name = "X")]
    budget: Option<f64>,
    #[command(flatten)]
    failures: FailureFlags,
    #[command(flatten)]
    offers: OfferFlags,
    #[command(flatten)]
    options: OptionFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TaskName {
    /// Plan it
    Solve,
    /// Choose what to buy, as `meshplan upgrade` does
    Upgrade,
    /// Rank its failures, as `meshplan outages` does
    Outages,
}

impl TaskFlags {
    /// The request lacks its scenario.
    pub fn request(&self) -> Result<(Call, Offered), Failure> {
        let Self { task, budget, ref failures, .. } = *self;
        let offered = self.offers.read()?;
        let (offers, options) = (offered.offers.clone(), Some((&self.options).into()));
        if budget.is_some() && task != TaskName::Upgrade {
            return Err(Exit::Usage.with("--budget needs --task upgrade"));
        }
        if (failures.links || failures.remedies.is_some()) && task != TaskName::Outages {
            return Err(Exit::Usage.with("--links and --remedies need --task outages"));
        }
        if offers != v1::Offers::default() && task == TaskName::Solve {
            return Err(Exit::Usage.with("offers need --task upgrade or --task outages"));
        }
        let call = match task {
            TaskName::Solve => Call::Solve(v1::SolveRequest { options, ..Default::default() }),
            TaskName::Upgrade => Call::ChooseUpgrades(v1::ChooseUpgradesRequest {
                scenario: None,
                options,
                offers: Some(offers),
                budget,
            }),
            TaskName::Outages => Call::RankOutages(failures.request(&self.options, offers)),
        };
        Ok((call, offered))
    }
}
