//! The moves on a contraction. Each draws its first cuts, and scans all that could be its last.
//!
//! Every cut of a scan gets its own Metropolis threshold, and the one that is furthest below it wins.

use super::layout::Layout;
use super::rewrite::Move;
use super::settings::Odds;
use crate::Simd;
use crate::kernels::relink::{Amounts, Cheapest, DETOUR, EXCHANGE, INSERTION, Probe, Scan, WIDTH};
use crate::random::Random;
use std::hint::select_unpredictable;
use std::ops::Range;

/// The cuts along a route that one CROSS exchange tries as its second.
const CROSSINGS: usize = 16;

/// A move, and the rise in cost that it was chosen by: the true one, less its noise.
pub type Priced = (Move, f32);

/// Draws one move.
pub struct Draw<'a> {
    pub layout: &'a Layout,
    pub odds: &'a Odds,
    pub simd: Simd,
    pub temperature: f32,
    /// Exponential variates of mean 1: many more than there are cuts.
    pub noise: &'a [f32],
    pub random: &'a mut Random,
    /// The passes of the kernel so far, or their like.
    pub passes: usize,
}

/// Some blocks as they would be served elsewhere.
#[derive(Clone, Copy)]
struct Piece {
    from: u32,
    to: u32,
    amounts: Amounts,
    entry: usize,
    reversed: bool,
}

impl<'a> Draw<'a> {
    /// A move to make, if the draw finds one.
    #[inline]
    pub fn next(&mut self) -> Option<Priced> {
        let (odds, cut) = (self.odds, self.first_cut());
        if self.layout.contraction.has_two_way && self.random.chance(odds.reverse) {
            return self.reverse(cut);
        }
        let mut draw = self.random.unit();
        let mut is_drawn = |share: f64| {
            draw -= share;
            draw < 0.0
        };
        if is_drawn(odds.relocate_short) {
            let other = self.nearby(cut);
            self.relocate(cut, other)
        } else if is_drawn(odds.relocate_long) {
            let other = self.end_of_piece(cut, false)?;
            self.relocate(cut, other)
        } else if is_drawn(odds.splice_loop) {
            let other = self.end_of_piece(cut, true)?;
            self.splice_loop(cut, other)
        } else if is_drawn(odds.exchange_tails) {
            self.exchange_tails(cut)
        } else {
            self.cross(cut)
        }
    }

    /// Of a few cuts, the one with the longest deadhead.
    #[inline]
    fn first_cut(&mut self) -> usize {
        let (count, link) = (self.layout.cut_count(), &self.layout.cuts.link);
        (1..self.odds.first_cut_tries).fold(self.random.below(count), |cut, _| {
            let other = self.random.below(count);
            select_unpredictable(link[other] > link[cut], other, cut)
        })
    }

    /// A cut a few blocks before or after this one.
    fn nearby(&mut self, cut: usize) -> usize {
        let (own, longest) = (self.layout.beside(cut), 1 << self.random.below(4));
        let distance = 1 + self.random.below(longest);
        let other =
            select_unpredictable(self.random.chance(0.5), cut + distance, cut.saturating_sub(distance));
        other.clamp(own.start, own.end - 1)
    }

    /// A cut of the same route, such that taking out what lies between the two saves much, or adds little.
    /// A piece that is to be `closed` must also end near its start.
    fn end_of_piece(&mut self, cut: usize, closed: bool) -> Option<usize> {
        let (own, zeros) = (self.layout.beside(cut), self.layout.contraction.zeros());
        let (mut earlier, mut later) = (self.probe(cut, own.start..cut), self.probe(cut, cut + 1..own.end));
        if !closed {
            (earlier.outward, later.inward) = (zeros, zeros);
        }
        self.partner(&[earlier, later])
    }

    /// The cut that could exchange its deadhead with the probes' at the least cost.
    fn partner(&mut self, probes: &[Probe]) -> Option<usize> {
        let found = self.scan::<DETOUR>(probes, self.odds.partner_heat * self.temperature);
        found.rise.is_finite().then_some(found.cut)
    }

