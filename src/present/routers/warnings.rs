//! What an operator must know before installing an export.

use std::collections::BTreeSet;

use super::router::{RadioSetting, Router, Site, Today};
use crate::{
    api::{Phrase, changed_by, field, phrase, v1, v1::WifiStandard},
    model::{Indexed, Scenario},
    radio::wifi::channel::WifiChannel,
};

pub fn warnings(scenario: &Scenario, routers: &[Router], site: &Site) -> Vec<Phrase> {
    let mut warnings = about_the_scenario(scenario);
    warnings.extend(about_the_channels(routers, site));
    if scenario.operation.is_csma
        && scenario.operation.protocol.is_none()
        && !(site.has_rate_limits && site.has_static_routes)
    {
        let needs = changed_by(
            "the plan's figures need its routes and rate limits",
            [field::STATIC_ROUTES, field::RATE_LIMITS],
        );
        warnings.push(phrase!(needs, ". If the mesh chooses its own routes, plan with ", field::ROUTING));
    }
    if site.has_rate_limits {
        warnings.push(
            format!(
                "rate limits work only on routers that route between {} and the mesh. They cannot work on Gluon or \
             LibreMesh, where the scripts refuse them",
                site.client_interface
            )
            .into(),
        );
    }
    let hops = routers.iter().flat_map(|router| &router.next_hops);
    let unwritten = hops.filter(|hop| hop.static_route(routers).is_none()).count();
    if unwritten > 0 {
        warnings.push(
            format!(
                "{unwritten} next hops get no static route, which needs a radio link and IPv4 addresses at its nodes"
            )
            .into(),
        );
    }
    warnings
}

fn about_the_scenario(scenario: &Scenario) -> Vec<Phrase> {
    let (network, mut warnings) = (&scenario.network, Vec::new());
    if !scenario.operation.is_csma {
        warnings.push(phrase!(
            "the plan's figures need its TDMA schedule, which OpenWrt does not run; plan with ",
            field::ACCESS.choice(v1::Access::Csma.as_str_name())
        ));
    }
    let named: Vec<_> =
        network.channels.indexed().filter_map(|(id, it)| Some((id, WifiChannel::named(&it.name)?))).collect();
    let mut pairs = named.iter().flat_map(|one| named.iter().map(move |other| (one, other)));
    if let Some(((_, one), (_, other))) = pairs.find(|(a, b)| a.1.overlaps(b.1) && !network.overlap(a.0, b.0)) {
        warnings.push(
            format!(
                "channels {one} and {other} overlap in 802.11 but not in the scenario; list them in interferes_with"
            )
            .into(),
        );
    }
    warnings
}

fn about_the_channels(routers: &[Router], site: &Site) -> Vec<Phrase> {
    let mut warnings = Vec::new();
    let radios = || routers.iter().flat_map(|router| &router.radios);
    let assumed = radios().filter(|radio| matches!(radio.today, Today::Assumed(_))).count();
    if assumed > 0 {
        warnings.push(phrase!(
            format!("today's channels of {assumed} radios are guesses. "),
            "No guess is written to a router, but if they are wrong the plan may gain nothing; import them with ",
            field::CURRENT_CHANNELS
        ));
    }
    let unknown = radios().filter(|radio| !radio.is_guess() && radio.standard == WifiStandard::Unspecified).count();
    if unknown > 0 {
        warnings.push(format!(
            "NetJSON must name a standard, and that of {unknown} radios is not known. It names 802.11n or ac, which would \
             slow a newer radio; the scripts keep each radio's own"
        ).into());
    }
    let changed: BTreeSet<WifiChannel> = radios().filter(|it| RadioSetting::changes(it)).map(|it| it.channel).collect();
    if let Some(channel) = changed.iter().find(|&&it| site.country.terms(it).is_some_and(|terms| terms.has_radar)) {
        warnings.push(format!(
            "meshing on a channel with radar, such as {channel}, needs wpad-mesh, and the scripts refuse it elsewhere. \
             Gluon lacks it by default, and does not mesh at 5 GHz in outdoor mode"
        ).into());
    }
    if changed.iter().any(|channel| channel.width_mhz() == 160) {
        warnings.push("meshing at 160 MHz needs wpad-mesh, and the scripts refuse it elsewhere".into());
    }
    warnings
}
