//! Draws relinking moves that are likely to be cheap: each new link, bar one, joins two neighbours.

use super::annealer::Annealer;
use super::layout::Cut;
use crate::paths::Visit;

/// How many cuts are tried in search of a place where a piece meets a route.
const MEETING_TRIES: usize = 8;

impl Annealer<'_> {
    /// Tries one move, and says whether it was made.
    pub(super) fn relink(&mut self, allowance: f64) -> bool {
        self.propose(allowance).unwrap_or(false)
    }

    fn propose(&mut self, allowance: f64) -> Option<bool> {
        let a = if self.random.chance(0.4) { self.gap()? } else { self.seed_cut()? };
        let draw = self.random.unit();
        if draw < 0.25 {
            let other = self.along(a);
            return self.move_piece(a, other, allowance);
        }
        if self.problem.has_two_way && draw > 0.8 {
            return self.turn_round(a, allowance);
        }
        let b = self.partner(a)?;
        if a.route != b.route {
            self.cross(a, b, allowance)
        } else if self.random.chance(0.5) {
            self.move_loop(a, b, allowance)
        } else {
            self.move_piece(a, b, allowance)
        }
    }

    /// Moves the piece between two cuts of a route next to a neighbour of its first or last task.
    fn move_piece(&mut self, a: Cut, b: Cut, allowance: f64) -> Option<bool> {
        let (from, last) = span(a, b)?;
        let (first_visit, last_visit) =
            (self.layout.sides(from).1.visit, self.layout.sides(from.at(last)).0.visit);
        let backwards = self.problem.has_two_way && self.random.chance(0.5);
        let (enters, leaves) =
            if backwards { (last_visit.flipped(), first_visit.flipped()) } else { (first_visit, last_visit) };
        let to = match self.random.unit() {
            draw if draw < 0.2 => self.gap()?,
            draw if draw < 0.6 => self.cut_leading_to(enters)?,
            _ => self.cut_following(leaves)?,
        };
        let inside = to.route == from.route && (from.after..=last).contains(&to.after);
        (!inside).then(|| self.relocate((from, last), (!backwards).then_some(last), to, allowance))
    }

    /// Closes the piece between two cuts of a route into a loop, and splices it in where it meets a route.
    /// In a network that can be driven without deadheads, this is what shifts work at no cost.
    fn move_loop(&mut self, a: Cut, b: Cut, allowance: f64) -> Option<bool> {
        let (from, last) = span(a, b)?;
        for _ in 0..MEETING_TRIES.min(last - from.after) {
            let entry = from.after + 1 + self.random.below(last - from.after);
            let outside = |to: &Cut| to.route != from.route || !(from.after..=last).contains(&to.after);
            if let Some(to) = self.partner(from.at(entry)).filter(outside) {
                return Some(self.relocate((from, last), Some(entry), to, allowance));
            }
        }
        None
    }

    /// Two routes that meet at `a` and `b` trade places: for good, or until they meet again.
    fn cross(&mut self, a: Cut, b: Cut, allowance: f64) -> Option<bool> {
        let (first, second) = (&self.layout.routes[a.route], &self.layout.routes[b.route]);
        let (c, d) = match self.random.unit() {
            draw if draw < 0.15 => (a.at(first.len()), b.at(second.len())),
            draw if draw < 0.25 => {
                let level = self.layout.sides(a).1.level().min(self.problem.levels() - 1);
                (a.at(first.last_of(level, first.len())), b.at(second.last_of(level, second.len())))
            }
            draw if draw < 0.45 => (self.along(a), self.along(b)),
            _ => (0..MEETING_TRIES).find_map(|_| {
                let c = self.far_along(a);
                Some((c, self.partner(c).filter(|d| d.route == b.route)?))
            })?,
        };
        if c.after >= a.after && d.after >= b.after {
            ((c, d) != (a, b)).then(|| self.exchange((a, c.after), (b, d.after), allowance))
        } else if c.after <= a.after && d.after <= b.after {
            Some(self.exchange((c, a.after), (d, b.after), allowance))
        } else {
            None
        }
    }

    /// Serves a piece that starts or ends at this cut backwards, where it is.
    fn turn_round(&mut self, a: Cut, allowance: f64) -> Option<bool> {
        let b = if a.after == 0 || self.random.chance(0.3) {
            self.along(a)
        } else {
            let next = self.near(self.neighbours.after(self.layout.sides(a).0.visit))?;
            self.layout.find(next.task()).filter(|b| b.route == a.route)?
        };
        let (from, last) = span(a, b)?;
        Some(self.relocate((from, last), None, from, allowance))
    }

    /// A cut that could trade its next stop with this one's.
    fn partner(&mut self, cut: Cut) -> Option<Cut> {
        let (left, right) = self.layout.sides(cut);
        let (left, right, len) = (left.visit, right.visit, self.layout.routes[cut.route].len());
        match self.random.unit() {
            draw if draw < 0.1 || len == 0 => self.gap(),
            draw if cut.after == len || (draw < 0.55 && cut.after > 0) => self.cut_following(left),
            _ => self.cut_leading_to(right),
        }
    }

    /// The cut before a task that could follow this visit.
    fn cut_following(&mut self, visit: Visit) -> Option<Cut> {
        let next = self.near(self.neighbours.after(visit))?;
        self.layout.find(next.task()).map(|cut| cut.at(cut.after - 1))
    }

    /// The cut after a task that this visit could follow.
    fn cut_leading_to(&mut self, visit: Visit) -> Option<Cut> {
        let before = self.near(self.neighbours.before(visit))?;
        self.layout.find(before.task())
    }

    /// One of a list of neighbours, the nearer the likelier.
    fn near(&mut self, list: &[Visit]) -> Option<Visit> {
        let draw = self.random.unit();
        list.get((draw * draw * list.len() as f64) as usize).copied()
    }

    /// A cut on either side of a random task.
    fn seed_cut(&mut self) -> Option<Cut> {
        let cut = self.seed()?;
        Some(cut.at(cut.after - self.random.below(2)))
    }

    /// A cut that has had a deadhead lately, or one at the end of a route. A long deadhead passes tasks that are
    /// neighbours of neither of its ends, and only a cut with a deadhead can save any.
    fn gap(&mut self) -> Option<Cut> {
        let index = self.random.below(self.gaps.len() + self.layout.routes.len());
        match index.checked_sub(self.gaps.len()) {
            Some(route) => Some(Cut { route, after: self.layout.routes[route].len() }),
            None => self.layout.find(self.gaps[index]).map(|cut| cut.at(cut.after - 1)),
        }
    }

    /// A cut a few positions before or after this one.
    fn along(&mut self, cut: Cut) -> Cut {
        let longest = 1 << self.random.below(4);
        self.within(cut, longest)
    }

    /// A cut of the same route, each order of distance being about as likely.
    fn far_along(&mut self, cut: Cut) -> Cut {
        let orders = (self.layout.routes[cut.route].len() + 1).ilog2() as usize;
        let longest = 2 << self.random.below(orders + 1);
        self.within(cut, longest)
    }

    fn within(&mut self, cut: Cut, longest: usize) -> Cut {
        let distance = 1 + self.random.below(longest);
        let after =
            if self.random.chance(0.5) { cut.after + distance } else { cut.after.saturating_sub(distance) };
        cut.at(after.min(self.layout.routes[cut.route].len()))
    }
}

/// The first of two cuts of a route and the position of the other, unless they are the same.
fn span(a: Cut, b: Cut) -> Option<(Cut, usize)> {
    (a.after != b.after).then(|| (a.at(a.after.min(b.after)), a.after.max(b.after)))
}
