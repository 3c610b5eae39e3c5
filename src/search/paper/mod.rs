//! The paper's construction, swap search and metaheuristics.

mod aco;
mod ea;
mod greedy;
mod ils;
mod swap_search;
mod team;
#[cfg(test)]
mod tests;
mod trail;

pub(crate) use greedy::greedy;
pub(crate) use swap_search::SwapSearch;

use crate::paths::Level;
use crate::routes::Route;
use crate::search::Run;
use crate::{Error, ErrorKind, Method, Result, Variant};
use std::ops::Range;
use team::Team;

/// The most tasks for the methods that search thousands of plans.
const POPULATION_TASKS: usize = 1_000;

/// Runs `greedy`, `local`, `ils`, `ea` or `aco`. The last three begin with the plan of `local`.
pub(crate) fn solve(run: &mut Run) -> Result<()> {
    admit(run)?;
    let (problem, method, halt) = (run.problem, run.options.method, run.halt);
    let mut team = Team::new(run);
    if run.best().is_none() || method == Method::Greedy {
        let (empty, tasks) = (vec![Vec::new(); problem.vehicles.len()], problem.tasks().collect());
        if let Some(plan) =
            greedy::complete(problem, &empty, tasks, &mut team.random, halt, &mut || run.proceed(0.0))
        {
            run.offer(&plan);
        }
    }
    if method == Method::Greedy || !run.proceed(0.0) {
        return Ok(());
    }
    let Some(first) = run.best().map(|best| best.sequences.clone()) else { return Ok(()) };
    team.search(run, first);
    match method {
        Method::Ils => ils::iterate(run, &mut team),
        Method::Ea => ea::evolve(run, &mut team),
        Method::Aco => aco::forage(run, &mut team),
        _ => {}
    }
    Ok(())
}

/// Refuses sizes at which the population methods would take hours.
fn admit(run: &Run) -> Result<()> {
    let (method, tasks) = (run.options.method, run.problem.task_count());
    if matches!(method, Method::Ea | Method::Aco) && tasks > POPULATION_TASKS {
        let message = format!(
            "method `{method}` takes at most {POPULATION_TASKS} required arcs, and there are {tasks}: use `auto`"
        );
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    let bytes = match method {
        Method::Ea => ea::bytes(run.problem, run.options),
        Method::Aco => aco::bytes(run.problem),
        _ => 0,
    };
    if bytes > run.options.memory_limit / 2 {
        let (needed, limit) = (bytes.saturating_mul(2), run.options.memory_limit);
        let message =
            format!("method `{method}` needs a memory limit of {needed} bytes here, and it is {limit}");
        return Err(Error::new(ErrorKind::TooLarge, message));
    }
    Ok(())
}

/// The rounds asked for, or else the paper's. With no time limit to end them, those are cut in proportion to the
/// square of the size above `full_size` tasks.
fn rounds(run: &Run, papers: u64, full_size: usize) -> u64 {
    let tasks = if run.halt.limit().is_some() { full_size } else { run.problem.task_count().max(full_size) };
    run.options.iterations.unwrap_or((papers * (full_size as u64).pow(2)).div_ceil((tasks as u64).pow(2)))
}

/// The positions at which a task of this level may stand: in P its level's stretch, and in U all.
pub(crate) fn open_positions(variant: Variant, route: &Route, level: Level) -> Range<usize> {
    let tasks = &route.stops()[1..=route.len()];
    let first_above = |level: Level| 1 + tasks.partition_point(|stop| stop.level() < level);
    match variant {
        Variant::P => first_above(level)..first_above(level + 1),
        Variant::U => 1..route.len() + 1,
    }
}
