//! Lower bounds in near-linear time, for instances of any size.

mod flow;
mod links;
mod matrix;
mod streets;

use super::effort::{Attempt, Effort};
use crate::model::Rule;
use crate::paths::{Level, Problem, Task, exceeds};
use streets::{Reach, Streets};

/// The rules under which these bounds hold.
pub const SUPPORTED: &[Rule] = &[Rule::Deadlines, Rule::Slack, Rule::CountReturn];

/// Raises every level's bound to one that holds whatever the other levels do.
pub fn raise_all(effort: &mut Effort) -> Attempt<()> {
    let problem = effort.run.problem;
    // The vehicles are home only after all their tasks.
    let due_with = |level| if problem.return_level == Some(level) { 0..=level } else { level..=level };
    let tasks = |level| tasks_of(problem, due_with(level));
    let mut ready: Vec<f64> = problem.vehicles.iter().map(|truck| truck.ready).collect();
    for level in 0..problem.levels() {
        let service = tasks(level).iter().map(|&task| problem.least_service(task)).sum();
        effort.run.raise_bound(level, share_out(service, &mut ready));
    }
    if problem.instance.matrix().is_none() {
        let reach = Reach::new(&Streets::new(problem, effort)?, effort)?;
        for level in 0..problem.levels() {
            let bound = reach.bound(&tasks(level), problem.return_level == Some(level), effort)?;
            effort.run.raise_bound(level, bound);
        }
    }
    Ok(())
}

/// Raises a level's bound by the deadheading that it needs, and by the earlier levels, which must be settled.
pub fn raise(level: Level, effort: &mut Effort) -> Attempt<()> {
    let problem = effort.run.problem;
    let returns = problem.return_level == Some(level);
    let mut earlier: Vec<Level> = (0..level).collect();
    loop {
        let tasks = tasks_of(problem, earlier.iter().copied().chain([level]));
        let mut bound = 0.0;
        let outcome = all_done(&tasks, returns, &mut bound, effort);
        // The last of these tasks is of this level, unless the cap of another leaves it the time.
        let count = earlier.len();
        earlier.retain(|&other| returns || exceeds(bound, effort.run.cap(other)));
        if earlier.len() == count {
            effort.run.raise_bound(level, bound);
            return outcome;
        }
        outcome?;
    }
}

/// Raises `bound` to a time before which no plan is done with all these tasks, or home if it `returns`.
fn all_done(tasks: &[Task], returns: bool, bound: &mut f64, effort: &mut Effort) -> Attempt<()> {
    let problem = effort.run.problem;
    let mut ready: Vec<f64> = problem.vehicles.iter().map(|truck| truck.ready).collect();
    let mut raise = |time: f64| *bound = bound.max(time);
    raise(share_out(tasks.iter().map(|&task| problem.least_service(task)).sum(), &mut ready));
    if problem.instance.matrix().is_some() {
        raise(matrix::bound(tasks, &mut ready, effort)?);
        return Ok(());
    }
    let streets = Streets::new(problem, effort)?;
    raise(Reach::new(&streets, effort)?.bound(tasks, returns, effort)?);
    let potentials = flow::potentials(&streets, tasks, returns, effort)?;
    let (work, mut offsets) = potentials.work(problem, tasks, returns);
    raise(share_out(work, &mut offsets));
    raise(share_out(work + links::to_connect(&streets, &potentials, tasks, effort)?, &mut offsets));
    if problem.has_two_way {
        let pairing = links::to_pair(&streets, &potentials, tasks, returns, effort)?;
        raise(share_out(work + pairing, &mut offsets));
    }
    Ok(())
}

fn tasks_of(problem: &Problem, levels: impl Iterator<Item = Level>) -> Vec<Task> {
    levels.flat_map(|level| problem.tasks_of(level)).collect()
}

impl Problem<'_> {
    /// The service time of a task in its quicker direction.
    pub(in crate::exact) fn least_service(&self, task: Task) -> f64 {
        self.visits(task).map(|visit| self.pass(visit).service).fold(f64::INFINITY, f64::min)
    }
}

/// The soonest that one or more vehicles, which begin at these times, can be done with an amount of work.
fn share_out(work: f64, begins: &mut [f64]) -> f64 {
    begins.sort_unstable_by(f64::total_cmp);
    let totals = begins.iter().scan(work, |total, begin| {
        *total += begin;
        Some(*total)
    });
    totals.zip(1..).map(|(total, vehicles)| total / f64::from(vehicles)).fold(f64::INFINITY, f64::min)
}

#[cfg(test)]
mod tests;
