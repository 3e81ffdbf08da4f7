//! The values that steer balancing. A *block* is a run of slots that is searched as one, a *batch* some blocks searched
//! at the same prices, and an *epoch* some batches on one region.

use crate::solve::tuning::settings;

/// How an epoch works.
#[derive(Clone, Copy)]
pub struct Pace {
    pub batches: usize,
    /// The fraction by which a price rises for each block that its arc lacks.
    pub stiffness: f64,
    /// The kicks for each member of a kicked block.
    pub kicks: f64,
}

/// How hard arcs that lack capacity are pressed.
#[derive(Clone, Copy)]
pub struct Pressure {
    /// The fraction by which such an arc's multiplier grows in a batch.
    pub growth: f64,
    /// The factor by which prices stiffen after an epoch without a cover.
    pub hardening: f64,
}

settings! {
    /// The Lagrangian relaxation, which proves the bound.
    RELAXATION: RelaxationSettings {
        /// It may take this part of a stage's time, since a plan matters more than the last digit of its bound.
        time_share: f64 = 0.4,
        /// It ends within this part of the requested gap from its bound, so that nearly all of the gap is left for the
        /// plan.
        precision: f64 = 0.015,
        /// Scheduling starts from its prices once it is this close, and the rest of its work goes on beside that.
        first_precision: f64 = 0.1,
        /// A bound that stands still is final if the value lies within this many times the precision. Near the highest
        /// fairness, throughput swings around its bound for a long time.
        tolerated_swing: f64 = 200.0,
        /// Limits may still be exceeded by this many times that precision, because the bound settles long before they
        /// do.
        tolerated_violation: f64 = 20.0,
        /// Before this many rounds, a bound that stands still is more likely waiting for a clique than final.
        least_rounds: usize = 20,
        /// Prices that have not settled after this many rounds oscillate, and will not.
        most_rounds: usize = 120,
        /// Searching for limits and paths costs far more than a step, so this many steps lie between two searches.
        steps_per_round: usize = 40,
        /// A limit's price rises by this many typical prices when its load doubles. That is stiff enough to steer
        /// traffic within a round.
        stiffness: f64 = 5.0,
        /// A multiplier goes this part of the way to its price in a step. With many commodities, twice this oscillates.
        learning: f64 = 0.25,
        /// A limit without a price is dropped after this many rounds, which keeps the rows of a large network few.
        idle_rounds: u32 = 6,
        /// An arc may begin to use only this many more link-channels in a round, as each one costs time in every step.
        new_link_channels: usize = 2,
        /// A path without traffic is forgotten after this many searches for new ones, so that each demand keeps only a
        /// few.
        idle_searches: u32 = 3,
        /// All airtime costs this part of a typical price, which keeps traffic from needless detours.
        airtime_cost: f64 = 1e-3,
    }
}

settings! {
    /// Cutting planes for a stage that has stalled. A *pass* adds the violated ones, and balances again.
    TIGHTENING: TighteningSettings {
        /// The relaxation takes this many rounds to follow new limits. Searching sooner finds the same ones again.
        rounds_per_pass: usize = 4,
        /// They take about a fifth of a stage's time, which a gap of less than this many times the one asked for is not worth.
        open_gap: f64 = 1.5,
        /// It ends when this many passes in a row have gained little, because the bound falls in uneven steps.
        patience: usize = 5,
        /// Little is less than this part of the gap that is left.
        worthwhile_gain: f64 = 0.1,
        /// It ends after this many passes at the latest, by when most of the gain is made.
        most_passes: usize = 12,
        /// The bound is sought to this part of the gap. More digits would not show in a gap that stays open.
        precision: f64 = 0.05,
    }
}

