//! The most that one route can collect when tasks have prices.
//!
//! The search runs backwards and ignores capacity. Its routes may repeat a task once they have left its
//! neighbourhood: the ng-routes of Baldacci, Mingozzi and Roberti.

use super::effort::{Attempt, Effort, GaveUp};
use super::moves::{Moves, StateId};
use super::prices::{BUCKETS, Buckets, Outlook, Price, Prices};
use super::set::{self, MOST_TASKS, Set};
use super::stage::Stage;
use crate::Variant;
use crate::paths::{Task, Visit};
use smallvec::SmallVec;
use std::collections::BinaryHeap;

/// Only a route that circles through tasks that take next to no time collects more.
const TOP_PRIZE: Price = 1 << 28;
/// How many other tasks a route remembers at each task.
const NEIGHBOURS: usize = 6;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    /// A suffix gives way to any that starts later and collects at most this much less. Good routes may be lost.
    Rough(Price),
    /// A suffix gives way only to one that is as good in every respect.
    Thorough,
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

/// A whole route that the search found.
#[derive(Clone, Copy)]
pub struct Found {
    pub kind: usize,
    pub set: Set,
    prize: Price,
    suffix: u32,
}

/// The prizes that a suffix must beat.
#[derive(Default)]
struct Records {
    /// `[state][memory]`: the best prize of a settled suffix that remembers no more than that, and the margin.
    prizes: Vec<Price>,
    /// The bits of a memory that count.
    width: usize,
    margin: Price,
}

impl Records {
    fn reset(&mut self, states: usize, care: Care) {
        (self.width, self.margin) =
            if let Care::Rough(margin) = care { (0, margin) } else { (NEIGHBOURS, 0) };
        self.prizes.clear();
        self.prizes.resize(states << self.width, -1);
    }

    #[inline]
    fn memory(&self, suffix: &Suffix) -> usize {
        usize::from(suffix.memory) & ((1 << self.width) - 1)
    }

    #[inline]
    fn is_beaten_by(&self, suffix: &Suffix) -> bool {
        suffix.prize > self.prizes[suffix.state.index() << self.width | self.memory(suffix)]
    }

    fn enter(&mut self, suffix: &Suffix, prize: Price) {
        let memory = self.memory(suffix) as u32;
        let row = &mut self.prizes[suffix.state.index() << self.width..][..1 << self.width];
        for (other, record) in row.iter_mut().enumerate() {
            *record = (*record).max(if other as u32 & memory == memory { prize } else { -1 });
        }
    }
}

pub struct Pricer<'m> {
    moves: &'m Moves,
    /// By task: the tasks that a route remembers there.
    neighbours: Vec<Vec<usize>>,
    /// `[task][other]`: the task's bit in a memory at the other.
    bits: Vec<[u8; MOST_TASKS]>,
    records: Records,
    /// The suffixes that wait, by their time.
    waiting: Vec<Vec<Suffix>>,
    /// With the tasks that each serves.
    settled: Vec<(Suffix, Set)>,
    found: Vec<Found>,
}

impl<'m> Pricer<'m> {
    pub fn new(stage: &Stage, moves: &'m Moves) -> Self {
        let neighbours: Vec<_> = (0..stage.task_count()).map(|task| neighbours(stage, moves, task)).collect();
        let mut bits = vec![[0; MOST_TASKS]; neighbours.len()];
        for (task, near) in neighbours.iter().enumerate() {
            near.iter().enumerate().for_each(|(slot, &other)| bits[other][task] = 1 << slot);
        }
        let (records, settled, found) = Default::default();
        Self { moves, neighbours, bits, records, waiting: vec![Vec::new(); BUCKETS], settled, found }
    }

    /// Finds good routes. Returns the best prize of each kind, and the gap: certain if the search is thorough.
    pub fn search(
        &mut self,
        stage: &Stage,
        prices: &[Price],
        care: Care,
        effort: &mut Effort,
    ) -> Attempt<(Vec<Price>, i64)> {
        let (moves, limits, buckets) = (self.moves, self.moves.limits(stage), Buckets::new(stage));
        let windows: Vec<_> =
            moves.states.iter().zip(&limits).map(|(state, &limit)| (state.earliest, limit)).collect();
        if moves.states.len() > effort.room(16 * BUCKETS) {
            return Err(GaveUp::TooBig);
        }
        self.records.reset(moves.states.len(), care);
        self.settled.clear();
        self.found.clear();
        self.waiting.iter_mut().for_each(Vec::clear);
        effort.spend(self.records.prizes.len() / 4 + 10 * moves.states.len())?;
        for suffix in endings(stage, moves, &limits, prices) {
            self.waiting[buckets.of(f64::from_bits(suffix.latest))].push(suffix);
        }
        let (mut heap, mut longer, mut room) =
            (BinaryHeap::new(), Vec::new(), 4 * effort.room(8 * size_of::<Suffix>()));
        for bucket in (0..BUCKETS).rev() {
            heap.extend(self.waiting[bucket].drain(..).filter(|suffix| self.records.is_beaten_by(suffix)));
            while let Some(suffix) = heap.pop() {
                effort.spend(40)?;
                if !self.records.is_beaten_by(&suffix) {
                    continue;
                }
                let count = self.settle(suffix, prices, &windows, &mut longer);
                for &suffix in &longer[..count] {
                    if suffix.state.index() < stage.kinds.len() {
                        let (Suffix { prize, .. }, set) = self.settled[suffix.rest as usize];
                        self.found.push(Found {
                            kind: suffix.state.index(),
                            set,
                            prize,
                            suffix: suffix.rest,
                        });
                        continue;
                    }
                    if suffix.latest == limits[suffix.state.index()].to_bits() {
                        // None can start later, so it turns worse ones away even before its own turn.
                        self.records.enter(&suffix, suffix.prize - 1);
                    }
                    match buckets.of(f64::from_bits(suffix.latest)) {
                        earlier if earlier < bucket => self.waiting[earlier].push(suffix),
                        _ => heap.push(suffix),
                    }
                }
                effort.spend(150 + 4 * moves.previous[suffix.state.index()].len() + 15 * count)?;
                room = room.checked_sub(count).filter(|_| suffix.prize <= TOP_PRIZE).ok_or(GaveUp::TooBig)?;
            }
        }
        let mut best_prize = vec![0; stage.kinds.len()];
        for route in &self.found {
            best_prize[route.kind] = best_prize[route.kind].max(route.prize);
        }
        let collected = stage
            .kinds
            .iter()
            .zip(&best_prize)
            .map(|(kind, &prize)| kind.vehicles.len() as i64 * i64::from(prize));
        let gap = collected.sum::<i64>() - prices.iter().copied().map(i64::from).sum::<i64>();
        Ok((best_prize, gap))
    }

