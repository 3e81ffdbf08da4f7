//! Takes back the retunes that bring nothing.

use std::collections::BTreeSet;

use super::{search::LayoutSearch, settings::LAYOUTS};
use crate::{
    model::{NodeId, Plan},
    solve::{
        best::Incumbent,
        methods::{Stop, Task, columns::StopRule},
        problem::{Clock, Goal, Halt, LP_NOISE, Layout, Result},
    },
};

type RadioKey = (NodeId, u8);

impl LayoutSearch<'_> {
    /// Puts radios back on today's channels, alone and with those that they talk to, wherever the plan for
    /// `goal` is then no worse. Large networks get through only the radios that the plan does not use, and
    /// the first few others.
    pub fn revert_needless(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let _span = tracing::info_span!("revert_retunes").entered();
        let Task { goal, clock, .. } = task;
        incumbent.pursue(goal);
        let scenario = self.space.instance.scenario;
        let mut trials_left = LAYOUTS.reverting_work / scenario.network.links.len().max(1);
        let mut tried = BTreeSet::new();
        loop {
            let before = incumbent.outcome.plan.channels.clone();
            for group in self.groups(&incumbent.outcome.plan) {
                let mut layout =
                    Layout { channels: incumbent.outcome.plan.channels.clone(), ..self.best_layout.clone() };
                layout.channels.extend(group.iter().map(|radio| (*radio, scenario.operation.today[radio])));
                if layout.channels == incumbent.outcome.plan.channels || !tried.insert(layout.channels.clone()) {
                    continue;
                }
                let is_used = |radio: &RadioKey| {
                    incumbent
                        .outcome
                        .plan
                        .schedule
                        .transmissions
                        .iter()
                        .any(|it| it.radios(&scenario.network).contains(radio))
                };
                let needs_trial = group.iter().any(is_used);
                if (needs_trial && trials_left == 0) || !self.space.permits(&layout.channels) {
                    continue;
                }
                if needs_trial {
                    trials_left -= usize::from(self.try_reverted(layout, goal, incumbent, clock)?);
                } else {
                    incumbent.keep(Plan { channels: layout.channels.clone(), ..incumbent.outcome.plan.clone() });
                    self.best_layout = layout;
                }
            }
            if incumbent.outcome.plan.channels == before {
                return Ok(Stop::Done);
            }
        }
    }

    /// The retuned radios: those that talk to each other together, largest groups first, and then each alone.
    fn groups(&self, plan: &Plan) -> Vec<BTreeSet<RadioKey>> {
        let scenario = self.space.instance.scenario;
        let retuned =
            plan.channels.iter().filter(|&(radio, channel)| scenario.operation.today.get(radio) != Some(channel));
        let alone: Vec<_> = retuned.map(|(&radio, _)| BTreeSet::from([radio])).collect();
        let mut groups = alone.clone();
        for radios in plan.schedule.transmissions.iter().map(|it| it.radios(&scenario.network)) {
            let joined = groups.extract_if(.., |group| radios.iter().any(|radio| group.contains(radio)));
            let joined: BTreeSet<_> = joined.flatten().collect();
            groups.push(joined);
        }
        groups.retain(|group| group.len() > 1);
        groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
        groups.into_iter().chain(alone).collect()
    }

    /// Adopts `layout` if it is no worse. Returns whether that took an LP.
    fn try_reverted(
        &mut self,
        mut layout: Layout,
        goal: Goal,
        incumbent: &mut Incumbent,
        clock: &Clock,
    ) -> Result<bool> {
        let (whole, plan) = (self.space.instance, &incumbent.outcome.plan);
        let routing = self.annealer.quickest_trees(&layout);
        if routing.terminals.iter().any(|terminal| !terminal.has_path) {
            return Ok(false);
        }
        layout.senders = routing.layout().senders;
        let mut schedule = plan.schedule.clone();
        for transmission in &mut schedule.transmissions {
            let fixed =
                transmission.radios(&whole.scenario.network).into_iter().find_map(|radio| layout.channels.get(&radio));
            transmission.tuning.channel = fixed.copied().unwrap_or(transmission.tuning.channel);
        }
        let wanted = plan.value(goal.stage) * (1.0 - LP_NOISE);
        let rule = StopRule { enough: wanted, at_least: wanted, ..StopRule::quick(0.0) };
        let trial = self.trial(layout.clone(), goal, rule, Some(&Plan { schedule, ..plan.clone() }), clock)?;
        let holds_floors = trial.outcome.plan.holds_floors(goal.floor);
        if holds_floors && !goal.is_raised(whole.settings, plan, &trial.outcome.plan) {
            incumbent.keep(trial.outcome.plan);
            self.best_layout = layout;
        }
        if trial.stop == Stop::Time { Err(Halt::Time) } else { Ok(true) }
    }
}
