//! Decoding that refuses messages which would expand hugely in memory: an empty node takes two bytes
//! on the wire and about 200 once decoded.

use std::marker::PhantomData;

use prost::{
    Message, Name,
    bytes::Buf,
    encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field},
};
use prost_reflect::MessageDescriptor;
use tonic::{
    Status,
    codec::{Codec, DecodeBuf, Decoder},
};
use tonic_prost::ProstEncoder;

/// A network of 5,000 nodes has about 70,000.
pub const MOST_MESSAGES: usize = 4_000_000;

/// Decodes `bytes`, unless they hold absurdly many nested messages.
pub fn decode<M: Message + Name + Default>(bytes: &[u8]) -> Result<M, String> {
    if bytes.len() / 2 > MOST_MESSAGES && count_messages(&super::descriptor::<M>(), bytes) > MOST_MESSAGES {
        return Err(format!("it holds more than the limit of {MOST_MESSAGES} nested messages"));
    }
    M::decode(bytes).map_err(|error| error.to_string())
}

/// Stops at malformed input, which decoding then reports. No message contains itself, so the depth is bounded.
fn count_messages(descriptor: &MessageDescriptor, mut bytes: &[u8]) -> usize {
    let mut count = 0;
    while let Ok((number, wire_type)) = decode_key(&mut bytes) {
        let kind = descriptor.get_field(number).map(|field| field.kind());
        if let (WireType::LengthDelimited, Some(nested)) = (wire_type, kind.as_ref().and_then(|kind| kind.as_message()))
        {
            let Some((body, rest)) =
                decode_varint(&mut bytes).ok().and_then(|length| bytes.split_at_checked(length as usize))
            else {
                break;
            };
            count += 1 + count_messages(nested, body);
            bytes = rest;
        } else if skip_field(wire_type, number, &mut bytes, DecodeContext::default()).is_err() {
            break;
        }
    }
    count
}

/// tonic's prost codec, decoding through [`decode`].
pub struct GuardedCodec<Out, In>(PhantomData<(Out, In)>);

impl<Out, In> Default for GuardedCodec<Out, In> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<Out: Message + 'static, In: Message + Name + Default + 'static> Codec for GuardedCodec<Out, In> {
    type Encode = Out;
    type Decode = In;
    type Encoder = ProstEncoder<Out>;
    type Decoder = Self;

    fn encoder(&mut self) -> Self::Encoder {
        ProstEncoder::default()
    }

    fn decoder(&mut self) -> Self {
        Self::default()
    }
}

impl<Out, In: Message + Name + Default> Decoder for GuardedCodec<Out, In> {
    type Item = In;
    type Error = Status;

    fn decode(&mut self, buffer: &mut DecodeBuf<'_>) -> Result<Option<In>, Status> {
        let bytes = buffer.copy_to_bytes(buffer.remaining());
        decode(&bytes).map(Some).map_err(|cause| Status::invalid_argument(format!("unreadable {}: {cause}", In::NAME)))
    }
}
