//! Duals of the tasks, and what they say of the routes of a plan.
//!
//! A route's *profit* is the sum of its tasks' duals, and its *reduced cost* is how far that is below the best
//! route's. Whatever the duals, the profits of a plan add up to all of them. So if the vehicles' best routes
//! together make less, no plan exists. If they make more by some *gap*, no route of a plan has a reduced cost above
//! that gap. Duals are integers, so the argument is exact however they were found.

use super::relaxation::Relaxation;
use super::set::Set;
use super::state_graph::StateId;

pub type Dual = i32;

/// The highest dual of a task. Sums over a plan then stay far from overflow.
pub const HIGHEST_DUAL: Dual = 1 << 20;
pub const BUCKETS: usize = 128;

/// Divides the time of a relaxation into equal [`BUCKETS`].
#[derive(Clone, Copy)]
pub struct Buckets {
    scale: f64,
}

impl Buckets {
    pub fn new(relaxation: &Relaxation) -> Self {
        Self { scale: (BUCKETS - 1) as f64 / relaxation.due.iter().copied().fold(1e-100, f64::max) }
    }

    #[inline]
    pub fn of(self, time: f64) -> usize {
        ((time * self.scale) as u32 as usize).min(BUCKETS - 1)
    }
}

/// A way to end a route from some state, which bounds the profit that the route can still gain.
#[derive(Clone, Copy)]
pub struct CompletionBound {
    pub latest: f64,
    /// The state's own task included.
    pub profit: Dual,
    /// Some of the tasks that it serves after the state's own.
    pub remembered: Set,
}

pub struct Duals {
    pub of_task: Vec<Dual>,
    /// By kind of vehicle: the highest profit of a route.
    pub best_profit: Vec<Dual>,
    /// How far the profits of the fleet's best routes exceed the sum of the duals.
    pub gap: Dual,
    buckets: Buckets,
    /// By state, latest first, each with the best profit so far.
    completions: Vec<Vec<(CompletionBound, Dual)>>,
    /// `[state][bucket]`: the best profit of the completions in that bucket or a later one, and their number.
    summaries: Vec<[(Dual, u32); BUCKETS]>,
}

impl Duals {
    /// The `completions` come latest first, and no route ends better than all of those that are open to it.
    pub fn new(
        relaxation: &Relaxation,
        states: usize,
        (of_task, best_profit, gap): (Vec<Dual>, Vec<Dual>, Dual),
        completions: impl Iterator<Item = (StateId, CompletionBound)>,
    ) -> Self {
        let (buckets, summaries) = (Buckets::new(relaxation), vec![[(Dual::MIN, 0); BUCKETS]; states]);
        let mut duals =
            Self { of_task, best_profit, gap, buckets, completions: vec![Vec::new(); states], summaries };
        for (state, bound) in completions {
            let list = &mut duals.completions[state.index()];
            let best = list.last().map_or(bound.profit, |&(_, best)| bound.profit.max(best));
            list.push((bound, best));
            duals.summaries[state.index()][buckets.of(bound.latest)] = (best, list.len() as u32);
        }
        for summary in &mut duals.summaries {
            (1..BUCKETS)
                .rev()
                .for_each(|bucket| summary[bucket - 1] = summary[bucket - 1].max(summary[bucket]));
        }
        duals
    }

    /// The least profit of a route of a plan.
    pub fn least_profit(&self, kind: usize) -> Dual {
        self.best_profit[kind] - self.gap
    }

    /// No route gains more from a state at a time, whatever it has served.
    #[inline]
    pub fn most_gain(&self, state: StateId, time: f64) -> Dual {
        self.summaries[state.index()][self.buckets.of(time)].0
    }

    /// Whether a route that has `served` some tasks and then gets to a state might gain `profit` from there.
    #[inline]
    pub fn can_gain(&self, profit: Dual, state: StateId, time: f64, served: Set) -> bool {
        let (best, count) = self.summaries[state.index()][self.buckets.of(time)];
        best >= profit
            && (self.completions[state.index()][..count as usize].iter().rev())
                .take_while(|(_, best)| *best >= profit)
                .any(|(end, _)| {
                    (end.profit >= profit) & (end.remembered & served == 0) & (end.latest >= time)
                })
    }
}
