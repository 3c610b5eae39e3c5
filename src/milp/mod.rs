//! The paper's branch and cut: one integer program per class, solved on linear relaxations.
//!
//! docs/branch-and-cut.md states the model, and each departure from the paper.

mod branching;
mod budget;
mod cuts;
mod decode;
mod lp;
mod model;
mod stage;
#[cfg(test)]
mod tests;
mod tree;
mod walks;

use crate::model::limits::at_most;
use crate::paths::{Level, Place, Problem};
use crate::search::{Run, auto};
use crate::{Error, Result};
use budget::Budget;
use model::Model;
use stage::Stage;
use tree::Outcome;

const MAX_TASKS: usize = 64;
const MAX_VEHICLES: usize = 8;
const MAX_LEVELS: usize = 8;

pub(crate) fn solve(run: &mut Run) -> Result<()> {
    admit(run.problem)?;
    // A later stage that is too large is only left open, but without the first there is nothing to offer.
    Model::new(run.problem, &Stage::new(run, 0))?;
    prove(run, Budget::of(run.halt), auto::quick_plan)
}

/// Refuses what the model cannot express, or the LP engine could not solve between two looks at the clock.
fn admit(problem: &Problem) -> Result<()> {
    let refuse = |feature| Err(Error::unsupported(format!("method `milp` does not support {feature}")));
    at_most("tasks for method `milp`", problem.task_count(), MAX_TASKS)?;
    at_most("vehicles for method `milp`", problem.vehicles.len(), MAX_VEHICLES)?;
    at_most("classes with tasks for method `milp`", problem.levels(), MAX_LEVELS)?;
    if problem.instance.matrix().is_some() {
        return refuse("a matrix of travel times");
    }
    let ends: Vec<Place> = problem.vehicles.iter().map(|own| own.end).collect();
    let starts = problem.vehicles.iter().map(|own| own.start);
    let passes = || problem.tasks().map(|task| problem.pass(task.visit(false)));
    let apart = |from, to| problem.deadhead(from, to) >= problem.unreachable;
    let strands =
        |from| passes().any(|pass| apart(from, pass.from)) || ends.iter().any(|&to| apart(from, to));
    if starts.chain(passes().map(|pass| pass.to)).any(strands) {
        return refuse("one-way streets that cut a task or a vehicle off from the others");
    }
    Ok(())
}

/// Proves the levels in turn, until one stays open. `improve` finds a plan to start from.
fn prove(run: &mut Run, mut budget: Budget, improve: fn(&mut Run) -> Result<()>) -> Result<()> {
    improve(run)?;
    for level in 0..run.problem.levels() {
        let before = run.cap(level);
        prove_level(run, level, &mut budget)?;
        // A stage's own plans take no care over the later levels.
        if run.cap(level) < before && !run.halt.reached() {
            improve(run)?;
        }
        if run.proved() <= level {
            break;
        }
        run.settle(level);
    }
    Ok(())
}

fn prove_level(run: &mut Run, level: Level, budget: &mut Budget) -> Result<()> {
    while run.proved() <= level && run.proceed(budget.spent()) {
        let stage = Stage::new(run, level);
        let Ok(model) = Model::new(run.problem, &stage) else { break };
        match tree::search(run, &stage, &model, budget) {
            Outcome::LeftWindow => continue,
            Outcome::Bound(bound) if bound.is_infinite() => {
                return Err(Error::infeasible("no routes keep both the capacities and the deadlines"));
            }
            Outcome::Bound(bound) if stage.is_above_floor(bound) => run.raise_bound(level, bound),
            // The model counts every earlier time as the floor, so a bound there says nothing.
            Outcome::Bound(_) => {}
        }
        break;
    }
    Ok(())
}
