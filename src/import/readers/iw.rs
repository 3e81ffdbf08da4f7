//! The output of examples/survey.sh, for any number of routers: a few lines on each, and what `iw` says of its radios.

use crate::{
    api::{Fault, check::LONGEST_ID},
    import::{
        account::{Account, Kind},
        budget::Item,
        context::Context,
        measurements::foreign_share,
        quantities::frequencies,
        signals::RECEIVED_DBM,
        survey::{Connection, MeasuredRadio, Peer, Site, Survey},
    },
    model::MAX_RADIOS,
    radio::wifi::{channel::WifiChannel, models::Standard},
};

const HEADING: &str = "meshplan survey";

/// A radio has association ids for this many.
const MOST_PEERS: usize = 2007;

/// More than Wi-Fi has at 2.4 and 5 GHz, so only repeats lie beyond.
const MOST_CHANNELS: usize = 64;

pub fn recognises(text: &str) -> bool {
    text.lines().any(|line| line.trim().starts_with(HEADING))
}

/// The routers, linked wherever one lists another as its peer.
pub fn read(text: &str, context: &mut Context) -> Result<Survey, Fault> {
    let sites = routers(text, Kind::Nodes, context)?;
    let links = links(&sites, &mut context.notes.account);
    Ok(Survey { sites, links: Some(links), ..Default::default() })
}

/// `kind` is what they count as in the account: they are no nodes if they only add to a map's.
pub fn routers(text: &str, kind: Kind, context: &mut Context) -> Result<Vec<Site>, Fault> {
    context.budget.spend(Item::Cells, text.lines().count())?;
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let (mut sites, count) = (Vec::new(), sections(&lines, HEADING).count());
    let stations = sections(&lines, "Station ").count();
    context.budget.spend(Item::Records, count + stations)?;
    let table = context.notes.account.enter("routers", kind, count, Vec::new());
    for (number, router) in sections(&lines, HEADING).enumerate() {
        if router[0] != format!("{HEADING} 1") {
            return Err(
                format!("router {} was surveyed by a script that this release does not know", number + 1).into()
            );
        }
        let (mac, label) = (value(router, "mac:"), value(router, "hostname:").unwrap_or_default().to_owned());
        let id = mac.map_or(label.clone(), |mac| mac.replace(':', ""));
        if id.is_empty() || id.len() > LONGEST_ID {
            return Err(format!("router {} has no hostname of 1 to {LONGEST_ID} bytes", number + 1).into());
        }
        let mut measured = Vec::new();
        for interface in sections(router, "Interface ") {
            match radio(interface) {
                Some(_) if measured.len() == MAX_RADIOS => {
                    return Err(
                        format!("router {} has more than the limit of {MAX_RADIOS} mesh radios", number + 1).into()
                    );
                }
                Some(radio) if radio.peers.len() > MOST_PEERS => {
                    return Err(format!(
                        "router {} has more than the limit of {MOST_PEERS} peers on a radio",
                        number + 1
                    )
                    .into());
                }
                Some(radio) => measured.push(radio),
                None => context.notes.drop("mesh interfaces that are on no channel at 2.4 or 5 GHz", &id),
            }
        }
        sites.push(Site {
            addresses: mac
                .map(str::to_owned)
                .into_iter()
                .chain(measured.iter().flat_map(|it| it.interface.clone()))
                .collect(),
            models: value(router, "model:").map(str::to_owned).into_iter().collect(),
            mac: mac.map(str::to_owned),
            label,
            measured,
            ..Site::new(id, table.record(number))
        });
    }
    if sites.is_empty() {
        return Err(format!("this is not the output of survey.sh, which begins with \"{HEADING}\"").into());
    }
    let peers: usize = sites.iter().flat_map(|site| &site.measured).map(|radio| radio.peers.len()).sum();
    if peers < stations {
        let reason = "stations without an established mesh link and a bitrate";
        context.notes.account.enter_unread("other stations", stations - peers, reason);
    }
    Ok(sites)
}

fn links(sites: &[Site], account: &mut Account) -> Vec<Connection> {
    let mut peers = Vec::new();
    for site in sites {
        for radio in &site.measured {
            peers.extend(radio.peers.iter().map(|peer| (site, radio, peer)));
        }
    }
    let table = account.enter("stations", Kind::Links, peers.len(), Vec::new());
    let link = |(row, (site, radio, peer)): (usize, (&Site, &MeasuredRadio, &Peer))| Connection {
        states_medium: true,
        rate_mbps: Some(peer.phy_mbps),
        interfaces: [radio.interface.clone(), Some(peer.address.clone())],
        ..Connection::new([site.id.clone(), peer.address.clone()], table.record(row))
    };
    peers.into_iter().enumerate().map(link).collect()
}