settings! {
    /// The search for the contents of the blocks, while each arc only has to get what it needs on average.
    SCHEDULING: SchedulingSettings {
        /// Networks with fewer radio arcs are left to the LPs, which solve them exactly in no time.
        least_arcs: usize = 120,
        /// Shorter periods are left to them too, because an arc's first slot then matters more than its price.
        least_period: u32 = 100,
        /// Prices are soft here, so that the blocks can drift toward a good mix.
        pace: Pace = Pace { batches: 96, stiffness: 0.013, kicks: 0.5 },
        /// A multiplier goes only this part of the way to its price in a batch, which averages out the noise of single
        /// blocks.
        learning: f64 = 0.1,
        /// A batch has at most one block in this many, since blocks searched at the same prices all go for the same
        /// arcs.
        blocks_per_searched: usize = 16,
        /// For the same reason, it never has more than this many.
        most_batch: usize = 16,
        /// A block is crossed with the heaviest of this many others, which is cheap beside the crossover itself.
        donors: usize = 6,
        /// Local search is the dearest step, so only one block in this many gets it.
        kicked_one_in: usize = 4,
        /// A warm start further than this fraction from the bound is a worse beginning than a fresh colouring.
        close_start: f64 = 0.1,
        /// The colouring gives airtime without a price this fraction more, so that a large network's region stays small.
        unpriced_surplus: f64 = 0.02,
        /// The period is first cut into this many blocks: enough for a fine mix, and few enough to search each often.
        coarse_blocks: u64 = 128,
        /// The blocks are halved until there are this many, beyond which shorter ones gain less than the gap.
        fine_blocks: u64 = 1500,
        /// The coarse blocks may take this part of a stage's remaining time, so that rounding still gets its turn.
        coarse_time_share: f64 = 0.4,
        /// The same holds for halving them.
        halving_time_share: f64 = 0.4,
        /// The coarse blocks are left once doubling the epochs has closed less than this part of the gap that is left.
        worthwhile_gain: f64 = 0.1,
        /// Rounding usually costs this part of the capacity, so the target must be reached with that much to spare.
        usual_loss: f64 = 0.002,
        /// Demands that all fit are balanced at up to this share. Where even that fits, the prices vanish and guide
        /// nothing, so the colouring alone must leave enough room.
        full_level: f64 = 2.0,
        /// An arc joins the region if its airtime costs this part of the typical price. Cheaper ones cannot limit the
        /// goal.
        dear_arc: f64 = 0.01,
        /// Prices change as if each multiplier were at least this part of the typical price, or one at 0 could never
        /// rise.
        least_price: f64 = 0.04,
    }
}

