//! The tasks that a scan may swap, laid out flat and in route order.

use super::lanes::MAX_WIDTH;
use crate::paths::{Level, Place, Problem};
use crate::routes::Route;
use std::ops::Range;

/// The most tasks on a board. Its two matrices then take about 18 MB.
pub const MAX_TASKS: usize = 1_024;
pub const MAX_SEGMENTS: usize = 64;

/// The tasks, a gap around each segment, and room for the lanes that run past the end.
const SLOTS: usize = padded(MAX_TASKS + MAX_SEGMENTS + 1);

/// The rows of the matrices that are filled between two looks at the clock.
const ROWS_PER_LOOK: usize = 16;

/// An odd number of cache lines, so that the same column of successive rows falls into different cache sets.
const fn padded(slots: usize) -> usize {
    ((slots.div_ceil(MAX_WIDTH) + 1) | 1) * MAX_WIDTH
}

index_type!(
    /// A position on a board.
    Slot
);

/// A position in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    pub vehicle: usize,
    pub position: usize,
}

/// Consecutive positions of one route. It is never empty, and a board has at most one per route.
#[derive(Clone, Debug)]
pub struct Segment {
    pub vehicle: usize,
    pub positions: Range<usize>,
}

/// One value per slot.
pub(super) type Field = [f64; SLOTS];

/// What a slot's task is, and what surrounds it.
pub(super) struct Fields {
    /// The slot's own number, for lanes to compare.
    pub slot: Field,
    pub demand: Field,
    /// The largest demand that could replace the task; minus infinity in a gap.
    pub room: Field,
    /// When the stop before ends.
    pub departure: Field,
    /// When the next slot is done: a task once it is served, a gap once it is reached.
    pub onward: Field,
}

/// What one level's completion depends on. Minus infinity drops a term from a maximum.
#[derive(Clone)]
pub(super) struct LevelFields {
    /// The route's completion time as it stands.
    pub completion: Field,
    /// When the level's last task before this slot ends, or 0.
    pub before: Field,
    /// That task's slot, as if the whole route were on the board.
    pub before_slot: Field,
    /// The time from `onward` until the level is complete; minus infinity if no later stop bears on it.
    pub after: Field,
    /// `departure + after`: the completion time without the legs into and out of the slot.
    pub without_legs: Field,
    /// 0 if the slot's task is of this level, and minus infinity if not.
    pub own: Field,
}

/// Segments side by side, with a gap slot before, between and after them. A gap stands for two stops that stay
/// put: it is reached as the stop after one segment, and left as the stop before the next. So the neighbours
/// of any task are the slots beside it.
pub struct Board {
    segments: Vec<Segment>,
    /// By segment, and one more: the slot of the gap before it.
    gaps: Vec<usize>,
    /// By slot.
    segment_of: Vec<usize>,
    /// By slot, as laid: where it is reached, its service time, and where it is left.
    places: Vec<(Place, f64, Place)>,
    /// No swap on the board changes an earlier level.
    pub(super) first_level: Level,
    pub(super) fields: Box<Fields>,
    pub(super) levels: Vec<LevelFields>,
    /// The length of a matrix row: at least a vector more than the number of slots.
    pub(super) stride: usize,
    /// `[a][b]`: the leg from slot `a` to slot `b`: the deadhead, and then `b`'s service.
    pub(super) outward: Vec<f64>,
    /// `[a][b]`: the leg from slot `b` to slot `a`.
    pub(super) inward: Vec<f64>,
}

impl Board {
    pub fn new(levels: usize) -> Self {
        let (zeros, slot) = ([0.0; SLOTS], std::array::from_fn(|slot| slot as f64));
        let level = LevelFields {
            completion: zeros,
            before: zeros,
            before_slot: zeros,
            after: zeros,
            without_legs: zeros,
            own: zeros,
        };
        Self {
            segments: Vec::new(),
            gaps: Vec::new(),
            segment_of: Vec::new(),
            places: Vec::new(),
            first_level: 0,
            fields: Box::new(Fields { slot, demand: zeros, room: zeros, departure: zeros, onward: zeros }),
            levels: vec![level; levels],
            stride: 0,
            outward: Vec::new(),
            inward: Vec::new(),
        }
    }

    /// Replaces what is on the board. If `proceed` says no it returns false, and the board must be laid again.
    pub fn lay(
        &mut self,
        problem: &Problem,
        routes: &[Route],
        segments: impl Iterator<Item = Segment>,
        proceed: &mut dyn FnMut() -> bool,
    ) -> bool {
        self.segments.clear();
        self.segments.extend(segments);
        self.number_slots(routes);
        let slots = self.places.len();
        self.stride = padded(slots);
        assert!(self.stride <= SLOTS && self.first_level < self.levels.len(), "the board is too small");
        self.outward.resize(slots * self.stride, 0.0);
        self.inward.resize(slots * self.stride, 0.0);
        for (a, &(_, _, left)) in self.places.iter().enumerate() {
            if a % ROWS_PER_LOOK == 0 && !proceed() {
                return false;
            }
            let cells =
                self.outward[a * self.stride..].iter_mut().zip(self.inward.chunks_exact_mut(self.stride));
            for ((cell, mirror), &(reached, service, _)) in cells.zip(&self.places) {
                *cell = problem.deadhead(left, reached) + service;
                mirror[a] = *cell;
            }
        }
        for &gap in &self.gaps {
            self.fields.room[gap] = f64::NEG_INFINITY;
        }
        (0..self.segments.len()).for_each(|segment| self.describe(problem, routes, segment));
        true
    }

