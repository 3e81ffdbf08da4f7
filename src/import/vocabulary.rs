//! The words with which maps name a link's medium, and the state of a node or a link.
//!
//! Words match whole, in any case, so "green" is no GRE tunnel. What is not listed here has no meaning, and the
//! caller reports it.

use super::survey::{Medium, State};
use crate::files::{simplified, truth};

/// Each meaning with its words, which are separated by spaces. A phrase is listed as one word.
type Vocabulary<T> = [(T, &'static str)];

const MEDIA: &Vocabulary<Medium> = &[
    (Medium::Radio, "wifi wireless wlan radio rf mesh ptp ptmp wds apclient"),
    (Medium::Tunnel, "vpn meshvpn openvpn tun tunnel tunneled tunnelled tunneldigger fastd l2tp l2tpv wireguard"),
    (Medium::Tunnel, "gre gretap ipsec zerotier"),
    (Medium::Cable, "cable cabled wire wired wireline eth ether ethernet lan meshlan dtd dtdlink"),
    (Medium::Cable, "fiber fibre fiberoptic fibreoptic"),
    (Medium::Other, "other"),
];

const STATES: &Vocabulary<State> = &[
    (State::Up, "up online active alive installed connected exists existing ok okay operational working testing"),
    (State::Down, "down off offline poweredoff inactive dead disabled disconnected unreachable lost broken"),
    (State::Down, "fail failed failure abandoned removed dropped decommissioned retired"),
    (State::Planned, "plan planned planning proposed proposal potential candidate reserved building future"),
];

/// The roles of a node that reaches the Internet.
const GATEWAYS: [&str; 3] = ["gateway", "gw", "pop"];

/// Those of a customer's device. A "station" or a "client" is often one end of a backhaul link, and does relay.
const CUSTOMERS: [&str; 3] = ["cpe", "customer", "subscriber"];
const RELAYS: [&str; 6] = ["relay", "repeater", "node", "router", "ap", "hub"];

/// What Gephi writes as a link's type.
const DIRECTIONS: [&str; 3] = ["directed", "undirected", "mutual"];

pub fn medium(text: &str) -> Option<Medium> {
    let (words, joined) = (words(text), simplified(text));
    // A band or a standard, as in "5.8GHz" and "802.11ac", is written in too many ways to list.
    if joined.contains("ghz") || joined.starts_with("80211") {
        let mut media = words.iter().filter_map(|word| look_up(word, MEDIA));
        return media.all(|medium| medium == Medium::Radio).then_some(Medium::Radio);
    }
    meaning(&words, MEDIA)
}

pub fn state(text: &str) -> Option<State> {
    let words = words(text);
    match (words.split_first(), truth(text)) {
        // "Not working" is down, but "not planned" need not be up.
        (Some((first, rest)), _) if first == "not" => (meaning(rest, STATES) == Some(State::Up)).then_some(State::Down),
        (_, Some(is_up)) => Some(if is_up { State::Up } else { State::Down }),
        _ => meaning(&words, STATES),
    }
}

pub fn is_gateway(role: &str) -> bool {
    GATEWAYS.contains(&simplified(role).as_str())
}

pub fn is_customer(role: &str) -> bool {
    CUSTOMERS.contains(&simplified(role).as_str())
}

pub fn is_known_role(role: &str) -> bool {
    is_gateway(role) || is_customer(role) || RELAYS.contains(&simplified(role).as_str())
}

pub fn is_direction(text: &str) -> bool {
    DIRECTIONS.contains(&simplified(text).as_str())
}

/// A phrase that is not listed means what its first word does, unless a later word says otherwise.
fn meaning<T: Copy + PartialEq>(words: &[String], vocabulary: &Vocabulary<T>) -> Option<T> {
    if let Some(meaning) = look_up(&words.concat(), vocabulary) {
        return Some(meaning);
    }
    let first = look_up(words.first()?, vocabulary)?;
    let is_contradicted = words.iter().filter_map(|word| look_up(word, vocabulary)).any(|other| other != first);
    (!is_contradicted).then_some(first)
}

/// A number at the word's end does not count, as in "eth0".
fn look_up<T: Copy>(word: &str, vocabulary: &Vocabulary<T>) -> Option<T> {
    let word = word.trim_end_matches(|it: char| it.is_ascii_digit());
    vocabulary.iter().find(|(_, words)| words.split(' ').any(|known| known == word)).map(|&(meaning, _)| meaning)
}

/// The words of a text, in lower case.
fn words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in text.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let word = word.to_lowercase();
        match words.last_mut() {
            // The one word that is spelled with a hyphen.
            Some(last) if last == "wi" && word == "fi" => last.push_str(&word),
            _ => words.push(word),
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn media_are_known_by_whole_words() {
        let cases: [(Option<Medium>, &[&str]); 4] = [
            (Some(Medium::Radio), &["WiFi", "Wi-Fi link", "wlan1", "wireless mesh", "802.11ac", "5.8GHz", "ap/client"]),
            (Some(Medium::Cable), &["eth0.2", "Ethernet", "fibre (dark)", "mesh_lan", "DtD"]),
            (Some(Medium::Tunnel), &["mesh-vpn", "WireGuard", "tun0", "L2TPv3", "GRE tunnel"]),
            (None, &["green", "tuned", "landline", "Ethan", "rfc", "ptp fiber", "no wifi", "5 GHz or cable", "", "7"]),
        ];
        for (expected, texts) in cases {
            for text in texts {
                assert!(medium(text) == expected, "{text}");
            }
        }
    }

    #[test]
    fn states_are_known_by_whole_words() {
        let cases: [(Option<State>, &[&str]); 4] = [
            (Some(State::Up), &["UP", "Working", "on-line", "active since 2019", "yes"]),
            (Some(State::Down), &["Powered Off", "not working", "0"]),
            (Some(State::Planned), &["planned (phase 2)", "Reserved", "Building"]),
            (None, &["upcoming", "office", "plant", "downtown", "installed, offline", "not planned", "was up", "not"]),
        ];
        for (expected, texts) in cases {
            for text in texts {
                assert_eq!(state(text), expected, "{text}");
            }
        }
    }
}
