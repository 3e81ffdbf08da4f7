//! What the maps of Gluon networks have in common.

use crate::{
    formats::import::{Notes, Routing, survey::Survey},
    wifi::channel::Band,
};

/// The bands in which a router has clients, given its count for "wifi24" and for "wifi5".
pub fn client_bands(count: impl Fn(&str) -> Option<f64>) -> Vec<Band> {
    let names = [(Band::Ghz2, "wifi24"), (Band::Ghz5, "wifi5")];
    names.into_iter().filter(|(_, name)| count(name).is_some_and(|it| it > 0.0)).map(|(band, _)| band).collect()
}

pub fn survey(survey: Survey, notes: &mut Notes) -> Survey {
    notes.assume(
        "gateways are the nodes with a VPN link, and the VPN servers that have mesh links (--gateway adds more)",
    );
    Survey { routing: Some(Routing::BatmanIv), is_gluon: true, ..survey }
}
