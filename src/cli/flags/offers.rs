//! The flags that become `Offers`.

use std::path::PathBuf;

use super::{connection::ConfigFlag, maker::Maker, terrain::TerrainFlags};
use crate::{
    api::{list_from_proto, v1},
    cli::{exit::Failure, print::remark, spelling::with_flags},
    files::{message, printable, source::Source},
    import::{Notes, account_of, candidates, summary},
};

#[derive(clap::Args)]
#[command(next_help_heading = "What can be bought; a kind without a cost is not on offer")]
pub struct OfferFlags {
    /// Making any node a gateway
    #[arg(long, value_name = "X")]
    gateway_cost: Option<f64>,
    /// One more radio on any node, like its first
    #[arg(long, value_name = "X")]
    radio_cost: Option<f64>,
    /// Raising any limited backhaul
    #[arg(long, value_name = "X")]
    backhaul_cost: Option<f64>,
    /// A cable in place of any radio link
    #[arg(long, value_name = "X")]
    cable_cost: Option<f64>,
    /// A relay halfway along any radio link
    #[arg(long, value_name = "X")]
    site_cost: Option<f64>,
    /// A higher mast on any node; needs --terrain
    #[arg(long, value_name = "X")]
    mast_cost: Option<f64>,
    /// By how much that raises an antenna [default: 5]
    #[arg(long, value_name = "METRES")]
    mast_raise_m: Option<f64>,
    /// The backhaul of a gateway that --gateway-cost offers [default: unlimited]
    #[arg(long, value_name = "MBPS")]
    gateway_mbps: Option<f64>,
    /// What --backhaul-cost raises a backhaul to [default: unlimited]
    #[arg(long, value_name = "MBPS")]
    backhaul_mbps: Option<f64>,
    /// The rate of a new cable [default: 1000]
    #[arg(long, value_name = "MBPS")]
    cable_mbps: Option<f64>,
    /// Particular upgrades with their own costs: a CSV table or workbook, or Offers as JSON or YAML
    #[arg(long, value_name = "FILE")]
    pub candidates: Option<PathBuf>,
}

pub struct Offered {
    pub offers: v1::Offers,
    /// For each candidate from a table, its file and line.
    places: Vec<String>,
}

impl OfferFlags {
    /// The flags override what the file says.
    pub fn read(&self) -> Result<Offered, Failure> {
        let (mut offers, mut places) = (v1::Offers::default(), Vec::new());
        if let Some(path) = &self.candidates {
            let (source, mut notes) = (Source::open(path)?, Notes::default());
            if message::has_known_extension(path) {
                offers = message::parse(&source)?;
            } else {
                let listed = candidates(&source, &mut notes)?.into_iter();
                (offers.candidates, places) =
                    listed.map(|(it, place)| (it, format!("{}, {place}", source.name))).unzip();
            }
            for line in with_flags(&summary(&account_of(&notes, None), false)).lines() {
                remark(line);
            }
        }
        let offers = v1::Offers {
            gateway_cost: self.gateway_cost.or(offers.gateway_cost),
            radio_cost: self.radio_cost.or(offers.radio_cost),
            backhaul_cost: self.backhaul_cost.or(offers.backhaul_cost),
            cable_cost: self.cable_cost.or(offers.cable_cost),
            site_cost: self.site_cost.or(offers.site_cost),
            gateway_capacity_mbps: self.gateway_mbps.or(offers.gateway_capacity_mbps),
            backhaul_capacity_mbps: self.backhaul_mbps.or(offers.backhaul_capacity_mbps),
            cable_capacity_mbps: self.cable_mbps.or(offers.cable_capacity_mbps),
            mast_cost: self.mast_cost.or(offers.mast_cost),
            mast_raise_m: self.mast_raise_m.or(offers.mast_raise_m),
            candidates: offers.candidates,
        };
        Ok(Offered { offers, places })
    }
}

impl Offered {
    /// With elevation files, gives relays, sites and masts their links. It runs here, so no server is sent the files.
    pub async fn survey(
        &mut self,
        scenario: &v1::Scenario,
        terrain: &TerrainFlags,
        config: &ConfigFlag,
    ) -> Result<(), Failure> {
        if terrain.terrain.is_empty() {
            return Ok(());
        }
        let request = v1::SurveyOffersRequest {
            scenario: Some(scenario.clone()),
            offers: Some(self.offers.clone()),
            elevation: None,
        };
        let result = terrain.run(&Maker::here(config)?, request).await??;
        for warning in list_from_proto(&result.warnings, &result.warnings_wording) {
            remark(printable(&format!("warning: {}", with_flags(&warning))));
        }
        // Candidates may have gone, so their indexes no longer tell their lines.
        *self = Self { offers: result.offers.unwrap_or_default(), places: Vec::new() };
        Ok(())
    }

    /// Names a table's line in place of a candidate's index.
    pub fn locate(&self, mut problems: Vec<v1::Problem>) -> Vec<v1::Problem> {
        for problem in &mut problems {
            let index = problem.field.strip_prefix("offers.candidates[").and_then(|rest| rest.split_once(']'));
            if let Some(place) = index.and_then(|(index, _)| self.places.get(index.parse::<usize>().ok()?)) {
                problem.field.clone_from(place);
            }
        }
        problems
    }
}
