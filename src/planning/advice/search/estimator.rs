//! Estimates sets of upgrades by their bounds, and learns a cut from each.

use std::collections::BTreeMap;

use super::{
    cut::BendersCut,
    graph::OfferGraph,
    master::{MasterResult, Query, find_set},
    pricing::Appraised,
    slack::CutSlack,
};
use crate::{
    api::{Error, check::Checked},
    model::{Indexed, Interference, NodeId, Scarce, Stage},
    planning::advice::{
        offers::{Change, OfferId, UpgradeSet},
        settings::SEARCH,
        variants::Variants,
    },
    solve::{Clock, Failure, Goal, appraise, quietly},
};

struct Known {
    /// Proven for this set; 0 if it cannot have a plan.
    bound: f64,
    /// The bound was not refined, since it was too low to matter.
    is_rough: bool,
    is_planned: bool,
    /// The nodes at its bottlenecks.
    hints: Vec<NodeId>,
}

pub struct Estimator<'a> {
    pub variants: &'a Variants<'a>,
    pub goal: Goal,
    /// What every set includes.
    pub owned: UpgradeSet,
    graph: OfferGraph,
    cuts: Vec<BendersCut>,
    /// Each set is judged only by its own bound.
    enumerates: bool,
    /// How many times the most that a plan can deliver an estimate may be.
    headroom: f64,
    known: BTreeMap<UpgradeSet, Known>,
    /// The set with the highest estimate.
    pub best_estimate: (UpgradeSet, f64),
    /// A set that is passed over is proven not to reach the target.
    pub is_sound: bool,
}

impl<'a> Estimator<'a> {
    pub fn new(variants: &'a Variants<'a>, goal: Goal, owned: UpgradeSet) -> Result<Self, Error> {
        let (today, cut_off) = variants.model(&UpgradeSet::new(), variants.aiming_for(goal))?;
        let is_sound = prices_carry_over(variants, goal);
        let enumerates = !is_sound && variants.catalogue.offers.len() <= SEARCH.most_enumerated;
        let graph = OfferGraph::new(variants, today.scenario.clone(), &cut_off);
        let cuts = (!enumerates).then(|| BendersCut::of_paths(&graph, &today.scenario.network)).into_iter().collect();
        let (known, best_estimate, is_sound) = (BTreeMap::new(), (owned.clone(), 0.0), is_sound || enumerates);
        let is_loose = goal.stage == Stage::Fairness && variants.today.scenario.operation.has_discrete_choices();
        let headroom = if is_loose { SEARCH.headroom } else { 1.0 };
        Ok(Self { variants, goal, owned, graph, cuts, enumerates, headroom, known, best_estimate, is_sound })
    }

    /// What serving every demand in full amounts to.
    pub fn most(&self) -> f64 {
        let asked = || self.variants.today.scenario.demands.iter().map(|demand| demand.rate).sum();
        self.graph.most_share * if self.goal.stage == Stage::Throughput { asked() } else { 1.0 }
    }

    /// The highest that an estimate can be.
    pub fn ceiling(&self) -> f64 {
        self.headroom * self.most()
    }

    /// Whether a set's estimate says little about its plan.
    pub fn is_loose(&self) -> bool {
        self.headroom > 1.0
    }

    pub fn estimates_made(&self) -> usize {
        self.known.len()
    }

    /// An affordable set whose estimate reaches `target`, and that has not been planned.
    pub fn promising(&mut self, target: f64, budget: f64, clock: &Clock) -> MasterResult {
        for _ in 0..self.variants.patience(SEARCH.estimating_work, SEARCH.least_estimates) {
            let rejection = |set: &UpgradeSet| {
                self.known.get(set).filter(|it| it.is_planned || it.bound < target).map(|it| it.hints.as_slice())
            };
            let query = Query { target, budget, owned: &self.owned, rejection: &rejection };
            let result = find_set(&self.graph, &self.variants.catalogue.offers, &self.cuts, &query, clock);
            let MasterResult::Found(set) = result else { return result };
            match self.estimate(&set, SEARCH.hopeless * target.min(self.best_estimate.1), clock) {
                Some(bound) if bound >= target => return MasterResult::Found(set),
                Some(_) => {}
                None => break,
            }
        }
        MasterResult::GaveUp
    }

