//! Moves routes to paths with fewer radio hops, where that takes no more slots and no more money.

use std::cmp::Reverse;

use super::{
    paths,
    routes::{self, Path},
};
use crate::{
    model::{Indexed, Plan},
    solve::{
        problem::{ArcId, Instance},
        slots::{
            frame::{Booking, Frame},
            timeline::free_stretches,
        },
    },
};

/// What a hop costs beside its airtime, in seconds per Mbit. A first pass tries the paths with the fewest hops, and a
/// second those with the least airtime.
const HOP_COSTS: [f64; 2] = [1e6, 1e-9];

/// `plan` with shorter routes at the same rates. Nothing if no route gets shorter.
pub fn shorten(instance: &Instance, plan: &Plan) -> Option<Plan> {
    let mut paths = Some(routes::paths_of(instance, plan)).filter(|paths| paths.len() == plan.routes.len())?;
    let (mut network, mut is_shortened) = (LoadedFrame::new(Frame::from_own(instance, &plan.schedule), &paths), false);
    // A far node's traffic goes first, which may leave the links of its relays free for their own.
    paths.sort_by_key(|path| (path.commodity, Reverse(radio_hops(instance, path))));
    for hop_cost in HOP_COSTS {
        for own in paths.chunk_by_mut(|a, b| a.commodity == b.commodity) {
            let cost = |arc: ArcId| {
                let arc = &instance.arcs[arc];
                hop_cost * f64::from(arc.needs_airtime()) + arc.top_rate.recip()
            };
            let (commodity, tree) =
                (&instance.commodities[own[0].commodity], paths::cheapest(instance, own[0].commodity, cost));
            for path in own {
                let terminal = match path.arcs[..] {
                    [.., last] if commodity.outward => instance.arcs[last].ends[1],
                    _ => instance.arcs[*path.arcs.first()?].ends[0],
                };
                let shortcut = Path { arcs: commodity.turn(tree.path(terminal).collect()), ..*path };
                if tree.cost[terminal].is_finite() && network.try_move(path, &shortcut) {
                    (*path, is_shortened) = (shortcut, true);
                }
            }
        }
    }
    is_shortened.then(|| routes::assemble(&network.frame, paths))
}

fn radio_hops(instance: &Instance, path: &Path) -> usize {
    path.arcs.iter().filter(|&&arc| instance.arcs[arc].needs_airtime()).count()
}

/// A frame without idle slots, and the traffic on it.
struct LoadedFrame<'a> {
    frame: Frame<'a>,
    /// What is taken of each of the [`routes::limits`].
    loads: Vec<f64>,
    /// By limit: the paths that take anything of it. Without any, a load is 0 whatever errors its sum has gathered.
    users: Vec<isize>,
}

impl<'a> LoadedFrame<'a> {
    fn new(frame: Frame<'a>, paths: &[Path]) -> Self {
        let (instance, count) = (frame.instance, frame.instance.arcs.len() + frame.instance.side_limits.len());
        let mut loaded = Self { frame, loads: vec![0.0; count], users: vec![0; count] };
        for path in paths {
            loaded.add(path, 1);
        }
        for (arc, _) in instance.arcs.indexed() {
            loaded.frame.release_idle(arc, loaded.loads[arc]);
        }
        loaded
    }

    fn add(&mut self, path: &Path, times: isize) {
        for (limit, charge) in routes::uses(self.frame.instance, path) {
            self.users[limit] += times;
            let load = (self.loads[limit] + times as f64 * charge * path.rate).max(f64::MIN_POSITIVE);
            self.loads[limit] = if self.users[limit] > 0 { load } else { 0.0 };
        }
    }

    /// Moves the traffic and the slots of `old` to `new`, if that is shorter and costs nothing. Returns whether it has.
    fn try_move(&mut self, old: &Path, new: &Path) -> bool {
        let instance = self.frame.instance;
        let price = |path: &Path| path.arcs.iter().map(|&arc| instance.arcs[arc].price).sum::<f64>();
        if radio_hops(instance, new) >= radio_hops(instance, old) || price(new) > price(old) {
            return false;
        }
        self.add(old, -1);
        self.add(new, 1);
        let released: Vec<Booking> =
            old.arcs.iter().flat_map(|&arc| self.frame.release_idle(arc, self.loads[arc])).collect();
        let (mut slots_left, mut booked) = (released.iter().map(|it| it.slots.end - it.slots.start).sum(), Vec::new());
        if self.has_side_room(new) && new.arcs.iter().all(|&arc| self.cover(arc, &mut slots_left, &mut booked)) {
            return true;
        }
        for Booking { option, slots, .. } in booked {
            self.frame.release(option, &slots);
        }
        for Booking { option, slots, .. } in released {
            self.frame.book(option, slots);
        }
        self.add(new, -1);
        self.add(old, 1);
        false
    }

    fn has_side_room(&self, path: &Path) -> bool {
        let instance = self.frame.instance;
        let mut charges = path.arcs.iter().flat_map(|&arc| instance.charges(path.commodity, arc));
        charges.all(|(limit, _)| {
            self.loads[instance.arcs.len() + limit] <= instance.side_limits[limit].amount * (1.0 + 1e-12)
        })
    }

    /// Books free slots, out of those left, until an arc has the capacity for its load. Returns whether it has.
    fn cover(&mut self, arc: ArcId, slots_left: &mut u64, booked: &mut Vec<Booking>) -> bool {
        let (instance, period, load) = (self.frame.instance, self.frame.period(), self.loads[arc] * (1.0 - 1e-12));
        let lacking = |frame: &Frame, rate: f64| ((load - frame.capacity(arc)) * period as f64 / rate).ceil() as u64;
        for id in instance.arcs[arc].link_channels() {
            let link_channel = &instance.link_channels[id];
            if !(1..=*slots_left).contains(&lacking(&self.frame, link_channel.rate)) {
                continue;
            }
            for free in free_stretches(&self.frame, id, link_channel.radios, period) {
                let count = lacking(&self.frame, instance.rate(free.option)).min(*slots_left);
                let slots = free.slots.start..free.slots.end.min(free.slots.start + count);
                if !slots.is_empty() {
                    *slots_left -= slots.end - slots.start;
                    self.frame.book(free.option, slots.clone());
                    booked.push(Booking { option: free.option, slots, is_reserved: false });
                }
            }
        }
        self.frame.capacity(arc) >= load
    }
}
