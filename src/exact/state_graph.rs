//! The graph of what a route may do next. Every route of a relaxation's plans is a path in it.

use super::effort::{Attempt, Effort, GaveUp};
use super::relaxation::Relaxation;
use super::set::{self, Set};
use crate::Variant;
use crate::paths::{Place, Visit};
use std::{cmp::Reverse, collections::BinaryHeap};

index_type!(
    /// A node of [`StateGraph`]. The first ones are the starts of the kinds of vehicle, in order.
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
    /// Whether one path alone leads here: it is a start, or has one transition to it, from another prefix.
    pub is_prefix: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Transition {
    /// The state at the far end, as seen from the list that holds the transition.
    pub state: StateId,
    /// The task that that state has just served, and `u8::MAX` for a start.
    pub task: u8,
    /// The deadhead and the service.
    pub time: f64,
}

/// The first `fixed` tasks are served along paths that an earlier relaxation found useful, which never repeat one.
/// The others are free: each visit is one state, and a path may come back to it.
#[derive(Clone)]
pub struct StateGraph {
    pub states: Vec<State>,
    /// By state.
    pub next: Vec<Vec<Transition>>,
    /// By state, in order of the soonest that each transition gets there.
    pub previous: Vec<Vec<Transition>>,
    pub fixed: usize,
}

impl StateGraph {
    /// The vehicles at their starts, with nothing to serve.
    pub fn starts(relaxation: &Relaxation) -> Self {
        let mut graph = Self { states: Vec::new(), next: Vec::new(), previous: Vec::new(), fixed: 0 };
        for kind in &relaxation.kinds {
            let (place, earliest) = (kind.vehicle.start, kind.vehicle.ready);
            graph.add(State {
                visit: None,
                place,
                earliest,
                latest: f64::INFINITY,
                may_end: true,
                is_prefix: true,
            });
        }
        graph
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

    pub fn free_tasks(&self, relaxation: &Relaxation) -> Set {
        relaxation.tasks() & !set::first(self.fixed)
    }

    /// Adds a transition, unless it is always too late.
    pub fn link(&mut self, relaxation: &Relaxation, from: StateId, to: StateId) {
        let (origin, target) = (self.state(from), self.state(to));
        let Some(visit) = target.visit else { return };
        let time = relaxation.leg(origin.place, visit);
        if origin.earliest + time <= target.latest {
            self.next[from.index()].push(Transition { state: to, task: visit.task().index() as u8, time });
        }
    }

    /// By state: the latest time under the relaxation's due times, which may have fallen since the graph was made.
    pub fn limits(&self, relaxation: &Relaxation) -> Vec<f64> {
        let due = |visit| relaxation.due[relaxation.problem.pass(visit).level()];
        self.states.iter().map(|state| state.visit.map_or(f64::INFINITY, due).min(state.latest)).collect()
    }

    /// This graph of fixed tasks, with the rest of the relaxation's tasks added as free ones.
    pub fn with_free_tasks(&self, relaxation: &Relaxation, effort: &mut Effort) -> Attempt<Self> {
        let problem = relaxation.problem;
        let tasks = problem.tasks().take(relaxation.task_count()).skip(self.fixed);
        let free: Vec<State> = (tasks.flat_map(|task| problem.visits(task)))
            .map(|visit| {
                let pass = problem.pass(visit);
                let latest = relaxation.due[pass.level()];
                State {
                    visit: Some(visit),
                    place: pass.to,
                    earliest: 0.0,
                    latest,
                    may_end: true,
                    is_prefix: false,
                }
            })
            .collect();
        let mut graph = self.clone();
        let tails = graph.add_group(relaxation, free.iter().copied());
        let mut size = 0;
        for id in self.ids() {
            if self.state(id).may_end {
                tails.iter().for_each(|&tail| graph.link(relaxation, id, tail));
            }
            let detours = if problem.variant == Variant::U {
                graph.add_detours(relaxation, self, id, &free)
            } else {
                0
            };
            let work = (detours + 1) * (free.len() + self.next[id.index()].len());
            size += work;
            effort.spend(20 * work)?;
            if size > effort.room(2 * size_of::<Transition>()) {
                return Err(GaveUp::TooBig);
            }
        }
        graph.trim(relaxation);
        Ok(graph)
    }

    /// Adds states of free tasks that may follow each other in any order that the variant allows.
    fn add_group(&mut self, relaxation: &Relaxation, states: impl Iterator<Item = State>) -> Vec<StateId> {
        let problem = relaxation.problem;
        let group: Vec<_> = states.map(|state| self.add(state)).collect();
        for &from in &group {
            for &to in &group {
                let [Some(a), Some(b)] = [from, to].map(|id| self.state(id).visit.map(Visit::task)) else {
                    continue;
                };
                if a != b && (problem.variant == Variant::U || problem.level(a) <= problem.level(b)) {
                    self.link(relaxation, from, to);
                }
            }
        }
        group
    }

    /// Lets a route serve free tasks between a fixed state and the next, and says how many visits have the
    /// time. Serving several is never quicker than serving one, or no task would have been fixed.
    fn add_detours(&mut self, relaxation: &Relaxation, fixed: &Self, from: StateId, free: &[State]) -> usize {
        let (origin, onward) = (fixed.state(from), &fixed.next[from.index()]);
        let detours = free.iter().filter_map(|state| {
            let rejoin = |step: &Transition| {
                let target = fixed.state(step.state);
                Some(target.latest - relaxation.leg(state.place, target.visit?))
            };
            let latest = onward.iter().filter_map(rejoin).reduce(f64::max)?.min(state.latest);
            let earliest = origin.earliest + relaxation.leg(origin.place, state.visit?);
            (earliest <= latest).then_some(State { earliest, latest, may_end: false, ..*state })
        });
        let group = self.add_group(relaxation, detours);
        for &detour in &group {
            self.link(relaxation, from, detour);
            onward.iter().for_each(|step| self.link(relaxation, detour, step.state));
        }
        group.len()
    }

    /// Finds the earliest times, drops the transitions that they rule out, and lists the rest backwards too.
    fn trim(&mut self, relaxation: &Relaxation) {
        let starts = self.ids().take(relaxation.kinds.len());
        let mut queue: BinaryHeap<_> =
            starts.map(|id| Reverse((self.state(id).earliest.to_bits(), id))).collect();
        self.states[relaxation.kinds.len()..].iter_mut().for_each(|state| state.earliest = f64::INFINITY);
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
                self.previous[step.state.index()].push(Transition { state: id, task, time: step.time });
                let target = &mut self.states[step.state.index()];
                if earliest + step.time < target.earliest {
                    target.earliest = earliest + step.time;
                    queue.push(Reverse((target.earliest.to_bits(), step.state)));
                }
            }
        }
        for steps in &mut self.previous {
            steps.sort_by_key(|step| (self.states[step.state.index()].earliest + step.time).to_bits());
        }
    }
}
