//! The largest request that is accepted.

/// Each limit is checked before what it counts is built. The names are the configuration's keys.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
pub struct Limits {
    pub max_message_mb: u64,
    pub max_nodes: u64,
    /// Listed or derived.
    pub max_links: u64,
    /// Listed and generated.
    pub max_channels: u64,
    pub max_options: u64,
    pub max_demands: u64,
    /// Separately routed groups of demands times the links and nodes.
    pub max_flow_variables: u64,
    /// An estimate of the pairs of links that conflict.
    pub max_conflict_pairs: u64,
    pub max_slots: u64,
    pub max_time_limit_s: u64,
    pub max_threads: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_message_mb: 64,
            max_nodes: 50_000,
            max_links: 400_000,
            max_channels: 256,
            max_options: 10_000_000,
            max_demands: 200_000,
            max_flow_variables: 20_000_000,
            max_conflict_pairs: 400_000_000,
            max_slots: 1_000_000,
            max_time_limit_s: 86_400,
            max_threads: 16,
        }
    }
}

impl Limits {
    pub fn max_message_bytes(&self) -> usize {
        usize::try_from(self.max_message_mb.saturating_mul(1 << 20)).unwrap_or(usize::MAX)
    }
}

/// The cores that this process may use. That follows a container's quota.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
