//! A move names the pieces that a route would be joined from, and is priced here without walking them.

use super::{Route, Stop};
use crate::Variant;
use crate::paths::{Level, Problem};

/// The tasks at positions `after + 1..=last` of a route; none if the two are equal.
#[derive(Clone, Copy)]
pub struct Piece<'a> {
    route: &'a Route,
    after: usize,
    last: usize,
    reversed: bool,
}

impl Route {
    #[inline]
    pub fn piece(&self, after: usize, last: usize) -> Piece<'_> {
        Piece { route: self, after, last, reversed: false }
    }

    /// The tasks after this position.
    #[inline]
    pub fn tail(&self, after: usize) -> Piece<'_> {
        self.piece(after, self.len())
    }
}

impl Piece<'_> {
    /// The piece served backwards, if its tasks are two-way and of one level.
    #[inline]
    pub fn reversed(self) -> Option<Self> {
        let since = self.route.mirrors.get(self.last)?.since;
        (since <= self.after + 1 && !self.is_empty()).then_some(Self { reversed: true, ..self })
    }

    #[inline]
    fn is_empty(&self) -> bool {
        self.after == self.last
    }
}

/// A route as it would be with its own tasks up to a position, and then `N` pieces.
pub struct Joined<'a, const N: usize> {
    base: &'a Route,
    keep: usize,
    pieces: [Piece<'a>; N],
    /// How much later than now each piece's last-served task would end.
    shifts: [f64; N],
    pub finish: f64,
    pub load: f64,
}

impl<'a, const N: usize> Joined<'a, N> {
    /// `None` if it would break P's order.
    #[inline]
    pub fn new(problem: &Problem, base: &'a Route, keep: usize, pieces: [Piece<'a>; N]) -> Option<Self> {
        let kept = &base.stops()[keep];
        let (mut place, mut level, mut clock, mut load) = (kept.to, kept.level(), kept.end, kept.load);
        let mut shifts = [0.0; N];
        for (piece, shift) in pieces.iter().zip(&mut shifts).filter(|(piece, _)| !piece.is_empty()) {
            let stops = piece.route.stops();
            let (first, last) = (&stops[piece.after + 1], &stops[piece.last]);
            if problem.variant == Variant::P && first.level() < level {
                return None;
            }
            if piece.reversed {
                let mirrors = &piece.route.mirrors;
                clock += problem.deadhead(place, last.to) + problem.pass(last.visit.flipped()).service;
                clock += mirrors[piece.last].time - mirrors[piece.after + 1].time;
                place = first.from;
            } else {
                clock += problem.deadhead(place, first.from) + first.service + (last.end - first.end);
                place = last.to;
            }
            *shift = clock - last.end;
            level = last.level();
            load += last.load - stops[piece.after].load;
        }
        Some(Self {
            base,
            keep,
            pieces,
            shifts,
            finish: clock + problem.deadhead(place, base.vehicle.end),
            load,
        })
    }

    /// As [`Route::completion`].
    #[inline]
    pub fn completion(&self, level: Level) -> f64 {
        if Some(level) == self.base.return_level {
            let serves = self.keep > 0 || self.pieces.iter().any(|piece| !piece.is_empty());
            return if serves || self.base.vehicle.start != self.base.vehicle.end {
                self.finish
            } else {
                0.0
            };
        }
        for (piece, shift) in self.pieces.iter().zip(self.shifts).rev() {
            // A reversed piece has one level, so this is its last position, as its shift assumes.
            let position = piece.route.last_of(level, piece.last);
            if position > piece.after {
                return piece.route.stops()[position].end + shift;
            }
        }
        self.base.completion_by(level, self.keep)
    }

    /// Writes the linked stops that follow the kept ones, and returns how many are kept.
    pub fn write_tail(&self, problem: &Problem, tail: &mut Vec<Stop>) -> usize {
        tail.clear();
        for piece in self.pieces.iter().filter(|piece| !piece.is_empty()) {
            let (first, stops) = (tail.len(), &piece.route.stops()[piece.after + 1..=piece.last]);
            if piece.reversed {
                tail.extend(stops.iter().rev().map(|stop| Stop::new(problem, stop.visit.flipped())));
            } else {
                tail.extend_from_slice(stops);
            }
            for index in first..if piece.reversed { tail.len() } else { first + 1 } {
                let before =
                    index.checked_sub(1).map_or(self.base.stops()[self.keep].to, |before| tail[before].to);
                tail[index].link = problem.deadhead(before, tail[index].from);
            }
        }
        self.keep
    }
}
