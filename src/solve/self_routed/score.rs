//! What a choice of channels leads to, and how good that is.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{
    mesh::{Channels, Mesh, RadioId},
    routes::{Tree, View},
    settings::SCORE,
    slots, tcp,
    traffic::Traffic,
};
use crate::model::{ChannelId, Objective, Plan, holds_floor};

/// Channels, with the routes and rates that they should lead to.
pub struct Prediction {
    pub channels: Channels,
    /// By hub.
    pub trees: Vec<Tree>,
    traffic: Traffic,
    /// By flow, in Mbit/s.
    rates: Vec<f64>,
    /// By demand, in Mbit/s.
    pub served: Vec<f64>,
    /// The part of the score that falls to each node.
    pub by_node: Vec<f64>,
    pub score: f64,
    /// Nobody has lost a path, and the export would not refuse it.
    pub is_allowed: bool,
}

impl Prediction {
    pub fn plan(&self, mesh: &Mesh) -> Option<Plan> {
        slots::plan(mesh, &self.channels, &self.traffic, &self.rates)
    }

    pub fn has_path(&self, mesh: &Mesh) -> Vec<bool> {
        let mut has_path = vec![false; mesh.scenario.demands.len()];
        for flow in &self.traffic.flows {
            has_path[flow.demand] = true;
        }
        has_path
    }
}

pub struct Scorer<'a> {
    pub mesh: &'a Mesh<'a>,
    /// The mean of the rates asked in the whole network, which makes the islands' scores comparable.
    usual_mbps: f64,
    /// The least share that a plan must give.
    floor: f64,
    /// By demand, in Mbit/s.
    today: Vec<f64>,
    /// For each noisy sample, by leg.
    noise: [Vec<f64>; 2],
}

impl<'a> Scorer<'a> {
    pub fn new(mesh: &'a Mesh<'a>, usual_mbps: f64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(0);
        let draws: Vec<f64> = mesh.legs.iter().map(|_| SCORE.noise * random.random::<f64>()).collect();
        // The second sample mirrors the first, so that a close tie flips in one of them.
        let noise =
            [draws.iter().map(|it| 1.0 - it).collect(), draws.iter().map(|it| 1.0 - SCORE.noise + it).collect()];
        let today = vec![0.0; mesh.scenario.demands.len()];
        let mut scorer = Self { mesh, usual_mbps, floor: mesh.settings.min_fairness, today, noise };
        if mesh.scenario.operation.is_unbuilt {
            return scorer;
        }
        scorer.today = scorer.predict(mesh.today.clone()).served;
        if mesh.settings.objective.maximises_fairness() {
            scorer.floor = scorer.floor.max(scorer.least_share(&scorer.today));
        }
        scorer
    }

    pub fn least_share(&self, served: &[f64]) -> f64 {
        self.mesh.scenario.planned_demands().map(|(id, demand)| served[id] / demand.rate).fold(f64::INFINITY, f64::min)
    }

    /// Whether `new` should replace `old` as the best so far.
    pub fn prefers(&self, new: &Prediction, old: &Prediction) -> bool {
        let rank = |it: &Prediction| (it.is_allowed, holds_floor(self.least_share(&it.served), self.floor), it.score);
        rank(new) > rank(old)
    }

    pub fn predict(&self, channels: Channels) -> Prediction {
        let (mesh, leg_rates) = (self.mesh, self.mesh.rates(&channels));
        let view = View { channels: &channels, rates: &leg_rates, noise: None };
        let trees: Vec<Tree> = mesh.hubs.iter().map(|hub| Tree::new(mesh, hub.destination, view)).collect();
        let with_demands = || mesh.hubs.iter().zip(&trees).filter(|(hub, _)| !hub.demands.is_empty());
        let traffic = Traffic::new(mesh, with_demands().map(|(_, tree)| tree), &channels, &leg_rates);
        let (rates, served) = self.rates(&channels, &traffic);

        let mut by_node = self.costs(&channels);
        let is_allowed = self.add_forbidden(&channels, &trees, &mut by_node);
        let mut of_least_share = 0.0;
        let mut weight_without_noise = 1.0;
        for noise in self.noise.iter().filter(|_| is_allowed) {
            let view = View { noise: Some(noise), ..view };
            let trees: Vec<Tree> = with_demands().map(|(hub, _)| Tree::new(mesh, hub.destination, view)).collect();
            let flipped = Traffic::new(mesh, trees.iter(), &channels, &leg_rates);
            if flipped != traffic {
                // The samples together count as much as the routes without noise.
                let weight = 0.5 / self.noise.len() as f64;
                of_least_share += self.add_utility(&flipped, &self.rates(&channels, &flipped).1, weight, &mut by_node);
                weight_without_noise -= weight;
            }
        }
        of_least_share += self.add_utility(&traffic, &served, weight_without_noise, &mut by_node);
        let score = by_node.iter().sum::<f64>() + of_least_share - self.shortfall(&served);
        Prediction { channels, trees, traffic, rates, served, by_node, score, is_allowed }
    }

