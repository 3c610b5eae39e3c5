//! The search for small instances: many short annealings, side by side, that share their best plan.

use super::Host;
use super::annealer::Annealer;
use super::budget::Budget;
use super::stage::Stage;
use crate::random::Random;
use crate::routes::Score;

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
        let done = host.workers().map(&mut chains, |chain| chain.advance(shared.0, shared.1, work));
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
    score: Score,
    /// The annealer's work when the present annealing began, and how much it will take.
    began: u64,
    length: u64,
    annealings: u32,
}

impl<'a> Chain<'a> {
    fn new(stage: &Stage<'a>, random: Random) -> Self {
        let mut annealer = Annealer::new(stage, random);
        annealer.rebuild_share = 0.2;
        Self {
            stage: stage.clone(),
            annealer,
            score: stage.score.clone(),
            began: 0,
            length: 0,
            annealings: 0,
        }
    }

    /// Anneals for about this much work, and returns how much it was.
    fn advance(&mut self, shared: &Stage<'a>, budget: &Budget, work: u64) -> u64 {
        self.stage.consider(&shared.routes, &shared.score);
        let first = self.annealer.work;
        while self.annealer.work < first + work && !budget.is_spent() {
            if self.annealer.work >= self.began + self.length {
                self.restart(budget);
            }
            self.spell();
        }
        self.annealer.work - first
    }

    /// Annealings double in length up to a ceiling, so that a short budget still sees one through.
    fn restart(&mut self, budget: &Budget) {
        let tasks = self.stage.task_count() as f64;
        let doublings = self.annealings.min(5u32);
        self.length = ((8.0 * tasks * tasks) as u64).max(4 * SPELL) << doublings;
        let by_clock = budget.time_left().map(|left| (left.as_secs_f64() * 1.5e7) as u64);
        let left =
            budget.work_left().map(|left| left / FIXED_CHAINS as u64).into_iter().chain(by_clock).min();
        self.length = self.length.min(left.unwrap_or(u64::MAX)).max(SPELL);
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
            }
        }
        annealer.layout.reprice(&annealer.pricing);
    }

    /// Raises the price of each limit that is overrun, and lowers the others.
    fn adapt_prices(&mut self) {
        let adapt = |price: &mut f64, overrun: bool, base: f64| {
            let factor = if overrun { 1.05 } else { 0.95 };
            *price = (*price * factor).clamp(0.5 * base, 1e4 * base);
        };
        let pricing = &mut self.annealer.pricing;
        for (goal, &time) in pricing.goals.iter_mut().zip(&self.score.completion) {
            adapt(&mut goal.price, time > goal.due, 1.0);
        }
        let overloaded = self.annealer.layout.routes.iter().any(|route| route.load() > route.truck.capacity);
        adapt(&mut pricing.overload, overloaded, pricing.usual_overload / 4.0);
    }
}
