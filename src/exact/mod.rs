//! Lower bounds and combinatorial proofs. `docs/proofs.md` gives the arguments.

mod bounds;
mod complete;
mod cover;
mod effort;
mod labels;
mod market;
mod moves;
mod pricing;
mod proof;
mod set;
mod simplex;
mod stage;

use crate::paths::{Level, exceeds};
use crate::search::{Run, auto};
use crate::{Error, Result};
use effort::{Allowance, Effort};
use proof::{Outcome, Prover};

const QUICK_BOUNDS: Allowance = (0.05, 300_000_000);
const BOUND: Allowance = (0.03, 300_000_000);
const PROOF_IN_AUTO: Allowance = (0.5, 200_000_000);
const PROOF: Allowance = (1.0, 10_000_000_000);

/// Method `exact`: proves one level after another, until one is out of reach.
pub(crate) fn solve(run: &mut Run) -> Result<()> {
    raise_bounds(run)?;
    auto::quick_plan(run)?;
    let mut prover = Prover::default();
    for level in 0..run.problem.levels() {
        work_on(run, level, &mut prover, PROOF)?;
        run.settle(level);
    }
    Ok(())
}

/// What `auto` calls for each level in turn: raises its bound, and proves it if that is cheap.
pub(crate) fn assist(run: &mut Run, level: Level) -> Result<()> {
    if level == 0 {
        raise_bounds(run)?;
    }
    work_on(run, level, &mut Prover::default(), PROOF_IN_AUTO)
}

/// Gives every level a cheap bound that holds whatever the others do, even if the solve is already stopped.
pub(crate) fn raise_bounds(run: &mut Run) -> Result<()> {
    // Bounds that are cut short are weaker, and as true.
    let _ = bounds::raise_all(&mut Effort::new(run, QUICK_BOUNDS));
    (0..run.problem.levels()).try_for_each(|level| check_deadline(run, level))
}

/// Raises a level's bound, and goes on to a proof if it is the first level that has none.
fn work_on(run: &mut Run, level: Level, prover: &mut Prover, allowance: Allowance) -> Result<()> {
    if run.proved() <= level {
        let _ = bounds::raise(level, &mut Effort::new(run, BOUND));
        check_deadline(run, level)?;
    }
    if run.proved() == level && prover.prove(level, &mut Effort::new(run, allowance)) == Ok(Outcome::NoPlan) {
        return Err(Error::infeasible(
            "every way to share out the required arcs breaks a capacity or a deadline, or needs a path that does not exist",
        ));
    }
    check_deadline(run, level)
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
