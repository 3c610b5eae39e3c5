//! The fleet as the search sees it. Vehicles that drive and serve alike share a profile, and profiles that find
//! the same shortest paths share a network.

use super::{Deadheads, Place};
use crate::Instance;
use crate::model::{Graph, ResolvedVehicle};
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

/// One vehicle, with its times on the search's clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vehicle {
    pub start: Place,
    /// Its first end, or its start if it may end anywhere. Under `ends` or `refill_last`, see
    /// [`Problem::way_home`](super::Problem::way_home).
    pub end: Place,
    pub ready: f64,
    /// Infinite when unlimited. It allows for rounding, so a load fits if it is `<=` this.
    pub capacity: f64,
    /// The load from which the search charges for more, which it adapts on its own copies.
    pub soft_capacity: f64,
    /// The load that it sets out with.
    pub used: f64,
    /// When its shift ends, allowing for rounding; infinite if it has none.
    pub shift_end: f64,
    /// How long its drive to its end takes if it serves nothing.
    pub idle_time: f64,
    /// Whether it has to drive even then.
    pub must_move: bool,
    /// Indices into the problem's profiles, and into its lists of [`Finish`]es.
    pub profile: u32,
    pub finishes: u32,
}

/// One way to end a route: a drive to `place`, and then `rest` more time.
#[derive(Clone, Copy, Debug)]
pub struct Finish {
    pub place: Place,
    pub rest: f64,
}

/// How a vehicle drives and serves.
pub struct Profile {
    /// The index of the first vehicle that has it.
    pub vehicle: usize,
    pub network: usize,
    /// What the network's times are multiplied by.
    pub drive_factor: f64,
    pub service_factor: f64,
}

/// The streets that are open to some vehicles, and the shortest times through them.
pub struct Network {
    pub graph: Graph,
    pub deadheads: Deadheads,
}

/// Vehicles, sorted into groups with equal keys.
pub struct Groups {
    /// By vehicle.
    pub group_of: Vec<usize>,
    /// By group: its first vehicle.
    pub firsts: Vec<usize>,
}

impl Groups {
    pub fn by<'a, K: Hash + Eq>(instance: &'a Instance, key: impl Fn(&'a ResolvedVehicle) -> K) -> Self {
        let (mut known, mut firsts) = (HashMap::new(), Vec::new());
        let group = |(index, vehicle)| {
            *known.entry(key(vehicle)).or_insert_with(|| {
                firsts.push(index);
                firsts.len() - 1
            })
        };
        Self { group_of: instance.fleet.iter().enumerate().map(group).collect(), firsts }
    }

    /// Those that may enter the same arcs and, if `by_speed`, drive them as fast.
    pub fn by_network(instance: &Instance, by_speed: bool) -> Self {
        Self::by(instance, |own| (Arc::as_ptr(&own.closed), by_speed.then(|| own.drive_factor.to_bits())))
    }

    pub fn by_profile(instance: &Instance) -> Self {
        Self::by(instance, |own| {
            (
                [&own.closed, &own.barred].map(Arc::as_ptr),
                [own.drive_factor, own.service_factor].map(f64::to_bits),
            )
        })
    }
}
