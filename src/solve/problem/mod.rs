//! What every method works on: the instance, the goal, and when to halt.

mod build;
mod clock;
pub mod connection;
mod goal;
mod halt;
mod identity;
mod instance;
pub mod kept_paths;
mod layout;
mod signals;
pub mod threads;
mod warm_start;

pub use clock::{Clock, NEARLY_ALL, Timing};
pub use goal::{Goal, LEVEL_TOLERANCE, LP_NOISE};
pub use halt::{Halt, Result, quietly};
pub use identity::Problem;
pub use instance::{ArcId, FlowArc, Instance, LinkChannel, LinkChannelId, SideLimit, TxOption, radios_in};
pub use layout::{Destination, Layout};
pub use signals::{LinkSignal, Signals};
pub use warm_start::WarmStart;
