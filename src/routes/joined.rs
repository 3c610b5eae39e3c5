//! The routes that moves would make, timed without being built.

use super::piece::Piece;
use super::{Route, Segment, Stop, Timed, Totals};
use crate::Variant;
use crate::paths::{Level, Problem, Vehicle};

/// A route as it would be with its own stops up to a position, and then `N` pieces.
pub struct Joined<'a, const N: usize, const RULES: bool> {
    base: &'a Route,
    keep: usize,
    pieces: [Piece<'a>; N],
    /// When the vehicle would come to each piece.
    arrivals: [f64; N],
    totals: Totals,
}

impl<'a, const N: usize, const RULES: bool> Joined<'a, N, RULES> {
    /// `None` if it would break P's order, or give the vehicle a task that is not for it.
    #[inline(always)]
    pub fn new(problem: &Problem, base: &'a Route, keep: usize, pieces: [Piece<'a>; N]) -> Option<Self> {
        if problem.variant == Variant::P && !keeps_order::<RULES>(base, keep, &pieces) {
            return None;
        }
        let vehicle = &base.vehicle;
        let (mut place, mut route, mut is_used) = (base.stops()[keep].to, base.head::<RULES>(keep), keep > 0);
        let mut arrivals = [0.0; N];
        for (piece, arrival) in pieces.iter().zip(&mut arrivals).filter(|(piece, _)| !piece.is_empty()) {
            let [from, to] = piece.places(problem);
            route = route.then::<RULES>(
                Segment::deadhead(problem.deadhead_of::<RULES>(vehicle, place, from)),
                vehicle,
            );
            *arrival = route.duration;
            route = route.then::<RULES>(piece.segment::<RULES>(problem, vehicle)?, vehicle);
            (place, is_used) = (to, true);
        }
        let way_home = if is_used { problem.way_home::<RULES>(vehicle, place) } else { vehicle.idle_time };
        let totals =
            route.then::<RULES>(Segment::deadhead(way_home), vehicle).totals::<RULES>(vehicle, is_used);
        Some(Self { base, keep, pieces, arrivals, totals })
    }

    /// How many stops were walked to time it.
    #[inline(always)]
    pub fn walked(&self) -> usize {
        let walked = self.pieces.iter().filter(|piece| piece.needs_walk::<RULES>(&self.base.vehicle));
        walked.map(|piece| piece.last - piece.after).sum()
    }

    /// Writes the linked stops that follow the kept ones.
    pub fn write_tail(&self, problem: &Problem, tail: &mut Vec<Stop>) {
        let vehicle = &self.base.vehicle;
        tail.clear();
        for piece in self.pieces.iter().filter(|piece| !piece.is_empty()) {
            let (first, before) = (tail.len(), tail.last().unwrap_or(&self.base.stops()[self.keep]).to);
            if piece.reversed || piece.route.vehicle.profile != vehicle.profile {
                tail.extend(piece.stops_for::<RULES>(problem, vehicle));
            } else {
                tail.extend_from_slice(&piece.route.stops()[piece.after + 1..=piece.last]);
            }
            tail[first].link = problem.deadhead_of::<RULES>(vehicle, before, tail[first].from);
            tail[first].backward_step = f64::NAN;
        }
    }
}

#[inline(always)]
fn keeps_order<const RULES: bool>(base: &Route, keep: usize, pieces: &[Piece]) -> bool {
    let kept = base.stops()[..=keep].iter().rfind(|stop| !(RULES && stop.is_refill));
    let mut level = kept.map_or(0, Stop::level);
    let mut levels = pieces.iter().filter(|piece| !piece.is_empty()).filter_map(Piece::levels::<RULES>);
    levels.all(|[first, last]| first >= std::mem::replace(&mut level, last))
}

impl<const N: usize, const RULES: bool> Timed for Joined<'_, N, RULES> {
    #[inline(always)]
    fn vehicle(&self) -> &Vehicle {
        &self.base.vehicle
    }

    #[inline(always)]
    fn totals(&self) -> Totals {
        self.totals
    }

    #[inline(always)]
    fn last_end(&self, problem: &Problem, level: Level) -> f64 {
        for (piece, arrival) in self.pieces.iter().zip(self.arrivals).rev() {
            // A reversed piece has one level, so this is all of it.
            let last = piece.route.last_of(level, piece.last);
            if last > piece.after {
                let served = Piece { last, ..*piece }.segment::<RULES>(problem, self.vehicle());
                return served.map_or(0.0, |served| {
                    Segment::at(arrival, 0.0).then::<RULES>(served, self.vehicle()).duration
                });
            }
        }
        self.base.last_end_by::<RULES>(level, self.keep)
    }
}

/// A route as it would be with one more task.
pub struct Extended<'a, const RULES: bool> {
    base: &'a Route,
    after: usize,
    level: Level,
    /// When the new task would end, and when the vehicle would come to the stop after it.
    end: f64,
    arrival: f64,
    totals: Totals,
}

impl<'a, const RULES: bool> Extended<'a, RULES> {
    /// The task goes after this position, which P's order must allow.
    #[inline(always)]
    pub fn new(problem: &Problem, base: &'a Route, after: usize, stop: &Stop) -> Self {
        let (vehicle, stops, len) = (&base.vehicle, base.stops(), base.len());
        let then = |route: Segment, next: Segment| route.then::<RULES>(next, vehicle);
        let approach = Segment::deadhead(problem.deadhead_of::<RULES>(vehicle, stops[after].to, stop.from));
        let served = then(then(base.head::<RULES>(after), approach), stop.segment::<RULES>(problem));
        let onward = match after < len {
            true => problem.deadhead_of::<RULES>(vehicle, stop.to, stops[after + 1].from),
            false => problem.way_home::<RULES>(vehicle, stop.to),
        };
        let arrived = then(served, Segment::deadhead(onward));
        let totals =
            then(arrived, base.segment::<RULES>(problem, after, len + 1)).totals::<RULES>(vehicle, true);
        Self { base, after, level: stop.level(), end: served.duration, arrival: arrived.duration, totals }
    }
}

impl<const RULES: bool> Timed for Extended<'_, RULES> {
    #[inline(always)]
    fn vehicle(&self) -> &Vehicle {
        &self.base.vehicle
    }

    #[inline(always)]
    fn totals(&self) -> Totals {
        self.totals
    }

    #[inline(always)]
    fn last_end(&self, problem: &Problem, level: Level) -> f64 {
        let (base, last) = (self.base, self.base.last_of(level, self.base.len()));
        if last > self.after {
            let rest = base.segment::<RULES>(problem, self.after, last);
            Segment::at(self.arrival, 0.0).then::<RULES>(rest, &base.vehicle).duration
        } else if level == self.level {
            self.end
        } else {
            base.last_end_by::<RULES>(level, last)
        }
    }
}
