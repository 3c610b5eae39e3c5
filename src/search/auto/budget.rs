//! Shares of the time limit or of the work budget.

use crate::control::Halt;
use crate::paths::Problem;
use std::time::Duration;

/// An amount of effort that runs out with the clock, with the work done, or with whichever comes first.
#[derive(Clone, Copy, Debug)]
pub struct Budget<'a> {
    pub halt: &'a Halt,
    /// When it began and when it ends, as times since the solve began.
    window: Option<(Duration, Duration)>,
    work: Option<u64>,
    pub done: u64,
}

impl<'a> Budget<'a> {
    pub fn new(halt: &'a Halt, until: Option<Duration>, work: Option<u64>) -> Self {
        Self { halt, window: until.map(|until| (halt.elapsed(), until)), work, done: 0 }
    }

    /// The effort for making a plan feasible. The time limit only starts to bind once there is one.
    pub fn for_repair(problem: &Problem, halt: &'a Halt) -> Self {
        let tasks = problem.task_count() as u64;
        Self::new(halt, None, Some((2000 * tasks * tasks).min(1_000_000 + 500 * tasks)))
    }

    /// Whether the clock has a say. If not, the search must not depend on the number of threads.
    pub fn is_timed(&self) -> bool {
        self.window.is_some()
    }

    /// A share of what is left. Add its `done` to this one's afterwards.
    pub fn part(&self, share: f64) -> Self {
        let now = self.halt.elapsed();
        let until = self
            .window
            .map(|(_, end)| now.saturating_add(end.saturating_sub(now).mul_f64(share.min(0.999_999))));
        Self::new(self.halt, until, self.work_left().map(|left| (left as f64 * share) as u64))
    }

    /// The same, but ending this much sooner.
    pub fn less(self, time: Duration) -> Self {
        Self { window: self.window.map(|(began, end)| (began, end.saturating_sub(time))), ..self }
    }

    /// The same, but no more than this much work.
    pub fn at_most(self, work: u64) -> Self {
        Self { work: Some(self.work.map_or(work, |own| own.min(work))), ..self }
    }

    /// The same, but no less than this much work.
    pub fn at_least(self, work: u64) -> Self {
        Self { work: self.work.map(|own| own.max(work)), ..self }
    }

    pub fn work_left(&self) -> Option<u64> {
        self.work.map(|work| work.saturating_sub(self.done))
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.window.map(|(_, end)| end.saturating_sub(self.halt.elapsed()))
    }

    /// About how much work is left. It only shapes schedules: the clock still ends them.
    pub fn expected_work(&self, threads: usize) -> u64 {
        const WORK_PER_SECOND: f64 = 7e6;
        let by_clock =
            self.time_left().map(|left| (left.as_secs_f64() * WORK_PER_SECOND * threads as f64) as u64);
        self.work_left().into_iter().chain(by_clock).min().unwrap_or(u64::MAX)
    }

    /// The share that is spent, from 0 to 1.
    pub fn spent(&self) -> f64 {
        let ratio = |used: f64, all: f64| if used < all { used / all } else { 1.0 };
        let seconds = |time: Duration, since| time.saturating_sub(since).as_secs_f64();
        let time = self
            .window
            .map_or(0.0, |(began, end)| ratio(seconds(self.halt.elapsed(), began), seconds(end, began)));
        time.max(self.work.map_or(0.0, |work| ratio(self.done as f64, work as f64)))
    }

    pub fn is_spent(&self) -> bool {
        self.spent() >= 1.0 || self.halt.cancelled()
    }
}
