//! Progress reports.

use super::Halt;
use std::ops::ControlFlow;
use std::time::Duration;

/// The least time between two reports.
const INTERVAL: Duration = Duration::from_millis(10);

/// How a solve is going.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The time since the solve began.
    pub elapsed: Duration,
    /// The share of the time limit or work budget that is spent, from 0 to 1.
    pub fraction: f64,
    /// The completion times of the best feasible plan, once there is one.
    pub completion: Option<&'a [f64]>,
}

/// The caller's progress callback. It is not `Send`, which keeps the calls on the calling thread.
pub(crate) struct Watch<'a> {
    pub halt: &'a Halt,
    callback: &'a mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>,
    due: Duration,
    fraction: f64,
    completion: Option<Vec<f64>>,
}

impl<'a> Watch<'a> {
    pub fn new(halt: &'a Halt, callback: &'a mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>) -> Self {
        Self { halt, callback, due: Duration::ZERO, fraction: 0.0, completion: None }
    }

    /// Records the best plan's completion times. The first plan is reported without delay.
    pub fn improved(&mut self, completion: Vec<f64>) {
        if self.completion.replace(completion).is_none() {
            self.due = Duration::ZERO;
            self.report(0.0);
        }
    }

    /// Calls back if a report is due. `work` is the share of the work budget that is spent.
    pub fn report(&mut self, work: f64) {
        let elapsed = self.halt.elapsed();
        if elapsed < self.due || self.halt.cancelled() {
            return;
        }
        let time = self.halt.limit().map_or(0.0, |limit| elapsed.div_duration_f64(limit));
        self.fraction = self.fraction.max(time).max(work).min(1.0);
        let progress = Progress { elapsed, fraction: self.fraction, completion: self.completion.as_deref() };
        if (self.callback)(&progress).is_break() {
            self.halt.request();
        }
        self.due = self.halt.elapsed() + INTERVAL;
    }
}
