//! Collects problems and warnings, and holds the checks that many fields share.

use std::{cmp::Ordering, collections::HashMap, fmt::Display, ops::RangeInclusive};

use crate::api::{Phrase, quote, v1::Problem};

/// Beyond this many, a list says only that there are more.
const MOST_PROBLEMS: usize = 10_000;
const MOST_WARNINGS: usize = 200;

pub const LONGEST_ID: usize = 256;

/// Ranges that no real network leaves.
pub const RATE_MBPS: RangeInclusive<f64> = 1e-4..=1e7;
pub const LENGTH_M: RangeInclusive<f64> = 0.0..=1e8;
pub const AMOUNT: RangeInclusive<f64> = 0.0..=1e15;

#[derive(Default)]
pub struct Findings {
    pub problems: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// The configuration keys of the limits that the request passes.
    pub passed_limits: Vec<&'static str>,
}

/// Why a request cannot be solved.
pub type Refusal = Findings;

fn push(list: &mut Vec<Problem>, most: usize, field: &dyn Display, cause: &dyn Display, remedy: Phrase) {
    list.push(match list.len().cmp(&most) {
        Ordering::Less => Problem::new(field.to_string(), cause.to_string(), remedy),
        Ordering::Equal => {
            Problem::new("scenario".into(), format!("only the first {most} are listed"), "mend those first".into())
        }
        Ordering::Greater => return,
    });
}

impl Findings {
    pub fn problem(&mut self, field: impl Display, cause: impl Display, remedy: impl Into<Phrase>) {
        push(&mut self.problems, MOST_PROBLEMS, &field, &cause, remedy.into());
    }

    pub fn warn(&mut self, field: impl Display, cause: impl Display, remedy: impl Into<Phrase>) {
        push(&mut self.warnings, MOST_WARNINGS, &field, &cause, remedy.into());
    }

    /// Adds the problems of a refusal.
    pub fn absorb<T>(&mut self, result: Result<T, Refusal>) -> Option<T> {
        result.map_err(|refusal| self.problems.extend(refusal.problems)).ok()
    }

    pub fn require<T>(&mut self, value: Option<T>, field: impl Display, remedy: &str) -> Option<T> {
        if value.is_none() {
            self.problem(field, "it is missing", remedy);
        }
        value
    }

    /// Returns `value`, or a harmless stand-in after recording that it is out of range.
    pub fn number(&mut self, field: impl Display, value: f64, range: RangeInclusive<f64>) -> f64 {
        if range.contains(&value) {
            // Adding zero turns -0 into 0.
            return value + 0.0;
        }
        let show =
            |it: f64| if it != 0.0 && !(1e-4..1e7).contains(&it.abs()) { format!("{it:e}") } else { it.to_string() };
        let cause =
            if value.is_nan() { "NaN is not a number".to_owned() } else { format!("{} is out of range", show(value)) };
        self.problem(
            field,
            cause,
            format_args!("give a number from {} to {}", show(*range.start()), show(*range.end())),
        );
        1.0_f64.clamp(*range.start(), *range.end())
    }

    pub fn known_value<E: TryFrom<i32>>(&mut self, field: &str, number: i32) {
        if E::try_from(number).is_err() {
            self.problem(field, format_args!("{number} is not a known value"), "use one that this server's API lists");
        }
    }

    pub fn zero_or(&mut self, field: impl Display, value: f64, range: RangeInclusive<f64>) -> f64 {
        if value == 0.0 { 0.0 } else { self.number(field, value, range) }
    }

    /// Nothing if `count` passes the limit with this configuration key.
    pub fn within_limit(
        &mut self,
        field: &str,
        count: u64,
        what: &str,
        (key, most): (&'static str, u64),
    ) -> Option<()> {
        if count > most {
            self.over_limit(field, format_args!("{count} {what}"), (key, most));
        }
        (count <= most).then_some(())
    }

    pub fn over_limit(&mut self, field: &str, what: impl Display, (key, most): (&'static str, u64)) {
        self.passed_limits.push(key);
        let cause = format_args!("{what} pass the limit limits.{key} = {most}");
        self.problem(field, cause, "ask for less, or have the limit raised in the configuration");
    }
}

/// The ids of one kind of thing.
pub struct Names<Id> {
    kind: &'static str,
    ids: HashMap<String, Id>,
}

impl<Id: Copy + From<usize>> Names<Id> {
    pub(super) fn new(kind: &'static str) -> Self {
        Self { kind, ids: HashMap::new() }
    }

    pub fn of<'a>(kind: &'static str, names: impl Iterator<Item = &'a String>) -> Self {
        Self { kind, ids: names.enumerate().map(|(index, name)| (name.clone(), index.into())).collect() }
    }

    pub(super) fn declare(&mut self, field: impl Display, name: &str, index: usize, findings: &mut Findings) {
        let kind = self.kind;
        if name.is_empty() || name.len() > LONGEST_ID {
            let cause = format_args!("the id has {} bytes", name.len());
            findings.problem(field, cause, format_args!("name the {kind} with 1 to {LONGEST_ID} bytes"));
        } else if self.ids.contains_key(name) {
            findings.problem(
                field,
                format_args!("duplicate {kind} {}", quote(name)),
                format_args!("give each {kind} its own id"),
            );
        } else {
            self.ids.insert(name.to_owned(), index.into());
        }
    }

    pub fn get(&self, name: &str) -> Option<Id> {
        self.ids.get(name).copied()
    }

    pub fn find(&self, field: impl Display, name: &str, findings: &mut Findings) -> Option<Id> {
        let (id, kind) = (self.get(name), self.kind);
        if id.is_none() {
            let remedy = format_args!("use the id of a listed {kind}, or list this one");
            findings.problem(field, format_args!("unknown {kind} {}", quote(name)), remedy);
        }
        id
    }
}
