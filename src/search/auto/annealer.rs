//! One annealer: some routes, a pricing, and random moves that are kept by the Metropolis rule.

use super::layout::{Cut, Layout};
use super::pricing::Pricing;
use super::rebuild::Ruins;
use super::stage::Stage;
use crate::paths::{Level, Neighbours, Problem, Task};
use crate::random::Random;
use crate::routes::{Route, Stop};

/// How an annealer spends its moves.
#[derive(Clone, Copy)]
pub struct Mix {
    /// The share of steps that ruin and recreate; the rest relink.
    pub rebuilds: f64,
    /// The most tasks that a ruin takes from one route.
    pub longest_string: usize,
    /// The share of the tasks outside the level in focus that moves start from.
    pub other_levels: f64,
}

pub struct Annealer<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) neighbours: &'a Neighbours,
    pub layout: Layout,
    pub pricing: Pricing,
    pub random: Random,
    /// The work done so far, in units of about one priced move.
    pub work: u64,
    pub mix: Mix,
    /// The level whose tasks most moves start from.
    focus: Option<Level>,
    /// The tasks that moves start from.
    pub(super) seeds: Vec<Task>,
    /// The seeds that a deadhead led to at the last [`survey`](Self::survey).
    pub(super) gaps: Vec<Task>,
    pub(super) ruins: Ruins,
    pub(super) tails: [Vec<Stop>; 2],
}

impl<'a> Annealer<'a> {
    pub fn new(stage: &Stage<'a>, mix: Mix, random: Random) -> Self {
        Self {
            problem: stage.problem,
            neighbours: stage.neighbours,
            layout: Layout::new(stage.problem),
            pricing: stage.pricing(),
            random,
            work: 0,
            mix,
            focus: stage.focus(),
            seeds: Vec::new(),
            gaps: Vec::new(),
            ruins: Ruins::default(),
            tails: Default::default(),
        }
    }

    pub fn load(&mut self, routes: Vec<Route>) {
        self.layout.load(self.problem, &self.pricing, routes);
        self.survey();
    }

    /// Draws the seeds afresh: every task of the level in focus, and a share of the others.
    pub fn survey(&mut self) {
        self.seeds.clear();
        self.gaps.clear();
        for stop in self.layout.routes.iter().flat_map(|route| &route.stops()[1..=route.len()]) {
            if self.focus.is_none_or(|level| level == stop.level())
                || self.random.chance(self.mix.other_levels)
            {
                self.seeds.push(stop.visit.task());
                if stop.link > 0.0 {
                    self.gaps.push(stop.visit.task());
                }
            }
        }
    }

    /// Tries one move, and says whether it was made.
    #[inline]
    pub fn step(&mut self, temperature: f64) -> bool {
        self.work += 1;
        let allowance = temperature * exponential(&mut self.random);
        if self.random.chance(self.mix.rebuilds) { self.rebuild(allowance) } else { self.relink(allowance) }
    }

    /// The cut after a random seed.
    #[inline]
    pub(super) fn seed(&mut self) -> Option<Cut> {
        self.layout.find(*self.seeds.get(self.random.below(self.seeds.len()))?)
    }

    /// Records the cost that a move predicted for a route that it has now changed.
    #[inline]
    pub(super) fn settle_cost(&mut self, route: usize, predicted: f64) {
        debug_assert!(
            !self.problem.connected || {
                let fresh = self.pricing.route(&self.layout.routes[route]);
                (predicted - fresh).abs() <= 1e-6 * fresh.max(1.0)
            },
            "a move's predicted cost differs from a fresh evaluation"
        );
        self.layout.costs[route] = predicted;
    }
}

/// Close to an exponential variate of mean 1. It reads the logarithm off a float's bits, which is quicker
/// than `ln` and the same on every platform.
#[inline]
fn exponential(random: &mut Random) -> f64 {
    const ONE: u64 = 1.0f64.to_bits();
    (ONE - random.unit().to_bits()) as f64 * (std::f64::consts::LN_2 / (1u64 << 52) as f64)
}
