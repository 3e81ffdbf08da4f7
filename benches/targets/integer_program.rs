//! The baseline for fixed channels: the clique LP with a binary variable for each radio's channel. It knows
//! uplinks only.

use std::collections::HashMap;

use highs::{Col, RowProblem, Sense};
use meshplan::v1;

use crate::support::oracle::Oracle;

/// The scenario with each radio held to the channel that HiGHS has chosen after `seconds`.
pub fn assign(scenario: &v1::Scenario, seconds: f64) -> v1::Scenario {
    let (oracle, topology) = (Oracle::new(scenario), scenario.topology.as_ref().unwrap());
    let mut program = RowProblem::default();
    let mut tuned: Vec<Vec<Vec<(&String, Col)>>> = Vec::new();
    for node in &topology.nodes {
        let radio = |radio: &'_ v1::Radio| {
            (0..radio.channels.len()).map(|_| program.add_integer_column(0.0, 0..=1)).collect::<Vec<_>>()
        };
        let columns: Vec<_> = node.radios.iter().map(radio).collect();
        for radio in &columns {
            program.add_row(1.0..=1.0, radio.iter().map(|&column| (column, 1.0)));
        }
        tuned.push(
            node.radios
                .iter()
                .zip(columns)
                .map(|(radio, columns)| radio.channels.iter().zip(columns).collect())
                .collect(),
        );
    }

    let fairness = program.add_column(1.0, 0.0..=1.0);
    let mut outflow = vec![Vec::new(); topology.nodes.len()];
    let mut on_base: HashMap<&String, Vec<Vec<Col>>> = HashMap::new();
    let mut at_node: HashMap<(usize, &String), Vec<Col>> = HashMap::new();
    for (place, (ends, capacity)) in oracle.links().enumerate() {
        for channel in &topology.channels {
            let bases = if channel.combines.is_empty() { std::slice::from_ref(&channel.id) } else { &channel.combines };
            let (airtime, rate) = (program.add_column(0.0, 0.0..=1.0), capacity * bases.len() as f64);
            for (node, sign) in ends.into_iter().zip([1.0, -1.0]) {
                outflow[node].push((airtime, sign * rate));
                at_node.entry((node, &channel.id)).or_default().push(airtime);
            }
            for base in bases {
                on_base.entry(base).or_insert_with(|| vec![Vec::new(); oracle.links().count()])[place].push(airtime);
            }
        }
    }
    for (number, (node, mut terms)) in topology.nodes.iter().zip(outflow).enumerate() {
        for channel in &topology.channels {
            let sending = at_node.get(&(number, &channel.id)).into_iter().flatten().map(|&column| (column, 1.0));
            let radios = tuned[number].iter().flatten().filter(|it| *it.0 == channel.id).map(|it| (it.1, -1.0));
            program.add_row(..=0.0, sending.chain(radios));
        }
        if node.gateway.is_none() {
            let asked =
                scenario.demands.iter().filter(|demand| demand.source() == node.id).map(|demand| demand.rate_mbps);
            terms.push((fairness, -asked.sum::<f64>()));
            program.add_row(0.0..=0.0, terms);
        }
    }
    for clique in clique_cover(&oracle) {
        for links in topology.channels.iter().filter_map(|channel| on_base.get(&channel.id)) {
            program.add_row(..=1.0, clique.iter().flat_map(|&link| &links[link]).map(|&column| (column, 1.0)));
        }
    }

    let mut model = program.optimise(Sense::Maximise);
    model.set_option("threads", 1);
    model.set_option("time_limit", seconds);
    let (solution, mut held) = (model.solve().get_solution(), scenario.clone());
    let radios = held.topology.as_mut().unwrap().nodes.iter_mut().flat_map(|node| &mut node.radios);
    for (radio, columns) in radios.zip(tuned.iter().flatten()) {
        radio.channels = vec![columns.iter().max_by(|a, b| solution[a.1].total_cmp(&solution[b.1])).unwrap().0.clone()];
    }
    held
}

/// Maximal cliques that together hold every conflict.
fn clique_cover(oracle: &Oracle) -> Vec<Vec<usize>> {
    let count = oracle.links().count();
    let (mut covered, mut cliques) = (vec![vec![false; count]; count], Vec::new());
    for (a, b) in (0..count).flat_map(|a| (a..count).map(move |b| (a, b))) {
        if covered[a][b] || !oracle.links_conflict(a, b) {
            continue;
        }
        let mut candidates: Vec<_> = (0..count).collect();
        candidates.sort_by_key(|&link| (link != a && link != b, covered[a][link]));
        let mut clique = Vec::new();
        for link in candidates {
            if clique.iter().all(|&member| oracle.links_conflict(member, link)) {
                clique.push(link);
            }
        }
        for &one in &clique {
            for &other in &clique {
                covered[one][other] = true;
            }
        }
        cliques.push(clique);
    }
    cliques
}
