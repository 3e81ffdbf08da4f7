//! Branch and bound over channels and next hops. It tightens the bound, and on tiny networks closes the gap.
//!
//! A branch is a layout with some decisions made. The radios that it leaves open may hop, so the relaxation
//! of its instance bounds every layout below it.

use std::collections::BTreeMap;

use super::{search::LayoutSearch, settings::LAYOUTS};
use crate::{
    model::{self, CLOSED_GAP, Channel, ChannelId, Hub, Indexed, NodeId, Scenario, Stage, internet},
    solve::{
        best::Incumbent,
        bound::{Bound, Branch, Branches, relaxation::Relaxed},
        methods::{
            Stop, Task, columns,
            columns::{StopRule, trial},
        },
        problem::{Clock, Destination, Goal, Halt, Instance, Layout, Result, radios_in},
        slots::frame::Frame,
    },
};

enum Decision {
    Channel(NodeId, u8),
    NextHop(Destination, NodeId),
}

/// What a relaxed solution does with the decisions that are still open: how much it puts on each alternative.
#[derive(Default)]
struct Usage {
    channels: BTreeMap<(NodeId, u8), BTreeMap<ChannelId, f64>>,
    next_hops: BTreeMap<(Destination, NodeId), BTreeMap<NodeId, f64>>,
}

impl LayoutSearch<'_> {
    /// Works on the branch with the highest bound until the gap is closed or the work is used up.
    pub fn branch_and_bound(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let Task { goal, clock, .. } = task;
        let _span = tracing::info_span!("branch_and_bound").entered();
        let whole = self.space.instance;
        let mut branches = Branches::new(&whole.problem, goal, incumbent.outcome.proof(goal.stage));
        let stop = self.explore_all(&mut branches, goal, incumbent, clock);
        // The tree proves a bound even if the clock has stopped the search.
        if let Some(bound) = branches.bound() {
            incumbent.outcome.tighten(bound);
        }
        incumbent.announce_bound(goal.stage);
        stop
    }

    fn explore_all(
        &mut self,
        branches: &mut Branches,
        goal: Goal,
        incumbent: &mut Incumbent,
        clock: &Clock,
    ) -> Result<Stop> {
        let whole = self.space.instance;
        for _ in 0..(LAYOUTS.branching_work / whole.link_channels.len().pow(2).max(1)).min(LAYOUTS.most_branches) {
            let Some(branch) = branches.pop() else { break };
            self.explore(branch, branches, goal, incumbent, clock)?;
            // Writing out the proof takes as long as the tree is large, so it waits until it could end the search.
            let may_suffice =
                branches.highest() * (1.0 - goal.gap(whole.settings).max(CLOSED_GAP)) <= incumbent.value(goal.stage);
            if may_suffice && let Some(bound) = branches.bound() {
                incumbent.outcome.tighten(bound);
            }
            if self.is_done(goal, incumbent) {
                return Ok(Stop::GapReached);
            }
            if branches.is_exhausted() {
                return Ok(Stop::AllLayoutsBounded);
            }
        }
        Ok(Stop::Stalled)
    }

    /// Bounds one branch, and splits it if it may hold a better plan. A branch whose relaxed solution needs no further
    /// decision is planned.
    fn explore(
        &mut self,
        mut branch: Branch,
        branches: &mut Branches,
        goal: Goal,
        incumbent: &mut Incumbent,
        clock: &Clock,
    ) -> Result<()> {
        let instance = self.space.instance.restricted(branch.layout().clone());
        let (bound, usage) = relax(&instance, goal, clock)?;
        branch.tighten(bound.as_ref());
        let is_promising = |branch: &Branch, incumbent: &Incumbent| {
            branches.is_above_closed(branch)
                && branch.bound() * (1.0 - instance.settings.gap) > incumbent.value(goal.stage)
        };
        let mut decision = usage.most_split();
        if is_promising(&branch, incumbent) && decision.is_none() {
            decision = first_open(&instance);
            let layout = usage.complete(&instance);
            if self.space.permits(&layout.channels) {
                self.offer_rounded(layout, goal, incumbent, clock)?;
            }
            if decision.is_none() {
                let trial = trial::solve(&instance, goal, StopRule::thorough(self.trial_gap()), None, clock)?;
                branch.tighten(trial.outcome.proof(goal.stage));
            }
        }
        match decision {
            Some(decision) if is_promising(&branch, incumbent) => {
                let (cases, children) = self.split(&instance, decision);
                branches.split(branch, cases, children);
            }
            _ => branches.close(branch),
        }
        Ok(())
    }

    /// The cases of a decision, and the layout of each.
    fn split(&self, instance: &Instance, decision: Decision) -> (model::Branch, Vec<Layout>) {
        let (scenario, layout) = (instance.scenario, instance.problem.layout());
        match decision {
            Decision::Channel(node, number) => {
                let child = |channel: ChannelId| {
                    let mut child = layout.clone();
                    child.channels.insert((node, number), channel);
                    self.space.permits(&child.channels).then_some((channel, child))
                };
                let (channels, children): (Vec<_>, _) =
                    distinct_channels(instance, node, number).into_iter().filter_map(child).unzip();
                (
                    model::Branch::Channel { radio: (node, number), cases: channels.into_iter().zip(0..).collect() },
                    children,
                )
            }
            Decision::NextHop(destination, node) => {
                let child = |&next: &NodeId| {
                    let mut child = layout.clone();
                    child.next_hops.insert((destination, node), next);
                    child
                };
                let as_node = |vertex: NodeId| Some(vertex).filter(|&vertex| vertex != internet(scenario));
                let (hub, next) = (
                    Hub { node: as_node(destination.0), is_source: destination.1 },
                    neighbours(instance, destination, node),
                );
                let cases = next.iter().copied().map(as_node).zip(0..).collect();
                (model::Branch::NextHop { hub, node, cases }, next.iter().map(child).collect())
            }
        }
    }

    /// Tries the layout that a relaxed solution keeps to.
    fn offer_rounded(&mut self, layout: Layout, goal: Goal, incumbent: &mut Incumbent, clock: &Clock) -> Result<()> {
        let routing = self.annealer.quickest_trees(&layout);
        let layout = if self.space.instance.scenario.operation.single_path {
            Layout { channels: layout.channels, ..routing.layout() }
        } else {
            layout
        };
        self.try_layout(layout, &routing, goal, StopRule::thorough(self.trial_gap()), incumbent, clock)
    }
}

