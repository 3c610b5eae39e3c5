//! Whether there is time or work left for another linear program.

use super::lp::Program;
use crate::control::Halt;
use std::time::Duration;

/// Counted in cells of the programs' matrices, to which the time of a solve is roughly proportional.
const DEFAULT_WORK: u64 = 4_000_000_000;
/// What even the smallest program costs.
const OVERHEAD: u64 = 4_000;

pub struct Budget {
    used: u64,
    allowed: u64,
    /// The longest that one program has taken.
    slowest: Duration,
}

impl Budget {
    pub fn new(allowed: u64) -> Self {
        Self { used: 0, allowed, slowest: Duration::ZERO }
    }

    /// A time limit replaces the limit on work.
    pub fn of(halt: &Halt) -> Self {
        Self::new(if halt.limit().is_some() { u64::MAX } else { DEFAULT_WORK })
    }

    /// The share of the work that is done.
    pub fn spent(&self) -> f64 {
        (self.used as f64 / self.allowed as f64).min(1.0)
    }

    /// Solves the program or a variant of it, unless the work is spent or it might well end after the time limit.
    pub fn spend<T>(&mut self, halt: &Halt, program: &Program, solve: impl FnOnce() -> T) -> Option<T> {
        if self.used >= self.allowed || halt.remaining().is_some_and(|left| left < self.slowest) {
            return None;
        }
        self.used += OVERHEAD + (program.rows.len() * program.columns()) as u64;
        let began = halt.elapsed();
        let solved = solve();
        self.slowest = self.slowest.max(halt.elapsed() - began);
        Some(solved)
    }
}
