//! The most that one route can collect when tasks have prices.
//!
//! Whatever the prices, a plan collects each once. So if the vehicles' best routes together collect less than
//! all of them, no plan exists; and if they collect more by some gap, no route of a plan falls short of the best
//! by more than that gap. Prices are integers, so the argument is exact however they were found.
//!
//! The search runs backwards and ignores capacity. Its routes may repeat a task once they have left its
//! neighbourhood: the ng-routes of Baldacci, Mingozzi and Roberti.

use super::effort::{Attempt, Effort, GaveUp};
use super::moves::{Moves, StateId};
use super::set::{self, MOST_TASKS, Set};
use super::stage::Stage;
use crate::Variant;
use crate::paths::{Task, Visit};
use std::collections::BinaryHeap;

pub type Price = i32;

/// The highest price of a task. Sums over a plan then stay far from overflow.
pub const TOP_PRICE: Price = 1 << 20;
/// Only a route that circles through tasks that take next to no time collects more.
const TOP_PRIZE: Price = 1 << 28;
/// How many other tasks a route remembers at each task.
const NEIGHBOURS: usize = 6;
const BUCKETS: usize = 128;

/// Prices, and what the best routes collect at them.
pub struct Prices {
    pub of_task: Vec<Price>,
    /// By kind of vehicle.
    pub best_prize: Vec<Price>,
    /// What the fleet's best routes collect beyond the sum of the prices.
    pub gap: Price,
    /// By state, latest first.
    outlooks: Vec<Vec<Outlook>>,
}

/// A way to end a route from some state.
#[derive(Clone, Copy)]
struct Outlook {
    latest: f64,
    /// The state's own task included.
    prize: Price,
    /// The best prize of this outlook and those with later times.
    best_so_far: Price,
    /// Some of the tasks that it serves after the state's own.
    remembered: Set,
}

impl Prices {
    /// The least that a route of a plan collects.
    pub fn least_prize(&self, kind: usize) -> Price {
        self.best_prize[kind] - self.gap
    }

    /// Whether a route that has `served` some tasks and then gets to a state might collect `prize` from there.
    #[inline]
    pub fn can_collect(&self, prize: Price, state: StateId, time: f64, served: Set) -> bool {
        let outlooks = &self.outlooks[state.index()];
        let in_time = outlooks.partition_point(|outlook| outlook.latest >= time);
        (outlooks[..in_time].iter().rev().take_while(|outlook| outlook.best_so_far >= prize))
            .any(|outlook| outlook.prize >= prize && outlook.remembered & served == 0)
    }
}

/// The end of a route, from a state on. The order of the fields is that in which they are settled.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Suffix {
    /// The bits of the latest time at the state, which is not negative.
    latest: u64,
    prize: Price,
    state: StateId,
    /// The settled suffix that follows, if any.
    rest: u32,
    /// Bit `i`: it serves the `i`th neighbour of the state's task.
    memory: u8,
}

const NONE: u32 = u32::MAX;

/// A whole route that the search found.
#[derive(Clone, Copy)]
pub struct Found {
    pub kind: usize,
    pub prize: Price,
    pub set: Set,
    suffix: u32,
}

pub struct Pricer<'m> {
    moves: &'m Moves,
    /// By task: the tasks that a route remembers there.
    neighbours: Vec<Vec<usize>>,
    /// `[task][other]`: the task's bit in a memory at the other.
    bits: Vec<[u8; MOST_TASKS]>,
    /// `[state][memory]`: the best prize of a settled suffix that remembers no more than that.
    best: Vec<Price>,
    /// The suffixes that wait, by their time.
    buckets: Vec<Vec<Suffix>>,
    /// With the tasks that each serves.
    settled: Vec<(Suffix, Set)>,
    pub found: Vec<Found>,
}

