//! Exact labelling: a label is dropped only if another is as good in time, in profit and in what it remembers.

use super::network::{NEIGHBOURS, Network};
use super::{Label, NONE};
use crate::exact::duals::{BUCKETS, Buckets, Dual};
use crate::exact::effort::{Attempt, Effort, GaveUp};
use crate::exact::relaxation::Relaxation;
use crate::exact::set::{self, MOST_TASKS, Set};
use std::collections::BinaryHeap;

/// Only a route that circles through tasks that take next to no time has a higher profit.
const HIGHEST_PROFIT: Dual = 1 << 28;
const MEMORIES: usize = 1 << NEIGHBOURS;

/// A label that is not yet permanent. The order of the fields is that in which they become so.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The bits of the latest time at the node, which is not negative.
    latest: u64,
    profit: Dual,
    /// The node times [`MEMORIES`], plus the memory. Bit `i` of that: it serves the `i`th neighbour of the node's task.
    slot: u32,
    rest: u32,
}

impl Waiting {
    #[inline]
    fn rank(&self) -> u128 {
        u128::from(self.latest) << 32 | self.profit as u128
    }
}

pub struct Labelling {
    /// `[task][other]`: the task's bit in a memory at the other.
    bits: Vec<[u8; MOST_TASKS]>,
    /// By task: itself, and the tasks that remember it.
    holders: [Set; MOST_TASKS],
    /// By slot: the best profit of a permanent label that remembers no more than that.
    best_profits: Vec<Dual>,
    /// By bucket.
    waiting: Vec<Vec<Waiting>>,
}

impl Labelling {
    pub fn new(network: &Network) -> Self {
        let mut bits = vec![[0; MOST_TASKS]; network.neighbours.len()];
        let mut holders = std::array::from_fn(|task| 1 << task);
        for (task, near) in network.neighbours.iter().enumerate() {
            for (index, &other) in near.iter().enumerate() {
                bits[other][task] = 1 << index;
                holders[other] |= 1 << task;
            }
        }
        Self { bits, holders, best_profits: Vec::new(), waiting: vec![Vec::new(); BUCKETS] }
    }

