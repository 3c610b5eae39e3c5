//! The segments between a route's refills and windowed tasks, at which its prefix sums break down.
//!
//! Between two breaks a segment is a difference of prefix sums. Across them it is merged from a segment tree with
//! a leaf for each break, so the cost grows with the logarithm of the breaks, and not with the tasks.

use super::{Segment, Stop};
use crate::paths::{Problem, Vehicle};

#[derive(Clone, Debug, Default)]
pub struct Breaks {
    /// In order.
    pub positions: Vec<u32>,
    /// By position: how many breaks there are up to and including it. Empty in a plain problem.
    counts: Vec<u32>,
    /// By break: the route from its start up to and including it.
    heads: Vec<Segment>,
    /// Node `n` merges nodes `2n` and `2n + 1`. The second half are the leaves: from one break to the next.
    tree: Vec<Segment>,
}

impl Breaks {
    pub fn rebuild(&mut self, problem: &Problem, vehicle: &Vehicle, stops: &[Stop]) {
        self.positions.clear();
        self.counts.clear();
        for (stop, position) in stops.iter().zip(0..) {
            if stop.is_break {
                self.positions.push(position);
            }
            self.counts.push(self.positions.len() as u32);
        }
        let count = self.positions.len();
        self.heads.clear();
        self.tree.resize(2 * count, Segment::deadhead(0.0));
        let (mut head, mut before) = (Segment::start(vehicle), &stops[0]);
        for (leaf, &position) in self.tree[count..].iter_mut().zip(&self.positions) {
            let (previous, stop) = (&stops[position as usize - 1], &stops[position as usize]);
            let approach = Segment::work(previous.end - before.end + stop.link, previous.load - before.load);
            *leaf = approach.then::<true>(stop.segment::<true>(problem), vehicle);
            (head, before) = (head.then::<true>(*leaf, vehicle), stop);
            self.heads.push(head);
        }
        for node in (1..count).rev() {
            self.tree[node] = self.tree[2 * node].then::<true>(self.tree[2 * node + 1], vehicle);
        }
    }

    #[inline]
    pub fn count_up_to(&self, position: usize) -> usize {
        self.counts.get(position).map_or(0, |&count| count as usize)
    }

    /// The route from its start up to and including a position; `None` if that holds no break.
    #[inline]
    pub fn head(&self, vehicle: &Vehicle, stops: &[Stop], last: usize) -> Option<Segment> {
        let index = self.count_up_to(last).checked_sub(1)?;
        Some(self.heads[index].then::<true>(self.after_break(stops, index, last), vehicle))
    }

    /// The stops `after + 1..=last`, without the deadhead to the first; `None` if they hold no break.
    #[inline]
    pub fn between(
        &self,
        problem: &Problem,
        vehicle: &Vehicle,
        stops: &[Stop],
        after: usize,
        last: usize,
    ) -> Option<Segment> {
        let (first, end) = (self.count_up_to(after), self.count_up_to(last));
        (first < end).then(|| self.across(problem, vehicle, stops, after, last))
    }

    /// Out of line: it is long, and would be copied into every move.
    #[inline(never)]
    fn across(
        &self,
        problem: &Problem,
        vehicle: &Vehicle,
        stops: &[Stop],
        after: usize,
        last: usize,
    ) -> Segment {
        let (first, end) = (self.count_up_to(after), self.count_up_to(last));
        let (start, position) = (&stops[after + 1], self.positions[first] as usize);
        let stop = &stops[position];
        let driven = (stop.end - start.end) + (start.service - stop.service);
        let approach = Segment::work(driven, stops[position - 1].load - stops[after].load);
        let mut front = approach.then::<true>(stop.segment::<true>(problem), vehicle);
        let mut back = self.after_break(stops, end - 1, last);
        let (mut low, mut high) = (self.positions.len() + first + 1, self.positions.len() + end);
        while low < high {
            if low % 2 == 1 {
                front = front.then::<true>(self.tree[low], vehicle);
            }
            if high % 2 == 1 {
                back = self.tree[high - 1].then::<true>(back, vehicle);
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
        front.then::<true>(back, vehicle)
    }

    /// From the end of a break to the end of a position that comes before the next.
    #[inline]
    fn after_break(&self, stops: &[Stop], index: usize, last: usize) -> Segment {
        let (from, to) = (&stops[self.positions[index] as usize], &stops[last]);
        Segment::work(to.end - from.end, to.load - from.load)
    }

    pub fn copy_from(&mut self, source: &Self) {
        if self.counts.is_empty() && source.counts.is_empty() {
            return;
        }
        self.positions.clone_from(&source.positions);
        self.counts.clone_from(&source.counts);
        self.heads.clone_from(&source.heads);
        self.tree.clone_from(&source.tree);
    }
}
