//! Seeded random scenarios.

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

pub fn random(seed: u64) -> Pcg64Mcg {
    Pcg64Mcg::seed_from_u64(seed)
}

/// A connected network that the oracle understands: a geometric model, all kinds of demand, and costs by node.
pub fn plain(seed: u64, size: usize) -> Value {
    let random = &mut random(seed);
    let gateways = random.random_range(1..=2);
    let channel_sets: [&[&str]; 4] = [&["1"], &["1", "2"], &["1", "2", "1-2"], &["2"]];
    let node = |id: usize| {
        let (first, second) = (channel_sets[random.random_range(0..3)], channel_sets.choose(random).unwrap());
        let radios = [json!({"channels": first}), json!({"channels": second})];
        let backhaul =
            if random.random_bool(0.3) { json!({"capacity_mbps": random.random_range(4..20)}) } else { json!({}) };
        json!({
            "id": format!("n{id}"),
            "position": {"x_m": random.random_range(0.0..250.0), "y_m": random.random_range(0.0..250.0)},
            "transmission_range_m": random.random_range(30.0..60.0),
            "interference_range_m": random.random_range(60.0..130.0),
            "radios": radios[..if random.random_bool(0.3) { 2 } else { 1 }],
            "gateway": (id < gateways).then_some(backhaul),
        })
    };
    let nodes: Vec<_> = (0..size).map(node).collect();

    // Every relay hangs on an earlier relay, and every gateway on some relay.
    let mut pairs: Vec<_> = (0..size)
        .filter(|&id| id != gateways)
        .map(|id| (id, random.random_range(gateways..if id < gateways { size } else { id })))
        .collect();
    pairs.extend(
        (0..size / 3).map(|_| (random.random_range(0..size), random.random_range(0..size))).filter(|(a, b)| a != b),
    );
    let directed: std::collections::BTreeSet<_> = pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).collect();
    let link = |(a, b)| json!({"source": format!("n{a}"), "target": format!("n{b}"), "capacity_mbps": ([6, 12, 18, 36].choose(random))});
    let links: Vec<_> = directed.into_iter().map(link).collect();

    let demand = |id: usize| {
        let other = format!("n{}", gateways + (id + 1 - gateways) % (size - gateways));
        let (id, rate) = (format!("n{id}"), random.random_range(3..14));
        match random.random_range(0..5) {
            0 => json!({"target": id, "rate_mbps": rate}),
            1 => json!({"source": id, "target": other, "rate_mbps": rate}),
            _ => json!({"source": id, "rate_mbps": rate}),
        }
    };
    let demands: Vec<_> = (gateways..size).map(demand).collect();
    let models = [
        json!({"rts_cts": {}}),
        json!({"fixed_power_protocol": {}}),
        json!({"protocol": {"eta": 0.3}}),
        json!({"transmitter": {"eta": 0.1}}),
    ];
    let (relay, costs) =
        (format!("n{gateways}"), json!([{"per_mbit": 1}, {"source": format!("n{}", size - 1), "per_mbit": 3}]));
    json!({
        "topology": {
            "channels": [{"id": "1"}, {"id": "2"}, {"id": "1-2", "combines": ["1", "2"], "rate_factor": 1.8}],
            "nodes": nodes, "links": links, "interference": models[seed as usize % 4],
        },
        "demands": demands,
        "constraints": {
            "budget": random.random_bool(0.3).then(|| json!({"limit_per_s": 8 * size, "costs": costs})),
            "resources": random.random_bool(0.3).then(|| json!([{"name": "energy", "lifetime_s": 10, "costs": costs, "supplies": [{"node": relay, "amount": 90}]}])),
            "capacity_uncertainty": {"beta1": if random.random_bool(0.3) { 1.25 } else { 1.0 }},
        },
    })
}

