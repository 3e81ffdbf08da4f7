//! Receives a request's message within the memory budget, before anything decodes it.

use std::io::{self, Read};

use axum::body::Body;
use bytes::Bytes;
use flate2::read::GzDecoder;
use futures_util::StreamExt;
use prost_reflect::MessageDescriptor;
use tonic::Status;

use crate::{
    api::codec,
    worker::{Caller, Claim},
};

/// Whether the message is compressed, and its length.
const PREFIX_BYTES: usize = 5;

const UNPACKING_STEP: u64 = 256 << 10;

/// A message's bytes are held here, and again by tonic while it decodes them.
const COPIES: usize = 2;

pub struct Received {
    /// Not compressed.
    pub body: Bytes,
    /// Covers the message until it is decoded, and as decoded.
    pub claim: Claim,
    pub decoded_bytes: usize,
    pub uploaded_bytes: usize,
}

pub struct Intake<'a> {
    pub caller: &'a Caller,
    pub message: MessageDescriptor,
    pub max_message_mb: u64,
}

impl Intake<'_> {
    /// Memory is claimed as the bytes come, so that announcing a message holds none.
    pub async fn receive(&self, body: Body, is_gzip: bool) -> Result<Received, Status> {
        let (mut chunks, mut claim, mut bytes) = (body.into_data_stream(), self.caller.claim(0)?, Vec::new());
        let mut length = None;
        while length.is_none_or(|length| bytes.len() < length) {
            let chunk = chunks.next().await.ok_or_else(|| Status::internal("the request ended before its message"))?;
            let chunk = chunk.map_err(|error| Status::cancelled(error.to_string()))?;
            claim.resize(COPIES * (bytes.len() + chunk.len()))?;
            bytes.extend_from_slice(&chunk);
            if let Some([_, stated @ ..]) = bytes.first_chunk::<PREFIX_BYTES>().filter(|_| length.is_none()) {
                let stated = self.check_length(u32::from_be_bytes(*stated) as usize)?;
                // What cannot fit now is refused before its upload.
                claim.resize(COPIES * stated.max(bytes.len()))?;
                claim.resize(COPIES * bytes.len())?;
                length = Some(PREFIX_BYTES + stated);
            }
        }
        bytes.truncate(length.unwrap_or(0));
        let uploaded_bytes = bytes.len();
        // tonic refuses any other compression.
        if bytes[0] == 1 && is_gzip {
            bytes = self.unpack(&bytes[PREFIX_BYTES..], &mut claim)?;
        }
        let decoded_bytes = codec::decoded_size(&self.message, &bytes[PREFIX_BYTES..])
            .map_err(|cause| codec::unreadable(self.message.name(), &cause))?;
        claim.resize(COPIES * bytes.len() + decoded_bytes)?;
        Ok(Received { body: bytes.into(), claim, decoded_bytes, uploaded_bytes })
    }

    fn check_length(&self, bytes: usize) -> Result<usize, Status> {
        if bytes as u64 > self.max_message_mb.saturating_mul(1 << 20).min(u32::MAX.into()) {
            let limit = self.max_message_mb;
            return Err(Status::out_of_range(format!("the message passes the limit limits.max_message_mb = {limit}")));
        }
        Ok(bytes)
    }

    fn unpack(&self, packed: &[u8], claim: &mut Claim) -> Result<Vec<u8>, Status> {
        let damaged = |error: io::Error| Status::internal(format!("the message cannot be decompressed: {error}"));
        let (mut decoder, mut bytes) = (GzDecoder::new(packed), vec![0; PREFIX_BYTES]);
        while decoder.by_ref().take(UNPACKING_STEP).read_to_end(&mut bytes).map_err(damaged)? > 0 {
            claim.resize(packed.len() + COPIES * self.check_length(bytes.len() - PREFIX_BYTES)?)?;
        }
        let length = (bytes.len() - PREFIX_BYTES) as u32;
        bytes[1..PREFIX_BYTES].copy_from_slice(&length.to_be_bytes());
        Ok(bytes)
    }
}
