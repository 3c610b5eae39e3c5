//! One position of a route.

use super::Segment;
use crate::paths::{Level, Place, Problem, Vehicle, Visit};

#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Meaningless at the route's two ends, which serve nothing.
    pub visit: Visit,
    pub(super) level: u16,
    pub is_refill: bool,
    /// Whether it is a refill or has a window, so that plain sums do not hold across it.
    pub is_break: bool,
    pub from: Place,
    pub to: Place,
    /// The deadhead from the stop before.
    pub link: f64,
    /// The deadhead to the stop before and its service, if both are served backwards. NaN until it is needed.
    pub(super) backward_step: f64,
    pub service: f64,
    pub demand: f64,
    /// The clock when the service ends, if the vehicle never waits.
    pub end: f64,
    /// The demand served up to and including this stop, refills or not.
    pub load: f64,
}

impl Stop {
    /// A stop that is yet to be linked and timed.
    #[inline(always)]
    pub fn new<const RULES: bool>(problem: &Problem, vehicle: &Vehicle, visit: Visit) -> Self {
        let pass = problem.pass(visit);
        Self {
            visit,
            is_refill: pass.is_refill,
            is_break: pass.is_refill | pass.has_window,
            to: pass.to,
            service: problem.service_of::<RULES>(vehicle, pass),
            demand: pass.demand,
            ..Self::terminal(pass.from, pass.level())
        }
    }

    /// A route's start or end.
    #[inline(always)]
    pub(super) fn terminal(place: Place, level: Level) -> Self {
        Self {
            visit: Visit::new(0),
            level: level as u16,
            is_refill: false,
            is_break: false,
            from: place,
            to: place,
            link: 0.0,
            backward_step: f64::NAN,
            service: 0.0,
            demand: 0.0,
            end: 0.0,
            load: 0.0,
        }
    }

    /// The route's start has level 0, and its end and refills have one above all tasks.
    #[inline]
    pub fn level(&self) -> Level {
        self.level as Level
    }

    /// The stop alone, without the deadhead to it.
    #[inline(always)]
    pub fn segment<const RULES: bool>(&self, problem: &Problem) -> Segment {
        match RULES && self.is_break {
            false => Segment::work(self.service, self.demand),
            true if self.is_refill => Segment::refill(self.service),
            true => Segment::within(problem.window(self.visit.task()), self.service, self.demand),
        }
    }
}
