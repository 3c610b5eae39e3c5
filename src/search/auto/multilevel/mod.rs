//! Multilevel annealing, for the earliest end of one level of a plain problem.
//!
//! Most tasks of a street map lie in the middle of a road or in a dead end, where no good plan cuts. So they are
//! merged into a few hundred *blocks*, whose deadheads fit in the processor's cache and whose cuts one scan can price.
//! The blocks get finer as the annealing cools. Each such *cycle* starts from a good plan of the ones before.

mod contraction;
mod cycle;
mod group;
mod hierarchy;
mod layout;
mod moves;
mod rewrite;
mod settings;
mod soft_round;
mod step_group;
#[cfg(test)]
mod tests;

pub use settings::Settings;
pub use soft_round::SoftRounds;

use super::annealer::exponential;
use super::budget::Budget;
use super::stage::Stage;
use super::{Host, geometric};
use crate::paths::{Level, Problem};
use crate::random::Random;
use crate::routes::Route;
use cycle::{Cycle, Start};

/// The most cycles that run side by side in a solve with no time limit, whose result must not depend on the threads.
const FIXED_CYCLES: f64 = 4.0;
/// The most work of a thread between two meetings, and the fewest meetings in a step.
const ROUND_WORK: u64 = 8000;
const STEP_ROUNDS: u64 = 12;
/// About what it takes to build a hierarchy, for each task.
const HIERARCHY_WORK: u64 = 6;
/// The exponential variates that scans take their noise from: several times the most cuts of a group.
const VARIATES: usize = 8192;
/// What a deadhead between two blocks may take, if both are two-way and turn rules keep their ends apart.
const BYTES_PER_PAIR: usize = 32;

/// Whether a contraction can stand for routes of the problem, with their way home or without.
fn suits(problem: &Problem, counts_way_home: bool) -> bool {
    let has_one_end = problem.vehicles.iter().all(|vehicle| vehicle.end == problem.vehicles[0].end);
    problem.is_plain && problem.connected && (has_one_end || !counts_way_home)
}

fn noise(random: &mut Random) -> Vec<f32> {
    (0..VARIATES).map(|_| exponential(random) as f32).collect()
}

/// The search of one stage.
pub struct Multilevel {
    level: Level,
    /// The usual number of blocks at the start of a cycle.
    blocks: f64,
    /// How many cycles fit in memory at once.
    most_cycles: usize,
}

impl Multilevel {
    /// `None` if it does not suit the stage, or needs more than this work.
    pub fn new(stage: &Stage, work: u64) -> Option<Self> {
        let (problem, settings, level) =
            (stage.context.problem, &stage.context.settings.multilevel, stage.focus()?);
        let (tasks, fleet) = (stage.focus_count(), problem.vehicles.len());
        let blocks =
            (settings.blocks_per_root * (tasks as f64).sqrt()).max(settings.blocks_per_route * fleet as f64);
        let finest = tasks.min(settings.refinement * blocks as usize);
        let group_blocks =
            (2 * finest / fleet).clamp(settings.group_blocks, settings.most_group_blocks).min(finest);
        let most_cycles = stage.context.spare_memory / (BYTES_PER_PAIR * finest * group_blocks).max(1);
        let suits = level + 1 == stage.levels
            && suits(problem, problem.return_level == Some(level))
            && !problem.instance.wants_fewest_vehicles();
        let is_affordable = most_cycles > 0 && work >= settings.least_work_per_task * tasks as u64;
        (suits && is_affordable).then_some(Self { level, blocks: blocks.min(tasks as f64), most_cycles })
    }

    /// Runs one batch of cycles after another.
    pub fn search(&self, stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
        let settings = &stage.context.settings.multilevel;
        let noise = noise(random);
        let threads = if budget.is_timed() { host.workers().count() } else { 1 };
        // The routes that the next cycles start from, and their completion time once a cycle has made them.
        let mut current: (Vec<Route>, Option<f64>) = (stage.routes.clone(), None);
        while !budget.is_spent() && host.proceed(stage, budget.done) {
            let affordable = budget.expected_work(threads) as f64 / (settings.work_per_block * self.blocks);
            // Too short a cycle is worse than one whose groups share the threads.
            let count = match budget.is_timed() {
                true if stage.routes.len() < 4 * threads => threads,
                true => threads.min((2.0 * affordable).ceil() as usize),
                false => (affordable / 2.0).min(FIXED_CYCLES) as usize,
            };
            let count = count.clamp(1, self.most_cycles);
            let mut batch = budget.part(1.0 / (affordable / count as f64).round().max(1.0));
            let work = batch.expected_work(threads) / count as u64;
            let starts: Vec<Start> = (0..count)
                .map(|_| self.start(stage, &current.0, current.1.is_some(), work, random))
                .collect();
            let mut cycles = host.workers().map(starts, |start| Cycle::new(stage, self.level, start));
            batch.done += HIERARCHY_WORK * (count * stage.focus_count()) as u64;
            let steps = self.steps(stage, work);
            for index in 0..steps {
                let mut own = batch.part(1.0 / (steps - index) as f64);
                let step =
                    Step { index, steps, threads, noise: &noise, done_before: budget.done + batch.done };
                let proceeds = step.run(&mut cycles, stage, &mut own, host);
                batch.done += own.done;
                if !proceeds || batch.is_spent() {
                    break;
                }
            }
            budget.done += batch.done;
            let tolerated = stage.score.completion[self.level] * (1.0 + settings.tolerance);
            for (routes, score) in cycles.into_iter().filter_map(|cycle| cycle.best) {
                let time = score.completion[self.level];
                if time <= tolerated || current.1.is_none_or(|current| time < current) {
                    current = (routes, Some(time));
                }
            }
        }
    }