impl<'m> Pricer<'m> {
    pub fn new(stage: &Stage, moves: &'m Moves) -> Self {
        let neighbours: Vec<_> = (0..stage.task_count()).map(|task| neighbours(stage, moves, task)).collect();
        let mut bits = vec![[0; MOST_TASKS]; neighbours.len()];
        for (task, near) in neighbours.iter().enumerate() {
            near.iter().enumerate().for_each(|(slot, &other)| bits[other][task] = 1 << slot);
        }
        let (best, settled, found) = Default::default();
        Self { moves, neighbours, bits, best, buckets: vec![Vec::new(); BUCKETS], settled, found }
    }

    /// Finds good routes, and returns the best prize of each kind. Those are upper bounds only if `thorough`:
    /// otherwise a suffix gives way to a better one whatever they remember.
    pub fn search(
        &mut self,
        stage: &Stage,
        prices: &[Price],
        thorough: bool,
        effort: &mut Effort,
    ) -> Attempt<Vec<Price>> {
        let (moves, limits) = (self.moves, self.moves.limits(stage));
        let width = if thorough { NEIGHBOURS } else { 0 };
        let mask = (1 << width) - 1;
        let slot = |suffix: &Suffix| suffix.state.index() << width | usize::from(suffix.memory) & mask;
        let scale = (BUCKETS - 1) as f64 / stage.due.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let bucket_of = |suffix: &Suffix| ((f64::from_bits(suffix.latest) * scale) as usize).min(BUCKETS - 1);
        self.best.clear();
        self.best.resize(moves.states.len() << width, -1);
        self.settled.clear();
        self.found.clear();
        self.buckets.iter_mut().for_each(Vec::clear);
        effort.spend(self.best.len() / 4 + 10 * moves.states.len())?;
        for suffix in endings(stage, moves, &limits, prices) {
            self.buckets[bucket_of(&suffix)].push(suffix);
        }
        let (mut heap, mut waiting) = (BinaryHeap::new(), 0);
        for bucket in (0..BUCKETS).rev() {
            heap.extend(
                self.buckets[bucket].drain(..).filter(|suffix| suffix.prize > self.best[slot(suffix)]),
            );
            while let Some(suffix) = heap.pop() {
                if suffix.prize <= self.best[slot(&suffix)] {
                    continue;
                }
                let memory = usize::from(suffix.memory) & mask;
                let row = &mut self.best[suffix.state.index() << width..][..=mask];
                for (other, best) in (0..).zip(row) {
                    *best =
                        (*best).max(if other & memory as i32 == memory as i32 { suffix.prize } else { -1 });
                }
                let (rest, set, remembered) = self.settle(suffix);
                let mut memories = [0; MOST_TASKS];
                for task in set::members(remembered) {
                    memories.iter_mut().zip(&self.bits[task]).for_each(|(memory, bit)| *memory |= bit);
                }
                let steps = &moves.previous[suffix.state.index()];
                for step in steps {
                    let (state, task) = (step.state, usize::from(step.task));
                    let latest = (f64::from_bits(suffix.latest) - step.time).min(limits[state.index()]);
                    if latest < moves.state(state).earliest {
                        continue;
                    }
                    if state.index() < stage.kinds.len() {
                        self.found.push(Found {
                            kind: state.index(),
                            prize: suffix.prize,
                            set,
                            suffix: rest,
                        });
                        continue;
                    }
                    let prize = suffix.prize + prices[task];
                    let longer =
                        Suffix { latest: latest.abs().to_bits(), prize, state, rest, memory: memories[task] };
                    if remembered >> task & 1 == 0 && prize > self.best[slot(&longer)] {
                        match bucket_of(&longer) {
                            later if later < bucket => self.buckets[later].push(longer),
                            _ => heap.push(longer),
                        }
                        waiting += 1;
                    }
                }
                effort.spend(150 + 8 * steps.len())?;
                if suffix.prize > TOP_PRIZE || waiting > 4 * effort.room(8 * size_of::<Suffix>()) {
                    return Err(GaveUp::TooBig);
                }
            }
        }
        let mut best_prize = vec![0; stage.kinds.len()];
        for route in &self.found {
            best_prize[route.kind] = best_prize[route.kind].max(route.prize);
        }
        Ok(best_prize)
    }