    fn number_slots(&mut self, routes: &[Route]) {
        self.gaps.clear();
        self.segment_of.clear();
        self.places.clear();
        self.first_level = self.levels.len() - 1;
        let mut reached = Place::new(0);
        for (segment, Segment { vehicle, positions }) in self.segments.iter().enumerate() {
            let stops = routes[*vehicle].stops();
            self.gaps.push(self.places.len());
            self.places.push((reached, 0.0, stops[positions.start - 1].to));
            self.places
                .extend(stops[positions.clone()].iter().map(|stop| (stop.from, stop.service, stop.to)));
            self.segment_of.resize(self.places.len(), segment);
            reached = stops[positions.end].from;
            let waits =
                |&level: &Level| routes[*vehicle].last_of(level, routes[*vehicle].len()) >= positions.start;
            self.first_level = (0..self.first_level).find(waits).unwrap_or(self.first_level);
        }
        self.gaps.push(self.places.len());
        self.places.push((reached, 0.0, reached));
    }

    /// Copies a segment's times and loads from its route.
    fn describe(&mut self, problem: &Problem, routes: &[Route], segment: usize) {
        let Segment { vehicle, positions } = &self.segments[segment];
        let (route, fields) = (&routes[*vehicle], &mut *self.fields);
        let (stops, spots) = (route.stops(), positions.clone().zip(self.gaps[segment] + 1..));
        // A route that is already overloaded may still take a task that is no heavier.
        let spare = (route.vehicle.capacity - route.load()).max(0.0);
        for (position, slot) in spots.clone() {
            let stop = &stops[position];
            fields.demand[slot] = problem.pass(stop.visit).demand;
            fields.room[slot] = spare + fields.demand[slot];
            fields.departure[slot] = stops[position - 1].end;
            let next = &stops[position + 1];
            fields.onward[slot] = if position + 1 < positions.end { next.end } else { stop.end + next.link };
        }
        for (level, of_level) in self.levels.iter_mut().enumerate().skip(self.first_level) {
            let completion = route.completion(level);
            let at_home = problem.return_level == Some(level);
            let last = if at_home { route.len() + 1 } else { route.last_of(level, route.len()) };
            let mut before = route.last_of(level, positions.start - 1);
            let mut before_end = if before == 0 { 0.0 } else { stops[before].end };
            for (position, slot) in spots.clone() {
                let own = stops[position].level() == level;
                of_level.completion[slot] = completion;
                of_level.before[slot] = before_end;
                of_level.before_slot[slot] = (slot as i32 - (position - before) as i32).into();
                of_level.after[slot] =
                    if position < last { completion - fields.onward[slot] } else { f64::NEG_INFINITY };
                of_level.without_legs[slot] = fields.departure[slot] + of_level.after[slot];
                of_level.own[slot] = if own { 0.0 } else { f64::NEG_INFINITY };
                if own {
                    (before, before_end) = (position, stops[position].end);
                }
            }
        }
    }

    /// Catches up with a swap that has been made in the routes, in time linear in the board's size.
    pub fn follow(&mut self, problem: &Problem, routes: &[Route], slots: [Slot; 2]) {
        let [low, high] = slots.map(Slot::index);
        for matrix in [&mut self.outward, &mut self.inward] {
            let (above, below) = matrix.split_at_mut(high * self.stride);
            above[low * self.stride..][..self.stride].swap_with_slice(&mut below[..self.stride]);
            matrix.chunks_exact_mut(self.stride).for_each(|row| row.swap(low, high));
        }
        let [first, second] = slots.map(|slot| self.segment_of(slot));
        self.describe(problem, routes, first);
        if second != first {
            self.describe(problem, routes, second);
        }
    }

    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    #[inline]
    pub fn segment_of(&self, slot: Slot) -> usize {
        self.segment_of[slot.index()]
    }

    /// From the first task of these segments to their last, with the gaps between them.
    pub fn slots(&self, segments: Range<usize>) -> Range<usize> {
        self.gaps[segments.start] + 1..self.gaps[segments.end]
    }

    pub fn spot(&self, slot: Slot) -> Spot {
        let segment = self.segment_of(slot);
        let Segment { vehicle, positions } = &self.segments[segment];
        Spot { vehicle: *vehicle, position: positions.start + (slot.index() - self.gaps[segment] - 1) }
    }
}
