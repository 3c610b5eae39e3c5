//! The cheapest way to add one task to a route.

use crate::Variant;
use crate::paths::{Problem, Visit};
use crate::routes::{Extended, Route, Stop};
use crate::search::auto::cost::CostEvaluator;
use std::ops::Range;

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
/// Between two positions at which a level ends, a window lies or a refill is made, an insertion delays the same
/// things wherever it goes. So only the shortest detour of each such stretch is priced.
#[inline]
pub fn cheapest<const RULES: bool>(
    problem: &Problem,
    evaluator: &CostEvaluator,
    route: &Route,
    visit: Visit,
    blinks: u64,
    mut limit: f64,
) -> Option<Insertion> {
    let stop = &Stop::new::<RULES>(problem, &route.vehicle, visit);
    let level_end = |level| route.last_of(level, route.len());
    let (own_end, own_tardiness) = (level_end(stop.level()), evaluator.tardiness.get(stop.level()));
    let Range { start: mut next, end } = open_cuts(problem, route, stop);
    let mut best = None;
    while next < end {
        let first = next;
        if let Some(tardiness) = own_tardiness.filter(|_| first >= own_end) {
            // The task would end its level, ever later from here on.
            if !RULES && tardiness.cost(route.stops()[first].end + stop.service) >= limit {
                break;
            }
            next += 1;
        } else if RULES && stop.is_break {
            next += 1;
        } else {
            let level_ends =
                (0..evaluator.tardiness.len()).map(level_end).filter(|&position| position > first);
            next = level_ends.fold(if RULES { route.next_break(first).min(end) } else { end }, usize::min);
        }
        let Some(after) = shortest_detour::<RULES>(problem, route, stop, first..next, blinks) else {
            continue;
        };
        let cost = evaluator.cost(problem, &Extended::<RULES>::new(problem, route, after, stop));
        if cost < limit {
            (best, limit) = (Some(Insertion { visit, after, cost }), cost);
        }
    }
    best
}

/// The positions that the variant lets the task follow.
#[inline]
fn open_cuts(problem: &Problem, route: &Route, stop: &Stop) -> Range<usize> {
    if problem.variant == Variant::U {
        return 0..route.len() + 1;
    }
    let first = route.last_before(stop.level());
    let last = first.max(route.last_of(stop.level(), route.len()));
    first..last + 1 + route.stops()[last + 1..].iter().take_while(|stop| stop.is_refill).count()
}

#[inline(always)]
fn shortest_detour<const RULES: bool>(
    problem: &Problem,
    route: &Route,
    stop: &Stop,
    cuts: Range<usize>,
    blinks: u64,
) -> Option<usize> {
    let (vehicle, stops, len) = (&route.vehicle, route.stops(), route.len());
    let mut best = (f64::INFINITY, usize::MAX);
    for (pair, position) in stops[cuts.start..=cuts.end].windows(2).zip(cuts) {
        let onward = match RULES && position == len {
            true => problem.way_home::<RULES>(vehicle, stop.to),
            false => problem.deadhead_of::<RULES>(vehicle, stop.to, pair[1].from),
        };
        let detour = problem.deadhead_of::<RULES>(vehicle, pair[0].to, stop.from) + onward - pair[1].link;
        let is_shorter = (detour < best.0) & (blinks >> (position % 64) & 1 == 0);
        best = std::hint::select_unpredictable(is_shorter, (detour, position), best);
    }
    best.0.is_finite().then_some(best.1)
}
