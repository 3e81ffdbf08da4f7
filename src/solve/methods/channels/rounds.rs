//! Rounds of annealing, each followed by the LP's verdict on its layout.

use std::collections::BTreeSet;

use tracing::info_span;

use super::{
    anneal::Cooling,
    search::LayoutSearch,
    settings::{ANNEALING, LAYOUTS},
    trees::{MOST_LAYERS, RoutingTrees},
};
use crate::{
    model::{Assignment, Network, Scarce, Stage},
    solve::{
        best::{Incumbent, Outcome},
        methods::{Effort, Stop, Task, columns::StopRule},
        problem::{Clock, Goal, Result},
    },
};

impl<'a> LayoutSearch<'a> {
    /// Goes on until the gap is closed, or several rounds in a row have gained next to nothing.
    pub fn anneal_until_stalled(&mut self, task: Task, incumbent: &mut Incumbent) -> Result<Stop> {
        let Task { goal, effort, clock, .. } = task;
        let _span = info_span!("anneal").entered();
        let operation = &task.instance.scenario.operation;
        let keeps_channels = operation.max_retunes == Some(0);
        if keeps_channels && !operation.single_path {
            // Today's layout is the only one.
            return Ok(if self.is_done(goal, incumbent) { Stop::GapReached } else { Stop::Stalled });
        }
        let haste = if goal.floor > 0.0 { LAYOUTS.floor_haste } else { 1 };
        let (patience, most_moves) = match effort {
            Effort::Quick => (LAYOUTS.quick_stall_rounds, LAYOUTS.most_quick_moves),
            // Where only paths can change, the rounds soon find the same.
            Effort::Thorough if keeps_channels => (LAYOUTS.least_stall_rounds, LAYOUTS.most_moves),
            Effort::Thorough => (
                self.start.terminals.len().clamp(LAYOUTS.least_stall_rounds, LAYOUTS.most_stall_rounds),
                LAYOUTS.most_moves,
            ),
        };
        let (mut reached, mut idle_rounds, mut idle_moves) = (incumbent.value(goal.stage), 0, 0);
        let (mut round, mut moves_per_terminal) = (0, LAYOUTS.first_moves);
        while !self.is_done(goal, incumbent)
            && idle_rounds < patience.div_ceil(haste)
            && idle_moves < LAYOUTS.stall_moves / haste
        {
            let (mut routing, temperature) =
                if goal.floor == 0.0 && (moves_per_terminal < most_moves || round % LAYOUTS.rounds_per_fresh == 0) {
                    (self.start.clone(), ANNEALING.fresh_temperature)
                } else {
                    (self.best_routing.clone(), ANNEALING.reheat_temperature)
                };
            let cooling = self.cooling(moves_per_terminal, temperature);
            self.anneal(&mut routing, goal, cooling, incumbent, clock)?;
            let layout = routing.layout();
            if self.space.permits(&layout.channels) {
                self.try_layout(layout, &routing, goal, StopRule::quick(self.trial_gap()), incumbent, clock)?;
            }
            (idle_rounds, idle_moves) = (idle_rounds + 1, idle_moves + cooling.moves);
            if incumbent.value(goal.stage) > reached * (1.0 + LAYOUTS.least_gain) {
                (reached, idle_rounds, idle_moves) = (incumbent.value(goal.stage), 0, 0);
            }
            (round, moves_per_terminal) = (round + 1, (3 * moves_per_terminal).min(most_moves));
        }
        let stop = if self.is_done(goal, incumbent) { Stop::GapReached } else { Stop::Stalled };
        Ok(stop)
    }

    pub(super) fn cooling(&self, moves_per_terminal: usize, first_temperature: f64) -> Cooling {
        let moves = (moves_per_terminal * self.start.terminals.len()).min(LAYOUTS.most_round_moves);
        Cooling { moves, first_temperature, keeps_paths: false }
    }

    /// One round: a single tree first, and then as many layers as can be of use.
    fn anneal(
        &mut self,
        routing: &mut RoutingTrees<'a>,
        goal: Goal,
        cooling: Cooling,
        incumbent: &Incumbent,
        clock: &Clock,
    ) -> Result<()> {
        let scenario = self.space.instance.scenario;
        let operation = &scenario.operation;
        if operation.max_retunes == Some(0) {
            routing.freeze(&operation.today);
        } else if incumbent
            .outcome
            .fairness_alone
            .is_some_and(|alone| goal.floor > f64::from(ANNEALING.most_floor_load) * alone)
        {
            routing.freeze(&tight_radios(&scenario.network, &incumbent.outcome));
        }
        let most_radios = scenario.network.nodes.iter().map(|node| node.radios.len()).max().unwrap_or(0);
        let layers = match (operation.is_csma, operation.single_path) {
            (true, _) => 1,
            (false, true) => most_radios.clamp(1, MOST_LAYERS),
            (false, false) => most_radios.clamp(2, MOST_LAYERS),
        };
        let mut cooling = Cooling { keeps_paths: operation.single_path && routing.layers > 1, ..cooling };
        if routing.layers < layers {
            let moves = (cooling.moves as f64 * LAYOUTS.single_tree_share) as usize;
            self.annealer.run(routing, goal, Cooling { moves, ..cooling }, clock)?;
            routing.split(layers);
            cooling = Cooling {
                first_temperature: ANNEALING.splitting_temperature,
                keeps_paths: operation.single_path,
                ..cooling
            };
        }
        self.annealer.run(routing, goal, cooling, clock)
    }
}

/// The radios that send at the bottlenecks of fairness, with their channels.
fn tight_radios(network: &Network, outcome: &Outcome) -> Assignment {
    let scarce = outcome.bottlenecks.iter().filter(|it| it.stage == Stage::Fairness).map(|it| &it.scarce);
    let links: BTreeSet<_> = scarce.flat_map(Scarce::links).collect();
    let sending = outcome.plan.schedule.transmissions.iter().filter(|it| links.contains(&it.link));
    let radios = sending.flat_map(|transmission| transmission.radios(network));
    radios.filter_map(|radio| Some((radio, *outcome.plan.channels.get(&radio)?))).collect()
}
