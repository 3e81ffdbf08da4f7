//! What the maps of Gluon networks have in common.

use std::collections::HashSet;

use crate::{
    api::{changed_by, field, v1::Routing},
    files::simplified,
    import::{Notes, survey::Survey},
    radio::wifi::channel::Band,
};

/// The bands in which a router has clients, given its count for "wifi24" and for "wifi5".
pub fn client_bands(count: impl Fn(&str) -> Option<f64>) -> Vec<Band> {
    let names = [(Band::Ghz2, "wifi24"), (Band::Ghz5, "wifi5")];
    names.into_iter().filter(|(_, name)| count(name).is_some_and(|it| it > 0.0)).map(|(band, _)| band).collect()
}

pub fn survey(survey: Survey, notes: &mut Notes) -> Survey {
    notes.assume(changed_by(
        "gateways are the nodes with a VPN link, and the VPN servers that have mesh links",
        [field::GATEWAYS],
    ));
    Survey { routing: Some(Routing::BatmanIv), is_gluon: true, ..survey }
}

/// Tells whether a router's next hop toward the Internet is a VPN server.
pub struct NextHops {
    servers: HashSet<String>,
    routers: HashSet<String>,
    /// Some next hops are listed routers. In a file where none is, all may be addresses that it does not list.
    names_routers: bool,
}

impl NextHops {
    /// `servers` and `routers` are all their ids and addresses that the file has.
    pub fn new(servers: Vec<String>, routers: Vec<String>, hops: Vec<String>) -> Self {
        // Maps write a dash or zeros where a router has no gateway.
        let is_name =
            |name: &String| name.contains(|it| it != '0') && !["none", "null", "unknown"].contains(&name.as_str());
        let names =
            |texts: Vec<String>| texts.iter().map(|text| simplified(text)).filter(is_name).collect::<HashSet<_>>();
        let (servers, mut routers) = (names(servers), names(routers));
        routers.retain(|name| !servers.contains(name));
        Self { names_routers: !routers.is_disjoint(&names(hops)), servers, routers }
    }

    /// A server's end of a tunnel has an address of its own, which maps do not list.
    pub fn is_server(&self, hop: &str) -> bool {
        let hop = simplified(hop);
        let is_address = hop.len() == 12 && u64::from_str_radix(&hop, 16).is_ok_and(|address| address != 0);
        self.servers.contains(&hop) || (self.names_routers && is_address && !self.routers.contains(&hop))
    }
}
