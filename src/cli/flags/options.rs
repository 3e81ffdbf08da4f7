//! The flags that become `SolveOptions`.

use clap::ValueEnum;

use crate::{api::v1, import::Routing};

#[derive(clap::Args)]
#[command(next_help_heading = "How to solve")]
pub struct OptionFlags {
    /// What to maximise
    #[arg(long, default_value = "fairness-then-throughput")]
    objective: Objective,
    /// The least share of its demand that everyone must get
    #[arg(long, value_name = "X", default_value_t = 0.0)]
    min_fairness: f64,
    /// The algorithm
    #[arg(long, default_value = "auto")]
    method: Method,
    /// The schedule's period [default: 1000]
    #[arg(long, value_name = "T")]
    slots: Option<u32>,
    /// Return the best plan so far after this long [default: 60]
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<f64>,
    /// Stop once the plan is proven this close to the optimum [default: 0.01]
    #[arg(long, value_name = "FRACTION")]
    gap: Option<f64>,
    /// Let demands get more than they ask, to measure headroom
    #[arg(long)]
    allow_oversupply: bool,
    /// Plan without combined channels
    #[arg(long)]
    no_combining: bool,
    /// Plan the other demands when some have no path
    #[arg(long)]
    skip_unreachable: bool,
    /// Every radio keeps one channel, which the solver chooses
    #[arg(long)]
    fixed_channels: bool,
    /// Every node has one next hop
    #[arg(long)]
    single_path: bool,
    /// Change the channel of at most this many fixed radios
    #[arg(long, value_name = "N")]
    max_retunes: Option<u32>,
    /// How radios share a channel [default: as the scenario says, else tdma]
    #[arg(long)]
    access: Option<Access>,
    /// Who chooses the routes of ordinary Wi-Fi [default: as the scenario says, else planned]
    #[arg(long)]
    routing: Option<Routing>,
    /// Threads for the optimal method; the plan does not depend on it [default: 1]
    #[arg(long, value_name = "COUNT")]
    threads: Option<u32>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Objective {
    /// Fairness, then throughput without giving any of it up
    FairnessThenThroughput,
    /// The least share of its demand that anyone gets
    Fairness,
    /// The total served, with everyone at --min-fairness or more
    Throughput,
    /// The least share, then the least of those that can still rise, and so on
    Leximin,
    /// The geometric mean of the shares, with everyone at --min-fairness or more
    Proportional,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// The optimal method, then the sweep
    Auto,
    /// The C sweep of Li et al.
    Sweep,
    /// Column generation, with a proven bound
    Optimal,
}

#[derive(Clone, Copy, ValueEnum)]
enum Access {
    /// Synchronised slots
    Tdma,
    /// Ordinary Wi-Fi: fixed channels, single paths and a rate limit for each source
    Csma,
}

impl From<&OptionFlags> for v1::SolveOptions {
    fn from(flags: &OptionFlags) -> Self {
        let objective = match flags.objective {
            Objective::FairnessThenThroughput => v1::Objective::FairnessThenThroughput,
            Objective::Fairness => v1::Objective::Fairness,
            Objective::Throughput => v1::Objective::Throughput,
            Objective::Leximin => v1::Objective::Leximin,
            Objective::Proportional => v1::Objective::Proportional,
        };
        let method = match flags.method {
            Method::Auto => v1::Method::Auto,
            Method::Sweep => v1::Method::Sweep,
            Method::Optimal => v1::Method::Optimal,
        };
        let access = match flags.access {
            None => v1::Access::Unspecified,
            Some(Access::Tdma) => v1::Access::Tdma,
            Some(Access::Csma) => v1::Access::Csma,
        };
        Self {
            objective: objective.into(),
            min_fairness: flags.min_fairness,
            method: method.into(),
            period_slots: flags.slots,
            time_limit_s: flags.time_limit,
            gap: flags.gap,
            allow_oversupply: flags.allow_oversupply,
            disable_combining: flags.no_combining,
            skip_unreachable_demands: flags.skip_unreachable,
            stream_plans: false,
            threads: flags.threads.unwrap_or(0),
            fixed_channels: flags.fixed_channels,
            single_path: flags.single_path,
            max_retunes: flags.max_retunes,
            access: access.into(),
            routing: flags.routing.map_or(v1::Routing::Unspecified, Into::into).into(),
        }
    }
}
