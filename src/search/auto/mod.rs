//! `auto`: simulated annealing, one level at a time, with proofs where they are cheap. `docs/search.md` has the
//! design.

mod annealer;
mod budget;
mod chains;
mod cost;
mod moves;
mod multilevel;
mod regions;
mod schedule;
mod settings;
mod solution;
mod stage;
mod start;
#[cfg(test)]
mod tests;

use super::Run;
use crate::control::{Halt, Workers};
use crate::paths::{Level, Neighbours, Problem, Sequences};
use crate::random::Random;
use crate::routes::Score;
use crate::{CancelFlag, Error, Result};
use budget::Budget;
use multilevel::Multilevel;
use schedule::{Prepared, Schedule};
use settings::Settings;
use stage::{Aim, Context, Stage};
use std::time::Duration;

/// The bounds and proofs that share the budget with the search.
pub struct Prover<'p> {
    /// Raises the bound of one level, and perhaps offers a better plan, within a modest effort.
    pub prove: &'p mut dyn FnMut(&mut Run, Level) -> Result<()>,
    /// Whether it would now work on a proof of the level.
    pub will_attempt_proof: fn(&mut Run, Level) -> bool,
    /// The time that it may take for the levels after this one.
    pub time_after: fn(&Run, Level) -> Duration,
}

/// It supports every rule.
pub fn solve(run: &mut Run, prover: Prover) -> Result<()> {
    let problem = run.problem;
    let Some(prepared) = Prepared::new(run)? else { return Ok(()) };
    let mut schedule = Schedule::start(run, &prepared);
    schedule.reduce_fleet();
    if problem.minimises_total_time() {
        schedule.improve_briefly(Aim::TotalTime, false);
        (prover.prove)(schedule.run, 0)?;
        schedule.find_feasible();
    } else {
        for level in 0..problem.levels() {
            let before_proof = (prover.will_attempt_proof)(schedule.run, level);
            schedule.improve_briefly(Aim::Level(level), before_proof);
            (prover.prove)(schedule.run, level)?;
            schedule.find_feasible();
            if schedule.run.proved() <= level {
                schedule.improve_level(level, (prover.time_after)(schedule.run, level));
            }
            schedule.run.settle(level);
        }
    }
    schedule.cut_total_time();
    Ok(())
}

/// Offers a good plan after a short search, as a start for a proof. It settles no level.
pub fn quick_plan(run: &mut Run) -> Result<()> {
    let levels = run.problem.levels();
    if let Some(prepared) = Prepared::new(run)? {
        let mut schedule = Schedule::start(run, &prepared);
        (0..levels).for_each(|level| schedule.improve_briefly(Aim::Level(level), false));
    }
    Ok(())
}

/// Changes a plan that serves every task until it is feasible, within a bounded effort, and says whether it is.
pub fn repair(problem: &Problem, sequences: &mut Sequences, random: &mut Random, halt: &Halt) -> bool {
    if Score::of_sequences(problem, sequences).is_feasible() {
        return true;
    }
    let Some(neighbours) = &Neighbours::new(problem, &mut || !halt.cancelled()) else { return false };
    let settings = &Settings::default();
    let context = Context::plain(problem, neighbours, settings);
    let mut stage = Stage::new(context, Aim::Feasibility, problem.levels(), &[], sequences);
    anneal(&mut stage, &mut Budget::for_repair(problem, halt), random, &mut Workers::serial());
    *sequences = stage.sequences();
    stage.score.is_feasible()
}

/// Adds the tasks that these routes miss, each where it costs least, and then tries to make the plan feasible.
pub fn add_missing(problem: &Problem, sequences: &Sequences) -> Result<Sequences> {
    let mut is_served = vec![false; problem.task_count() + problem.refills().len()];
    sequences.iter().flatten().for_each(|visit| is_served[visit.task().index()] = true);
    let missing: Vec<_> = problem.tasks().filter(|task| !is_served[task.index()]).collect();
    if missing.is_empty() {
        return Ok(sequences.clone());
    }
    let halt = &Halt::new(None, CancelFlag::new());
    let neighbours = &Neighbours::new(problem, &mut || true).ok_or_else(Error::cancelled)?;
    let settings = &Settings::default();
    let context = Context::plain(problem, neighbours, settings);
    let stage = Stage::new(context, Aim::Feasibility, problem.levels(), &[], sequences);
    let whole = start::insert(&stage, &missing, usize::MAX, halt);
    let mut whole =
        whole.ok_or_else(|| Error::infeasible("some required arc has no vehicle that may serve it"))?;
    repair(problem, &mut whole, &mut Random::new(0), halt);
    Ok(whole)
}

fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let settings = stage.context.settings;
    let threads = if budget.is_timed() { host.workers().count() } else { 1 };
    if stage.task_count() <= settings.chains.most_tasks {
        chains::anneal(stage, budget, random, host);
    } else if let Some(multilevel) = Multilevel::new(stage, budget.expected_work(threads)) {
        // Blocks hide some cuts and leave the earlier levels as they are, so single tasks have the last word.
        let [first_level, later_levels] = settings.multilevel.share;
        let mut part = budget.part(if stage.held() == 0 { first_level } else { later_levels });
        multilevel.search(stage, &mut part, random, host);
        budget.done += part.done;
        regions::polish(stage, budget, random, host);
    } else {
        regions::anneal(stage, budget, random, host);
    }
}

/// Goes from `first` to `last` by a constant factor, as `progress` goes from 0 to 1.
fn geometric([first, last]: [f64; 2], progress: f64) -> f64 {
    first * (last / first).powf(progress)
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