/// A [`plain`] network with the rest of the model mixed in.
pub fn rich(seed: u64, size: usize) -> Value {
    let (mut scenario, random) = (plain(seed, size), &mut random(!seed));
    let topology = &mut scenario["topology"];
    topology["channels"].as_array_mut().unwrap().push(json!({"id": "3", "interferes_with": ["2"]}));
    topology["max_combined_width"] = json!(random.random_range(0..4));
    for node in topology["nodes"].as_array_mut().unwrap() {
        if random.random_bool(0.5) {
            node["radios"].as_array_mut().unwrap().push(json!({"channels": ["2", "3"]}));
        }
    }
    let mut by_radio = Vec::new();
    for link in topology["links"].as_array_mut().unwrap() {
        if random.random_bool(0.1) {
            link["wired"] = json!(true);
            continue;
        }
        link["channel_rates"] = json!([{"channel": "2", "rate_mbps": ([0, 5, 40].choose(random))}]);
        by_radio.push(json!({"source": link["source"], "target": link["target"]}));
    }
    let pairs: Vec<_> =
        (0..2 * size).map(|_| json!({"first": by_radio.choose(random), "second": by_radio.choose(random)})).collect();
    match seed % 6 {
        4 => topology["interference"] = json!({"hop_count": {"hops": random.random_range(0..3)}}),
        5 => topology["interference"] = json!({"explicit": {"conflicts": pairs}}),
        _ => {}
    }
    let costs = json!([{"per_mbit": 1}, {"channel": "1", "per_mbit": 2}, {"source_radio": 1, "per_mbit": 0.5}]);
    scenario["constraints"]["budget"] = json!({"limit_per_s": 10 * size, "costs": costs});
    scenario["demands"][0]["budget_per_s"] = json!(random.random_range(3..12));
    scenario["demands"].as_array_mut().unwrap().push(json!({"source": "n0", "rate_mbps": 6}));
    scenario
}

/// Nodes with these radios, given as "1 2" for one that has two channels, and 12 Mbit/s both ways between these
/// pairs. Ids that start with "gw" are gateways. All links disturb each other.
pub fn sketch(nodes: &[(&str, &[&str])], pairs: &[(&str, &str)], uplinks: &[(&str, f64)]) -> Value {
    let node = |(id, radios): &(&str, &[&str])| {
        let radios: Vec<_> =
            radios.iter().map(|radio| json!({"channels": radio.split(' ').collect::<Vec<_>>()})).collect();
        json!({"id": id, "position": {}, "interference_range_m": 100, "radios": radios, "gateway": id.starts_with("gw").then(|| json!({}))})
    };
    let links = pairs
        .iter()
        .flat_map(|&(a, b)| [(a, b), (b, a)])
        .map(|(a, b)| json!({"source": a, "target": b, "capacity_mbps": 12}));
    json!({
        "topology": {
            "channels": [{"id": "1"}, {"id": "2"}, {"id": "3"}], "nodes": nodes.iter().map(node).collect::<Vec<_>>(),
            "links": links.collect::<Vec<_>>(), "interference": {"rts_cts": {}},
        },
        "demands": uplinks.iter().map(|(id, rate)| json!({"source": id, "rate_mbps": rate})).collect::<Vec<_>>(),
    })
}

/// One scenario of several that have positions and the same channels, 10 km apart. Ids get their part's number.
pub fn side_by_side(parts: &[Value]) -> Value {
    let mut whole = json!({"topology": parts[0]["topology"], "demands": []});
    for list in ["/topology/nodes", "/topology/links", "/demands"] {
        let moved = |(number, part): (usize, &Value)| {
            let mut items = part.pointer(list).unwrap().as_array().unwrap().clone();
            for item in &mut items {
                for key in ["id", "source", "target"] {
                    if let Some(id) = item.get(key).and_then(Value::as_str) {
                        item[key] = json!(format!("{number}-{id}"));
                    }
                }
                if let Some(position) = item.get_mut("position") {
                    position["x_m"] = json!(position["x_m"].as_f64().unwrap_or(0.0) + 1e4 * number as f64);
                }
            }
            items
        };
        *whole.pointer_mut(list).unwrap() = parts.iter().enumerate().flat_map(moved).collect();
    }
    whole
}

/// A small [`plain`] network whose rates, demands and limits span up to the whole range that is accepted.
pub fn awkward(seed: u64) -> Value {
    let (mut scenario, random) = (plain(seed, 4 + seed as usize % 4), &mut random(seed ^ 0xa3));
    let (centre, spread) = (random.random_range(-2.0..4.0), *[0.5, 2.0, 5.0, 11.0].choose(random).unwrap());
    for field in super::pointers(&scenario, "") {
        let is_rate = field.ends_with("_mbps");
        if is_rate || field.ends_with("limit_per_s") || field.ends_with("amount") {
            let exponent: f64 = centre + spread * random.random_range(-1.0..1.0);
            *scenario.pointer_mut(&field).unwrap() = json!(10_f64.powf(exponent).clamp(1e-4, 1e7));
        }
    }
    scenario
}

