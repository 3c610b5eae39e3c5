//! The threads of one solve.

use crate::{Error, ErrorKind, Result};
use std::sync::{Mutex, PoisonError};
use std::thread::JoinHandle;

const MAX_THREADS: usize = 1024;

/// The calling thread and a private rayon pool. With one thread there is no pool, and none is started.
pub(crate) struct Workers {
    pool: Option<rayon::ThreadPool>,
    threads: Vec<JoinHandle<()>>,
}

impl Workers {
    /// `count` includes the calling thread; 0 means one per core.
    pub fn new(count: usize) -> Result<Self> {
        crate::model::limits::at_most("threads", count, MAX_THREADS)?;
        let count =
            if count == 0 { std::thread::available_parallelism().map_or(1, usize::from) } else { count };
        let mut workers = Self::serial();
        if count > 1 {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count - 1).spawn_handler(|thread| {
                workers
                    .threads
                    .push(std::thread::Builder::new().name("hdcarp".into()).spawn(|| thread.run())?);
                Ok(())
            });
            let refused =
                |cause| Error::new(ErrorKind::TooLarge, format!("cannot start {count} threads: {cause}"));
            workers.pool = Some(pool.build().map_err(refused)?);
        }
        Ok(workers)
    }

    /// Runs everything on the calling thread.
    pub fn serial() -> Self {
        Self { pool: None, threads: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.threads.len() + 1
    }

    /// Applies `work` to every item on whichever thread is free, and returns the results in the items' order.
    /// A panic on any thread resumes on the calling one.
    pub fn map<T: Send, R: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        let Some(pool) = &self.pool else { return items.into_iter().map(work).collect() };
        let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
        let helpers = self.count().min(slots.len()).saturating_sub(1);
        let queue = Mutex::new(slots.iter_mut());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let drain = || {
            while let Some((item, result)) = next() {
                *result = item.take().map(&work);
            }
        };
        pool.in_place_scope(|scope| {
            for _ in 0..helpers {
                scope.spawn(|_| drain());
            }
            drain();
        });
        slots.into_iter().filter_map(|(_, result)| result).collect()
    }
}

impl Drop for Workers {
    /// Waits for the threads, so that a host may unload the library as soon as a solve returns.
    fn drop(&mut self) {
        self.pool = None;
        for thread in self.threads.drain(..) {
            // A panic in the work has already resumed in `map`.
            let _ = thread.join();
        }
    }
}
