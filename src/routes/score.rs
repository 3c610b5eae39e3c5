//! The objective.

use super::Route;
use crate::paths::{Problem, Visit, compare};
use smallvec::SmallVec;
use std::cmp::Ordering;

/// One time per level.
pub type Times = SmallVec<[f64; 4]>;

/// What plans are compared by, in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Score {
    /// How far the plan is from feasible: overloads, missed deadlines and legs with no path. 0 if feasible.
    pub violation: f64,
    pub completion: Times,
    pub total_time: f64,
}

impl Score {
    pub fn of(problem: &Problem, routes: &[Route]) -> Self {
        let mut score =
            Self { violation: 0.0, completion: smallvec::smallvec![0.0; problem.levels()], total_time: 0.0 };
        for route in routes {
            for (level, (latest, tier)) in score.completion.iter_mut().zip(&problem.tiers).enumerate() {
                let time = route.completion(level);
                *latest = latest.max(time);
                if time > tier.deadline {
                    score.violation += (time - tier.deadline) / time;
                }
            }
            if route.load() > route.vehicle.capacity {
                score.violation += (route.load() - route.vehicle.capacity) / route.load();
            }
            if route.finish() >= problem.unreachable {
                score.violation += (route.finish() / problem.unreachable).floor();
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
            self.completion.iter().zip(&other.completion).enumerate().map(|(level, (own, other))| {
                let cap = caps.get(level).copied().unwrap_or(0.0);
                compare(own.max(cap), other.max(cap))
            });
        (std::iter::once(compare(self.violation, other.violation)).chain(by_level))
            .find(|order| order.is_ne())
            .unwrap_or_else(|| compare(self.total_time, other.total_time))
    }

    pub fn beats(&self, other: &Self) -> bool {
        self.compare(other).is_lt()
    }
}
