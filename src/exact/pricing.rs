//! The pricing problem: the route with the highest profit.
//!
//! The labelling runs backwards and ignores capacity. Its routes may repeat a task once they have left its
//! neighbourhood: the ng-routes of Baldacci, Mingozzi and Roberti.

use super::duals::{BUCKETS, Buckets, CompletionBound, Dual, Duals};
use super::effort::{Attempt, Effort, GaveUp};
use super::relaxation::Relaxation;
use super::set::{self, MOST_TASKS, Set};
use super::state_graph::{StateGraph, StateId};
use crate::Variant;
use crate::paths::{Task, Visit};
use smallvec::SmallVec;
use std::collections::BinaryHeap;

/// Only a route that circles through tasks that take next to no time has a higher profit.
const HIGHEST_PROFIT: Dual = 1 << 28;
/// How many other tasks a route remembers at each task.
const NEIGHBOURS: usize = 6;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Dominance {
    /// A label is dominated by any that starts later and has at most this much less profit. Good routes may be lost.
    Heuristic(Dual),
    /// A label is dominated only by one that is as good in every respect.
    Exact,
}

/// The end of a route, from a state on. The order of the fields is that in which labels become permanent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Label {
    /// The bits of the latest time at the state, which is not negative.
    latest: u64,
    profit: Dual,
    state: StateId,
    /// The permanent label that follows, if any.
    rest: u32,
    /// Bit `i`: it serves the `i`th neighbour of the state's task.
    memory: u8,
}

/// A whole route that the search found.
#[derive(Clone, Copy)]
pub struct PricedRoute {
    pub kind: usize,
    pub set: Set,
    profit: Dual,
    label: u32,
}

/// The profits that a label must beat.
#[derive(Default)]
struct BestProfits {
    /// `[state][memory]`: the best profit of a permanent label that remembers no more than that, and the margin.
    profits: Vec<Dual>,
    /// The bits of a memory that count.
    width: usize,
    margin: Dual,
}

impl BestProfits {
    fn reset(&mut self, states: usize, dominance: Dominance) {
        (self.width, self.margin) =
            if let Dominance::Heuristic(margin) = dominance { (0, margin) } else { (NEIGHBOURS, 0) };
        self.profits.clear();
        self.profits.resize(states << self.width, -1);
    }

    #[inline]
    fn memory(&self, label: &Label) -> usize {
        usize::from(label.memory) & ((1 << self.width) - 1)
    }

    #[inline]
    fn is_beaten_by(&self, label: &Label) -> bool {
        label.profit > self.profits[label.state.index() << self.width | self.memory(label)]
    }

    fn enter(&mut self, label: &Label, profit: Dual) {
        let memory = self.memory(label) as u32;
        let row = &mut self.profits[label.state.index() << self.width..][..1 << self.width];
        for (other, best) in row.iter_mut().enumerate() {
            *best = (*best).max(if other as u32 & memory == memory { profit } else { -1 });
        }
    }
}

pub struct Pricer<'g> {
    graph: &'g StateGraph,
    /// By task: the tasks that a route remembers there.
    neighbours: Vec<Vec<usize>>,
    /// `[task][other]`: the task's bit in a memory at the other.
    bits: Vec<[u8; MOST_TASKS]>,
    best_profits: BestProfits,
    /// The labels that wait, by their time.
    waiting: Vec<Vec<Label>>,
    /// With the tasks that each serves.
    permanent: Vec<(Label, Set)>,
    found: Vec<PricedRoute>,
}

impl<'g> Pricer<'g> {
    pub fn new(relaxation: &Relaxation, graph: &'g StateGraph) -> Self {
        let neighbours: Vec<_> =
            (0..relaxation.task_count()).map(|task| neighbours(relaxation, graph, task)).collect();
        let mut bits = vec![[0; MOST_TASKS]; neighbours.len()];
        for (task, near) in neighbours.iter().enumerate() {
            near.iter().enumerate().for_each(|(slot, &other)| bits[other][task] = 1 << slot);
        }
        let (best_profits, permanent, found) = Default::default();
        Self { graph, neighbours, bits, best_profits, waiting: vec![Vec::new(); BUCKETS], permanent, found }
    }

