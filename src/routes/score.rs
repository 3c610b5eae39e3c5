//! The objective.

use super::{Route, Timed};
use crate::paths::{Problem, Visit, compare};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// One time per level.
pub type Times = SmallVec<[f64; 4]>;

/// What plans are compared by, in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    /// How far the plan is from feasible: overloads, lateness and legs with no path. 0 if feasible.
    pub violation: f64,
    /// How many vehicles serve anything, under `fewest_vehicles`; otherwise 0.
    pub vehicles: usize,
    pub completion: Times,
    pub total_time: f64,
    /// How many leading levels are compared: none under the total-time objective.
    pub ranked_levels: usize,
}

impl Score {
    pub fn of(problem: &Problem, routes: &[Route]) -> Self {
        let is_counted =
            |route: &&Route| problem.instance.wants_fewest_vehicles() && route.tasks().next().is_some();
        let mut score = Self {
            violation: 0.0,
            vehicles: routes.iter().filter(is_counted).count(),
            completion: smallvec::smallvec![0.0; problem.levels()],
            total_time: 0.0,
            ranked_levels: if problem.minimises_total_time() { 0 } else { problem.levels() },
        };
        for route in routes {
            for (level, (latest, rules)) in score.completion.iter_mut().zip(&problem.level_rules).enumerate()
            {
                let time = route.completion(level);
                *latest = latest.max(time);
                if time > rules.deadline {
                    score.violation += share(time - rules.deadline, time);
                }
            }
            let totals = route.totals();
            score.violation += share(totals.overload, route.load())
                + share(totals.lateness, totals.finish + totals.lateness);
            if route.is_cut_off(problem) {
                score.violation += ((totals.finish + totals.lateness) / problem.unreachable).round();
            }
            score.total_time += route.finish() - route.vehicle.ready;
        }
        score
    }

    pub fn of_sequences(problem: &Problem, sequences: &[Vec<Visit>]) -> Self {
        Self::of(problem, &Route::all(problem, sequences))
    }

    pub fn is_feasible(&self) -> bool {
        self.violation == 0.0
    }

    /// The true lexicographic order, best first. Near-equal times tie, so it is not a total order: use it to
    /// pick the better of two, never in `sort_by`.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.compare_under(other, &[])
    }

    /// As [`compare`](Self::compare), but a leading level counts as done no earlier than its cap.
    pub fn compare_under(&self, other: &Self, caps: &[f64]) -> Ordering {
        let by_level =
            self.completion.iter().zip(&other.completion).take(self.ranked_levels).enumerate().map(
                |(level, (own, other))| {
                    let cap = caps.get(level).copied().unwrap_or(0.0);
                    compare(own.max(cap), other.max(cap))
                },
            );
        ([compare(self.violation, other.violation), self.vehicles.cmp(&other.vehicles)]
            .into_iter()
            .chain(by_level))
        .find(|order| order.is_ne())
        .unwrap_or_else(|| compare(self.total_time, other.total_time))
    }

    pub fn beats(&self, other: &Self) -> bool {
        self.compare(other).is_lt()
    }
}

/// An excess as a share of the amount that has it, and 1 at most.
#[inline]
fn share(excess: f64, amount: f64) -> f64 {
    if excess > 0.0 { excess / amount.max(excess) } else { 0.0 }
}
