//! The paper's swap local search: best improvement, until no swap helps.

use super::trail::Trail;
use crate::control::{Halt, Workers};
use crate::kernels::{Board, MAX_SEGMENTS, MAX_TASKS, Scanner, Segment, Swap};
use crate::paths::{Level, Problem, Sequences};
use crate::random::Random;
use crate::routes::Route;
use crate::{Simd, Variant};
use std::ops::Range;

/// The work budget: how often the whole plan is gone over, and how many swaps are made.
const SWEEPS: usize = 8;
const SWAPS_PER_TASK: usize = 20;

/// What one window holds, when a plan is too large for one board.
const WINDOW_TASKS: usize = 256;
const WINDOW_ROUTES: usize = 16;

/// From this many tasks on a board, a scan is long enough to pay for waking another thread.
const PARALLEL_TASKS: usize = 400;

/// The search, with buffers that are reused from one plan to the next.
pub(crate) struct SwapSearch<'a> {
    problem: &'a Problem<'a>,
    scanner: Scanner,
    /// The most tasks that are put on the board at once.
    capacity: usize,
    trail: Trail<'a>,
    board: Board,
    /// `[a][b]`: the best swap between two segments, in the row of the one that was scanned last.
    best: Vec<Option<Swap>>,
}

/// What one call runs on, and asks whether to go on.
struct Control<'c> {
    workers: &'c Workers,
    proceed: &'c mut dyn FnMut() -> bool,
}

impl<'a> SwapSearch<'a> {
    pub fn new(problem: &'a Problem<'a>, simd: Simd) -> Self {
        // A scan cannot be stopped, and may look at every level of every pair.
        let capacity = (8 * MAX_TASKS * MAX_TASKS / problem.levels().max(8)).isqrt();
        let (scanner, trail, board) = (Scanner::new(simd), Trail::new(problem), Board::new(problem.levels()));
        Self { problem, scanner, capacity, trail, board, best: Vec::new() }
    }

    /// Keeps the board's matrices to about this many bytes, by searching in windows where need be.
    pub fn memory_limit(self, bytes: usize) -> Self {
        let capacity = (bytes / (2 * size_of::<f64>())).isqrt().clamp(2 * WINDOW_ROUTES, self.capacity);
        Self { capacity, ..self }
    }

    /// Swaps tasks until no swap helps, and leaves the best plan met on the way. So a plan never gets worse or
    /// becomes infeasible. It may hold only some of the tasks.
    pub fn improve(&mut self, sequences: &mut Sequences, halt: &Halt) {
        self.improve_on(sequences, &Workers::serial(), &mut |_| !halt.reached());
    }

    /// As [`improve`](Self::improve), with large scans shared among the workers, to the same result. `proceed`
    /// is told the share of the work budget that is spent, and says whether to go on.
    pub fn improve_on(
        &mut self,
        sequences: &mut Sequences,
        workers: &Workers,
        proceed: &mut dyn FnMut(f64) -> bool,
    ) {
        let mut busy: Vec<_> =
            (0..sequences.len()).filter(|&vehicle| !sequences[vehicle].is_empty()).collect();
        if busy.is_empty() || !proceed(0.0) {
            return;
        }
        self.trail.start(sequences);
        // In P only tasks of one level swap, so each level has a pass of its own.
        let passes = if self.problem.variant == Variant::P { self.problem.levels() } else { 1 };
        let (rounds, mut quiet_passes) = (SWEEPS * passes, 0);
        for round in 0..rounds {
            let control = &mut Control { workers, proceed: &mut || proceed(round as f64 / rounds as f64) };
            let swaps = self.trail.swaps_made();
            let Some(whole) = self.pass(&mut busy, round % passes, round / passes, control) else { break };
            quiet_passes =
                if self.trail.swaps_made() == swaps { quiet_passes + 1 } else { usize::from(whole) };
            if quiet_passes == passes {
                break;
            }
        }
        self.trail.finish(sequences);
    }

