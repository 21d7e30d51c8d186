//! The limits on connections.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv6Addr};
use std::sync::{Arc, Mutex};

use super::locked;

/// Why a connection is turned away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Crowded {
    #[error("the server has too many connections")]
    Server,
    #[error("there are too many connections from this address")]
    Address,
}

type Counts = Arc<Mutex<HashMap<IpAddr, usize>>>;

/// Counts the open connections, whether or not they have logged in.
pub struct Admission {
    in_all: usize,
    per_address: usize,
    counts: Counts,
}

/// One connection's place, which is freed when this is dropped.
pub struct Place {
    origin: IpAddr,
    counts: Counts,
}

impl Admission {
    pub fn new(in_all: usize, per_address: usize) -> Self {
        Self { in_all, per_address, counts: Counts::default() }
    }

    pub fn admit(&self, address: IpAddr) -> Result<Place, Crowded> {
        let origin = origin(address);
        let mut counts = locked(&self.counts);
        if counts.values().sum::<usize>() >= self.in_all {
            return Err(Crowded::Server);
        } else if counts.get(&origin).is_some_and(|&count| count >= self.per_address) {
            return Err(Crowded::Address);
        }
        *counts.entry(origin).or_default() += 1;
        Ok(Place { origin, counts: Arc::clone(&self.counts) })
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        locked(&self.counts).retain(|origin, count| {
            *count -= usize::from(*origin == self.origin);
            *count > 0
        });
    }
}

/// One IPv6 site has a whole /64 to choose from, so that counts as one address.
fn origin(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() & (u128::MAX << 64)).into(),
        address => address,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_are_limited_and_come_free_again() {
        let admission = Admission::new(2, 1);
        let admit = |address: &str| admission.admit(address.parse().unwrap());
        let first = admit("2001:db8::1").unwrap();
        assert_eq!(admit("2001:db8::2").err(), Some(Crowded::Address));
        let _second = admit("192.0.2.1").unwrap();
        assert_eq!(admit("192.0.2.2").err(), Some(Crowded::Server));
        drop(first);
        assert_eq!(admit("::ffff:192.0.2.1").err(), Some(Crowded::Address));
        assert!(admit("2001:db8::2").is_ok());
    }
}