/// The runs of lines that each begin with `start`.
fn sections<'a>(lines: &'a [&'a str], start: &'a str) -> impl Iterator<Item = &'a [&'a str]> {
    lines.chunk_by(move |_, next| !next.starts_with(start)).filter(move |section| section[0].starts_with(start))
}

/// What follows `name` in the first line that begins with it.
fn value<'a>(lines: &[&'a str], name: &str) -> Option<&'a str> {
    lines.iter().find_map(|line| line.strip_prefix(name)).map(str::trim).filter(|rest| !rest.is_empty())
}

fn leading_number(text: &str) -> Option<f64> {
    text.split_whitespace().next()?.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0)
}

/// From a text that begins with a frequency in MHz.
fn channel_at(text: &str) -> Option<WifiChannel> {
    frequencies::channel_at(leading_number(text)?)
}

fn radio(lines: &[&str]) -> Option<MeasuredRadio> {
    // As in "44 (5220 MHz), width: 80 MHz, center1: 5210 MHz". Channel numbers start again at 6 GHz.
    let tuning = value(lines, "channel ")?;
    let primary = channel_at(tuning.split_once('(')?.1)?;
    let width = tuning.split_once("width:").and_then(|(_, rest)| leading_number(rest));
    let mut radio = MeasuredRadio::on(width.and_then(|width| primary.widened(width as usize)).unwrap_or(primary));
    radio.interface = value(lines, "addr ").filter(|address| address.len() <= LONGEST_ID).map(str::to_lowercase);

    let marks = [("HE Iftypes", Standard::Ax), ("VHT Capabilities", Standard::Ac), ("HT20", Standard::N)];
    let is_marked = |mark: &str| lines.iter().any(|line| line.starts_with(mark));
    radio.standard = marks.into_iter().find(|(mark, _)| is_marked(mark)).map(|(_, standard)| standard);
    // As in "* 5260.0 MHz [52] (20.0 dBm) (radar detection)". On a radar channel, "no IR" holds only until a check.
    let is_barred = |line: &str| line.contains("disabled") || (line.contains("no IR") && !line.contains("radar"));
    let listed = lines.iter().filter(|line| line.contains(" MHz [") && !is_barred(line));
    radio.usable = listed.filter_map(|line| channel_at(line.strip_prefix("* ")?)).take(MOST_CHANNELS).collect();

    radio.peers = sections(lines, "Station ").filter_map(peer).collect();
    radio.heard = sections(lines, "Station ").filter_map(signal).take(MOST_PEERS).collect();
    radio.busy = sections(lines, "frequency:").filter_map(busy_time).take(MOST_CHANNELS).collect();
    Some(radio)
}

fn peer(lines: &[&str]) -> Option<Peer> {
    if value(lines, "mesh plink:").is_some_and(|state| state != "ESTAB") {
        return None;
    }
    // As in "390.0 MBit/s VHT-MCS 4 80MHz short GI VHT-NSS 2".
    let bitrate = value(lines, "tx bitrate:")?;
    Some(Peer {
        address: value(lines, "Station ")?.split_whitespace().next()?.to_lowercase(),
        phy_mbps: leading_number(bitrate).filter(|&mbps| mbps > 0.0)?,
        width_mhz: bitrate.split_whitespace().find_map(|word| word.strip_suffix("MHz")?.parse().ok()).unwrap_or(20),
    })
}

/// A station's address and signal, from a line such as "signal avg: -61 [-63, -66] dBm".
fn signal(lines: &[&str]) -> Option<(String, f64)> {
    let dbm =
        |name: &str| value(lines, name)?.split_whitespace().next()?.parse().ok().filter(|it| RECEIVED_DBM.contains(it));
    Some((value(lines, "Station ")?.split_whitespace().next()?.to_lowercase(), dbm("signal avg:").or(dbm("signal:"))?))
}

fn busy_time(lines: &[&str]) -> Option<(WifiChannel, f64)> {
    let time = |name: &str| value(lines, &format!("channel {name} time:")).and_then(leading_number);
    // On a channel that it only scanned, nothing that a radio received was meant for it.
    let received = if lines[0].contains("in use") { time("receive") } else { None };
    let own = received.unwrap_or(0.0) + time("transmit").unwrap_or(0.0);
    Some((channel_at(value(lines, "frequency:")?)?, foreign_share(time("active")?, time("busy")?, own)?))
}
