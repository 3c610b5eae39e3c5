//! The search for large instances: a few long annealings. Each round decomposes the routes into groups, which are
//! annealed apart and in parallel; the cost is a sum over routes, so the groups' gains simply add up.

use super::annealer::Annealer;
use super::budget::Budget;
use super::cost::{CostEvaluator, Tardiness};
use super::settings::Mix;
use super::stage::{Aim, Context, Stage};
use super::{Host, geometric};
use crate::model::Rule;
use crate::paths::Level;
use crate::random::Random;
use crate::routes::{Route, Score};
use std::time::{Duration, Instant};

/// The fewest routes in a group, and the most groups of a solve with no time limit.
const GROUP_ROUTES: usize = 2;
const FIXED_GROUPS: usize = 4;

/// What the routes of the level in focus are pressed towards.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// A time just below the best. Routes that end earlier may empty, which frees vehicles for far streets.
    Best,
    /// Their mean, gently at first. That leaves them free to find short ways round, but may give up a far
    /// district's second vehicle for good.
    Mean,
}

pub fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let settings = &stage.context.settings.regions;
    let (tasks, threads) = (stage.focus_count() as u64, host.workers().count());
    let longest = (settings.most_work_per_pair * tasks * tasks).max(1_000_000);
    let mut target = if has_far_district(stage) { Target::Best } else { Target::Mean };
    let has_trials = target == Target::Best
        && stage.focus().is_some()
        && budget.expected_work(threads) >= settings.trial_work * tasks;
    let mut annealings = 0;
    while !budget.is_spent() && host.proceed(stage, budget.done) {
        let mut part = budget.part(if has_trials && annealings < 2 { settings.trial_share } else { 1.0 });
        if part.expected_work(threads) > 2 * longest {
            part = part.at_most(longest);
        }
        let gained = anneal_once(stage, target, &mut part, budget.done, random, host);
        budget.done += part.done.max(1);
        annealings += 1;
        if (has_trials && annealings == 1) || !gained {
            target = if target == Target::Best { Target::Mean } else { Target::Best };
        }
    }
}

/// Whether some vehicle spends most of a level's time on one drive to its streets.
fn has_far_district(stage: &Stage) -> bool {
    let far = stage.context.settings.regions.far;
    stage
        .routes
        .iter()
        .flat_map(Route::tasks)
        .any(|stop| stop.link > far * stage.score.completion[stop.level()])
}

/// Anneals the stage's best routes, and says whether that found better ones.
fn anneal_once(
    stage: &mut Stage,
    target: Target,
    budget: &mut Budget,
    done_before: u64,
    random: &mut Random,
    host: &mut dyn Host,
) -> bool {
    let Context { problem, settings, .. } = stage.context;
    let (fleet, tasks) = (stage.routes.len(), stage.task_count());
    let threads = if budget.is_timed() { host.workers().count() } else { FIXED_GROUPS.min(fleet / 4) };
    let threads = threads.min(fleet / GROUP_ROUTES).max(1);
    let is_total = stage.held() == 0 && stage.focus().is_none();
    let groups = if is_total { (tasks / settings.regions.group_tasks).min(fleet / 8) } else { 1 }
        .max(1)
        .next_multiple_of(threads);
    let mut annealers: Vec<_> =
        (0..groups).map(|_| Annealer::new(stage, mix(stage), random.fork())).collect();
    let (mut routes, mut evaluator, mut gained) = (stage.routes.clone(), stage.evaluator(), false);
    // Long enough to pay for the decomposition, and short enough for a prompt stop.
    let full_round = (5000 + 2 * tasks as u64).min(40_000);
    let round_work = (budget.expected_work(threads) / (settings.regions.rounds * groups as u64))
        .clamp(full_round / 4, full_round);
    let round_time = Duration::from_nanos(200 * round_work);
    // A short annealing could not mend what a high temperature breaks, so it skips that part of the schedule.
    let effort = budget.expected_work(threads) as f64 / stage.focus_count() as f64;
    let depth = ((effort + 1.0).log2() / 7.0 - 0.5).clamp(0.1, 1.0);
    let temperatures = match is_total {
        true => {
            settings.regions.total_time_temperature.map(|temperature| temperature * problem.typical_drive)
        }
        false => settings.regions.level_temperature,
    };
    while !budget.is_spent() && host.proceed(stage, done_before + budget.done) {
        let progress = 1.0 - depth * (1.0 - budget.spent());
        let temperature = geometric(temperatures, progress);
        set_prices(stage, target, &routes, &mut evaluator, progress);
        let group_of = decompose(stage, &routes, groups, random);
        let mut parts: Vec<(Vec<Route>, usize)> = vec![(Vec::new(), 0); groups];
        let mut spare = stage.spare_vehicles(&routes);
        for (route, &group) in routes.drain(..).zip(&group_of) {
            parts[group].0.push(route);
        }
        for (routes, own) in &mut parts {
            // A group that cannot use them all leaves the rest to the next.
            *own = spare.min(routes.iter().filter(|route| route.len() == 0).count());
            spare -= *own;
        }
        let work = budget.work_left().map_or(u64::MAX, |left| left.div_ceil(groups as u64).min(round_work));
        let done = host.workers().map(annealers.iter_mut().zip(parts), |(annealer, (routes, spare))| {
            // With a clock, the groups take equally long, so that no thread waits.
            let until = budget.time_left().map(|left| Instant::now() + left.min(round_time));
            annealer.evaluator.clone_from(&evaluator);
            annealer.load(routes, spare);
            let began = annealer.work;
            while annealer.work - began < work
                && until.is_none_or(|until| Instant::now() < until)
                && !budget.halt.cancelled()
            {
                let look = annealer.work + 128;
                while annealer.work < look {
                    annealer.step(temperature);
                }
            }
            (annealer.work - began, annealer.solution.unload().into_iter())
        });
        let (done, mut parts): (Vec<u64>, Vec<_>) = done.into_iter().unzip();
        budget.done += done.iter().sum::<u64>();
        routes.extend(group_of.iter().filter_map(|&group| parts[group].next()));
        gained |= stage.consider(&routes, &Score::of(problem, &routes));
        if std::env::var_os("TRACE").is_some()
            && random.below(super::settings::tune("TRACE", 1.0) as usize) == 0
        {
            let score = Score::of(problem, &routes);
            eprintln!(
                "{:?} {progress:.2} work {} viol {:.4} total {:.1} best {:.1} {:.2?} over {:.3} late {:.2} used {}",
                stage.aim,
                budget.done,
                score.violation,
                score.total_time * problem.unit,
                stage.score.total_time * problem.unit,
                problem.by_class(&score.completion),
                evaluator.overload.price,
                evaluator.lateness.price,
                routes.iter().filter(|r| r.len() > 0).count()
            );
        }
    }
    gained
}