settings! {
    /// The search for a *cover*: whole slots that give every arc all that it needs.
    ROUNDING: RoundingSettings {
        /// Prices are stiffer here than in scheduling, because no arc may be short.
        pace: Pace = Pace { batches: 128, stiffness: 0.04, kicks: 0.2 },
        /// Fairness only has to come within the gap, so its rounding ends after this many epochs without progress.
        fairness_patience: usize = 8,
        /// Above a floor, it ends once this many epochs together have gained little. That is for a gap of 1%.
        floors_patience: usize = 5,
        /// Little is less than this part of the gap that was asked for.
        least_progress: f64 = 0.05,
        /// A smaller gap than this buys no more patience, as rounding has long since settled by then.
        least_gap: f64 = 0.003,
        /// Without any cover there is no new plan at all, so the first one gets this many epochs.
        first_patience: usize = 50,
        /// Gentle pressure takes longer to find a cover, but wastes fewer slots.
        pressure: Pressure = Pressure { growth: 0.002, hardening: 1.1 },
        /// Hard pressure is for when the time matters more than the last slot.
        hard_pressure: Pressure = Pressure { growth: 0.02, hardening: 1.2 },
        /// Prices soften by this factor after an epoch with a cover, so that the blocks can improve again.
        softening: f64 = 0.8,
        /// Prices more than this many times as stiff as at first would freeze the blocks.
        most_firmness: f64 = 8.0,
        /// A multiplier with capacity to spare sinks by this part of the growth: slowly, lest its arc fall short again.
        sinking: f64 = 0.05,
        /// An arc with traffic above the floors can shed it, so it follows at the full pace only from this excess in
        /// blocks.
        full_excess: f64 = 0.33,
        /// An arc without slots bids for one only if it would carry traffic at this part of its present cost, since a
        /// first slot is seldom filled.
        opening_discount: f64 = 0.9,
        /// Traffic aims this fraction higher than it must, so that an arc is covered before the last digit has settled.
        margin: f64 = 1e-4,
        /// Moving single slots mends an epoch's last shortfalls sooner than another epoch does, if there are at most
        /// this many.
        few_short: usize = 5,
        /// In a large region, one shortfall for this many rows is still few.
        rows_per_short: usize = 50,
        /// Each gets this many moves. One that needs more is seldom mended at all.
        moves_per_short: usize = 8,
        /// Fairness first aims this far below what divisible time seems to reach, where a cover is easy to find.
        first_loss: f64 = 0.006,
        /// It aims this far below when time is short, because there may be only one try.
        hurried_loss: f64 = 0.04,
        /// It then goes this part of the rest at a time, since climbing is quicker than mending a failed leap.
        stride: f64 = 0.25,
        /// A step is at least this fraction of the aim, so that the climb ends.
        least_stride: f64 = 3e-4,
        /// Before a second stage, fairness stays below it by this many times what whole slots are expected to cost. With less
        /// room, that stage often finds no cover at all, and loses a tenth of its throughput or more.
        repeated_losses: f64 = 2.5,
        /// It stays below by no more than this fraction, since fairness comes first.
        most_repeated_loss: f64 = 0.007,
        /// The slots are named as the cause of an open gap if they are expected to cost this part of it.
        blamed_part_of_gap: f64 = 0.75,
        /// They are also named if they are expected to cost this part of the goal, where the estimate falls short.
        blamed_loss: f64 = 0.03,
        /// With at most this many arcs times commodities, an LP routes every epoch's frame in less time than the epoch
        /// takes.
        most_watched_flows: usize = 300,
    }
}

settings! {
    /// The capacity that the second stage leaves unused at the bottleneck of fairness, because whole slots need the
    /// room.
    RESERVE: ReserveSettings {
        /// A floor that could rise by more than this fraction has room enough without a reserve.
        tight_room: f64 = 0.1,
        /// The reserve starts at this part of that room, which leaves the rest for other traffic.
        first_part: f64 = 0.5,
        /// It starts at no more than this fraction, as rounding does not lose more.
        most_first: f64 = 0.005,
        /// It shrinks by this factor in each epoch with a cover, to win back what is not needed.
        shrinking: f64 = 0.8,
        /// Once prices are this many times as stiff as at first, the reserve is left alone, lest it keep a cover from
        /// settling.
        most_steered_firmness: f64 = 3.0,
        /// The bottleneck's prices rise by this multiple of the missing reserve in each batch, which settles within an
        /// epoch.
        gain: f64 = 8.0,
        /// They change by at most this fraction in a batch, or they would overshoot and lose the cover.
        most_step: f64 = 0.006,
        /// They stop rising once the reserve costs this part of the goal. If there is no room for it, they would never stop.
        most_cost: f64 = 0.5,
        /// An arc counts in full toward the bottleneck from this part of the typical price, so that noise does not
        /// count.
        bottleneck_price: f64 = 0.3,
    }
}

settings! {
    /// Mending a plan after a failure, which is done hundreds of times for one ranking.
    MENDING: MendingSettings {
        /// The bound is sought only to this part of the gap, since the figures are only compared.
        precision: f64 = 0.1,
        /// The earlier fairness is given up if it is within this part of the gap from the new bound, where it would be
        /// hard to cover.
        least_loss: f64 = 0.35,
        /// Up to this many arcs that lack slots are repaired before any prices are sought, which mends most failures.
        most_short_at_once: usize = 30,
        /// Each of them gets only this many moves, as the prices are the better way if that fails.
        moves_at_once: usize = 4,
        /// After this many epochs, scheduling anew is quicker than going on from the earlier schedule.
        patience: usize = 3,
    }
}

