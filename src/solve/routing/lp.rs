//! The one file that speaks to HiGHS: a maximisation problem that grows between warm re-solves.
//!
//! The `highs` crate owns the solver. Its safe API cannot change row bounds, delete or add in
//! batches, so those calls go through `highs-sys`.
#![allow(unsafe_code)]

use std::ffi::c_void;

use highs::{ColProblem, HighsOptionValue, Model};
use highs_sys as sys;
use highs_sys::HighsInt;

use crate::{
    model::index_type,
    solve::problem::{Clock, Halt, Result, Timing},
};

index_type!(
    /// A constraint. It stays valid when others are removed.
    Row
);
index_type!(
    /// A variable. It stays valid when others are removed.
    Col
);

pub const UNBOUNDED: f64 = f64::INFINITY;

/// A solve takes as long as this many pivots before it makes any, since HiGHS factors the basis anew.
const PIVOTS_TO_START: u64 = 15;

/// A solve takes a few pivots for each row and column. One that takes this many is cycling, and would never end.
const CYCLING_PIVOTS_PER_LINE: u64 = 100;

const DEVEX: i32 = 1;
const STEEPEST_EDGE: i32 = 2;

/// Primal simplex suits re-solves after new columns, dual simplex those after new rows or bounds.
#[derive(Clone, Copy)]
pub enum Simplex {
    Dual = 1,
    Primal = 4,
}

/// Rows or columns that HiGHS has not seen yet.
#[derive(Default)]
struct Batch {
    lower: Vec<f64>,
    upper: Vec<f64>,
    entries: Vec<Vec<(HighsInt, f64)>>,
}

impl Batch {
    fn push(&mut self, lower: f64, upper: f64, entries: Vec<(HighsInt, f64)>) {
        self.lower.push(lower);
        self.upper.push(upper);
        self.entries.push(entries);
    }

    /// Starts, indices and values.
    fn compressed(&self) -> (Vec<HighsInt>, Vec<HighsInt>, Vec<f64>) {
        let starts =
            self.entries.iter().scan(0, |next, line| Some(std::mem::replace(next, *next + line.len() as HighsInt)));
        let (indices, values) = self.entries.iter().flatten().copied().unzip();
        (starts.collect(), indices, values)
    }
}

/// The places in HiGHS of rows or columns, which shift when some are removed.
#[derive(Default)]
struct Places {
    by_id: Vec<Option<usize>>,
    live: usize,
}

impl Places {
    fn of(&self, id: impl Into<usize>) -> usize {
        self.by_id[id.into()].expect("what was removed is not used again")
    }

    /// Returns the id of a new last one.
    fn push(&mut self) -> usize {
        self.by_id.push(Some(self.live));
        self.live += 1;
        self.by_id.len() - 1
    }

    /// Returns the places that they had, ascending.
    fn remove(&mut self, ids: &[impl Into<usize> + Copy]) -> Vec<HighsInt> {
        let places = ids.iter().filter_map(|&id| self.by_id[id.into()].take());
        let mut removed: Vec<_> = places.map(|place| place as HighsInt).collect();
        removed.sort_unstable();
        for (rank, place) in self.by_id.iter_mut().flatten().enumerate() {
            *place = rank;
        }
        self.live -= removed.len();
        removed
    }
}

pub struct Lp {
    model: Model,
    clock: Clock,
    rows: Places,
    columns: Places,
    new_rows: Batch,
    new_columns: Batch,
    new_costs: Vec<f64>,
    values: Vec<f64>,
    reduced_costs: Vec<f64>,
    activities: Vec<f64>,
    duals: Vec<f64>,
}

fn check(status: HighsInt, action: &str) -> Result<()> {
    if status == sys::STATUS_ERROR { Err(Halt::Solver(format!("HiGHS could not {action}"))) } else { Ok(()) }
}

