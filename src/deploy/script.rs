//! One router's settings as a shell script.

use super::router::{Router, Site, band_name, destination, kilobits, plain};
use crate::model::NodeId;

const SCRIPT: &str = include_str!("router.sh");

/// The line of [`SCRIPT`] that the router's own settings replace.
const SETTINGS_MARK: &str = "# The router's settings go here.\n";

pub fn script(router: &Router, label: &str, all: &[Router], site: &Site) -> String {
    let radios = router.radios.iter().enumerate().map(|(number, radio)| {
        let rank = 1 + router.radios[..number].iter().filter(|it| it.channel.band() == radio.channel.band()).count();
        format!("\n{} {rank} {} {}", band_name(radio.channel), radio.channel.first, radio.channel.width_mhz())
    });
    let next_hops = router.next_hops.iter().map(|hop| {
        let address =
            |node: NodeId, suffix: &str| all[node].address.map_or("-".to_owned(), |it| format!("{it}{suffix}"));
        let target = hop.destination.map_or("0.0.0.0/0".to_owned(), |node| address(node, "/32"));
        let (radio, neighbour) = (hop.radio.map_or("cable".to_owned(), |it| it.to_string()), &all[hop.neighbour].name);
        format!(
            "\n{} {neighbour} {radio} {} {target} {}",
            destination(hop, all),
            kilobits(hop.mbps),
            address(hop.neighbour, "")
        )
    });
    let [uplink, downlink] = router.limits.map(|mbps| mbps.map_or(0, kilobits));
    let settings = format!(
        "# Router {} {}\nCOUNTRY='{}'\n\
         # band, which radio of that band, channel, MHz\nRADIOS='{}'\n\
         # destination, neighbour, radio, kbit/s, their two addresses\nNEXT_HOPS='{}'\n\
         # What this router's own users may send and receive; 0 means no limit.\n\
         UPLINK_KBIT={uplink}\nDOWNLINK_KBIT={downlink}\nCLIENTS=${{CLIENTS:-{}}}\n",
        router.name,
        plain(label),
        site.country.code,
        radios.collect::<String>(),
        next_hops.collect::<String>(),
        site.client_interface,
    );
    SCRIPT.replacen(SETTINGS_MARK, &settings, 1)
}
