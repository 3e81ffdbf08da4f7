//! Predicts what TCP gets on ordinary Wi-Fi while all demands are busy and nobody is limited.
//!
//! Each radio, cable and backhaul is a queue that serves its connections equally. Radios that hear each other share the
//! time equally. A sender that only one end of a hop hears spoils data or acknowledgements: they take their time again,
//! and their connections back off. The rates are a fixed point of these rules, found by iteration.

use super::{
    mesh::{Channels, Mesh, RadioId},
    settings::TCP,
    traffic::Traffic,
};
use crate::{
    conflict::Spectrum,
    model::{Demand, NodeId},
};

/// Who shares time with whom. Queues are numbered here, and hops as in [`Traffic`].
struct Queues {
    /// By hop.
    of_hop: Vec<usize>,
    /// By queue: the others that it waits for.
    heard: Vec<Vec<usize>>,
    /// By hop: the queues that spoil its frames.
    hidden: Vec<Vec<usize>>,
}

impl Queues {
    fn new(mesh: &Mesh, channels: &Channels, traffic: &Traffic) -> Self {
        let radios_of = |hop: usize| mesh.legs[traffic.hops[hop].leg?].radios;
        let mut senders: Vec<Option<RadioId>> = Vec::new();
        let mut senders_at: Vec<Vec<(usize, RadioId)>> = vec![Vec::new(); mesh.node_count()];
        let mut of_hop = Vec::new();
        for hop in 0..traffic.hops.len() {
            let radio = radios_of(hop).map(|[sender, _]| sender);
            let known = radio.and_then(|radio| senders_at[mesh.node_of(radio)].iter().find(|it| it.1 == radio));
            of_hop.push(known.map_or(senders.len(), |&(queue, _)| queue));
            if known.is_none() {
                if let Some(radio) = radio {
                    senders_at[mesh.node_of(radio)].push((senders.len(), radio));
                }
                senders.push(radio);
            }
        }

        let senders_at = &senders_at;
        let heard_by = |radio: RadioId| {
            let near = mesh.heard[mesh.node_of(radio)].iter().flat_map(|&node| &senders_at[node]);
            near.filter(move |&&(_, other)| {
                let is_on_mast = mesh.node_of(other) == mesh.node_of(radio);
                let clash = if is_on_mast { Spectrum::clash_on_mast } else { Spectrum::overlap };
                other != radio && clash(&mesh.spectrum, channels[radio], channels[other])
            })
        };
        let hears = |radio: RadioId, node: NodeId| mesh.heard[mesh.node_of(radio)].binary_search(&node).is_ok();
        let hidden_from = |hop: usize| {
            let mut hidden = Vec::new();
            let Some([sender, receiver]) = radios_of(hop) else { return hidden };
            for (deaf, disturbed) in [(sender, receiver), (receiver, sender)] {
                let unheard = heard_by(disturbed).filter(|&&(_, other)| !hears(deaf, mesh.node_of(other)));
                hidden.extend(unheard.map(|&(queue, _)| queue));
            }
            hidden
        };
        let waits_for = |sender: &Option<RadioId>| sender.iter().flat_map(|&it| heard_by(it)).map(|it| it.0).collect();
        Self {
            of_hop,
            heard: senders.iter().map(waits_for).collect(),
            hidden: (0..traffic.hops.len()).map(hidden_from).collect(),
        }
    }
}

/// By flow, in Mbit/s.
pub fn predict(mesh: &Mesh, channels: &Channels, traffic: &Traffic) -> Vec<f64> {
    let queues = Queues::new(mesh, channels, traffic);
    // By queue: the Mbit/s that it gives one undisturbed connection, and the share of the time that it sends.
    let (mut levels, mut airtimes) = (first_levels(mesh, traffic, &queues), vec![0.0; queues.heard.len()]);
    let mut rates = vec![0.0; traffic.flows.len()];
    for _ in 0..TCP.rounds {
        // By hop: minus the logarithm of the chance that a frame gets through.
        let loss_of = |hidden: &Vec<usize>| hidden.iter().map(|&queue| TCP.hidden * airtimes[queue]).sum();
        let losses: Vec<f64> = queues.hidden.iter().map(loss_of).collect();
        let mut highest = vec![0.0_f64; levels.len()];
        for (flow, rate) in traffic.flows.iter().zip(&mut rates) {
            let (mut level, mut ceiling, mut loss) = (f64::INFINITY, f64::INFINITY, 0.0);
            for &hop in &flow.hops {
                level = level.min(levels[queues.of_hop[hop]]);
                ceiling = ceiling.min(traffic.hops[hop].rate * fade(TCP.ceiling_power * losses[hop]));
                loss += losses[hop];
            }
            let demand = &mesh.scenario.demands[flow.demand];
            let weight = connections(demand) * fade(TCP.weight_power * loss);
            let most = if flow.hops.is_empty() { demand.rate } else { demand.rate * mesh.settings.most_share() };
            *rate = (weight * level).min(ceiling).min(most);
            for &hop in &flow.hops {
                let queue = queues.of_hop[hop];
                highest[queue] = highest[queue].max(*rate / weight);
            }
        }

        let mut needed = vec![0.0; levels.len()];
        for (hop, load) in traffic.loads(&rates).into_iter().enumerate() {
            needed[queues.of_hop[hop]] += load / fade(losses[hop]);
        }
        for (queue, level) in levels.iter_mut().enumerate() {
            let own = needed[queue];
            let waiting = |&other: &usize| needed[other].min(own) + TCP.unyielded * (needed[other] - own).max(0.0);
            let pressure = own + queues.heard[queue].iter().map(waiting).sum::<f64>();
            *level = highest[queue] / pressure.max(1e-3);
            // Going only half the way keeps two senders that are hidden from each other from taking turns for ever.
            airtimes[queue] = (airtimes[queue] + own.min(1.0)) / 2.0;
        }
    }
    rates
}

/// exp(-`loss`), but never 0.
fn fade(loss: f64) -> f64 {
    if loss > 0.0 { (-loss.min(20.0)).exp() } else { 1.0 }
}

fn connections(demand: &Demand) -> f64 {
    demand.clients.unwrap_or(1).max(1).into()
}

/// The levels at which each queue would take an equal share of the time with those that it hears.
fn first_levels(mesh: &Mesh, traffic: &Traffic, queues: &Queues) -> Vec<f64> {
    let counts: Vec<f64> = traffic.flows.iter().map(|flow| connections(&mesh.scenario.demands[flow.demand])).collect();
    let mut loads = vec![0.0; queues.heard.len()];
    for (hop, load) in traffic.loads(&counts).into_iter().enumerate() {
        loads[queues.of_hop[hop]] += load;
    }
    loads.iter().zip(&queues.heard).map(|(load, heard)| (load * (1 + heard.len()) as f64).recip()).collect()
}