    /// A cycle with this much work. No one setting suits every map, so all but the first draw theirs.
    fn start(
        &self,
        stage: &Stage,
        routes: &[Route],
        is_drawn: bool,
        work: u64,
        random: &mut Random,
    ) -> Start {
        let settings = &stage.context.settings.multilevel;
        // A short cycle could not mend what a high temperature breaks.
        let depth = (work as f64 / (settings.full_work_per_task * stage.focus_count() as f64)).min(1.0);
        let [size, heat, looseness] = [settings.drawn_size, settings.drawn_heat, settings.drawn_looseness]
            .map(|range| if is_drawn { geometric(range, random.unit()) } else { 1.0 });
        Start {
            routes: routes.to_vec(),
            blocks: (self.blocks * size) as usize,
            heat: heat * depth,
            looseness: looseness * depth,
            random: random.fork(),
        }
    }

    /// Routes of different groups cannot trade, so a cycle with more groups has more steps, if it can pay for them.
    fn steps(&self, stage: &Stage, work: u64) -> usize {
        let settings = &stage.context.settings.multilevel;
        let finest = (self.blocks * settings.refinement as f64).min(stage.focus_count() as f64);
        let wanted = settings.steps * (finest / settings.group_blocks as f64).max(1.0);
        (wanted.min(work as f64 / (settings.least_step_work_per_block * self.blocks)) as usize).max(2)
    }
}

/// One step of the cycles that run side by side.
struct Step<'a> {
    index: usize,
    steps: usize,
    threads: usize,
    noise: &'a [f32],
    /// The work of the stage so far.
    done_before: u64,
}

impl Step<'_> {
    /// Says whether the search may go on.
    fn run(&self, cycles: &mut [Cycle], stage: &mut Stage, budget: &mut Budget, host: &mut dyn Host) -> bool {
        let (refinement, least_groups) =
            (self.index as f64 / (self.steps - 1) as f64, self.threads / cycles.len());
        let mut parts = Vec::new();
        for (index, cycle) in cycles.iter_mut().enumerate() {
            parts.extend(cycle.divide(stage, refinement, least_groups).into_iter().map(|part| (index, part)));
        }
        let contract = |(index, part): (usize, _)| {
            (!budget.halt.reached()).then(|| (index, cycles[index].contract(stage, part)))
        };
        let Some(groups) = host.workers().map(parts, contract).into_iter().collect::<Option<Vec<_>>>() else {
            return false;
        };
        let round_work =
            (budget.expected_work(self.threads) / STEP_ROUNDS).min(ROUND_WORK * self.threads as u64);
        let work = (round_work / groups.len() as u64).max(100);
        groups.into_iter().for_each(|(index, group)| cycles[index].groups.push(group));
        let mut proceeds = true;
        while proceeds && !budget.is_spent() {
            let progress = (self.index as f64 + budget.spent()) / self.steps as f64;
            let groups = cycles.iter_mut().flat_map(|cycle| {
                let temperature = cycle.set_prices(stage, progress);
                cycle.groups.iter_mut().map(move |group| (group, temperature))
            });
            let done = host.workers().map(groups, |(group, temperature)| {
                group.anneal(&stage.context, self.noise, temperature, work)
            });
            budget.done += done.iter().sum::<u64>();
            proceeds = host.proceed(stage, self.done_before + budget.done);
        }
        host.workers().map(&mut *cycles, |cycle| cycle.end_step(stage));
        for (routes, score) in cycles.iter().filter_map(|cycle| cycle.best.as_ref()) {
            stage.consider(routes, score);
        }
        proceeds
    }
}