    /// The cheapest such set found, and whether there is no cheaper one.
    pub fn cheapest(&mut self, target: f64, mut budget: f64, clock: &Clock) -> (Option<UpgradeSet>, bool) {
        let (mut cheapest, mut halves) = (None, false);
        while budget >= 0.0 {
            match self.promising(target, if halves { budget / 2.0 } else { budget }, clock) {
                MasterResult::Found(set) => {
                    // The first set found can be far too dear to work down from one offer at a time.
                    halves |= cheapest.is_none();
                    budget = self.undercutting(cheapest.insert(set));
                }
                _ if halves => halves = false,
                result => return (cheapest, matches!(result, MasterResult::Nothing)),
            }
        }
        (cheapest, true)
    }

    /// The budget for what is cheaper than `set`.
    pub fn undercutting(&self, set: &UpgradeSet) -> f64 {
        let cost = self.variants.catalogue.cost(&(set - &self.owned));
        cost * (1.0 - 1e-9) - f64::MIN_POSITIVE
    }

    /// Keeps `set` from being proposed again. `hints` are the nodes at its plan's bottlenecks.
    pub fn note_plan(&mut self, set: &UpgradeSet, hints: Vec<NodeId>) {
        let unknown = Known { bound: f64::INFINITY, is_rough: true, is_planned: true, hints: Vec::new() };
        let known = self.known.entry(set.clone()).or_insert(unknown);
        known.is_planned = true;
        known.hints.splice(..0, hints);
    }

    /// Its bound, which is left rough if it is below `hopeless`. Nothing if time runs out.
    pub fn estimate(&mut self, set: &UpgradeSet, hopeless: f64, clock: &Clock) -> Option<f64> {
        if let Some(known) = self.known.get(set).filter(|known| !known.is_rough || known.bound < hopeless) {
            return Some(known.bound);
        }
        if clock.is_over() {
            return None;
        }
        let (bound, hints) = match self.variants.model(set, self.variants.aiming_for(self.goal)) {
            Ok((checked, cut_off)) if cut_off.is_empty() => {
                match quietly(|| self.appraise(set, &checked, hopeless, clock)) {
                    Ok(appraised) => appraised,
                    Err(Failure::OutOfTime) => {
                        return None;
                    }
                    Err(_) => {
                        self.is_sound = false;
                        (0.0, Vec::new())
                    }
                }
            }
            // Solve would refuse it.
            _ => (0.0, Vec::new()),
        };
        let is_planned = self.known.get(set).is_some_and(|known| known.is_planned);
        self.known.insert(set.clone(), Known { bound, is_rough: bound < hopeless && bound > 0.0, is_planned, hints });
        if bound > self.best_estimate.1 {
            self.best_estimate = (set.clone(), bound);
        }
        Some(bound)
    }

    /// The bound and the nodes at the bottlenecks. The floors come first, since they may be out of reach.
    fn appraise(
        &mut self,
        set: &UpgradeSet,
        checked: &Checked,
        hopeless: f64,
        clock: &Clock,
    ) -> Result<(f64, Vec<NodeId>), Failure> {
        let (Checked { scenario, settings, .. }, goal) = (checked, self.goal);
        if scenario.planned_demands().next().is_none() {
            return Ok((self.ceiling(), Vec::new()));
        }
        let scenario = &scenario.asking(|_, demand| (self.headroom * demand.rate, demand.min_rate));
        let learn = |goal: Goal, hopeless: f64| {
            let mut appraisal = appraise(scenario, settings, goal, hopeless / self.headroom, clock)?;
            appraisal.bound *= self.headroom;
            let appraised = Appraised { set, network: &scenario.network, appraisal: &appraisal };
            let cut = BendersCut::new(&self.graph, self.variants, &appraised, goal);
            Ok::<_, Failure>((appraisal, cut))
        };
        let (mut appraisal, mut cut) = if goal.stage != Stage::Fairness && goal.has_floors(scenario) {
            learn(Goal::FAIRNESS, SEARCH.hopeless * goal.floor)?
        } else {
            learn(goal, hopeless)?
        };
        if goal.has_floors(scenario) && (appraisal.bound < goal.floor || !self.passes(&cut, set, goal.floor)) {
            (appraisal.bound, cut.is_fixed, cut.goal.floor) = (0.0, true, goal.floor);
        } else if cut.goal != goal {
            (appraisal, cut) = learn(goal, hopeless)?;
        }
        if !self.enumerates {
            self.cuts.push(cut);
        }
        appraisal.limits.sort_by(|a, b| (b.1 * b.2).total_cmp(&(a.1 * a.2)));
        let nodes = appraisal.limits.iter().take(SEARCH.most_hints).flat_map(|(scarce, ..)| match scarce {
            Scarce::Radios { node, .. } | Scarce::Backhaul(node) | Scarce::Supply { node, .. } => vec![*node],
            _ => scarce.links().iter().flat_map(|&link| scenario.network.links[link].ends()).collect(),
        });
        Ok((appraisal.bound, nodes.collect()))
    }

