//! Finds sets whose cuts are violated, by merging nodes into ever larger clusters and testing each.

use super::cuts::Family;
use super::support::{LEAST_VIOLATION, Street, Support, Tally};
use crate::exact::bounds::containers::DisjointSets;
use crate::model::Node;
use crate::random::Random;
use std::{cmp::Reverse, collections::BinaryHeap};

/// Less flow than this is the solver's noise.
const LEAST_FLOW: f32 = 0.02;
/// Flows are raised at random by up to this share, so that each round tries other sets.
const NOISE: f32 = 0.3;
/// A growing cluster goes on from the nodes of one that it takes in, if that has no more than these.
const SMALL_CLUSTER: u32 = 50;

/// The order in which streets are merged.
#[derive(Clone, Copy, Debug)]
pub enum Order<'a> {
    /// Most flow first, which leaves the least on the border: for connectivity.
    Flow,
    /// Most extra flow first, since services add to both sides of the other cuts.
    Extra,
    /// The nodes with the highest keys first, which yields the districts beyond each distance.
    Farthest(&'a [f32]),
}

/// A cluster with a violated cut.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    family: Family,
    violation: f32,
    first: u32,
    size: u32,
}

pub struct Clusters {
    sets: DisjointSets,
    /// By root.
    tallies: Vec<Tally>,
    sizes: Vec<u32>,
    last: Vec<u32>,
    /// By node. A cluster is a list from its root, and stays a stretch of the lists that it joins.
    next: Vec<u32>,
    candidates: Vec<Candidate>,
}

impl Clusters {
    pub fn new(support: &Support, order: Order, random: &mut Random) -> Self {
        let count = support.nodes.len();
        let mut clusters = Self {
            sets: DisjointSets::new(count),
            tallies: support.nodes.clone(),
            sizes: vec![1; count],
            last: (0..count as u32).collect(),
            next: vec![0; count],
            candidates: Vec::new(),
        };
        if let Order::Extra = order {
            (0..count).for_each(|node| clusters.test(support, node));
        }
        let mut weight = |street: &Street| match order {
            Order::Flow => street.crossing.flow * (1.0 + NOISE * random.unit() as f32),
            Order::Extra => street.crossing.extra * (1.0 + NOISE * random.unit() as f32),
            Order::Farthest(keys) => keys[street.ends[0] as usize].min(keys[street.ends[1] as usize]),
        };
        let weighted = support.streets.iter().map(|street| (weight(street), street.ends));
        let mut streets: Vec<_> = weighted.filter(|&(weight, _)| weight > LEAST_FLOW).collect();
        streets.sort_unstable_by_key(|&(weight, ends)| (Reverse(weight.to_bits()), ends));
        for (_, ends) in streets {
            let [a, b] = ends.map(|node| clusters.sets.find(node as usize));
            if a != b {
                clusters.merge(support, a, b);
            }
        }
        if !matches!(order, Order::Farthest(_)) {
            clusters.grow(support);
        }
        clusters
    }

    /// Violated sets with up to `room` nodes in all. Small ones that are violated by much are likelier to be taken.
    pub fn violated(mut self, mut room: usize, random: &mut Random) -> Vec<(Family, Vec<Node>)> {
        self.candidates.sort_by_cached_key(|candidate| {
            let luck = 1.0 + 3.0 * random.unit() as f32;
            Reverse((luck * candidate.violation / (candidate.size as f32).sqrt()).to_bits())
        });
        let taken = self.candidates.iter().map_while(|candidate| {
            room = room.checked_sub(candidate.size as usize)?;
            Some((candidate.family, self.list(candidate.first, candidate.size).map(Node::new).collect()))
        });
        taken.collect()
    }

    fn list(&self, first: u32, size: u32) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first as usize), |&node| Some(self.next[node] as usize))
            .take(size as usize)
    }

    fn is_violated(&self, support: &Support, root: usize) -> bool {
        support.violation(&self.tallies[root]).0 > LEAST_VIOLATION
    }

    fn test(&mut self, support: &Support, root: usize) {
        let (violation, family) = support.violation(&self.tallies[root]);
        if violation > LEAST_VIOLATION {
            self.candidates.push(Candidate { family, violation, first: root as u32, size: self.sizes[root] });
        }
    }

    /// Merges the clusters of two roots, tests the result and returns its root.
    fn merge(&mut self, support: &Support, a: usize, b: usize) -> usize {
        let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
        let mut tally = self.tallies[large];
        tally.add(&self.tallies[small]);
        let mut node = small;
        for _ in 0..self.sizes[small] {
            for &(arc, other) in support.neighbours.of(node) {
                if self.sets.find(other as usize) == large {
                    tally.enclose(&support.streets[arc as usize]);
                }
            }
            node = self.next[node] as usize;
        }
        self.sets.join(small, large);
        self.next[self.last[large] as usize] = small as u32;
        (self.tallies[large], self.last[large]) = (tally, self.last[small]);
        self.sizes[large] += self.sizes[small];
        self.test(support, large);
        large
    }

    /// Grows all violated clusters at one pace in reduced cost, as dual ascent would. A cut alone would only
    /// send the flow one street further, and these nested ones save a round for each such street.
    fn grow(&mut self, support: &Support) {
        let mut queue = BinaryHeap::new();
        let mut is_queued = vec![false; self.sizes.len()];
        let mut enqueue = |clusters: &Self, queue: &mut BinaryHeap<_>, root: usize, now: f32| {
            if std::mem::replace(&mut is_queued[root], true) {
                return;
            }
            for node in clusters.list(root as u32, clusters.sizes[root]) {
                is_queued[node] = true;
                let time = |arc: u32| (now + support.streets[arc as usize].reduced_cost).abs().to_bits();
                let outward = support.neighbours.of(node).iter();
                queue.extend(outward.map(|&(arc, other)| Reverse((time(arc), node as u32, other))));
            }
        };
        for root in 0..self.sizes.len() {
            if self.sets.find(root) == root && self.is_violated(support, root) {
                enqueue(self, &mut queue, root, 0.0);
            }
        }
        while let Some(Reverse((now, node, other))) = queue.pop() {
            let [a, b] = [node, other].map(|node| self.sets.find(node as usize));
            if a != b && self.is_violated(support, a) {
                if self.sizes[b] <= SMALL_CLUSTER {
                    enqueue(self, &mut queue, b, f32::from_bits(now));
                }
                self.merge(support, a, b);
            }
        }
    }
}
