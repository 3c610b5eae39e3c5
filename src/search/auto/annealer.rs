//! One annealer: some routes, a cost, and random moves that are kept by the Metropolis rule.

use super::cost::CostEvaluator;
use super::moves::{self, Ruins, Scan};
use super::settings::{Mix, Settings};
use super::solution::Solution;
use super::stage::{Context, Stage};
use crate::paths::{Level, Neighbours, Problem, Task};
use crate::random::Random;
use crate::routes::{Route, Stop, Timed};

pub struct Annealer<'a> {
    pub problem: &'a Problem<'a>,
    pub neighbours: &'a Neighbours,
    pub settings: &'a Settings,
    pub solution: Solution<'a>,
    pub evaluator: CostEvaluator,
    pub random: Random,
    pub mix: Mix,
    /// The work done so far, in units of about one priced move.
    pub work: u64,
    /// How far ruin and recreate is behind its share of that.
    ruin_arrears: f64,
    /// The level whose tasks most moves start from.
    focus: Option<Level>,
    /// The tasks that moves start from.
    pub(super) seeds: Vec<Task>,
    /// The seeds that a deadhead led to when they were drawn.
    pub(super) deadheaded: Vec<Task>,
    /// A route through every refill site, which moves take new refills from.
    pub(super) sites: Route,
    pub(super) ruins: Ruins,
    pub(super) tails: [Vec<Stop>; 2],
}

impl<'a> Annealer<'a> {
    pub fn new(stage: &Stage<'a>, mix: Mix, mut random: Random) -> Self {
        let Context { problem, neighbours, settings, simd, rows, .. } = stage.context;
        let evaluator = stage.evaluator();
        let blink = 0.5f64.powi(mix.blink_halvings as i32);
        let scan = rows
            .filter(|_| evaluator.tardiness.is_empty())
            .map(|rows| Scan::new(rows, simd, blink, &mut random));
        Self {
            problem,
            neighbours,
            settings,
            solution: Solution::new(problem, scan),
            evaluator,
            random,
            mix,
            work: 0,
            ruin_arrears: 0.0,
            focus: stage.focus(),
            seeds: Vec::new(),
            deadheaded: Vec::new(),
            sites: Route::new(problem, 0, &problem.refills().collect::<Vec<_>>()),
            ruins: Ruins::default(),
            tails: Default::default(),
        }
    }

    pub fn load(&mut self, routes: Vec<Route>, spare_vehicles: usize) {
        self.solution.load(self.problem, &self.evaluator, routes, spare_vehicles);
        self.draw_seeds();
    }

    /// Every task of the level in focus, a share of the others, and many times over those that are late.
    pub fn draw_seeds(&mut self) {
        self.seeds.clear();
        self.deadheaded.clear();
        for route in &self.solution.routes {
            for stop in route.tasks() {
                if self.focus.is_none_or(|level| level == stop.level())
                    || self.random.chance(self.mix.other_levels)
                {
                    self.seeds.push(stop.visit.task());
                    if stop.link > 0.0 {
                        self.deadheaded.push(stop.visit.task());
                    }
                }
            }
            if route.totals().lateness > 0.0 {
                let repeats = 1 + route.len() / (8 * route.late_tasks().count().max(1));
                self.seeds
                    .extend(route.late_tasks().flat_map(|(stop, _)| [stop.visit.task()].repeat(repeats)));
            }
        }
    }

    /// Tries one move, and says whether it was made.
    #[inline]
    pub fn step(&mut self, temperature: f64) -> bool {
        if self.problem.is_plain {
            self.step_with::<false>(temperature)
        } else {
            self.step_with::<true>(temperature)
        }
    }

    #[inline]
    fn step_with<const RULES: bool>(&mut self, temperature: f64) -> bool {
        let (before, allowance) = (self.work, temperature * exponential(&mut self.random));
        self.work += 1 + u64::from(RULES);
        let is_ruin = self.ruin_arrears > 0.0;
        let is_made = match is_ruin {
            true => moves::ruin_and_recreate::<RULES>(self, allowance),
            false => moves::relink::<RULES>(self, allowance).unwrap_or(false),
        };
        self.ruin_arrears += (self.mix.ruin_share - f64::from(is_ruin)) * (self.work - before) as f64;
        is_made
    }

    /// Records the cost that a move predicted for a route that it has now changed.
    #[inline]
    pub(super) fn record_cost(&mut self, route: usize, predicted: f64) {
        debug_assert!(
            !self.problem.connected || {
                let fresh = self.evaluator.cost(self.problem, &self.solution.routes[route]);
                let prices = self.evaluator.overload.price + self.evaluator.lateness.price;
                (predicted - fresh).abs() <= 1e-6 * fresh.max(1.0) + 1e-9 * prices
            },
            "a move's predicted cost differs from a fresh evaluation"
        );
        self.solution.costs[route] = predicted;
    }
}

/// Close to an exponential variate of mean 1. It reads the logarithm off a float's bits, which is quicker
/// than `ln` and the same on every platform.
#[inline]
pub fn exponential(random: &mut Random) -> f64 {
    const ONE: u64 = 1.0f64.to_bits();
    (ONE - random.unit().to_bits()) as f64 * (std::f64::consts::LN_2 / (1u64 << 52) as f64)
}
