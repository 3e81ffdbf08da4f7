//! The order in which Algorithm 1 takes the options.

use std::collections::BTreeSet;

use crate::{
    conflict::Precedence,
    solve::{
        problem::{Instance, TxOption},
        slots::greedy::Claim,
    },
};

pub fn scheduling_order(instance: &Instance, precedence: &Precedence, mut shares: Vec<(TxOption, f64)>) -> Vec<Claim> {
    let link = |option: TxOption| instance.link_channels[option.link_channel].link;
    match precedence {
        Precedence::ByKey(keys) => shares.sort_by(|a, b| keys[link(b.0)].total_cmp(&keys[link(a.0)])),
        Precedence::Disturbers => {
            shares =
                removal_order(instance, precedence, &shares).into_iter().rev().map(|index| shares[index]).collect();
        }
    }
    let claim =
        |(option, share): (TxOption, f64)| Claim { link_channel: option.link_channel, radios: option.masks(), share };
    shares.into_iter().map(claim).collect()
}

/// Repeatedly removes the option with the largest in-degree minus out-degree, where an edge runs to
/// each option from those in its I(v).
fn removal_order(instance: &Instance, precedence: &Precedence, shares: &[(TxOption, f64)]) -> Vec<usize> {
    let network = &instance.scenario.network;
    let link = |index: usize| instance.link_channels[shares[index].0.link_channel].link;
    let mut options_of = vec![Vec::new(); instance.link_count()];
    for index in 0..shares.len() {
        options_of[link(index)].push(index);
    }

    // For each option, its neighbours and what each adds to its balance; two-way edges add nothing.
    let edges_of = |own: usize| -> Vec<(usize, i32)> {
        let near = instance.likely_conflicts.neighbours(link(own)).flat_map(|other| &options_of[other]).copied();
        let counts = |one: usize, other: usize| i32::from(precedence.counts(network, link(one), link(other)));
        let clashing = near.filter(|&other| instance.clash(shares[own].0, shares[other].0));
        clashing.map(|other| (other, counts(other, own) - counts(own, other))).filter(|&(_, net)| net != 0).collect()
    };
    let edges: Vec<_> = (0..shares.len()).map(edges_of).collect();
    let mut balances: Vec<i32> = edges.iter().map(|edges| edges.iter().map(|&(_, net)| net).sum()).collect();
    let mut left: BTreeSet<_> = balances.iter().copied().zip(0_usize..).collect();
    let mut order = Vec::new();
    while let Some((_, removed)) = left.pop_last() {
        order.push(removed);
        for &(other, net) in &edges[removed] {
            if left.remove(&(balances[other], other)) {
                balances[other] += net;
                left.insert((balances[other], other));
            }
        }
    }
    order
}
