//! One stage of the search: what it aims for, which tasks it handles, and the best routes that it has seen.

use super::pricing::{Goal, Pricing};
use crate::Simd;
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

/// What every stage of a solve works with.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem<'a>,
    pub neighbours: &'a Neighbours,
    pub simd: Simd,
}

#[derive(Clone)]
pub struct Stage<'a> {
    pub problem: &'a Problem<'a>,
    pub neighbours: &'a Neighbours,
    pub simd: Simd,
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
    /// A stage that starts from the first so many levels of these routes.
    pub fn new(context: Context<'a>, aim: Aim, levels: usize, caps: &[f64], start: &[Vec<Visit>]) -> Self {
        let Context { problem, neighbours, simd } = context;
        let routes = Route::all(problem, &leading_levels(problem, start, levels));
        Self {
            problem,
            neighbours,
            simd,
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
        let goal = |level| Goal::firm(self.due(level), 2.0);
        let mut pricing =
            Pricing::new(problem, (0..busy_levels.max(self.held()).max(with_deadline)).map(goal).collect());
        pricing.busy_levels = busy_levels;
        (pricing.busy, pricing.total) = match self.aim {
            Aim::Level(_) if self.levels > busy_levels => (0.1, 0.01),
            Aim::Level(_) => (0.1, 0.0),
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

/// The routes without the tasks of later levels.
pub fn leading_levels(problem: &Problem, sequences: &[Vec<Visit>], levels: usize) -> Sequences {
    let is_kept = |visit: &Visit| problem.pass(*visit).level() < levels;
    sequences.iter().map(|visits| visits.iter().copied().filter(is_kept).collect()).collect()
}
