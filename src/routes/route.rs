//! One vehicle's tasks, with the prefix sums that price a move without walking them.

use crate::paths::{Level, Place, Problem, Vehicle, Visit};
use std::ops::Range;

/// Levels are tracked in blocks of this many, which one vector instruction updates.
const BLOCK: usize = 4;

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
    pub demand: f64,
    /// The clock when the service ends.
    pub end: f64,
    /// The demand served up to and including this stop.
    pub load: f64,
}

impl Stop {
    /// A stop that is yet to be linked and timed.
    #[inline]
    pub fn new(problem: &Problem, visit: Visit) -> Self {
        let pass = problem.pass(visit);
        let (level, service, demand) = (pass.level() as u32, pass.service, pass.demand);
        Self { visit, level, from: pass.from, to: pass.to, link: 0.0, service, demand, end: 0.0, load: 0.0 }
    }

    fn terminal(place: Place, level: u32, end: f64) -> Self {
        let visit = Visit::new(0);
        Self { visit, level, from: place, to: place, link: 0.0, service: 0.0, demand: 0.0, end, load: 0.0 }
    }

    /// The route's start has level 0 and its end a level above all others, so both fit any order.
    #[inline]
    pub fn level(&self) -> Level {
        self.level as Level
    }
}

/// What it takes to serve, backwards, the run of two-way tasks of one level that ends at a position.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mirror {
    /// Where the run starts; past the position if its task is one-way.
    pub since: usize,
    /// The time from the end of this task, served backwards, to the end of the run's first.
    pub time: f64,
}

/// Position 0 is the vehicle's start, `1..=len()` are the tasks, and `len() + 1` is its end.
#[derive(Debug)]
pub struct Route {
    pub vehicle: Vehicle,
    stops: Vec<Stop>,
    pub(super) return_level: Option<Level>,
    blocks: usize,
    /// `[position][block][level in block]`: the last position so far with a task of that level, or 0.
    last: Vec<[u32; BLOCK]>,
    /// By position, as far as [`reflect`](Self::reflect) has kept up with changes.
    pub(super) mirrors: Vec<Mirror>,
}

impl Route {
    pub fn new(problem: &Problem, vehicle: usize, visits: &[Visit]) -> Self {
        let (truck, levels) = (problem.vehicles[vehicle], problem.levels());
        let stops =
            vec![Stop::terminal(truck.start, 0, truck.ready), Stop::terminal(truck.end, levels as u32, 0.0)];
        let (return_level, blocks) = (problem.return_level, levels.div_ceil(BLOCK));
        let mut route =
            Self { vehicle: truck, stops, return_level, blocks, last: Vec::new(), mirrors: Vec::new() };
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
        match visits {
            [] => drop(self.stops.drain(positions)),
            [visit] if positions.is_empty() => self.stops.insert(first, Stop::new(problem, *visit)),
            _ => drop(self.stops.splice(positions, visits.iter().map(|&visit| Stop::new(problem, visit)))),
        }
        for position in first..=first + visits.len() {
            self.link(problem, position);
        }
        self.accumulate(first);
    }

    /// Replaces the tasks after position `keep` by stops that are already linked.
    pub fn replace_tail(&mut self, problem: &Problem, keep: usize, tail: &[Stop]) {
        let end = self.stops[self.len() + 1];
        self.stops.truncate(keep + 1);
        self.stops.extend_from_slice(tail);
        self.stops.push(end);
        self.link(problem, self.len() + 1);
        self.accumulate(keep + 1);
    }

    #[inline]
    fn link(&mut self, problem: &Problem, position: usize) {
        self.stops[position].link = problem.deadhead(self.stops[position - 1].to, self.stops[position].from);
    }

    /// Recomputes the prefix values from this position on.
    fn accumulate(&mut self, first: usize) {
        let Stop { end: mut clock, mut load, .. } = self.stops[first - 1];
        for stop in &mut self.stops[first..] {
            (clock, load) = (clock + (stop.link + stop.service), load + stop.demand);
            (stop.end, stop.load) = (clock, load);
        }
        let (blocks, tasks_end) = (self.blocks, self.len() + 1);
        self.last.resize(tasks_end * blocks, [0; BLOCK]);
        for block in 0..blocks {
            let mut last = self.last[(first - 1) * blocks + block];
            for (stop, position) in self.stops[first..tasks_end].iter().zip(first..) {
                let lane = stop.level.wrapping_sub((block * BLOCK) as u32);
                last =
                    std::array::from_fn(|own| if own as u32 == lane { position as u32 } else { last[own] });
                self.last[position * blocks + block] = last;
            }
        }
        self.mirrors.truncate(first);
    }

    /// Brings the backward times up to date. Until then, no changed stretch counts as reversible.
    pub fn reflect(&mut self, problem: &Problem) {
        for position in self.mirrors.len()..=self.len() {
            let stop = &self.stops[position];
            let mirror = match self.mirrors.last() {
                Some(run) if problem.pass(stop.visit).two_way => {
                    let before = &self.stops[position - 1];
                    if run.since < position && before.level == stop.level {
                        let step = problem.deadhead(stop.from, before.to)
                            + problem.pass(before.visit.flipped()).service;
                        Mirror { since: run.since, time: run.time + step }
                    } else {
                        Mirror { since: position, time: 0.0 }
                    }
                }
                _ => Mirror { since: position + 1, time: 0.0 },
            };
            self.mirrors.push(mirror);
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
        self.last[position.min(self.len()) * self.blocks + level / BLOCK][level % BLOCK] as usize
    }

    /// When this route is done with a level; 0 if it has no part in it.
    #[inline]
    pub fn completion(&self, level: Level) -> f64 {
        if Some(level) == self.return_level {
            return if self.len() > 0 || self.vehicle.start != self.vehicle.end {
                self.finish()
            } else {
                0.0
            };
        }
        self.completion_by(level, self.len())
    }

    /// When the last task of this level up to `position` ends; 0 if there is none.
    #[inline]
    pub(super) fn completion_by(&self, level: Level, position: usize) -> f64 {
        match self.last_of(level, position) {
            0 => 0.0,
            last => self.stops[last].end,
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
        Self { stops: self.stops.clone(), last: self.last.clone(), mirrors: self.mirrors.clone(), ..*self }
    }

    /// Reuses the arrays, since searches save and restore routes all the time.
    fn clone_from(&mut self, source: &Self) {
        (self.vehicle, self.blocks, self.return_level) = (source.vehicle, source.blocks, source.return_level);
        self.stops.clone_from(&source.stops);
        self.last.clone_from(&source.last);
        self.mirrors.clone_from(&source.mirrors);
    }
}