    /// By offer.
    fn is_bought(&self, set: &UpgradeSet) -> Vec<bool> {
        self.graph.new_arcs.indexed().map(|(offer, _)| set.contains(&offer)).collect()
    }

    fn slack<'c>(&'c self, cut: &'c BendersCut, set: &UpgradeSet, target: f64) -> CutSlack<'c> {
        let mut slack = CutSlack::new(&self.graph, cut, target);
        let is_bought = self.is_bought(set);
        for &offer in set {
            slack.buy(offer, &is_bought);
        }
        slack
    }

    fn passes(&self, cut: &BendersCut, set: &UpgradeSet, target: f64) -> bool {
        self.slack(cut, set, target).deficit().is_none()
    }

    /// What `set` adds to the owned offers, each time the one first that gains most for its cost.
    pub fn order(&mut self, set: &UpgradeSet, clock: &Clock) -> Vec<OfferId> {
        let (offers, mut bought, mut order) = (&self.variants.catalogue.offers, self.owned.clone(), Vec::new());
        let is_short = set.len() - bought.len() <= SEARCH.most_ordered;
        let target = self.known.get(set).map_or(self.best_estimate.1, |known| known.bound.min(self.ceiling()));
        while bought.len() < set.len() {
            let rest = set - &bought;
            let ready = rest.iter().filter(|&&offer| offers[offer].after.is_none_or(|first| !rest.contains(&first)));
            let ready: Vec<OfferId> = ready.copied().collect();
            let before = (is_short && ready.len() > 1).then(|| self.estimate(&bought, 0.0, clock)).flatten();
            let by_prices = self.shares_of_deficits(&bought, &ready, target, clock);
            let mut merits = Vec::new();
            for (&offer, by_prices) in ready.iter().zip(by_prices) {
                let gain =
                    before.and_then(|before| Some(self.estimate(&(&bought | &[offer].into()), 0.0, clock)? - before));
                let gain = gain
                    .filter(|&gain| gain > SEARCH.same_estimate * self.variants.today.settings.gap * target)
                    .unwrap_or(0.0);
                merits.push([gain, by_prices].map(|merit| offers[offer].per_cost(merit)));
            }
            let best = (0..ready.len()).reduce(|best, place| if merits[place] > merits[best] { place } else { best });
            order.extend(best.map(|place| ready[place]));
            bought.extend(order.last());
        }
        order
    }

    /// For each of these offers, the part that it would pay of the worst deficit of `set`.
    fn shares_of_deficits(&self, set: &UpgradeSet, offers: &[OfferId], target: f64, clock: &Clock) -> Vec<f64> {
        let mut is_bought = self.is_bought(set);
        let slacks = self.cuts.iter().take_while(|_| !clock.is_over()).map(|cut| self.slack(cut, set, target));
        let mut worst = slacks.max_by(|a, b| a.severity().total_cmp(&b.severity()));
        offers
            .iter()
            .map(|&offer| worst.as_mut().and_then(|it| it.gain(offer, &mut is_bought)).unwrap_or(0.0))
            .collect()
    }
}

/// Whether one set's prices bound the others. They do unless upgrades change conflicts, costs or who counts.
fn prices_carry_over(variants: &Variants, goal: Goal) -> bool {
    let (scenario, network) = (&variants.today.scenario, variants.network());
    let counts_hops =
        matches!(network.interference, Interference::HopCount { hops: 1.. }) || network.unplaced_hops.is_some();
    let constraints = &scenario.constraints;
    let mut tariffs =
        constraints.budget.iter().map(|it| &it.prices).chain(constraints.resources.iter().map(|it| &it.costs));
    let costs_name_radios = tariffs.any(|costs| costs.names_radios());
    let may_add_demands =
        scenario.demands.iter().any(|it| it.skipped && (variants.options.skip_unreachable_demands || it.may_lack_path));
    let carries_over = |change: Change| match change {
        Change::Backhaul { .. } => true,
        // A further radio can lift a limit on a mast, which has no price for each radio.
        Change::Radio { .. } => {
            !costs_name_radios
                && !network.sinr.as_ref().is_some_and(|sinr| sinr.names_radios())
                && network.channels.iter().all(|channel| channel.adjacent_to.is_empty())
        }
        Change::Cable { .. } => !counts_hops,
        Change::Site(_) | Change::Mast { .. } => false,
    };
    (goal.stage == Stage::Fairness || !may_add_demands)
        && variants.catalogue.offers.iter().all(|it| carries_over(it.change))
}
