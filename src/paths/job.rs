//! The limits on the work that comes before a first plan.

use crate::control::{Watch, Workers};
use crate::{Error, ErrorKind, Result};

pub struct Job<'a, 'w> {
    pub workers: &'a Workers,
    watch: &'a mut Watch<'w>,
    memory_limit: usize,
    reserved: usize,
}

impl<'a, 'w> Job<'a, 'w> {
    pub fn new(memory_limit: usize, workers: &'a Workers, watch: &'a mut Watch<'w>) -> Self {
        Self { workers, watch, memory_limit, reserved: 0 }
    }

    /// Call before a large allocation.
    pub fn reserve(&mut self, bytes: usize) -> Result<()> {
        self.reserved = self.reserved.saturating_add(bytes);
        if self.reserved <= self.memory_limit {
            return Ok(());
        }
        let (needed, limit) = (self.reserved.div_ceil(1 << 20), self.memory_limit >> 20);
        let message =
            format!("the instance needs at least {needed} MiB, and the memory limit is {limit} MiB");
        Err(Error::new(ErrorKind::TooLarge, message))
    }

    /// Reports progress, and fails if the solve is cancelled.
    pub fn poll(&mut self) -> Result<()> {
        self.watch.report(0.0);
        if self.watch.halt.cancelled() { Err(Error::cancelled()) } else { Ok(()) }
    }
}
