//! One router's settings as a shell script: a few variables, in a program that is the same for all routers.

use sha2::{Digest, Sha256};

use super::router::{RadioSetting, Router, Site, Today, band_name, kilobits, plain};

const PROGRAM: [&str; 5] = [
    include_str!("head.sh"),
    include_str!("radios.sh"),
    include_str!("settings.sh"),
    include_str!("trial.sh"),
    include_str!("steps.sh"),
];

/// The line of [`PROGRAM`] that the router's own settings replace.
const SETTINGS_MARK: &str = "# The router's settings go here.\n";

pub fn script(router: &Router, label: &str, all: &[Router], site: &Site) -> String {
    let radios: String = router.radios.iter().enumerate().map(|(number, it)| radio_line(number, it, site)).collect();
    let mut next_hops = String::new();
    for route in router.next_hops.iter().filter_map(|hop| hop.static_route(all)) {
        next_hops += &format!("\n{} {} {}", route.radio, route.target, route.gateway);
    }
    let [uplink, downlink] = router.limits.map(|mbps| mbps.map_or(0, kilobits));
    let settings = format!(
        "COUNTRY='{country}'\n\
         # Each radio's number and band, how today's channel is known, and that channel. A radio that changes also has\n\
         # its planned channel, its MHz, whether there is radar, and the 20 MHz channels that it covers.\n\
         RADIOS='{radios}'\n\
         # Static routes: the radio's number, the destination, the neighbour.\n\
         HAS_ROUTES={has_routes}\nNEXT_HOPS='{next_hops}'\n\
         # What this router's own users may send and receive; 0 means no limit.\n\
         UPLINK_KBIT={uplink}\nDOWNLINK_KBIT={downlink}\nCLIENTS=${{CLIENTS:-{clients}}}\n",
        country = site.country.code,
        has_routes = if site.has_static_routes { "yes" } else { "no" },
        clients = site.client_interface,
    );
    // The router tells one plan's record from another's by this id.
    let id = format!("{:x}", Sha256::digest(&settings));
    let settings = format!("# Router {} {}\nPLAN={}\n{settings}", router.name, plain(label), &id[..16]);
    PROGRAM.join("\n").replacen(SETTINGS_MARK, &settings, 1)
}

fn radio_line(number: usize, radio: &RadioSetting, site: &Site) -> String {
    let channel = radio.channel;
    let today = match radio.today {
        Today::Stated(today) => format!("stated {}", today.primary()),
        Today::Assumed(today) => format!("assumed {}", today.primary()),
        Today::Unconfigured => "unconfigured -".to_owned(),
    };
    let line = format!("\n{number} {} {today}", band_name(channel));
    if !radio.changes() {
        return line;
    }
    let radar = if site.country.terms(channel).is_some_and(|terms| terms.has_radar) { "radar" } else { "clear" };
    let parts: Vec<String> = channel.parts().map(|part| part.to_string()).collect();
    format!("{line} {} {} {radar} {}", channel.primary(), channel.width_mhz(), parts.join(" "))
}
