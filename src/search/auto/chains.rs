//! The search for small instances: many short annealings, side by side, that share their best plan.

use super::annealer::{Annealer, Mix};
use super::budget::Budget;
use super::pricing::Goal;
use super::stage::Stage;
use super::{Host, cooled};
use crate::random::Random;
use crate::routes::{Route, Score};
use crate::search::paper::SwapSearch;

/// The chains of a solve with no time limit, whose result must not depend on the number of threads.
const FIXED_CHAINS: usize = 2;
/// The work of a chain between two changes of its prices, and between two meetings with the others.
const SPELL: u64 = 500;
const ROUND: u64 = 16 * SPELL;
/// How often annealings double in length.
const DOUBLINGS: u32 = 5;
/// What each annealing draws from. No one setting suits every instance, and a hot one leaves a deep basin.
const TEMPERATURES: [[f64; 2]; 4] = [[0.3, 0.04], [0.3, 0.04], [0.6, 0.04], [2.0, 0.04]];
const LONGEST_STRINGS: [usize; 3] = [4, 6, 12];
const GENTLE_SHARE: f64 = 0.6;
/// The width of a gentle goal at the start and at the end, and how far a firm one is below the best time, as
/// shares of that time.
const WIDTH: [f64; 2] = [0.5, 0.01];
const BELOW_BEST: f64 = 0.005;

pub fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let count = if budget.is_timed() { host.workers().count() } else { FIXED_CHAINS };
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
    /// Whether the present annealing evens the routes out gently, or aims straight at a new best.
    is_gentle: bool,
    temperature: [f64; 2],
}

impl<'a> Chain<'a> {
    fn new(stage: &Stage<'a>, random: Random) -> Self {
        let annealer =
            Annealer::new(stage, Mix { rebuilds: 0.2, longest_string: 6, other_levels: 1.0 }, random);
        Self {
            stage: stage.clone(),
            annealer,
            swaps: SwapSearch::new(stage.problem, stage.simd),
            score: stage.score.clone(),
            began: 0,
            length: 0,
            annealings: 0,
            is_gentle: false,
            temperature: TEMPERATURES[0],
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
        let first_length = (8 * (self.stage.task_count() as u64).pow(2)).max(4 * SPELL);
        self.length = (first_length << self.annealings.min(DOUBLINGS)).min(work_left).max(SPELL);
        self.began = self.annealer.work;
        if self.annealings > 0 {
            self.is_gentle = self.annealer.random.chance(GENTLE_SHARE);
            self.temperature = self.annealer.random.pick(&TEMPERATURES);
            self.annealer.mix.longest_string = self.annealer.random.pick(&LONGEST_STRINGS);
        }
        if self.annealings == 0 || self.annealer.random.chance(0.5) {
            self.annealer.load(self.stage.routes.clone());
        }
        self.annealings += 1;
        self.annealer.pricing = self.stage.pricing();
        self.score = Score::of(self.stage.problem, &self.annealer.layout.routes);
    }

    fn progress(&self) -> f64 {
        (self.annealer.work - self.began) as f64 / self.length as f64
    }

    fn spell(&mut self) {
        let temperature = cooled(self.temperature, self.progress());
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
        let progress = self.progress();
        let (stage, annealer) = (&self.stage, &mut self.annealer);
        for (level, goal) in annealer.pricing.goals.iter_mut().enumerate() {
            goal.due = stage.due(level);
            if Some(level) == stage.focus() && stage.score.is_feasible() {
                let best = stage.score.completion[level];
                *goal = if self.is_gentle {
                    let width = cooled(WIDTH, progress) * best;
                    Goal::gentle(best - width, width)
                } else {
                    Goal::firm(best * (1.0 - BELOW_BEST), 1.0)
                };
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
        let overloaded =
            self.annealer.layout.routes.iter().any(|route| route.load() > route.vehicle.capacity);
        pricing.adapt_overload(factor(overloaded));
    }
}
