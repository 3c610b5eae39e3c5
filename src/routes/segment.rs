//! The time and load of a stretch of route, for one vehicle. Every rule about either is applied here.
//!
//! Windows follow Vidal, Crainic, Gendreau and Prins (2013): a vehicle that would be late is put back to the last
//! moment that is in time, and the difference counts as lateness. So one late task does not make all later ones
//! late, and two stretches merge in constant time.

use crate::paths::{Level, Problem, Vehicle, Window};

/// With `RULES` false, which suits a [plain](Problem::is_plain) problem, a merge is two additions.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// Driving, serving and the waiting that cannot be avoided, less the lateness. For a segment that begins
    /// with [`start`](Self::start) or [`at`](Self::at), it is the clock at its end.
    pub duration: f64,
    /// Driving and serving alone.
    moving: f64,
    /// Starting before the one adds waiting, and starting after the other adds lateness.
    earliest_start: f64,
    latest_start: f64,
    pub lateness: f64,
    /// The demand up to the first refill, and after the last if there is one.
    first_load: f64,
    last_load: f64,
    /// The demand over capacity between refills.
    overload: f64,
    has_refill: bool,
}

/// What a whole route comes to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Totals {
    /// When the vehicle is at its end.
    pub finish: f64,
    /// What that would be if it never waited.
    pub moving: f64,
    /// Up to its first refill, if it has one.
    pub load: f64,
    /// The demand over capacity, summed over the trips between refills.
    pub overload: f64,
    /// The time by which windows and the shift are overrun.
    pub lateness: f64,
    /// Whether it has any stop.
    pub is_used: bool,
}

impl Segment {
    /// Driving and serving with no window and no refill.
    #[inline(always)]
    pub fn work(duration: f64, load: f64) -> Self {
        Self {
            duration,
            moving: duration,
            earliest_start: f64::NEG_INFINITY,
            latest_start: f64::INFINITY,
            lateness: 0.0,
            first_load: load,
            last_load: 0.0,
            overload: 0.0,
            has_refill: false,
        }
    }

    #[inline(always)]
    pub fn deadhead(time: f64) -> Self {
        Self::work(time, 0.0)
    }

    /// A route's beginning, up to a moment at which it has served this load.
    #[inline(always)]
    pub fn at(clock: f64, load: f64) -> Self {
        Self { earliest_start: 0.0, latest_start: 0.0, ..Self::work(clock, load) }
    }

    pub fn start(vehicle: &Vehicle) -> Self {
        Self::at(vehicle.ready, vehicle.used)
    }

    #[inline]
    pub fn refill(time: f64) -> Self {
        Self { has_refill: true, ..Self::work(time, 0.0) }
    }

    /// One task with a window, which may be too short for this vehicle's service.
    #[inline]
    pub fn within(window: Window, service: f64, demand: f64) -> Self {
        let (earliest_start, in_time) = (window.earliest_start, window.latest_end - service);
        let lateness = excess(earliest_start, in_time);
        Self {
            earliest_start,
            latest_start: in_time + lateness,
            moving: service,
            lateness,
            ..Self::work(service - lateness, demand)
        }
    }

    /// The merge: this segment, and straight after it another.
    #[inline(always)]
    pub fn then<const RULES: bool>(self, next: Self, vehicle: &Vehicle) -> Self {
        if !RULES {
            return Self::work(self.duration + next.duration, self.first_load + next.first_load);
        }
        let waiting = excess(next.earliest_start - self.duration, self.latest_start);
        let lateness = excess(self.earliest_start + self.duration, next.latest_start);
        let shared_trip = self.last_load + next.first_load;
        let (first_load, last_load, overload) = match (self.has_refill, next.has_refill) {
            (false, _) => (self.first_load + next.first_load, next.last_load, 0.0),
            (true, false) => (self.first_load, shared_trip, 0.0),
            (true, true) => (self.first_load, next.last_load, excess(shared_trip, vehicle.capacity)),
        };
        Self {
            duration: self.duration + next.duration + (waiting - lateness),
            earliest_start: larger(next.earliest_start - self.duration, self.earliest_start) - waiting,
            latest_start: -larger(self.duration - next.latest_start, -self.latest_start) + lateness,
            moving: self.moving + next.moving,
            lateness: self.lateness + next.lateness + lateness,
            first_load,
            last_load,
            overload: self.overload + next.overload + overload,
            has_refill: self.has_refill | next.has_refill,
        }
    }

    /// Closes a segment that runs from a vehicle's start to its end.
    #[inline(always)]
    pub fn totals<const RULES: bool>(self, vehicle: &Vehicle, is_used: bool) -> Totals {
        let (finish, overload) = (self.duration, excess(self.first_load, vehicle.capacity));
        if !RULES {
            return Totals {
                load: self.first_load,
                moving: self.moving,
                finish,
                overload,
                lateness: 0.0,
                is_used,
            };
        }
        let overload = overload + self.overload + excess(self.last_load, vehicle.capacity);
        Totals {
            load: self.first_load,
            moving: self.moving,
            finish,
            overload,
            lateness: self.lateness + excess(finish, vehicle.shift_end),
            is_used,
        }
    }
}

/// A route that exists, or one that a move would make.
pub trait Timed {
    fn vehicle(&self) -> &Vehicle;

    fn totals(&self) -> Totals;

    /// When its last task of this level ends; 0 if it has none.
    fn last_end(&self, problem: &Problem, level: Level) -> f64;

    /// When it is done with a level; 0 if it has no part in it.
    #[inline(always)]
    fn completion_of(&self, problem: &Problem, level: Level) -> f64 {
        if problem.return_level == Some(level) { self.return_time() } else { self.last_end(problem, level) }
    }

    /// What `count_return` counts: when it is home, unless it never moves.
    #[inline(always)]
    fn return_time(&self) -> f64 {
        let totals = self.totals();
        if totals.is_used || self.vehicle().must_move { totals.finish } else { 0.0 }
    }
}

/// `f64::max` without its care for NaN, which costs two more instructions.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// By how much `amount` is over `limit`; 0 if it is not.
#[inline(always)]
pub fn excess(amount: f64, limit: f64) -> f64 {
    larger(amount - limit, 0.0)
}
