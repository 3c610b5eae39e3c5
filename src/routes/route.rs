//! One vehicle's stops, with the prefix sums that price a move without walking them.

use super::breaks::Breaks;
use super::{Segment, Stop, Timed, Totals};
use crate::paths::{Level, Problem, Vehicle, Visit};
use std::ops::Range;

/// Levels are tracked in blocks of this many, which one vector instruction updates.
const BLOCK: usize = 4;

/// What it takes to serve, backwards, the run of two-way tasks of one level that ends at a position.
#[derive(Clone, Copy, Debug)]
pub(super) struct BackwardRun {
    /// Where the run starts; past the position if its task is one-way.
    pub since: usize,
    /// The time from the end of this task, served backwards, to the end of the run's first.
    pub time: f64,
}

/// Position 0 is the vehicle's start, `1..=len()` are its tasks and refills, and `len() + 1` is its end.
#[derive(Debug)]
pub struct Route {
    pub vehicle: Vehicle,
    stops: Vec<Stop>,
    totals: Totals,
    return_level: Option<Level>,
    blocks: usize,
    /// `[position][block][level in block]`: the last position so far with a task of that level, or 0.
    last: Vec<[u32; BLOCK]>,
    /// By position, as far as [`time_backwards`](Self::time_backwards) has kept up with changes.
    pub(super) backward_runs: Vec<BackwardRun>,
    pub(super) breaks: Breaks,
}

impl Route {
    pub fn new(problem: &Problem, vehicle: usize, visits: &[Visit]) -> Self {
        let (vehicle, levels) = (problem.vehicles[vehicle], problem.levels());
        let start = Stop { end: vehicle.ready, load: vehicle.used, ..Stop::terminal(vehicle.start, 0) };
        let mut route = Self {
            vehicle,
            stops: vec![start, Stop::terminal(vehicle.end, levels)],
            totals: Totals::default(),
            return_level: problem.return_level,
            blocks: levels.div_ceil(BLOCK),
            last: Vec::new(),
            backward_runs: Vec::new(),
            breaks: Breaks::default(),
        };
        route.splice(problem, 1..1, visits);
        route
    }

    /// One route per vehicle.
    pub fn all(problem: &Problem, sequences: &[Vec<Visit>]) -> Vec<Self> {
        sequences.iter().enumerate().map(|(vehicle, visits)| Self::new(problem, vehicle, visits)).collect()
    }

    /// Replaces the stops at these positions.
    pub fn splice(&mut self, problem: &Problem, positions: Range<usize>, visits: &[Visit]) {
        match problem.is_plain {
            true => self.splice_with::<false>(problem, positions, visits),
            false => self.splice_with::<true>(problem, positions, visits),
        }
    }

    fn splice_with<const RULES: bool>(
        &mut self,
        problem: &Problem,
        positions: Range<usize>,
        visits: &[Visit],
    ) {
        let (first, vehicle) = (positions.start, &self.vehicle);
        let stop = |visit: &Visit| Stop::new::<RULES>(problem, vehicle, *visit);
        match visits {
            [] => drop(self.stops.drain(positions)),
            [visit] if positions.is_empty() => self.stops.insert(first, stop(visit)),
            _ => drop(self.stops.splice(positions, visits.iter().map(stop))),
        }
        for position in first..=first + visits.len() {
            self.link::<RULES>(problem, position);
        }
        self.accumulate::<RULES>(problem, first);
    }

    /// Replaces the stops after position `keep` by some that are already linked.
    pub fn replace_tail<const RULES: bool>(&mut self, problem: &Problem, keep: usize, tail: &[Stop]) {
        let end = self.stops[self.len() + 1];
        self.stops.truncate(keep + 1);
        self.stops.extend_from_slice(tail);
        self.stops.push(end);
        self.link::<RULES>(problem, self.len() + 1);
        self.accumulate::<RULES>(problem, keep + 1);
    }

    #[inline]
    fn link<const RULES: bool>(&mut self, problem: &Problem, position: usize) {
        let from = self.stops[position - 1].to;
        self.stops[position].link = match self.len() {
            0 => self.vehicle.idle_time,
            len if position > len => problem.way_home::<RULES>(&self.vehicle, from),
            _ => problem.deadhead_of::<RULES>(&self.vehicle, from, self.stops[position].from),
        };
        self.stops[position].backward_step = f64::NAN;
    }

