//! The plans that a swap search passes through.

use crate::kernels::Spot;
use crate::kernels::plain::exchange;
use crate::paths::{Problem, Sequences, Visit};
use crate::routes::{Route, Score};
use std::collections::HashSet;

/// A plan being changed by swaps, which never comes back to where it has been and remembers its best.
///
/// A swap is judged by its own routes alone. So it may delay a later class of the whole plan for a gain off the
/// critical path, and a few such swaps may undo one another for ever.
pub struct Trail<'a> {
    problem: &'a Problem<'a>,
    routes: Vec<Route>,
    best: Score,
    since_best: Vec<[Spot; 2]>,
    /// A hash of how the plan differs from the first.
    fingerprint: u64,
    seen: HashSet<u64>,
}

impl<'a> Trail<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let routes: Vec<_> =
            (0..problem.vehicles.len()).map(|vehicle| Route::new(problem, vehicle, &[])).collect();
        let best = Score::of(problem, &routes);
        Self { problem, routes, best, since_best: Vec::new(), fingerprint: 0, seen: HashSet::new() }
    }

    pub fn start(&mut self, sequences: &Sequences) {
        for (route, visits) in self.routes.iter_mut().zip(sequences) {
            route.splice(self.problem, 1..route.len() + 1, visits);
        }
        self.best = Score::of(self.problem, &self.routes);
        self.since_best.clear();
        self.fingerprint = 0;
        self.seen.clear();
        self.seen.insert(0);
    }

    pub fn routes(&self) -> &[Route] {
        &self.routes
    }

    pub fn swaps_made(&self) -> usize {
        self.seen.len() - 1
    }

    /// Makes a swap, unless it leads to a plan seen before.
    pub fn swap(&mut self, spots: [Spot; 2]) -> bool {
        let visits = spots.map(|spot| self.routes[spot.vehicle].stops()[spot.position].visit);
        let fingerprint = spots
            .iter()
            .fold(self.fingerprint, |sum, &spot| sum ^ hash(spot, visits[0]) ^ hash(spot, visits[1]));
        if !self.seen.insert(fingerprint) {
            return false;
        }
        self.fingerprint = fingerprint;
        for (Spot { vehicle, position }, visit) in spots.into_iter().zip(visits.into_iter().rev()) {
            self.routes[vehicle].splice(self.problem, position..position + 1, &[visit]);
        }
        let score = Score::of(self.problem, &self.routes);
        let order = score.compare(&self.best);
        if order.is_gt() {
            self.since_best.push(spots);
        } else {
            self.since_best.clear();
        }
        // A tie leaves the mark where it is, so that near-equal times cannot add up to a loss.
        if order.is_lt() {
            self.best = score;
        }
        true
    }

    /// Writes out the best plan on the trail.
    pub fn finish(&self, sequences: &mut Sequences) {
        for (route, visits) in self.routes.iter().zip(&mut *sequences) {
            visits.clear();
            visits.extend(route.visits());
        }
        self.since_best.iter().rev().for_each(|&spots| exchange(sequences, spots));
    }
}

/// Multiplying and folding twice spreads every bit of the three numbers over the whole word.
fn hash(spot: Spot, visit: Visit) -> u64 {
    let key = (spot.vehicle as u64) << 44 | (spot.position as u64) << 22 | visit.index() as u64;
    let mix = |word: u64| {
        let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    mix(mix(key))
}