/// A bound for everything below a branch, and what its relaxed solution uses.
fn relax(instance: &Instance, goal: Goal, clock: &Clock) -> Result<(Option<Bound>, Usage)> {
    let mut usage = Usage::default();
    let trial = trial::apart(instance, goal, |incumbent| {
        let relaxed = columns::relax(&Frame::new(instance), goal, incumbent, clock)?;
        if relaxed.value.is_none() {
            // The relaxation misses the floor. Only a bound on fairness can prove that nothing below holds it.
            columns::relax(&Frame::new(instance), Goal::FAIRNESS, incumbent, clock)?;
            if let Some(zero) = incumbent.outcome.proof(Stage::Fairness).and_then(|bound| bound.ruling_out(goal)) {
                incumbent.outcome.tighten(zero);
            }
        }
        usage = Usage::of(instance, &relaxed);
        Ok(if relaxed.is_final { Stop::GapReached } else { Stop::Time })
    })?;
    if trial.stop == Stop::Time { Err(Halt::Time) } else { Ok((trial.outcome.proof(goal.stage).cloned(), usage)) }
}

impl Usage {
    fn of(instance: &Instance, relaxed: &Relaxed) -> Self {
        let (mut usage, operation) = (Self::default(), &instance.scenario.operation);
        for &(link_channel, share) in &relaxed.shares {
            let link_channel = &instance.link_channels[link_channel];
            for (&node, &mask) in link_channel.ends.iter().zip(&link_channel.radios) {
                let is_open = |&number: &u8| {
                    operation.today.contains_key(&(node, number))
                        && !instance.problem.layout().channels.contains_key(&(node, number))
                };
                if !radios_in(mask).all(|number| is_open(&number)) {
                    continue;
                }
                // Each channel goes to the radio that has it already, or else to the one with the fewest.
                let crowding = |&number: &u8| {
                    let known = usage.channels.get(&(node, number));
                    known.map_or((true, 0), |known| (!known.contains_key(&link_channel.channel), known.len()))
                };
                let Some(number) = radios_in(mask).min_by_key(crowding) else { continue };
                *usage.channels.entry((node, number)).or_default().entry(link_channel.channel).or_default() += share;
            }
        }
        if operation.single_path {
            for &(commodity, arc, mbps) in relaxed.flows.iter() {
                let Some([from, to]) = instance.orient(commodity, arc) else { continue };
                let destination = (instance.commodities[commodity].hub, instance.commodities[commodity].outward);
                let airtime = mbps / instance.arcs[arc].top_rate.min(1e3 * mbps);
                *usage.next_hops.entry((destination, from)).or_default().entry(to).or_default() += airtime;
            }
        }
        usage
    }

