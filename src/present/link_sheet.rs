//! What an installer needs to know of each radio link in use.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::{
    api::{Fault, rate_tables, v1},
    model::{LinkId, Network, Plan, Scenario, Transmission, decibels},
    radio::propagation::stored::{Lobe, StoredBudgets, Terms},
    verify::{Delivery, Reception},
};

#[derive(Default)]
pub struct LinkSheet {
    /// The two directions of a link stand together.
    pub rows: Vec<Row>,
    /// By node: its directional antennas. Empty without terrain.
    pub lobes: Vec<Vec<Lobe>>,
}

/// One direction of a link, on the channel and at the rate at which it sends longest.
pub struct Row {
    /// The ids of its source and its target.
    pub ends: [String; 2],
    pub radios: [u8; 2],
    pub distance_m: Option<f64>,
    pub channel: String,
    pub other_channels: BTreeSet<String>,
    /// Absent without terrain.
    pub terms: Option<Terms>,
    pub signal_dbm: Option<f64>,
    pub measured_dbm: Option<f64>,
    /// Under the SINR model, that of its worst slot. Under the others nothing else is heard while it sends.
    pub sinr_db: Option<f64>,
    /// By how much that passes what its rate needs. The scenario's own margin is a part of this.
    pub margin_db: Option<f64>,
    pub rate_mbps: f64,
    pub load_mbps: f64,
}

impl LinkSheet {
    /// `delivery` is what the verifier has found of `plan`.
    pub fn new(stated: &v1::Scenario, scenario: &Scenario, plan: &Plan, delivery: &Delivery) -> Result<Self, Fault> {
        let Some(topology) = &stated.topology else { return Ok(Self::default()) };
        let budgets = stated.terrain.as_ref().map(|terrain| StoredBudgets::new(terrain, topology)).transpose()?;
        let measured: HashMap<_, f64> =
            topology.links.iter().filter_map(|it| Some(([&it.source, &it.target], it.measured_dbm?))).collect();
        let (network, all) = (&scenario.network, &plan.schedule.transmissions);

        let mut by_link: BTreeMap<LinkId, Vec<usize>> = BTreeMap::new();
        for (index, transmission) in all.iter().enumerate().filter(|(_, it)| delivery.load[it.link] > 0.0) {
            by_link.entry(transmission.link).or_default().push(index);
        }
        let mut rows = Vec::new();
        for (link, own) in by_link {
            let slots = |&index: &usize| all[index].slots.iter().map(|run| run.end - run.start).sum::<u64>();
            let Some(main) = own.iter().copied().max_by_key(slots) else { continue };
            let mut row = Row::new(network, &all[main], budgets.as_ref());
            if let Some((sinr, Some(reception))) = topology.sinr().zip(delivery.receptions.get(main)) {
                row.add_reception(sinr, reception, signal_over_noise(network, &all[main]));
            }
            let channels = own.iter().map(|&index| network.channels[all[index].tuning.channel].name.clone());
            row.other_channels = channels.filter(|channel| *channel != row.channel).collect();
            (row.measured_dbm, row.load_mbps) = (measured.get(&row.ends.each_ref()).copied(), delivery.load[link]);
            rows.push((network.links[link].ends(), row));
        }
        rows.sort_by_key(|&([a, b], _)| (a.min(b), a.max(b), a));
        let lobes =
            budgets.iter().flat_map(|budgets| topology.nodes.iter().map(|node| budgets.lobes(&node.id))).collect();
        Ok(Self { rows: rows.into_iter().map(|(_, row)| row).collect(), lobes })
    }
}

/// On the whole of its channel, under the SINR model.
fn signal_over_noise(network: &Network, &Transmission { link, tuning, .. }: &Transmission) -> f64 {
    let parts = network.channels[tuning.channel].parts.len() as f64;
    network.sinr.as_ref().map_or(0.0, |sinr| network.own_signal(sinr, link, tuning) * parts)
}

impl Row {
    fn new(
        network: &Network,
        &Transmission { link, tuning, .. }: &Transmission,
        budgets: Option<&StoredBudgets>,
    ) -> Self {
        let ([source, target], radios) = (network.links[link].ends(), [tuning.source_radio, tuning.target_radio]);
        let ends = [source, target].map(|node| network.nodes[node].name.as_str());
        let (channel, rate_mbps) = (&network.channels[tuning.channel].name, network.rate(link, tuning));
        let terms = budgets.and_then(|budgets| budgets.terms(ends, radios.map(u32::from), channel, rate_mbps));
        Self {
            ends: ends.map(str::to_owned),
            radios,
            distance_m: Some(network.distance(source, target)).filter(|metres| metres.is_finite()),
            channel: channel.clone(),
            other_channels: BTreeSet::new(),
            signal_dbm: terms.as_ref().map(|it| it.signal_dbm),
            measured_dbm: None,
            sinr_db: terms.as_ref().map(|it| it.snr_db),
            margin_db: terms.as_ref().map(|it| it.snr_db - it.needed_db),
            terms,
            rate_mbps,
            load_mbps: 0.0,
        }
    }

    fn add_reception(&mut self, sinr: &v1::Sinr, reception: &Reception, signal_over_noise: f64) {
        let noise_dbm = sinr.noise_dbm.or(rate_tables::built_in(sinr.standard()).map(|table| table.noise_dbm));
        self.signal_dbm = self.signal_dbm.or(noise_dbm.map(|dbm| dbm + decibels(signal_over_noise)));
        self.sinr_db = Some(decibels(reception.sinr));
        self.margin_db = Some(decibels(reception.margin) + sinr.margin_db);
    }
}
