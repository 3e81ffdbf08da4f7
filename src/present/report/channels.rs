//! The report's section on fixed radios: today against proposed, and each radio's channel.

use std::collections::HashMap;

use super::{answer::mbps, html::escape};
use crate::{
    api::{
        explain::{percent, rounded_up},
        v1,
    },
    present::words::{compare, shares::Shares},
};

pub fn html(nodes: &[v1::Node], plan: &v1::Plan, shares: &Shares) -> String {
    if plan.comparison.is_none() && plan.radios.is_empty() {
        return String::new();
    }
    let changes = compare::changes(plan).map(|changes| format!("<p>{changes}.</p>")).unwrap_or_default();
    let caution = compare::own_routes_caution(plan)
        .map(|it| format!("<p><strong>Take care:</strong> {it}.</p>"))
        .unwrap_or_default();
    let title = if compare::is_unbuilt(plan) { "Proposed" } else { "Today and proposed" };
    format!(
        "<section id=\"channels\" class=\"columns\"><div><h2>{title}</h2>{}{caution}</div>\
         <div><h2>Channels</h2>{changes}{}</div></section>",
        comparison(plan),
        radios(nodes, plan, shares)
    )
}

fn comparison(plan: &v1::Plan) -> String {
    let cell = |figure: Option<(f64, Option<f64>)>, show: fn(f64) -> String| match figure {
        None => "<td></td>".to_owned(),
        Some((value, None)) => format!("<td>{}</td>", show(value)),
        Some((value, Some(bound))) => format!("<td>{} to {}</td>", show(value), show(rounded_up(bound, 3))),
    };
    let row = |it: compare::Alternative| {
        let figures = cell(it.fairness, percent) + &cell(it.throughput, mbps);
        format!("<tr><td>{} <span class=\"quiet\">{}</span></td>{figures}</tr>", it.title, it.description)
    };
    format!(
        "<table id=\"comparison\"><thead><tr><th></th><th>fairness</th><th>throughput</th></tr></thead><tbody>\
         <tr class=\"changed\"><td>proposed</td><td>{}</td><td>{}</td></tr>{}</tbody></table>",
        percent(plan.fairness),
        mbps(plan.throughput_mbps),
        compare::alternatives(plan).into_iter().map(row).collect::<String>()
    )
}

/// Those that change come first.
fn radios(nodes: &[v1::Node], plan: &v1::Plan, shares: &Shares) -> String {
    if plan.radios.is_empty() {
        return "<p>No radio is fixed.</p>".to_owned();
    }
    let numbers: HashMap<_, _> = nodes.iter().enumerate().map(|(number, node)| (&node.id, number)).collect();
    let mut settings: Vec<_> = plan.radios.iter().collect();
    settings.sort_by_key(|radio| radio.channel == radio.current_channel);
    let row = |radio: &v1::RadioSetting| {
        let number = *numbers.get(&radio.node)?;
        let name = escape(shares.name(&nodes[number].id));
        let class = if radio.channel == radio.current_channel { "" } else { " class=\"changed\"" };
        let assumed = if radio.current_channel_assumed { " <span class=\"quiet\">(assumed)</span>" } else { "" };
        Some(format!(
            "<tr{class}><td><button data-node=\"{number}\">{name}</button></td><td>{}</td><td>{}{assumed}</td><td>{}</td></tr>",
            radio.radio,
            escape(if radio.current_channel.is_empty() { "new" } else { &radio.current_channel }),
            escape(&radio.channel)
        ))
    };
    format!(
        "<div class=\"scroll\" tabindex=\"0\"><table id=\"radios\"><thead><tr><th>node</th><th>radio</th><th>today</th>\
         <th>proposed</th></tr></thead><tbody>{}</tbody></table></div>",
        settings.into_iter().filter_map(row).collect::<String>()
    )
}
