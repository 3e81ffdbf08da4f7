//! The memory that a server's calls may hold, from their first byte until their last response has left.

use std::{
    collections::HashMap,
    net::{IpAddr, SocketAddr},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use tonic::Status;

use crate::service::status;

/// About how much larger a plan is in memory than on the wire.
pub const EXPANSION: usize = 8;

/// A call is small if it holds at most one part in this many of the budget.
const SMALL_PART: usize = 256;

/// In sixteenths of the budget: what large calls may fill together, what one may take of an otherwise idle server,
/// what one address may hold, and what one connection may hold beside its newest call. The rest keeps a flood from
/// shutting others out.
const FOR_LARGE_CALLS: usize = 12;
const FOR_ONE_CALL: usize = 14;
const FOR_ONE_ADDRESS: usize = 15;
const FOR_ONE_CONNECTION: usize = 8;

pub struct MemoryBudget {
    bytes: usize,
    held: Mutex<Held>,
}

#[derive(Default)]
struct Held {
    total: usize,
    by_address: HashMap<IpAddr, usize>,
    by_connection: HashMap<SocketAddr, usize>,
}

/// The connection that a call came on, and the budget that it draws from.
#[derive(Clone)]
pub struct Caller {
    pub budget: Arc<MemoryBudget>,
    pub peer: SocketAddr,
}

/// Bytes of the budget, which dropping gives back.
pub struct Claim {
    caller: Caller,
    bytes: usize,
}

impl MemoryBudget {
    pub fn new(megabytes: u32) -> Arc<Self> {
        Arc::new(Self { bytes: (megabytes as usize).saturating_mul(1 << 20), held: Mutex::default() })
    }

    fn held(&self) -> MutexGuard<'_, Held> {
        self.held.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sixteenths(&self, count: usize) -> usize {
        self.bytes / 16 * count
    }
}

impl Caller {
    pub fn claim(&self, bytes: usize) -> Result<Claim, Status> {
        let mut claim = self.force(0);
        claim.resize(bytes).map(|()| claim)
    }

    /// For what a job has stored. That must stay readable even if it is too large for this server's whole budget.
    pub fn claim_stored(&self, bytes: usize) -> Result<Claim, Status> {
        self.claim(bytes.min(self.budget.sixteenths(FOR_ONE_CALL)))
    }

    /// For results, which must not be lost. While they overdraw the budget, nothing else is admitted.
    pub fn force(&self, bytes: usize) -> Claim {
        let mut claim = Claim { caller: self.clone(), bytes: 0 };
        claim.set(&mut self.budget.held(), bytes);
        claim
    }
}

impl Claim {
    pub fn is_small(&self) -> bool {
        self.bytes <= self.caller.budget.bytes / SMALL_PART
    }

    /// Never waits.
    pub fn resize(&mut self, bytes: usize) -> Result<(), Status> {
        let Caller { budget, peer } = self.caller.clone();
        let setting = || format!("calls.memory_mb = {}", budget.bytes >> 20);
        if bytes > budget.sixteenths(FOR_ONE_CALL) {
            let needed = (bytes / FOR_ONE_CALL * 16).div_ceil(1 << 20);
            return Err(Status::out_of_range(format!(
                "the call needs {needed} MiB, and passes the limit {}",
                setting()
            )));
        }
        let mut held = budget.held();
        let others = |sum: Option<&usize>| sum.map_or(0, |sum| sum - self.bytes);
        let (taken, is_small) = (others(Some(&held.total)), bytes <= budget.bytes / SMALL_PART);
        let fits_if_large = (taken + bytes <= budget.sixteenths(FOR_LARGE_CALLS) || taken <= budget.sixteenths(1))
            && others(held.by_connection.get(&peer)) <= budget.sixteenths(FOR_ONE_CONNECTION);
        let fits = taken + bytes <= budget.bytes
            && others(held.by_address.get(&peer.ip())) + bytes <= budget.sixteenths(FOR_ONE_ADDRESS)
            && (is_small || fits_if_large);
        if !fits && bytes > self.bytes {
            return Err(status::busy(
                status::reason::MEMORY_FULL,
                format!("the server's memory for calls is taken ({}); try again later", setting()),
            ));
        }
        self.set(&mut held, bytes);
        Ok(())
    }

    fn set(&mut self, held: &mut Held, bytes: usize) {
        let (peer, changed) = (self.caller.peer, |sum: &mut usize| *sum = *sum - self.bytes + bytes);
        changed(&mut held.total);
        changed(held.by_address.entry(peer.ip()).or_default());
        changed(held.by_connection.entry(peer).or_default());
        if held.by_connection[&peer] == 0 {
            held.by_connection.remove(&peer);
        }
        if held.by_address[&peer.ip()] == 0 {
            held.by_address.remove(&peer.ip());
        }
        self.bytes = bytes;
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let budget = Arc::clone(&self.caller.budget);
        self.set(&mut budget.held(), 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_leaves_room_for_other_connections_small_calls_and_other_addresses() {
        let budget = MemoryBudget::new(256);
        let caller = |peer: &str| Caller { budget: Arc::clone(&budget), peer: peer.parse().unwrap() };
        let flood = |peer: &str, megabytes: usize| {
            Vec::from_iter(std::iter::from_fn(|| caller(peer).claim(megabytes << 20).ok()))
        };
        let held = [flood("10.0.0.1:1", 8), flood("10.0.0.1:2", 8), flood("10.0.0.1:3", 1), flood("10.0.0.2:1", 1)];
        assert_eq!(held.each_ref().map(Vec::len), [17, 7, 48, 16]);
        drop(held);
        assert!(caller("10.0.0.1:1").claim(224 << 20).is_ok() && budget.held().by_connection.is_empty());
        assert_eq!(caller("10.0.0.1:1").claim(225 << 20).err().unwrap().code(), tonic::Code::OutOfRange);
    }
}
