//! Looks for a violated cut near one that is tight, by moving single nodes into and out of its set.

use super::cuts::Family;
use super::support::{LEAST_VIOLATION, Support, Tally, round_up};
use crate::exact::bounds::distance::Needs;
use crate::model::Node;
use crate::random::Random;

/// A walk tries so many moves for each node on the border, and as many more as a border of this size would have.
const MOVES_PER_BORDER_NODE: usize = 10;
const EXTRA_BORDER: usize = 20;
/// The most entries by which a move may lower the score. Each walk and then each move draws a lower limit.
const LARGEST_LOSS: f32 = 1.2;

pub struct Walk<'a> {
    support: &'a Support<'a>,
    /// By node. Between searches, none is inside.
    inside: Vec<bool>,
    /// The nodes that were on either side of the border at some time.
    border: Vec<u32>,
    is_on_border: Vec<bool>,
    pub work: usize,
}

impl<'a> Walk<'a> {
    pub fn new(support: &'a Support<'a>) -> Self {
        let none = vec![false; support.nodes.len()];
        Self { support, inside: none.clone(), border: Vec::new(), is_on_border: none, work: 0 }
    }

    /// The most violated set that a short walk from `set` meets, and its family.
    pub fn search(
        &mut self,
        family: Family,
        set: &[Node],
        random: &mut Random,
    ) -> Option<(Family, Vec<Node>)> {
        let support = self.support;
        let mut tally = Tally::EMPTY;
        for node in set {
            tally = self.toggled(&tally, node.index());
            self.inside[node.index()] = true;
        }
        set.iter().for_each(|node| self.extend_border(node.index()));
        let (mut score, mut moves) = (self.score(family, &tally), Vec::new());
        let (mut best, mut best_moves) = ((LEAST_VIOLATION, family), None);
        let steps = if self.border.is_empty() {
            0
        } else {
            MOVES_PER_BORDER_NODE * (self.border.len() + EXTRA_BORDER)
        };
        let largest_loss = LARGEST_LOSS * random.unit() as f32;
        for _ in 0..steps {
            let node = random.pick(&self.border) as usize;
            let changed = self.toggled(&tally, node);
            let new_score = self.score(family, &changed);
            if new_score >= score - largest_loss * cube(random.unit() as f32) {
                (tally, score) = (changed, new_score);
                self.inside[node] ^= true;
                self.extend_border(node);
                moves.push(node);
                let violation = support.violation(&tally);
                if violation.0 > best.0 && violation.1 != Family::Connectivity {
                    (best, best_moves) = (violation, Some(moves.len()));
                }
            }
        }
        self.work += 40 * (steps + set.len());
        moves[best_moves.unwrap_or(0)..].iter().for_each(|&node| self.inside[node] ^= true);
        let touched = set.iter().map(|node| node.index()).chain(moves);
        let found: Vec<Node> =
            touched.filter(|&node| std::mem::take(&mut self.inside[node])).map(Node::new).collect();
        self.border.drain(..).for_each(|node| self.is_on_border[node as usize] = false);
        best_moves.map(|_| (best.1, found))
    }

    /// The violation, with half of its rounding up, so that there is a slope towards the next whole number.
    fn score(&self, family: Family, tally: &Tally) -> f32 {
        let cuts = self.support.cuts;
        let (count, refills) = match family {
            Family::Capacity => (cuts.loads(&tally.needs), tally.refills),
            _ => (cuts.vehicles(&tally.needs, self.support.span), 0.0),
        };
        (count as f32).midpoint(round_up(count)) - refills - tally.border.flow / 2.0
    }

    /// The tally of the set once a node has changed sides. A node that leaves does not raise `out` or `home`.
    fn toggled(&self, tally: &Tally, node: usize) -> Tally {
        let mut change = self.support.nodes[node];
        for &(arc, other) in self.support.neighbours.of(node) {
            if self.inside[other as usize] {
                change.enclose(&self.support.streets[arc as usize]);
            }
        }
        if self.inside[node] {
            change.border.flow *= -1.0;
            change.border.extra *= -1.0;
            change.refills *= -1.0;
            change.needs = Needs { demand: -change.needs.demand, work: -change.needs.work, ..Needs::NONE };
        }
        change.add(tally);
        change
    }

    fn extend_border(&mut self, node: usize) {
        for &(_, other) in self.support.neighbours.of(node) {
            if self.inside[other as usize] != self.inside[node] {
                for end in [node as u32, other] {
                    if !std::mem::replace(&mut self.is_on_border[end as usize], true) {
                        self.border.push(end);
                    }
                }
            }
        }
    }
}

fn cube(x: f32) -> f32 {
    x * x * x
}
