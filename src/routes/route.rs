//! One vehicle's tasks, with the prefix sums that price a move without walking them.

use crate::paths::{Level, Place, Problem, Truck, Visit};
use std::ops::Range;

/// One position of a route.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Meaningless at the route's two ends, which serve nothing.
    pub visit: Visit,
    level: u32,
    pub from: Place,
    pub to: Place,
    /// The deadhead from the stop before.
    pub link: f64,
    pub service: f64,
    /// The clock when the service ends.
    pub end: f64,
    /// The demand served up to and including this stop.
    pub load: f64,
}

impl Stop {
    /// The route's start has level 0 and its end a level above all others, so both fit any order.
    #[inline]
    pub fn level(&self) -> Level {
        self.level as Level
    }

    fn terminal(place: Place, level: u32, end: f64) -> Self {
        Self { visit: Visit::new(0), level, from: place, to: place, link: 0.0, service: 0.0, end, load: 0.0 }
    }
}

/// Position 0 is the vehicle's start, `1..=len()` are the tasks, and `len() + 1` is its end.
#[derive(Debug)]
pub struct Route {
    pub truck: Truck,
    stops: Vec<Stop>,
    levels: usize,
    return_level: Option<Level>,
    /// `[position][level]`: the last position so far with a task of that level, or 0.
    last: Vec<u32>,
}

impl Route {
    pub fn new(problem: &Problem, vehicle: usize, visits: &[Visit]) -> Self {
        let (truck, levels) = (problem.trucks[vehicle], problem.levels());
        let stops =
            vec![Stop::terminal(truck.start, 0, truck.ready), Stop::terminal(truck.end, levels as u32, 0.0)];
        let mut route =
            Self { truck, stops, levels, return_level: problem.return_level, last: vec![0; levels] };
        route.splice(problem, 1..1, visits);
        route
    }

    /// One route per vehicle.
    pub fn all(problem: &Problem, sequences: &[Vec<Visit>]) -> Vec<Self> {
        sequences.iter().enumerate().map(|(vehicle, visits)| Self::new(problem, vehicle, visits)).collect()
    }

    /// Replaces the tasks at these positions.
    pub fn splice(&mut self, problem: &Problem, positions: Range<usize>, visits: &[Visit]) {
        let first = positions.start;
        let stop = |&visit: &Visit| {
            let pass = problem.pass(visit);
            let level = pass.level() as u32;
            Stop {
                visit,
                level,
                from: pass.from,
                to: pass.to,
                link: 0.0,
                service: pass.service,
                end: 0.0,
                load: 0.0,
            }
        };
        self.stops.splice(positions, visits.iter().map(stop));
        for position in first..=first + visits.len() {
            self.stops[position].link =
                problem.deadhead(self.stops[position - 1].to, self.stops[position].from);
        }
        self.accumulate(problem, first);
    }

    /// Recomputes the prefix values from this position on.
    fn accumulate(&mut self, problem: &Problem, first: usize) {
        let (levels, end) = (self.levels, self.stops.len() - 1);
        self.last.truncate(first * levels);
        for position in first..=end {
            let Stop { end: clock, load, .. } = self.stops[position - 1];
            let stop = &mut self.stops[position];
            stop.end = clock + (stop.link + stop.service);
            stop.load = load;
            self.last.extend_from_within((position - 1) * levels..);
            if position < end {
                stop.load += problem.pass(stop.visit).demand;
                self.last[position * levels + stop.level()] = position as u32;
            }
        }
    }

    /// The number of tasks.
    #[inline]
    pub fn len(&self) -> usize {
        self.stops.len() - 2
    }

    #[inline]
    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    pub fn visits(&self) -> impl Iterator<Item = Visit> {
        self.stops[1..=self.len()].iter().map(|stop| stop.visit)
    }

    /// The last position up to `position` that serves this level, or 0.
    #[inline]
    pub fn last_of(&self, level: Level, position: usize) -> usize {
        self.last[position * self.levels + level] as usize
    }

    /// When this route is done with a level; 0 if it has no part in it.
    #[inline]
    pub fn completion(&self, level: Level) -> f64 {
        if Some(level) == self.return_level {
            return if self.len() > 0 || self.truck.start != self.truck.end { self.finish() } else { 0.0 };
        }
        match self.last_of(level, self.len()) {
            0 => 0.0,
            position => self.stops[position].end,
        }
    }

    /// When the vehicle is at its end.
    #[inline]
    pub fn finish(&self) -> f64 {
        self.stops[self.len() + 1].end
    }

    #[inline]
    pub fn load(&self) -> f64 {
        self.stops[self.len() + 1].load
    }
}

impl Clone for Route {
    fn clone(&self) -> Self {
        Self { stops: self.stops.clone(), last: self.last.clone(), ..*self }
    }

    /// Reuses the arrays, since searches save and restore routes all the time.
    fn clone_from(&mut self, source: &Self) {
        (self.truck, self.levels, self.return_level) = (source.truck, source.levels, source.return_level);
        self.stops.clone_from(&source.stops);
        self.last.clone_from(&source.last);
    }
}
