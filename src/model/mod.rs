//! The checked domain types. Nothing here does I/O or knows about protobuf.

mod cells;
mod certificate;
mod commodity;
mod constraints;
mod delay;
mod geometry;
mod ids;
mod installed;
mod limits;
mod link_signals;
mod network;
mod node;
mod operation;
mod outcome;
mod plan;
mod reachability;
mod scarce;
mod scenario;
mod schedule;
mod settings;
mod sinr;
mod split;
mod tolerance;

pub use cells::Cells;
pub use certificate::{
    AirtimeRule, Branch, Claim, Difficulty, Hub, IslandProofs, PriceList, Proof, SlotCount, WeightedRates,
};
pub use commodity::{Commodity, commodities, internet, may_forward};
pub use constraints::{Budget, Constraints, CostPattern, Costs, Resource};
pub use delay::Delays;
pub use geometry::{Extent, Point, SpatialIndex};
pub(crate) use ids::index_type;
pub use ids::{ChannelId, DemandId, Indexed, LinkId, NodeId, RateId};
pub use installed::Installed;
pub use limits::{Limits, cores};
pub use network::{Assignment, Channel, Interference, Link, MAX_RADIOS, Network, RadioPair, Tuning};
pub use node::{Node, Radio};
pub use operation::{HEARD_CHARGE, HIDDEN_CHARGE, Operation, Protocol, SENSING_SHARE, todays_channels};
pub use outcome::{
    Bottleneck, CLOSED_GAP, ChangeStep, Comparison, Ending, IslandOutcome, Level, Step, SweepIteration, SweepResult,
    Today, relative_gap,
};
pub use plan::{Plan, geometric_mean};
pub use reachability::unreachable_demands;
pub use scarce::Scarce;
pub use scenario::{Demand, Rates, Scenario};
pub use schedule::{Hop, Route, Schedule, Slots, Transmission};
pub use settings::{Objective, Purpose, RequestedMethod, Settings, SlotOrder, Stage};
pub use sinr::{Rate, SignalKey, Sinr, Unlisted, decibels, from_decibels};
pub use split::{Part, combine};
pub use tolerance::{TOLERANCE, exceeds, holds_floor, loosened};
