//! Lower bounds and combinatorial proofs. `docs/proofs.md` gives the arguments.

mod bounds;
mod complete;
mod cover;
mod effort;
mod labels;
mod ladder;
mod market;
mod moves;
mod prices;
mod pricing;
mod proof;
mod set;
mod simplex;
mod stage;

use crate::model::Rule;
use crate::paths::{Level, Problem, exceeds};
use crate::search::{Run, auto};
use crate::{Error, Method, Result};
use effort::{Allowance, Effort};
use proof::{Outcome, Prover};

const QUICK_BOUNDS: Allowance = (0.05, 300_000_000);
const BOUND: Allowance = (0.03, 300_000_000);
const PROOF_IN_AUTO: Allowance = (0.8, 200_000_000);
const PROOF: Allowance = (0.95, 10_000_000_000);
/// Up to this size a proof needs no start, and shows that no plan exists far sooner than a search gives up.
const FEW_TASKS: usize = 8;

/// Method `exact`: proves one level after another, until one is out of reach.
pub(crate) fn solve(run: &mut Run) -> Result<()> {
    run.problem.instance.require_only(proof::SUPPORTED, Method::Exact)?;
    raise_bounds(run)?;
    let mut prover = Prover::default();
    if run.problem.task_count() <= FEW_TASKS {
        prove(&mut prover, 0, &mut Effort::new(run, PROOF))?;
    }
    auto::quick_plan(run)?;
    let start = run.best().map(|best| best.score.clone());
    for level in 0..run.problem.levels() {
        raise_bound(run, level)?;
        prove(&mut prover, level, &mut Effort::new(run, PROOF))?;
        if run.proved() == level && run.best().map(|best| &best.score) != start.as_ref() {
            // A proof has replaced the plan, and the levels that stay unproved were only appended to it.
            auto::quick_plan(run)?;
        }
        run.settle(level);
    }
    Ok(())
}

/// What `auto` calls for each level in turn: raises its bound, and proves it if that is cheap.
pub(crate) fn assist(run: &mut Run, level: Level) -> Result<()> {
    if level == 0 {
        raise_bounds(run)?;
    }
    raise_bound(run, level)?;
    if !keeps_to(run, proof::SUPPORTED) {
        return Ok(());
    }
    let work = usual_work(run.problem, level);
    let mut effort = Effort::new(run, PROOF_IN_AUTO);
    if effort.allows(work) { prove(&mut Prover::default(), level, &mut effort) } else { Ok(()) }
}

/// Whether the instance uses no rule but these.
fn keeps_to(run: &Run, supported: &[Rule]) -> bool {
    run.problem.instance.rule_beyond(supported).is_none()
}

/// What the proof of a level tends to take. It doubles with every four tasks, unless the routes are short.
fn usual_work(problem: &Problem, level: Level) -> f64 {
    let tasks = problem.tiers[level].tasks.len();
    let doublings = tasks.min(8 * tasks / problem.vehicles.len()).min(256) / 4;
    1e5 * 2f64.powi(doublings as i32)
}

/// Gives every level a cheap bound that holds whatever the others do, even if the solve is already stopped.
pub(crate) fn raise_bounds(run: &mut Run) -> Result<()> {
    if keeps_to(run, bounds::SUPPORTED) {
        // Bounds that are cut short are weaker, and as true.
        let _ = bounds::raise_all(&mut Effort::new(run, QUICK_BOUNDS));
    }
    (0..run.problem.levels()).try_for_each(|level| check_deadline(run, level))
}

fn raise_bound(run: &mut Run, level: Level) -> Result<()> {
    if run.proved() <= level && keeps_to(run, bounds::SUPPORTED) {
        let _ = bounds::raise(level, &mut Effort::new(run, BOUND));
    }
    check_deadline(run, level)
}

/// Works on the proof of a level if it is the first that has none. Giving up is no error.
fn prove(prover: &mut Prover, level: Level, effort: &mut Effort) -> Result<()> {
    if effort.run.proved() == level && prover.prove(level, effort) == Ok(Outcome::NoPlan) {
        return Err(Error::infeasible(
            "every way to share out the required arcs breaks a capacity, a deadline or a one-way street",
        ));
    }
    check_deadline(effort.run, level)
}

fn check_deadline(run: &Run, level: Level) -> Result<()> {
    let (problem, bound) = (run.problem, run.bound(level));
    let tier = &problem.tiers[level];
    if run.feasible().is_none() && exceeds(bound, tier.deadline) {
        let (class, soonest) = (tier.class, bound * problem.unit);
        return Err(Error::infeasible(format!(
            "class {class} cannot be done before {soonest:.6}, which is after its deadline"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
