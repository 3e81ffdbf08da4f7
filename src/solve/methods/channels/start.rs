//! The layouts that take no search: today's and the warm start's.

use std::borrow::Cow;

use super::{
    search::{LayoutSearch, stranded},
    trees::RoutingTrees,
};
use crate::{
    model::{Plan, internet},
    solve::{
        best::Incumbent,
        methods::{Stop, Task, columns::StopRule},
        problem::{Instance, Layout, Result},
    },
};

impl<'a> LayoutSearch<'a> {
    /// Plans the layout of `today`'s plan, or else the quickest paths on today's channels, and then the warm start's.
    pub fn plan_given(&mut self, task: Task, today: Option<&Plan>, incumbent: &mut Incumbent) -> Result<Stop> {
        let Task { instance, goal, clock, .. } = task;
        let (rule, warm_start) = (StopRule::quick(self.trial_gap()), self.warm_start.take());
        if today.is_none() {
            let routing = self.annealer.quickest_trees(&Layout::of_channels(instance.scenario.operation.today.clone()));
            let trial = self.trial(routing.layout(), goal, rule, None, clock)?;
            self.adopt(routing.layout(), &routing, trial, goal, incumbent);
        }
        for plan in today.into_iter().chain(&warm_start) {
            let (routing, layout) = self.layout_of(plan);
            let trial = self.trial(layout.clone(), goal, rule, Some(plan), clock)?;
            self.adopt(layout, &routing, trial, goal, incumbent);
        }
        Ok(Stop::Done)
    }

    /// The channels of an earlier plan and, where single paths are asked for, the hops of its routes.
    fn layout_of(&mut self, plan: &Plan) -> (RoutingTrees<'a>, Layout) {
        let scenario = self.space.instance.scenario;
        let mut layout = Layout::of_channels(plan.channels.clone());
        for route in plan.routes.iter().rev() {
            let (demand, mut nodes) = (&scenario.demands[route.demand], route.nodes(&scenario.network));
            let is_downlink = demand.source.is_none();
            if is_downlink {
                nodes.reverse();
            }
            let hub = demand.target.filter(|_| !is_downlink).unwrap_or(internet(scenario));
            layout.next_hops.extend(nodes.windows(2).map(|hop| (((hub, is_downlink), hop[0]), hop[1])));
        }
        layout.senders = Some(plan.schedule.transmissions.iter().map(|it| (it.link, it.tuning.channel)).collect());
        let mut routing = self.annealer.quickest_trees(&layout);
        if stranded(&routing).next().is_some() {
            routing = self.annealer.quickest_trees(&Layout::of_channels(plan.channels.clone()));
        }
        let layout = Layout { channels: layout.channels, ..routing.layout() };
        (routing, layout)
    }
}

/// `instance` held to the channels and next hops of `plan`. Without `layouts` there are none to hold.
pub fn held_to_layout<'i>(
    instance: &'i Instance<'i>,
    layouts: Option<&mut LayoutSearch>,
    plan: &Plan,
) -> Cow<'i, Instance<'i>> {
    layouts.map_or(Cow::Borrowed(instance), |search| Cow::Owned(instance.restricted(search.layout_of(plan).1)))
}