    /// By flow, and by demand.
    fn rates(&self, channels: &Channels, traffic: &Traffic) -> (Vec<f64>, Vec<f64>) {
        let mut rates = tcp::predict(self.mesh, channels, traffic);
        slots::hold_to_schedule(self.mesh, traffic, &mut rates);
        let mut served = vec![0.0; self.mesh.scenario.demands.len()];
        for (flow, &rate) in traffic.flows.iter().zip(&rates) {
            served[flow.demand] = rate;
        }
        (rates, served)
    }

    /// By node: the price of changing it, as a negative score.
    fn costs(&self, channels: &Channels) -> Vec<f64> {
        let mut by_node = vec![0.0; self.mesh.node_count()];
        for radio in self.mesh.changed(channels).filter(|_| !self.mesh.scenario.operation.is_unbuilt) {
            by_node[self.mesh.node_of(radio)] = -SCORE.per_router;
        }
        by_node
    }

    /// Charges the nodes that lose their path, or that would move onto a neighbour's guessed channel, which no script
    /// may write. Returns whether there are none.
    fn add_forbidden(&self, channels: &Channels, trees: &[Tree], by_node: &mut [f64]) -> bool {
        let mesh = self.mesh;
        let primary = |channel: ChannelId| mesh.scenario.network.channels[channel].primary.unwrap_or(channel);
        let stays = |radio: RadioId| primary(channels[radio]) == primary(mesh.today[radio]);
        let meets_guess = |&radio: &RadioId| {
            let is_guess = |&peer: &RadioId| {
                mesh.radio(peer).is_current_assumed
                    && !mesh.scenario.operation.is_unbuilt
                    && stays(peer)
                    && primary(channels[peer]) == primary(channels[radio])
            };
            !stays(radio) && mesh.peers[radio].iter().any(is_guess)
        };
        let cut_off =
            mesh.hubs.iter().zip(trees).flat_map(|(hub, tree)| hub.kept.iter().filter(|&&it| !tree.reaches(it)));
        let mut is_allowed = true;
        for node in cut_off.copied().chain(mesh.changed(channels).filter(meets_guess).map(|it| mesh.node_of(it))) {
            by_node[node] -= SCORE.forbidden;
            is_allowed = false;
        }
        is_allowed
    }

    /// Adds each demand's utility, times `weight`, to its node. Returns the weighted utility of the least share.
    fn add_utility(&self, traffic: &Traffic, served: &[f64], weight: f64, by_node: &mut [f64]) -> f64 {
        let (mesh, objective) = (self.mesh, self.mesh.settings.objective);
        let mut has_path = vec![false; served.len()];
        for flow in &traffic.flows {
            has_path[flow.demand] = true;
        }
        let (mut least_share, mut count) = (f64::INFINITY, 0.0);
        for &(id, node) in mesh.hubs.iter().flat_map(|hub| &hub.demands) {
            let asked = mesh.scenario.demands[id].rate;
            let mbps = served[id].max(SCORE.stalled_mbps.min(0.01 * asked));
            let utility = if objective == Objective::Throughput {
                mbps / self.usual_mbps
            } else {
                let starving = (SCORE.starving_mbps.min(0.1 * asked) / mbps).ln_1p();
                let lost = SCORE.loss_aversion * (self.today[id] / 2.0 / mbps).max(1.0).ln();
                asked / self.usual_mbps * ((mbps / asked).ln() - starving - lost)
            };
            by_node[node] += weight * if has_path[id] { utility } else { utility - SCORE.without_path };
            (least_share, count) = (least_share.min(mbps / asked), count + 1.0);
        }
        let again = (SCORE.least_share_weight * count).min(SCORE.most_least_share_weight);
        if objective.maximises_fairness() { weight * again * least_share.ln() } else { 0.0 }
    }

    fn shortfall(&self, served: &[f64]) -> f64 {
        let least = self.least_share(served);
        if least < self.floor { SCORE.below_floor * (1.0 - least / self.floor) } else { 0.0 }
    }
}
