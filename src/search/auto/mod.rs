//! `auto`: annealing, one level at a time, with proofs where they are cheap. `docs/search.md` has the design.

mod annealer;
mod budget;
mod chains;
mod insertion;
mod layout;
mod orient;
mod pack;
mod pricing;
mod proposals;
mod rebuild;
mod regions;
mod relink;
mod search;
mod split;
mod stage;
#[cfg(test)]
mod tests;
mod tour;

use super::Run;
use crate::control::{Halt, Workers};
use crate::paths::{Level, Neighbours, Problem, Sequences};
use crate::random::Random;
use crate::routes::Score;
use crate::{Result, Simd};
use budget::Budget;
use search::{Basis, Search};
use stage::{Aim, Context, Stage};

/// Up to this many tasks, many short annealings do better than a few long ones.
const SMALL: usize = 120;

/// A way to raise the bound of one level, and perhaps to offer a better plan, within a modest effort.
pub type Prover<'a> = &'a mut dyn FnMut(&mut Run, Level) -> Result<()>;

pub fn solve(run: &mut Run, prover: Prover) -> Result<()> {
    let problem = run.problem;
    let Some(basis) = Basis::new(run)? else { return Ok(()) };
    let mut search = Search::start(run, &basis);
    for level in 0..problem.levels() {
        search.improve_briefly(level);
        prover(search.run, level)?;
        search.find_feasible();
        if search.run.proved() <= level {
            search.improve(level, search.budget.part(share_of(problem, level)));
        }
        search.run.settle(level);
    }
    search.cut_total_time();
    Ok(())
}

/// Offers a good plan after a short search, as a start for a proof. It settles no level.
pub fn quick_plan(run: &mut Run) -> Result<()> {
    let levels = run.problem.levels();
    if let Some(basis) = Basis::new(run)? {
        let mut search = Search::start(run, &basis);
        (0..levels).for_each(|level| search.improve_briefly(level));
    }
    Ok(())
}

/// Changes a plan that serves every task until it is feasible, within a bounded effort, and says whether it is.
pub fn repair(problem: &Problem, sequences: &mut Sequences, random: &mut Random, halt: &Halt) -> bool {
    if Score::of_sequences(problem, sequences).is_feasible() {
        return true;
    }
    let Some(neighbours) = &Neighbours::new(problem, &mut || !halt.cancelled()) else { return false };
    let context = Context { problem, neighbours, simd: Simd::Scalar };
    let mut stage = Stage::new(context, Aim::Feasibility, problem.levels(), &[], sequences);
    anneal(&mut stage, &mut Budget::for_repair(problem, halt), random, &mut Workers::serial());
    *sequences = stage.sequences();
    stage.score.is_feasible()
}

/// A level's share of the budget that is left: more if it is urgent, and more if it is large.
fn share_of(problem: &Problem, level: Level) -> f64 {
    const KEPT_FOR_TOTAL_TIME: f64 = 0.03;
    let weight =
        |level: Level| (problem.tiers[level].tasks.len() as f64).sqrt() / ((level + 1) as f64).powi(2);
    (1.0 - KEPT_FOR_TOTAL_TIME) * weight(level) / (level..problem.levels()).map(weight).sum::<f64>()
}

fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let search = if stage.task_count() <= SMALL { chains::anneal } else { regions::anneal };
    search(stage, budget, random, host);
}

/// Falls from `hot` to `cold` by a constant factor.
fn cooled([hot, cold]: [f64; 2], progress: f64) -> f64 {
    hot * (cold / hot).powf(progress)
}

/// What an annealing needs from its caller.
trait Host {
    fn workers(&self) -> &Workers;

    /// Called between rounds with the work done so far; says whether to go on.
    fn proceed(&mut self, stage: &Stage, done: u64) -> bool;
}

impl Host for Workers {
    fn workers(&self) -> &Workers {
        self
    }

    fn proceed(&mut self, stage: &Stage, _: u64) -> bool {
        !stage.is_done(0.0)
    }
}
