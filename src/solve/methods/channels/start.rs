//! The layouts that take no search: today's and the warm start's.

use super::{
    search::{LayoutSearch, stranded},
    trees::RoutingTrees,
};
use crate::{
    model::{Objective, Plan, Purpose, Stage, internet},
    solve::{
        best::Incumbent,
        methods::{Stop, Task, columns::StopRule},
        problem::{Goal, Layout, Result},
        tuning::channels::*,
    },
};

impl<'a> LayoutSearch<'a> {
    /// The first plans: the best for today's channels, and the warm start.
    pub fn plan_given(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let Task { instance: whole, goal, deadline, .. } = task;
        let rule = StopRule::quick(self.trial_gap());

        let operation = &whole.scenario.operation;
        let mut today = self.annealer.quickest_trees(&Layout::of_channels(operation.today.clone()));
        if operation.single_path && whole.settings.purpose == Purpose::Deliver {
            let mut frozen = today.clone();
            frozen.freeze(&operation.today);
            self.annealer.run(&mut frozen, goal, self.cooling(MOST_MOVES / 4, FRESH_TEMPERATURE), deadline)?;
            today = self.annealer.quickest_trees(&frozen.layout());
        }
        let trial = self.trial(today.layout(), goal, rule, None, deadline)?;
        let mut figures = (trial.outcome.plan.fairness, trial.outcome.plan.throughput);
        if goal.stage == Stage::Fairness && whole.settings.objective == Objective::FairnessThenThroughput {
            let (second, earlier) = (Goal::throughput(figures.0), Some(&trial.outcome.plan));
            figures.1 =
                figures.1.max(self.trial(today.layout(), second, rule, earlier, deadline)?.outcome.plan.throughput);
        }
        incumbent.outcome.comparison.today = Some(figures).filter(|_| !operation.today.is_empty());
        self.adopt(today.layout(), &today, trial, goal, incumbent);

        if let Some(plan) = self.warm_start.take() {
            let (routing, layout) = self.layout_of(&plan);
            let trial = self.trial(layout.clone(), goal, rule, Some(&plan), deadline)?;
            self.adopt(layout, &routing, trial, goal, incumbent);
        }
        Ok(self.unless_hurried(Stop::Done))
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
