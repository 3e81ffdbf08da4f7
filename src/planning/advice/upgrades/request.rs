//! Checks a ChooseUpgrades request.

use crate::{
    api::{
        Error,
        check::{AMOUNT, Checked, Findings, check_unfinished},
        field, phrase, v1,
    },
    model::Limits,
    planning::advice::{offers::Catalogue, variants::Variants, without_sweep},
};

/// A request that can be answered.
pub struct Request<'a> {
    pub scenario: &'a v1::Scenario,
    pub today: Checked,
    pub options: v1::SolveOptions,
    pub catalogue: Catalogue,
    pub budget: Option<f64>,
    pub warnings: Vec<v1::Problem>,
}

impl Request<'_> {
    pub fn variants<'a>(&'a self, limits: &'a Limits) -> Variants<'a> {
        Variants {
            scenario: self.scenario,
            today: &self.today,
            options: self.options,
            limits,
            catalogue: &self.catalogue,
            damage: None,
        }
    }
}

pub fn check<'a>(request: &'a v1::ChooseUpgradesRequest, limits: &Limits) -> Result<Request<'a>, Error> {
    let mut findings = Findings::default();
    let options = without_sweep(request.options, &mut findings);
    let today = findings.absorb(check_unfinished(request.scenario.as_ref(), options, limits));
    let budget = request.budget.map(|budget| findings.number("budget", budget, AMOUNT));
    if budget.is_none() && options.min_fairness == 0.0 {
        let remedy = phrase!(
            "give the most to spend (",
            field::BUDGET,
            "), or the fairness to reach (",
            field::MIN_FAIRNESS,
            ")"
        );
        findings.problem("budget", "it is missing", remedy);
    }
    let none = v1::Offers::default();
    let offers = request.offers.as_ref().unwrap_or(&none);
    let costs = [offers.gateway_cost, offers.radio_cost, offers.backhaul_cost, offers.cable_cost, offers.site_cost];
    if offers.candidates.is_empty() && costs.iter().all(Option::is_none) {
        let remedy =
            phrase!("give a kind's cost, as with ", field::GATEWAY_COST, ", or list offers in ", field::CANDIDATES);
        findings.problem("offers", "nothing is on offer", remedy);
    }
    let checked = request.scenario.as_ref().zip(today).and_then(|(scenario, today)| {
        Some((Catalogue::check(offers, scenario, &today, limits, &mut findings)?, scenario, today))
    });
    let (catalogue, scenario, today) = checked.ok_or(Error::Invalid(findings.problems))?;
    Ok(Request { scenario, today, options, catalogue, budget, warnings: findings.warnings })
}
