//! The search for small instances: many short annealings, side by side, that share their best plan.

use super::Host;
use super::annealer::{Annealer, Mix};
use super::budget::Budget;
use super::stage::Stage;
use crate::random::Random;
use crate::routes::{Route, Score};
use crate::search::paper::SwapSearch;

/// The chains of a solve with no time limit, whose result must not depend on the number of threads.
const FIXED_CHAINS: usize = 2;
/// The work of a chain between two changes of its prices, and between two meetings with the others.
const SPELL: u64 = 500;
const ROUND: u64 = 16 * SPELL;

pub fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let workers = host.workers();
    let count = if budget.is_timed() { workers.count() } else { FIXED_CHAINS };
    let mut chains: Vec<_> = (0..count).map(|_| Chain::new(stage, random.fork())).collect();
    while !budget.is_spent() && host.proceed(stage, budget.done) {
        let work = budget.work_left().map_or(ROUND, |left| left.div_ceil(count as u64).min(ROUND));
        let shared = (&*stage, &*budget);
        let done = host.workers().map(&mut chains, |chain| chain.advance(shared.0, shared.1, work, count));
        budget.done += done.iter().sum::<u64>();
        for chain in &chains {
            stage.consider(&chain.stage.routes, &chain.stage.score);
        }
    }
}

struct Chain<'a> {
    /// The chain's own copy, with its own best.
    stage: Stage<'a>,
    annealer: Annealer<'a>,
    swaps: SwapSearch<'a>,
    score: Score,
    /// The annealer's work when the present annealing began, and how much it will take.
    began: u64,
    length: u64,
    annealings: u32,
}

impl<'a> Chain<'a> {
    fn new(stage: &Stage<'a>, random: Random) -> Self {
        let annealer = Annealer::new(stage, Mix { rebuilds: 0.2, other_levels: 1.0 }, random);
        Self {
            stage: stage.clone(),
            annealer,
            swaps: SwapSearch::new(stage.problem, stage.simd),
            score: stage.score.clone(),
            began: 0,
            length: 0,
            annealings: 0,
        }
    }

    /// Anneals for about this much work, and returns how much it was.
    fn advance(&mut self, shared: &Stage<'a>, budget: &Budget, work: u64, chains: usize) -> u64 {
        self.stage.consider(&shared.routes, &shared.score);
        let first = self.annealer.work;
        while self.annealer.work < first + work && !budget.is_spent() {
            if self.annealer.work >= self.began + self.length {
                self.finish_with_swaps(budget);
                self.restart(budget.expected_work(chains) / chains as u64);
            }
            self.spell();
        }
        self.annealer.work - first
    }

    /// Takes the routes that an annealing ended with, or at first the best ones, as far as swaps can.
    fn finish_with_swaps(&mut self, budget: &Budget) {
        let routes = if self.annealings == 0 { &self.stage.routes } else { &self.annealer.layout.routes };
        let mut sequences = routes.iter().map(|route| route.visits().collect()).collect();
        self.swaps.improve(&mut sequences, budget.halt);
        let routes = Route::all(self.stage.problem, &sequences);
        self.stage.consider(&routes, &Score::of(self.stage.problem, &routes));
    }

    /// Annealings double in length up to a ceiling, so that a short budget still sees one through.
    fn restart(&mut self, work_left: u64) {
        let tasks = self.stage.task_count() as f64;
        let doublings = self.annealings.min(5u32);
        self.length = ((8.0 * tasks * tasks) as u64).max(4 * SPELL) << doublings;
        self.length = self.length.min(work_left).max(SPELL);
        self.began = self.annealer.work;
        self.annealings += 1;
        if self.annealings == 1 || self.annealer.random.chance(0.5) {
            self.annealer.load(self.stage.routes.clone());
        }
        self.annealer.pricing = self.stage.pricing();
        self.score = Score::of(self.stage.problem, &self.annealer.layout.routes);
    }

    fn spell(&mut self) {
        let progress = (self.annealer.work - self.began) as f64 / self.length as f64;
        let temperature = super::cooled(0.5, 0.03, progress);
        self.aim();
        let until = self.annealer.work + SPELL;
        while self.annealer.work < until {
            if self.annealer.step(temperature) {
                self.score = Score::of(self.stage.problem, &self.annealer.layout.routes);
                if self.stage.consider(&self.annealer.layout.routes, &self.score) {
                    self.aim();
                }
            }
        }
        self.adapt_prices();
        self.annealer.survey();
    }

    /// Sets every goal from the best routes, the one in focus just below what they reach.
    fn aim(&mut self) {
        let (stage, annealer) = (&self.stage, &mut self.annealer);
        for (level, goal) in annealer.pricing.goals.iter_mut().enumerate() {
            goal.due = stage.due(level);
            if Some(level) == stage.focus() && stage.score.is_feasible() {
                goal.due = goal.due.min(stage.score.completion[level] * (1.0 - 0.005));
                goal.price = 1.0;
                if 0.0 > 0.0 {
                    let progress = (annealer.work - self.began) as f64 / self.length as f64;
                    let width = super::cooled(0.0, 0.02, progress) * stage.score.completion[level].max(1e-6);
                    (goal.due, goal.price, goal.curvature) = (goal.due - width * 1.0, 0.0, 0.5 / width);
                }
            }
        }
        annealer.layout.reprice(&annealer.pricing);
    }

    /// Raises the price of each limit that is overrun, and lowers the others.
    fn adapt_prices(&mut self) {
        let factor = |overrun: bool| if overrun { 1.05 } else { 0.95 };
        let pricing = &mut self.annealer.pricing;
        for (goal, &time) in pricing.goals.iter_mut().zip(&self.score.completion) {
            goal.price = (goal.price * factor(time > goal.due)).clamp(0.5, 1e4);
        }
        let overloaded = self.annealer.layout.routes.iter().any(|route| route.load() > route.truck.capacity);
        pricing.adapt_overload(factor(overloaded));
    }
}
