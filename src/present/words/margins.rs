//! What a plan says of its links' SINR.

use crate::api::{
    explain::{percent, plain, plural},
    quote, v1,
};

/// The radio links of a plan under SINR, the one with the least margin first.
pub fn ranked(plan: &v1::Plan) -> Vec<(&v1::LinkLoad, &v1::SinrMargin)> {
    let mut links = Vec::from_iter(plan.links.iter().filter_map(|link| Some((link, link.least_margin.as_ref()?))));
    links.sort_by(|a, b| a.1.margin_db.total_cmp(&b.1.margin_db));
    links
}

/// A margin within the tolerance reads as 0, and not as -0.
pub fn decibels(margin: &v1::SinrMargin) -> String {
    format!("{:.1} dB", margin.margin_db.max(0.0))
}

/// Nothing under the other models.
pub fn least(plan: &v1::Plan) -> Option<String> {
    let links = ranked(plan);
    let ((link, least), (_, median)) = (links.first()?, links[links.len() / 2]);
    let beside = least.worst_interferer.as_ref().map(|node| format!(" beside {}", quote(node))).unwrap_or_default();
    Some(format!(
        "{} of SINR to spare on the median link, and {} on {} -> {} at {} Mbit/s{beside}",
        decibels(median),
        decibels(least),
        quote(&link.source),
        quote(&link.target),
        plain(least.rate_mbps)
    ))
}

/// What summed interference does to a plan that promises this `fairness`.
pub fn shortfall(shortfall: &v1::SinrShortfall, fairness: f64) -> String {
    let (count, share) = (shortfall.transmissions.len(), shortfall.failing_cells as f64 / shortfall.cells as f64);
    let worst = shortfall.transmissions.first().and_then(|it| it.worst.as_ref()).map_or(0.0, |it| -it.margin_db);
    format!(
        "with interference added up, {} of the cells lack the SINR for their rate, in {count} transmission{}, by up to {worst:.1} dB. \
         At the rates that hold, the same routes have a fairness of {:.4} in place of {fairness:.4}, and {:.1} Mbit/s",
        percent(share),
        plural(count),
        shortfall.fairness_left,
        shortfall.throughput_left_mbps
    )
}
