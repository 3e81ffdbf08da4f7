//! tonic's codec, with the guard against messages that would expand hugely in memory.

use std::marker::PhantomData;

use prost::{Message, Name, bytes::Buf};
use tonic::{
    Status,
    codec::{Codec, DecodeBuf, Decoder},
};
use tonic_prost::ProstEncoder;

use crate::files::decoding::decode;

pub fn unreadable(message: &str, cause: &str) -> Status {
    Status::invalid_argument(format!("unreadable {message}: {cause}"))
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
        decode(&bytes).map(Some).map_err(|cause| unreadable(In::NAME, &cause))
    }
}
