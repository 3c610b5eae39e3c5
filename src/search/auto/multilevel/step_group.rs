//! A group of routes within one step of a cycle, and the best that they have been.

use super::group::Group;
use super::layout::Layout;
use crate::paths::{Sequences, Task};
use crate::search::auto::stage::Context;

pub struct StepGroup {
    pub group: Group,
    /// By block: the sum of its tasks' [multipliers](super::cycle).
    pub multipliers: Vec<f32>,
    /// The earliest that all its routes have been done with no overload, and their blocks then.
    pub best: Option<(f64, Sequences)>,
}

impl StepGroup {
    /// `multipliers` is by task of the whole problem.
    pub fn new(group: Group, multipliers: &[f32]) -> Self {
        let (contraction, mut best) = (&group.layout.contraction, None);
        let sum = |block| contraction.tasks(block).map(|task| multipliers[task.index()]).sum();
        let multipliers = (0..contraction.block_count()).map(Task::new).map(sum).collect();
        keep_if_best(&mut best, &group.layout);
        Self { group, multipliers, best }
    }

    /// As [`Group::anneal`].
    pub fn anneal(&mut self, context: &Context, noise: &[f32], temperature: f32, work: u64) -> u64 {
        let odds = &context.settings.multilevel.odds;
        self.group.anneal(odds, context.simd, noise, temperature, work, |layout| {
            keep_if_best(&mut self.best, layout)
        })
    }

    /// Shares each block's multiplier among its tasks.
    pub fn write_multipliers(&self, multipliers: &mut [f32]) {
        for (block, sum) in self.multipliers.iter().enumerate() {
            let tasks = self.group.layout.contraction.tasks(Task::new(block));
            let share = sum / tasks.len() as f32;
            tasks.for_each(|task| multipliers[task.index()] = share);
        }
    }
}

#[inline]
fn keep_if_best(best: &mut Option<(f64, Sequences)>, layout: &Layout) {
    // A gain must be more than the rounding of single precision.
    let limit = best.as_ref().map_or(f64::INFINITY, |best| best.0 * (1.0 - 1e-6)) - layout.due;
    let routes = (0..layout.route_count()).filter(|&route| !layout.sequence(route).is_empty());
    let totals = routes.map(|route| layout.totals(route));
    if totals.clone().all(|totals| f64::from(totals.time) < limit && totals.load <= 0.0) {
        let latest = totals.map(|totals| layout.due + f64::from(totals.time)).fold(0.0, f64::max);
        *best = Some((latest, layout.sequences()));
    }
}
