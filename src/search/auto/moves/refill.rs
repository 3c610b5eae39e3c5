//! Adds a refill to a route, drops one, or moves one along it. Other moves carry refills with their pieces.

use super::rewrite::Span;
use crate::routes::best_site;
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;

pub struct ChangeRefill {
    /// Either may be empty: the stop that goes, and the one that comes.
    dropped: Span,
    added: Span,
    to: Cut,
}

impl ChangeRefill {
    /// A new refill goes into this cut, or near the one that it replaces.
    pub fn draw(annealer: &mut Annealer, mut to: Cut) -> Option<Self> {
        let route = &annealer.solution.routes[to.route];
        let refills =
            || route.breaks().iter().map(|&at| at as usize).filter(|&at| route.stops()[at].is_refill);
        // One draw more than there are refills, which drops none.
        let old = refills().nth(annealer.random.below(refills().count() + 1));
        let dropped =
            old.map_or(Span::new(to, to), |position| Span::new(to.at(position - 1), to.at(position)));
        if old.is_some() {
            match annealer.random.below(4) {
                0 => return Some(Self { dropped, added: Span::new(to, to), to: dropped.start() }),
                1 => {}
                _ => to = annealer.anywhere_along(dropped.start()),
            }
        }
        let (problem, (before, after)) = (annealer.problem, annealer.solution.sides(to));
        let (_, site) =
            best_site(problem, &annealer.solution.routes[to.route].vehicle, before.to, after.from)?;
        Some(Self { dropped, added: Span::site(site.task().index() - problem.task_count()), to })
    }

    pub fn attempt(self, annealer: &mut Annealer, allowance: f64) -> Option<bool> {
        annealer.transfer::<true>(self.dropped, [self.added, Span::new(self.to, self.to)], self.to, allowance)
    }
}
