//! Ruin and recreate: take strings of neighbouring tasks out of a few routes, and put each task back where it
//! costs least (after Christiaens and Vanden Berghe, 2020).

use super::annealer::Annealer;
use super::insertion::{self, Insertion};
use super::layout::Cut;
use crate::paths::Task;
use crate::routes::Route;

/// The most strings that are removed besides the first, and the share of them that may lie anywhere.
const MORE_STRINGS: usize = 3;
const FAR_STRINGS: f64 = 0.2;
/// One position in 2 to this power is overlooked, so that the same ruins are not always rebuilt the same way.
const BLINK_HALVINGS: usize = 5;

/// The buffers of one rebuild.
#[derive(Default)]
pub struct Ruins {
    tasks: Vec<Task>,
    /// The routes that have changed, with their costs before that.
    touched: Vec<(usize, f64)>,
    /// Those routes as they were, and then spare ones.
    saved: Vec<Route>,
}

impl Annealer<'_> {
    /// Keeps the result, and says so, if it costs less than `allowance` more.
    pub(super) fn rebuild(&mut self, allowance: f64) -> bool {
        self.ruins.tasks.clear();
        self.ruins.touched.clear();
        self.ruin();
        self.order_ruins();
        let accepted = self.recreate(allowance);
        for (&(route, cost), saved) in self.ruins.touched.iter().zip(&mut self.ruins.saved) {
            if accepted {
                self.layout.reseat(self.problem, route, 0);
            } else {
                std::mem::swap(&mut self.layout.routes[route], saved);
                self.layout.costs[route] = cost;
            }
        }
        accepted
    }

    fn ruin(&mut self) {
        let Some(seed) = self.seed() else { return };
        let visit = self.layout.sides(seed).0.visit;
        self.remove_string(seed);
        let strings = 1 + self.random.below(MORE_STRINGS);
        for _ in 0..3 * strings {
            if self.ruins.touched.len() > strings {
                break;
            }
            let near = if self.random.chance(0.5) {
                self.neighbours.after(visit)
            } else {
                self.neighbours.before(visit)
            };
            let other = if near.is_empty() || self.random.chance(FAR_STRINGS) {
                self.random.pick(&self.seeds).visit(false)
            } else {
                self.random.pick(near)
            };
            // The seats of a ruined route are stale, so it gives no second string.
            if let Some(cut) = self.layout.find(other.task()).filter(|cut| !self.is_touched(cut.route)) {
                self.remove_string(cut);
            }
        }
    }

    /// Removes a string that holds the task before this cut.
    fn remove_string(&mut self, cut: Cut) {
        self.touch(cut.route);
        let route = &mut self.layout.routes[cut.route];
        let length = 1 + self.random.below(route.len().min(self.mix.longest_string));
        let (earliest, latest) =
            ((cut.after + 1).saturating_sub(length).max(1), cut.after.min(route.len() + 1 - length));
        let first = earliest + self.random.below(latest - earliest + 1);
        self.ruins.tasks.extend(route.stops()[first..first + length].iter().map(|stop| stop.visit.task()));
        route.splice(self.problem, first..first + length, &[]);
        self.layout.costs[cut.route] = self.pricing.route(route);
    }

    fn order_ruins(&mut self) {
        let (problem, tasks) = (self.problem, &mut self.ruins.tasks);
        self.random.shuffle(tasks);
        match self.random.unit() {
            draw if draw < 0.6 => tasks.sort_by_key(|&task| problem.level(task)),
            draw if draw < 0.7 => tasks.sort_by(|&a, &b| problem.demand(b).total_cmp(&problem.demand(a))),
            _ => {}
        }
    }

    fn recreate(&mut self, allowance: f64) -> bool {
        let mut rise: f64 =
            self.ruins.touched.iter().map(|&(route, before)| self.layout.costs[route] - before).sum();
        for index in 0..self.ruins.tasks.len() {
            // Where adding a task never lowers a cost, an insertion above the allowance cannot be made good.
            let limit = if self.problem.dropping_is_safe { allowance - rise } else { f64::INFINITY };
            let Some((route, insertion)) = self.cheapest_insertion(self.ruins.tasks[index], limit) else {
                return false;
            };
            self.touch(route);
            let position = insertion.after + 1;
            self.layout.routes[route].splice(self.problem, position..position, &[insertion.visit]);
            rise += insertion.cost - self.layout.costs[route];
            self.settle_cost(route, insertion.cost);
        }
        rise < allowance
    }

    /// The insertion that raises a route's cost least, if by less than `limit`.
    fn cheapest_insertion(&mut self, task: Task, mut limit: f64) -> Option<(usize, Insertion)> {
        let (problem, pricing, mut best) = (self.problem, &self.pricing, None);
        let mut blinks = (0..BLINK_HALVINGS).fold(u64::MAX, |bits, _| bits & self.random.bits());
        for (index, (route, &cost)) in self.layout.routes.iter().zip(&self.layout.costs).enumerate() {
            if pricing.overload_cost(&route.vehicle, route.load() + problem.demand(task)) >= cost + limit {
                continue;
            }
            for visit in problem.visits(task) {
                self.work += 1 + route.len() as u64 / 16;
                if let Some(found) = insertion::cheapest(problem, pricing, route, visit, blinks, cost + limit)
                {
                    (best, limit) = (Some((index, found)), found.cost - cost);
                }
                blinks = blinks.rotate_right(13);
            }
        }
        best
    }

    fn is_touched(&self, route: usize) -> bool {
        self.ruins.touched.iter().any(|touched| touched.0 == route)
    }

    /// Saves a route before its first change.
    fn touch(&mut self, route: usize) {
        if self.is_touched(route) {
            return;
        }
        match self.ruins.saved.get_mut(self.ruins.touched.len()) {
            Some(spare) => spare.clone_from(&self.layout.routes[route]),
            None => self.ruins.saved.push(self.layout.routes[route].clone()),
        }
        self.ruins.touched.push((route, self.layout.costs[route]));
    }
}
