//! Moves a piece of any length next to a neighbour of its first or last task, or into a deadhead.

use super::rewrite::Span;
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;

pub struct Relocate {
    /// It may be served backwards where it goes.
    span: Span,
    to: Cut,
}

impl Relocate {
    /// The piece lies between two cuts of one route.
    #[inline]
    pub fn draw(annealer: &mut Annealer, a: Cut, b: Cut) -> Option<Self> {
        let mut span = Span::between(a, b)?;
        let (mut enters, mut leaves) =
            (annealer.solution.sides(span.start()).1.visit, annealer.solution.sides(span.end()).0.visit);
        if annealer.problem.has_two_way
            && annealer.random.chance(0.5)
            && let Some(reversed) = annealer.reversed(span)
        {
            (span, enters, leaves) = (reversed, leaves.flipped(), enters.flipped());
        }
        let to = if annealer.random.chance(annealer.settings.odds.into_deadhead) {
            annealer.deadhead_cut()?
        } else if annealer.random.chance(0.5) {
            annealer.cut_leading_to(enters)?
        } else {
            annealer.cut_following(leaves)?
        };
        (!span.touches(to)).then_some(Self { span, to })
    }

    #[inline]
    pub fn attempt<const RULES: bool>(self, annealer: &mut Annealer, allowance: f64) -> Option<bool> {
        let Self { span, to } = self;
        annealer.transfer::<RULES>(span, [span, Span::new(to, to)], to, allowance)
    }
}
