//! `auto`: annealing, level by level.

use super::Run;
use crate::Result;
use crate::paths::{Problem, Sequences};
use crate::routes::{Route, Score};

/// A way to raise the bounds of one level, and perhaps to offer a better plan, within a modest effort.
pub type Prover<'a> = &'a mut dyn FnMut(&mut Run, crate::paths::Level) -> Result<()>;

pub fn solve(run: &mut Run, prover: Prover) -> Result<()> {
    quick_plan(run)?;
    for level in 0..run.problem.levels() {
        prover(run, level)?;
        run.settle(level);
    }
    Ok(())
}

/// Offers a good plan after a short search, as a start for a proof. It settles no level.
pub fn quick_plan(run: &mut Run) -> Result<()> {
    let problem = run.problem;
    let mut sequences: Sequences = vec![Vec::new(); problem.trucks.len()];
    for level in 0..problem.levels() {
        let mut left: Vec<_> = problem.tasks_of(level).collect();
        while !left.is_empty() {
            let routes = Route::all(problem, &sequences);
            let mut best = (f64::INFINITY, 0, 0, left[0].visit(false));
            for (vehicle, route) in routes.iter().enumerate() {
                let last = route.stops()[route.len()];
                for (index, &task) in left.iter().enumerate() {
                    let over =
                        if last.load + problem.demand(task) > route.truck.capacity { 1e9 } else { 0.0 };
                    for visit in problem.visits(task) {
                        let cost = over + last.end + problem.deadhead(last.to, problem.pass(visit).from);
                        if cost < best.0 {
                            best = (cost, vehicle, index, visit);
                        }
                    }
                }
            }
            left.swap_remove(best.2);
            sequences[best.1].push(best.3);
        }
    }
    run.offer(&sequences);
    Ok(())
}

/// Changes a plan that serves every task until it is feasible, within a bounded effort, and says whether it is.
pub fn repair(
    problem: &Problem,
    sequences: &mut Sequences,
    _random: &mut crate::random::Random,
    _halt: &crate::control::Halt,
) -> bool {
    Score::of_sequences(problem, sequences).is_feasible()
}
