//! Shares a level's tour among the vehicles, so that they finish it at about the same time.

use crate::paths::{Place, Problem, Sequences, Visit};
use crate::routes::Route;
use std::collections::VecDeque;

/// The most vehicles that are tried for one stretch of the tour.
const CANDIDATES: usize = 64;
const BISECTIONS: usize = 20;
/// How far along the tour a nearly full vehicle looks for a task that fits.
const LOOK_AHEAD: usize = 64;

/// Where a vehicle stands when it is done with the earlier levels.
#[derive(Clone, Copy)]
struct Standing {
    vehicle: usize,
    place: Place,
    clock: f64,
    room: f64,
}

/// Appends a stretch of the tour to each route. No vehicle is left with more spare room than one task's demand
/// before a task is made to overload another.
pub fn split(problem: &Problem, tour: &[Visit], sequences: &mut Sequences) {
    let standing = |(vehicle, visits): (usize, &Vec<Visit>)| {
        let route = Route::new(problem, vehicle, visits);
        let last = route.stops()[route.len()];
        Standing { vehicle, place: last.to, clock: last.end, room: route.vehicle.capacity - last.load }
    };
    let tour = Tour::new(problem, tour);
    let mut fleet: Vec<_> = sequences.iter().enumerate().map(standing).collect();
    tour.assign(&mut fleet);

    let latest = fleet.iter().map(|own| own.clock).fold(0.0, f64::max);
    let mut high = latest + tour.ends[tour.visits.len()] + 1.0;
    while high < problem.unreachable && !tour.is_covered(&fleet, high) {
        high *= 4.0;
    }
    if !tour.is_covered(&fleet, high) {
        return fill(problem, tour.visits.into(), &mut fleet, sequences);
    }
    let mut low = 0.0;
    for _ in 0..BISECTIONS {
        let middle = (low + high) / 2.0;
        *(if tour.is_covered(&fleet, middle) { &mut high } else { &mut low }) = middle;
    }
    let mut first = 0;
    for own in &fleet {
        let end = tour.stretch(own, first, high);
        sequences[own.vehicle].extend(&tour.visits[first..end]);
        first = end;
    }
}

/// For a fleet that unbroken stretches do not fit: fills each vehicle to the brim from the next tasks of the
/// tour. What is left over goes where it overloads least.
fn fill(problem: &Problem, mut tour: VecDeque<Visit>, fleet: &mut [Standing], sequences: &mut Sequences) {
    let mut give = |own: &mut Standing, visit| {
        sequences[own.vehicle].push(visit);
        own.room -= problem.pass(visit).demand;
    };
    for own in fleet.iter_mut() {
        while let Some(next) =
            tour.iter().take(LOOK_AHEAD).position(|&visit| problem.pass(visit).demand <= own.room)
        {
            tour.remove(next).into_iter().for_each(|visit| give(own, visit));
        }
    }
    for visit in tour {
        if let Some(roomiest) = fleet.iter_mut().max_by(|a, b| a.room.total_cmp(&b.room)) {
            give(roomiest, visit);
        }
    }
}

struct Tour<'a> {
    problem: &'a Problem<'a>,
    visits: Vec<Visit>,
    /// The time and load after so many visits.
    ends: Vec<f64>,
    loads: Vec<f64>,
}

impl<'a> Tour<'a> {
    /// Opens the closed tour at its longest deadhead.
    fn new(problem: &'a Problem, closed: &[Visit]) -> Self {
        let link = |a: Visit, b: Visit| problem.deadhead(problem.pass(a).to, problem.pass(b).from);
        let leading_to =
            |index: usize| link(closed[(index + closed.len() - 1) % closed.len()], closed[index]);
        let mut visits = closed.to_vec();
        visits.rotate_left((0..closed.len()).max_by_key(|&index| leading_to(index).to_bits()).unwrap_or(0));
        let (mut ends, mut loads) = (vec![0.0], vec![0.0]);
        for (index, &visit) in visits.iter().enumerate() {
            let deadhead = index.checked_sub(1).map_or(0.0, |before| link(visits[before], visit));
            ends.push(ends[index] + deadhead + problem.pass(visit).service);
            loads.push(loads[index] + problem.pass(visit).demand);
        }
        Self { problem, visits, ends, loads }
    }

    fn arrival(&self, own: &Standing, first: usize) -> f64 {
        own.clock + self.problem.deadhead(own.place, self.problem.pass(self.visits[first]).from)
    }

    /// Orders the fleet along the tour: each of its equal parts gets the vehicle that can be there first.
    fn assign(&self, fleet: &mut [Standing]) {
        let (count, parts) = (self.visits.len(), fleet.len().min(self.visits.len()));
        for part in 0..parts {
            let first = self
                .ends
                .partition_point(|&end| end < self.ends[count] * part as f64 / parts as f64)
                .min(count - 1);
            let candidates = (part..fleet.len()).take(CANDIDATES);
            let soonest = candidates.min_by_key(|&index| self.arrival(&fleet[index], first).to_bits());
            fleet.swap(part, soonest.unwrap_or(part));
        }
    }

    /// Where the longest stretch from `first` ends that this vehicle can hold, and serve by `due`.
    fn stretch(&self, own: &Standing, first: usize, due: f64) -> usize {
        let Some(&visit) = self.visits.get(first) else { return first };
        let shift = self.arrival(own, first) + self.problem.pass(visit).service - self.ends[first + 1];
        let in_time = self.ends[first + 1..].partition_point(|end| end + shift <= due);
        first
            + self.loads[first + 1..][..in_time].partition_point(|load| load - self.loads[first] <= own.room)
    }

    fn is_covered(&self, fleet: &[Standing], due: f64) -> bool {
        fleet.iter().fold(0, |first, own| self.stretch(own, first, due)) == self.visits.len()
    }
}