    #[cfg(test)]
    pub(super) fn trail(&self) -> &Trail<'a> {
        &self.trail
    }

    /// Goes over one pass's tasks. Says whether they were all on one board, or `None` if it was stopped.
    fn pass(
        &mut self,
        busy: &mut [usize],
        level: Level,
        sweep: usize,
        control: &mut Control,
    ) -> Option<bool> {
        let variant = self.problem.variant;
        let mut whole = busy.len() <= MAX_SEGMENTS;
        if !whole {
            Random::new(sweep as u64).shuffle(busy);
        }
        for group in busy.chunks(if whole { MAX_SEGMENTS } else { WINDOW_ROUTES }) {
            let open =
                |vehicle: usize, routes: &[Route]| super::open_positions(variant, &routes[vehicle], level);
            let tasks: usize = group.iter().map(|&vehicle| open(vehicle, self.trail.routes()).len()).sum();
            let windows =
                if tasks <= self.capacity { 1 } else { tasks.div_ceil(WINDOW_TASKS.min(self.capacity)) };
            whole &= windows == 1;
            let staggered = windows > 1 && sweep % 2 == 1;
            for window in 0..windows + usize::from(staggered) {
                let routes = self.trail.routes();
                let segments = (group.iter())
                    .map(|&vehicle| Segment {
                        vehicle,
                        positions: part(open(vehicle, routes), window, windows, staggered),
                    })
                    .filter(|segment| !segment.positions.is_empty());
                self.board.lay(self.problem, routes, segments, control.proceed).then_some(())?;
                self.descend(control)?;
            }
        }
        Some(whole)
    }

    /// Makes the best swap on the board until none helps. `None` if it was stopped.
    fn descend(&mut self, control: &mut Control) -> Option<()> {
        let count = self.board.segment_count();
        if count == 0 {
            return Some(());
        }
        self.best.resize(count * count, None);
        self.rescan(control.workers, |_| true);
        while let Some(swap) = self.best.iter().flatten().max().copied() {
            if !(control.proceed)() || self.trail.swaps_made() >= SWAPS_PER_TASK * self.problem.task_count() {
                return None;
            }
            let [a, b] = swap.slots().map(|slot| self.board.segment_of(slot));
            if self.trail.swap(swap.slots().map(|slot| self.board.spot(slot))) {
                self.board.follow(self.problem, self.trail.routes(), swap.slots());
                self.rescan(control.workers, |segment| segment == a || segment == b);
            } else {
                (self.best[a * count + b], self.best[b * count + a]) = (None, None);
            }
        }
        Some(())
    }

    /// Scans every pair that touches a changed segment, once.
    fn rescan(&mut self, workers: &Workers, changed: impl Fn(usize) -> bool + Sync) {
        let (board, scanner, count) = (&self.board, self.scanner, self.board.segment_count());
        for segment in (0..count).filter(|&segment| changed(segment)) {
            self.best.iter_mut().skip(segment).step_by(count).for_each(|entry| *entry = None);
        }
        let rows = self.best.chunks_exact_mut(count).enumerate().filter(|(segment, _)| changed(*segment));
        let scan = |(segment, best): (usize, &mut [Option<Swap>])| {
            best.fill(None);
            scanner.within(board, segment, best);
            // An earlier changed segment has scanned its pairs with this one.
            let mut start = 0;
            for end in (0..=segment).filter(|&other| changed(other)).chain([count]) {
                scanner.between(board, segment, start..end, best);
                start = end + 1;
            }
        };
        if board.slots(0..count).len() < PARALLEL_TASKS {
            rows.for_each(scan);
        } else {
            workers.map(rows, scan);
        }
    }
}

/// One of `parts` equal parts of a range. Staggered parts begin half a part earlier, so there is one more.
fn part(range: Range<usize>, index: usize, parts: usize, staggered: bool) -> Range<usize> {
    let edge = |index: usize| {
        let halves = (2 * index).saturating_sub(usize::from(staggered)).min(2 * parts);
        range.start + range.len() * halves / (2 * parts)
    };
    edge(index)..edge(index + 1)
}
