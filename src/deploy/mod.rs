//! From a plan to real routers: the channels of 802.11, each country's rules, and settings for OpenWrt.

pub mod openwrt;
mod rollout;
mod router;
