//! A stretch of one route, as it would be for any vehicle.

use super::{Route, Segment, Stop};
use crate::paths::{Level, Place, Problem, Vehicle};

/// The stops at positions `after + 1..=last` of a route; none if the two are equal.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    pub(super) route: &'a Route,
    pub(super) after: usize,
    pub(super) last: usize,
    pub(super) reversed: bool,
}

impl Route {
    #[inline]
    pub fn piece(&self, after: usize, last: usize) -> Piece<'_> {
        Piece { route: self, after, last, reversed: false }
    }

    /// Whether a piece may be served backwards: its tasks are two-way and of one level.
    #[inline]
    pub fn is_reversible(&self, after: usize, last: usize) -> bool {
        after < last && self.backward_runs.get(last).is_some_and(|run| run.since <= after + 1)
    }
}

impl<'a> Piece<'a> {
    /// The piece served backwards if `reversed`, for which it must be [reversible](Route::is_reversible).
    #[inline]
    pub fn reversed_if(self, reversed: bool) -> Self {
        Self { reversed, ..self }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.after == self.last
    }

    #[inline]
    fn stops(&self) -> &'a [Stop] {
        &self.route.stops()[self.after + 1..=self.last]
    }

    /// Where it starts and where it ends.
    #[inline(always)]
    pub(super) fn places(&self, problem: &Problem) -> [Place; 2] {
        let (first, last) = (&self.route.stops()[self.after + 1], &self.route.stops()[self.last]);
        if self.reversed {
            [problem.pass(last.visit.flipped()).from, problem.pass(first.visit.flipped()).to]
        } else {
            [first.from, last.to]
        }
    }

    /// The levels of its first and last task, if it has one.
    #[inline(always)]
    pub(super) fn levels<const RULES: bool>(&self) -> Option<[Level; 2]> {
        let is_task = |stop: &&Stop| !(RULES && stop.is_refill);
        Some([self.stops().iter().find(is_task)?.level(), self.stops().iter().rfind(is_task)?.level()])
    }

    /// Whether its route's sums do not hold for this vehicle, so that it must be walked.
    #[inline(always)]
    pub(super) fn needs_walk<const RULES: bool>(&self, vehicle: &Vehicle) -> bool {
        let (own, breaks) = (&self.route.vehicle, &self.route.breaks);
        let has_breaks = || breaks.count_up_to(self.after) != breaks.count_up_to(self.last);
        RULES
            && (own.profile != vehicle.profile
                || ((self.reversed || own.capacity != vehicle.capacity) && has_breaks()))
    }

    /// `None` if the vehicle may not serve all of it.
    #[inline(always)]
    pub(super) fn segment<const RULES: bool>(&self, problem: &Problem, vehicle: &Vehicle) -> Option<Segment> {
        if self.needs_walk::<RULES>(vehicle) {
            return self.walk(problem, vehicle);
        }
        if !self.reversed {
            return Some(self.route.segment::<RULES>(problem, self.after, self.last));
        }
        let (stops, runs) = (self.route.stops(), &self.route.backward_runs);
        let service = problem.service_of::<RULES>(vehicle, problem.pass(stops[self.last].visit.flipped()));
        let time = service + (runs[self.last].time - runs[self.after + 1].time);
        Some(Segment::work(time, stops[self.last].load - stops[self.after].load))
    }

    /// Its stops in the order in which this vehicle would make them, each but the first linked to the one before.
    pub(super) fn stops_for<const RULES: bool>(
        &self,
        problem: &Problem,
        vehicle: &Vehicle,
    ) -> impl Iterator<Item = Stop> {
        let (stops, mut place) = (self.stops(), None);
        let keeps_links = !self.reversed && problem.share_deadheads(&self.route.vehicle, vehicle);
        (0..stops.len()).map(move |index| {
            let visit = if self.reversed {
                stops[stops.len() - 1 - index].visit.flipped()
            } else {
                stops[index].visit
            };
            let stop = Stop::new::<RULES>(problem, vehicle, visit);
            let link = match place.replace(stop.to) {
                None => 0.0,
                Some(_) if keeps_links => {
                    problem.deadhead_for(stops[index].link, &self.route.vehicle, vehicle)
                }
                Some(from) => problem.deadhead_of::<RULES>(vehicle, from, stop.from),
            };
            Stop { link, ..stop }
        })
    }

    #[inline(never)]
    fn walk(&self, problem: &Problem, vehicle: &Vehicle) -> Option<Segment> {
        if !self.stops().iter().all(|stop| problem.may_serve(vehicle, stop.visit.task())) {
            return None;
        }
        // Plain work is summed on its way to the next break, which saves most of the merges.
        let (mut segment, mut time, mut load) = (Segment::deadhead(0.0), 0.0, 0.0);
        for stop in self.stops_for::<true>(problem, vehicle) {
            if stop.is_break {
                let approach = segment.then::<true>(Segment::work(time + stop.link, load), vehicle);
                (segment, time, load) =
                    (approach.then::<true>(stop.segment::<true>(problem), vehicle), 0.0, 0.0);
            } else {
                (time, load) = (time + (stop.link + stop.service), load + stop.demand);
            }
        }
        Some(segment.then::<true>(Segment::work(time, load), vehicle))
    }
}
