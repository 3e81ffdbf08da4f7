//! One router's settings as a NetJSON DeviceConfiguration.

use serde_json::{Value, json};

use super::router::{Router, Site, band_name, destination, kilobits};
use crate::{api::v1::WifiStandard, radio::wifi::channel::Band};

pub fn device(router: &Router, all: &[Router], site: &Site) -> Value {
    // NetJSON cannot set a width alone, so a radio whose channel is a guess is left out whole.
    let known = || router.radios.iter().enumerate().filter(|(_, radio)| !radio.is_guess());
    let radios = known().map(|(number, radio)| {
        let protocol = match radio.standard {
            WifiStandard::Ax => "802.11ax",
            _ if radio.channel.band() == Band::Ghz2 => "802.11n",
            WifiStandard::N if radio.channel.width_mhz() <= 40 => "802.11n",
            _ => "802.11ac",
        };
        json!({
            "name": format!("radio{number}"), "protocol": protocol, "band": band_name(radio.channel),
            "channel": radio.channel.primary().first, "channel_width": radio.channel.width_mhz(), "country": site.country.code,
        })
    });
    let network_of = |number: usize| site.mesh_network.map_or(format!("mesh_radio{number}"), str::to_owned);
    let interfaces = known().map(|(number, _)| {
        let mut wireless = json!({
            "radio": format!("radio{number}"), "mode": "802.11s", "mesh_id": site.mesh_id, "network": [network_of(number)],
        });
        if site.runs_batman {
            wireless["mesh_fwding"] = json!(false);
        }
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
    if site.runs_batman && site.mesh_network.is_none() && known().next().is_some() {
        let attached = |(number, _)| json!({ "config_name": "interface", "config_value": network_of(number), "proto": "batadv_hardif", "master": "bat0" });
        device["network"] = known().map(attached).collect();
    }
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
