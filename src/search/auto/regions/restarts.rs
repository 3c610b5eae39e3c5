//! Many short annealings from perturbed plans, one to a thread: an iterated local search over who serves which
//! district.

use super::annealing::{Annealing, Start};
use super::perturb::Perturbation;
use super::targets::{Target, has_far_district};
use crate::control::Workers;
use crate::paths::Level;
use crate::random::Random;
use crate::routes::{Route, Score};
use crate::search::auto::Host;
use crate::search::auto::budget::Budget;
use crate::search::auto::stage::Stage;

/// The annealings that run side by side in a solve with no time limit, whose result must not depend on the threads.
const FIXED_RESTARTS: usize = 2;
/// The rounds of an annealing between two meetings of the threads.
const ROUNDS: usize = 4;

struct Restart<'a, 'b> {
    annealing: Annealing<'a, 'b>,
    /// The best feasible routes that it has seen.
    best: Option<(Vec<Route>, Score)>,
}

/// Each annealing takes `length` of work.
pub fn search(
    stage: &mut Stage,
    level: Level,
    length: u64,
    budget: &mut Budget,
    random: &mut Random,
    host: &mut dyn Host,
) {
    let settings = &stage.context.settings.regions.restarts;
    let count = if budget.is_timed() { host.workers().count() } else { FIXED_RESTARTS };
    let (halt, far_share) =
        (budget.halt, if has_far_district(stage) { settings.best_share[1] } else { settings.best_share[0] });
    let mut current = (stage.routes.clone(), f64::INFINITY);
    let mut restarts: Vec<Restart> = Vec::new();
    while !budget.is_spent() && host.proceed(stage, budget.done) {
        while restarts.len() < count {
            let perturbation = if current.1.is_finite() || !restarts.is_empty() {
                random.pick(&settings.perturbations)
            } else {
                Perturbation::None
            };
            let start = Start {
                routes: perturbation.apply(stage, &current.0, level, random),
                target: if random.chance(far_share) { Target::Best } else { Target::Mean },
                heat: random.pick(&settings.heats),
                depth: 1.0,
                has_soft_capacities: false,
            };
            let annealing =
                Annealing::new(stage, start, Budget::new(halt, None, Some(length)), 1, random.fork());
            restarts.push(Restart { annealing, best: None });
        }
        budget.done +=
            host.workers().map(&mut restarts, |restart| restart.advance(stage)).iter().sum::<u64>();
        for (routes, score) in restarts.iter().filter_map(|restart| restart.best.as_ref()) {
            stage.consider(routes, score);
        }
        for restart in restarts.extract_if(.., |restart| restart.annealing.budget.is_spent()) {
            let is_near_best = |score: &Score| {
                score.completion[level] <= stage.score.completion[level] * (1.0 + settings.tolerance)
            };
            if let Some((routes, score)) =
                restart.best.filter(|(_, score)| is_near_best(score) || score.completion[level] < current.1)
            {
                current = (routes, score.completion[level]);
            }
        }
    }
}

impl Restart<'_, '_> {
    fn advance(&mut self, stage: &Stage) -> u64 {
        let mut done = 0;
        for _ in 0..ROUNDS {
            if self.annealing.budget.is_spent() || self.annealing.budget.halt.reached() {
                break;
            }
            done += self.annealing.round(stage, &Workers::serial());
            let score = Score::of(stage.context.problem, &self.annealing.routes);
            if stage.keeps_caps(&score)
                && self.best.as_ref().is_none_or(|(_, best)| stage.prefers(&score, best))
            {
                self.best = Some((self.annealing.routes.clone(), score));
            }
        }
        done
    }
}
