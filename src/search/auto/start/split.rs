//! Shares a tour among some vehicles: so that they finish it at about the same time or, where total time or the
//! number of vehicles counts, so that each is full.

use crate::paths::{Place, Problem, Sequences, Visit};
use crate::routes::{Joined, Route, Timed, best_site};
use std::collections::{HashMap, VecDeque};

/// The most vehicles that are tried for one stretch of the tour.
const CANDIDATES: usize = 64;
const BISECTIONS: usize = 20;
/// How far along the tour a nearly full vehicle looks for a task that fits.
const LOOK_AHEAD: usize = 64;
/// How many links of the tour the detour to a refill is estimated from.
const REFILL_SAMPLES: usize = 16;

/// A vehicle's index, and its route so far.
type Begun = (usize, Route);

/// As [`split_open`], for a closed tour, which is opened at its longest deadhead.
pub fn split(problem: &Problem, closed: &[Visit], vehicles: &[usize], sequences: &mut Sequences) {
    let vehicle = &problem.vehicles[vehicles[0]];
    let link_time = |index: usize| {
        let (from, to) = link_to(problem, closed, index);
        problem.deadhead_of::<true>(vehicle, from, to).to_bits()
    };
    let mut tour = closed.to_vec();
    tour.rotate_left((0..closed.len()).max_by_key(|&index| link_time(index)).unwrap_or(0));
    split_open(problem, tour, vehicles, sequences);
}

/// The ends of the link that leads to a visit of a closed tour.
fn link_to(problem: &Problem, tour: &[Visit], index: usize) -> (Place, Place) {
    (problem.pass(tour[(index + tour.len() - 1) % tour.len()]).to, problem.pass(tour[index]).from)
}

/// Appends a stretch of the tour to the route of each of these vehicles. None is left with more spare room than
/// one task's demand before a task is made to overload another.
pub fn split_open(problem: &Problem, tour: Vec<Visit>, vehicles: &[usize], sequences: &mut Sequences) {
    let mut fleet: Vec<Begun> =
        vehicles.iter().map(|&index| (index, Route::new(problem, index, &sequences[index]))).collect();
    let tour = Tour::new(problem, tour, &fleet);
    tour.assign(&mut fleet);
    let fills_vehicles = problem.minimises_total_time() || problem.instance.wants_fewest_vehicles();
    if problem.instance.wants_fewest_vehicles() {
        fleet.sort_by(|(_, a), (_, b)| {
            (a.len() == 0).cmp(&(b.len() == 0)).then(b.vehicle.capacity.total_cmp(&a.vehicle.capacity))
        });
    }
    let limits = match [true, false].map(|shifts| Limits { due: f64::INFINITY, shifts }) {
        [loose, _] if tour.is_covered(&fleet, loose) && fills_vehicles => loose,
        [loose, _] | [_, loose] if tour.is_covered(&fleet, loose) => tour.earliest_due(&fleet, loose),
        _ => return fill(problem, tour.visits.into(), &fleet, sequences),
    };
    let mut first = 0;
    for (vehicle, route) in &fleet {
        let end = tour.stretch(route, first, limits);
        sequences[*vehicle].extend(&tour.visits[first..end]);
        first = end;
    }
}

/// For a fleet that unbroken stretches do not fit: fills each vehicle to the brim from the next tasks of the
/// tour. What is left over goes where it overloads least.
fn fill(problem: &Problem, mut tour: VecDeque<Visit>, fleet: &[Begun], sequences: &mut Sequences) {
    let mut rooms: Vec<_> =
        fleet.iter().map(|(vehicle, route)| (*vehicle, route.vehicle.capacity - route.load())).collect();
    let mut give = |(vehicle, room): &mut (usize, f64), visit| {
        sequences[*vehicle].push(visit);
        *room -= problem.pass(visit).demand;
    };
    for own in &mut rooms {
        while let Some(next) =
            tour.iter().take(LOOK_AHEAD).position(|&visit| problem.pass(visit).demand <= own.1)
        {
            tour.remove(next).into_iter().for_each(|visit| give(own, visit));
        }
    }
    for visit in tour {
        if let Some(roomiest) = rooms.iter_mut().max_by(|a, b| a.1.total_cmp(&b.1)) {
            give(roomiest, visit);
        }
    }
}

/// What a stretch must keep to, besides the capacity.
#[derive(Clone, Copy)]
struct Limits {
    /// When it must be served by.
    due: f64,
    shifts: bool,
}

