//! Draws the cuts that moves are made of, so that each new link, bar one, joins two neighbours.

use crate::paths::Visit;
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;

impl Annealer<'_> {
    /// A cut that could trade its next stop with this one's.
    #[inline]
    pub(super) fn partner(&mut self, cut: Cut) -> Option<Cut> {
        let (left, right) = self.solution.sides(cut);
        let (left, right, len) = (left.visit, right.visit, self.solution.routes[cut.route].len());
        let at_deadhead = self.mix.odds.partner_deadhead;
        match self.random.unit() {
            draw if draw < at_deadhead || len == 0 => self.deadhead_cut(),
            draw if cut.after == len || (2.0 * draw < 1.0 + at_deadhead && cut.after > 0) => {
                self.cut_following(left)
            }
            _ => self.cut_leading_to(right),
        }
    }

    /// The cut before a task that could follow this visit.
    #[inline]
    pub(super) fn cut_following(&mut self, visit: Visit) -> Option<Cut> {
        let next = self.near(self.neighbours.after(visit))?;
        self.solution.find(next.task()).map(|cut| cut.at(cut.after - 1))
    }

    /// The cut after a task that this visit could follow.
    #[inline]
    pub(super) fn cut_leading_to(&mut self, visit: Visit) -> Option<Cut> {
        let before = self.near(self.neighbours.before(visit))?;
        self.solution.find(before.task())
    }

    /// One of a list of neighbours, the nearer the likelier.
    #[inline]
    pub(super) fn near(&mut self, list: &[Visit]) -> Option<Visit> {
        let draw = self.random.unit();
        list.get((draw * draw * list.len() as f64) as usize).copied()
    }

    /// The cut after a random seed.
    #[inline]
    pub(super) fn seed(&mut self) -> Option<Cut> {
        self.solution.find(*self.seeds.get(self.random.below(self.seeds.len()))?)
    }

    /// A cut on either side of a random task.
    #[inline]
    pub(super) fn seed_cut(&mut self) -> Option<Cut> {
        let cut = self.seed()?;
        Some(cut.at(cut.after - self.random.below(2)))
    }

    /// A cut that has had a deadhead lately, or one at the end of a route. A long deadhead passes tasks that are
    /// neighbours of neither of its ends, and only a cut with a deadhead can save any.
    #[inline]
    pub(super) fn deadhead_cut(&mut self) -> Option<Cut> {
        let index = self.random.below(self.deadheaded.len() + self.solution.routes.len());
        match index.checked_sub(self.deadheaded.len()) {
            Some(route) => Some(Cut { route, after: self.solution.routes[route].len() }),
            None => self.solution.find(self.deadheaded[index]).map(|cut| cut.at(cut.after - 1)),
        }
    }

    /// A cut a few positions before or after this one.
    #[inline]
    pub(super) fn nearby(&mut self, cut: Cut) -> Cut {
        let longest = 1 << self.random.below(4);
        self.within(cut, longest)
    }

    /// A cut of the same route, each order of distance being about as likely.
    #[inline]
    pub(super) fn anywhere_along(&mut self, cut: Cut) -> Cut {
        let orders = (self.solution.routes[cut.route].len() + 1).ilog2() as usize;
        let longest = 2 << self.random.below(orders + 1);
        self.within(cut, longest)
    }

    #[inline]
    fn within(&mut self, cut: Cut, longest: usize) -> Cut {
        let distance = 1 + self.random.below(longest);
        let after =
            if self.random.chance(0.5) { cut.after + distance } else { cut.after.saturating_sub(distance) };
        cut.at(after.min(self.solution.routes[cut.route].len()))
    }
}
