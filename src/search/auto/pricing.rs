//! The cost that steers the annealing. It is a sum over routes, so a move only prices the routes it touches.
//!
//! A completion time is a maximum, and flat almost everywhere. So each route pays for its own excess over a
//! target, and earlier levels and capacities may be overrun at a price. Plans are still kept or dropped by
//! the true objective alone.

use crate::paths::{Level, Problem, Vehicle};
use crate::routes::{Joined, Route};

/// What a route pays for ending a level after `due`.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub due: f64,
    /// Per unit of excess.
    pub price: f64,
    /// Per unit of excess squared.
    pub curvature: f64,
}

impl Goal {
    /// Every unit of excess costs the same.
    pub fn firm(due: f64, price: f64) -> Self {
        Self { due, price, curvature: 0.0 }
    }

    /// A unit of excess costs the more the later it comes, and 1 at `width` past the due time.
    pub fn gentle(due: f64, width: f64) -> Self {
        Self { due, price: 0.0, curvature: 0.5 / width.max(1e-9) }
    }

    #[inline]
    pub fn cost(&self, completion: f64) -> f64 {
        let excess = larger(completion - self.due, 0.0);
        excess * (self.price + self.curvature * excess)
    }
}

#[derive(Clone, Debug)]
pub struct Pricing {
    /// By level, up to the last one that has a goal.
    pub goals: Vec<Goal>,
    /// How many leading levels count towards a route's busy time.
    pub busy_levels: usize,
    /// Per unit of time until the route is done with those levels.
    pub busy: f64,
    /// Per unit of time until it is home.
    pub total: f64,
    /// Per unit of demand over capacity.
    pub overload: f64,
    /// The price of an overload before it adapts.
    usual_overload: f64,
    unreachable: f64,
}

impl Pricing {
    pub fn new(problem: &Problem, goals: Vec<Goal>) -> Self {
        let demand: f64 = problem.tasks().map(|task| problem.demand(task)).sum();
        // An overload of one average task costs about what a few tasks' service does.
        let overload = if demand > 0.0 { 4.0 * problem.task_count() as f64 / demand } else { 0.0 };
        Self {
            goals,
            busy_levels: 0,
            busy: 0.0,
            total: 0.0,
            overload,
            usual_overload: overload,
            unreachable: problem.unreachable,
        }
    }

    pub fn adapt_overload(&mut self, factor: f64) {
        self.overload = (self.overload * factor).clamp(self.usual_overload / 8.0, self.usual_overload * 1e6);
    }

    #[inline]
    pub fn cost(&self, truck: &Vehicle, completion: impl Fn(Level) -> f64, finish: f64, load: f64) -> f64 {
        let (mut cost, mut busy_until) = (self.overload_cost(truck, load), truck.ready);
        for (level, goal) in self.goals.iter().enumerate() {
            let time = completion(level);
            cost += goal.cost(time);
            if level < self.busy_levels {
                busy_until = larger(busy_until, time);
            }
        }
        let stranded = if finish >= self.unreachable { finish } else { 0.0 };
        cost + self.busy * busy_until + self.total * finish + stranded
    }

    #[inline]
    pub fn overload_cost(&self, truck: &Vehicle, load: f64) -> f64 {
        self.overload * larger(load - truck.capacity, 0.0)
    }

    #[inline]
    pub fn route(&self, route: &Route) -> f64 {
        self.cost(&route.vehicle, |level| route.completion(level), route.finish(), route.load())
    }

    #[inline]
    pub fn joined<const N: usize>(&self, truck: &Vehicle, joined: &Joined<N>) -> f64 {
        self.cost(truck, |level| joined.completion(level), joined.finish, joined.load)
    }
}

/// `f64::max` without its care for NaN, which costs two more instructions.
#[inline]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
