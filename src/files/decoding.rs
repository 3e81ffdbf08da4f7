//! Decoding that refuses messages which would expand hugely in memory: an empty node takes two bytes
//! on the wire and about 200 once decoded.

use prost::{
    Message, Name,
    encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field},
};
use prost_reflect::{FieldDescriptor, Kind, MessageDescriptor};

use crate::api::reflection::descriptor;

/// A network of 5,000 nodes has about 70,000.
pub const MOST_MESSAGES: usize = 4_000_000;

/// Decodes `bytes`, unless they hold absurdly many nested messages.
pub fn decode<M: Message + Name + Default>(bytes: &[u8]) -> Result<M, String> {
    if bytes.len() / 2 > MOST_MESSAGES {
        decoded_size(&descriptor::<M>(), bytes)?;
    }
    M::decode(bytes).map_err(|error| error.to_string())
}

/// About the memory that `bytes` will take once decoded, and rather more than less.
pub fn decoded_size(descriptor: &MessageDescriptor, bytes: &[u8]) -> Result<usize, String> {
    let mut messages = 0;
    let size = measure(descriptor, bytes, &mut messages);
    if messages > MOST_MESSAGES {
        return Err(format!("it holds more than the limit of {MOST_MESSAGES} nested messages"));
    }
    Ok(size)
}

/// Stops at malformed input, which decoding then reports. No message contains itself, so the depth is bounded.
fn measure(descriptor: &MessageDescriptor, mut bytes: &[u8], messages: &mut usize) -> usize {
    const FIELD_BYTES: usize = size_of::<String>();
    const ALLOCATION_BYTES: usize = 32;
    let mut size = FIELD_BYTES * descriptor.fields().len();
    while let Ok((number, wire_type)) = decode_key(&mut bytes) {
        let field = descriptor.get_field(number);
        let item = if field.as_ref().is_some_and(FieldDescriptor::is_list) { FIELD_BYTES } else { 0 };
        if wire_type != WireType::LengthDelimited {
            size += item;
            if skip_field(wire_type, number, &mut bytes, DecodeContext::default()).is_err() {
                break;
            }
            continue;
        }
        let Some((body, rest)) =
            decode_varint(&mut bytes).ok().and_then(|length| bytes.split_at_checked(length as usize))
        else {
            break;
        };
        bytes = rest;
        size += match field.map(|field| field.kind()) {
            None => 0,
            Some(Kind::Message(nested)) => {
                *messages += 1;
                measure(&nested, body, messages)
            }
            Some(Kind::String | Kind::Bytes) => item + ALLOCATION_BYTES + body.len(),
            Some(_) => ALLOCATION_BYTES + size_of::<u32>() * body.len(),
        };
    }
    size
}
