//! Checks what a plan says about how good it is: its service, its bounds, and the gap between them.

use super::v1::{self, Objective, TerminationReason};
use crate::{
    model::{CLOSED_GAP, Claim, Plan, Scenario, TOLERANCE, geometric_mean, relative_gap},
    verify::{Delivery, Rule, Violations},
};

/// A plan message, with what its routes really add up to.
pub struct Claims<'a> {
    pub scenario: &'a Scenario,
    pub listed: &'a v1::Plan,
    pub delivery: &'a Delivery,
}

/// An upper bound that a plan states.
pub struct StatedBound {
    pub field: String,
    /// Its place in the plan's islands. Absent for a bound on the whole network.
    pub island: Option<usize>,
    pub claim: Claim,
    pub bound: f64,
    /// What the plan itself delivers of that quantity.
    pub delivered: f64,
}

/// What some demands get together.
struct Service {
    fairness: f64,
    throughput: f64,
    proportional_mean: f64,
}

impl Claims<'_> {
    /// Nothing if none of these demands exists.
    fn service(&self, demands: &[u32]) -> Option<Service> {
        let of = |&index: &u32| {
            Some((*self.delivery.served.get(index as usize)?, self.scenario.demands[index as usize].rate))
        };
        let shares = || demands.iter().filter_map(of).map(|(served, asked)| (served / asked, asked));
        Some(Service {
            fairness: shares().map(|(share, _)| share).reduce(f64::min)?,
            throughput: demands.iter().filter_map(of).map(|(served, _)| served).sum(),
            proportional_mean: geometric_mean(shares()),
        })
    }

    /// Checks what the plan says that the network, each island and each demand get, and that no bound lies below it.
    pub fn check_service(&self, plan: &Plan, violations: &mut Violations) {
        let Self { scenario, listed, delivery } = *self;
        violations.check_unless_zero("fairness", listed.fairness, delivery.fairness);
        violations.check_unless_zero("throughput_mbps", listed.throughput_mbps, delivery.throughput);
        if let Some(mean) = listed.proportional_mean {
            violations.check_claim("proportional_mean", mean, delivery.proportional_mean);
        }
        for StatedBound { field, bound, delivered, .. } in self.bounds() {
            violations.check_bound(field, bound, delivered);
        }
        for (index, service) in listed.demands.iter().enumerate() {
            let served = delivery.served.get(service.demand as usize).copied().unwrap_or(0.0);
            violations.check_unless_zero(format_args!("demands[{index}].served_mbps"), service.served_mbps, served);
            if let Some(limit) = service.rate_limit_mbps {
                violations.check_claim(format_args!("demands[{index}].rate_limit_mbps"), limit, served);
            }
        }
        if let Some(spent) = listed.spent_per_s {
            violations.check_claim("spent_per_s", spent, delivery.spent.iter().sum());
        }
        for (index, island) in listed.islands.iter().enumerate() {
            self.check_island(&format!("islands[{index}]"), island, violations);
        }
        // Once a plan has been adopted, the channels that it started from are no longer known.
        let is_adopted = !plan.channels.is_empty()
            && plan.channels == scenario.operation.today
            && listed.radios.iter().any(|radio| radio.channel != radio.current_channel);
        if let Some(comparison) = listed.comparison.filter(|_| !is_adopted) {
            let retunes = scenario.operation.retunes(&plan.channels) as f64;
            violations.check_unless_zero("comparison.retunes", comparison.retunes.into(), retunes);
        }
    }

    fn check_island(&self, field: &str, island: &v1::Island, violations: &mut Violations) {
        if let Some(service) = self.service(&island.demands) {
            violations.check_unless_zero(format_args!("{field}.fairness"), island.fairness, service.fairness);
            violations.check_unless_zero(
                format_args!("{field}.throughput_mbps"),
                island.throughput_mbps,
                service.throughput,
            );
            if let Some(mean) = island.proportional_mean {
                violations.check_claim(format_args!("{field}.proportional_mean"), mean, service.proportional_mean);
            }
        }
        for (place, level) in island.levels.iter().enumerate() {
            if let Some(service) = self.service(&level.demands) {
                violations.check_unless_zero(
                    format_args!("{field}.levels[{place}].share"),
                    level.share,
                    service.fairness,
                );
            }
        }
    }

    /// Every bound that the plan states, apart from those in its history.
    pub fn bounds(&self) -> Vec<StatedBound> {
        let (listed, delivery, mut bounds) = (self.listed, self.delivery, Vec::new());
        let mut add = |island: Option<usize>, name: &str, claim: Claim, bound: Option<f64>, delivered: f64| {
            let field = || island.map_or_else(|| name.to_owned(), |index| format!("islands[{index}].{name}"));
            bounds.extend(bound.map(|bound| StatedBound { field: field(), island, claim, bound, delivered }));
        };
        let Delivery { fairness, throughput, proportional_mean, .. } = *delivery;
        let others = listed.comparison.unwrap_or_default();
        let traded = listed.fairness_trade.map(|trade| trade.throughput_upper_bound_mbps).filter(|&bound| bound != 0.0);
        add(None, "fairness_upper_bound", Claim::Fairness, listed.fairness_upper_bound, fairness);
        add(None, "throughput_upper_bound_mbps", Claim::Throughput, listed.throughput_upper_bound_mbps, throughput);
        let mean_bound = listed.proportional_mean_upper_bound;
        add(None, "proportional_mean_upper_bound", Claim::ProportionalMean, mean_bound, proportional_mean);
        add(None, "fairness_trade.throughput_upper_bound_mbps", Claim::TradedThroughput, traded, throughput);
        let hopping = others.hopping_fairness_upper_bound;
        add(None, "comparison.hopping_fairness_upper_bound", Claim::HoppingFairness, hopping, fairness);
        let hopping = others.hopping_throughput_upper_bound_mbps;
        add(None, "comparison.hopping_throughput_upper_bound_mbps", Claim::HoppingThroughput, hopping, throughput);

        for (index, island) in listed.islands.iter().enumerate() {
            let none = Service { fairness: 0.0, throughput: 0.0, proportional_mean: 0.0 };
            let (Service { fairness, throughput, proportional_mean }, at) =
                (self.service(&island.demands).unwrap_or(none), Some(index));
            add(at, "fairness_upper_bound", Claim::Fairness, island.fairness_upper_bound, fairness);
            add(at, "throughput_upper_bound_mbps", Claim::Throughput, island.throughput_upper_bound_mbps, throughput);
            let mean_bound = island.proportional_mean_upper_bound;
            add(at, "proportional_mean_upper_bound", Claim::ProportionalMean, mean_bound, proportional_mean);
            for (place, level) in island.levels.iter().enumerate() {
                let share = self.service(&level.demands).map_or(0.0, |service| service.fairness);
                add(at, &format!("levels[{place}].upper_bound"), Claim::Level(place), level.upper_bound, share);
            }
        }
        bounds
    }

    /// The bounds in the plan's history. Each holds for the plan's own floor.
    pub fn earlier_bounds(&self) -> impl Iterator<Item = StatedBound> {
        self.listed.history.iter().enumerate().filter_map(|(index, step)| {
            let (claim, delivered) = match step.stage() {
                v1::Stage::Fairness => (Claim::Fairness, self.delivery.fairness),
                v1::Stage::Throughput => (Claim::Throughput, self.delivery.throughput),
                v1::Stage::Proportional => (Claim::ProportionalMean, self.delivery.proportional_mean),
                v1::Stage::Leximin | v1::Stage::Unspecified => return None,
            };
            let bound = step.upper_bound?;
            Some(StatedBound { field: format!("history[{index}].upper_bound"), island: None, claim, bound, delivered })
        })
    }

    /// The gap of each quantity that the plan's objective maximises. It is absent where the plan states no bound.
    pub fn gaps(&self) -> Vec<Option<f64>> {
        let gap = |delivered: f64, bound: Option<f64>| bound.map(|bound| relative_gap(delivered, bound));
        let (listed, delivery) = (self.listed, self.delivery);
        let fairness = gap(delivery.fairness, listed.fairness_upper_bound);
        let throughput = gap(delivery.throughput, listed.throughput_upper_bound_mbps);
        match listed.options.unwrap_or_default().objective() {
            // It is not known what was maximised.
            Objective::Unspecified => vec![None],
            Objective::FairnessThenThroughput => vec![fairness, throughput],
            Objective::Fairness => vec![fairness],
            Objective::Throughput => vec![throughput],
            Objective::Proportional => vec![gap(delivery.proportional_mean, listed.proportional_mean_upper_bound)],
            Objective::Leximin => {
                let lacks_levels = listed.islands.is_empty() || listed.islands.iter().any(|it| it.levels.is_empty());
                let levels = listed.islands.iter().flat_map(|island| &island.levels);
                let of_levels = levels.map(|level| gap(self.service(&level.demands)?.fairness, level.upper_bound));
                [fairness].into_iter().chain(of_levels).chain(lacks_levels.then_some(None)).collect()
            }
        }
    }

    /// Checks the floors, and that the gap and the reason for ending follow from the bounds.
    pub fn check_quality(&self, violations: &mut Violations) {
        let (listed, fairness, options) =
            (self.listed, self.delivery.fairness, self.listed.options.unwrap_or_default());
        violations.check_floor("fairness_floor", listed.fairness_floor, fairness);
        violations.check_floor("options.min_fairness", options.min_fairness, fairness);
        violations.check_floor(
            "fairness_trade.min_fairness",
            listed.fairness_trade.unwrap_or_default().min_fairness,
            fairness,
        );
        for StatedBound { field, bound, delivered, .. } in self.earlier_bounds() {
            violations.check_bound(field, bound, delivered);
        }

        let gaps = self.gaps();
        let widest = gaps.iter().flatten().copied().fold(0.0, f64::max);
        // A bound that is left out may have had any gap.
        let most = if gaps.contains(&None) { 1.0 } else { widest };
        if let Some(gap) = listed.gap.filter(|gap| !(widest - TOLERANCE..=most + TOLERANCE).contains(gap)) {
            violations.add(Rule::FalseClaim, "gap", format!("the plan claims {gap}, but its bounds leave {widest}"));
        }
        let promised = match listed.termination.as_ref().map(v1::Termination::reason) {
            Some(TerminationReason::Optimal) => Some(CLOSED_GAP),
            Some(TerminationReason::GapReached) => options.gap,
            _ => None,
        };
        if let Some(promised) = promised.filter(|promised| widest > promised + TOLERANCE) {
            let description = format!("it stands for a gap of at most {promised}, but the bounds leave {widest}");
            violations.add(Rule::FalseClaim, "termination.reason", description);
        }
    }
}
