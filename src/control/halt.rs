//! The reasons to stop early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Stops solves from any thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelFlag(Arc<AtomicBool>);

impl CancelFlag {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every solve that holds the flag return its best plan so far.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Lowers the flag, for use in another solve.
    pub fn reset(&self) {
        self.0.store(false, Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// The clock and flags of one solve. Any thread may ask it whether to stop.
#[derive(Debug)]
pub(crate) struct Halt {
    began: Instant,
    limit: Option<Duration>,
    flag: CancelFlag,
    /// Set by the progress callback, which must not raise a flag that other solves share.
    requested: AtomicBool,
}

impl Halt {
    pub fn new(limit: Option<Duration>, flag: CancelFlag) -> Self {
        Self { began: Instant::now(), limit, flag, requested: AtomicBool::new(false) }
    }

    pub fn request(&self) {
        self.requested.store(true, Relaxed);
    }

    /// Whether the user asked to stop. Work towards a first plan heeds this, but not the time limit.
    pub fn cancelled(&self) -> bool {
        self.flag.is_cancelled() || self.requested.load(Relaxed)
    }

    /// Whether to stop for any reason. It reads the clock, so ask every 0.1 ms or so rather than in inner loops.
    pub fn reached(&self) -> bool {
        self.cancelled() || self.remaining() == Some(Duration::ZERO)
    }

    pub fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    pub fn limit(&self) -> Option<Duration> {
        self.limit
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.limit.map(|limit| limit.saturating_sub(self.elapsed()))
    }
}
