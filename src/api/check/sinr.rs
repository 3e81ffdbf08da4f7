//! Checks the parameters of the SINR model: the rate table, the noise and the signals.

use std::{collections::BTreeMap, fmt::Display, ops::RangeInclusive};

use super::findings::{Findings, Names, RATE_MBPS};
use crate::{
    api::{quote, rate_tables, v1, v1::interference::Model},
    model::{Channel, ChannelId, Node, NodeId, Rate, SignalKey, Sinr, Unlisted, decibels, from_decibels, holds_floor},
};

pub const FIELD: &str = "scenario.topology.interference.sinr";

const MOST_RATES: usize = 64;

const NOISE_DBM: RangeInclusive<f64> = -180.0..=-20.0;
/// No receiver gets more than a watt. A signal above that is usually one whose minus sign was lost.
const SIGNAL_DBM: RangeInclusive<f64> = -250.0..=30.0;
/// Antennas with a high gain can raise a law's figure for 1 m above any real signal.
const DBM_AT_1M: RangeInclusive<f64> = -150.0..=80.0;
const SINR_DB: RangeInclusive<f64> = -30.0..=100.0;
const MARGIN_DB: RangeInclusive<f64> = 0.0..=60.0;
const EXPONENT: RangeInclusive<f64> = 1.0..=10.0;

impl v1::Topology {
    /// Present under that model.
    pub(crate) fn sinr(&self) -> Option<&v1::Sinr> {
        if let Some(Model::Sinr(sinr)) = &self.interference.as_ref()?.model { Some(sinr) } else { None }
    }
}

/// What signals can name.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    pub nodes: (&'a [Node], &'a Names<NodeId>),
    pub channels: (&'a [Channel], &'a Names<ChannelId>),
}

pub fn check(stated: &v1::Sinr, named: Named, findings: &mut Findings) -> Sinr {
    findings.known_value::<v1::RateStandard>(&format!("{FIELD}.standard"), stated.standard);
    let built_in = rate_tables::built_in(stated.standard());
    let noise = stated.noise_dbm.or(built_in.as_ref().map(|table| table.noise_dbm));
    let noise_dbm = required(format_args!("{FIELD}.noise_dbm"), noise, NOISE_DBM, findings);
    let margin_db = findings.number(format_args!("{FIELD}.margin_db"), stated.margin_db, MARGIN_DB);
    let rows = match built_in {
        Some(table) if stated.rates.is_empty() => table.rates.to_vec(),
        Some(table) => {
            findings.problem(format_args!("{FIELD}.rates"), "there is also a standard", "give only one of the two");
            table.rates.to_vec()
        }
        None => listed_rates(&stated.rates, findings),
    };
    let rates = Vec::from_iter(rows.iter().map(|&(mbps, db)| Rate { mbps, min_sinr: from_decibels(db + margin_db) }));
    let unlisted = unlisted(stated, noise_dbm, rates[0], findings);

    let mut listed = BTreeMap::new();
    for (index, signal) in stated.signals.iter().enumerate() {
        let field = format_args!("{FIELD}.signals[{index}]");
        let power = from_decibels(required(format_args!("{field}.dbm"), signal.dbm, SIGNAL_DBM, findings) - noise_dbm);
        if key(&field, signal, named, findings).is_some_and(|key| listed.insert(key, power).is_some()) {
            let cause = format_args!("duplicate signal {} -> {}", quote(&signal.source), quote(&signal.target));
            findings.problem(field, cause, "list it once, or name the radios or the channel that each is for");
        }
    }
    if stated.signals.is_empty() && !matches!(unlisted, Unlisted::LogDistance { .. }) {
        findings.problem(
            format_args!("{FIELD}.signals"),
            "no node hears any other",
            "list signals, or give log_distance",
        );
    }
    Sinr::new(rates, listed, unlisted)
}

fn required(field: impl Display, value: Option<f64>, range: RangeInclusive<f64>, findings: &mut Findings) -> f64 {
    let remedy = format_args!("give a number from {} to {}", range.start(), range.end());
    let Some(value) = value else {
        findings.problem(field, "it is missing", remedy);
        return *range.start();
    };
    findings.number(field, value, range.clone())
}

