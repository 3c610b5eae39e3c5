//! The search for large instances: short annealings from perturbed plans where the budget allows many, and then a
//! few long ones.

mod annealing;
mod decompose;
mod perturb;
mod regimes;
mod relaxation;
mod restarts;
mod settings;
mod targets;

pub use decompose::decompose;
pub use perturb::Perturbation;
pub use settings::Settings;
pub use targets::due_for_mean_excess;

use super::Host;
use super::budget::Budget;
use super::stage::Stage;
use crate::model::Rule;
use crate::random::Random;
use crate::routes::Score;
use annealing::{Annealing, Start};
use targets::Target;

/// The most threads that a solve with no time limit makes groups for, since its result must not depend on them.
const FIXED_THREADS: usize = 4;

pub fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let (problem, settings) = (stage.context.problem, &stage.context.settings.regions);
    let tasks = stage.focus_count() as u64;
    let length = settings.restarts.work_per_task * tasks + settings.restarts.least_work;
    let is_free =
        ![Rule::ServedBy, Rule::ClosedTo, Rule::Windows].iter().any(|&rule| problem.instance.uses(rule));
    if let Some(level) =
        stage.focus().filter(|level| level + 1 == stage.levels && is_free && stage.routes.len() > 1)
        && budget.expected_work(host.workers().count()) >= settings.restarts.fewest * length
    {
        let mut part = budget.part(settings.restarts.share);
        restarts::search(stage, level, length, &mut part, random, host);
        budget.done += part.done;
    }
    anneal_at_length(stage, 1.0, budget, random, host);
}

/// Cool annealings of a plan whose districts are settled.
pub fn polish(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    anneal_at_length(stage, stage.context.settings.regions.polish_depth, budget, random, host);
}

/// Each annealing goes through at most the last `depth` of the whole schedule.
fn anneal_at_length(
    stage: &mut Stage,
    depth: f64,
    budget: &mut Budget,
    random: &mut Random,
    host: &mut dyn Host,
) {
    let (problem, settings) = (stage.context.problem, &stage.context.settings.regions);
    let tasks = stage.focus_count() as u64;
    let threads =
        if budget.is_timed() { host.workers().count() } else { FIXED_THREADS.min(stage.routes.len() / 4) };
    let longest = (settings.most_work_per_pair * tasks * tasks).max(settings.least_long_work);
    let mut target = if targets::has_far_district(stage) { Target::Best } else { Target::Mean };
    let may_relax = relaxation::applies(stage, budget.expected_work(threads));
    let mut has_soft_capacities = false;
    while !budget.is_spent() && host.proceed(stage, budget.done) {
        let mut part =
            budget.part(if may_relax && !has_soft_capacities { settings.relaxation.hard_share } else { 1.0 });
        if part.expected_work(threads) > 2 * longest {
            part = part.at_most(longest);
        }
        let start = Start { routes: stage.routes.clone(), target, heat: 1.0, depth, has_soft_capacities };
        let (mut annealing, mut gained) = (Annealing::new(stage, start, part, threads, random.fork()), false);
        loop {
            budget.done += annealing.round(stage, host.workers());
            gained |= stage.consider(&annealing.routes, &Score::of(problem, &annealing.routes));
            if annealing.budget.is_spent() || !host.proceed(stage, budget.done) {
                break;
            }
        }
        has_soft_capacities = may_relax;
        if !gained {
            target = if target == Target::Best { Target::Mean } else { Target::Best };
        }
    }
}