    /// Keeps a suffix, writes those that are one state longer and may be of use, and says how many there are.
    fn settle(
        &mut self,
        suffix: Suffix,
        prices: &[Price],
        windows: &[(f64, f64)],
        longer: &mut Vec<Suffix>,
    ) -> usize {
        let (own, rest) = (1 << self.task_at(suffix.state), self.settled.len() as u32);
        let set = own | self.settled.get(suffix.rest as usize).map_or(0, |rest| rest.1);
        self.settled.push((suffix, set));
        self.records.enter(&suffix, suffix.prize + self.records.margin);
        let (remembered, mut memories) = (own | self.remembered(&suffix), [0; MOST_TASKS]);
        for task in set::members(remembered) {
            memories.iter_mut().zip(&self.bits[task]).for_each(|(memory, bit)| *memory |= bit);
        }
        let (steps, mut count) = (&self.moves.previous[suffix.state.index()], 0);
        longer.resize(longer.len().max(steps.len()), suffix);
        // No branch here could be predicted, so each suffix is written, and only then counted or not.
        for step in steps {
            let (state, task, (earliest, limit)) =
                (step.state, usize::from(step.task), windows[step.state.index()]);
            let latest = f64::from_bits(suffix.latest) - step.time;
            let latest = if latest < limit { latest } else { limit };
            let (prize, memory) =
                (suffix.prize + prices.get(task).unwrap_or(&0), memories[task % MOST_TASKS]);
            let next = Suffix { latest: latest.abs().to_bits(), prize, state, rest, memory };
            let repeats = (task < MOST_TASKS) & (remembered >> (task % MOST_TASKS) & 1 == 1);
            longer[count] = next;
            count += usize::from((latest >= earliest) & !repeats & self.records.is_beaten_by(&next));
        }
        count
    }

    fn task_at(&self, state: StateId) -> usize {
        self.moves.state(state).visit.map_or(0, |visit| visit.task().index())
    }

    fn remembered(&self, suffix: &Suffix) -> Set {
        let near = &self.neighbours[self.task_at(suffix.state)];
        set::members(suffix.memory.into()).fold(0, |set, slot| set | 1 << near[slot])
    }

    /// The routes of the last search that come closest to the best of their kind, closest first.
    pub fn best_found(&mut self, best_prize: &[Price], most: usize) -> Vec<Found> {
        let waste = |found: &Found| (best_prize[found.kind] - found.prize, found.suffix, found.kind);
        if self.found.len() > most {
            self.found.select_nth_unstable_by_key(most, waste);
            self.found.truncate(most);
        }
        self.found.sort_unstable_by_key(waste);
        self.found.clone()
    }

    pub fn route(&self, found: &Found) -> SmallVec<[Visit; 32]> {
        let at = |index: u32| self.settled.get(index as usize).map(|(suffix, _)| suffix);
        let path = std::iter::successors(at(found.suffix), |suffix| at(suffix.rest));
        path.filter_map(|suffix| self.moves.state(suffix.state).visit).collect()
    }

    /// The bounds from the last search, which must have been thorough.
    pub fn prices(&self, stage: &Stage, of_task: Vec<Price>, best_prize: Vec<Price>, gap: Price) -> Prices {
        let outlooks = self.settled.iter().map(|(suffix, _)| {
            let (latest, remembered) = (f64::from_bits(suffix.latest), self.remembered(suffix));
            (suffix.state, Outlook { latest, prize: suffix.prize, remembered })
        });
        Prices::new(stage, self.moves.states.len(), (of_task, best_prize, gap), outlooks)
    }
}

/// The suffixes of one visit.
fn endings(stage: &Stage, moves: &Moves, limits: &[f64], prices: &[Price]) -> Vec<Suffix> {
    let ending = |state: StateId| {
        let at = moves.state(state);
        let task = at.visit.filter(|_| at.may_end)?.task();
        let mut latest = limits[state.index()];
        if stage.counts_return() {
            let homes = stage.kinds.iter().map(|kind| stage.deadhead(at.place, kind.vehicle.end));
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