    /// Finds good routes. Returns the best profit of each kind, and the gap: certain if the search is exact.
    pub fn search(
        &mut self,
        relaxation: &Relaxation,
        duals: &[Dual],
        dominance: Dominance,
        effort: &mut Effort,
    ) -> Attempt<(Vec<Dual>, i64)> {
        let (graph, limits, buckets) = (self.graph, self.graph.limits(relaxation), Buckets::new(relaxation));
        let windows: Vec<_> =
            graph.states.iter().zip(&limits).map(|(state, &limit)| (state.earliest, limit)).collect();
        if graph.states.len() > effort.room(16 * BUCKETS) {
            return Err(GaveUp::TooBig);
        }
        self.best_profits.reset(graph.states.len(), dominance);
        self.permanent.clear();
        self.found.clear();
        self.waiting.iter_mut().for_each(Vec::clear);
        effort.spend(self.best_profits.profits.len() / 4 + 10 * graph.states.len())?;
        for label in endings(relaxation, graph, &limits, duals) {
            self.waiting[buckets.of(f64::from_bits(label.latest))].push(label);
        }
        let (mut heap, mut longer, mut room) =
            (BinaryHeap::new(), Vec::new(), 4 * effort.room(8 * size_of::<Label>()));
        for bucket in (0..BUCKETS).rev() {
            heap.extend(self.waiting[bucket].drain(..).filter(|label| self.best_profits.is_beaten_by(label)));
            while let Some(label) = heap.pop() {
                effort.spend(40)?;
                if !self.best_profits.is_beaten_by(&label) {
                    continue;
                }
                let count = self.extend(label, duals, &windows, &mut longer);
                for &label in &longer[..count] {
                    if label.state.index() < relaxation.kinds.len() {
                        let (Label { profit, .. }, set) = self.permanent[label.rest as usize];
                        self.found.push(PricedRoute {
                            kind: label.state.index(),
                            set,
                            profit,
                            label: label.rest,
                        });
                        continue;
                    }
                    if label.latest == limits[label.state.index()].to_bits() {
                        // None can start later, so it turns worse ones away even before its own turn.
                        self.best_profits.enter(&label, label.profit - 1);
                    }
                    match buckets.of(f64::from_bits(label.latest)) {
                        earlier if earlier < bucket => self.waiting[earlier].push(label),
                        _ => heap.push(label),
                    }
                }
                effort.spend(150 + 4 * graph.previous[label.state.index()].len() + 15 * count)?;
                room = room
                    .checked_sub(count)
                    .filter(|_| label.profit <= HIGHEST_PROFIT)
                    .ok_or(GaveUp::TooBig)?;
            }
        }
        let mut best_profit = vec![0; relaxation.kinds.len()];
        for route in &self.found {
            best_profit[route.kind] = best_profit[route.kind].max(route.profit);
        }
        let fleet_profit = relaxation
            .kinds
            .iter()
            .zip(&best_profit)
            .map(|(kind, &profit)| kind.vehicles.len() as i64 * i64::from(profit));
        let gap = fleet_profit.sum::<i64>() - duals.iter().copied().map(i64::from).sum::<i64>();
        Ok((best_profit, gap))
    }

    /// Keeps a label, writes those that are one state longer and may be of use, and says how many there are.
    fn extend(
        &mut self,
        label: Label,
        duals: &[Dual],
        windows: &[(f64, f64)],
        longer: &mut Vec<Label>,
    ) -> usize {
        let (own, rest) = (1 << self.task_at(label.state), self.permanent.len() as u32);
        let set = own | self.permanent.get(label.rest as usize).map_or(0, |rest| rest.1);
        self.permanent.push((label, set));
        self.best_profits.enter(&label, label.profit + self.best_profits.margin);
        let (remembered, mut memories) = (own | self.remembered(&label), [0; MOST_TASKS]);
        for task in set::members(remembered) {
            memories.iter_mut().zip(&self.bits[task]).for_each(|(memory, bit)| *memory |= bit);
        }
        let (steps, mut count) = (&self.graph.previous[label.state.index()], 0);
        longer.resize(longer.len().max(steps.len()), label);
        // No other branch here could be predicted, so each label is written, and only then counted or not.
        for step in steps {
            let (state, task, (earliest, limit)) =
                (step.state, usize::from(step.task), windows[step.state.index()]);
            let latest = f64::from_bits(label.latest) - step.time;
            if latest < earliest {
                // The remaining steps come later still.
                break;
            }
            let latest = if latest < limit { latest } else { limit };
            let (profit, memory) =
                (label.profit + duals.get(task).unwrap_or(&0), memories[task % MOST_TASKS]);
            let next = Label { latest: latest.abs().to_bits(), profit, state, rest, memory };
            let repeats = (task < MOST_TASKS) & (remembered >> (task % MOST_TASKS) & 1 == 1);
            longer[count] = next;
            count += usize::from((latest >= earliest) & !repeats & self.best_profits.is_beaten_by(&next));
        }
        count
    }

