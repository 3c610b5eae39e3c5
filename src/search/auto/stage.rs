//! One stage of the search: what it aims for, which tasks it handles, and the best routes that it has seen.

use super::cost::{CostEvaluator, Tardiness};
use super::settings::Settings;
use crate::Simd;
use crate::paths::{Level, Neighbours, Problem, Rows, Sequences, TOLERANCE, Visit, compare, exceeds};
use crate::routes::{Route, Score, Times};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// Any feasible plan.
    Feasibility,
    /// The earliest end of this level, with the earlier ones held to their caps.
    Level(Level),
    /// The least total time. Under the completion objective, every level is held to its cap.
    TotalTime,
}

impl Aim {
    pub fn focus(self) -> Option<Level> {
        if let Self::Level(level) = self { Some(level) } else { None }
    }
}

/// What every stage of a solve works with.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub problem: &'a Problem<'a>,
    pub neighbours: &'a Neighbours,
    pub settings: &'a Settings,
    pub simd: Simd,
    /// For the fast path of insertion, where it applies and pays.
    pub rows: Option<&'a Rows>,
    /// The bytes that the tables of multilevel annealing may take.
    pub spare_memory: usize,
}

impl<'a> Context<'a> {
    /// With no fast path.
    pub fn plain(problem: &'a Problem<'a>, neighbours: &'a Neighbours, settings: &'a Settings) -> Self {
        Self { problem, neighbours, settings, simd: Simd::Scalar, rows: None, spare_memory: 0 }
    }
}

#[derive(Clone)]
pub struct Stage<'a> {
    pub context: Context<'a>,
    pub aim: Aim,
    /// How many leading levels are on the routes; the rest are added afterwards.
    pub levels: usize,
    /// By level before the aim: how late slack lets it end, or 0.
    caps: Times,
    /// The most vehicles that may be in use.
    most_vehicles: usize,
    /// The best routes so far, and their score.
    pub routes: Vec<Route>,
    pub score: Score,
}

impl<'a> Stage<'a> {
    /// A stage that starts from the first so many levels of these routes.
    pub fn new(context: Context<'a>, aim: Aim, levels: usize, caps: &[f64], start: &[Vec<Visit>]) -> Self {
        let problem = context.problem;
        let routes = Route::all(problem, &leading_levels(problem, start, levels));
        let score = Score::of(problem, &routes);
        let keeps_count = problem.instance.wants_fewest_vehicles() && aim != Aim::Feasibility;
        let most_vehicles = if keeps_count { in_use(&routes) } else { routes.len() };
        Self { context, aim, levels, caps: caps.into(), most_vehicles, routes, score }
    }

    /// The same stage, for at most this many vehicles.
    pub fn within(self, most_vehicles: usize) -> Self {
        Self { most_vehicles, ..self }
    }

    /// How many vehicles may be put to use besides those on these routes.
    pub fn spare_vehicles(&self, routes: &[Route]) -> usize {
        self.most_vehicles.saturating_sub(in_use(routes))
    }

    pub fn focus(&self) -> Option<Level> {
        self.aim.focus()
    }

    /// How many leading levels are held to their caps.
    pub fn held(&self) -> usize {
        match self.aim {
            Aim::Feasibility => 0,
            Aim::Level(level) => level,
            Aim::TotalTime if self.context.problem.minimises_total_time() => 0,
            Aim::TotalTime => self.context.problem.levels(),
        }
    }

    /// Whether no level's best time has a bearing on the cost, which is then mostly total time.
    pub fn is_about_total_time(&self) -> bool {
        self.held() == 0 && self.focus().is_none()
    }

    pub fn task_count(&self) -> usize {
        self.context.problem.level_rules[self.levels - 1].tasks.end
    }

    /// How many tasks most moves start from.
    pub fn focus_count(&self) -> usize {
        self.focus().map_or(self.task_count(), |level| self.context.problem.level_rules[level].tasks.len())
    }

