//! The slots of some arcs, taken out of a frame so that each can be searched on its own. The rest stays in place.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use crate::{
    model::{LinkId, Slots},
    solve::{
        problem::{ArcId, TxOption, threads},
        sets::{
            graph::{Member, SetGraph},
            search::Obstacles,
        },
        slots::frame::{Booking, Frame},
    },
};

/// Consecutive slots that all hold the same.
#[derive(Clone)]
pub struct Block {
    pub slots: Slots,
    pub members: Vec<Member>,
}

/// The graph's bookings in blocks of `length` slots, each as its middle slot is. What then conflicts with the rest
/// of the frame is left out.
pub fn cut(frame: &Frame, graph: &SetGraph, length: u64) -> (Vec<Block>, Vec<Obstacles>) {
    let (instance, period) = (frame.instance, frame.period());
    let block = |start: u64| Block { slots: start..period.min(start + length), members: Vec::new() };
    let mut blocks: Vec<Block> = (0..period).step_by(length as usize).map(block).collect();
    let touched = |slots: &Slots| (slots.start / length) as usize..slots.end.div_ceil(length) as usize;
    let is_own = |option: TxOption| graph.arcs.binary_search(&instance.link_channels[option.link_channel].arc).is_ok();

    let mut near = FixedBitSet::with_capacity(instance.link_count());
    for link in links(graph) {
        instance.conflicts.mark_neighbours(link, &mut near);
    }
    let mut outside: BTreeMap<TxOption, Vec<Slots>> = BTreeMap::new();
    for booking in near.ones().flat_map(|link| frame.bookings_of(link.into())).filter(|it| !is_own(it.option)) {
        outside.entry(booking.option).or_default().push(booking.slots.clone());
    }
    let outside: Vec<_> = outside.into_iter().collect();
    let mut obstacles = vec![Obstacles::default(); blocks.len()];
    let blocked = threads::map(outside.len(), |place| graph.blocked_by(outside[place].0));
    for ((option, runs), blocked) in outside.iter().zip(blocked) {
        for place in runs.iter().flat_map(touched) {
            obstacles[place].add(graph, *option, &blocked);
        }
    }

    fill(&mut blocks, frame, graph, |place, member| length == 1 || obstacles[place].admit(graph, member));
    (blocks, obstacles)
}

/// Gives each block the graph's bookings in its middle slot, as far as it `admits` them.
pub fn fill(blocks: &mut [Block], frame: &Frame, graph: &SetGraph, admits: impl Fn(usize, Member) -> bool) {
    let length = blocks[0].slots.end;
    for Booking { option, slots, .. } in links(graph).flat_map(|link| frame.bookings_of(link)) {
        let Some(member) = graph.member(*option) else { continue };
        let touched = (slots.start / length) as usize..slots.end.div_ceil(length) as usize;
        for (place, block) in touched.clone().zip(&mut blocks[touched]) {
            if slots.contains(&block.slots.start.midpoint(block.slots.end - 1)) && admits(place, member) {
                block.members.push(member);
            }
        }
    }
}

/// Replaces the bookings of the graph's arcs by these blocks.
pub fn paste(frame: &mut Frame, graph: &SetGraph, blocks: &[Block]) {
    let mut runs: Vec<Vec<Booking>> = vec![Vec::new(); graph.vertices.len()];
    for Block { slots, members } in blocks {
        for &member in members {
            let (runs, option) = (&mut runs[member.vertex as usize], graph.option(member));
            match runs.last_mut().filter(|run| run.slots.end == slots.start && run.option == option) {
                Some(run) => run.slots.end = slots.end,
                None => runs.push(Booking { option, slots: slots.clone(), is_reserved: false }),
            }
        }
    }
    for (arc, &id) in graph.arcs.iter().enumerate() {
        frame.rebook(id, graph.vertices_of(arc).iter().flat_map(|&vertex| std::mem::take(&mut runs[vertex])));
    }
}

fn links(graph: &SetGraph) -> impl Iterator<Item = LinkId> {
    let link = |&arc: &ArcId| graph.instance.arcs[arc].link;
    graph.arcs.chunk_by(move |a, b| link(a) == link(b)).filter_map(move |same| link(&same[0]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::{
        problem::{Instance, LinkChannelId},
        testing::{first_frame, has_no_conflicts, network},
    };

    #[test]
    fn single_slots_come_back_as_they_were_and_longer_blocks_without_conflicts() {
        for seed in 0..8 {
            let checked = network(seed, 40);
            let instance = Instance::new(&checked.scenario, &checked.settings);
            let (frame, half) = (first_frame(&instance), instance.arcs[instance.arcs.len() / 2].link_channels().next());
            let link_channels: Vec<_> = (0..usize::from(half.unwrap())).map(LinkChannelId::from).collect();
            let graph = SetGraph::new(&instance, &link_channels);
            let [same, coarse] = [1, 7].map(|length| {
                let mut pasted = frame.clone();
                paste(&mut pasted, &graph, &cut(&frame, &graph, length).0);
                pasted
            });
            assert_eq!(same.sets(), frame.sets());
            assert!(has_no_conflicts(&coarse) && coarse.sets() != frame.sets());
        }
    }
}
