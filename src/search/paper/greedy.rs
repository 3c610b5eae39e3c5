//! The paper's randomised construction.

use crate::control::Halt;
use crate::paths::{Level, Problem, Sequences, Task, Visit, compare};
use crate::random::Random;
use crate::routes::{Route, Score};
use crate::search::auto;
use std::ops::Range;

/// The softmax's scale, in typical service times.
const SCALE: f64 = 0.25;

/// Up to this many tasks, every allowed position is tried.
const EVERY_POSITION: usize = 2_000;

/// Above that, the positions tried for one task over all routes.
const POSITIONS: usize = 256;

/// The positions tried between two looks at the clock.
const POSITIONS_PER_LOOK: usize = 2_048;

/// A plan that serves every task, infeasible only if repair failed. `None` if the solve is cancelled.
pub(crate) fn greedy(problem: &Problem, random: &mut Random, halt: &Halt) -> Option<Sequences> {
    let tasks = problem.tasks().collect();
    complete(problem, &vec![Vec::new(); problem.vehicles.len()], tasks, random, halt, &mut || !halt.reached())
}

/// Inserts the `missing` tasks into a partial plan, level by level. Once `proceed` says no, the rest are
/// placed without a search.
pub(super) fn complete(
    problem: &Problem,
    partial: &[Vec<Visit>],
    mut missing: Vec<Task>,
    random: &mut Random,
    halt: &Halt,
    proceed: &mut dyn FnMut() -> bool,
) -> Option<Sequences> {
    let window = if problem.task_count() <= EVERY_POSITION {
        random.shuffle(&mut missing);
        missing.sort_by_key(|&task| problem.level(task));
        usize::MAX
    } else {
        // Places that are close have close numbers, so each task comes soon after its neighbours.
        missing.sort_by_key(|&task| (problem.level(task), problem.pass(task.visit(false)).from));
        (POSITIONS / problem.vehicles.len()).max(1)
    };
    let mut builder = Builder { problem, routes: Route::all(problem, partial), window, offers: Vec::new() };
    let per_task =
        problem.vehicles.len().saturating_mul(window).min(problem.task_count() + problem.vehicles.len());
    let mut placed = 0;
    for tasks in missing.chunks((POSITIONS_PER_LOOK / per_task).max(1)).take_while(|_| proceed()) {
        tasks.iter().for_each(|&task| builder.insert(task, random));
        placed += tasks.len();
    }
    if halt.cancelled() {
        return None;
    }
    builder.deal(&missing[placed..]);
    let mut sequences: Sequences = builder.routes.iter().map(|route| route.visits().collect()).collect();
    let usable = Score::of(problem, &builder.routes).is_feasible()
        || auto::repair(problem, &mut sequences, random, halt)
        || !halt.cancelled();
    usable.then_some(sequences)
}

/// An index drawn in proportion to its weight. Some weight must be positive.
pub(super) fn draw(weights: impl Iterator<Item = f64> + Clone, random: &mut Random) -> usize {
    let mut left = random.unit() * weights.clone().sum::<f64>();
    let mut drawn = 0;
    for (index, weight) in weights.enumerate().filter(|(_, weight)| *weight > 0.0) {
        (drawn, left) = (index, left - weight);
        if left < 0.0 {
            break;
        }
    }
    drawn
}

/// A visit put into a route just before `position`.
#[derive(Clone, Copy)]
struct Insertion {
    visit: Visit,
    level: Level,
    position: usize,
    /// When its service ends.
    end: f64,
    /// How much later everything after it happens.
    delay: f64,
}

impl Insertion {
    /// The route's completion time of a level afterwards.
    #[inline]
    fn completion(&self, problem: &Problem, route: &Route, level: Level) -> f64 {
        if problem.return_level == Some(level) {
            route.finish() + self.delay
        } else if route.last_of(level, route.len()) >= self.position {
            route.completion(level) + self.delay
        } else if level == self.level {
            self.end
        } else {
            route.completion(level)
        }
    }