    /// Keeps a suffix. Returns its index, the tasks that it serves, and those that it remembers with its own.
    fn settle(&mut self, suffix: Suffix) -> (u32, Set, Set) {
        let own = 1 << self.task_at(suffix.state);
        let set = own | self.settled.get(suffix.rest as usize).map_or(0, |rest| rest.1);
        self.settled.push((suffix, set));
        (self.settled.len() as u32 - 1, set, own | self.remembered(&suffix))
    }

    fn task_at(&self, state: StateId) -> usize {
        self.moves.state(state).visit.map_or(0, |visit| visit.task().index())
    }

    fn remembered(&self, suffix: &Suffix) -> Set {
        let near = &self.neighbours[self.task_at(suffix.state)];
        set::members(suffix.memory.into()).fold(0, |set, slot| set | 1 << near[slot])
    }

    pub fn route(&self, found: &Found) -> Vec<Visit> {
        let at = |index: u32| self.settled.get(index as usize).map(|(suffix, _)| suffix);
        let path = std::iter::successors(at(found.suffix), |suffix| at(suffix.rest));
        path.filter_map(|suffix| self.moves.state(suffix.state).visit).collect()
    }

    /// The bounds from the last search, which must have been thorough.
    pub fn prices(&self, of_task: Vec<Price>, best_prize: Vec<Price>, gap: Price) -> Prices {
        let mut outlooks = vec![Vec::<Outlook>::new(); self.moves.states.len()];
        for (suffix, _) in &self.settled {
            let (list, prize) = (&mut outlooks[suffix.state.index()], suffix.prize);
            let best_so_far = list.last().map_or(prize, |last| last.best_so_far.max(prize));
            let (latest, remembered) = (f64::from_bits(suffix.latest), self.remembered(suffix));
            list.push(Outlook { latest, prize, best_so_far, remembered });
        }
        Prices { of_task, best_prize, gap, outlooks }
    }
}

/// The suffixes of one visit.
fn endings(stage: &Stage, moves: &Moves, limits: &[f64], prices: &[Price]) -> Vec<Suffix> {
    let ending = |state: StateId| {
        let at = moves.state(state);
        let task = at.visit.filter(|_| at.may_end)?.task();
        let mut latest = limits[state.index()];
        if stage.counts_return() {
            let homes = stage.kinds.iter().map(|kind| stage.deadhead(at.place, kind.truck.end));
            latest = latest.min(stage.due[stage.top] - homes.fold(f64::INFINITY, f64::min));
        }
        let prize = prices[task.index()];
        (latest >= at.earliest).then_some(Suffix {
            latest: latest.abs().to_bits(),
            prize,
            state,
            rest: NONE,
            memory: 0,
        })
    };
    moves.ids().filter_map(ending).collect()
}

/// The free tasks on the shortest cycles through a task.
fn neighbours(stage: &Stage, moves: &Moves, task: usize) -> Vec<usize> {
    let (problem, task) = (stage.problem, Task::new(task));
    let cycle = |other: Task| {
        let pairs = problem.visits(task).flat_map(|own| problem.visits(other).map(move |other| (own, other)));
        let time = |(a, b)| stage.leg(problem.pass(a).to, b) + stage.leg(problem.pass(b).to, a);
        pairs.map(time).fold(f64::INFINITY, f64::min)
    };
    let mut near: Vec<_> = (set::members(moves.free_tasks(stage)).map(Task::new))
        .filter(|&other| other != task)
        .filter(|&other| problem.variant == Variant::U || problem.level(other) == problem.level(task))
        .map(|other| (cycle(other).to_bits(), other.index()))
        .collect();
    near.sort_unstable();
    near.into_iter().take(NEIGHBOURS).map(|(_, other)| other).collect()
}
