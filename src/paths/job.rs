//! The limits on the work that comes before a search.

use crate::control::{Watch, Workers};
use crate::{Error, ErrorKind, Result};

pub struct Job<'a, 'w> {
    pub workers: &'a Workers,
    /// Whether there is a plan to return, so that the time limit binds.
    pub has_plan: bool,
    watch: &'a mut Watch<'w>,
    memory_limit: usize,
    reserved: usize,
}

impl<'a, 'w> Job<'a, 'w> {
    pub fn new(memory_limit: usize, workers: &'a Workers, watch: &'a mut Watch<'w>) -> Self {
        Self { workers, has_plan: false, watch, memory_limit, reserved: 0 }
    }

    /// How many more bytes may be reserved.
    pub fn room(&self) -> usize {
        self.memory_limit.saturating_sub(self.reserved)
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

    /// Reports progress, and fails if the solve is to stop.
    pub fn poll(&mut self) -> Result<()> {
        self.watch.report(0.0);
        let halt = self.watch.halt;
        if halt.cancelled() || (self.has_plan && halt.reached()) { Err(Error::cancelled()) } else { Ok(()) }
    }
}