    /// Recomputes the prefix values from this position on.
    fn accumulate<const RULES: bool>(&mut self, problem: &Problem, first: usize) {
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
                let lane = u32::from(stop.level).wrapping_sub((block * BLOCK) as u32);
                last =
                    std::array::from_fn(|own| if own as u32 == lane { position as u32 } else { last[own] });
                self.last[position * blocks + block] = last;
            }
        }
        self.backward_runs.truncate(first);
        if RULES {
            self.breaks.rebuild(problem, &self.vehicle, &self.stops);
        }
        self.totals = self.head::<RULES>(tasks_end).totals::<RULES>(&self.vehicle, self.len() > 0);
    }

    /// Brings the backward times up to date. Until then, no changed stretch counts as reversible.
    pub fn time_backwards(&mut self, problem: &Problem) {
        for position in self.backward_runs.len()..=self.len() {
            let Stop { visit, level, .. } = self.stops[position];
            let run = match self.backward_runs.last() {
                Some(_) if !problem.pass(visit).two_way => BackwardRun { since: position + 1, time: 0.0 },
                Some(&run) if run.since < position && self.stops[position - 1].level == level => {
                    BackwardRun { since: run.since, time: run.time + self.backward_step(problem, position) }
                }
                Some(_) => BackwardRun { since: position, time: 0.0 },
                None => BackwardRun { since: 1, time: 0.0 },
            };
            self.backward_runs.push(run);
        }
    }

    #[inline]
    fn backward_step(&mut self, problem: &Problem, position: usize) -> f64 {
        if self.stops[position].backward_step.is_nan() {
            let [later, earlier] =
                [position, position - 1].map(|at| problem.pass(self.stops[at].visit.flipped()));
            self.stops[position].backward_step =
                problem.deadhead_of::<true>(&self.vehicle, later.to, earlier.from)
                    + problem.service_of::<true>(&self.vehicle, earlier);
        }
        self.stops[position].backward_step
    }

    /// The number of tasks and refills.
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

    /// The stops that serve a task.
    pub fn tasks(&self) -> impl Iterator<Item = &Stop> {
        self.stops[1..=self.len()].iter().filter(|stop| !stop.is_refill)
    }

    /// The positions of its refills and windowed tasks, in order.
    #[inline]
    pub fn breaks(&self) -> &[u32] {
        &self.breaks.positions
    }

    /// The first of those after a position, or else the route's end.
    #[inline]
    pub fn next_break(&self, after: usize) -> usize {
        self.breaks()
            .get(self.breaks.count_up_to(after))
            .map_or(self.len() + 1, |&position| position as usize)
    }

    /// The tasks that miss their window, each with by how much.
    pub fn late_tasks(&self) -> impl Iterator<Item = (&Stop, f64)> {
        self.breaks().iter().filter_map(|&position| {
            let [before, after] =
                [position - 1, position].map(|last| self.head::<true>(last as usize).lateness);
            (after > before).then(|| (&self.stops[position as usize], after - before))
        })
    }

    /// The route from its start up to and including a position.
    #[inline(always)]
    pub fn head<const RULES: bool>(&self, last: usize) -> Segment {
        let across_breaks = if RULES { self.breaks.head(&self.vehicle, &self.stops, last) } else { None };
        across_breaks.unwrap_or_else(|| Segment::at(self.stops[last].end, self.stops[last].load))
    }

    /// The stops `after + 1..=last`, of which there must be some, without the deadhead to the first.
    #[inline(always)]
    pub fn segment<const RULES: bool>(&self, problem: &Problem, after: usize, last: usize) -> Segment {
        let stops = &self.stops;
        let across_breaks =
            if RULES { self.breaks.between(problem, &self.vehicle, stops, after, last) } else { None };
        across_breaks.unwrap_or_else(|| {
            let (first, last) = (&stops[after + 1], &stops[last]);
            Segment::work(first.service + (last.end - first.end), last.load - stops[after].load)
        })
    }

    /// The last position up to `position` that serves this level, or 0.
    #[inline]
    pub fn last_of(&self, level: Level, position: usize) -> usize {
        self.last[position.min(self.len()) * self.blocks + level / BLOCK][level % BLOCK] as usize
    }

    /// The last position that serves a level before this one, or 0.
    #[inline]
    pub fn last_before(&self, level: Level) -> usize {
        (0..level).map(|earlier| self.last_of(earlier, self.len())).max().unwrap_or(0)
    }

    /// As [`Timed::completion_of`].
    #[inline]
    pub fn completion(&self, level: Level) -> f64 {
        if Some(level) == self.return_level {
            self.return_time()
        } else {
            self.last_end_by::<true>(level, self.len())
        }
    }

    /// When the last task of this level up to `position` ends; 0 if there is none.
    #[inline(always)]
    pub(super) fn last_end_by<const RULES: bool>(&self, level: Level, position: usize) -> f64 {
        match self.last_of(level, position) {
            0 => 0.0,
            last => self.head::<RULES>(last).duration,
        }
    }

    /// When the vehicle is at its end.
    #[inline]
    pub fn finish(&self) -> f64 {
        self.totals.finish
    }

    /// All that it serves, and what it set out with.
    #[inline]
    pub fn load(&self) -> f64 {
        self.stops[self.len() + 1].load
    }

    /// Whether some leg of it has no path.
    pub fn is_cut_off(&self, problem: &Problem) -> bool {
        self.stops[self.len() + 1].end >= problem.unreachable
    }
}

impl Timed for Route {
    #[inline]
    fn vehicle(&self) -> &Vehicle {
        &self.vehicle
    }

    #[inline]
    fn totals(&self) -> Totals {
        self.totals
    }

    #[inline]
    fn last_end(&self, _: &Problem, level: Level) -> f64 {
        self.last_end_by::<true>(level, self.len())
    }
}

impl Clone for Route {
    fn clone(&self) -> Self {
        let (stops, last) = (self.stops.clone(), self.last.clone());
        Self { stops, last, backward_runs: self.backward_runs.clone(), breaks: self.breaks.clone(), ..*self }
    }

    /// Reuses the arrays, since searches save and restore routes all the time.
    fn clone_from(&mut self, source: &Self) {
        (self.vehicle, self.totals) = (source.vehicle, source.totals);
        (self.blocks, self.return_level) = (source.blocks, source.return_level);
        self.stops.clone_from(&source.stops);
        self.last.clone_from(&source.last);
        self.backward_runs.clone_from(&source.backward_runs);
        self.breaks.copy_from(&source.breaks);
    }
}