impl Lp {
    pub fn new(clock: &Clock) -> Result<Self> {
        let model = Model::try_new(ColProblem::new()).map_err(|_| Halt::Solver("HiGHS could not start".to_owned()))?;
        let mut lp = Self {
            model,
            clock: clock.clone(),
            rows: Places::default(),
            columns: Places::default(),
            new_rows: Batch::default(),
            new_columns: Batch::default(),
            new_costs: Vec::new(),
            values: Vec::new(),
            reduced_costs: Vec::new(),
            activities: Vec::new(),
            duals: Vec::new(),
        };
        // The default follows the machine, not the container's quota.
        lp.set("threads", 1)?;
        // Presolve cannot be interrupted, and re-solves skip it anyway.
        lp.set("presolve", "off")?;
        // Callers scale their rows and columns.
        lp.set("simplex_scale_strategy", 0)?;
        Ok(lp)
    }

    /// For LPs that break ties by small costs: perturbation drowns those, and undoing it takes many pivots.
    pub fn keep_costs_exact(&mut self) -> Result<()> {
        self.set("dual_simplex_cost_perturbation_multiplier", 0.0)
    }

    fn set(&mut self, option: &str, value: impl HighsOptionValue) -> Result<()> {
        self.model.try_set_option(option, value).map_err(|_| Halt::Solver(format!("HiGHS refused the option {option}")))
    }

    fn highs(&mut self) -> *mut c_void {
        self.model.as_mut_ptr()
    }

    pub fn add_row(&mut self, lower: f64, upper: f64, entries: impl IntoIterator<Item = (Col, f64)>) -> Row {
        let first_new = self.columns.live - self.new_costs.len();
        let mut on_old_columns = Vec::new();
        for (column, value) in entries {
            let place = self.columns.of(column);
            match place.checked_sub(first_new) {
                Some(new) => self.new_columns.entries[new].push((self.rows.live as HighsInt, value)),
                None => on_old_columns.push((place as HighsInt, value)),
            }
        }
        self.new_rows.push(lower, upper, on_old_columns);
        Row::from(self.rows.push())
    }

    /// A variable from 0 to `upper` that adds `gain` per unit to the objective.
    pub fn add_column(&mut self, gain: f64, upper: f64, entries: impl IntoIterator<Item = (Row, f64)>) -> Col {
        let entries = entries.into_iter().map(|(row, value)| (self.rows.of(row) as HighsInt, value));
        self.new_columns.push(0.0, upper, entries.collect());
        self.new_costs.push(-gain);
        Col::from(self.columns.push())
    }

    fn flush(&mut self) -> Result<()> {
        if !self.new_rows.lower.is_empty() {
            let rows = std::mem::take(&mut self.new_rows);
            let (starts, indices, values) = rows.compressed();
            let (count, nonzeros) = (starts.len() as HighsInt, values.len() as HighsInt);
            let (lower, upper) = (rows.lower.as_ptr(), rows.upper.as_ptr());
            // SAFETY: the bounds and starts have `count` items, the indices and values `nonzeros`.
            let status = unsafe {
                sys::Highs_addRows(
                    self.highs(),
                    count,
                    lower,
                    upper,
                    nonzeros,
                    starts.as_ptr(),
                    indices.as_ptr(),
                    values.as_ptr(),
                )
            };
            check(status, "add rows")?;
        }
        if !self.new_costs.is_empty() {
            let (columns, costs) = (std::mem::take(&mut self.new_columns), std::mem::take(&mut self.new_costs));
            let (starts, indices, values) = columns.compressed();
            let (count, nonzeros) = (starts.len() as HighsInt, values.len() as HighsInt);
            let (costs, lower, upper) = (costs.as_ptr(), columns.lower.as_ptr(), columns.upper.as_ptr());
            let (starts, indices, values) = (starts.as_ptr(), indices.as_ptr(), values.as_ptr());
            // SAFETY: the costs, bounds and starts have `count` items, the indices and values `nonzeros`.
            let status = unsafe {
                sys::Highs_addCols(self.highs(), count, costs, lower, upper, nonzeros, starts, indices, values)
            };
            check(status, "add columns")?;
        }
        Ok(())
    }

    pub fn set_row_bounds(&mut self, row: Row, lower: f64, upper: f64) -> Result<()> {
        self.flush()?;
        // SAFETY: the model is live, and HiGHS checks the index.
        let status = unsafe { sys::Highs_changeRowBounds(self.highs(), self.rows.of(row) as HighsInt, lower, upper) };
        check(status, "change a row's bounds")
    }