    fn task_at(&self, state: StateId) -> usize {
        self.graph.state(state).visit.map_or(0, |visit| visit.task().index())
    }

    fn remembered(&self, label: &Label) -> Set {
        let near = &self.neighbours[self.task_at(label.state)];
        set::members(label.memory.into()).fold(0, |set, slot| set | 1 << near[slot])
    }

    /// The routes of the last search that come closest to the best of their kind, closest first.
    pub fn best_found(&mut self, best_profit: &[Dual], most: usize) -> Vec<PricedRoute> {
        let reduced_cost =
            |found: &PricedRoute| (best_profit[found.kind] - found.profit, found.label, found.kind);
        if self.found.len() > most {
            self.found.select_nth_unstable_by_key(most, reduced_cost);
            self.found.truncate(most);
        }
        self.found.sort_unstable_by_key(reduced_cost);
        self.found.clone()
    }

    pub fn route(&self, found: &PricedRoute) -> SmallVec<[Visit; 32]> {
        let at = |index: u32| self.permanent.get(index as usize).map(|(label, _)| label);
        let path = std::iter::successors(at(found.label), |label| at(label.rest));
        path.filter_map(|label| self.graph.state(label.state).visit).collect()
    }

    /// The bounds from the last search, which must have been exact.
    pub fn duals(
        &self,
        relaxation: &Relaxation,
        of_task: Vec<Dual>,
        best_profit: Vec<Dual>,
        gap: Dual,
    ) -> Duals {
        let completions = self.permanent.iter().map(|(label, _)| {
            let (latest, remembered) = (f64::from_bits(label.latest), self.remembered(label));
            (label.state, CompletionBound { latest, profit: label.profit, remembered })
        });
        Duals::new(relaxation, self.graph.states.len(), (of_task, best_profit, gap), completions)
    }
}

/// The labels of one visit.
fn endings(relaxation: &Relaxation, graph: &StateGraph, limits: &[f64], duals: &[Dual]) -> Vec<Label> {
    let ending = |state: StateId| {
        let at = graph.state(state);
        let task = at.visit.filter(|_| at.may_end)?.task();
        let mut latest = limits[state.index()];
        if relaxation.counts_return() {
            let homes = relaxation.kinds.iter().map(|kind| relaxation.deadhead(at.place, kind.vehicle.end));
            latest = latest.min(relaxation.due[relaxation.top] - homes.fold(f64::INFINITY, f64::min));
        }
        let profit = duals[task.index()];
        (latest >= at.earliest).then_some(Label {
            latest: latest.abs().to_bits(),
            profit,
            state,
            rest: NONE,
            memory: 0,
        })
    };
    graph.ids().filter_map(ending).collect()
}

/// The free tasks on the shortest cycles through a task.
fn neighbours(relaxation: &Relaxation, graph: &StateGraph, task: usize) -> Vec<usize> {
    let (problem, task) = (relaxation.problem, Task::new(task));
    let cycle = |other: Task| {
        let pairs = problem.visits(task).flat_map(|own| problem.visits(other).map(move |other| (own, other)));
        let time = |(a, b)| relaxation.leg(problem.pass(a).to, b) + relaxation.leg(problem.pass(b).to, a);
        pairs.map(time).fold(f64::INFINITY, f64::min)
    };
    let mut near: Vec<_> = (set::members(graph.free_tasks(relaxation)).map(Task::new))
        .filter(|&other| other != task)
        .filter(|&other| problem.variant == Variant::U || problem.level(other) == problem.level(task))
        .map(|other| (cycle(other).to_bits(), other.index()))
        .collect();
    near.sort_unstable();
    near.into_iter().take(NEIGHBOURS).map(|(_, other)| other).collect()
}