struct Tour<'a> {
    problem: &'a Problem<'a>,
    visits: Vec<Visit>,
    /// By profile: the whole tour as the route of such a vehicle.
    routes: HashMap<u32, Route>,
    /// About how much time a refill adds. They are placed afterwards.
    refill_time: f64,
}

impl<'a> Tour<'a> {
    fn new(problem: &'a Problem, visits: Vec<Visit>, fleet: &[Begun]) -> Self {
        let vehicle = &fleet[0].1.vehicle;
        let time = |(from, to)| problem.deadhead_of::<true>(vehicle, from, to);
        let mut routes = HashMap::new();
        for (index, route) in fleet {
            routes.entry(route.vehicle.profile).or_insert_with(|| Route::new(problem, *index, &visits));
        }
        let samples = (0..REFILL_SAMPLES)
            .map(|sample| link_to(problem, &visits, sample * visits.len() / REFILL_SAMPLES));
        let detours =
            samples.filter_map(|link| Some(best_site(problem, vehicle, link.0, link.1)?.0 - time(link)));
        let refill_time =
            detours.filter(|&detour| detour < problem.unreachable / 2.0).sum::<f64>() / REFILL_SAMPLES as f64;
        Self { problem, visits, routes, refill_time }
    }

    /// Orders the fleet along the tour: each of its equal parts gets the vehicle that can be there first.
    fn assign(&self, fleet: &mut [Begun]) {
        let (count, parts) = (self.visits.len(), fleet.len().min(self.visits.len()));
        let stops = &self.routes[&fleet[0].1.vehicle.profile].stops()[1..=count];
        for part in 0..parts {
            let time = stops[0].end + (stops[count - 1].end - stops[0].end) * part as f64 / parts as f64;
            let first = &stops[stops.partition_point(|stop| stop.end < time).min(count - 1)];
            let arrival = |route: &Route| {
                let last = &route.stops()[route.len()];
                last.end + self.problem.deadhead_of::<true>(&route.vehicle, last.to, first.from)
            };
            let soonest =
                (part..fleet.len()).take(CANDIDATES).min_by_key(|&index| arrival(&fleet[index].1).to_bits());
            fleet.swap(part, soonest.unwrap_or(part));
        }
    }

    /// The earliest time by which the fleet covers the tour, which it does within the other limits.
    fn earliest_due(&self, fleet: &[Begun], limits: Limits) -> Limits {
        let finishes = fleet.iter().map(|begun| &begun.1).chain(self.routes.values()).map(Route::finish);
        let (mut low, mut high) = (0.0, 1.0 + finishes.fold(0.0, f64::max).min(self.problem.unreachable));
        while !self.is_covered(fleet, Limits { due: high, ..limits }) {
            high *= 4.0;
        }
        // A tour with a leg that has no path gives no idea of the scale.
        while high > 1.0 && self.is_covered(fleet, Limits { due: high / 64.0, ..limits }) {
            high /= 64.0;
        }
        for _ in 0..BISECTIONS {
            let due = (low + high) / 2.0;
            *(if self.is_covered(fleet, Limits { due, ..limits }) { &mut high } else { &mut low }) = due;
        }
        Limits { due: high, ..limits }
    }

    /// Where the longest stretch from `first` ends that a route can take on.
    fn stretch(&self, route: &Route, first: usize, limits: Limits) -> usize {
        let (problem, vehicle, tour) = (self.problem, &route.vehicle, &self.routes[&route.vehicle.profile]);
        let fits = |last: usize| {
            let Some(joined) = Joined::<1, true>::new(problem, route, route.len(), [tour.piece(first, last)])
            else {
                return false;
            };
            let totals = joined.totals();
            let refills =
                if totals.overload > 0.0 { (totals.overload / vehicle.capacity).ceil() } else { 0.0 };
            let delay = refills.min(last as f64) * self.refill_time;
            (refills == 0.0 || problem.has_refills())
                && joined.last_end(problem, tour.stops()[last].level()) + delay <= limits.due
                && (!limits.shifts || totals.finish + delay <= vehicle.shift_end)
        };
        let (mut longest, mut too_long) = (first, self.visits.len() + 1);
        while longest + 1 < too_long {
            let last = longest.midpoint(too_long);
            *(if fits(last) { &mut longest } else { &mut too_long }) = last;
        }
        longest
    }

    fn is_covered(&self, fleet: &[Begun], limits: Limits) -> bool {
        fleet.iter().fold(0, |first, (_, route)| self.stretch(route, first, limits)) == self.visits.len()
    }
}