/// A connected network in the plane, large enough for every method to have a turn. Some have cables, limited
/// backhauls, downlinks or unicast demands. About `demands` of its nodes have one.
pub fn town(seed: u64, size: usize, demands: usize) -> Value {
    let random = &mut random(seed ^ 0x70);
    let (gateways, channels) = (size.div_ceil(9), &["1", "2", "3", "4"][..[2, 2, 3, 4][random.random_range(0..4)]]);
    let side = random.random_range(45.0..70.0) * (size as f64).sqrt();
    let distance = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
    // The gateways come last, and every node lies within reach of an earlier one that is none.
    let mut places = vec![[side / 2.0; 2]];
    while places.len() < size {
        let place = [(); 2].map(|()| random.random_range(0.0..side));
        if places.iter().take(size - gateways).any(|&other| distance(place, other) < 85.0) {
            places.push(place);
        }
    }

    let (has_cables, has_backhauls) = (random.random_bool(0.3), random.random_bool(0.3));
    let (mut nodes, mut links) = (Vec::new(), Vec::new());
    for (id, &place) in places.iter().enumerate() {
        let backhaul = has_backhauls.then(|| random.random_range(20..80));
        nodes.push(json!({
            "id": format!("n{id}"),
            "position": {"x_m": place[0], "y_m": place[1]},
            "transmission_range_m": 85,
            "interference_range_m": random.random_range(140.0..180.0),
            "radios": vec![json!({"channels": channels}); random.random_range(1..=2)],
            "gateway": (id >= size - gateways).then(|| json!({"capacity_mbps": backhaul})),
        }));
        for other in (0..id).filter(|&other| distance(place, places[other]) < 85.0) {
            let rate = [54, 36, 24, 18, 9, 6][(distance(place, places[other]) / 85.0 * 6.0) as usize];
            let wired = has_cables && random.random_bool(0.05);
            for [a, b] in [[id, other], [other, id]] {
                links.push(json!({"source": format!("n{a}"), "target": format!("n{b}"), "capacity_mbps": rate, "wired": wired}));
            }
        }
    }

    let is_mixed = random.random_bool(0.5);
    let mut wanted = Vec::new();
    for id in rand::seq::index::sample(random, size - gateways, demands.min(size - gateways)) {
        let (own, other, rate) = (format!("n{id}"), format!("n{}", usize::from(id == 0)), random.random_range(4..12));
        wanted.push(match random.random_range(0..12) {
            0..4 if is_mixed => json!({"target": own, "rate_mbps": rate}),
            4 if is_mixed => json!({"source": own, "target": other, "rate_mbps": rate}),
            _ => json!({"source": own, "rate_mbps": rate}),
        });
    }
    let models = [
        json!({"rts_cts": {}}),
        json!({"fixed_power_protocol": {}}),
        json!({"protocol": {"eta": 0.3}}),
        json!({"transmitter": {"eta": 0.1}}),
    ];
    let channels = ["1", "2", "3", "4"].map(|id| json!({"id": id}));
    let topology = json!({"channels": channels, "nodes": nodes, "links": links, "interference": models.choose(random)});
    json!({"topology": topology, "demands": wanted})
}

/// Guarantees the first `count` demands `part` of what they could get together, in equal amounts, under the options of
/// `like` if there were no others.
pub fn guarantee(scenario: &mut Value, like: &super::Request, count: usize, part: f64) {
    const AMPLE_MBPS: f64 = 200.0;
    let mut alone = like.clone().fairness().method(meshplan::v1::Method::Optimal);
    let demands = &mut alone.0.scenario.insert(super::scenario(scenario)).demands;
    demands.truncate(count);
    for demand in demands {
        demand.rate_mbps = AMPLE_MBPS;
    }
    let mbps = alone.try_solve().map_or(1.0, |plan| part * AMPLE_MBPS * plan.fairness);
    for demand in &mut scenario["demands"].as_array_mut().unwrap()[..count] {
        demand["min_rate_mbps"] = json!(mbps);
        demand["rate_mbps"] = json!(demand["rate_mbps"].as_f64().unwrap().max(mbps));
    }
}
