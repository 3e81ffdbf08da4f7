//! A router and its radios.

use super::{ChannelId, Point};

#[derive(Debug, Clone)]
pub struct Radio {
    /// Ascending.
    pub channels: Vec<ChannelId>,
    pub is_fixed: bool,
    /// The channel that a fixed radio is stated to be on today.
    pub current: Option<ChannelId>,
    /// Today's channel is a guess: the scenario says so, or states none.
    pub is_current_assumed: bool,
}

impl Radio {
    pub fn has(&self, channel: ChannelId) -> bool {
        self.channels.binary_search(&channel).is_ok()
    }
}

/// Validation guarantees the position and ranges that the interference model needs; others may be 0.
#[derive(Debug, Clone)]
pub struct Node {
    pub name: String,
    /// For people; may be empty.
    pub label: String,
    pub position: Option<Point>,
    /// R_T, in metres.
    pub transmission_range: f64,
    /// R_I, in metres.
    pub interference_range: f64,
    pub radios: Vec<Radio>,
    /// Present on gateways: Mbit/s, infinite if unlimited.
    pub backhaul: Option<f64>,
    /// Its role is that of a customer's device.
    pub is_cpe: bool,
}

impl Node {
    /// What people call it.
    pub fn title(&self) -> &str {
        if self.label.is_empty() { &self.name } else { &self.label }
    }

    pub fn is_gateway(&self) -> bool {
        self.backhaul.is_some()
    }

    /// Whether it carries only its own traffic. A customer's device that is made a gateway serves others too.
    pub fn is_customer(&self) -> bool {
        self.is_cpe && !self.is_gateway()
    }

    /// Whether it passes other nodes' traffic on over the mesh. A gateway passes it only to or from the Internet.
    pub fn relays(&self) -> bool {
        !self.is_gateway() && !self.is_cpe
    }
}