    pub fn set_column_bounds(&mut self, column: Col, lower: f64, upper: f64) -> Result<()> {
        self.flush()?;
        // SAFETY: the model is live, and HiGHS checks the index.
        let status =
            unsafe { sys::Highs_changeColBounds(self.highs(), self.columns.of(column) as HighsInt, lower, upper) };
        check(status, "change a column's bounds")
    }

    pub fn set_gain(&mut self, column: Col, gain: f64) -> Result<()> {
        self.flush()?;
        // SAFETY: the model is live, and HiGHS checks the index.
        check(
            unsafe { sys::Highs_changeColCost(self.highs(), self.columns.of(column) as HighsInt, -gain) },
            "change a cost",
        )
    }

    /// Values and reduced costs must not be read again before the next solve.
    pub fn remove_columns(&mut self, columns: &[Col]) -> Result<()> {
        self.flush()?;
        let doomed = self.columns.remove(columns);
        // SAFETY: `doomed` has the length given, and HiGHS checks its indices.
        let status = unsafe { sys::Highs_deleteColsBySet(self.highs(), doomed.len() as HighsInt, doomed.as_ptr()) };
        check(status, "remove columns")
    }

    /// Activities and duals must not be read again before the next solve.
    pub fn remove_rows(&mut self, rows: &[Row]) -> Result<()> {
        self.flush()?;
        let doomed = self.rows.remove(rows);
        // SAFETY: `doomed` has the length given, and HiGHS checks its indices.
        let status = unsafe { sys::Highs_deleteRowsBySet(self.highs(), doomed.len() as HighsInt, doomed.as_ptr()) };
        check(status, "remove rows")
    }

    /// Solves to optimality. Every LP built here is feasible and bounded, so anything else is a failure.
    pub fn solve(&mut self, simplex: Simplex) -> Result<()> {
        // The first solve starts from a wholly degenerate basis, where only dual steepest edge gets on well.
        // Later, its weights would cost a solve per row whenever the model has changed.
        let is_first = self.duals.is_empty();
        self.set("simplex_strategy", if is_first { Simplex::Dual } else { simplex } as i32)?;
        self.set("simplex_dual_edge_weight_strategy", if is_first { STEEPEST_EDGE } else { DEVEX })?;
        let mut status = self.run()?;
        if status != sys::MODEL_STATUS_OPTIMAL {
            // A warm start can founder or cycle on badly scaled data where a cold, scaled and perturbed solve does not.
            // SAFETY: the model is live.
            check(unsafe { sys::Highs_clearSolver(self.highs()) }, "reset")?;
            self.set("simplex_scale_strategy", 2)?;
            self.set("dual_simplex_cost_perturbation_multiplier", 1.0)?;
            self.set("simplex_strategy", Simplex::Dual as i32)?;
            status = self.run()?;
        }
        if status != sys::MODEL_STATUS_OPTIMAL {
            return Err(Halt::Solver(format!("HiGHS ended with model status {status}")));
        }
        self.read_solution()
    }

    /// Solves with every column a whole number, in at most `node_limit` nodes. Returns a proven upper
    /// bound on the objective; the values are those of the best solution found, or zeros.
    pub fn solve_whole(&mut self, node_limit: i32) -> Result<f64> {
        self.flush()?;
        self.set("presolve", "on")?;
        self.set("mip_max_nodes", node_limit)?;
        self.set("mip_rel_gap", 1e-7)?;
        let kinds = vec![sys::VAR_TYPE_INTEGER; self.columns.live];
        let last = kinds.len() as HighsInt - 1;
        // SAFETY: `kinds` has an item for each column of the range.
        let status = unsafe { sys::Highs_changeColsIntegralityByRange(self.highs(), 0, last, kinds.as_ptr()) };
        check(status, "set integers")?;
        let status = self.run()?;
        if ![sys::MODEL_STATUS_OPTIMAL, sys::MODEL_STATUS_REACHED_SOLUTION_LIMIT].contains(&status) {
            return Err(Halt::Solver(format!("HiGHS ended an integer program with model status {status}")));
        }
        self.read_solution()?;
        let mut bound = f64::NEG_INFINITY;
        // SAFETY: the name is a C string, and `bound` is a writable double.
        let status = unsafe { sys::Highs_getDoubleInfoValue(self.highs(), c"mip_dual_bound".as_ptr(), &raw mut bound) };
        check(status, "report its bound").map(|()| -bound)
    }

