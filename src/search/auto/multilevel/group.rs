//! Anneals the contraction of a few routes.

use super::contraction::Contraction;
use super::layout::Layout;
use super::moves::Draw;
use crate::paths::{Level, Problem, Sequences, Task, Visit};
use crate::random::Random;
use crate::routes::Route;
use crate::search::auto::stage::Context;

/// Effort is counted in passes of the kernel. A unit of work is so many, and drawing or making a move is so many more.
const PASSES_PER_WORK: u64 = 12;
const PASSES_PER_MOVE: usize = 12;
/// How many visits are written, or deadheads looked up, in the time of a pass.
const ENTRIES_PER_PASS: usize = 2;

pub struct Group {
    /// Which routes of the plan it has.
    members: Vec<usize>,
    pub layout: Layout,
    /// By block: the sum of its tasks' [multipliers](super::cycle).
    pub multipliers: Vec<f32>,
    /// The earliest that all its routes have been done with no overload, and their blocks then.
    pub best: Option<(f64, Sequences)>,
    random: Random,
    /// The effort that has not been reported yet.
    passes: u64,
    buffers: [Vec<Visit>; 2],
}

impl Group {
    /// `multipliers` is by task of the whole problem.
    pub fn new(
        members: Vec<usize>,
        (contraction, sequences): (Contraction, Sequences),
        multipliers: &[f32],
        random: Random,
    ) -> Self {
        let sum = |block| contraction.tasks(block).map(|task| multipliers[task.index()]).sum();
        let multipliers = (0..contraction.block_count()).map(Task::new).map(sum).collect();
        let passes = (contraction.table_size() / ENTRIES_PER_PASS) as u64;
        let layout = Layout::new(contraction, &sequences);
        let mut group =
            Self { members, layout, multipliers, best: None, random, passes, buffers: Default::default() };
        group.keep_if_best();
        group
    }

    /// Draws moves for about this much work, and returns all the work since the last call.
    pub fn anneal(&mut self, context: &Context, noise: &[f32], temperature: f32, work: u64) -> u64 {
        let (odds, simd) = (&context.settings.multilevel.odds, context.simd);
        let until = self.passes + work * PASSES_PER_WORK;
        while self.passes < until {
            let (layout, random) = (&self.layout, &mut self.random);
            let mut draw = Draw { layout, odds, simd, temperature, noise, random, passes: PASSES_PER_MOVE };
            let (found, mut passes) = (draw.next(), draw.passes);
            if let Some((found, _)) = found {
                passes +=
                    PASSES_PER_MOVE + found.apply(&mut self.layout, &mut self.buffers) / ENTRIES_PER_PASS;
                self.keep_if_best();
            }
            self.passes += passes as u64;
        }
        std::mem::take(&mut self.passes) / PASSES_PER_WORK
    }

    #[inline]
    fn keep_if_best(&mut self) {
        let layout = &self.layout;
        // A gain must be more than the rounding of single precision.
        let limit = self.best.as_ref().map_or(f64::INFINITY, |best| best.0 * (1.0 - 1e-6)) - layout.due;
        let routes = (0..layout.route_count()).filter(|&route| !layout.sequence(route).is_empty());
        let totals = routes.map(|route| layout.totals(route));
        if totals.clone().all(|totals| f64::from(totals.time) < limit && totals.load <= 0.0) {
            let latest = totals.map(|totals| layout.due + f64::from(totals.time)).fold(0.0, f64::max);
            self.best = Some((latest, layout.sequences()));
        }
    }

    /// Gives its routes of the plan these blocks.
    pub fn expand(&self, problem: &Problem, sequences: &[Vec<Visit>], routes: &mut [Route], level: Level) {
        for (&member, sequence) in self.members.iter().zip(sequences) {
            self.layout.contraction.expand(problem, sequence, &mut routes[member], level);
        }
    }

    /// Shares each block's multiplier among its tasks.
    pub fn write_multipliers(&self, multipliers: &mut [f32]) {
        for (block, sum) in self.multipliers.iter().enumerate() {
            let tasks = self.layout.contraction.tasks(Task::new(block));
            let share = sum / tasks.len() as f32;
            tasks.for_each(|task| multipliers[task.index()] = share);
        }
    }
}
