//! The messages' descriptors, for code that handles any message by its fields.

use std::sync::LazyLock;

use prost::{Message, Name};
use prost_reflect::{DescriptorPool, DynamicMessage, EnumValueDescriptor, MessageDescriptor};

pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.binpb"));

pub static POOL: LazyLock<DescriptorPool> =
    LazyLock::new(|| DescriptorPool::decode(DESCRIPTORS).expect("build.rs wrote them"));

pub fn descriptor<M: Name>() -> MessageDescriptor {
    POOL.get_message_by_name(&M::full_name()).expect("every generated message has a descriptor")
}

pub fn dynamic<M: Message + Name>(message: &M) -> DynamicMessage {
    DynamicMessage::decode(descriptor::<M>(), message.encode_to_vec().as_slice()).expect("it was just encoded")
}

/// The word that people type for an enum's value, as "wifi-2.4" for `PRESET_WIFI_2_4`.
pub fn word_of(value: &EnumValueDescriptor) -> String {
    let unspecified = value.parent_enum().default_value();
    let name = value.name().trim_start_matches(unspecified.name().trim_end_matches("UNSPECIFIED"));
    let mut word = String::new();
    for part in name.split('_') {
        if !word.is_empty() {
            word.push(if word.ends_with(char::is_numeric) { '.' } else { '-' });
        }
        word += &part.to_lowercase();
    }
    word
}

/// The same by the value's name. A later server may name one that is not known here.
pub fn word_of_choice(name: &str) -> String {
    POOL.all_enums().find_map(|it| it.get_value_by_name(name)).map_or_else(|| name.to_owned(), |it| word_of(&it))
}
