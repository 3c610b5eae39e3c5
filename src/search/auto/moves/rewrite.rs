//! Prices the routes that a move describes, and builds them if they are cheap enough.

use crate::routes::{Joined, Timed};
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;

/// In place of a route's index: the route through the refill sites.
const SITES: usize = usize::MAX;

/// The stops at positions `after + 1..=last` of a route.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub route: usize,
    pub after: usize,
    pub last: usize,
    pub reversed: bool,
}

impl Span {
    /// From one cut of a route to a later one, or to the same.
    #[inline]
    pub fn new(from: Cut, to: Cut) -> Self {
        Self { route: from.route, after: from.after, last: to.after, reversed: false }
    }

    /// Between two cuts of a route in either order, unless they are the same.
    #[inline]
    pub fn between(a: Cut, b: Cut) -> Option<Self> {
        (a != b).then(|| Self::new(a.at(a.after.min(b.after)), a.at(a.after.max(b.after))))
    }

    /// A new stop at the refill site with this index.
    pub fn site(index: usize) -> Self {
        Self { route: SITES, after: index, last: index + 1, reversed: false }
    }

    #[inline]
    pub fn start(self) -> Cut {
        Cut { route: self.route, after: self.after }
    }

    #[inline]
    pub fn end(self) -> Cut {
        Cut { route: self.route, after: self.last }
    }

    /// Whether the cut lies inside it, or at one of its ends.
    #[inline]
    pub fn touches(self, cut: Cut) -> bool {
        cut.route == self.route && (self.after..=self.last).contains(&cut.after)
    }
}

/// A route that keeps its stops up to a cut, and goes on with these spans.
pub type Rewrite<const N: usize> = (Cut, [Span; N]);

impl Annealer<'_> {
    /// All that follows a cut.
    #[inline]
    pub(super) fn tail(&self, cut: Cut) -> Span {
        Span::new(cut, self.solution.end(cut))
    }

    /// The span served backwards, if it may be.
    #[inline]
    pub(super) fn reversed(&self, span: Span) -> Option<Span> {
        self.solution.routes[span.route]
            .is_reversible(span.after, span.last)
            .then_some(Span { reversed: true, ..span })
    }

    /// Rewrites one route if that costs less than `allowance` more. `None` if it is not valid.
    #[inline(never)]
    pub(super) fn rewrite_one<const N: usize, const RULES: bool>(
        &mut self,
        one: Rewrite<N>,
        allowance: f64,
    ) -> Option<bool> {
        let joined = self.join::<N, RULES>(one)?;
        let (cost, opened) = self.price(one.0, &joined);
        let (walked, is_made) =
            (joined.walked(), cost - self.solution.costs[one.0.route] < allowance && self.has_spare(opened));
        if is_made {
            self.write_tail::<N, RULES>(one, 0);
            self.adopt_tail::<RULES>(one.0, 0, cost, opened);
        }
        self.work += walked as u64 / 8;
        Some(is_made)
    }

    /// As [`rewrite_one`](Self::rewrite_one), for two routes at once.
    #[inline(always)]
    pub(super) fn rewrite_two<const N: usize, const M: usize, const RULES: bool>(
        &mut self,
        one: Rewrite<N>,
        other: Rewrite<M>,
        allowance: f64,
    ) -> Option<bool> {
        let (first, second) = (self.join::<N, RULES>(one)?, self.join::<M, RULES>(other)?);
        let [(cost, opened), (other_cost, other_opened)] =
            [self.price(one.0, &first), self.price(other.0, &second)];
        let rise =
            (cost - self.solution.costs[one.0.route]) + (other_cost - self.solution.costs[other.0.route]);
        let (walked, is_made) =
            (first.walked() + second.walked(), rise < allowance && self.has_spare(opened + other_opened));
        if is_made {
            self.write_tail::<N, RULES>(one, 0);
            self.write_tail::<M, RULES>(other, 1);
            self.adopt_tail::<RULES>(one.0, 0, cost, opened);
            self.adopt_tail::<RULES>(other.0, 1, other_cost, other_opened);
        }
        self.work += walked as u64 / 8;
        Some(is_made)
    }

    /// Moves a span into a cut outside it, where it is served as `parts`.
    #[inline(never)]
    pub(super) fn transfer<const RULES: bool>(
        &mut self,
        span: Span,
        parts: [Span; 2],
        to: Cut,
        allowance: f64,
    ) -> Option<bool> {
        let ([head, rest], from, after) = (parts, span.start(), self.tail(span.end()));
        if to.route != span.route {
            self.rewrite_two::<1, 3, RULES>((from, [after]), (to, [head, rest, self.tail(to)]), allowance)
        } else if to.after <= span.after {
            self.rewrite_one::<4, RULES>((to, [head, rest, Span::new(to, from), after]), allowance)
        } else {
            self.rewrite_one::<4, RULES>(
                (from, [Span::new(span.end(), to), head, rest, self.tail(to)]),
                allowance,
            )
        }
    }

    #[inline(always)]
    fn join<const N: usize, const RULES: bool>(
        &self,
        (cut, spans): Rewrite<N>,
    ) -> Option<Joined<'_, N, RULES>> {
        let routes = &self.solution.routes;
        // A loop, since `array::map` is not inlined here.
        let mut pieces = [routes[cut.route].piece(0, 0); N];
        for (piece, span) in pieces.iter_mut().zip(spans) {
            let route = if RULES && span.route == SITES { &self.sites } else { &routes[span.route] };
            *piece = route.piece(span.after, span.last).reversed_if(span.reversed);
        }
        Joined::new(self.problem, &routes[cut.route], cut.after, pieces)
    }

    /// A route's cost, and 1 if it puts a vehicle to use or -1 if it frees one.
    #[inline(always)]
    fn price(&self, cut: Cut, route: &impl Timed) -> (f64, isize) {
        let was_used = self.solution.routes[cut.route].totals().is_used;
        (
            self.evaluator.cost(self.problem, route),
            isize::from(route.totals().is_used) - isize::from(was_used),
        )
    }

    #[inline(always)]
    fn has_spare(&self, vehicles: isize) -> bool {
        vehicles <= self.solution.spare_vehicles
    }

    /// Out of line, since few moves get this far.
    #[inline(never)]
    fn write_tail<const N: usize, const RULES: bool>(&mut self, rewrite: Rewrite<N>, slot: usize) {
        let mut tail = std::mem::take(&mut self.tails[slot]);
        self.join::<N, RULES>(rewrite).inspect(|joined| joined.write_tail(self.problem, &mut tail));
        self.tails[slot] = tail;
    }

    fn adopt_tail<const RULES: bool>(&mut self, cut: Cut, slot: usize, cost: f64, opened: isize) {
        self.solution.routes[cut.route].replace_tail::<RULES>(self.problem, cut.after, &self.tails[slot]);
        self.solution.index(self.problem, cut.route, cut.after);
        self.solution.spare_vehicles -= opened;
        self.record_cost(cut.route, cost);
        self.work += self.tails[slot].len() as u64 / 16;
    }
}
