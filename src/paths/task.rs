//! Tasks, and the visits that routes are made of.

use super::Place;
use std::ops::Range;

index_type!(
    /// A required arc. Tasks are numbered level by level, and the refill sites follow the last of them.
    Task
);

index_type!(
    /// A task and the direction in which it is served, or a stop at a refill site.
    Visit
);

/// A class that has tasks, counted from 0 for the most urgent. Empty classes have no level.
pub type Level = usize;

/// The visits of each vehicle, in fleet order: the plain form in which methods exchange plans.
pub type Sequences = Vec<Vec<Visit>>;

impl Task {
    #[inline]
    pub fn visit(self, reversed: bool) -> Visit {
        Visit::new(2 * self.index() + usize::from(reversed))
    }
}

impl Visit {
    #[inline]
    pub fn task(self) -> Task {
        Task::new(self.index() / 2)
    }

    #[inline]
    pub fn is_reversed(self) -> bool {
        self.index() % 2 == 1
    }

    #[inline]
    pub fn flipped(self) -> Self {
        Self::new(self.index() ^ 1)
    }
}

/// What a visit does.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub from: Place,
    pub to: Place,
    /// Before a vehicle's `service_factor`.
    pub service: f64,
    pub demand: f64,
    /// A refill's is above those of all tasks.
    pub(super) level: u32,
    pub two_way: bool,
    pub is_refill: bool,
    pub has_window: bool,
}

impl Pass {
    #[inline]
    pub fn level(&self) -> Level {
        self.level as Level
    }
}

/// When a task may be served.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub earliest_start: f64,
    /// It allows for rounding, and is infinite if there is no limit.
    pub latest_end: f64,
}

/// What the instance says of one level.
#[derive(Clone, Debug)]
pub struct LevelRules {
    pub class: usize,
    pub tasks: Range<usize>,
    /// Infinite if there is none. It allows for rounding, so a time meets it if it is `<=` this.
    pub deadline: f64,
    pub slack: f64,
}