    /// Appends the labels that no other dominates, latest first.
    pub fn search(
        &mut self,
        relaxation: &Relaxation,
        network: &Network,
        duals: &[Dual],
        labels: &mut Vec<Label>,
        effort: &mut Effort,
    ) -> Attempt<()> {
        let buckets = Buckets::new(relaxation);
        self.best_profits.clear();
        self.best_profits.resize(network.nodes.len() * MEMORIES, -1);
        self.waiting.iter_mut().for_each(Vec::clear);
        effort.spend(self.best_profits.len() / 4)?;
        for (node, slot) in network.nodes.iter().zip((0..).step_by(MEMORIES)) {
            if node.latest_end >= node.earliest {
                let (latest, profit) = (node.latest_end.abs().to_bits(), duals[node.task]);
                self.waiting[buckets.of(node.latest_end)].push(Waiting { latest, profit, slot, rest: NONE });
            }
        }
        let windows: Vec<_> = network.nodes.iter().map(|node| (node.earliest, node.latest)).collect();
        let (mut sorted, mut heap, mut longer) = (Vec::new(), BinaryHeap::new(), Vec::new());
        let mut room = 4 * effort.room(8 * size_of::<Waiting>());
        for bucket in (0..BUCKETS).rev() {
            sorted.extend(self.undominated(bucket));
            sorted.sort_unstable_by_key(Waiting::rank);
            // Only a step that is shorter than a bucket leads to the heap.
            while let Some(waiting) = if heap.peek() > sorted.last() { heap.pop() } else { sorted.pop() } {
                effort.spend(30)?;
                if !self.is_undominated(&waiting) {
                    continue;
                }
                let (label, allowed) = self.make_permanent(network, waiting);
                let rest = labels.len() as u32;
                let count = self.extend(network, (&label, rest), allowed, duals, &windows, &mut longer);
                labels.push(label);
                for &next in &longer[..count] {
                    if next.latest == windows[next.slot as usize / MEMORIES].1.to_bits() {
                        // None can start later, so it turns worse ones away even before its own turn.
                        self.best_profits[next.slot as usize] = next.profit - 1;
                    }
                    match buckets.of(f64::from_bits(next.latest)) {
                        earlier if earlier < bucket => self.waiting[earlier].push(next),
                        _ => heap.push(next),
                    }
                }
                effort.spend(80 + 3 * network.nodes[label.node as usize].steps.len() + 10 * count)?;
                room = room
                    .checked_sub(count)
                    .filter(|_| label.profit <= HIGHEST_PROFIT)
                    .ok_or(GaveUp::TooBig)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn is_undominated(&self, label: &Waiting) -> bool {
        label.profit > self.best_profits[label.slot as usize]
    }

    /// Empties a bucket.
    fn undominated(&mut self, bucket: usize) -> impl Iterator<Item = Waiting> {
        let (labels, mut count) = (&mut self.waiting[bucket], 0);
        for index in 0..labels.len() {
            let label = labels[index];
            labels[count] = label;
            count += usize::from(label.profit > self.best_profits[label.slot as usize]);
        }
        labels.truncate(count);
        labels.drain(..)
    }

    /// Returns the label, and the tasks that it is worth extending to.
    ///
    /// If a permanent label is as good but for one more task that it remembers, its extensions are as good wherever
    /// that task is forgotten.
    fn make_permanent(&mut self, network: &Network, waiting: Waiting) -> (Label, Set) {
        let Waiting { latest, profit, slot, rest } = waiting;
        let (node, memory) = (slot as usize / MEMORIES, slot as usize % MEMORIES);
        let task = network.nodes[node].task;
        let row = &mut self.best_profits[node * MEMORIES..][..MEMORIES];
        let (mut remembered, mut allowed, mut any_other) = (1 << task, Set::MAX, 0);
        for (index, &other) in network.neighbours[task].iter().enumerate() {
            let (is_served, holders) = (memory >> index & 1, self.holders[other]);
            remembered |= (is_served as Set) << other;
            allowed &= std::hint::select_unpredictable(profit <= row[memory | 1 << index], holders, Set::MAX);
            any_other |= std::hint::select_unpredictable(is_served == 0, holders, 0);
        }
        allowed &= std::hint::select_unpredictable(profit <= row[MEMORIES - 1], any_other, Set::MAX);
        for (other, best) in row.iter_mut().enumerate() {
            *best = (*best).max(if other as u32 & memory as u32 == memory as u32 { profit } else { -1 });
        }
        (
            Label { latest: f64::from_bits(latest), remembered, profit, node: node as u32, rest },
            allowed & !remembered,
        )
    }

    /// Writes the labels that are one node longer and may be of use, and says how many there are.
    fn extend(
        &self,
        network: &Network,
        (label, rest): (&Label, u32),
        allowed: Set,
        duals: &[Dual],
        windows: &[(f64, f64)],
        longer: &mut Vec<Waiting>,
    ) -> usize {
        let mut memories = [0; MOST_TASKS];
        for task in set::members(label.remembered) {
            memories.iter_mut().zip(&self.bits[task]).for_each(|(memory, bit)| *memory |= bit);
        }
        let (steps, mut count) = (&network.nodes[label.node as usize].steps, 0);
        longer.resize(longer.len().max(steps.len()), Waiting::default());
        // No other branch here could be predicted, so each label is written, and only then counted or not.
        for step in steps {
            let (task, (earliest, limit)) =
                (usize::from(step.task) % MOST_TASKS, windows[step.node as usize]);
            let latest = label.latest - step.time;
            if latest < earliest {
                // The remaining steps come later still.
                break;
            }
            let latest = if latest < limit { latest } else { limit };
            let slot = step.node * MEMORIES as u32 + u32::from(memories[task]);
            let next =
                Waiting { latest: latest.abs().to_bits(), profit: label.profit + duals[task], slot, rest };
            longer[count] = next;
            count +=
                usize::from((latest >= earliest) & (allowed >> task & 1 == 1) & self.is_undominated(&next));
        }
        count
    }
}
