//! One question for a proof: can the tasks of the first few levels be served by given times?

use super::set::{self, MOST_TASKS, Set};
use crate::Variant;
use crate::paths::{Level, Place, Problem, TOLERANCE, Vehicle, Visit};
use crate::routes::Times;
use crate::search::Run;

const MOST_KINDS: usize = 32;
/// Shortcuts take cubic time in the number of tasks.
const MOST_TASKS_WITH_SHORTCUTS: usize = 100;

/// Vehicles that differ in nothing.
pub struct Kind {
    pub vehicle: Vehicle,
    pub vehicles: Vec<usize>,
}

/// The problem without the levels after `top`: a relaxation, and the problem itself if there are none.
pub struct Relaxation<'a> {
    pub problem: &'a Problem<'a>,
    /// The level whose completion is minimised.
    pub level: Level,
    pub top: Level,
    pub kinds: Vec<Kind>,
    /// By level: the latest that it may end. At most the [`horizon`](Self::horizon).
    pub due: Times,
    /// `[from][to]`: deadheads that may serve the tasks left out, where that can be quicker.
    shortcuts: Option<Vec<f64>>,
}

impl<'a> Relaxation<'a> {
    /// Levels up to `level` are due at their caps, and later ones at their deadlines. `None` if too large.
    pub fn new(run: &Run<'a>, level: Level, top: Level) -> Option<Self> {
        let problem = run.problem;
        let needs_shortcuts = !later_levels_only_delay(problem) && top + 1 < problem.levels();
        if problem.level_rules[top].tasks.end > MOST_TASKS
            || (needs_shortcuts && problem.task_count() > MOST_TASKS_WITH_SHORTCUTS)
        {
            return None;
        }
        Some(Self {
            problem,
            level,
            top,
            kinds: kinds(problem)?,
            due: (0..=top).map(|other| Self::due_time(run, level, other)).collect(),
            shortcuts: needs_shortcuts.then(|| shortcuts(problem, top)),
        })
    }

    /// When `other` is due in a new relaxation for `level`.
    pub fn due_time(run: &Run, level: Level, other: Level) -> f64 {
        // Half of the tolerance: a tie with the cap passes, and what passes ties with the cap.
        let cap = if other <= level { run.cap(other) * (1.0 + TOLERANCE / 2.0) } else { f64::INFINITY };
        cap.min(run.problem.level_rules[other].deadline).min(Self::horizon(run.problem))
    }

    /// A time after the end of any route that can be driven, and before that of any other.
    pub fn horizon(problem: &Problem) -> f64 {
        0.75 * problem.unreachable
    }

    pub fn task_count(&self) -> usize {
        self.problem.level_rules[self.top].tasks.end
    }

    pub fn tasks(&self) -> Set {
        set::first(self.task_count())
    }

    #[inline]
    pub fn deadhead(&self, from: Place, to: Place) -> f64 {
        match &self.shortcuts {
            Some(times) => times[from.index() * self.problem.nodes.len() + to.index()],
            None => self.problem.deadhead(from, to),
        }
    }

    /// The time from leaving a place to the end of a visit.
    pub fn leg(&self, from: Place, visit: Visit) -> f64 {
        let pass = self.problem.pass(visit);
        self.deadhead(from, pass.from) + pass.service
    }

    /// Whether the top level is complete only once the vehicles are home.
    pub fn counts_return(&self) -> bool {
        self.problem.return_level == Some(self.top)
    }

    /// When a route is done with the relaxation's level; 0 if it has no part in it.
    pub fn completion(&self, own: &Vehicle, visits: &[Visit]) -> f64 {
        let (mut place, mut clock, mut completion) = (own.start, own.ready, 0.0);
        for &visit in visits {
            let pass = self.problem.pass(visit);
            (place, clock) = (pass.to, clock + self.leg(place, visit));
            if pass.level() == self.level {
                completion = clock;
            }
        }
        let moves = !visits.is_empty() || own.start != own.end;
        if moves && self.problem.return_level == Some(self.level) {
            return clock + self.deadhead(place, own.end);
        }
        completion
    }
}

/// Whether taking the later levels out of a route leaves the earlier ones done no later.
pub fn later_levels_only_delay(problem: &Problem) -> bool {
    problem.variant == Variant::P || problem.dropping_is_safe
}

fn kinds(problem: &Problem) -> Option<Vec<Kind>> {
    let mut kinds: Vec<Kind> = Vec::new();
    for (vehicle, &own) in problem.vehicles.iter().enumerate() {
        match kinds.iter().position(|kind| kind.vehicle == own) {
            Some(kind) => kinds[kind].vehicles.push(vehicle),
            None if kinds.len() == MOST_KINDS => return None,
            None => kinds.push(Kind { vehicle: own, vehicles: vec![vehicle] }),
        }
    }
    // The cover search numbers the parts of the fleet in one word.
    kinds.iter().try_fold(1u64, |parts, kind| parts.checked_mul(kind.vehicles.len() as u64 + 1))?;
    Some(kinds)
}

/// Floyd and Warshall's method, with the visits after level `top` as the steps in between.
fn shortcuts(problem: &Problem, top: Level) -> Vec<f64> {
    let side = problem.nodes.len();
    let between = |cell| problem.deadhead(Place::new(cell / side), Place::new(cell % side));
    let mut times: Vec<f64> = (0..side * side).map(between).collect();
    for visit in
        problem.tasks().skip(problem.level_rules[top].tasks.end).flat_map(|task| problem.visits(task))
    {
        let pass = problem.pass(visit);
        let onward = times[pass.to.index() * side..][..side].to_vec();
        for row in times.chunks_mut(side) {
            let served = row[pass.from.index()] + pass.service;
            for (time, onward) in row.iter_mut().zip(&onward) {
                *time = time.min(served + onward);
            }
        }
    }
    times
}