    /// The decision that puts most on other alternatives than its first.
    fn most_split(&self) -> Option<Decision> {
        fn split<K>(amounts: &BTreeMap<K, f64>) -> f64 {
            amounts.values().sum::<f64>() - amounts.values().copied().fold(0.0, f64::max)
        }
        let channels = self.channels.iter().map(|(&(node, number), it)| (split(it), Decision::Channel(node, number)));
        let hops =
            self.next_hops.iter().map(|(&(destination, at), it)| (split(it), Decision::NextHop(destination, at)));
        channels.chain(hops).filter(|it| it.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }

    /// The branch's layout with what is used here, and with today's channels for the rest.
    fn complete(&self, instance: &Instance) -> Layout {
        let mut layout = instance.problem.layout().clone();
        let used = self.channels.iter().filter_map(|(&radio, channels)| Some((radio, *channels.keys().next()?)));
        layout.channels =
            instance.scenario.operation.today.clone().into_iter().chain(used).chain(layout.channels).collect();
        layout.next_hops.extend(self.next_hops.iter().filter_map(|(&key, next)| Some((key, *next.keys().next()?))));
        layout
    }
}

/// The vertices that traffic for `destination` may go on to from `at`.
fn next_vertices(instance: &Instance, destination: Destination, at: NodeId) -> Vec<NodeId> {
    let commodities = instance.commodities.iter().enumerate().filter(|(_, it)| (it.hub, it.outward) == destination);
    let hops = commodities
        .flat_map(|(index, _)| instance.arcs_at[at].iter().filter_map(move |&arc| instance.orient(index, arc)));
    let mut next: Vec<_> = hops.filter(|&[from, _]| from == at && at != destination.0).map(|[_, to]| to).collect();
    next.sort_unstable();
    next.dedup();
    next
}

fn first_open(instance: &Instance) -> Option<Decision> {
    let operation = &instance.scenario.operation;
    if let Some(&(node, number)) =
        operation.today.keys().find(|radio| !instance.problem.layout().channels.contains_key(radio))
    {
        return Some(Decision::Channel(node, number));
    }
    if operation.single_path {
        for destination in instance.commodities.iter().map(|it| (it.hub, it.outward)) {
            for at in (0..instance.arcs_at.len()).map(NodeId::from) {
                if next_vertices(instance, destination, at).len() > 1 {
                    return Some(Decision::NextHop(destination, at));
                }
            }
        }
    }
    None
}

/// The same as a proof must list them: also those that no demand has a use for.
fn neighbours(instance: &Instance, (hub, outward): Destination, at: NodeId) -> Vec<NodeId> {
    let (network, internet) = (&instance.scenario.network, internet(instance.scenario));
    let hops = network.working_links(&instance.problem.layout().channels).map(|(_, link)| link.ends());
    let mut next: Vec<_> =
        hops.filter(|ends| ends[usize::from(outward)] == at).map(|ends| ends[usize::from(!outward)]).collect();
    let goes_online = |node: NodeId| hub == internet && network.nodes[node].is_gateway();
    next.retain(|&node| node == hub || goes_online(node) || network.nodes[node].relays());
    next.extend(goes_online(at).then_some(internet));
    next.sort_unstable();
    next
}

/// The channels of a radio, with only one of those that are interchangeable and that no radio has been given yet.
fn distinct_channels(instance: &Instance, node: NodeId, number: u8) -> Vec<ChannelId> {
    let is_unused = |channel: ChannelId| instance.problem.layout().channels.values().all(|&taken| taken != channel);
    let mut distinct: Vec<ChannelId> = Vec::new();
    for &channel in &instance.scenario.network.nodes[node].radios[usize::from(number)].channels {
        let is_twin = |&other: &ChannelId| is_unused(other) && are_interchangeable(instance.scenario, channel, other);
        if !(is_unused(channel) && distinct.iter().any(is_twin)) {
            distinct.push(channel);
        }
    }
    distinct
}

/// Whether swapping two channels everywhere turns every plan into an equally good one.
fn are_interchangeable(scenario: &Scenario, a: ChannelId, b: ChannelId) -> bool {
    let (network, constraints) = (&scenario.network, &scenario.constraints);
    // A wide channel talks to its primary, and not to its other parts.
    let is_primary = |channel: &Channel| channel.primary.is_some_and(|primary| primary == a || primary == b);
    let has_primary = |id: ChannelId| network.channels[id].primary.is_some();
    let relation = |one: ChannelId, other: ChannelId| (network.overlap(one, other), network.clash_on_mast(one, other));
    let mut others = network.channels.indexed().map(|(id, _)| id).filter(|&id| id != a && id != b);
    let mut tariffs =
        constraints.budget.iter().map(|it| &it.prices).chain(constraints.resources.iter().map(|it| &it.costs));
    scenario.operation.max_retunes.is_none()
        && !(network.channels.iter().any(is_primary) || has_primary(a) || has_primary(b))
        && others.all(|other| relation(a, other) == relation(b, other))
        && network.nodes.iter().flat_map(|node| &node.radios).all(|radio| radio.has(a) == radio.has(b))
        && network.radio_links().all(|(link, _)| network.stated_rate(link, a) == network.stated_rate(link, b))
        && !tariffs.any(|costs| costs.names_channels())
        && network.sinr.as_ref().is_none_or(|sinr| network.have_like_signals(sinr, a, b))
}
