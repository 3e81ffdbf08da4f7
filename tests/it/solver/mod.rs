//! The solver and the verifier, through the library.

mod answers;
mod arithmetic;
mod awkward;
mod balancing;
mod brute_force;
mod certificates;
mod claims;
mod cross_check;
mod csma;
mod delays;
mod differential;
mod economy;
mod figures;
mod fixed_channels;
mod islands;
mod min_rates;
mod objectives;
mod optimal;
mod random_networks;
mod replanning;
mod self_routed;
mod sinr;
mod sweep;
mod time_limits;
mod validation;
mod verifier;
