//! The search for large instances: a few long annealings. Each round deals the routes into groups, which are
//! annealed apart and in parallel; the cost is a sum over routes, so the groups' gains simply add up.

use super::annealer::{Annealer, Mix};
use super::budget::Budget;
use super::pricing::{Goal, Pricing};
use super::stage::{Aim, Stage};
use super::{Host, cooled};
use crate::paths::Level;
use crate::random::Random;
use crate::routes::{Route, Score};
use std::time::{Duration, Instant};

/// The fewest routes in a group, and the most groups of a solve with no time limit.
const GROUP_ROUTES: usize = 2;
const FIXED_GROUPS: usize = 4;
/// Routes of different groups cannot trade, so a short annealing has shorter rounds, to deal about this often.
const ROUNDS: u64 = 200;
/// A rebuild tries every position, which pays only up to this many tasks.
const REBUILD_TASKS: usize = 500;
/// The price of ending a level after its cap. Many long routes are seldom all in time at once by chance, so it
/// is prohibitive.
const LATE: f64 = 1e5;
/// The share of a level's completion time that one deadhead must take for its end to count as far.
const FAR: f64 = 0.6;
/// The work per task from which a budget is large enough to try both targets, and the share that each trial takes.
const TRIAL_EFFORT: u64 = 1000;
const TRIAL_SHARE: f64 = 0.15;

/// Temperatures, and the widths of the targets as shares of the best time, at the start and at the end.
const TEMPERATURE: [f64; 2] = [0.8, 0.04];
const BELOW_BEST: [f64; 2] = [0.06, 0.005];
const ABOVE_WATERLINE: [f64; 2] = [0.6, 0.005];

/// What the routes of the level in focus are pressed towards.
#[derive(Clone, Copy, PartialEq)]
enum Target {
    /// A time just below the best. Routes that end earlier may empty, which frees vehicles for far streets.
    Best,
    /// Each other, gently at first. That leaves them free to find short ways round, but may give up a far
    /// district's second vehicle for good.
    Waterline,
}

pub fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let (tasks, threads) = (stage.focus_count() as u64, host.workers().count());
    // Past this length, another annealing gains more than a slower one.
    let longest = (60 * tasks * tasks).max(1_000_000);
    let mut target = if has_far_district(stage) { Target::Best } else { Target::Waterline };
    let has_trials = target == Target::Best
        && stage.focus().is_some()
        && budget.expected_work(threads) >= TRIAL_EFFORT * tasks;
    let mut annealings = 0;
    while !budget.is_spent() && host.proceed(stage, budget.done) {
        let mut part = budget.part(if has_trials && annealings < 2 { TRIAL_SHARE } else { 1.0 });
        if part.expected_work(threads) > 2 * longest {
            part = part.at_most(longest);
        }
        let gained = anneal_once(stage, target, &mut part, budget.done, random, host);
        budget.done += part.done.max(1);
        annealings += 1;
        if (has_trials && annealings == 1) || !gained {
            target = if target == Target::Best { Target::Waterline } else { Target::Best };
        }
    }
}

