//! A last resort for a fleet with almost no room to spare: packs the demands, whatever the distances.

use crate::paths::{Problem, Sequences, Visit};
use std::collections::BTreeSet;

/// Best fit, largest demand first. Each vehicle then serves its tasks in the order of `visits`.
pub fn pack(problem: &Problem, visits: &[Visit]) -> Option<Sequences> {
    let demand = |index: usize| problem.pass(visits[index]).demand;
    let mut by_demand: Vec<usize> = (0..visits.len()).collect();
    by_demand.sort_by(|&a, &b| demand(b).total_cmp(&demand(a)));
    // Non-negative numbers order as their bits do.
    let key = |amount: f64| amount.abs().to_bits();
    let mut rooms: BTreeSet<_> = problem.trucks.iter().map(|truck| key(truck.capacity)).zip(0..).collect();
    let mut vehicle_of = vec![0; visits.len()];
    for index in by_demand {
        let (room, vehicle) = *rooms.range((key(demand(index)), 0)..).next()?;
        rooms.remove(&(room, vehicle));
        rooms.insert((key(f64::from_bits(room) - demand(index)), vehicle));
        vehicle_of[index] = vehicle;
    }
    let mut sequences = vec![Vec::new(); problem.trucks.len()];
    for (&visit, vehicle) in visits.iter().zip(vehicle_of) {
        sequences[vehicle].push(visit);
    }
    Some(sequences)
}
