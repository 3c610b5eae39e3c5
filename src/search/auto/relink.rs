//! Moves that cut a few links and join the pieces another way. Each takes the same time however long the
//! pieces are, and is made if it costs less than `allowance` more.

use super::annealer::Annealer;
use super::layout::Cut;
use crate::routes::Joined;

/// Makes a move, given the pieces for each route that it touches, if it is valid and cheap enough.
/// A macro, because each route has its own number of pieces, and they borrow the routes that then change.
macro_rules! relink {
    ($self:ident, $allowance:expr, $($slot:literal: $joined:ident = $cut:expr, $pieces:expr);+) => {{
        let (problem, layout) = ($self.problem, &$self.layout);
        $(let Some($joined) = Joined::new(problem, &layout.routes[$cut.route], $cut.after, $pieces) else { return false };)+
        let costs = [$($self.pricing.joined(&layout.routes[$cut.route].vehicle, &$joined)),+];
        let accepted = 0.0 $(+ (costs[$slot] - layout.costs[$cut.route]))+ < $allowance;
        if accepted {
            $($joined.write_tail(problem, &mut $self.tails[$slot]);)+
            $($self.adopt_tail($cut, $slot, costs[$slot]);)+
        }
        accepted
    }};
}

impl Annealer<'_> {
    /// Two routes exchange the pieces that follow the cuts `a` and `b`, up to the positions `a_last` and
    /// `b_last`. An empty piece makes it a relocation, and pieces that reach the ends an exchange of tails.
    pub(super) fn exchange(
        &mut self,
        (a, a_last): (Cut, usize),
        (b, b_last): (Cut, usize),
        allowance: f64,
    ) -> bool {
        let (first, second) = (&self.layout.routes[a.route], &self.layout.routes[b.route]);
        relink!(self, allowance,
            0: one = a, [second.piece(b.after, b_last), first.tail(a_last)];
            1: other = b, [first.piece(a.after, a_last), second.tail(b_last)])
    }

    /// Moves the piece from `from` to position `last` into the cut `to`, which lies outside it. The piece is
    /// taken as a loop and entered after position `entry`: with `last` there, it keeps its order, and with
    /// `None` it is served backwards.
    pub(super) fn relocate(
        &mut self,
        (from, last): (Cut, usize),
        entry: Option<usize>,
        to: Cut,
        allowance: f64,
    ) -> bool {
        let (source, target) = (&self.layout.routes[from.route], &self.layout.routes[to.route]);
        let (head, rest) = match entry {
            Some(entry) => (source.piece(entry, last), source.piece(from.after, entry)),
            None => match source.piece(from.after, last).reversed() {
                Some(backwards) => (backwards, source.piece(last, last)),
                None => return false,
            },
        };
        if to.route != from.route {
            relink!(self, allowance,
                0: shorter = from, [source.tail(last)];
                1: longer = to, [head, rest, target.tail(to.after)])
        } else if to.after <= from.after {
            relink!(self, allowance, 0: route = to, [head, rest, source.piece(to.after, from.after), source.tail(last)])
        } else {
            relink!(self, allowance, 0: route = from, [source.piece(last, to.after), head, rest, source.tail(to.after)])
        }
    }

    fn adopt_tail(&mut self, cut: Cut, slot: usize, cost: f64) {
        self.layout.routes[cut.route].replace_tail(self.problem, cut.after, &self.tails[slot]);
        self.layout.reseat(self.problem, cut.route, cut.after);
        self.settle_cost(cut.route, cost);
        self.work += self.tails[slot].len() as u64 / 16;
    }
}
