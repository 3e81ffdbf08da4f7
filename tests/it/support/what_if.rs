//! Upgrades and outages by brute force, with changes to the scenario that share no code with the product's.

use meshplan::{
    Error,
    v1::{self, Method},
};

use super::Request;

pub fn offers(change: impl FnOnce(&mut v1::Offers)) -> v1::Offers {
    let mut offers = v1::Offers::default();
    change(&mut offers);
    offers
}

/// The kinds on offer, each at a cost of 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Gateway,
    Radio,
    Backhaul,
    Cable,
}

pub fn at_unit_cost(kinds: &[Kind]) -> v1::Offers {
    let cost = |kind: Kind| kinds.contains(&kind).then_some(1.0);
    offers(|it| {
        (it.gateway_cost, it.radio_cost) = (cost(Kind::Gateway), cost(Kind::Radio));
        (it.backhaul_cost, it.cable_cost) = (cost(Kind::Backhaul), cost(Kind::Cable));
    })
}

impl Request {
    pub fn upgrades(&self, offers: v1::Offers, budget: Option<f64>) -> v1::ChooseUpgradesRequest {
        let mut request = v1::ChooseUpgradesRequest::default();
        (request.scenario, request.options) = (self.0.scenario.clone(), self.0.options);
        (request.offers, request.budget) = (Some(offers), budget);
        request
    }

    pub fn try_upgrade(&self, offers: v1::Offers, budget: Option<f64>) -> Result<v1::UpgradeAdvice, Error> {
        meshplan::choose_upgrades(&self.upgrades(offers, budget), |_| {})
    }

    /// Also checks what holds for every advice.
    pub fn upgrade(&self, offers: v1::Offers, budget: Option<f64>) -> v1::UpgradeAdvice {
        let advice = self.try_upgrade(offers, budget).unwrap();
        let upgraded = Self::of(advice.scenario.clone().unwrap());
        assert_eq!(upgraded.violations(advice.plan.as_ref().unwrap()), []);
        let cost: f64 = advice.steps.iter().map(|step| step.upgrade.as_ref().unwrap().cost()).sum();
        assert!((cost - advice.cost).abs() < 1e-9 && budget.is_none_or(|budget| cost <= budget + 1e-9));
        advice
    }

    pub fn outages(&self) -> v1::RankOutagesRequest {
        let mut request = v1::RankOutagesRequest::default();
        (request.scenario, request.options) = (self.0.scenario.clone(), self.0.options);
        request
    }

    pub fn rank(&self, change: impl FnOnce(&mut v1::RankOutagesRequest)) -> v1::OutageRanking {
        let mut request = self.outages();
        change(&mut request);
        meshplan::rank_outages(&request, |_| {}).unwrap()
    }

    pub fn topology(&self) -> &v1::Topology {
        self.0.scenario.as_ref().unwrap().topology.as_ref().unwrap()
    }

    fn changed(&self, change: impl FnOnce(&mut v1::Topology)) -> Self {
        let mut request = self.clone();
        change(request.0.scenario.as_mut().unwrap().topology.as_mut().unwrap());
        request
    }

    /// Every network that one upgrade makes of this one, which lists its links. Each comes with its place in a fixed order.
    pub fn with_one_more(&self, kinds: &[Kind]) -> Vec<((usize, [String; 2]), Self)> {
        let (topology, mut all) = (self.topology(), Vec::new());
        for (index, node) in topology.nodes.iter().enumerate() {
            let place = |kind: Kind| (kind as usize, [node.id.clone(), String::new()]);
            let kind = node.gateway.map_or(Some(Kind::Gateway), |it| it.capacity_mbps.map(|_| Kind::Backhaul));
            if let Some(kind) = kind.filter(|kind| kinds.contains(kind)) {
                all.push((place(kind), self.changed(|it| it.nodes[index].gateway = Some(Default::default()))));
            }
            if kinds.contains(&Kind::Radio) {
                all.push((place(Kind::Radio), self.changed(|it| it.nodes[index].radios.push(node.radios[0].clone()))));
            }
        }
        let on_air = topology.links.iter().filter(|it| !it.wired && it.source < it.target);
        for ends in on_air.filter(|_| kinds.contains(&Kind::Cable)).map(|it| [it.source.clone(), it.target.clone()]) {
            let lay = |topology: &mut v1::Topology| {
                for link in
                    topology.links.iter_mut().filter(|it| ends.contains(&it.source) && ends.contains(&it.target))
                {
                    (link.wired, link.capacity_mbps, link.channel_rates) = (true, 1000.0, Vec::new());
                }
            };
            all.push(((Kind::Cable as usize, ends.clone()), self.changed(lay)));
        }
        all
    }

    /// The most of `value` that any two upgrades or fewer give.
    pub fn best_pair(&self, kinds: &[Kind], value: fn(&v1::Plan) -> f64) -> f64 {
        let solved =
            |request: &Self| request.clone().method(Method::Optimal).try_solve().map_or(0.0, |plan| value(&plan));
        let with_first = |(first, request): (_, Self)| {
            let seconds = request.with_one_more(kinds).into_iter().filter(|(second, _)| *second >= first);
            seconds.map(|(_, request)| solved(&request)).fold(solved(&request), f64::max)
        };
        self.with_one_more(kinds).into_iter().map(with_first).fold(solved(self), f64::max)
    }

    /// The network that a failure leaves of this one, which lists its links. Demands without a path are skipped.
    pub fn after(&self, outage: &v1::Outage) -> Self {
        let has = |id: &String| outage.nodes.contains(id);
        let mut request = self.changed(|topology| match outage.kind() {
            v1::OutageKind::Backhaul => {
                for node in topology.nodes.iter_mut().filter(|it| has(&it.id)) {
                    node.gateway = None;
                }
            }
            v1::OutageKind::Link => topology.links.retain(|link| !has(&link.source) || !has(&link.target)),
            _ => topology.links.retain(|link| !has(&link.source) && !has(&link.target)),
        });
        let is_own =
            |it: &v1::Demand| outage.kind() == v1::OutageKind::Node && it.source.iter().chain(&it.target).any(has);
        request.0.scenario.as_mut().unwrap().demands.retain(|demand| !is_own(demand));
        request.with(|options| options.skip_unreachable_demands = true)
    }
}

pub fn node_outage<'a>(ranking: &'a v1::OutageRanking, id: &str) -> &'a v1::Outage {
    ranking.outages.iter().find(|it| it.kind() == v1::OutageKind::Node && it.nodes == [id]).unwrap()
}
