//! The graph of what a route may do next. Every route of a stage's plans is a path in it.

use super::effort::{Attempt, Effort, GaveUp};
use super::set::{self, Set};
use super::stage::Stage;
use crate::Variant;
use crate::paths::{Place, Visit};
use std::{cmp::Reverse, collections::BinaryHeap};

index_type!(
    /// A node of [`Moves`]. The first ones are the starts of the kinds of vehicle, in order.
    StateId
);

/// A vehicle at its start, or at the end of a visit.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub visit: Option<Visit>,
    pub place: Place,
    /// No route is here sooner.
    pub earliest: f64,
    /// No route of a plan is here later.
    pub latest: f64,
    /// Whether a route may serve nothing more.
    pub may_end: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// The state at the far end, as seen from the list that holds the move.
    pub state: StateId,
    /// The task that that state has just served, and `u8::MAX` for a start.
    pub task: u8,
    /// The deadhead and the service.
    pub time: f64,
}

/// The first `fixed` tasks are served along paths that an earlier stage found useful, which never repeat one.
/// The others are free: each visit is one state, and a path may come back to it.
#[derive(Clone)]
pub struct Moves {
    pub states: Vec<State>,
    /// By state.
    pub next: Vec<Vec<Move>>,
    pub previous: Vec<Vec<Move>>,
    pub fixed: usize,
}

impl Moves {
    /// The vehicles at their starts, with nothing to serve.
    pub fn starts(stage: &Stage) -> Self {
        let mut moves = Self { states: Vec::new(), next: Vec::new(), previous: Vec::new(), fixed: 0 };
        for kind in &stage.kinds {
            let (place, earliest) = (kind.vehicle.start, kind.vehicle.ready);
            moves.add(State { visit: None, place, earliest, latest: f64::INFINITY, may_end: true });
        }
        moves
    }

    pub fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.next.push(Vec::new());
        StateId::new(self.states.len() - 1)
    }

    pub fn ids(&self) -> impl Iterator<Item = StateId> + use<> {
        (0..self.states.len()).map(StateId::new)
    }

    #[inline]
    pub fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    pub fn free_tasks(&self, stage: &Stage) -> Set {
        stage.tasks() & !set::first(self.fixed)
    }

    /// Adds a move, unless it is always too late.
    pub fn link(&mut self, stage: &Stage, from: StateId, to: StateId) {
        let (origin, target) = (self.state(from), self.state(to));
        let Some(visit) = target.visit else { return };
        let time = stage.leg(origin.place, visit);
        if origin.earliest + time <= target.latest {
            self.next[from.index()].push(Move { state: to, task: visit.task().index() as u8, time });
        }
    }

    /// By state: the latest time under the stage's due times, which may have fallen since the graph was made.
    pub fn limits(&self, stage: &Stage) -> Vec<f64> {
        let due = |visit| stage.due[stage.problem.pass(visit).level()];
        self.states.iter().map(|state| state.visit.map_or(f64::INFINITY, due).min(state.latest)).collect()
    }

    /// This graph of fixed tasks, with the rest of the stage's tasks added as free ones.
    pub fn with_free_tasks(&self, stage: &Stage, effort: &mut Effort) -> Attempt<Self> {
        let problem = stage.problem;
        let tasks = problem.tasks().take(stage.task_count()).skip(self.fixed);
        let free: Vec<State> = (tasks.flat_map(|task| problem.visits(task)))
            .map(|visit| {
                let pass = problem.pass(visit);
                let latest = stage.due[pass.level()];
                State { visit: Some(visit), place: pass.to, earliest: 0.0, latest, may_end: true }
            })
            .collect();
        let mut moves = self.clone();
        let tails = moves.add_group(stage, free.iter().copied());
        let mut size = 0;
        for id in self.ids() {
            if self.state(id).may_end {
                tails.iter().for_each(|&tail| moves.link(stage, id, tail));
            }
            let detours =
                if problem.variant == Variant::U { moves.add_detours(stage, self, id, &free) } else { 0 };
            let work = (detours + 1) * (free.len() + self.next[id.index()].len());
            size += work;
            effort.spend(20 * work)?;
            if size > effort.room(2 * size_of::<Move>()) {
                return Err(GaveUp::TooBig);
            }
        }
        moves.trim(stage);
        Ok(moves)
    }

    /// Adds states of free tasks that may follow each other in any order that the variant allows.
    fn add_group(&mut self, stage: &Stage, states: impl Iterator<Item = State>) -> Vec<StateId> {
        let problem = stage.problem;
        let group: Vec<_> = states.map(|state| self.add(state)).collect();
        for &from in &group {
            for &to in &group {
                let [Some(a), Some(b)] = [from, to].map(|id| self.state(id).visit.map(Visit::task)) else {
                    continue;
                };
                if a != b && (problem.variant == Variant::U || problem.level(a) <= problem.level(b)) {
                    self.link(stage, from, to);
                }
            }
        }
        group
    }

    /// Lets a route serve free tasks between a fixed state and the next, and says how many visits have the
    /// time. Serving several is never quicker than serving one, or no task would have been fixed.
    fn add_detours(&mut self, stage: &Stage, fixed: &Self, from: StateId, free: &[State]) -> usize {
        let (origin, onward) = (fixed.state(from), &fixed.next[from.index()]);
        let detours = free.iter().filter_map(|state| {
            let rejoin = |step: &Move| {
                let target = fixed.state(step.state);
                Some(target.latest - stage.leg(state.place, target.visit?))
            };
            let latest = onward.iter().filter_map(rejoin).reduce(f64::max)?.min(state.latest);
            let earliest = origin.earliest + stage.leg(origin.place, state.visit?);
            (earliest <= latest).then_some(State { earliest, latest, may_end: false, ..*state })
        });
        let group = self.add_group(stage, detours);
        for &detour in &group {
            self.link(stage, from, detour);
            onward.iter().for_each(|step| self.link(stage, detour, step.state));
        }
        group.len()
    }

    /// Finds the earliest times, drops the moves that they rule out, and lists the rest backwards too.
    fn trim(&mut self, stage: &Stage) {
        let starts = self.ids().take(stage.kinds.len());
        let mut queue: BinaryHeap<_> =
            starts.map(|id| Reverse((self.state(id).earliest.to_bits(), id))).collect();
        self.states[stage.kinds.len()..].iter_mut().for_each(|state| state.earliest = f64::INFINITY);
        self.previous = vec![Vec::new(); self.states.len()];
        while let Some(Reverse((bits, id))) = queue.pop() {
            let State { earliest, visit, .. } = *self.state(id);
            if bits != earliest.to_bits() {
                continue;
            }
            let task = visit.map_or(u8::MAX, |visit| visit.task().index() as u8);
            self.next[id.index()]
                .retain(|step| earliest + step.time <= self.states[step.state.index()].latest);
            for step in &self.next[id.index()] {
                self.previous[step.state.index()].push(Move { state: id, task, time: step.time });
                let target = &mut self.states[step.state.index()];
                if earliest + step.time < target.earliest {
                    target.earliest = earliest + step.time;
                    queue.push(Reverse((target.earliest.to_bits(), step.state)));
                }
            }
        }
    }
}
