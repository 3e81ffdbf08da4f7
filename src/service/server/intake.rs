//! Receives a request's message within the memory budget, before anything decodes it.

use std::io::{self, Read};

use axum::{body::Body, extract::Request, middleware::Next, response::Response};
use flate2::read::GzDecoder;
use futures_util::StreamExt;
use prost::bytes::Bytes;
use prost_reflect::MessageDescriptor;
use tonic::Status;

use super::arrival::{Arrival, expiry};
use crate::{
    files::decoding,
    service::{
        codec::unreadable,
        worker::{Caller, Claim},
    },
};

/// Whether the message is compressed, and its length.
const PREFIX_BYTES: usize = 5;

/// Requests to health and reflection hold only a name.
pub const MOST_SIDE_MESSAGE_BYTES: usize = 4 << 10;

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
        while let Some(chunk) = chunks.next().await {
            let chunk = chunk.map_err(|error| Status::cancelled(error.to_string()))?;
            claim.resize(COPIES * (bytes.len() + chunk.len()))?;
            bytes.extend_from_slice(&chunk);
            if length.is_none()
                && let Some(stated) = stated_length(&bytes)
            {
                self.check_length(stated)?;
                // What cannot fit now is refused before its upload.
                claim.resize(COPIES * stated.max(bytes.len()))?;
                claim.resize(COPIES * bytes.len())?;
                length = Some(PREFIX_BYTES + stated);
            }
            if length.is_some_and(|length| bytes.len() > length) {
                break;
            }
        }
        check_one_message(&bytes)?;
        let uploaded_bytes = bytes.len();
        // tonic refuses any other compression.
        if bytes[0] == 1 && is_gzip {
            bytes = self.unpack(&bytes[PREFIX_BYTES..], &mut claim)?;
        }
        let decoded_bytes = decoding::decoded_size(&self.message, &bytes[PREFIX_BYTES..])
            .map_err(|cause| unreadable(self.message.name(), &cause))?;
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

fn stated_length(bytes: &[u8]) -> Option<usize> {
    let [_, length @ ..] = bytes.first_chunk::<PREFIX_BYTES>()?;
    Some(u32::from_be_bytes(*length) as usize)
}

/// gRPC has UNIMPLEMENTED for a wrong number of messages. tonic would pass over all but the first.
fn check_one_message(bytes: &[u8]) -> Result<(), Status> {
    match stated_length(bytes).map(|length| PREFIX_BYTES + length) {
        Some(length) if bytes.len() == length => Ok(()),
        Some(length) if bytes.len() > length => Err(Status::unimplemented("the call takes one request, and got more")),
        None if bytes.is_empty() => Err(Status::unimplemented("the call takes one request, and got none")),
        _ => Err(Status::internal("the request ended within its message")),
    }
}

/// Receives a request for health, which is too small to need the budget.
pub async fn receive_health(request: Request, next: Next) -> Response {
    let deadline = Arrival::of(&request).deadline;
    let (head, body) = request.into_parts();
    let received = tokio::select! {
        biased;
        received = axum::body::to_bytes(body, PREFIX_BYTES + MOST_SIDE_MESSAGE_BYTES) => received,
        status = expiry(deadline) => return status.into_http(),
    };
    let Ok(bytes) = received else {
        return Status::out_of_range("the request is too large for a service's name").into_http();
    };
    match check_one_message(&bytes) {
        Ok(()) => next.run(Request::from_parts(head, bytes.into())).await,
        Err(status) => status.into_http(),
    }
}
