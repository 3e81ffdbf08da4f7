//! Networks for the unit tests of the solver's parts.

use std::time::{Duration, Instant};

use super::{
    problem::{Instance, TxOption},
    slots::frame::Frame,
};
use crate::{
    api::{
        check::{Checked, check},
        v1::{self, interference::Model},
    },
    model::Limits,
    planning::generate::{Recipe, draw, signals_by_distance},
    solve::problem::Clock,
};

/// A random network with up to three radios a node, three channels and their combinations.
pub fn network(seed: u64, nodes: usize) -> Checked {
    network_under(Model::RtsCts(Default::default()), seed, nodes)
}

/// The same under SINR.
pub fn summed_network(seed: u64, nodes: usize) -> Checked {
    network_under(Model::Sinr(signals_by_distance()), seed, nodes)
}

fn network_under(interference: Model, seed: u64, nodes: usize) -> Checked {
    let side = 55.0 * (nodes as f64).sqrt();
    let recipe = Recipe {
        seed,
        nodes,
        gateways: nodes.div_ceil(8),
        side,
        radios: 3,
        channels: 3,
        combining: true,
        interference,
    };
    let options = v1::SolveOptions { period_slots: Some(200), ..Default::default() };
    check(Some(&draw(&recipe, String::new()).unwrap()), Some(&options), &Limits::default()).ok().unwrap()
}

pub fn no_time_limit() -> Clock {
    Clock::new(Instant::now(), Duration::from_secs(86_400))
}

pub fn is_conflict_free(instance: &Instance, options: &[TxOption]) -> bool {
    let link = |option: TxOption| instance.link_channels[option.link_channel].link;
    let conflict = |a: TxOption, b: TxOption| instance.conflicts.conflict(link(a), link(b)) && instance.clash(a, b);
    options.iter().enumerate().all(|(place, &a)| options[..place].iter().all(|&b| !conflict(a, b)))
}

pub fn has_no_conflicts(frame: &Frame) -> bool {
    frame.sets().iter().all(|(set, _)| is_conflict_free(frame.instance, set))
}

/// Every demand's quickest path, squeezed into the period.
pub fn first_frame<'a>(instance: &'a Instance<'a>) -> Frame<'a> {
    use super::slots::{colouring, greedy};
    let claims = colouring::claims(
        instance,
        &colouring::shares_for(instance, &super::routing::paths::quickest_loads(instance)),
        |_| 0.0,
    );
    greedy::shrink_to_fit(instance, &claims, greedy::periods_needed(instance, &claims).recip(), &no_time_limit())
        .unwrap()
}
