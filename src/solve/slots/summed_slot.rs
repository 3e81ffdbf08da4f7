//! One slot under SINR: whether a transmission may join it, at what rate, and who would have to leave.
//!
//! Members keep their rates here. So whatever leaves, the rest of the slot stays valid, as it does under a rule for pairs.

use crate::{
    model::{LinkId, MAX_RADIOS, NodeId},
    solve::problem::{Instance, LinkChannelId, LinkSignal, Signals, TxOption, radios_in},
};

#[derive(Clone)]
struct Member {
    option: TxOption,
    link: LinkId,
    ends: [NodeId; 2],
    signal: LinkSignal,
    /// The further interference that its rate bears.
    headroom: f64,
}

impl Member {
    /// Its radio at each of these nodes, as a mask.
    fn holds(&self, nodes: [NodeId; 2]) -> [u16; 2] {
        nodes.map(|node| self.ends.iter().position(|&end| end == node).map_or(0, |end| 1 << self.option.radios[end]))
    }
}

/// A link-channel that wants to join a slot.
#[derive(Clone, Copy)]
pub struct Newcomer<'a> {
    instance: &'a Instance<'a>,
    signals: &'a Signals,
    id: LinkChannelId,
}

impl<'a> Newcomer<'a> {
    /// Nothing unless the instance is under SINR.
    pub fn new(instance: &'a Instance<'a>, id: LinkChannelId) -> Option<Self> {
        Some(Self { instance, signals: instance.signals.as_ref()?, id })
    }

    fn signal(&self) -> &LinkSignal {
        &self.signals.links[self.id]
    }

    /// The interference that it would get from a member. Nothing if that member could not keep its rate beside it.
    #[inline]
    fn beside(&self, member: &Member) -> Option<f64> {
        let (Self { instance, signals, id }, own) = (self, self.signal());
        if !instance.spectrum.overlap(own.channel, member.signal.channel) {
            return (!instance.are_adjacent(*id, member.option.link_channel)).then_some(0.0);
        }
        let is_harmless = signals.interference(own, &member.signal) <= member.headroom.max(0.0)
            && !instance.conflicts.conflict(instance.link_channels[*id].link, member.link);
        is_harmless.then(|| signals.interference(&member.signal, own))
    }

    /// Of the radios that cost least at each end, the one with the fewest channels.
    fn cheapest_radios(&self, radios: [u16; 2], cost: impl Fn(usize, u8) -> f64) -> Option<[u8; 2]> {
        let at = |end: usize| {
            let owned = &self.instance.scenario.network.nodes[self.instance.link_channels[self.id].ends[end]].radios;
            let rank = |radio: u8| (cost(end, radio), owned[usize::from(radio)].channels.len());
            radios_in(radios[end]).reduce(|best, next| if rank(next) < rank(best) { next } else { best })
        };
        Some([at(0)?, at(1)?])
    }
}

/// Its members are ascending.
#[derive(Clone, Default)]
pub struct SummedSlot(Vec<Member>);

impl SummedSlot {
    pub fn new(instance: &Instance, options: &[TxOption]) -> Self {
        let mut slot = Self(Vec::with_capacity(options.len()));
        for &option in options {
            slot.join(instance, option);
        }
        slot
    }

    pub fn holds_the_same(&self, other: &Self) -> bool {
        self.0.iter().map(|it| it.option).eq(other.0.iter().map(|it| it.option))
    }

    pub fn join(&mut self, instance: &Instance, option: TxOption) {
        let Some(signals) = &instance.signals else { return };
        let (details, signal) = (&instance.link_channels[option.link_channel], signals.links[option.link_channel]);
        let mut headroom = signals.max_interference(&signal, option.slowdown);
        for member in &mut self.0 {
            member.headroom -= signals.interference(&signal, &member.signal);
            headroom -= signals.interference(&member.signal, &signal);
        }
        let member = Member { option, link: details.link, ends: details.ends, signal, headroom };
        self.0.insert(self.0.partition_point(|it| it.option < option), member);
    }

    pub fn leave(&mut self, instance: &Instance, option: TxOption) {
        if let (Some(signals), Ok(place)) = (&instance.signals, self.0.binary_search_by_key(&option, |it| it.option)) {
            let gone = self.0.remove(place);
            for member in &mut self.0 {
                member.headroom += signals.interference(&gone.signal, &member.signal);
            }
        }
    }

