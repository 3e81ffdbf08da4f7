//! Gluon derives each interface's address from the router's own, so an address tells which radio it is on.

use md5::{Digest, Md5};

/// The number of the radio that has this mesh interface. Nothing if the driver brought an address of its own.
pub fn radio_number(router_mac: &str, interface: &str) -> Option<u8> {
    let bytes: Vec<u8> = interface.split(':').map(|byte| u8::from_str_radix(byte, 16).ok()).collect::<Option<_>>()?;
    let [leading @ .., last] = <[u8; 6]>::try_from(bytes).ok()?;
    let mut base = Md5::digest(router_mac.to_lowercase());
    base[0] = (base[0] | 0x02) & !0x01;
    if leading != base[..5] {
        return None;
    }
    // Each radio has four slots: the second is for 802.11s, and the third for the older IBSS.
    match last.wrapping_sub(base[5] & !0x07) {
        slot @ (1 | 2 | 5 | 6 | 9) => Some(slot / 4),
        _ => None,
    }
}