settings! {
    /// How near to its bound a replan aims, in multiples of the requested gap. The last bit would take most of the changes.
    ADJUSTING: AdjustingSettings {
        /// The desired aim, which is pursued for as long as few changes gain much.
        near: f64 = 1.2,
        /// The required aim, which is pursued however many changes it takes. A fresh plan stops one gap below its bound.
        far: f64 = 2.1,
        /// The same two for throughput after fairness, where fresh plans too stay further from the bound.
        second: [f64; 2] = [2.5, 3.3],
        /// Nothing is changed unless the plan is this much further down than the desired aim, so that a slight drift is left
        /// alone.
        tolerance: f64 = 0.2,
        /// The same for throughput after fairness.
        second_tolerance: f64 = 0.55,
        /// Adjusting searches one slot at a time, which takes too long in a period of more slots than this.
        most_slots: u32 = 10_000,
    }
}

settings! {
    /// The search for the cells to change in a replan.
    CHANGES: ChangeSettings {
        /// Short epochs let the price of a change follow the value closely.
        pace: Pace = Pace { batches: 64, stiffness: 0.02, kicks: 0.4 },
        /// An exchange is repeated in up to this many times the slots of a block, which keeps runs long.
        repeats: u64 = 4,
        /// The price of a change starts here, where few pay.
        first_price: f64 = 0.5,
        /// For fairness, a change also starts at this part of what a cell at the bottleneck is worth.
        first_bottleneck_price: f64 = 0.3,
        /// Below this price, changes are made only for the required aim, and no longer for the desired one.
        least_desired_price: f64 = 0.25,
        /// The price ends here, where changes are as good as free.
        least_price: f64 = 0.02,
        /// After fairness it ends here. The bound is often out of reach there, and cheaper changes would chase it through
        /// the whole schedule.
        least_second_price: f64 = 0.1,
        /// The price falls by this multiple of the fraction that the value falls short by.
        step_per_shortfall: f64 = 10.0,
        /// That factor stays between these two, since a long step overshoots and a short one wastes an epoch.
        steps: [f64; 2] = [0.6, 0.8],
        /// If the value exceeds its aim by this fraction, the price goes back up, which takes needless changes back.
        overshoot: f64 = 0.005,
        /// That bisection ends once the price exceeds this fraction of the last one that was too high.
        finest_step: f64 = 0.87,
        /// Fairness may rise this fraction above its aim, so that its mean over an epoch can reach it.
        headroom: f64 = 0.002,
        /// The search for the price ends after this many epochs at the least one.
        idle_soft_epochs: usize = 2,
        /// While whole slots are sought, the price falls by this factor in each epoch, so that a small arc can get its last slot.
        cheapening: f64 = 0.7,
        /// Harder pressure than for a fresh plan finds a feasible schedule in fewer epochs, which also leaves fewer changes behind.
        pressure: Pressure = Pressure { growth: 0.01, hardening: 1.2 },
        /// Above the floors, prices that rise so fast would drive out other traffic.
        second_pressure: Pressure = Pressure { growth: 0.006, hardening: 1.1 },
        /// There the search ends after this many epochs at the least price that gain little.
        idle_epochs: usize = 2,
        /// Fairness lowers its level after this many epochs without a feasible schedule.
        patience: usize = 3,
        /// It goes down by this part of the gap the first time, by twice that the second time, and so on.
        retreat: f64 = 0.15,
        /// Each search has at most this many epochs.
        most_epochs: usize = 30,
    }
}

settings! {
    /// What differs under SINR.
    SUMMED: SummedSettings {
        /// The bound of cliques is far out of reach. So the coarse blocks take the gap that is left to be at most this fraction.
        likely_room: f64 = 0.1,
        /// The second stage starts as if 1% of a tight floor were worth this many percent of its goal. That is on the high side,
        /// since prices that are too high only sink, and those that are too low lose the floor.
        floor_worth: f64 = 4.0,
        /// Stages other than that of fairness wait only for gains this many times as large as usual. They would otherwise go on
        /// gaining a little in each of a hundred epochs.
        haste: f64 = 3.0,
        /// Those stages halve their blocks only until all together have about this many members.
        most_members: u64 = 75_000,
    }
}
