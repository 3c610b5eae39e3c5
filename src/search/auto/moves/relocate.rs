//! Moves a piece of any length next to a neighbour of its first or last task, or into a deadhead.

use super::rewrite::Span;
use crate::paths::Visit;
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
        let to = if annealer.random.chance(annealer.mix.odds.into_deadhead) {
            annealer.deadhead_cut()?
        } else if annealer.random.chance(annealer.mix.odds.shortest_detour) {
            shortest_detour(annealer, span, enters, leaves)?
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

/// Of the cuts beside the nearest neighbours at one end of a piece, the one that it adds the least driving to.
#[inline]
fn shortest_detour(annealer: &mut Annealer, span: Span, enters: Visit, leaves: Visit) -> Option<Cut> {
    let (problem, solution, is_before) = (annealer.problem, &annealer.solution, annealer.random.chance(0.5));
    let neighbours =
        if is_before { annealer.neighbours.before(enters) } else { annealer.neighbours.after(leaves) };
    let (from, to, mut ties) = (problem.pass(enters).from, problem.pass(leaves).to, annealer.random.bits());
    let mut best = (f64::INFINITY, None);
    for neighbour in neighbours.iter().take(annealer.mix.odds.detour_tries) {
        let cut = solution.find(neighbour.task()).map(|cut| cut.at(cut.after - usize::from(!is_before)));
        if let Some(cut) = cut.filter(|&cut| !span.touches(cut)) {
            let (left, right) = solution.sides(cut);
            // A little noise, so that every one of equal cuts has its turn.
            let detour = problem.deadhead(left.to, from) + problem.deadhead(to, right.from) - right.link
                + (ties & 63) as f64 * 1e-4;
            best = std::hint::select_unpredictable(detour < best.0, (detour, Some(cut)), best);
            ties >>= 6;
        }
    }
    best.1
}
