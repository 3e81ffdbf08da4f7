//! Why a proof is not accepted.

use std::fmt;

#[derive(Debug, Clone, PartialEq)]
pub enum Flaw {
    /// Something that it says is untrue of the scenario.
    False(String),
    /// It may well be true, but checking it would take too long.
    TooLarge,
}

impl Flaw {
    /// `Ok` if the condition holds.
    pub fn unless(condition: bool, cause: impl fmt::Display) -> Result<(), Self> {
        if condition { Ok(()) } else { Err(Self::False(cause.to_string())) }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::False(cause) => formatter.write_str(cause),
            Self::TooLarge => formatter.write_str("the proof is too large to check"),
        }
    }
}

/// The steps that checking may still take. They are counted, so that the verdict does not depend on the machine.
#[derive(Clone)]
pub struct Steps(pub u64);

impl Default for Steps {
    /// As many as one certificate may take.
    fn default() -> Self {
        Self(10_000_000_000)
    }
}

impl Steps {
    pub fn spend(&mut self, count: usize) -> Result<(), Flaw> {
        self.0 = self.0.checked_sub(count as u64).ok_or(Flaw::TooLarge)?;
        Ok(())
    }
}

/// Prices and weights above this could overflow in sums.
const MOST_PRICE: f64 = 1e100;

pub fn check_price(price: f64) -> Result<(), Flaw> {
    Flaw::unless((0.0..=MOST_PRICE).contains(&price), format_args!("{price} is not a price or weight from 0 to 1e100"))
}
