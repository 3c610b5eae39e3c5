//! One closed tour through the tasks of a level.
//!
//! Tasks that meet end to start are linked first, and the rest to the nearest free start. Pairs of links are
//! exchanged while that saves time, and the cycles that result are merged where that costs least. Where the streets balance, this is an Euler tour; elsewhere it
//! is one of the streets plus the deadheads that balance them.

use super::orient::orient;
use crate::paths::{Level, Neighbours, Problem, TOLERANCE, Visit};

/// The most candidates tried where the neighbour lists give none.
const SAMPLE: usize = 256;
/// How often all pairs of neighbours are tried for an exchange of links, at most.
const EXCHANGE_PASSES: usize = 4;
const NONE: usize = usize::MAX;

/// `None` as soon as `proceed` says to stop.
pub fn tour(
    problem: &Problem,
    neighbours: &Neighbours,
    level: Level,
    proceed: &mut dyn FnMut() -> bool,
) -> Option<Vec<Visit>> {
    let visits = orient(problem, level);
    let (count, first_task) = (visits.len(), problem.level_rules[level].tasks.start);
    let mut cover = Cover {
        problem,
        visits,
        next: vec![NONE; count],
        previous: vec![NONE; count],
        cycle: (0..count).collect(),
    };
    let mut near = Vec::new();
    for (a, &visit) in cover.visits.iter().enumerate() {
        let index = |other: &Visit| {
            other.task().index().checked_sub(first_task).filter(|&b| cover.visits.get(b) == Some(other))
        };
        near.extend(neighbours.after(visit).iter().filter_map(index).filter(|&b| b != a).map(|b| (a, b)));
    }
    cover.link_nearest(&near, proceed)?;
    cover.link_the_rest(proceed)?;
    cover.exchange_links(&near, proceed)?;
    cover.find_cycles();
    cover.merge_neighbours(&near, proceed)?;
    cover.merge_the_rest(proceed)?;
    Some(cover.walk(0).map(|index| cover.visits[index]).collect())
}

/// Visits, by their index in the level, linked into cycles.
struct Cover<'a> {
    problem: &'a Problem<'a>,
    visits: Vec<Visit>,
    next: Vec<usize>,
    previous: Vec<usize>,
    /// A union-find forest: linked visits have one root.
    cycle: Vec<usize>,
}

