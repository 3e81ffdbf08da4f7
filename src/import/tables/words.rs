//! What the words in a row say of its state and its medium.

use super::{row::Row, sheet::Expectation};
use crate::import::{
    survey::{Medium, State},
    vocabulary,
};

const STATE: Expectation = Expectation {
    is_not: "neither up nor down",
    meanings: &["up", "down", "planned"],
    fallback: "up",
    is_strict: false,
};

const MEDIUM: Expectation = Expectation {
    is_not: "not wifi, cable or vpn",
    meanings: &["wifi", "cable", "vpn"],
    fallback: "wifi",
    is_strict: true,
};

pub fn state(row: &Row) -> State {
    // Some maps give a working link's medium as its status.
    let read = |word: &str| vocabulary::state(word).or(vocabulary::medium(word).map(|_| State::Up));
    let [online, status] = ["online", "status"].map(|field| row.word(field, &STATE, read));
    match (online, status) {
        (Some(State::Down), Some(State::Planned)) => State::Planned,
        _ => online.or(status).unwrap_or_default(),
    }
}

/// Nothing if the row does not tell.
pub fn medium(row: &Row) -> Option<Medium> {
    let read =
        |word: &str| if vocabulary::is_direction(word) { Some(None) } else { vocabulary::medium(word).map(Some) };
    let by_type = row.word("type", &MEDIUM, read).flatten();
    let by_status = row.meaning("status").and_then(vocabulary::medium);
    match row.flag("wired") {
        Some(true) => Some(Medium::Cable),
        wired => by_status.filter(|&it| it != Medium::Radio).or(by_type).or(by_status).or(wired.map(|_| Medium::Radio)),
    }
}
