//! Prices on the tasks, and what they say of the routes of a plan.
//!
//! Whatever the prices, a plan collects each once. So if the vehicles' best routes together collect less than
//! all of them, no plan exists; and if they collect more by some gap, no route of a plan falls short of the best
//! by more than that gap. Prices are integers, so the argument is exact however they were found.

use super::moves::StateId;
use super::set::Set;
use super::stage::Stage;

pub type Price = i32;

/// The highest price of a task. Sums over a plan then stay far from overflow.
pub const TOP_PRICE: Price = 1 << 20;
pub const BUCKETS: usize = 128;

/// Divides the time of a stage into equal [`BUCKETS`].
#[derive(Clone, Copy)]
pub struct Buckets {
    scale: f64,
}

impl Buckets {
    pub fn new(stage: &Stage) -> Self {
        Self { scale: (BUCKETS - 1) as f64 / stage.due.iter().copied().fold(1e-100, f64::max) }
    }

    #[inline]
    pub fn of(self, time: f64) -> usize {
        ((time * self.scale) as u32 as usize).min(BUCKETS - 1)
    }
}

/// A way to end a route from some state.
#[derive(Clone, Copy)]
pub struct Outlook {
    pub latest: f64,
    /// The state's own task included.
    pub prize: Price,
    /// Some of the tasks that it serves after the state's own.
    pub remembered: Set,
}

pub struct Prices {
    pub of_task: Vec<Price>,
    /// By kind of vehicle: the most that a route collects.
    pub best_prize: Vec<Price>,
    /// What the fleet's best routes collect beyond the sum of the prices.
    pub gap: Price,
    buckets: Buckets,
    /// By state, latest first, each with the best prize so far.
    outlooks: Vec<Vec<(Outlook, Price)>>,
    /// `[state][bucket]`: the best prize of the outlooks in that bucket or a later one, and their number.
    summaries: Vec<[(Price, u32); BUCKETS]>,
}

impl Prices {
    /// The `outlooks` come latest first, and no route ends better than all of those that are open to it.
    pub fn new(
        stage: &Stage,
        states: usize,
        (of_task, best_prize, gap): (Vec<Price>, Vec<Price>, Price),
        outlooks: impl Iterator<Item = (StateId, Outlook)>,
    ) -> Self {
        let (buckets, summaries) = (Buckets::new(stage), vec![[(Price::MIN, 0); BUCKETS]; states]);
        let mut prices =
            Self { of_task, best_prize, gap, buckets, outlooks: vec![Vec::new(); states], summaries };
        for (state, outlook) in outlooks {
            let list = &mut prices.outlooks[state.index()];
            let best = list.last().map_or(outlook.prize, |&(_, best)| outlook.prize.max(best));
            list.push((outlook, best));
            prices.summaries[state.index()][buckets.of(outlook.latest)] = (best, list.len() as u32);
        }
        for summary in &mut prices.summaries {
            (1..BUCKETS)
                .rev()
                .for_each(|bucket| summary[bucket - 1] = summary[bucket - 1].max(summary[bucket]));
        }
        prices
    }

    /// The least that a route of a plan collects.
    pub fn least_prize(&self, kind: usize) -> Price {
        self.best_prize[kind] - self.gap
    }

    /// Whether a route that has `served` some tasks and then gets to a state might collect `prize` from there.
    #[inline]
    pub fn can_collect(&self, prize: Price, state: StateId, time: f64, served: Set) -> bool {
        let (best, count) = self.summaries[state.index()][self.buckets.of(time)];
        best >= prize
            && (self.outlooks[state.index()][..count as usize].iter().rev())
                .take_while(|(_, best)| *best >= prize)
                .any(|(end, _)| (end.prize >= prize) & (end.remembered & served == 0) & (end.latest >= time))
    }
}