    /// The two sides of one cut, to be joined to those of some others.
    #[inline]
    fn probe(&self, cut: usize, cuts: Range<usize>) -> Probe<'a> {
        let layout = self.layout;
        Probe {
            cuts,
            inward: layout.contraction.to(layout.cuts.right[cut]),
            outward: layout.contraction.from(layout.cuts.left[cut]),
            head: layout.head(cut),
            tail: layout.tail(cut),
            offset: -layout.cuts.cost[cut],
        }
    }

    /// The same, for all cuts of the other routes.
    #[inline]
    fn probe_others(&self, cut: usize) -> [Probe<'a>; 2] {
        let own = self.layout.beside(cut);
        [self.probe(cut, 0..own.start), self.probe(cut, own.end..self.layout.cut_count())]
    }

    #[inline]
    fn draw_noise(&mut self) -> &'a [f32] {
        &self.noise[self.random.below(self.noise.len() - self.layout.cut_count() - WIDTH - CROSSINGS)..]
    }

    #[inline]
    fn scan<const KIND: u8>(&mut self, probes: &[Probe], temperature: f32) -> Cheapest {
        let (Layout { cuts, prices, .. }, noise) = (self.layout, self.draw_noise());
        let found =
            Scan { simd: self.simd, cuts, prices: *prices, noise, temperature }.cheapest::<KIND>(probes);
        self.passes += found.passes + probes.len();
        found
    }

    /// The cheapest cut, if it passes the Metropolis rule.
    #[inline]
    fn accepted<const KIND: u8>(&mut self, probes: &[Probe]) -> Option<Cheapest> {
        Some(self.scan::<KIND>(probes, self.temperature)).filter(|found| found.rise < 0.0)
    }

    fn relocate(&mut self, one: usize, other: usize) -> Option<Priced> {
        let (cuts, layout) = (one.min(other)..one.max(other), self.layout);
        if cuts.is_empty() {
            return None;
        }
        let (from, to, amounts) =
            (layout.cuts.right[cuts.start], layout.cuts.left[cuts.end], self.between(&cuts));
        let may_reverse = layout.contraction.has_two_way && self.random.chance(0.5);
        let piece = may_reverse.then(|| self.reversed(cuts.clone())).flatten();
        self.insert(
            cuts.clone(),
            piece.unwrap_or(Piece { from, to, amounts, entry: cuts.start, reversed: false }),
        )
    }

    /// Closes a piece into a loop, and enters it anywhere.
    fn splice_loop(&mut self, one: usize, other: usize) -> Option<Priced> {
        let (cuts, layout) = (one.min(other)..one.max(other), self.layout);
        if cuts.len() < 2 {
            return self.relocate(one, other);
        }
        let entry = cuts.start + 1 + self.random.below(cuts.len() - 1);
        let amounts = self.between(&cuts) + layout.drive(cuts.end, cuts.start) - layout.link(entry);
        let (from, to) = (layout.cuts.right[entry], layout.cuts.left[entry]);
        self.insert(cuts, Piece { from, to, amounts, entry, reversed: false })
    }

    #[inline]
    fn between(&self, cuts: &Range<usize>) -> Amounts {
        self.layout.head(cuts.end) - self.layout.head(cuts.start) - self.layout.link(cuts.start)
    }

    /// `None` if it has a one-way block.
    fn reversed(&mut self, cuts: Range<usize>) -> Option<Piece> {
        let (contraction, visits) = (&self.layout.contraction, &self.layout.next[cuts.clone()]);
        let from = contraction.block(visits.last()?.flipped()).from;
        let (mut to, mut amounts) = (None, Amounts::default());
        for visit in visits.iter().rev() {
            let block = Some(contraction.block(visit.flipped())).filter(|block| block.two_way)?;
            let link = to.replace(block.to).map_or(0.0, |place| contraction.deadhead(place, block.from));
            amounts = amounts + block.amounts + Amounts::drive(link);
        }
        self.passes += visits.len() / 4;
        Some(Piece { from, to: to?, amounts, entry: cuts.start, reversed: true })
    }

    /// Takes out what lies between these cuts, and puts it back as `piece` at any other.
    #[inline]
    fn insert(&mut self, cuts: Range<usize>, piece: Piece) -> Option<Priced> {
        let (layout, own) = (self.layout, self.layout.beside(cuts.start));
        let rest = layout.head(cuts.start) + layout.drive(cuts.start, cuts.end) + layout.tail(cuts.end);
        let removed = self.between(&cuts) + layout.link(cuts.start) + layout.link(cuts.end)
            - layout.drive(cuts.start, cuts.end);
        let (inward, outward) = (layout.contraction.to(piece.from), layout.contraction.from(piece.to));
        let probe =
            |cuts, tail, offset| Probe { cuts, inward, outward, tail, head: Amounts::default(), offset };
        let removal = layout.prices.cost(rest) - layout.cuts.cost[cuts.start];
        let found = self.accepted::<INSERTION>(&[
            probe(0..own.start, piece.amounts, removal),
            probe(own.start..cuts.start, piece.amounts - removed, 0.0),
            probe(cuts.end + 1..own.end, piece.amounts - removed, 0.0),
            probe(own.end..layout.cut_count(), piece.amounts, removal),
        ])?;
        Some((
            Move::Relocate { piece: cuts, entry: piece.entry, reversed: piece.reversed, to: found.cut },
            found.rise,
        ))
    }

    /// 2-opt, with every later cut of the route up to its next one-way block.
    fn reverse(&mut self, first: usize) -> Option<Priced> {
        let (layout, noise) = (self.layout, self.draw_noise());
        let (contraction, cuts) = (&layout.contraction, &layout.cuts);
        let blocks = layout.next[first..layout.beside(first).end - 1]
            .iter()
            .map(|visit| contraction.block(visit.flipped()));
        let mut blocks = blocks.take_while(|block| block.two_way).peekable();
        let (end, load) = (blocks.peek()?.to, cuts.head_load[first] + cuts.tail_load[first]);
        let (mut best, mut start, mut time) = ((0.0, first), None, cuts.head_time[first]);
        for (block, last) in blocks.zip(first + 1..) {
            time += block.amounts.time
                + start.replace(block.from).map_or(0.0, |next| contraction.deadhead(block.to, next));
            let drives = contraction.deadhead(cuts.left[first], block.from)
                + contraction.deadhead(end, cuts.right[last]);
            let cost = layout.prices.cost(Amounts { time: time + drives + cuts.tail_time[last], load });
            let rise = cost - cuts.cost[first] - self.temperature * noise[last];
            best = select_unpredictable(rise < best.0, (rise, last), best);
            self.passes += last % 2;
        }
        (best.1 > first).then_some((Move::Reverse(first..best.1), best.0))
    }

    /// 2-opt*, with every cut of the other routes.
    fn exchange_tails(&mut self, cut: usize) -> Option<Priced> {
        let Cheapest { cut: other, rise, .. } = self.accepted::<EXCHANGE>(&self.probe_others(cut))?;
        Some((
            Move::Exchange(cut..self.layout.beside(cut).end - 1, other..self.layout.beside(other).end - 1),
            rise,
        ))
    }

    /// CROSS exchange: finds a cut `b` where another route comes near `a`, and then the best pair of cuts on the same
    /// side of those two. That second exchange can restore the balance that the first upsets.
    fn cross(&mut self, a: usize) -> Option<Priced> {
        let (layout, b) = (self.layout, self.partner(&self.probe_others(a))?);
        let (own, theirs) = (layout.beside(a), layout.beside(b));
        // What exchanging at `a` and `b` adds to the heads of later cuts, or to the tails of earlier ones.
        let to_head = |a, b| layout.head(b) + layout.drive(b, a) - layout.head(a) - layout.link(a);
        let to_tail = |a, b| layout.drive(a, b) + layout.tail(b) - layout.link(a) - layout.tail(a);
        let sides = [
            (theirs.start..b, to_tail(b, a), to_tail(a, b)),
            (b + 1..theirs.end, to_head(a, b), to_head(b, a)),
        ];
        let count = CROSSINGS.min(own.len() - 1);
        let first = own.start + self.random.below(own.len() - count);
        let cut = |index: usize| (first + index + usize::from(first + index >= a)).min(own.end - 1);
        let probes: [Probe; CROSSINGS] = std::array::from_fn(|index| {
            let (cuts, head, tail) = sides[usize::from(cut(index) > a)].clone();
            let probe = self.probe(cut(index), cuts);
            Probe { head: probe.head + head, tail: probe.tail + tail, ..probe }
        });
        let found = self.accepted::<EXCHANGE>(&probes[..count])?;
        let (c, d) = (cut(found.probe), found.cut);
        Some((Move::Exchange(a.min(c)..a.max(c), b.min(d)..b.max(d)), found.rise))
    }
}
