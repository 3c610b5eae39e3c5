//! The search for small instances: many short annealings, side by side, that share their best plan.

use super::annealer::Annealer;
use super::budget::Budget;
use super::cost::Tardiness;
use super::settings::Chains;
use super::stage::Stage;
use super::{Host, geometric};
use crate::random::Random;
use crate::routes::Score;

/// The chains of a solve with no time limit, whose result must not depend on the number of threads.
const FIXED_CHAINS: usize = 2;

pub fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let settings = &stage.context.settings.chains;
    let count = if budget.is_timed() { host.workers().count() } else { FIXED_CHAINS };
    let mut chains: Vec<_> = (0..count).map(|_| Chain::new(stage, random.fork())).collect();
    let round = settings.steps_per_round * settings.step_work;
    while !budget.is_spent() && host.proceed(stage, budget.done) {
        let work = budget.work_left().map_or(round, |left| left.div_ceil(count as u64).min(round));
        let shared = (&*stage, &*budget);
        let done = host.workers().map(&mut chains, |chain| chain.advance(shared.0, shared.1, work, count));
        budget.done += done.iter().sum::<u64>();
        for chain in &chains {
            stage.consider(&chain.stage.routes, &chain.stage.score);
        }
    }
}

struct Chain<'a> {
    settings: &'a Chains,
    /// The chain's own copy, with its own best.
    stage: Stage<'a>,
    annealer: Annealer<'a>,
    score: Score,
    /// The annealer's work when the present annealing began, and how much it will take.
    began: u64,
    length: u64,
    annealings: u32,
    /// Whether the present annealing evens the routes out, or aims straight at a new best.
    is_quadratic: bool,
    temperature: [f64; 2],
}

impl<'a> Chain<'a> {
    fn new(stage: &Stage<'a>, random: Random) -> Self {
        let settings = &stage.context.settings.chains;
        Self {
            settings,
            stage: stage.clone(),
            annealer: Annealer::new(stage, settings.mix, random),
            score: stage.score.clone(),
            began: 0,
            length: 0,
            annealings: 0,
            is_quadratic: false,
            temperature: settings.temperatures[0],
        }
    }

    /// Anneals for about this much work, and returns how much it was.
    fn advance(&mut self, shared: &Stage<'a>, budget: &Budget, work: u64, chains: usize) -> u64 {
        self.stage.consider(&shared.routes, &shared.score);
        let first = self.annealer.work;
        while self.annealer.work < first + work && !budget.is_spent() {
            if self.annealer.work >= self.began + self.length {
                self.restart(budget.expected_work(chains) / chains as u64);
            }
            self.step();
        }
        self.annealer.work - first
    }

    /// Annealings double in length up to a ceiling, so that a short budget still sees one through.
    fn restart(&mut self, work_left: u64) {
        let (settings, stage, annealer) = (self.settings, &self.stage, &mut self.annealer);
        let first_length = settings.work_per_pair * (stage.task_count() as u64).pow(2);
        let length = first_length << self.annealings.min(settings.doublings);
        self.length = length.min(work_left).max(settings.step_work);
        self.began = annealer.work;
        if self.annealings > 0 {
            self.is_quadratic = annealer.random.chance(settings.quadratic_share);
            self.temperature = annealer.random.pick(&settings.temperatures);
            annealer.mix.longest_string = annealer.random.pick(&settings.longest_strings);
            let blinks = stage.task_count() <= settings.most_blinking_tasks && annealer.random.chance(0.5);
            annealer.mix.blink_halvings = if blinks { 1 } else { settings.mix.blink_halvings };
        }
        annealer.evaluator = stage.evaluator();
        // A chain that is on more vehicles than the best plan cannot beat it.
        if self.annealings == 0 || self.score.vehicles > stage.score.vehicles || annealer.random.chance(0.5) {
            annealer.load(stage.routes.clone(), stage.spare_vehicles(&stage.routes));
        }
        self.annealings += 1;
        self.score = Score::of(annealer.problem, &annealer.solution.routes);
    }

    fn progress(&self) -> f64 {
        (self.annealer.work - self.began) as f64 / self.length as f64
    }

    /// Anneals at one temperature and one set of prices.
    fn step(&mut self) {
        let temperature = geometric(self.temperature, self.progress());
        self.set_due_times();
        let until = self.annealer.work + self.settings.step_work.min(self.length / self.settings.least_steps);
        while self.annealer.work < until {
            if self.annealer.step(temperature) {
                self.score = Score::of(self.annealer.problem, &self.annealer.solution.routes);
                if self.stage.consider(&self.annealer.solution.routes, &self.score) {
                    self.set_due_times();
                }
            }
        }
        self.adapt_prices();
        self.annealer.draw_seeds();
    }

    /// Takes every level's from the best routes, and that of the one in focus from just below what they reach.
    fn set_due_times(&mut self) {
        let progress = self.progress();
        let (settings, stage, annealer) = (self.settings, &self.stage, &mut self.annealer);
        for (level, tardiness) in annealer.evaluator.tardiness.iter_mut().enumerate() {
            tardiness.due = stage.due(level);
            if Some(level) == stage.focus() && stage.score.is_feasible() {
                let best = stage.score.completion[level];
                *tardiness = if self.is_quadratic {
                    let width = geometric(settings.width, progress) * best;
                    Tardiness::quadratic(best - width, width)
                } else {
                    Tardiness::linear(best * (1.0 - settings.below_best), 1.0)
                };
            }
        }
        annealer.solution.reprice(annealer.problem, &annealer.evaluator);
    }

    /// Raises the price of each limit that is overrun, and lowers the others.
    fn adapt_prices(&mut self) {
        let Annealer { settings, evaluator, solution, .. } = &mut self.annealer;
        let ([rise, fall], [least, most]) = (settings.chains.adaptation, settings.penalties.tardiness_range);
        for (tardiness, &time) in evaluator.tardiness.iter_mut().zip(&self.score.completion) {
            tardiness.price =
                (tardiness.price * if time > tardiness.due { rise } else { fall }).clamp(least, most);
        }
        evaluator.adapt(settings, &solution.routes, [rise, fall]);
    }
}
