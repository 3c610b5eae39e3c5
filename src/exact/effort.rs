//! How much a proof may cost.

use crate::search::Run;
use std::time::Duration;

/// The work between two looks at the clock.
const STRIDE: u64 = 50_000;

/// Why a step ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GaveUp {
    /// The time or the work budget is spent, or the solve was cancelled.
    Spent,
    /// The step outgrew the room that it was given. Another way may still work.
    TooBig,
}

pub type Attempt<T> = Result<T, GaveUp>;

/// What a step may take: a share of the time that is left, and an amount of work. The work is unlimited only if
/// the solve has a time limit and no work budget.
pub type Allowance = (f64, u64);

/// Counts work, in units of roughly a nanosecond. Only a solve with a time limit depends on the clock.
pub struct Effort<'r, 'a> {
    pub run: &'r mut Run<'a>,
    spent: u64,
    next_look: u64,
    budget: u64,
    /// The work at which the current step is too big.
    step_end: u64,
    until: Option<Duration>,
}

impl<'r, 'a> Effort<'r, 'a> {
    /// The first [`STRIDE`] of work is always allowed, which is all that the bounds of a small instance need.
    pub fn new(run: &'r mut Run<'a>, (share, budget): Allowance) -> Self {
        let left = run.halt.remaining().map(|left| left.min(Duration::from_secs(1 << 30)).mul_f64(share));
        let until = left.map(|left| run.halt.elapsed() + left);
        let only_timed = until.is_some() && run.options.iterations.is_none();
        let budget = if only_timed { u64::MAX } else { budget };
        Self { run, spent: 0, next_look: STRIDE, budget, step_end: u64::MAX, until }
    }

    /// The work done so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// About how much more work may be done.
    pub fn left(&self) -> u64 {
        let nanos = |until: Duration| until.saturating_sub(self.run.halt.elapsed()).as_nanos() as u64;
        self.budget.saturating_sub(self.spent).min(self.until.map_or(u64::MAX, nanos))
    }

    /// Whether so much more work could be done within the current step.
    pub fn allows(&self, work: f64) -> bool {
        work < STRIDE as f64 || work < self.left().min(self.step_end.saturating_sub(self.spent)) as f64
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Attempt<()> {
        self.spent += work as u64;
        if self.spent < self.next_look { Ok(()) } else { self.look() }
    }

    fn look(&mut self) -> Attempt<()> {
        let late = self.until.is_some_and(|until| self.run.halt.elapsed() >= until);
        if late || self.spent > self.budget || !self.run.proceed(0.0) {
            return Err(GaveUp::Spent);
        }
        self.next_look = self.spent + STRIDE;
        if self.spent > self.step_end { Err(GaveUp::TooBig) } else { Ok(()) }
    }

    /// Runs a step that the proof can do without. It is dropped if it takes more than `work`, or is too big.
    pub fn optional<T>(
        &mut self,
        work: u64,
        step: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<Option<T>> {
        let outer = self.step_end;
        self.step_end = outer.min(self.spent.saturating_add(work));
        let outcome = step(self);
        self.step_end = outer;
        match outcome {
            Err(GaveUp::TooBig) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// How many records of this size one table may hold. Growing a larger one would delay a cancel.
    pub fn room(&self, bytes: usize) -> usize {
        (self.run.options.memory_limit / 4 / bytes).min(2_000_000)
    }
}
