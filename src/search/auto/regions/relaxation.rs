//! Capacities as an augmented Lagrangian, for the total time of routes with many tasks.
//!
//! Under hard capacities, full routes can only trade equal loads. Here route r pays `c * (load - s_r)^2` for load
//! above its own soft capacity `s_r`, which is a multiplier of `2c * (capacity - s_r)` per unit. So the room that
//! one route gains pays for what its neighbour takes on, and load flows through full routes. Each multiplier
//! follows its route's overload, `c` grows as the annealing cools, and a steep price ends the last overloads.

use super::settings::Relaxation;
use crate::routes::{Route, Timed};
use crate::search::auto::cost::CostEvaluator;
use crate::search::auto::geometric;
use crate::search::auto::stage::{Aim, Stage, in_use};

/// Above this multiple of its unit, the price of an overload would swamp the digits of a route's time.
const MOST_PRICE: f64 = 1e7;

pub struct SoftCapacities<'a> {
    settings: &'a Relaxation,
    /// The overload that costs half the temperature, at the start.
    first_spread: f64,
    mean_multiplier: f64,
}

/// Whether soft capacities suit a stage that has this much work to spend.
pub fn applies(stage: &Stage, work: u64) -> bool {
    let (settings, tasks) = (&stage.context.settings.regions.relaxation, stage.task_count());
    is_capacitated(stage)
        && tasks >= settings.least_route_tasks * in_use(&stage.routes)
        && work >= settings.least_work_per_task * tasks as u64
}

/// Whether a stage seeks the least total time, with one trip to a route.
pub fn is_capacitated(stage: &Stage) -> bool {
    let problem = stage.context.problem;
    stage.aim == Aim::TotalTime && problem.minimises_total_time() && !problem.has_refills()
}

impl<'a> SoftCapacities<'a> {
    /// `None` if a vehicle has no limit, or there is no demand.
    pub fn new(
        stage: &Stage<'a>,
        routes: &[Route],
        evaluator: &CostEvaluator,
        temperature: f64,
    ) -> Option<Self> {
        let (problem, settings) = (stage.context.problem, &stage.context.settings.regions.relaxation);
        let mean_demand =
            problem.tasks().map(|task| problem.demand(task)).sum::<f64>() / problem.task_count() as f64;
        let used = routes.iter().filter(|route| route.len() > 0);
        let mean =
            |of: &dyn Fn(&Route) -> f64| used.clone().map(of).sum::<f64>() / used.clone().count() as f64;
        let (capacity, multiplier) =
            (mean(&|route| route.vehicle.capacity), mean(&|route| first_multiplier(route, evaluator)));
        let first_spread = (settings.spread * mean_demand)
            .min((settings.most_soft_share * capacity * temperature / multiplier).sqrt());
        let is_limited = routes.iter().all(|route| route.vehicle.capacity.is_normal());
        (is_limited && first_spread > 0.0).then_some(Self {
            settings,
            first_spread,
            mean_multiplier: multiplier,
        })
    }

    /// Sets the prices for the next round. `spent` is the share of the annealing's budget.
    pub fn adapt(
        &self,
        routes: &mut [Route],
        evaluator: &mut CostEvaluator,
        temperature: f64,
        progress: f64,
        spent: f64,
    ) {
        let settings = self.settings;
        let spread = self.first_spread * geometric([1.0, settings.last_spread], progress);
        let curvature = temperature / (2.0 * spread * spread);
        for route in routes.iter_mut() {
            let multiplier = match evaluator.load_curvature {
                0.0 => first_multiplier(route, evaluator),
                before => 2.0 * before * (route.vehicle.capacity - route.vehicle.soft_capacity),
            };
            let over = (route.load() - route.vehicle.capacity + settings.margin * spread)
                .clamp(-3.0 * spread, 3.0 * spread);
            let soft_room = (multiplier / (2.0 * curvature) + settings.step * over).max(0.0);
            route.vehicle.soft_capacity = route.vehicle.capacity - soft_room;
        }
        evaluator.load_curvature = curvature;
        let hardness = (spent - settings.soft_until) / (1.0 - settings.soft_until);
        if hardness < 0.0 {
            evaluator.overload.price = 0.0;
        } else if routes.iter().any(|route| route.totals().overload > 0.0) {
            let unit = self.mean_multiplier.max(temperature / spread);
            let rise = if spent < settings.firm_from { 1.0 } else { settings.firm_rise };
            let scheduled = unit * geometric(settings.overload_price, hardness);
            evaluator.overload.price = scheduled.max(rise * evaluator.overload.price).min(unit * MOST_PRICE);
        }
    }

    /// Whether an overload still has no price of its own.
    pub fn is_only_limit(&self, spent: f64) -> bool {
        spent < self.settings.soft_until
    }

    /// Whether more vehicles may be put to use yet. Too soon, and one is opened that nothing will close again.
    pub fn allows_more_vehicles(&self, spent: f64) -> bool {
        spent >= self.settings.more_vehicles_from
    }
}

/// The route's drive out and back, per unit of capacity.
fn first_multiplier(route: &Route, evaluator: &CostEvaluator) -> f64 {
    let drive =
        if route.len() > 0 { route.stops()[1].link + route.stops()[route.len() + 1].link } else { 0.0 };
    evaluator.total * drive / route.vehicle.capacity
}
