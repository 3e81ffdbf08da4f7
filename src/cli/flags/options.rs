//! The flags that become `SolveOptions`.

use clap::ValueEnum;

use crate::api::v1;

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
    /// What to put the slots in order for [default: switches]
    #[arg(long)]
    order: Option<Order>,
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
    /// Threads for the solve; the plan does not depend on it [default: the cores that are idle]
    #[arg(long, value_name = "COUNT")]
    threads: Option<u32>,
    /// Put the proofs of its bounds into the plan, so that `meshplan verify` can confirm them
    #[arg(long)]
    certificate: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Objective {
    /// Fairness, then throughput without giving any of it up
    FairnessThenThroughput = v1::Objective::FairnessThenThroughput as isize,
    /// The least share of its demand that anyone gets
    Fairness = v1::Objective::Fairness as isize,
    /// The total served, with everyone at --min-fairness or more
    Throughput = v1::Objective::Throughput as isize,
    /// The least share, then the least of those that can still rise, and so on
    Leximin = v1::Objective::Leximin as isize,
    /// The geometric mean of the shares, with everyone at --min-fairness or more
    Proportional = v1::Objective::Proportional as isize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// The optimal method, and the sweep beside it
    Auto = v1::Method::Auto as isize,
    /// The C sweep of Li et al.
    Sweep = v1::Method::Sweep as isize,
    /// Column generation, with a proven bound
    Optimal = v1::Method::Optimal as isize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Order {
    /// Few channel switches
    Switches = v1::SlotOrder::Switches as isize,
    /// Short delays, at the same rates
    Delay = v1::SlotOrder::Delay as isize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Access {
    /// Synchronised slots
    Tdma = v1::Access::Tdma as isize,
    /// Ordinary Wi-Fi: fixed channels, single paths and a rate limit for each source
    Csma = v1::Access::Csma as isize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Routing {
    /// The plan does, and each source must be held to its rate
    Planned = v1::Routing::Planned as isize,
    /// batman-adv's BATMAN_IV, as on most Gluon and LibreMesh networks
    BatmanIv = v1::Routing::BatmanIv as isize,
    /// batman-adv's BATMAN_V
    BatmanV = v1::Routing::BatmanV as isize,
    /// Babel or OLSRv1
    Etx = v1::Routing::Etx as isize,
    /// 802.11s forwarding or OLSRv2
    Airtime = v1::Routing::Airtime as isize,
}

impl From<&OptionFlags> for v1::SolveOptions {
    fn from(flags: &OptionFlags) -> Self {
        Self {
            objective: flags.objective as i32,
            min_fairness: flags.min_fairness,
            method: flags.method as i32,
            period_slots: flags.slots,
            order: flags.order.map_or(0, |order| order as i32),
            time_limit_s: flags.time_limit,
            gap: flags.gap,
            allow_oversupply: flags.allow_oversupply,
            disable_combining: flags.no_combining,
            skip_unreachable_demands: flags.skip_unreachable,
            stream_plans: false,
            threads: flags.threads.unwrap_or(0),
            certificate: flags.certificate,
            fixed_channels: flags.fixed_channels,
            single_path: flags.single_path,
            max_retunes: flags.max_retunes,
            access: flags.access.map_or(0, |access| access as i32),
            routing: flags.routing.map_or(0, |routing| routing as i32),
        }
    }
}
