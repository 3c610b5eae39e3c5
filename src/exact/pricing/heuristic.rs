//! Heuristic labelling: each node keeps one label for each bucket of time, whatever that label remembers.
//!
//! The labels that wait are cells of a table, so a step is one maximum, with no queue and no branch. Times in the
//! table are rounded, but a label's own time is exact, so every route that is found is in time.

use super::network::Network;
use super::{Label, NONE};
use crate::exact::duals::Dual;
use crate::exact::effort::{Attempt, Effort, GaveUp};
use crate::exact::relaxation::Relaxation;

const BUCKETS: usize = 128;
/// A bucket is divided into 2 to this power of ticks.
const TICK_BITS: u32 = 8;
const INDEX_BITS: u32 = 24;
const NO_INDEX: u32 = (1 << INDEX_BITS) - 1;

/// A label that waits: from the top, the profit of the label that follows, the tick within the bucket, and the index
/// of that label. So the better of two is the greater. 0 is none.
type Cell = u64;

fn cell(profit: Dual, tick: i32, index: u32) -> Cell {
    (profit as u64 + 1) << 32 | u64::from(tick as u8) << INDEX_BITS | u64::from(index)
}

/// A step of the network, with its times in ticks.
#[derive(Clone, Copy)]
struct Step {
    node: u32,
    task: u32,
    time: i32,
    /// The soonest that it gets to its end, and the latest that it may leave its node.
    soonest: i32,
    latest: i32,
}

#[derive(Default)]
pub struct Table {
    /// The time of tick 0, and the ticks in a unit of time.
    origin: f64,
    scale: f64,
    /// By node.
    steps: Vec<Vec<Step>>,
    /// By bucket: the nodes that a route may be at.
    open: Vec<Vec<u32>>,
    /// `[bucket][node]`. A search empties each open one as it reads it.
    cells: Vec<Cell>,
}

impl Table {
    /// Spreads the buckets over the network's times.
    pub fn set_due_times(&mut self, network: &Network, effort: &mut Effort) -> Attempt<()> {
        let nodes = &network.nodes;
        if nodes.len() > effort.room(16 * BUCKETS).min(NO_INDEX as usize / BUCKETS) {
            return Err(GaveUp::TooBig);
        }
        self.origin = nodes.iter().map(|node| node.earliest).fold(f64::INFINITY, f64::min);
        let span = nodes.iter().map(|node| node.latest - self.origin).fold(1e-100, f64::max);
        self.scale = ((BUCKETS << TICK_BITS) - 1) as f64 / span;
        self.open.resize(BUCKETS, Vec::new());
        self.open.iter_mut().for_each(Vec::clear);
        self.steps.clear();
        for (node, index) in nodes.iter().zip(0..) {
            let steps = node.steps.iter().map(|step| {
                let from = &nodes[step.node as usize];
                Step {
                    node: step.node,
                    task: step.task.into(),
                    time: self.tick(self.origin + step.time),
                    soonest: self.tick(from.earliest + step.time),
                    latest: self.tick(from.latest),
                }
            });
            self.steps.push(steps.collect());
            let buckets = bucket(self.tick(node.earliest))..=bucket(self.tick(node.latest));
            effort.spend(50 + 5 * node.steps.len() + 2 * buckets.clone().count())?;
            buckets.for_each(|bucket| self.open[bucket].push(index));
        }
        self.cells.clear();
        self.cells.resize(BUCKETS * nodes.len(), 0);
        Ok(())
    }

    fn tick(&self, time: f64) -> i32 {
        (((time - self.origin) * self.scale) as i32).clamp(0, (BUCKETS << TICK_BITS) as i32 - 1)
    }

    /// Appends labels, each with more profit than the earlier entries of its node.
    pub fn search(
        &mut self,
        relaxation: &Relaxation,
        network: &Network,
        duals: &[Dual],
        labels: &mut Vec<Label>,
        effort: &mut Effort,
    ) -> Attempt<()> {
        let count = network.nodes.len();
        for (index, node) in network.nodes.iter().enumerate() {
            if node.latest_end >= node.earliest {
                let tick = self.tick(node.latest_end);
                self.cells[bucket(tick) * count + index] = cell(0, tick, NO_INDEX);
            }
        }
        // By node: the cell that the next label must exceed.
        let mut least: Vec<Cell> = vec![0; count];
        let mut better = vec![(0, 0); count];
        for bucket in (0..BUCKETS).rev() {
            // No branch could be predicted here, so each cell is written, and only then counted or not.
            let (row, mut found) = (&mut self.cells[bucket * count..][..count], 0);
            for &node in &self.open[bucket] {
                let cell = std::mem::take(&mut row[node as usize]);
                better[found] = (node, cell);
                found += usize::from(cell > least[node as usize]);
            }
            let mut work = 2 * self.open[bucket].len();
            for &(node, cell) in &better[..found] {
                let Some(label) = label(relaxation, network, duals, labels, node, cell) else { continue };
                least[node as usize] = cell | u64::from(u32::MAX);
                if bucket > 0 {
                    work += 30 + self.extend(&label, labels.len() as u32, bucket, count);
                }
                labels.push(label);
            }
            effort.spend(work)?;
        }
        Ok(())
    }

    /// Offers a label to the cells of the nodes before its own, and returns the work done.
    fn extend(&mut self, label: &Label, index: u32, own_bucket: usize, count: usize) -> usize {
        let (now, steps) = (self.tick(label.latest), &self.steps[label.node as usize]);
        // The label's own bucket is done with.
        let before = ((own_bucket as i32) << TICK_BITS) - 1;
        for step in steps.iter().take_while(|step| step.soonest <= now) {
            let tick = (now - step.time).min(step.latest).min(before);
            let is_new = label.remembered >> step.task & 1 == 0;
            let offer = std::hint::select_unpredictable(is_new, cell(label.profit, tick, index), 0);
            let cell = &mut self.cells[bucket(tick) * count + step.node as usize];
            *cell = offer.max(*cell);
        }
        steps.len()
    }
}

fn bucket(tick: i32) -> usize {
    (tick >> TICK_BITS) as usize
}

/// The label that waited in a cell, unless only rounding made it seem in time.
fn label(
    relaxation: &Relaxation,
    network: &Network,
    duals: &[Dual],
    labels: &[Label],
    node: u32,
    cell: Cell,
) -> Option<Label> {
    let (own, index) = (&network.nodes[node as usize], cell as u32 & NO_INDEX);
    let (profit, remembered) = (duals[own.task], 1 << own.task);
    let Some(rest) = labels.get(index as usize) else {
        return Some(Label { latest: own.latest_end, remembered, profit, node, rest: NONE });
    };
    let visit = network.graph.state(network.nodes[rest.node as usize].state).visit?;
    let latest = own.latest.min(rest.latest - relaxation.leg(network.graph.state(own.state).place, visit));
    (latest >= own.earliest).then_some(Label {
        latest,
        remembered: remembered | rest.remembered & network.neighbourhoods[own.task],
        profit: profit + rest.profit,
        node,
        rest: index,
    })
}
