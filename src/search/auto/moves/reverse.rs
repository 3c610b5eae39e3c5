//! Serves a piece of two-way tasks backwards, where it is: 2-opt.

use super::rewrite::Span;
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;

pub struct Reverse {
    span: Span,
}

impl Reverse {
    /// The piece starts or ends at this cut.
    #[inline]
    pub fn draw(annealer: &mut Annealer, a: Cut) -> Option<Self> {
        let b = if a.after == 0 || annealer.random.chance(annealer.mix.odds.reverse_short) {
            annealer.nearby(a)
        } else {
            let next = annealer.near(annealer.neighbours.after(annealer.solution.sides(a).0.visit))?;
            annealer.solution.find(next.task()).filter(|b| b.route == a.route)?
        };
        Some(Self { span: annealer.reversed(Span::between(a, b)?)? })
    }

    #[inline]
    pub fn attempt<const RULES: bool>(self, annealer: &mut Annealer, allowance: f64) -> Option<bool> {
        annealer.rewrite_one::<2, RULES>(
            (self.span.start(), [self.span, annealer.tail(self.span.end())]),
            allowance,
        )
    }
}
