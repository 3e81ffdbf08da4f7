//! What to buy, and what a failure would cost: many solves of variants of one scenario. docs/advice.md explains both.

mod damage;
mod ending;
mod offers;
pub mod outages;
mod search;
mod settings;

pub mod upgrades;
mod variants;

use crate::api::{check::Findings, v1};

/// The options for the plans behind an advice. The sweep would only take the time that they need.
fn without_sweep(options: Option<v1::SolveOptions>, findings: &mut Findings) -> v1::SolveOptions {
    let mut options = options.unwrap_or_default();
    match v1::Method::try_from(options.method) {
        Ok(v1::Method::Sweep) => {
            findings.problem(
                "options.method",
                "the sweep proves no bounds, which advice rests on",
                "use auto or optimal",
            );
            options.set_method(v1::Method::Optimal);
        }
        Ok(_) => options.set_method(v1::Method::Optimal),
        Err(_) => {}
    }
    options
}
