//! A plan as one HTML page that needs no network.
//!
//! The answer is written here as HTML. The scripts draw the rest from the embedded data, and put users'
//! text on the page only as text nodes or on a canvas.

mod advice;
mod answer;
mod channels;
mod html;
mod left_out;
mod link_sheet;
mod margins;
mod shares;
mod speeds;

pub use advice::Extras;
use serde_json::{Value, json};

use self::html::escape;
use super::{
    link_sheet::LinkSheet,
    words::shares::{Shares, band},
};
use crate::{api::v1, files::message::to_json, model::Network};

const PAGE: &str = include_str!("assets/page.html");
const STYLE: &str = include_str!("assets/style.css");

/// Classic scripts that share one scope, in the order in which they run.
const SCRIPTS: [&str; 10] = [
    include_str!("assets/model.js"),
    include_str!("assets/drawing.js"),
    include_str!("assets/layout.js"),
    include_str!("assets/advice.js"),
    include_str!("assets/terrain.js"),
    include_str!("assets/map.js"),
    include_str!("assets/timeline.js"),
    include_str!("assets/tables.js"),
    include_str!("assets/course.js"),
    include_str!("assets/main.js"),
];

/// `network` is the scenario's model, and `plan` has been checked against it.
pub fn render(
    scenario: &v1::Scenario,
    network: &Network,
    (plan, sheet): (&v1::Plan, &LinkSheet),
    extras: Extras,
) -> String {
    let title = if scenario.name.is_empty() { "Mesh plan" } else { &scenario.name };
    let shares = Shares::new(scenario, plan);
    let reasons = left_out::reasons(scenario, network, plan, &shares);
    // Splitting the template once means that nothing put into it is searched for placeholders.
    let fill = |(place, piece): (usize, &str)| match (place % 2, piece) {
        (0, text) => text.to_owned(),
        (_, "title") => escape(title),
        (_, "style") => STYLE.to_owned(),
        (_, "upgrades") => extras.advice.map(advice::upgrades).unwrap_or_default(),
        (_, "outages") => extras.ranking.map(advice::outages).unwrap_or_default(),
        (_, "speeds") => speeds::html(scenario, plan, &shares),
        (_, "shares") => shares::lead(&shares),
        (_, "answer") => answer::html(plan),
        (_, "left-out") => left_out::html(network, &reasons),
        (_, "islands") => shares::islands(plan, &shares),
        (_, "channels") => channels::html(scenario.topology.as_ref().map_or(&[], |it| &it.nodes), plan, &shares),
        (_, "link-sheet") => link_sheet::html(sheet, scenario.terrain.as_ref(), &shares),
        (_, "margins") => margins::html(plan, &shares),
        (_, "data") => {
            data(scenario, network, (plan, sheet), (&shares, &reasons), extras).to_string().replace('<', "\\u003c")
        }
        (_, "scripts") => SCRIPTS.concat(),
        (_, other) => unreachable!("page.html has an unknown placeholder {other}"),
    };
    PAGE.split("%%").enumerate().map(fill).collect()
}

/// The `ReportData` of model.js.
fn data(
    scenario: &v1::Scenario,
    network: &Network,
    (plan, sheet): (&v1::Plan, &LinkSheet),
    (shares, reasons): (&Shares, &[Option<left_out::Reason>]),
    extras: Extras,
) -> Value {
    let nodes = scenario.topology.iter().flat_map(|topology| &topology.nodes);
    let reference = nodes.clone().find_map(|node| node.position).unwrap_or_default();
    let nodes = nodes.zip(reasons).map(|(node, reason)| {
        let place = node.position.map(|position| flatten(position, reference));
        let reason = reason.as_ref().map(left_out::Reason::in_words);
        let (name, band) = (shares.name(&node.id), shares.of_node(&node.id).map(band));
        json!({ "id": node.id, "name": name, "place": place, "gateway": node.gateway.is_some(), "band": band, "left_out": reason })
    });
    let links =
        network.links.iter().map(|link| json!([usize::from(link.source), usize::from(link.target), link.wired]));
    let lobes = sheet.lobes.iter().enumerate().flat_map(|(node, lobes)| lobes.iter().map(move |lobe| (node, lobe)));
    let beams = lobes.map(|(node, lobe)| json!([node, lobe.azimuth_deg, lobe.width_deg]));
    json!({
        "nodes": nodes.collect::<Vec<_>>(),
        "links": links.collect::<Vec<_>>(),
        "bands": shares::band_names().into_iter().zip(shares::COLOURS).collect::<Vec<_>>(),
        "has_hopping_radios": network.nodes.iter().flat_map(|node| &node.radios).any(|radio| !radio.is_fixed),
        "demands": scenario.demands.iter().map(to_json).collect::<Vec<_>>(),
        "budget_per_s": scenario.constraints.as_ref().and_then(|constraints| constraints.budget.as_ref()?.limit_per_s),
        "plan": to_json(plan),
        "advice": advice::data(extras),
        "relief": scenario.terrain.as_ref().and_then(|terrain| terrain.relief.as_ref()).map(|it| relief(it, reference)),
        "profiles": profiles(scenario),
        "beams": beams.collect::<Vec<_>>(),
    })
}

fn relief(relief: &v1::Relief, reference: v1::Position) -> Value {
    let corner = |latitude, longitude| {
        flatten(
            v1::Position { latitude_deg: Some(latitude), longitude_deg: Some(longitude), ..Default::default() },
            reference,
        )
    };
    let (north_west, south_east) =
        (corner(relief.north_deg, relief.west_deg), corner(relief.south_deg, relief.east_deg));
    json!({ "north_west": north_west, "south_east": south_east, "picture": to_json(relief) })
}

fn profiles(scenario: &v1::Scenario) -> Vec<Value> {
    let profile = |link: &v1::Link| {
        Some(json!({ "source": link.source, "target": link.target, "path": to_json(link.profile.as_ref()?) }))
    };
    scenario.topology.iter().flat_map(|topology| &topology.links).filter_map(profile).collect()
}

/// Metres east and north, true near `reference`.
fn flatten(position: v1::Position, reference: v1::Position) -> [f64; 2] {
    const METRES_PER_DEGREE: f64 = 111_200.0;
    if position.latitude_deg.is_none() {
        return [position.x_m, position.y_m];
    }
    let east = (position.longitude_deg() - reference.longitude_deg() + 180.0).rem_euclid(360.0) - 180.0;
    let north = position.latitude_deg() - reference.latitude_deg();
    [east * reference.latitude_deg().to_radians().cos(), north]
        .map(|degrees| (degrees * METRES_PER_DEGREE * 10.0).round() / 10.0)
}
