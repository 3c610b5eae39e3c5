//! The due times that the levels are pressed towards.

use crate::routes::Route;
use crate::search::auto::cost::{CostEvaluator, Tardiness};
use crate::search::auto::geometric;
use crate::search::auto::stage::{Aim, Stage};

/// What the routes of the level in focus are pressed towards.
#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// A time just below the best. Routes that end earlier may empty, which frees vehicles for far streets.
    Best,
    /// Their mean, gently at first. That leaves them free to find short ways round, but may give up a far
    /// district's second vehicle for good.
    Mean,
}

/// Whether some vehicle spends most of a level's time on one drive to its streets.
pub fn has_far_district(stage: &Stage) -> bool {
    let far = stage.context.settings.regions.far;
    stage
        .routes
        .iter()
        .flat_map(Route::tasks)
        .any(|stop| stop.link > far * stage.score.completion[stop.level()])
}

/// Sets every level's tardiness for the next round.
pub fn set(stage: &Stage, target: Target, routes: &[Route], evaluator: &mut CostEvaluator, progress: f64) {
    let settings = &stage.context.settings.regions;
    for (level, tardiness) in evaluator.tardiness.iter_mut().enumerate() {
        let (due, best) = (stage.due(level), stage.score.completion[level]);
        let [below, width] =
            [settings.below_best, settings.above_mean].map(|range| geometric(range, progress) * best);
        *tardiness = match (Some(level) == stage.focus(), target) {
            (true, Target::Best) => {
                Tardiness { price: 0.5, ..Tardiness::quadratic(best - below, below / 4.0) }
            }
            (true, Target::Mean) => Tardiness::quadratic(
                due_for_mean_excess(routes.iter().map(|route| route.completion(level)).collect(), width),
                width,
            ),
            _ if stage.aim == Aim::Feasibility => Tardiness::quadratic(due - width, width / 4.0),
            _ => Tardiness::linear(due, settings.past_cap),
        };
    }
    if stage.focus().is_some() && target == Target::Best {
        evaluator.busy = settings.busy_below_best;
    }
}

/// The time that the routes overrun by `width` on average. Pricing the square of that excess makes a route's
/// time the dearer the later it ends, at a mean price of 1.
pub fn due_for_mean_excess(mut times: Vec<f64>, width: f64) -> f64 {
    times.sort_by(|a, b| b.total_cmp(a));
    let mut sum = -width * times.len() as f64;
    let candidates = times.iter().zip(1..).map(|(time, count)| {
        sum += time;
        sum / f64::from(count)
    });
    candidates.fold(f64::MIN, f64::max)
}
