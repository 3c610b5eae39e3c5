//! One stage of the search: what it aims for, which tasks it handles, and the best routes that it has seen.

use super::pricing::{Goal, Pricing};
use crate::Variant;
use crate::paths::{Level, Neighbours, Problem, Sequences, TOLERANCE, Visit, compare, exceeds};
use crate::routes::{Route, Score, Times};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// Any feasible plan.
    Feasibility,
    /// The earliest end of this level, with the earlier ones held to their caps.
    Level(Level),
    /// The least total time, with every level held to its cap.
    TotalTime,
}

#[derive(Clone)]
pub struct Stage<'a> {
    pub problem: &'a Problem<'a>,
    pub neighbours: &'a Neighbours,
    pub aim: Aim,
    /// How many leading levels are on the routes; the rest are added afterwards.
    pub levels: usize,
    /// By level before the aim: how late slack lets it end, or 0.
    caps: Times,
    /// The best routes so far, and their score.
    pub routes: Vec<Route>,
    pub score: Score,
}

impl<'a> Stage<'a> {
    pub fn new(
        problem: &'a Problem,
        neighbours: &'a Neighbours,
        aim: Aim,
        caps: &[f64],
        start: &[Vec<Visit>],
    ) -> Self {
        let levels = match aim {
            Aim::Level(level)
                if can_wait(problem, level + 1) && Score::of_sequences(problem, start).is_feasible() =>
            {
                level + 1
            }
            _ => problem.levels(),
        };
        let kept = |visits: &Vec<Visit>| {
            visits.iter().copied().filter(|&visit| problem.pass(visit).level() < levels).collect()
        };
        let routes = Route::all(problem, &start.iter().map(kept).collect::<Sequences>());
        Self {
            problem,
            neighbours,
            aim,
            levels,
            caps: caps.into(),
            score: Score::of(problem, &routes),
            routes,
        }
    }

    pub fn focus(&self) -> Option<Level> {
        if let Aim::Level(level) = self.aim { Some(level) } else { None }
    }

    /// How many leading levels are held to their caps.
    pub fn held(&self) -> usize {
        match self.aim {
            Aim::Feasibility => 0,
            Aim::Level(level) => level,
            Aim::TotalTime => self.problem.levels(),
        }
    }

    pub fn task_count(&self) -> usize {
        self.problem.tiers[self.levels - 1].tasks.end
    }

    /// How many tasks most moves start from.
    pub fn focus_count(&self) -> usize {
        self.focus().map_or(self.task_count(), |level| self.problem.tiers[level].tasks.len())
    }

    /// The latest that a level may end in routes that are to beat the best.
    pub fn due(&self, level: Level) -> f64 {
        let deadline = self.problem.tiers[level].deadline;
        if level >= self.held() || !self.score.is_feasible() {
            return deadline;
        }
        deadline.min(self.score.completion[level].max(self.caps[level]) * (1.0 + TOLERANCE / 2.0))
    }

    /// A pricing to start from. The goal of the level in focus is the caller's to set.
    pub fn pricing(&self) -> Pricing {
        let problem = self.problem;
        let busy_levels = self.focus().map_or(0, |level| level + 1);
        let with_deadline =
            problem.tiers.iter().rposition(|tier| tier.deadline.is_finite()).map_or(0, |level| level + 1);
        let goal = |level| Goal { due: self.due(level), price: 2.0, curvature: 0.0 };
        let mut pricing =
            Pricing::new(problem, (0..busy_levels.max(self.held()).max(with_deadline)).map(goal).collect());
        pricing.busy_levels = busy_levels;
        (pricing.busy, pricing.total) = match self.aim {
            Aim::Level(_) if self.levels > busy_levels => (0.3, 0.01),
            Aim::Level(_) => (0.3, 0.0),
            Aim::Feasibility | Aim::TotalTime => (0.0, 0.5),
        };
        pricing
    }

    /// Whether routes with this score are better than the best, on what this stage is about.
    fn is_beaten_by(&self, score: &Score) -> bool {
        match self.aim {
            _ if !(score.is_feasible() && self.score.is_feasible()) => score.violation < self.score.violation,
            Aim::Feasibility => false,
            Aim::TotalTime => score.compare_under(&self.score, &self.caps).is_lt(),
            Aim::Level(focus) => (0..=focus)
                .map(|level| {
                    let cap = if level < focus { self.caps[level] } else { 0.0 };
                    compare(score.completion[level].max(cap), self.score.completion[level].max(cap))
                })
                .find(|order| order.is_ne())
                .is_some_and(|order| order.is_lt()),
        }
    }

    /// Keeps the routes, which have this score, if they beat the best.
    pub fn consider(&mut self, routes: &[Route], score: &Score) -> bool {
        let better = self.is_beaten_by(score);
        if better {
            self.routes.clone_from_slice(routes);
            self.score.clone_from(score);
        }
        better
    }

    /// Whether nothing is left to gain, given a lower bound on the level in focus.
    pub fn is_done(&self, bound: f64) -> bool {
        self.score.is_feasible()
            && match self.aim {
                Aim::Feasibility => true,
                Aim::Level(level) => !exceeds(self.score.completion[level], bound),
                Aim::TotalTime => false,
            }
    }

    pub fn sequences(&self) -> Sequences {
        self.routes.iter().map(|route| route.visits().collect()).collect()
    }
}

/// Whether the levels from `first` on can be left out, and appended to any routes later: they must be of no
/// use as short cuts, have no deadline, and fit however the room is spread over the vehicles.
fn can_wait(problem: &Problem, first: Level) -> bool {
    let later = &problem.tiers[first..];
    let largest = (first..problem.levels())
        .flat_map(|level| problem.tasks_of(level))
        .map(|task| problem.demand(task))
        .fold(0.0, f64::max);
    let sure_room: f64 = problem.trucks.iter().map(|truck| truck.capacity - largest).sum();
    (problem.variant == Variant::P || problem.dropping_is_safe)
        && problem.connected
        && later.iter().all(|tier| tier.deadline.is_infinite())
        && problem.tasks().map(|task| problem.demand(task)).sum::<f64>() <= sure_room
}
