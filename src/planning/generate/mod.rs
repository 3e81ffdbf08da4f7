//! Generate: a seeded random network, as in the paper's experiments.

mod draw;

use std::ops::RangeInclusive;

use self::draw::problem;
pub use self::draw::{Recipe, draw};
use crate::api::{
    check::DEFAULT_RATE_TABLE,
    v1::{self, Problem, interference::Model},
};

/// The paper's network: 60 nodes, 8 of them gateways, on a square of 500 m.
const PAPER_NODES: u32 = 60;
const PAPER_GATEWAYS: f64 = 8.0;
const PAPER_SIDE_M: f64 = 500.0;

pub fn generate(request: v1::GenerateRequest) -> Result<v1::Scenario, Problem> {
    let recipe = recipe(request)?;
    draw(&recipe, name(&recipe)?)
}

fn recipe(request: v1::GenerateRequest) -> Result<Recipe, Problem> {
    let interference = request.interference.unwrap_or_default();
    if interference.also.is_some() || interference.where_unplaced.is_some() {
        return Err(problem("interference", "it holds more than a model", "leave the rest out"));
    }
    let interference = match interference.model.unwrap_or(Model::RtsCts(v1::RtsCts {})) {
        Model::Sinr(stated) if stated == v1::Sinr::default() => Model::Sinr(signals_by_distance()),
        Model::Sinr(_) => {
            return Err(problem("interference", "sinr has parameters", "leave it empty, and edit the scenario"));
        }
        model => model,
    };
    let nodes = count("nodes", request.nodes.unwrap_or(PAPER_NODES), 2..=50_000)?;
    let size = nodes as f64 / f64::from(PAPER_NODES);
    let gateways = request.gateways.unwrap_or((PAPER_GATEWAYS * size).round().max(1.0) as u32);
    let side_m = request.side_m.unwrap_or((PAPER_SIDE_M * size.sqrt()).round() as u32);
    Ok(Recipe {
        seed: request.seed.unwrap_or(1),
        nodes,
        gateways: count("gateways", gateways, 1..=50_000)?,
        side: count("side_m", side_m, 1..=1_000_000)? as f64,
        radios: count("radios", request.radios.unwrap_or(2), 1..=16)?,
        channels: count("channels", request.channels.unwrap_or(4), 1..=22)?,
        combining: request.combining,
        interference,
    })
}

/// The SINR model in which each of the paper's rates works up to its distance, with 3 dB to spare.
pub fn signals_by_distance() -> v1::Sinr {
    const NOISE_DBM: f64 = -91.0;
    const EXPONENT: f64 = 3.5;
    // What IEEE 802.11 allows a receiver to need for 6 Mbit/s, and the 3 dB.
    const SLOWEST_DB: f64 = 9.0;
    const SPARE_DB: f64 = 3.0;
    let (longest, _) = DEFAULT_RATE_TABLE[DEFAULT_RATE_TABLE.len() - 1];
    let louder_at = |metres: f64| 10.0 * EXPONENT * (longest / metres).log10();
    let rate = |&(metres, rate_mbps): &(f64, f64)| v1::SinrRate {
        rate_mbps,
        min_sinr_db: Some(tenths(SLOWEST_DB + louder_at(metres))),
    };
    let dbm_at_1m = Some(tenths(NOISE_DBM + SLOWEST_DB + SPARE_DB + louder_at(1.0)));
    v1::Sinr {
        noise_dbm: Some(NOISE_DBM),
        rates: DEFAULT_RATE_TABLE.iter().rev().map(rate).collect(),
        unlisted: Some(v1::sinr::Unlisted::LogDistance(v1::LogDistance { dbm_at_1m, exponent: EXPONENT })),
        ..Default::default()
    }
}

fn tenths(value: f64) -> f64 {
    (10.0 * value).round() / 10.0
}

fn count(field: &str, value: u32, allowed: RangeInclusive<u32>) -> Result<usize, Problem> {
    if !allowed.contains(&value) {
        let remedy = format!("give a number from {} to {}", allowed.start(), allowed.end());
        return Err(problem(field, &format!("{value} is out of range"), &remedy));
    }
    Ok(value as usize)
}

/// It states the whole recipe, and can be a file's name.
fn name(recipe: &Recipe) -> Result<String, Problem> {
    let is_sound = |eta: f64| (0.0..=1e3).contains(&eta);
    let model = match recipe.interference {
        Model::RtsCts(_) => "rtscts".to_owned(),
        Model::FixedPowerProtocol(_) => "fprim".to_owned(),
        Model::Protocol(v1::Protocol { eta }) if is_sound(eta) => format!("prim{eta}"),
        Model::Transmitter(v1::Transmitter { eta }) if is_sound(eta) => format!("txim{eta}"),
        Model::Sinr(_) => "sinr".to_owned(),
        _ => {
            let choices = "rts_cts, fixed_power_protocol, sinr, or protocol or transmitter with an eta from 0 to 1000";
            return Err(problem("interference", "it is no model that goes by distance", &format!("use {choices}")));
        }
    };
    let Recipe { seed, nodes, gateways, side, radios, channels, combining, .. } = recipe;
    let combining = if *combining { "combined" } else { "plain" };
    Ok(format!("n{nodes}-g{gateways}-a{side}-{model}-r{radios}-k{channels}-{combining}-s{seed}"))
}
