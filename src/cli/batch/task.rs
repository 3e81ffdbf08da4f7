//! What a batch does with each scenario, and the files that come of it.

use super::summary::{self, Figures, Row};
use crate::{
    api::v1,
    files::message::json_file,
    present::{export::outages_csv, words::advice::purchases},
    service::jobs::JobCall,
};

/// The endings of the files that a batch writes, which are no inputs.
pub const RESULT_SUFFIXES: [&str; 4] =
    [v1::SolveRequest::SUFFIX, v1::ChooseUpgradesRequest::SUFFIX, v1::RankOutagesRequest::SUFFIX, UPGRADED_SUFFIX];

const UPGRADED_SUFFIX: &str = ".upgraded-scenario.json";

/// A request that lacks only its scenario, which is its first field.
pub trait Task: JobCall {
    /// Of the file that holds the answer, and of its receipt.
    const SUFFIX: &str;
    const RECEIPT_SUFFIX: &str = Self::SUFFIX;
    /// Of a file that is made from the answer.
    const EXTRACT_SUFFIX: Option<&str> = None;
    /// The summary's name, without its extension.
    const SUMMARY: &str;

    fn scenario(&mut self) -> &mut Option<v1::Scenario>;

    /// Without name, termination and time.
    fn figures(answer: &Self::Answer) -> Figures;

    fn extract(_scenario: &v1::Scenario, _answer: &Self::Answer) -> Vec<u8> {
        Vec::new()
    }

    fn summary(rows: &[Row]) -> Vec<u8> {
        summary::of_advice(rows, Self::SUFFIX)
    }
}

impl Task for v1::SolveRequest {
    const SUFFIX: &str = ".plan.json";
    const RECEIPT_SUFFIX: &str = ".json";
    const SUMMARY: &str = "summary";

    fn scenario(&mut self) -> &mut Option<v1::Scenario> {
        &mut self.scenario
    }

    fn figures(plan: &v1::Plan) -> Figures {
        let &v1::Plan { fairness, throughput_mbps, fairness_upper_bound, throughput_upper_bound_mbps, gap, .. } = plan;
        Figures {
            fairness,
            throughput_mbps,
            fairness_upper_bound,
            throughput_upper_bound_mbps,
            gap,
            ..Default::default()
        }
    }

    fn summary(rows: &[Row]) -> Vec<u8> {
        summary::of_plans(rows, Self::SUFFIX)
    }
}

impl Task for v1::ChooseUpgradesRequest {
    const SUFFIX: &str = ".upgrade-advice.json";
    const EXTRACT_SUFFIX: Option<&str> = Some(UPGRADED_SUFFIX);
    const SUMMARY: &str = "summary-upgrade";

    fn scenario(&mut self) -> &mut Option<v1::Scenario> {
        &mut self.scenario
    }

    fn figures(advice: &v1::UpgradeAdvice) -> Figures {
        let finding = summary::Finding {
            today_fairness: advice.today_fairness,
            fairness: advice.plan.as_ref().map(|plan| plan.fairness),
            cost: Some(advice.cost),
            cut_off_demands: None,
            words: purchases(&advice.steps),
        };
        Figures { gap: advice.gap, finding: Some(finding), ..Default::default() }
    }

    fn extract(_: &v1::Scenario, advice: &v1::UpgradeAdvice) -> Vec<u8> {
        advice.scenario.as_ref().map(json_file).unwrap_or_default()
    }
}

impl Task for v1::RankOutagesRequest {
    const SUFFIX: &str = ".outage-ranking.json";
    const EXTRACT_SUFFIX: Option<&str> = Some(".outages.csv");
    const SUMMARY: &str = "summary-outages";

    fn scenario(&mut self) -> &mut Option<v1::Scenario> {
        &mut self.scenario
    }

    fn figures(ranking: &v1::OutageRanking) -> Figures {
        let finding = ranking.outages.first().map(|worst| summary::Finding {
            today_fairness: ranking
                .plan
                .as_ref()
                .and_then(|plan| plan.comparison?.today_fairness)
                .or(Some(ranking.fairness)),
            fairness: worst.fairness,
            cost: worst.remedy.as_ref().map(|remedy| remedy.cost),
            cut_off_demands: worst.cut_off_demands,
            words: worst.description.clone(),
        });
        Figures { finding, ..Default::default() }
    }

    fn extract(scenario: &v1::Scenario, ranking: &v1::OutageRanking) -> Vec<u8> {
        outages_csv(scenario, ranking)
    }
}
