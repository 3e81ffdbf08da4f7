//! What is known of radio itself: the channels and rules of 802.11, antennas, the terrain, and link budgets.

pub mod antenna;
pub mod propagation;
pub mod terrain;
pub mod wifi;