fn mix(stage: &Stage) -> Mix {
    let Context { problem, settings, .. } = stage.context;
    let is_total = stage.held() == 0 && stage.focus().is_none();
    let mix = if is_total { settings.regions.total_time_mix } else { settings.regions.level_mix };
    let used = stage.routes.iter().filter(|route| route.len() > 0).count();
    let is_short = stage.task_count() <= settings.regions.longest_ruined_route * used
        && (is_total || stage.task_count() <= 500);
    // Only a scan of every position finds the place of a task that is late.
    let share = if is_short {
        1.0
    } else if problem.instance.uses(Rule::Windows) {
        0.3
    } else {
        0.0
    };
    Mix { ruin_share: share * mix.ruin_share, ..mix }
}

/// Sets the prices for the next round.
fn set_prices(stage: &Stage, target: Target, routes: &[Route], evaluator: &mut CostEvaluator, progress: f64) {
    let settings = &stage.context.settings.regions;
    for (level, tardiness) in evaluator.tardiness.iter_mut().enumerate() {
        let (due, best) = (stage.due(level), stage.score.completion[level]);
        let [below, width] =
            [settings.below_best, settings.above_mean].map(|range| geometric(range, progress) * best);
        *tardiness = match (Some(level) == stage.focus(), target) {
            (true, Target::Best) => {
                Tardiness { price: 0.5, ..Tardiness::quadratic(best - below, below / 4.0) }
            }
            (true, Target::Mean) => Tardiness::quadratic(due_for_mean_excess(routes, level, width), width),
            _ if stage.aim == Aim::Feasibility => Tardiness::quadratic(due - width, width / 4.0),
            _ => Tardiness::linear(due, settings.past_cap),
        };
    }
    if stage.focus().is_some() {
        evaluator.busy = if target == Target::Best {
            settings.busy_below_best
        } else {
            stage.context.settings.weights.busy
        };
    }
    evaluator.adapt(stage.context.settings, routes, settings.adaptation);
}

/// The time that the routes overrun by `width` on average. Pricing the square of that excess makes a route's
/// time the dearer the later it ends, at a mean price of 1.
fn due_for_mean_excess(routes: &[Route], level: Level, width: f64) -> f64 {
    let mut times: Vec<f64> = routes.iter().map(|route| route.completion(level)).collect();
    times.sort_by(|a, b| b.total_cmp(a));
    let mut sum = -width * routes.len() as f64;
    let candidates = times.iter().zip(1..).map(|(time, count)| {
        sum += time;
        sum / f64::from(count)
    });
    candidates.fold(f64::MIN, f64::max)
}

/// The group of each route. Groups are of equal size, and gather round random tasks.
fn decompose(stage: &Stage, routes: &[Route], groups: usize, random: &mut Random) -> Vec<usize> {
    let problem = stage.context.problem;
    let mut group_of = vec![groups - 1; routes.len()];
    let (mut free, mut idle): (Vec<usize>, Vec<usize>) =
        (0..routes.len()).partition(|&route| routes[route].len() > 0);
    if free.len() < GROUP_ROUTES * groups {
        free.append(&mut idle);
    }
    random.shuffle(&mut idle);
    idle.into_iter().zip((0..groups).cycle()).for_each(|(route, group)| group_of[route] = group);
    let somewhere = |route: &Route, random: &mut Random| {
        let earlier = (0..stage.focus().unwrap_or(0)).map(|level| route.last_of(level, route.len()));
        let first = (1 + earlier.max().unwrap_or(0)).min(route.len());
        route.stops()[first + random.below(route.len() + 1 - first)]
    };
    for group in 0..groups - 1 {
        random.shuffle(&mut free);
        let centre = somewhere(&routes[free[0]], random).to;
        free.sort_by_cached_key(|&route| {
            problem.deadhead(centre, somewhere(&routes[route], random).from).to_bits()
        });
        for route in free.drain(..free.len() / (groups - group)) {
            group_of[route] = group;
        }
    }
    group_of
}
