//! Ruin and recreate: take strings of neighbouring tasks out of a few routes, and put each task back where it
//! costs least (after Christiaens and Vanden Berghe, 2020).

use super::insertion::{self, Insertion};
use crate::paths::{Task, Visit};
use crate::routes::{Route, Timed, place_refills};
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;
use smallvec::SmallVec;

/// The buffers of one move.
#[derive(Default)]
pub struct Ruins {
    tasks: Vec<Task>,
    /// The routes that have changed, with their costs before that.
    touched: Vec<(usize, f64)>,
    /// Those routes as they were, and then spare ones.
    saved: Vec<Route>,
}

impl Ruins {
    /// The routes that have changed.
    pub(super) fn routes(&self) -> impl Iterator<Item = usize> + Clone {
        self.touched.iter().map(|touched| touched.0)
    }
}

/// Keeps the result, and says so, if it costs less than `allowance` more.
pub fn ruin_and_recreate<const RULES: bool>(annealer: &mut Annealer, allowance: f64) -> bool {
    let spare_vehicles = annealer.solution.spare_vehicles;
    annealer.ruins.tasks.clear();
    annealer.ruins.touched.clear();
    annealer.ruin();
    annealer.order_ruins();
    let is_made =
        if RULES && annealer.problem.has_refills() && annealer.random.chance(annealer.mix.replace_refills) {
            annealer.recreate::<RULES>(f64::INFINITY) && annealer.replace_refills() < allowance
        } else {
            annealer.recreate::<RULES>(allowance)
        };
    let Annealer { problem, solution, ruins, .. } = annealer;
    for (&(route, cost), saved) in ruins.touched.iter().zip(&mut ruins.saved) {
        if is_made {
            solution.index(problem, route, 0);
        } else {
            std::mem::swap(&mut solution.routes[route], saved);
            solution.mark_changed(route);
            (solution.costs[route], solution.spare_vehicles) = (cost, spare_vehicles);
        }
    }
    is_made
}

/// Adds these tasks in order, each where it costs least. False if one has no vehicle, or the solve is cancelled.
pub fn insert_all(annealer: &mut Annealer, tasks: &[Task], proceed: &dyn Fn() -> bool) -> bool {
    tasks.iter().all(|&task| {
        let found = annealer.cheapest_insertion::<true>(task, 0, f64::INFINITY);
        found.map(|(route, insertion)| annealer.insert(route, insertion)).is_some() && proceed()
    })
}

