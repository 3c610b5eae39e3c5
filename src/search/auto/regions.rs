//! The search for large instances: one long annealing. Each round deals the routes into groups, which are
//! annealed apart and in parallel; the cost is a sum over routes, so the groups' gains simply add up.

use super::Host;
use super::annealer::{Annealer, Mix};
use super::budget::Budget;
use super::pricing::{Goal, Pricing};
use super::stage::{Aim, Stage};
use crate::paths::Level;
use crate::random::Random;
use crate::routes::{Route, Score};
use std::time::{Duration, Instant};

/// The fewest routes in a group, and the most groups of a solve with no time limit.
const GROUP_ROUTES: usize = 2;
const FIXED_GROUPS: usize = 4;
/// A rebuild tries every position, which pays only up to this many tasks.
const REBUILD_TASKS: usize = 500;
/// The price of ending a level after its cap. Many long routes are seldom all in time at once by chance, so it
/// is prohibitive.
const LATE: f64 = 1e5;

pub fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    // Past some length, a second annealing gains more than a slower first one.
    let longest = (60u64 * (stage.focus_count() as u64).pow(2)).max(1_000_000);
    while !budget.is_spent() && host.proceed(stage, budget.done) {
        let rest = budget.part(1.0);
        let mut cycle = if rest.expected_work(host.workers().count()) > 2 * longest {
            rest.at_most(longest)
        } else {
            rest
        };
        anneal_once(stage, &mut cycle, budget.done, random, host);
        budget.done += cycle.done.max(1);
    }
}

fn anneal_once(
    stage: &mut Stage,
    budget: &mut Budget,
    done_before: u64,
    random: &mut Random,
    host: &mut dyn Host,
) {
    let fleet = stage.routes.len();
    let groups = if budget.is_timed() { host.workers().count() } else { FIXED_GROUPS.min(fleet / 4) };
    let groups = groups.min(fleet / GROUP_ROUTES).max(1);
    let tasks = stage.task_count();
    let rebuilds = if tasks <= REBUILD_TASKS { 3.0 / tasks as f64 } else { 0.0 };
    let mix = Mix { rebuilds, other_levels: 0.1 };
    let mut annealers: Vec<_> = (0..groups).map(|_| Annealer::new(stage, mix, random.fork())).collect();
    let mut routes = stage.routes.clone();
    let mut pricing = stage.pricing();
    let round_work = (5000u64 + 2 * tasks as u64).min(60_000);
    let round_time = Duration::from_nanos(100 * round_work);
    // What a short annealing melts it has no time to set again, so it skips the hot part of the schedule.
    let effort = budget.expected_work(groups) as f64 / stage.focus_count() as f64;
    let depth = ((effort + 1.0).log2() / 7.0 - 0.5).clamp(0.1, 1.0);
    while !budget.is_spent() && host.proceed(stage, done_before + budget.done) {
        let progress = 1.0 - depth * (1.0 - budget.spent());
        let temperature = super::cooled(0.8, 0.04, progress);
        steer(stage, &routes, &mut pricing, progress);
        let dealt = deal(stage, &routes, groups, random);
        let mut hands: Vec<Vec<Route>> = vec![Vec::new(); groups];
        for (route, &group) in routes.drain(..).zip(&dealt) {
            hands[group].push(route);
        }
        let work = budget.work_left().map(|left| left.div_ceil(groups as u64).min(round_work));
        // With a clock, the groups stop together, so that no thread waits.
        let until = budget.time_left().map(|left| Instant::now() + left.min(round_time));
        let done = host.workers().map(annealers.iter_mut().zip(hands), |(annealer, hand)| {
            annealer.pricing.clone_from(&pricing);
            annealer.load(hand);
            annealer.work = 0;
            while work.is_none_or(|work| annealer.work < work)
                && until.is_none_or(|until| Instant::now() < until)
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
        stage.consider(&routes, &Score::of(stage.problem, &routes));
    }
}

/// Sets the goals for the next round.
fn steer(stage: &Stage, routes: &[Route], pricing: &mut Pricing, progress: f64) {
    // Routes are evened out gently at first, which leaves them free to find short ways round.
    let softness = super::cooled(0.6, 0.005, progress);
    for (level, goal) in pricing.goals.iter_mut().enumerate() {
        let (due, width) = (stage.due(level), softness * stage.score.completion[level].max(1e-6));
        *goal = if Some(level) == stage.focus() {
            Goal { due: waterline(routes, level, width), price: 0.0, curvature: 0.5 / width }
        } else if stage.aim == Aim::Feasibility {
            Goal { due: due - width, price: 0.0, curvature: 2.0 / width }
        } else {
            Goal { due, price: LATE, curvature: 0.0 }
        };
    }
    let overloaded = routes.iter().any(|route| route.load() > route.truck.capacity);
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
