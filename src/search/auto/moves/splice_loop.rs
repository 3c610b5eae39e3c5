//! Closes a piece into a loop, and splices it in where it meets a route. In a network that can be driven without
//! deadheads, this is what shifts work from one vehicle to another at no cost.

use super::rewrite::Span;
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;

pub struct SpliceLoop {
    span: Span,
    /// Where in the piece the vehicle enters the loop.
    entry: Cut,
    to: Cut,
}

impl SpliceLoop {
    /// The piece lies between two cuts of one route that are near each other.
    #[inline]
    pub fn draw(annealer: &mut Annealer, a: Cut, b: Cut) -> Option<Self> {
        let span = Span::between(a, b)?;
        let length = span.last - span.after;
        (0..annealer.mix.odds.meeting_tries.min(length)).find_map(|_| {
            let entry = a.at(span.after + 1 + annealer.random.below(length));
            let to = annealer.partner(entry).filter(|&to| !span.touches(to))?;
            Some(Self { span, entry, to })
        })
    }

    #[inline]
    pub fn attempt<const RULES: bool>(self, annealer: &mut Annealer, allowance: f64) -> Option<bool> {
        let Self { span, entry, to } = self;
        annealer.transfer::<RULES>(
            span,
            [Span::new(entry, span.end()), Span::new(span.start(), entry)],
            to,
            allowance,
        )
    }
}
