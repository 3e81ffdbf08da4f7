//! The places of running and waiting solves, shared out so that no client can keep the others from the queue.

use std::{collections::BTreeMap, net::SocketAddr};

use tokio_util::sync::CancellationToken;

struct Place {
    /// Absent for the command line's own solves, and for jobs.
    peer: Option<SocketAddr>,
    is_running: bool,
    /// The threads that the call runs on, or 1 while it waits.
    threads: usize,
    evicted: CancellationToken,
}

/// By number, in order of arrival.
#[derive(Default)]
pub struct Places {
    taken: BTreeMap<u64, Place>,
    arrivals: u64,
}

impl Places {
    pub fn count(&self) -> usize {
        self.taken.len()
    }

    /// A place's number, and a token that tells when it is lost again. If all `most` are taken, a client that
    /// holds at least two more than `peer` loses its newest waiting one.
    pub fn take(&mut self, peer: Option<SocketAddr>, most: usize) -> Option<(u64, CancellationToken)> {
        if self.count() >= most {
            let address = peer?.ip();
            let of_another_address = self.surplus(peer?, |it| Some(SocketAddr::new(it.ip(), 0)));
            let number = of_another_address.or_else(|| self.surplus(peer?, |it| (it.ip() == address).then_some(it)))?;
            self.taken.remove(&number)?.evicted.cancel();
        }
        let evicted = CancellationToken::new();
        self.arrivals += 1;
        self.taken.insert(self.arrivals, Place { peer, is_running: false, threads: 1, evicted: evicted.clone() });
        Some((self.arrivals, evicted))
    }

    /// A place for what has a worker already.
    pub fn take_running(&mut self) -> u64 {
        self.arrivals += 1;
        self.taken.insert(
            self.arrivals,
            Place { peer: None, is_running: true, threads: 1, evicted: CancellationToken::new() },
        );
        self.arrivals
    }

    /// The place to take from the client that holds most, where `client_of` says who counts as one client.
    fn surplus(&self, peer: SocketAddr, client_of: impl Fn(SocketAddr) -> Option<SocketAddr>) -> Option<u64> {
        let mut holdings: BTreeMap<SocketAddr, (usize, Option<u64>)> = BTreeMap::new();
        for (&number, place) in &self.taken {
            let Some(client) = place.peer.and_then(&client_of) else { continue };
            let (count, newest_waiting) = holdings.entry(client).or_default();
            (*count, *newest_waiting) = (*count + 1, Some(number).filter(|_| !place.is_running).or(*newest_waiting));
        }
        let own = holdings.get(&client_of(peer)?).map_or(0, |&(count, _)| count);
        holdings.into_values().filter(|&(count, waiting)| count >= own + 2 && waiting.is_some()).max()?.1
    }

    /// Makes a place safe from eviction. Returns whether it is still held.
    pub fn start(&mut self, number: u64) -> bool {
        self.taken.get_mut(&number).map(|place| place.is_running = true).is_some()
    }

    /// The threads for a call that starts: as many as it `asks` for, or else those of `cores` that no other call has or
    /// waits for. It gets at least one, and no more than `most`.
    pub fn grant_threads(&mut self, number: u64, asks: u32, cores: usize, most: usize) -> u32 {
        let others: usize = self.taken.iter().filter(|it| *it.0 != number).map(|(_, place)| place.threads).sum();
        let threads = if asks > 0 { asks as usize } else { cores.saturating_sub(others) }.min(most).max(1);
        self.taken.entry(number).and_modify(|place| place.threads = threads);
        threads as u32
    }

    pub fn release(&mut self, number: u64) {
        self.taken.remove(&number);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_call_gets_the_cores_that_are_idle_and_at_least_one() {
        let mut places = Places::default();
        let [first, second, third] = [(); 3].map(|()| places.take_running());
        assert_eq!(places.grant_threads(first, 0, 8, 4), 4);
        assert_eq!(places.grant_threads(second, 0, 8, 4), 3);
        assert_eq!(places.grant_threads(third, 2, 8, 4), 2);
        let fourth = places.take_running();
        assert_eq!(places.grant_threads(fourth, 0, 8, 4), 1);
        places.release(first);
        assert_eq!(places.grant_threads(fourth, 0, 8, 4), 3);
    }

    #[test]
    fn an_address_with_many_connections_gives_up_waiting_places_until_it_has_its_share() {
        let (mut places, peer) = (Places::default(), |host: u8, port: u16| Some(([10, 0, 0, host], port).into()));
        let first: Vec<_> = (0..6).map(|port| places.take(peer(1, port), 6).unwrap()).collect();
        assert!(places.start(first[5].0) && places.take(peer(1, 7), 6).is_none());
        assert_eq!(std::iter::from_fn(|| places.take(peer(2, 1), 6)).count(), 3);
        assert_eq!(Vec::from_iter(first.iter().map(|it| it.1.is_cancelled())), [false, false, true, true, true, false]);
    }
}
