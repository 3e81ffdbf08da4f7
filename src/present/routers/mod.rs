//! From a plan to real routers: settings for OpenWrt, their order, and the network once they are installed.

pub mod installed;
mod netjson;
pub mod openwrt;
mod rollout;
mod router;
mod script;
mod warnings;