    /// The fastest option with which it may join on any of these radios, while every member stays.
    pub fn fastest(&self, newcomer: Newcomer, mut radios: [u16; 2]) -> Option<TxOption> {
        let (ends, mut interference) = (newcomer.instance.link_channels[newcomer.id].ends, 0.0);
        for member in &self.0 {
            interference += newcomer.beside(member)?;
            let held = member.holds(ends);
            radios = [0, 1].map(|end| radios[end] & !held[end]);
        }
        let slowdown = newcomer.signals.slowdown_at(newcomer.signal(), interference)?;
        Some(TxOption { link_channel: newcomer.id, radios: newcomer.cheapest_radios(radios, |_, _| 0.0)?, slowdown })
    }

    pub fn admits(&self, newcomer: Newcomer, option: TxOption) -> bool {
        self.fastest(newcomer, option.masks()).is_some_and(|fastest| fastest.slowdown <= option.slowdown)
    }

    /// The members that must leave for `option`. If it is a member itself, that is all.
    pub fn in_the_way(&self, newcomer: Newcomer, option: TxOption) -> Vec<TxOption> {
        if self.0.iter().any(|member| member.option == option) {
            return vec![option];
        }
        let ends = newcomer.instance.link_channels[newcomer.id].ends;
        let takes_radio = |member: &Member| (0..2).any(|end| member.holds(ends)[end] & option.masks()[end] != 0);
        let leaving = self.0.iter().filter(|it| takes_radio(it) || newcomer.beside(it).is_none()).map(|it| it.option);
        let max_interference = newcomer.signals.max_interference(newcomer.signal(), option.slowdown);
        let too_loud =
            self.interferers(newcomer).into_iter().filter(|&(sum, _)| sum > max_interference).map(|(_, it)| it);
        leaving.chain(too_loud).collect()
    }

    /// Shows `visit` each rate at which it could join, from the slowest up, with the cost of what is then in its way.
    pub fn ways_in(
        &self,
        newcomer: Newcomer,
        mut cost_of: impl FnMut(TxOption) -> f64,
        mut visit: impl FnMut(TxOption, f64),
    ) {
        let details = &newcomer.instance.link_channels[newcomer.id];
        let (mut cost, mut radio_costs) = (0.0, [[0.0; MAX_RADIOS]; 2]);
        for member in &self.0 {
            let held = member.holds(details.ends);
            if newcomer.beside(member).is_none() {
                cost += cost_of(member.option);
            } else if held != [0; 2] {
                for (costs, held) in radio_costs.iter_mut().zip(held).filter(|&(_, held)| held != 0) {
                    costs[held.trailing_zeros() as usize] = cost_of(member.option);
                }
            }
        }
        let radio_cost = |end: usize, radio: u8| radio_costs[end][usize::from(radio)];
        let Some(radios) = newcomer.cheapest_radios(details.radios, radio_cost) else { return };
        cost += radio_cost(0, radios[0]) + radio_cost(1, radios[1]);

        let (mut interferers, mut last) = (self.interferers(newcomer), None);
        while cost.is_finite() && last != Some(0) {
            let (interference, loudest) = interferers.pop().unzip();
            let slowdown = newcomer.signals.slowdown_at(newcomer.signal(), interference.unwrap_or(0.0));
            if let Some(slowdown) = slowdown.filter(|_| slowdown != last) {
                visit(TxOption { link_channel: newcomer.id, radios, slowdown }, cost);
            }
            (last, cost) = (slowdown, cost + loudest.map_or(0.0, &mut cost_of));
        }
    }

    /// The members that it would hear and that could stay, from the faintest up. Each has the sum of its own interference
    /// and that of the fainter ones.
    fn interferers(&self, newcomer: Newcomer) -> Vec<(f64, TxOption)> {
        let heard = |member: &Member| Some((newcomer.beside(member).filter(|&it| it > 0.0)?, member.option));
        let (mut interferers, mut sum) = (Vec::from_iter(self.0.iter().filter_map(heard)), 0.0);
        interferers.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (interference, _) in &mut interferers {
            sum += *interference;
            *interference = sum;
        }
        interferers
    }
}