impl Cover<'_> {
    fn time(&self, a: usize, b: usize) -> f64 {
        self.problem.deadhead(self.problem.pass(self.visits[a]).to, self.problem.pass(self.visits[b]).from)
    }

    fn root(&mut self, mut index: usize) -> usize {
        while self.cycle[index] != index {
            self.cycle[index] = self.cycle[self.cycle[index]];
            index = self.cycle[index];
        }
        index
    }

    fn link(&mut self, a: usize, b: usize) {
        (self.next[a], self.previous[b]) = (b, a);
    }

    fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.cycle[a.max(b)] = a.min(b);
    }

    fn find_cycles(&mut self) {
        (0..self.visits.len()).for_each(|index| self.unite(index, self.next[index]));
    }

    fn walk(&self, first: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), move |&index| Some(self.next[index]).filter(|&next| next != first))
    }

    /// The pairs in order of `cost`, with those that it rules out left out.
    fn ranked(
        pairs: &[(usize, usize)],
        proceed: &mut dyn FnMut() -> bool,
        mut cost: impl FnMut(usize, usize) -> Option<f64>,
    ) -> Option<Vec<(f32, u32, u32)>> {
        let mut ranked = Vec::with_capacity(pairs.len());
        for batch in pairs.chunks(1024) {
            proceed().then_some(())?;
            ranked.extend(batch.iter().filter_map(|&(a, b)| Some((cost(a, b)? as f32, a as u32, b as u32))));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        Some(ranked)
    }

    fn link_nearest(&mut self, near: &[(usize, usize)], proceed: &mut dyn FnMut() -> bool) -> Option<()> {
        let touch = |cover: &Self, a: usize, b: usize| {
            cover.problem.pass(cover.visits[a]).to == cover.problem.pass(cover.visits[b]).from
        };
        // Most links need no deadhead, and so no time looked up.
        for &(a, b) in near {
            if self.is_open(a, b) && touch(self, a, b) {
                self.link(a, b);
            }
        }
        for (_, a, b) in Self::ranked(near, proceed, |a, b| self.is_open(a, b).then(|| self.time(a, b)))? {
            if self.is_open(a as usize, b as usize) {
                self.link(a as usize, b as usize);
            }
        }
        Some(())
    }

    fn is_open(&self, a: usize, b: usize) -> bool {
        self.next[a] == NONE && self.previous[b] == NONE
    }

    fn link_the_rest(&mut self, proceed: &mut dyn FnMut() -> bool) -> Option<()> {
        let start = |index: usize| self.problem.pass(self.visits[index]).from;
        let mut free: Vec<_> =
            (0..self.visits.len()).filter(|&b| self.previous[b] == NONE).map(|b| (start(b), b)).collect();
        free.sort_unstable();
        for a in 0..self.visits.len() {
            if self.next[a] == NONE {
                proceed().then_some(())?;
                // Starts with close numbers tend to be close. Under turn rules, ends are numbered apart from them.
                let middle = free.partition_point(|other| other.0 < self.problem.pass(self.visits[a]).from);
                let window = (middle.saturating_sub(SAMPLE / 2)..free.len()).take(SAMPLE);
                let nearest = window.min_by_key(|&index| self.time(a, free[index].1).to_bits())?;
                self.link(a, free.remove(nearest).1);
            }
        }
        Some(())
    }

    /// What it adds to send `a` on to `b`, and the visit that led to `b` on to the one that followed `a`.
    fn merge_cost(&self, a: usize, b: usize) -> f64 {
        let (after, before) = (self.next[a], self.previous[b]);
        self.time(a, b) + self.time(before, after) - self.time(a, after) - self.time(before, b)
    }

    fn exchange(&mut self, a: usize, b: usize) {
        let (after, before) = (self.next[a], self.previous[b]);
        self.link(a, b);
        self.link(before, after);
    }

    fn merge(&mut self, a: usize, b: usize) {
        self.exchange(a, b);
        self.unite(a, b);
    }

    /// Linking greedily leaves some long deadheads, such as round a block where only a U-turn was left.
    fn exchange_links(&mut self, near: &[(usize, usize)], proceed: &mut dyn FnMut() -> bool) -> Option<()> {
        for _ in 0..EXCHANGE_PASSES {
            let mut has_gained = false;
            for pairs in near.chunk_by(|one, other| one.0 == other.0) {
                let a = pairs[0].0;
                (a % 64 > 0 || proceed()).then_some(())?;
                let is_joined =
                    self.problem.pass(self.visits[a]).to == self.problem.pass(self.visits[self.next[a]]).from;
                let present = if is_joined { 0.0 } else { self.time(a, self.next[a]) };
                let gains = |&&(_, b): &&(usize, usize)| {
                    present > 0.0 && self.merge_cost(a, b) < -TOLERANCE * present
                };
                if let Some(&(_, b)) = pairs.iter().find(gains) {
                    self.exchange(a, b);
                    has_gained = true;
                }
            }
            if !has_gained {
                break;
            }
        }
        Some(())
    }

    fn merge_neighbours(&mut self, near: &[(usize, usize)], proceed: &mut dyn FnMut() -> bool) -> Option<()> {
        // Two cycles that pass through one junction merge for nothing, if its turns are free.
        let has_turn_rules = self.problem.instance.has_turn_rules();
        for &(a, b) in near {
            let start = |index: usize| self.problem.junctions(self.visits[index])[0];
            let is_free = |cover: &Self| !has_turn_rules || cover.merge_cost(a, b) <= 0.0;
            if start(self.next[a]) == start(b) && self.root(a) != self.root(b) && is_free(self) {
                self.merge(a, b);
            }
        }
        for (_, a, b) in
            Self::ranked(near, proceed, |a, b| (self.root(a) != self.root(b)).then(|| self.merge_cost(a, b)))?
        {
            if self.root(a as usize) != self.root(b as usize) {
                self.merge(a as usize, b as usize);
            }
        }
        Some(())
    }

    /// Merges each far-off cycle into the one that holds visit 0.
    fn merge_the_rest(&mut self, proceed: &mut dyn FnMut() -> bool) -> Option<()> {
        let mut merged: Vec<usize> = self.walk(0).collect();
        for first in 1..self.visits.len() {
            if self.root(first) == 0 {
                continue;
            }
            proceed().then_some(())?;
            let own: Vec<usize> = self.walk(first).collect();
            let cheapest = |among: &[usize], cost: &dyn Fn(usize) -> f64| {
                let sample = among.iter().step_by(among.len().div_ceil(SAMPLE));
                sample
                    .map(|&index| (cost(index), index))
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .map(|best| best.1)
            };
            let a = cheapest(&merged, &|a| self.time(a, first))?;
            let b = cheapest(&own, &|b| self.merge_cost(a, b))?;
            self.merge(a, b);
            merged.extend(own);
        }
        Some(())
    }
}
