//! One lexicographic stage: into which segments a route is cut, what each may serve, and when it is due.

use crate::Variant;
use crate::paths::{Level, Problem, Task};
use crate::search::Run;

/// A share of a time that is safely above the LP engine's rounding.
pub const MARGIN: f64 = 1e-6;

/// The part of a route that ends with its last task of one level; the paper calls it a level. It is empty if
/// that task is in an earlier segment, or the route has none.
pub struct Segment {
    pub level: Level,
    /// The latest that it may end: its level's cap or deadline, or the stage's ceiling.
    pub due: f64,
    pub tasks: Vec<Task>,
}

/// The search for the least completion time of `level` within a window that holds no other level's due time.
/// There the order in which the levels are due is known, which replaces most of the paper's big-M rows.
pub struct Stage {
    pub level: Level,
    /// A plan that ends the level sooner counts as ending it at this time.
    pub floor: f64,
    pub ceiling: f64,
    pub segments: Vec<Segment>,
}

impl Stage {
    /// The window just below the best plan so far.
    pub fn new(run: &Run, level: Level) -> Self {
        let problem = run.problem;
        let horizon = horizon(problem);
        let due = |other| if other <= level { run.cap(other) } else { problem.level_rules[other].deadline };
        let is_timed = |other: &Level| *other <= level || due(*other) < horizon;
        let mut order: Vec<Level> = (0..problem.levels()).filter(is_timed).collect();
        let ceiling = due(level).min(horizon);
        let floor = order.iter().map(|&other| due(other)).filter(|&due| due < ceiling * (1.0 - 2.0 * MARGIN));
        let floor = floor.fold(0.0, f64::max);
        match problem.variant {
            Variant::P => order = (0..=order[order.len() - 1]).collect(),
            Variant::U => {
                let rank = |other| if other == level { floor } else { due(other) };
                order.sort_by(|&a, &b| rank(a).total_cmp(&rank(b)).then((a == level).cmp(&(b == level))));
            }
        }
        let may_serve = |position: usize, task: Task| match (
            problem.variant,
            order.iter().position(|&other| other == problem.level(task)),
        ) {
            (Variant::P, own) => own == Some(position),
            (Variant::U, Some(own)) => own >= position,
            (Variant::U, None) => is_shortcut(problem, task),
        };
        let segment = |(position, &level): (usize, &Level)| Segment {
            level,
            due: due(level).min(horizon),
            tasks: problem.tasks().filter(|&task| may_serve(position, task)).collect(),
        };
        Self { level, floor, ceiling, segments: order.iter().enumerate().map(segment).collect() }
    }

    /// Whether the time is so far above the floor that the model tells it apart from earlier ones.
    pub fn is_above_floor(&self, time: f64) -> bool {
        time > self.floor * (1.0 + MARGIN)
    }

    /// Whether the task's time does not matter here, so that it may follow the last segment.
    pub fn may_defer(&self, problem: &Problem, task: Task) -> bool {
        self.segments.iter().all(|segment| segment.level != problem.level(task))
    }
}

/// Whether serving the task is quicker than any way to drive between its ends. No other task can be worth
/// serving before it is due.
fn is_shortcut(problem: &Problem, task: Task) -> bool {
    let mut passes = problem.visits(task).map(|visit| problem.pass(visit));
    passes.any(|pass| pass.service < problem.deadhead(pass.from, pass.to))
}

/// A time by which any route has served its tasks.
fn horizon(problem: &Problem) -> f64 {
    let passes = |task| problem.visits(task).map(|visit| problem.pass(visit));
    let starts = problem.vehicles.iter().map(|own| own.start);
    let origins: Vec<_> = starts.chain(problem.tasks().flat_map(passes).map(|pass| pass.to)).collect();
    let longest = |task| {
        let ways = passes(task).flat_map(|pass| origins.iter().map(move |&origin| (origin, pass)));
        ways.map(|(origin, pass)| problem.deadhead(origin, pass.from) + pass.service).fold(0.0, f64::max)
    };
    let ready = problem.vehicles.iter().map(|own| own.ready).fold(0.0, f64::max);
    ready + problem.tasks().map(longest).sum::<f64>()
}
