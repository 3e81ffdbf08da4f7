//! The report's section on SINR: each link's least margin, and its worst interferer.

use super::html::escape;
use crate::{
    api::{explain::plain, v1},
    present::words::{margins, shares::Shares},
};

/// Empty under the other models.
pub fn html(plan: &v1::Plan, shares: &Shares) -> String {
    let row = |(link, margin): (&v1::LinkLoad, &v1::SinrMargin)| {
        let [source, target] = [&link.source, &link.target].map(|node| escape(shares.name(node)));
        let interferer = margin.worst_interferer.as_ref().map_or("none".to_owned(), |node| escape(shares.name(node)));
        format!(
            "<tr><td>{source} → {target}</td><td>{}</td><td>{:.1} dB</td><td>{} Mbit/s</td><td>{interferer}</td><td>{}</td></tr>",
            margins::decibels(margin),
            margin.sinr_db,
            plain(margin.rate_mbps),
            margin.slot
        )
    };
    let rows: String = margins::ranked(plan).into_iter().map(row).collect();
    if rows.is_empty() {
        return rows;
    }
    format!(
        "<section id=\"margins\"><h2>Margins</h2><p>Each link is shown in the slot in which it has the least SINR to spare. If \
         its signal fades by more than this and the scenario's own margin, it cannot keep its rate in that slot.</p><div class=\"scroll\" tabindex=\"0\">\
         <table><thead><tr><th>link</th><th>margin</th><th>SINR</th><th>rate</th><th>worst interferer</th><th>slot</th></tr>\
         </thead><tbody>{rows}</tbody></table></div></section>"
    )
}
