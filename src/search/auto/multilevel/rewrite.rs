//! Makes a move on a contraction.

use super::layout::Layout;
use crate::paths::Visit;
use std::ops::Range;

/// A change to the routes, by cuts.
#[derive(Clone, Debug)]
pub enum Move {
    /// What lies between two cuts goes to a third. It is served from `entry` on, and then from its start.
    Relocate { piece: Range<usize>, entry: usize, reversed: bool, to: usize },
    /// It is served backwards where it is.
    Reverse(Range<usize>),
    /// Two routes trade what lies between these cuts.
    Exchange(Range<usize>, Range<usize>),
}

impl Move {
    /// Returns how many visits it wrote. `buffers` are for them.
    pub fn apply(self, layout: &mut Layout, [first, second]: &mut [Vec<Visit>; 2]) -> usize {
        let next = &layout.next;
        let before = |cut: usize| &next[layout.beside(cut).start..cut];
        let after = |cut: usize| &next[cut..layout.beside(cut).end - 1];
        let routes = match self {
            Self::Exchange(one, other) => {
                fill(first, [before(one.start), &next[other.clone()], after(one.end)]);
                fill(second, [before(other.start), &next[one.clone()], after(other.end)]);
                [one.start, other.start]
            }
            Self::Reverse(piece) => {
                fill(first, [before(piece.start), after(piece.start)]);
                reverse(&mut first[before(piece.start).len()..][..piece.len()]);
                [piece.start; 2]
            }
            Self::Relocate { piece, entry, reversed, to } => {
                let (one, two) = (&next[entry..piece.end], &next[piece.start..entry]);
                let mut position = before(to).len();
                if layout.route_of(to) != layout.route_of(piece.start) {
                    fill(first, [before(to), one, two, after(to)]);
                    fill(second, [before(piece.start), after(piece.end)]);
                } else if to < piece.start {
                    fill(first, [before(to), one, two, &next[to..piece.start], after(piece.end)]);
                } else {
                    fill(first, [before(piece.start), &next[piece.end..to], one, two, after(to)]);
                    position -= piece.len();
                }
                if reversed {
                    reverse(&mut first[position..][..piece.len()]);
                }
                [to, piece.start]
            }
        };
        match routes.map(|cut| layout.route_of(cut)) {
            [one, other] if one == other => {
                layout.rewrite(one, first);
                first.len()
            }
            [one, other] => {
                layout.rewrite_two((one, first), (other, second));
                first.len() + second.len()
            }
        }
    }
}

#[inline]
fn fill<const N: usize>(visits: &mut Vec<Visit>, parts: [&[Visit]; N]) {
    visits.clear();
    parts.into_iter().for_each(|part| visits.extend_from_slice(part));
}

fn reverse(visits: &mut [Visit]) {
    visits.reverse();
    visits.iter_mut().for_each(|visit| *visit = visit.flipped());
}
