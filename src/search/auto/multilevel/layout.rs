//! The routes of a contraction, one after another in the arrays that the kernel scans.
//!
//! A route of n blocks has n + 1 cuts, and cuts are numbered through all routes. Times count from the due time.

use super::contraction::{Contraction, END};
use crate::kernels::relink::{Amounts, Cuts, Prices};
use crate::paths::{Sequences, Visit};
use std::ops::Range;

pub struct Layout {
    pub contraction: Contraction,
    pub prices: Prices,
    pub due: f64,
    pub cuts: Cuts,
    /// By cut: the visit after it, unless it is its route's last, and its route.
    pub next: Vec<Visit>,
    route_of: Vec<u32>,
    /// By route: its first cut. Then the number of cuts.
    firsts: Vec<usize>,
}

impl Layout {
    pub fn new(contraction: Contraction, sequences: &[Vec<Visit>]) -> Self {
        let mut firsts = vec![0];
        for (route, sequence) in sequences.iter().enumerate() {
            firsts.push(firsts[route] + sequence.len() + 1);
        }
        let count = firsts[sequences.len()];
        let (cuts, next, route_of) = (Cuts::new(count), vec![Visit::new(0); count], vec![0; count]);
        let mut layout =
            Self { contraction, prices: Prices::default(), due: 0.0, cuts, next, route_of, firsts };
        sequences.iter().enumerate().for_each(|(route, sequence)| layout.rewrite(route, sequence));
        layout
    }

    pub fn reprice(&mut self, prices: Prices, due: f64) {
        (self.prices, self.due) = (prices, due);
        (0..self.route_count()).for_each(|route| self.time(route));
    }

    #[inline]
    pub fn route_count(&self) -> usize {
        self.firsts.len() - 1
    }

    #[inline]
    pub fn cut_count(&self) -> usize {
        self.next.len()
    }

    #[inline]
    pub fn route_of(&self, cut: usize) -> usize {
        self.route_of[cut] as usize
    }

    /// The cuts of this cut's route.
    #[inline]
    pub fn beside(&self, cut: usize) -> Range<usize> {
        self.firsts[self.route_of(cut)]..self.firsts[self.route_of(cut) + 1]
    }

    #[inline]
    pub fn sequence(&self, route: usize) -> &[Visit] {
        &self.next[self.firsts[route]..self.firsts[route + 1] - 1]
    }

    pub fn sequences(&self) -> Sequences {
        (0..self.route_count()).map(|route| self.sequence(route).to_vec()).collect()
    }

    /// A route up to a cut.
    #[inline]
    pub fn head(&self, cut: usize) -> Amounts {
        Amounts { time: self.cuts.head_time[cut], load: self.cuts.head_load[cut] }
    }

    /// A route after a cut's deadhead.
    #[inline]
    pub fn tail(&self, cut: usize) -> Amounts {
        Amounts { time: self.cuts.tail_time[cut], load: self.cuts.tail_load[cut] }
    }

    #[inline]
    pub fn link(&self, cut: usize) -> Amounts {
        Amounts::drive(self.cuts.link[cut])
    }

    /// The deadhead from the place before one cut to the place after another.
    #[inline]
    pub fn drive(&self, from: usize, to: usize) -> Amounts {
        Amounts::drive(self.contraction.deadhead(self.cuts.left[from], self.cuts.right[to]))
    }

    /// What a route ends with.
    #[inline]
    pub fn totals(&self, route: usize) -> Amounts {
        let last = self.firsts[route + 1] - 1;
        self.head(last) + self.link(last)
    }

    /// When a route truly ends, on the problem's clock.
    pub fn unpadded_end(&self, route: usize) -> f64 {
        let blocks = self.sequence(route).iter().map(|&visit| self.contraction.block(visit));
        let padding: f32 = blocks.map(|block| block.amounts.time - block.service).sum();
        self.due + f64::from(self.totals(route).time - padding)
    }

    /// Gives a route as many visits as it had.
    pub fn rewrite(&mut self, route: usize, sequence: &[Visit]) {
        let (first, end) = (self.firsts[route], self.firsts[route + 1]);
        self.next[first..end - 1].copy_from_slice(sequence);
        self.route_of[first..end].fill(route as u32);
        self.time(route);
    }

    /// Gives two routes as many visits as they had together.
    pub fn rewrite_two(&mut self, one: (usize, &[Visit]), other: (usize, &[Visit])) {
        let (low, high) = if one.0 < other.0 { (one, other) } else { (other, one) };
        let between = self.firsts[low.0 + 1]..self.firsts[high.0];
        let to = self.firsts[low.0] + low.1.len() + 1;
        if to != between.start && !between.is_empty() {
            self.cuts.copy_within(between.clone(), to);
            self.next.copy_within(between.clone(), to);
            self.route_of.copy_within(between.clone(), to);
        }
        self.firsts[low.0 + 1..=high.0].iter_mut().for_each(|first| *first = *first + to - between.start);
        self.rewrite(low.0, low.1);
        self.rewrite(high.0, high.1);
    }

    /// Works out a route's cuts from its visits.
    fn time(&mut self, route: usize) {
        let (own, contraction, cuts) =
            (self.firsts[route]..self.firsts[route + 1], &self.contraction, &mut self.cuts);
        let (sequence, start) = (&self.next[own.start..own.end - 1], contraction.heads[route]);
        let (left, right, link) =
            (&mut cuts.left[own.clone()], &mut cuts.right[own.clone()], &mut cuts.link[own.clone()]);
        let (head_time, head_load) = (&mut cuts.head_time[own.clone()], &mut cuts.head_load[own.clone()]);
        let (mut place, mut head) =
            (start.place, Amounts { time: (start.time - self.due) as f32, load: start.load });
        for (cut, &visit) in sequence.iter().enumerate() {
            let block = contraction.block(visit);
            (left[cut], right[cut], link[cut]) = (place, block.from, contraction.deadhead(place, block.from));
            (head_time[cut], head_load[cut]) = (head.time, head.load);
            (place, head) =
                (block.to, head + Amounts { time: link[cut] + block.amounts.time, ..block.amounts });
        }
        let last = sequence.len();
        (left[last], right[last], link[last]) = (place, END, contraction.deadhead(place, END));
        (head_time[last], head_load[last]) = (head.time, head.load);
        let totals = head + Amounts::drive(link[last]);
        for ((tail, head), link) in cuts.tail_time[own.clone()].iter_mut().zip(head_time).zip(link) {
            *tail = totals.time - (*head + *link);
        }
        for (tail, head) in cuts.tail_load[own.clone()].iter_mut().zip(head_load) {
            *tail = totals.load - *head;
        }
        cuts.cost[own].fill(self.prices.cost(totals));
    }
}
