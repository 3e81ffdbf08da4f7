//! What is known of radio itself: the channels and rules of 802.11, the terrain, and link budgets over it.

pub mod propagation;
pub mod terrain;
pub mod wifi;
