//! The SINR model written out naively for the oracle, and tiny networks under it.

use meshplan::v1::{self, sinr::Unlisted};
use rand::{Rng, seq::IndexedRandom};
use serde_json::{Value, json};

use super::{networks, oracle::Way};

/// The dBm at which one radio hears another on a base channel.
fn dbm(topology: &v1::Topology, sinr: &v1::Sinr, [sender, receiver]: [(usize, usize); 2], part: &str) -> f64 {
    let [from, to] = [sender, receiver].map(|(node, _)| &topology.nodes[node]);
    let applies = |it: &&v1::Signal| {
        (&it.source, &it.target) == (&from.id, &to.id)
            && it.source_radio.is_none_or(|radio| radio as usize == sender.1)
            && it.target_radio.is_none_or(|radio| radio as usize == receiver.1)
            && it.channel.as_deref().is_none_or(|channel| channel == part)
    };
    let rank = |it: &&v1::Signal| {
        let named = [it.source_radio.is_some(), it.target_radio.is_some(), it.channel.is_some()];
        (named.iter().filter(|&&it| it).count(), named)
    };
    match (sinr.signals.iter().filter(applies).max_by_key(rank), sinr.unlisted) {
        (Some(signal), _) => signal.dbm(),
        (None, Some(Unlisted::UnlistedDbm(dbm))) => dbm,
        (None, Some(Unlisted::LogDistance(law))) => {
            let [a, b] = [from, to].map(|node| node.position.unwrap());
            law.dbm_at_1m() - 10.0 * law.exponent * (a.x_m - b.x_m).hypot(a.y_m - b.y_m).max(1.0).log10()
        }
        _ => f64::NEG_INFINITY,
    }
}

/// The Mbit/s of `way` while the `others` send too. Only base channels may be listed as interfering.
pub fn rate_beside(scenario: &v1::Scenario, sinr: &v1::Sinr, way: &Way, others: &[&Way]) -> f64 {
    let topology = scenario.topology.as_ref().unwrap();
    let parts = |way: &Way| {
        let channel = &topology.channels[way.channel];
        Vec::from_iter(
            topology
                .channels
                .iter()
                .filter(|it| channel.combines.contains(&it.id) || (it.id == channel.id && it.combines.is_empty())),
        )
    };
    let milliwatts = |sender: &Way, part: &v1::Channel| {
        let reaches = |it: &&&v1::Channel| {
            it.id == part.id || it.interferes_with.contains(&part.id) || part.interferes_with.contains(&it.id)
        };
        let share = parts(sender).iter().filter(reaches).count() as f64 / parts(sender).len() as f64;
        share * 10_f64.powf(dbm(topology, sinr, [sender.radios[0], way.radios[1]], &part.id) / 10.0)
    };
    let on_part = |part: &&v1::Channel| {
        let signal = 10_f64.powf(dbm(topology, sinr, way.radios, &part.id) / 10.0) / parts(way).len() as f64;
        let noise = 10_f64.powf(sinr.noise_dbm() / 10.0);
        10.0 * (signal / (noise + others.iter().map(|other| milliwatts(other, part)).sum::<f64>())).log10()
    };
    let sinr_db = parts(way).iter().map(on_part).fold(f64::INFINITY, f64::min);
    let beta1 = scenario.constraints.as_ref().and_then(|it| it.capacity_uncertainty?.beta1).unwrap_or(1.0);
    let factor = topology.channels[way.channel].rate_factor.unwrap_or(parts(way).len() as f64);
    let rates = sinr
        .rates
        .iter()
        .filter(|it| it.min_sinr_db() + sinr.margin_db <= sinr_db)
        .map(|it| it.rate_mbps * factor / beta1);
    rates.filter(|&rate| rate <= way.rate * (1.0 + 1e-9)).fold(0.0, f64::max)
}

/// A [`networks::plain`] one under SINR. Some have signals by radio and by channel, and some overlapping channels.
pub fn tiny(seed: u64, size: usize) -> Value {
    let (mut scenario, random) = (networks::plain(seed, size), &mut networks::random(!seed));
    let (topology, mut signals) = (&mut scenario["topology"], Vec::new());
    for link in topology["links"].as_array().unwrap() {
        let signal =
            json!({"source": link["source"], "target": link["target"], "dbm": random.random_range(-78.0..-62.0)});
        for (field, value) in [("channel", json!("2")), ("source_radio", json!(0)), ("target_radio", json!(0))] {
            if seed.is_multiple_of(3) && random.random_bool(0.3) {
                let mut own = signal.clone();
                (own[field], own["dbm"]) = (value, json!(random.random_range(-78.0..-62.0)));
                signals.push(own);
            }
        }
        signals.push(signal);
    }
    // The lowest rate of some tables works below the noise, so that a node could decode two senders at once.
    let lowest: f64 = *[-3.0, 2.0, 6.0].choose(random).unwrap();
    let rates = [(6, 0.0), (12, 4.0), (18, 9.0), (36, 15.0)]
        .map(|(mbps, db)| json!({"rate_mbps": mbps, "min_sinr_db": lowest + db}));
    let mut sinr = json!({"noise_dbm": -91, "margin_db": seed % 2, "rates": rates, "signals": signals});
    match seed % 4 {
        0 => sinr["unlisted_dbm"] = json!(-95),
        _ => sinr["log_distance"] = json!({"dbm_at_1m": random.random_range(-25.0..-10.0), "exponent": 3.2}),
    }
    topology["interference"] = json!({"sinr": sinr});
    if seed.is_multiple_of(5) {
        topology["channels"][1]["interferes_with"] = json!(["1"]);
    }
    scenario
}

/// `count` gateways, each with one station that asks for 24 Mbit/s and is heard at -60 dBm, and by every other gateway
/// at `cross_dbm`. The noise is -90 dBm, and 6, 12 and 24 Mbit/s need 5, 10 and 20 dB.
pub fn cells(count: usize, cross_dbm: f64) -> Value {
    let (mut nodes, mut links, mut signals, mut demands) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for cell in 0..count {
        let (gateway, station, radios) = (format!("g{cell}"), format!("s{cell}"), json!([{"channels": ["1"]}]));
        nodes.extend([
            json!({"id": gateway, "radios": radios, "gateway": {}}),
            json!({"id": station, "radios": radios}),
        ]);
        links.push(json!({"source": station, "target": gateway, "capacity_mbps": 24}));
        demands.push(json!({"source": station, "rate_mbps": 24}));
        let heard = |other| json!({"source": station, "target": format!("g{other}"), "dbm": if other == cell { -60.0 } else { cross_dbm }});
        signals.extend((0..count).map(heard));
    }
    let rates = [(6, 5), (12, 10), (24, 20)].map(|(mbps, db)| json!({"rate_mbps": mbps, "min_sinr_db": db}));
    let interference = json!({"sinr": {"noise_dbm": -90, "rates": rates, "signals": signals}});
    json!({"topology": {"channels": [{"id": "1"}], "nodes": nodes, "links": links, "interference": interference}, "demands": demands})
}
