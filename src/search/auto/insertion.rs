//! The cheapest way to add one task to a route.

use super::pricing::{Pricing, larger};
use crate::Variant;
use crate::paths::{Problem, Visit};
use crate::routes::Route;

#[derive(Clone, Copy, Debug)]
pub struct Insertion {
    pub visit: Visit,
    pub after: usize,
    /// The route's cost with the task in it.
    pub cost: f64,
}

/// The cheapest position for `visit`, if it leaves the route's cost below `limit`.
/// A position is passed over if its bit in `blinks` is set, counted modulo 64.
///
/// Between two positions at which levels end, an insertion delays the same levels wherever it goes, so only
/// the shortest detour of each such stretch is priced.
#[inline]
pub fn cheapest(
    problem: &Problem,
    pricing: &Pricing,
    route: &Route,
    visit: Visit,
    blinks: u64,
    mut limit: f64,
) -> Option<Insertion> {
    let (pass, stops, len) = (problem.pass(visit), route.stops(), route.len());
    let (level, load) = (pass.level(), route.load() + pass.demand);
    let ends_at = |level| route.last_of(level, len);
    let own_end = ends_at(level);
    let (mut next, last) = if problem.variant == Variant::P {
        let earlier_end = (0..level).map(ends_at).max().unwrap_or(0);
        (earlier_end, earlier_end.max(own_end))
    } else {
        (0, len)
    };
    let own_goal = pricing.goals.get(level);
    let mut best = None;
    while next <= last {
        let first = next;
        if first >= own_end {
            // The task would end its level, ever later from here on.
            if own_goal.is_some_and(|goal| goal.cost(stops[first].end + pass.service) >= limit) {
                break;
            }
            next += 1;
        } else {
            next = (0..pricing.goals.len()).map(ends_at).filter(|&end| end > first).fold(own_end, usize::min);
        }
        let (mut detour, mut after) = (f64::INFINITY, first);
        for (pair, position) in stops[first..=next].windows(2).zip(first..) {
            let here = problem.deadhead(pair[0].to, pass.from) + problem.deadhead(pass.to, pair[1].from)
                - pair[1].link;
            let shorter = (here < detour) & (blinks >> (position % 64) & 1 == 0);
            (detour, after) = std::hint::select_unpredictable(shorter, (here, position), (detour, after));
        }
        if detour.is_infinite() {
            continue;
        }
        let (delay, before) = (detour + pass.service, &stops[after]);
        let (done, finish) =
            (before.end + problem.deadhead(before.to, pass.from) + pass.service, route.finish() + delay);
        let completion = |other| {
            if Some(other) == problem.return_level {
                return finish;
            }
            let end = ends_at(other);
            let time = if end == 0 { 0.0 } else { stops[end].end + if end > after { delay } else { 0.0 } };
            if other == level { larger(time, done) } else { time }
        };
        let cost = pricing.cost(&route.vehicle, completion, finish, load);
        if cost < limit {
            (best, limit) = (Some(Insertion { visit, after, cost }), cost);
        }
    }
    best
}