impl Annealer<'_> {
    fn ruin(&mut self) {
        let Some(seed) = self.seed() else { return };
        let (settings, mut visit) = (&self.settings.ruin, self.solution.sides(seed).0.visit);
        let has_breaks = !self.solution.routes[seed.route].breaks().is_empty();
        if has_breaks && self.random.chance(settings.last_windows) && self.remove_last_windows(seed.route) {
            return;
        }
        self.remove_string(seed);
        let strings = 2 + self.random.below(self.mix.most_strings - 1);
        for _ in 0..settings.tries_per_string * strings {
            if self.ruins.touched.len() >= strings {
                break;
            }
            let near = if self.random.chance(0.5) {
                self.neighbours.after(visit)
            } else {
                self.neighbours.before(visit)
            };
            let other = if near.is_empty() || self.random.chance(self.mix.far_strings) {
                self.random.pick(&self.seeds).visit(false)
            } else {
                self.random.pick(near)
            };
            // The positions of a ruined route are stale, so it gives no second string.
            match self.solution.find(other.task()) {
                Some(cut) if !self.is_touched(cut.route) => self.remove_string(cut),
                _ if self.random.chance(settings.wander) => visit = other,
                _ => {}
            }
        }
    }

    /// Removes the tasks of a string that holds the one before this cut.
    fn remove_string(&mut self, cut: Cut) {
        self.touch(cut.route);
        let route = &mut self.solution.routes[cut.route];
        let length = 1 + self.random.below(route.len().min(self.mix.longest_string));
        let (earliest, latest) =
            ((cut.after + 1).saturating_sub(length).max(1), cut.after.min(route.len() + 1 - length));
        let first = earliest + self.random.below(latest - earliest + 1);
        let string = &route.stops()[first..first + length];
        self.ruins.tasks.extend(string.iter().filter(|stop| !stop.is_refill).map(|stop| stop.visit.task()));
        let mut refills: SmallVec<[Visit; 2]> =
            string.iter().filter(|stop| stop.is_refill).map(|stop| stop.visit).collect();
        let is_emptied = || {
            route.len() - length <= route.breaks().len() && route.tasks().count() == length - refills.len()
        };
        if is_emptied() {
            route.splice(self.problem, 1..route.len() + 1, &[]);
            return self.note_removal(cut.route);
        }
        if !refills.is_empty() && self.random.chance(self.settings.ruin.drop_refills) {
            refills.clear();
        }
        route.splice(self.problem, first..first + length, &refills);
        self.note_removal(cut.route);
    }

    /// Removes the tasks of a route whose windows open last, if it has any. A vehicle waits until all of those are
    /// gone, so moving them one by one gains nothing.
    fn remove_last_windows(&mut self, index: usize) -> bool {
        let (problem, route) = (self.problem, &self.solution.routes[index]);
        let stop = |position: u32| &route.stops()[position as usize];
        let mut positions: Vec<u32> =
            route.breaks().iter().copied().filter(|&position| !stop(position).is_refill).collect();
        if positions.is_empty() {
            return false;
        }
        let opens = |position: u32| problem.window(stop(position).visit.task()).earliest_start;
        positions.sort_by(|&a, &b| opens(b).total_cmp(&opens(a)));
        positions.truncate(1 + self.random.below(positions.len().min(self.settings.ruin.most_last_windows)));
        positions.sort_unstable();
        self.ruins.tasks.extend(positions.iter().map(|&position| stop(position).visit.task()));
        self.touch(index);
        for &position in positions.iter().rev() {
            self.solution.routes[index].splice(problem, position as usize..position as usize + 1, &[]);
        }
        self.note_removal(index);
        true
    }

    fn note_removal(&mut self, index: usize) {
        let route = &self.solution.routes[index];
        self.solution.spare_vehicles += isize::from(route.len() == 0);
        self.solution.costs[index] = self.evaluator.cost(self.problem, route);
        self.work += 1 + route.len() as u64 / 16;
        self.solution.mark_changed(index);
    }

    fn order_ruins(&mut self) {
        let (problem, settings, tasks) = (self.problem, &self.settings.ruin, &mut self.ruins.tasks);
        self.random.shuffle(tasks);
        let draw = self.random.unit();
        if problem.levels() > 1 && self.random.chance(settings.by_level) {
            tasks.sort_by_key(|&task| problem.level(task));
        } else if draw < settings.by_demand {
            tasks.sort_by(|&a, &b| problem.demand(b).total_cmp(&problem.demand(a)));
        } else if draw > 1.0 - settings.by_distance {
            let start = self.solution.routes[0].vehicle.start;
            let distance = |task: &Task| problem.deadhead(start, problem.pass(task.visit(false)).from);
            tasks.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
        }
    }

    fn recreate<const RULES: bool>(&mut self, allowance: f64) -> bool {
        let mut rise: f64 =
            self.ruins.touched.iter().map(|&(route, before)| self.solution.costs[route] - before).sum();
        let (problem, total) = (self.problem, self.evaluator.total);
        let is_monotone = problem.dropping_is_safe && problem.connected;
        let least_rise = |task| if RULES { 0.0 } else { total * problem.least_delay(task) };
        let mut to_come: f64 = self.ruins.tasks.iter().map(|&task| least_rise(task)).sum();
        for index in 0..self.ruins.tasks.len() {
            let task = self.ruins.tasks[index];
            to_come -= least_rise(task);
            // Where adding a task never lowers a cost, an insertion above the allowance cannot be made good.
            let limit = if is_monotone { allowance - rise - to_come } else { f64::INFINITY };
            let found = if !RULES && self.solution.scan.is_some() {
                self.scan_for_insertion(task, limit)
            } else {
                let blinks = (0..self.mix.blink_halvings).fold(u64::MAX, |bits, _| bits & self.random.bits());
                self.cheapest_insertion::<RULES>(task, blinks, limit)
            };
            let Some((route, insertion)) = found else { return false };
            self.touch(route);
            rise += insertion.cost - self.solution.costs[route];
            self.insert(route, insertion);
        }
        rise < allowance
    }

    /// Places the refills of the changed routes afresh, and returns what the whole move then costs.
    fn replace_refills(&mut self) -> f64 {
        let mut rise = 0.0;
        for &(index, before) in &self.ruins.touched {
            let route = &mut self.solution.routes[index];
            let visits = place_refills(self.problem, &route.vehicle, &route.visits().collect::<Vec<_>>());
            route.splice(self.problem, 1..route.len() + 1, &visits);
            self.solution.costs[index] = self.evaluator.cost(self.problem, route);
            rise += self.solution.costs[index] - before;
            self.work += 1 + visits.len() as u64 / 4;
        }
        rise
    }

    fn insert(&mut self, index: usize, Insertion { visit, after, cost }: Insertion) {
        let route = &mut self.solution.routes[index];
        self.solution.spare_vehicles -= isize::from(route.len() == 0);
        route.splice(self.problem, after + 1..after + 1, &[visit]);
        self.work += (route.len() - after) as u64 / 16;
        self.solution.mark_changed(index);
        self.record_cost(index, cost);
    }

    /// The insertion that raises a route's cost least, if by less than `limit`.
    pub fn cheapest_insertion<const RULES: bool>(
        &mut self,
        task: Task,
        mut blinks: u64,
        mut limit: f64,
    ) -> Option<(usize, Insertion)> {
        let (problem, evaluator, solution, mut best) = (self.problem, &self.evaluator, &self.solution, None);
        let (demand, is_monotone) = (problem.demand(task), problem.dropping_is_safe && problem.connected);
        // The ruined routes come first: they are likely to win, and then rule out the others by their load.
        let touched = self.ruins.routes();
        let others = (0..solution.routes.len()).filter(|index| !touched.clone().any(|other| other == *index));
        for index in touched.clone().chain(others) {
            let (route, cost) = (&solution.routes[index], solution.costs[index]);
            let (vehicle, load) = (&route.vehicle, route.totals().load);
            let load_cost = |load| evaluator.load_cost(load, vehicle.capacity, vehicle.soft_capacity);
            let is_too_full = is_monotone
                && !(RULES && problem.has_refills())
                && load_cost(load + demand) - load_cost(load) >= limit;
            let is_barred = RULES && !problem.may_serve(&route.vehicle, task);
            if is_too_full || is_barred || (route.len() == 0 && solution.spare_vehicles <= 0) {
                continue;
            }
            for visit in problem.visits(task) {
                let per_position = if RULES && problem.pass(visit).has_window { 16 } else { 1 };
                self.work += (8 + per_position * route.len() + 16 * route.breaks().len()) as u64 / 16;
                if let Some(found) =
                    insertion::cheapest::<RULES>(problem, evaluator, route, visit, blinks, cost + limit)
                {
                    (best, limit) = (Some((index, found)), found.cost - cost);
                }
                blinks = blinks.rotate_right(13);
            }
        }
        self.work += 1;
        best
    }

    fn is_touched(&self, route: usize) -> bool {
        self.ruins.routes().any(|other| other == route)
    }

    /// Saves a route before its first change.
    fn touch(&mut self, route: usize) {
        if self.is_touched(route) {
            return;
        }
        match self.ruins.saved.get_mut(self.ruins.touched.len()) {
            Some(spare) => spare.clone_from(&self.solution.routes[route]),
            None => self.ruins.saved.push(self.solution.routes[route].clone()),
        }
        self.ruins.touched.push((route, self.solution.costs[route]));
    }
}
