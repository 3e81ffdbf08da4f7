//! The rates of links that are known only by their length.

use super::{Notes, Options};
use crate::api::{changed_by, check::DEFAULT_RATE_TABLE, field, phrase, rate_tables::RateTable, v1};

/// The radios' rates, each up to the length that leaves it its signal. The slowest reaches the longest range.
pub fn table(nodes: &[v1::Node], options: &Options, notes: &mut Notes) -> Vec<v1::RateStep> {
    let (phy, longest) = (options.phy(), nodes.iter().filter_map(|node| node.transmission_range_m).fold(0.0, f64::max));
    let rule =
        format!("sites in range are linked, at {} Mbit/s falling with distance as in {}", phy.top_mbps(), phy.name());
    notes.assume(changed_by(rule, [field::RATE_MBPS, field::RATE_STANDARD, field::LINKS]));
    warn_of_odd_rate(options, notes);
    let furthest = reach_m(phy.least_sinr_db());
    let step = |(mbps, sinr_db): (f64, f64)| v1::RateStep {
        up_to_m: reach_m(sinr_db) * longest / furthest,
        rate_mbps: options.carried(mbps),
    };
    phy.rates().rev().map(step).collect()
}

pub fn warn_of_odd_rate(options: &Options, notes: &mut Notes) {
    let phy = options.phy();
    if !phy.is_standard() {
        let cause = format!(" is no standard's top rate on 20 MHz, so the rates of {} are scaled to it", phy.name());
        let assumption = phrase!(field::RATE_MBPS.number(phy.top_mbps()), cause);
        notes.assume(changed_by(assumption, [field::RATE_STANDARD, field::STREAMS]));
    }
}

/// How far a signal keeps this SINR, by the lengths that 802.11a's rates reach. Between and beyond those, each dB takes the
/// same share of the length as it does over that whole table.
fn reach_m(sinr_db: f64) -> f64 {
    let lengths = DEFAULT_RATE_TABLE.iter().rev().map(|&(metres, _)| metres);
    let known = Vec::from_iter(RateTable::WIFI_A.rates.iter().map(|&(_, db)| db).zip(lengths));
    let [(least_db, longest), (most_db, shortest)] = [known[0], known[known.len() - 1]];
    let &(db, metres) = known.iter().rfind(|&&(db, _)| db <= sinr_db).unwrap_or(&known[0]);
    metres * (shortest / longest).powf((sinr_db - db) / (most_db - least_db))
}
