//! Building and searching many plans at once.

use super::SwapSearch;
use crate::paths::{Problem, Sequences};
use crate::random::Random;
use crate::routes::Score;
use crate::search::{Best, Run};
use crate::{Method, Options};
use std::sync::{Mutex, PoisonError};

/// Up to this many tasks, plans are searched side by side. Above it one search is too long to go without a
/// progress report, so they take turns and share out their scans.
const SIDE_BY_SIDE: usize = 200;

/// A thread's share of a batch is a few milliseconds: this many pairs of a task and a position.
const BATCH_WORK: usize = 100_000;

/// The swap searches of one solve, and the random numbers that it hands out in a fixed order.
pub struct Team<'a> {
    pub random: Random,
    /// One for each thread that has been busy.
    idle: Mutex<Vec<SwapSearch<'a>>>,
    /// The share of the work budget that is spent.
    pub work: f64,
}

impl<'a> Team<'a> {
    pub fn new(run: &Run) -> Self {
        Self { random: Random::new(run.options.seed), idle: Mutex::new(Vec::new()), work: 0.0 }
    }

    /// Searches one plan, and offers it to the run.
    pub fn search(&mut self, run: &mut Run<'a>, mut sequences: Sequences) -> Sequences {
        let (problem, options, workers) = (run.problem, run.options, run.workers);
        let alone = options.method == Method::Local;
        self.with_search(problem, options, |search| {
            search.improve_on(&mut sequences, workers, &mut |own| {
                run.proceed(if alone { own } else { self.work })
            });
        });
        run.offer(&sequences);
        sequences
    }

    /// Builds and searches plans `0..count`, offers them to the run, and passes them to `keep` in that order.
    pub fn search_all(
        &mut self,
        run: &mut Run<'a>,
        count: usize,
        build: impl Fn(usize, &mut Random) -> Option<Sequences> + Sync,
        mut keep: impl FnMut(Best),
    ) {
        let (problem, options, halt, tasks) = (run.problem, run.options, run.halt, run.problem.task_count());
        let side_by_side = tasks <= SIDE_BY_SIDE;
        let share = (BATCH_WORK / (tasks * (tasks + problem.vehicles.len()))).clamp(1, 256);
        let batch = if side_by_side { run.workers.count() * share } else { 1 };
        for first in (0..count).step_by(batch) {
            if !run.proceed(self.work) {
                return;
            }
            let jobs: Vec<_> =
                (first..count.min(first + batch)).map(|index| (index, self.random.fork())).collect();
            let plans = run.workers.map(jobs, |(index, mut random)| {
                let mut sequences = (!halt.reached()).then(|| build(index, &mut random))??;
                if side_by_side {
                    self.with_search(problem, options, |search| search.improve(&mut sequences, halt));
                }
                Some(Best { score: Score::of_sequences(problem, &sequences), sequences })
            });
            for plan in plans.into_iter().flatten() {
                if !side_by_side {
                    let sequences = self.search(run, plan.sequences);
                    keep(Best { score: Score::of_sequences(problem, &sequences), sequences });
                    continue;
                }
                if run.best().is_none_or(|best| plan.score.beats(&best.score)) {
                    run.offer(&plan.sequences);
                }
                keep(plan);
            }
        }
    }

    fn with_search(
        &self,
        problem: &'a Problem<'a>,
        options: &Options,
        work: impl FnOnce(&mut SwapSearch<'a>),
    ) {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        // Most of the memory allowed is left to the shortest paths.
        let mut search = spare
            .unwrap_or_else(|| SwapSearch::new(problem, options.simd).memory_limit(options.memory_limit / 4));
        work(&mut search);
        idle().push(search);
    }
}

/// The best few plans with different scores, best first.
pub struct Elite {
    pub plans: Vec<Best>,
    size: usize,
}

impl Elite {
    pub fn new(size: usize) -> Self {
        Self { plans: Vec::new(), size }
    }

    pub fn add(&mut self, plan: Best) {
        let rank = self.plans.partition_point(|other| other.score.beats(&plan.score));
        if rank < self.size && self.plans.get(rank).is_none_or(|other| plan.score.beats(&other.score)) {
            self.plans.insert(rank, plan);
            self.plans.truncate(self.size);
        }
    }
}