/// Each rate with its SINR in dB, ascending. After a problem there is still at least one.
fn listed_rates(stated: &[v1::SinrRate], findings: &mut Findings) -> Vec<(f64, f64)> {
    if !(1..=MOST_RATES).contains(&stated.len()) {
        let remedy = format_args!("list 1 to {MOST_RATES}, or name a standard");
        findings.problem(format_args!("{FIELD}.rates"), format_args!("there are {} rates", stated.len()), remedy);
        return vec![(1.0, *SINR_DB.end())];
    }
    let (problems, mut rows) = (findings.problems.len(), Vec::new());
    for (index, rate) in stated.iter().enumerate() {
        let field = format_args!("{FIELD}.rates[{index}]");
        let mbps = findings.number(format_args!("{field}.rate_mbps"), rate.rate_mbps, RATE_MBPS);
        rows.push((mbps, required(format_args!("{field}.min_sinr_db"), rate.min_sinr_db, SINR_DB, findings), index));
    }
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    if findings.problems.len() == problems {
        for (&(slow, slow_db, _), &(fast, fast_db, index)) in rows.iter().zip(&rows[1..]) {
            let field = format_args!("{FIELD}.rates[{index}]");
            // Plans name a row by its rate, to within the tolerance.
            if fast < slow * (1.0 + 1e-4) {
                findings.problem(field, format_args!("the rate {fast} is listed twice"), "list it once");
            } else if fast_db < slow_db {
                let cause = format_args!("{fast} Mbit/s needs {fast_db} dB, and the slower {slow} needs {slow_db}");
                findings.problem(
                    field,
                    cause,
                    "a faster rate cannot need less SINR; correct it, or leave out the slower",
                );
            }
        }
    }
    rows.into_iter().map(|(mbps, db, _)| (mbps, db)).collect()
}

fn unlisted(stated: &v1::Sinr, noise_dbm: f64, slowest: Rate, findings: &mut Findings) -> Unlisted {
    match stated.unlisted {
        None => Unlisted::Level(0.0),
        Some(v1::sinr::Unlisted::UnlistedDbm(dbm)) => {
            let field = format_args!("{FIELD}.unlisted_dbm");
            let level = from_decibels(findings.number(field, dbm, SIGNAL_DBM) - noise_dbm);
            if SIGNAL_DBM.contains(&dbm) && holds_floor(level, slowest.min_sinr) && findings.problems.is_empty() {
                let cause = format_args!("{dbm} dBm would be strong enough for a link between any two nodes");
                findings.problem(
                    field,
                    cause,
                    format_args!(
                        "give a signal below {:.1} dBm, and list those of the links",
                        noise_dbm + decibels(slowest.min_sinr)
                    ),
                );
            }
            Unlisted::Level(level)
        }
        Some(v1::sinr::Unlisted::LogDistance(law)) => {
            let dbm = required(format_args!("{FIELD}.log_distance.dbm_at_1m"), law.dbm_at_1m, DBM_AT_1M, findings);
            let exponent = findings.number(format_args!("{FIELD}.log_distance.exponent"), law.exponent, EXPONENT);
            if dbm > 0.0 {
                let cause = format_args!("{dbm} dBm is more than most radios receive at 1 m");
                findings.warn(
                    format_args!("{FIELD}.log_distance.dbm_at_1m"),
                    cause,
                    "give the power as received, such as -20, and not the path loss",
                );
            }
            Unlisted::LogDistance { at_1m: from_decibels(dbm - noise_dbm), exponent }
        }
    }
}

fn key(field: &dyn Display, signal: &v1::Signal, named: Named, findings: &mut Findings) -> Option<SignalKey> {
    let Named { nodes: (nodes, node_names), channels: (channels, channel_names) } = named;
    let mut end = |name: &str, id: &str, radio: Option<u32>| {
        let node = node_names.find(format_args!("{field}.{name}"), id, findings)?;
        if let Some(radio) = radio.filter(|&radio| radio as usize >= nodes[node].radios.len()) {
            let cause = format_args!("{} has no radio {radio}", quote(id));
            findings.problem(format_args!("{field}.{name}_radio"), cause, "radios count from 0");
            return None;
        }
        Some((node, radio.map(|radio| radio as u8)))
    };
    let (sender, receiver) =
        end("source", &signal.source, signal.source_radio).zip(end("target", &signal.target, signal.target_radio))?;
    if sender.0 == receiver.0 {
        findings.problem(field, format_args!("it is from {} to itself", quote(&signal.source)), "remove it");
    }
    let mut key = SignalKey { radios: [sender.1, receiver.1], ..SignalKey::between([sender.0, receiver.0]) };
    if let Some(name) = &signal.channel {
        let channel = channel_names.find(format_args!("{field}.channel"), name, findings)?;
        if channels[channel].parts.len() > 1 {
            let cause = format_args!("{} is a combined channel", quote(name));
            findings.problem(format_args!("{field}.channel"), cause, "give the signal on each of its base channels");
        }
        key.channel = Some(channel);
    }
    Some(key)
}