    fn beats(&self, other: &Self, problem: &Problem, route: &Route) -> bool {
        (0..problem.levels())
            .map(|level| {
                compare(self.completion(problem, route, level), other.completion(problem, route, level))
            })
            .find(|order| order.is_ne())
            .map_or(self.delay < other.delay, |order| order.is_lt())
    }
}

struct Builder<'a> {
    problem: &'a Problem<'a>,
    routes: Vec<Route>,
    /// How many of a route's allowed positions are tried, counted from the last.
    window: usize,
    /// The vehicles that can take the current task: where, and with what cost and then weight.
    offers: Vec<(usize, Insertion, f64)>,
}

impl Builder<'_> {
    fn insert(&mut self, task: Task, random: &mut Random) {
        let problem = self.problem;
        self.offers.clear();
        for (vehicle, route) in self.routes.iter().enumerate() {
            if room(route) >= problem.demand(task)
                && let Some(best) = self.best_insertion(route, task)
            {
                self.offers.push((vehicle, best, best.completion(problem, route, best.level)));
            }
        }
        let Some(least) = self.offers.iter().map(|offer| offer.2).reduce(f64::min) else {
            // It fits nowhere: overload the emptiest vehicle, and leave the rest to the repair.
            let emptiest = (0..self.routes.len())
                .max_by(|&a, &b| room(&self.routes[a]).total_cmp(&room(&self.routes[b])));
            return self.append(emptiest.unwrap_or(0), task);
        };
        for (_, _, cost) in &mut self.offers {
            *cost = ((least - *cost) / SCALE).exp();
        }
        let (vehicle, Insertion { visit, position, .. }, _) =
            self.offers[draw(self.offers.iter().map(|offer| offer.2), random)];
        self.routes[vehicle].splice(problem, position..position, &[visit]);
    }

    /// `None` if one-way streets keep the task from every position.
    fn best_insertion(&self, route: &Route, task: Task) -> Option<Insertion> {
        let (problem, level) = (self.problem, self.problem.level(task));
        let mut best: Option<Insertion> = None;
        for position in self.allowed(route, level).rev().take(self.window) {
            let (previous, next) = (&route.stops()[position - 1], &route.stops()[position]);
            for visit in problem.visits(task) {
                let pass = problem.pass(visit);
                let served = problem.deadhead(previous.to, pass.from) + pass.service;
                let delay = served + problem.deadhead(pass.to, next.from) - next.link;
                let insertion = Insertion { visit, level, position, end: previous.end + served, delay };
                if route.finish() + delay < problem.unreachable
                    && best.is_none_or(|best| insertion.beats(&best, problem, route))
                {
                    best = Some(insertion);
                }
            }
        }
        best
    }

    /// The positions that a new task of this level may take.
    fn allowed(&self, route: &Route, level: Level) -> Range<usize> {
        let open = super::open_positions(self.problem.variant, route, level);
        open.start..open.end + 1
    }

    fn append(&mut self, vehicle: usize, task: Task) {
        let last = self.allowed(&self.routes[vehicle], self.problem.level(task)).end - 1;
        self.routes[vehicle].splice(self.problem, last..last, &[task.visit(false)]);
    }

    /// Gives each vehicle in turn an equal run of each level's tasks, as far as it has room.
    fn deal(&mut self, tasks: &[Task]) {
        let (problem, fleet) = (self.problem, self.routes.len());
        let mut vehicle = 0;
        for of_level in tasks.chunk_by(|&a, &b| problem.level(a) == problem.level(b)) {
            for share in of_level.chunks(of_level.len().div_ceil(fleet)) {
                for &task in share {
                    let mut turns = (vehicle..fleet).chain(0..vehicle);
                    vehicle = turns
                        .find(|&next| room(&self.routes[next]) >= problem.demand(task))
                        .unwrap_or(vehicle);
                    self.append(vehicle, task);
                }
                vehicle = (vehicle + 1) % fleet;
            }
        }
    }
}

fn room(route: &Route) -> f64 {
    route.vehicle.capacity - route.load()
}
