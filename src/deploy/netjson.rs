//! One router's settings as a NetJSON DeviceConfiguration.

use serde_json::{Value, json};

use super::router::{Router, Site, band_name, destination, kilobits};
use crate::wifi::channel::Band;

pub fn device(router: &Router, all: &[Router], site: &Site) -> Value {
    // NetJSON cannot set a width alone, so a radio whose channel is a guess is left out whole.
    let known = || router.radios.iter().enumerate().filter(|(_, radio)| !radio.is_guess());
    let radios = known().map(|(number, radio)| {
        let protocol = if radio.channel.band() == Band::Ghz2 { "802.11n" } else { "802.11ac" };
        json!({
            "name": format!("radio{number}"), "protocol": protocol, "band": band_name(radio.channel),
            "channel": radio.channel.primary().first, "channel_width": radio.channel.width_mhz(), "country": site.country.code,
        })
    });
    let interfaces = known().map(|(number, _)| {
        let wireless = json!({ "radio": format!("radio{number}"), "mode": "802.11s", "mesh_id": site.mesh_id });
        json!({ "name": format!("mesh{number}"), "type": "wireless", "wireless": wireless })
    });
    let next_hops = router.next_hops.iter().enumerate().map(|(number, hop)| {
        json!({
            "config_name": "next_hop", "config_value": format!("hop{number}"), "destination": destination(hop, all),
            "neighbour": all[hop.neighbour].name, "via": hop.radio.map_or("cable".to_owned(), |it| format!("radio{it}")),
            "kbit": kilobits(hop.mbps),
        })
    });
    let mut device = json!({
        "type": "DeviceConfiguration", "radios": radios.collect::<Vec<_>>(), "interfaces": interfaces.collect::<Vec<_>>(),
    });
    if !router.next_hops.is_empty() {
        device["meshplan"] = next_hops.collect();
    }
    if router.limits != [None; 2] {
        // On the users' side, SQM's download is what they send.
        let [download, upload] = router.limits.map(|mbps| mbps.map_or(0, kilobits));
        device["sqm"] = json!([{
            "config_name": "queue", "config_value": "meshplan", "enabled": true, "interface": site.client_interface,
            "download": download, "upload": upload, "qdisc": "cake", "script": "piece_of_cake.qos",
        }]);
    }
    device
}