/// Whether some vehicle spends most of a level's time on one drive to its streets.
fn has_far_district(stage: &Stage) -> bool {
    let mut stops = stage.routes.iter().flat_map(|route| &route.stops()[1..=route.len()]);
    stops.any(|stop| stop.link > FAR * stage.score.completion[stop.level()])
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
    let (fleet, tasks) = (stage.routes.len(), stage.task_count());
    let groups = if budget.is_timed() { host.workers().count() } else { FIXED_GROUPS.min(fleet / 4) };
    let groups = groups.min(fleet / GROUP_ROUTES).max(1);
    let rebuilds = if tasks <= REBUILD_TASKS { 3.0 / tasks as f64 } else { 0.0 };
    let mix = Mix { rebuilds, longest_string: 6, other_levels: 0.1 };
    let mut annealers: Vec<_> = (0..groups).map(|_| Annealer::new(stage, mix, random.fork())).collect();
    let (mut routes, mut pricing, mut gained) = (stage.routes.clone(), stage.pricing(), false);
    // Long enough to pay for dealing the routes, and short enough for a prompt stop.
    let full_round = (5000 + 2 * tasks as u64).min(40_000);
    let round_work =
        (budget.expected_work(groups) / (ROUNDS * groups as u64)).clamp(full_round / 4, full_round);
    let round_time = Duration::from_nanos(200 * round_work);
    // What a short annealing melts it has no time to set again, so it skips the hot part of the schedule.
    let effort = budget.expected_work(groups) as f64 / stage.focus_count() as f64;
    let depth = ((effort + 1.0).log2() / 7.0 - 0.5).clamp(0.1, 1.0);
    while !budget.is_spent() && host.proceed(stage, done_before + budget.done) {
        let progress = 1.0 - depth * (1.0 - budget.spent());
        let temperature = cooled(TEMPERATURE, progress);
        steer(stage, target, &routes, &mut pricing, progress);
        let dealt = deal(stage, &routes, groups, random);
        let mut hands: Vec<Vec<Route>> = vec![Vec::new(); groups];
        for (route, &group) in routes.drain(..).zip(&dealt) {
            hands[group].push(route);
        }
        let work = budget.work_left().map_or(u64::MAX, |left| left.div_ceil(groups as u64).min(round_work));
        // With a clock, the groups stop together, so that no thread waits.
        let until = budget.time_left().map(|left| Instant::now() + left.min(round_time));
        let done = host.workers().map(annealers.iter_mut().zip(hands), |(annealer, hand)| {
            annealer.pricing.clone_from(&pricing);
            annealer.load(hand);
            annealer.work = 0;
            while annealer.work < work
                && until.is_none_or(|until| Instant::now() < until)
                && !budget.halt.cancelled()
            {
                for _ in 0..64 {
                    annealer.step(temperature);
                }
            }
            annealer.work
        });
        budget.done += done.iter().sum::<u64>();
        let mut hands: Vec<_> =
            annealers.iter_mut().map(|annealer| annealer.layout.routes.drain(..)).collect();
        routes.extend(dealt.iter().filter_map(|&group| hands[group].next()));
        gained |= stage.consider(&routes, &Score::of(stage.problem, &routes));
    }
    gained
}

/// Sets the prices for the next round.
fn steer(stage: &Stage, target: Target, routes: &[Route], pricing: &mut Pricing, progress: f64) {
    for (level, goal) in pricing.goals.iter_mut().enumerate() {
        let (due, best) = (stage.due(level), stage.score.completion[level]);
        let [below, width] = [BELOW_BEST, ABOVE_WATERLINE].map(|range| cooled(range, progress) * best);
        *goal = match (Some(level) == stage.focus(), target) {
            (true, Target::Best) => Goal { price: 0.5, ..Goal::gentle(best - below, below / 4.0) },
            (true, Target::Waterline) => Goal::gentle(waterline(routes, level, width), width),
            _ if stage.aim == Aim::Feasibility => Goal::gentle(due - width, width / 4.0),
            _ => Goal::firm(due, LATE),
        };
    }
    if stage.focus().is_some() {
        pricing.busy = if target == Target::Best { 0.5 } else { 0.1 };
    }
    let overloaded = routes.iter().any(|route| route.load() > route.vehicle.capacity);
    pricing.adapt_overload(if overloaded { 1.2 } else { 0.95 });
}

/// The time that the routes overrun by `width` on average. Pricing the square of that excess makes a route's
/// time the dearer the later it ends, at a mean price of 1.
fn waterline(routes: &[Route], level: Level, width: f64) -> f64 {
    let mut times: Vec<f64> = routes.iter().map(|route| route.completion(level)).collect();
    times.sort_by(|a, b| b.total_cmp(a));
    let mut sum = -width * routes.len() as f64;
    let lines = times.iter().zip(1..).map(|(time, count)| {
        sum += time;
        sum / f64::from(count)
    });
    lines.fold(f64::MIN, f64::max)
}

/// The group of each route. Groups are of equal size, and gather round random tasks.
fn deal(stage: &Stage, routes: &[Route], groups: usize, random: &mut Random) -> Vec<usize> {
    let mut dealt = vec![groups - 1; routes.len()];
    let mut free: Vec<usize> = (0..routes.len()).collect();
    let somewhere = |route: &Route, random: &mut Random| {
        let first = stage
            .focus()
            .map_or(0, |focus| route.stops().partition_point(|stop| stop.level() < focus))
            .min(route.len());
        route.stops()[first + random.below(route.len() + 1 - first)].to
    };
    for group in 0..groups - 1 {
        random.shuffle(&mut free);
        let centre = somewhere(&routes[free[0]], random);
        free.sort_by_cached_key(|&route| {
            stage.problem.deadhead(centre, somewhere(&routes[route], random)).to_bits()
        });
        for route in free.drain(..free.len() / (groups - group)) {
            dealt[route] = group;
        }
    }
    dealt
}
