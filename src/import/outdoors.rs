//! The channels that radios may use outdoors.

use super::{Notes, Options};
use crate::{
    api::{Fault, Phrase, changed_by, field, phrase},
    radio::wifi::{channel::WifiChannel, rules::Country},
};

/// Most countries allow these outdoors.
const USUAL: &str = "100-112";

/// Four adjacent channels at 5 GHz that have full power outdoors, without radar if the country has any such.
pub fn channels_at_5_ghz(options: &Options, notes: &mut Notes) -> Result<Vec<String>, Fault> {
    let blocks = || WifiChannel::wide().filter(|wide| wide.parts().len() == 4);
    let (block, has_radar) = match &options.country {
        None => (WifiChannel::named(USUAL), true),
        Some(code) => {
            let country = Country::named(code)?;
            let is_usable = |part: WifiChannel| country.terms(part).is_some_and(|it| !it.is_indoor_only && !it.is_weak);
            let has_radar =
                |wide: &WifiChannel| wide.parts().any(|part| country.terms(part).is_some_and(|it| it.has_radar));
            let block = blocks().filter(|wide| wide.parts().all(is_usable)).min_by_key(has_radar);
            (block, block.as_ref().is_some_and(has_radar))
        }
    };
    let lacking = || {
        Fault::new("the country allows no four adjacent channels at 5 GHz outdoors")
            .remedy(phrase!("list others with ", field::CHANNELS))
    };
    let block = block.ok_or_else(lacking)?;
    let radar = if has_radar { "; a radio must leave those when it hears radar" } else { "" };
    notes.assume(changed_by(
        format!("the sites are outdoors, so they take channels {} to {}{radar}", block.first, block.last),
        [field::COUNTRY, field::CHANNELS],
    ));
    Ok(block.parts().map(|part| part.to_string()).collect())
}

/// Whether the options bar a channel for being allowed only indoors.
pub fn is_barred(channel: WifiChannel, options: &Options) -> bool {
    let terms = options.country.as_ref().and_then(|code| Country::named(code).ok()?.terms(channel));
    options.is_outdoor() && terms.is_some_and(|terms| terms.is_indoor_only)
}

/// For a channel that the user has asked for, and that the country does not allow where the sites are.
pub fn refusal(channel: WifiChannel, country: &Country) -> Fault {
    let cause = format!("channel {channel} is not allowed in {}", country.code);
    if country.allows(channel, false) {
        Fault::new(format!("{cause} outdoors")).remedy(if_indoors())
    } else {
        Fault::new(cause)
    }
}

pub fn if_indoors() -> Phrase {
    phrase!("if all sites are indoors, say so with ", field::OUTDOOR.text("false"))
}