    fn run(&mut self) -> Result<HighsInt> {
        self.flush()?;
        self.clock.check()?;
        self.set("time_limit", self.clock.left().as_secs_f64())?;
        // SAFETY: the model is live.
        let nonzeros = unsafe { sys::Highs_getNumNz(self.highs()) } as usize;
        // This is about the nanoseconds that a pivot takes.
        let pivot = (10_000 + 30 * self.rows.live + 2 * nonzeros) as u64;
        let unless_cycling = CYCLING_PIVOTS_PER_LINE * (self.rows.live + self.columns.live + 1) as u64;
        let room = self.clock.work_left().map(|work| work / pivot).filter(|&room| room <= unless_cycling);
        if room == Some(0) {
            return Err(Halt::Work);
        }
        self.set("simplex_iteration_limit", i32::try_from(room.unwrap_or(unless_cycling)).unwrap_or(i32::MAX))?;
        // SAFETY: the model is live. The clocks are reset because the time limit adds up over runs.
        let status = unsafe {
            sys::Highs_zeroAllClocks(self.highs());
            sys::Highs_run(self.highs());
            sys::Highs_getModelStatus(self.highs())
        };
        // A failed run has no count, and leaves this at 0.
        let mut pivots: HighsInt = 0;
        // SAFETY: the name is a C string, and `pivots` is a writable integer.
        unsafe { sys::Highs_getIntInfoValue(self.highs(), c"simplex_iteration_count".as_ptr(), &raw mut pivots) };
        self.clock.spend(pivot * (PIVOTS_TO_START + u64::try_from(pivots).unwrap_or(0)));
        match status {
            sys::MODEL_STATUS_REACHED_ITERATION_LIMIT if room.is_some() => Err(Halt::Work),
            sys::MODEL_STATUS_REACHED_TIME_LIMIT => {
                self.clock.note(Timing::CutShort);
                Err(Halt::Time)
            }
            sys::MODEL_STATUS_REACHED_MEMORY_LIMIT => Err(Halt::Memory),
            status => Ok(status),
        }
    }

    fn read_solution(&mut self) -> Result<()> {
        self.values = vec![0.0; self.columns.live];
        self.reduced_costs = vec![0.0; self.columns.live];
        self.activities = vec![0.0; self.rows.live];
        self.duals = vec![0.0; self.rows.live];
        let [values, reduced_costs, activities, duals] =
            [&mut self.values, &mut self.reduced_costs, &mut self.activities, &mut self.duals]
                .map(|it| it.as_mut_ptr());
        // SAFETY: the buffers are as long as the flushed model.
        let status = unsafe { sys::Highs_getSolution(self.highs(), values, reduced_costs, activities, duals) };
        check(status, "report its solution")
    }

    /// The column's value in the last solve; 0 if it is newer.
    pub fn value(&self, column: Col) -> f64 {
        self.values.get(self.columns.of(column)).map_or(0.0, |value| value.max(0.0))
    }

    /// What forcing in one unit of the column would lose.
    pub fn loss(&self, column: Col) -> f64 {
        self.reduced_costs.get(self.columns.of(column)).copied().unwrap_or(0.0)
    }

    /// The row's left-hand side in the last solve; absent if the row is newer.
    pub fn activity(&self, row: Row) -> Option<f64> {
        self.activities.get(self.rows.of(row)).copied()
    }

    /// What one more unit on the row's right-hand side would gain; 0 if the row is newer than the last solve.
    pub fn dual(&self, row: Row) -> f64 {
        self.duals.get(self.rows.of(row)).map_or(0.0, |dual| -dual)
    }
}
