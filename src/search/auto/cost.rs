//! The cost that steers the annealing. It is a sum over routes, so a move only prices the routes it touches.
//!
//! A completion time is a maximum, and flat almost everywhere. So each route pays for its own tardiness against a
//! target, and capacities, windows, shifts and earlier levels may be overrun at a price. Plans are still kept or
//! dropped by the true objective alone.

use super::settings::Settings;
use crate::paths::Problem;
use crate::routes::{Route, Timed, Totals, excess, larger};

/// What a route pays for ending a level after `due`.
#[derive(Clone, Copy, Debug)]
pub struct Tardiness {
    pub due: f64,
    /// Per unit of excess.
    pub price: f64,
    /// Per unit of excess squared.
    pub curvature: f64,
}

impl Tardiness {
    /// Every unit of excess costs the same.
    pub fn linear(due: f64, price: f64) -> Self {
        Self { due, price, curvature: 0.0 }
    }

    /// A unit of excess costs the more the later it comes, and 1 at `width` past the due time.
    pub fn quadratic(due: f64, width: f64) -> Self {
        Self { due, price: 0.0, curvature: 0.5 / width.max(1e-9) }
    }

    #[inline(always)]
    pub fn cost(&self, completion: f64) -> f64 {
        let excess = excess(completion, self.due);
        excess * (self.price + self.curvature * excess)
    }
}

/// The price of breaking a limit, which rises while the limit is broken and falls while it is kept.
#[derive(Clone, Copy, Debug)]
pub struct Penalty {
    pub price: f64,
    usual: f64,
}

impl Penalty {
    fn new(usual: f64) -> Self {
        Self { price: usual, usual }
    }

    pub fn scale(&mut self, factor: f64, [least, most]: [f64; 2]) {
        self.price = (self.price * factor).clamp(self.usual * least, self.usual * most);
    }
}

#[derive(Clone, Debug)]
pub struct CostEvaluator {
    /// By level, up to the last one that has a due time.
    pub tardiness: Vec<Tardiness>,
    /// How many leading levels count towards a route's busy time.
    pub busy_levels: usize,
    /// Per unit of time until the route is done with those levels.
    pub busy: f64,
    /// Per unit of time until it is home.
    pub total: f64,
    /// Per unit of time that it drives or serves. Without it, a vehicle that will have to wait wanders at no cost.
    pub moving: f64,
    /// Per unit of demand over capacity.
    pub overload: Penalty,
    /// Per unit of load over the soft capacity, squared.
    pub load_curvature: f64,
    /// Per unit of time past a window or the shift.
    pub lateness: Penalty,
}

impl CostEvaluator {
    pub fn new(problem: &Problem, settings: &Settings, tardiness: Vec<Tardiness>) -> Self {
        let demand: f64 = problem.tasks().map(|task| problem.demand(task)).sum();
        let tasks_per_demand = if demand > 0.0 { problem.task_count() as f64 / demand } else { 0.0 };
        Self {
            tardiness,
            busy_levels: 0,
            busy: 0.0,
            total: 0.0,
            moving: 0.0,
            load_curvature: 0.0,
            overload: Penalty::new(settings.penalties.overload * tasks_per_demand),
            lateness: Penalty::new(settings.penalties.lateness),
        }
    }

    #[inline(always)]
    pub fn cost(&self, problem: &Problem, route: &impl Timed) -> f64 {
        let totals = route.totals();
        let (mut cost, mut busy_until) = (
            self.overload_cost(totals.overload, excess(totals.load, route.vehicle().soft_capacity)),
            route.vehicle().ready,
        );
        for (level, tardiness) in self.tardiness.iter().enumerate() {
            let time = route.completion_of(problem, level);
            cost += tardiness.cost(time);
            if level < self.busy_levels {
                busy_until = larger(busy_until, time);
            }
        }
        // Lateness puts the clock back, which must not count as time saved.
        let lateness = (self.lateness.price + self.total + self.busy) * totals.lateness;
        let cut_off = if totals.finish >= problem.unreachable { totals.finish } else { 0.0 };
        cost + self.busy * busy_until
            + self.total * totals.finish
            + self.moving * totals.moving
            + lateness
            + cut_off
    }

    #[inline(always)]
    pub fn load_cost(&self, load: f64, capacity: f64, soft_capacity: f64) -> f64 {
        self.overload_cost(excess(load, capacity), excess(load, soft_capacity))
    }

    #[inline(always)]
    fn overload_cost(&self, overload: f64, soft: f64) -> f64 {
        self.overload.price * overload + self.load_curvature * soft * soft
    }

    /// Multiplies each penalty by the first factor if these routes break its limit, and else by the second.
    pub fn adapt(&mut self, settings: &Settings, routes: &[Route], [rise, fall]: [f64; 2]) {
        let factor = |excess: fn(Totals) -> f64| {
            if routes.iter().any(|route| excess(route.totals()) > 0.0) { rise } else { fall }
        };
        self.overload.scale(factor(|totals| totals.overload), settings.penalties.range);
        self.lateness.scale(factor(|totals| totals.lateness), settings.penalties.range);
    }
}
