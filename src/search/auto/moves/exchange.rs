//! Two routes that meet trade pieces: their tails (2-opt*), or what lies up to their next meeting (CROSS exchange).

use super::rewrite::Span;
use crate::search::auto::annealer::Annealer;
use crate::search::auto::solution::Cut;

pub struct Exchange {
    /// One of them may be empty.
    spans: [Span; 2],
}

impl Exchange {
    /// The routes meet at `a` and `b`.
    #[inline]
    pub fn draw(annealer: &mut Annealer, a: Cut, b: Cut) -> Option<Self> {
        let (solution, odds) = (&annealer.solution, &annealer.mix.odds);
        let (c, d) = match annealer.random.unit() {
            draw if draw < odds.exchange_tails => (solution.end(a), solution.end(b)),
            draw if draw < odds.exchange_tails + odds.exchange_levels => {
                let level = solution.sides(a).1.level().min(annealer.problem.levels() - 1);
                let level_end = |cut: Cut| cut.at(solution.routes[cut.route].last_of(level, usize::MAX));
                (level_end(a), level_end(b))
            }
            draw if draw > 1.0 - odds.exchange_short => (annealer.nearby(a), annealer.nearby(b)),
            _ => (0..odds.meeting_tries).find_map(|_| {
                let c = annealer.anywhere_along(a);
                Some((c, annealer.partner(c).filter(|d| d.route == b.route)?))
            })?,
        };
        if c.after >= a.after && d.after >= b.after {
            ((c, d) != (a, b)).then(|| Self { spans: [Span::new(a, c), Span::new(b, d)] })
        } else {
            (c.after <= a.after && d.after <= b.after)
                .then(|| Self { spans: [Span::new(c, a), Span::new(d, b)] })
        }
    }

    #[inline]
    pub fn attempt<const RULES: bool>(self, annealer: &mut Annealer, allowance: f64) -> Option<bool> {
        let [one, other] = self.spans;
        let first = (one.start(), [other, annealer.tail(one.end())]);
        annealer.rewrite_two::<2, 2, RULES>(
            first,
            (other.start(), [one, annealer.tail(other.end())]),
            allowance,
        )
    }
}