    /// The latest that a level may end in routes that are to beat the best.
    pub fn due(&self, level: Level) -> f64 {
        let deadline = self.context.problem.level_rules[level].deadline;
        if level >= self.held() || !self.score.is_feasible() {
            return deadline;
        }
        deadline.min(self.score.completion[level].max(self.caps[level]) * (1.0 + TOLERANCE / 2.0))
    }

    /// A cost to start from. The tardiness of the level in focus is the caller's to set.
    pub fn evaluator(&self) -> CostEvaluator {
        let Context { problem, settings, .. } = self.context;
        let busy_levels = self.focus().map_or(0, |level| level + 1);
        let with_deadline = problem
            .level_rules
            .iter()
            .rposition(|rules| rules.deadline.is_finite())
            .map_or(0, |level| level + 1);
        let tardiness = |level| Tardiness::linear(self.due(level), settings.penalties.tardiness);
        let tardiness = (0..busy_levels.max(self.held()).max(with_deadline)).map(tardiness).collect();
        let weights = &settings.weights;
        let (busy, total) = match self.aim {
            Aim::Level(_) if self.levels > busy_levels => (weights.busy, weights.total_with_later_levels),
            Aim::Level(_) => (weights.busy, 0.0),
            Aim::Feasibility | Aim::TotalTime => (0.0, weights.total),
        };
        CostEvaluator { busy_levels, busy, total, ..CostEvaluator::new(problem, settings, tardiness) }
    }

    /// Whether routes with this score are better than others, on what this stage is about.
    pub fn prefers(&self, score: &Score, other: &Score) -> bool {
        match self.aim {
            _ if !(score.is_feasible() && other.is_feasible()) => score.violation < other.violation,
            Aim::Feasibility => false,
            Aim::TotalTime => score.compare_under(other, &self.caps).is_lt(),
            Aim::Level(_) if score.vehicles != other.vehicles => score.vehicles < other.vehicles,
            Aim::Level(focus) => (0..=focus)
                .map(|level| {
                    let cap = if level < focus { self.caps[level] } else { 0.0 };
                    compare(score.completion[level].max(cap), other.completion[level].max(cap))
                })
                .find(|order| order.is_ne())
                .is_some_and(|order| order.is_lt()),
        }
    }

    /// Whether routes with this score are feasible, and end no held level after it is due.
    pub fn keeps_caps(&self, score: &Score) -> bool {
        score.is_feasible() && (0..self.held()).all(|level| score.completion[level] <= self.due(level))
    }

    /// Keeps the routes, which have this score, if they beat the best.
    pub fn consider(&mut self, routes: &[Route], score: &Score) -> bool {
        let better = self.prefers(score, &self.score);
        if better {
            self.routes.clone_from_slice(routes);
            self.score.clone_from(score);
            if score.vehicles > 0 && score.is_feasible() {
                self.most_vehicles = self.most_vehicles.min(in_use(routes));
            }
        }
        better
    }

    /// Whether nothing is left to gain, given a lower bound on what is aimed for.
    pub fn is_done(&self, bound: f64) -> bool {
        self.score.is_feasible()
            && match self.aim {
                Aim::Feasibility => true,
                Aim::Level(level) => !exceeds(self.score.completion[level], bound),
                Aim::TotalTime => !exceeds(self.score.total_time, bound),
            }
    }

    pub fn sequences(&self) -> Sequences {
        self.routes.iter().map(|route| route.visits().collect()).collect()
    }
}

pub fn in_use(routes: &[Route]) -> usize {
    routes.iter().filter(|route| route.len() > 0).count()
}

/// The routes without the tasks of later levels, and without the refills that follow the last task that is left.
pub fn leading_levels(problem: &Problem, sequences: &[Vec<Visit>], levels: usize) -> Sequences {
    let is_kept = |visit: &Visit| problem.pass(*visit).level() < levels;
    let kept = |visits: &Vec<Visit>| {
        let served = &visits[..visits.iter().rposition(is_kept).map_or(0, |last| last + 1)];
        served.iter().copied().filter(|visit| is_kept(visit) || problem.pass(*visit).is_refill).collect()
    };
    sequences.iter().map(kept).collect()
}
