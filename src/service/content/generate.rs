//! Generate: a seeded random scenario.

use std::ops::RangeInclusive;

use super::{ContentCall, ContentError};
use crate::{
    api::{v1, v1::interference::Model},
    model::Limits,
    planning::generate::{Recipe, generate},
};

/// The paper's network: 60 nodes, 8 of them gateways, on a square of 500 m.
const PAPER_NODES: u32 = 60;
const PAPER_GATEWAYS: f64 = 8.0;
const PAPER_SIDE_M: f64 = 500.0;

impl ContentCall for v1::GenerateRequest {
    const METHOD: &str = "Generate";
    type Response = v1::GenerateResponse;
    type Output = v1::Scenario;

    fn run(self, _: &Limits) -> Result<Self::Output, ContentError> {
        let recipe = recipe(self)?;
        let field = if recipe.gateways >= recipe.nodes { "gateways" } else { "side_m" };
        generate(&recipe, name(&recipe)?).map_err(|cause| ContentError::bad_option(field, cause))
    }
}

fn recipe(request: v1::GenerateRequest) -> Result<Recipe, ContentError> {
    let interference = request.interference.unwrap_or_default();
    if interference.also.is_some() || interference.where_unplaced.is_some() {
        return Err(ContentError::bad_option("interference", "interference may hold only a model"));
    }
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
        interference: interference.model.unwrap_or(Model::RtsCts(v1::RtsCts {})),
    })
}

fn count(field: &str, value: u32, allowed: RangeInclusive<u32>) -> Result<usize, ContentError> {
    if !allowed.contains(&value) {
        return Err(ContentError::bad_option(
            field,
            format!("{field} must be from {} to {}", allowed.start(), allowed.end()),
        ));
    }
    Ok(value as usize)
}

/// It states the whole recipe, and can be a file's name.
fn name(recipe: &Recipe) -> Result<String, ContentError> {
    let is_sound = |eta: f64| (0.0..=1e3).contains(&eta);
    let model = match recipe.interference {
        Model::RtsCts(_) => "rtscts".to_owned(),
        Model::FixedPowerProtocol(_) => "fprim".to_owned(),
        Model::Protocol(v1::Protocol { eta }) if is_sound(eta) => format!("prim{eta}"),
        Model::Transmitter(v1::Transmitter { eta }) if is_sound(eta) => format!("txim{eta}"),
        _ => {
            let choices = "rts_cts, fixed_power_protocol, or protocol or transmitter with an eta from 0 to 1000";
            return Err(ContentError::bad_option("interference", format!("interference must be {choices}")));
        }
    };
    let Recipe { seed, nodes, gateways, side, radios, channels, combining, .. } = recipe;
    let combining = if *combining { "combined" } else { "plain" };
    Ok(format!("n{nodes}-g{gateways}-a{side}-{model}-r{radios}-k{channels}-{combining}-s{seed}"))
}
