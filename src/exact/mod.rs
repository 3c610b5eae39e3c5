//! Lower bounds and combinatorial proofs. `docs/bounds.md` and `docs/proofs.md` give the arguments.

mod bounds;
mod column_generation;
mod complete;
mod duals;
mod due_times;
mod effort;
mod enumeration;
mod partition;
mod prefixes;
mod pricing;
mod proof;
mod relaxation;
mod set;
mod simplex;
mod state_graph;
mod successors;

use crate::model::Rule;
use crate::paths::{Level, Problem, exceeds};
use crate::search::{Run, auto};
use crate::{Error, Method, Result};
use effort::{Allowance, Effort};
use proof::Outcome;
pub(crate) use proof::Prover;
use std::{ops::Range, time::Duration};

const QUICK_BOUNDS: Allowance = (0.05, 300_000_000);
const BALANCE: Allowance = (0.03, 300_000_000);
const PROOF_IN_AUTO: Allowance = (0.8, 200_000_000);
const PROOF: Allowance = (0.95, 10_000_000_000);
/// The share of the time limit that the cutting planes of all levels may take: the first up to a limit of
/// `SHORT_SOLVE`, and from there more, up to the second, since the search then gains little from its last seconds.
const CUTS_SHARE: [f64; 2] = [0.06, 0.12];
const SHORT_SOLVE: Duration = Duration::from_secs(10);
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
        raise_by_balance(run, level)?;
        // A proof that fails leaves no time afterwards.
        if !is_proof_likely(run, level, PROOF) {
            raise_by_cuts(run, level);
        }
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
/// Under the total-time objective it calls once, and the bound is on the total.
pub(crate) fn assist(prover: &mut Prover, run: &mut Run, level: Level) -> Result<()> {
    if run.problem.minimises_total_time() {
        raise_total_bound(run);
        return Ok(());
    }
    if level == 0 {
        raise_bounds(run)?;
    }
    raise_by_balance(run, level)?;
    if will_attempt_proof(run, level) {
        prove(prover, level, &mut Effort::new(run, PROOF_IN_AUTO))?;
    }
    raise_by_cuts(run, level);
    Ok(())
}

/// Whether [`assist`] would now work on the proof of a level.
pub(crate) fn will_attempt_proof(run: &mut Run, level: Level) -> bool {
    run.proved() == level
        && run.problem.level_rules[level].tasks.end <= set::MOST_TASKS
        && keeps_to(run, proof::SUPPORTED)
        && is_proof_likely(run, level, PROOF_IN_AUTO)
}

/// The time that [`assist`] may take for the cutting planes of the levels after this one. A search that left
/// them none would have the least urgent level pay for its bound alone.
pub(crate) fn time_for_later_bounds(run: &Run, level: Level) -> Duration {
    time_for_cuts(run).mul_f64(part_of_cuts(run.problem, level + 1..run.problem.levels()))
}

/// The time for the cutting planes of all levels.
fn time_for_cuts(run: &Run) -> Duration {
    let limit = run.halt.limit().unwrap_or_default();
    let share = CUTS_SHARE[0] * limit.div_duration_f64(SHORT_SOLVE).sqrt();
    limit.mul_f64(share.clamp(CUTS_SHARE[0], CUTS_SHARE[1]))
}

/// The part of the effort for cutting planes that some levels get. Later ones have more layers, and get more.
fn part_of_cuts(problem: &Problem, levels: Range<Level>) -> f64 {
    let weight = |levels: Range<Level>| levels.fold(0.0, |sum, level| sum + ((level + 1) as f64).powf(1.5));
    weight(levels) / weight(0..problem.levels())
}

/// A part of the effort for cutting planes. The work is about the same share of the search's as the time is.
fn cuts_allowance(run: &Run, part: f64) -> Allowance {
    let tasks = run.problem.task_count() as f64;
    let usual_work = (2e4 * tasks * tasks).min(2e8 + 4e4 * tasks);
    let work = run.options.iterations.map_or(usual_work, |moves| 10.0 * moves as f64);
    let share = run.halt.remaining().map_or(0.0, |left| part * time_for_cuts(run).div_duration_f64(left));
    (share.min(0.5), (part * work) as u64)
}

/// Whether the instance uses no rule but these.
fn keeps_to(run: &Run, supported: &[Rule]) -> bool {
    run.problem.instance.rule_beyond(supported).is_none()
}

/// Whether an allowance covers what the proof of a level tends to take. That doubles with every four tasks,
/// unless the routes are short.
fn is_proof_likely(run: &mut Run, level: Level, allowance: Allowance) -> bool {
    let tasks = run.problem.level_rules[level].tasks.len();
    let doublings = tasks.min(8 * tasks / run.problem.vehicles.len()).min(256) / 4;
    Effort::new(run, allowance).allows(1e5 * 2f64.powi(doublings as i32))
}

/// Gives every level a cheap bound that holds whatever the others do, even if the solve is already stopped.
pub(crate) fn raise_bounds(run: &mut Run) -> Result<()> {
    if keeps_to(run, bounds::SUPPORTED) {
        // Bounds that are cut short are weaker, and as true.
        let _ = bounds::raise_all(&mut Effort::new(run, QUICK_BOUNDS));
    }
    (0..run.problem.levels()).try_for_each(|level| check_deadline(run, level))
}

fn raise_by_balance(run: &mut Run, level: Level) -> Result<()> {
    if run.proved() <= level && keeps_to(run, bounds::SUPPORTED) {
        let _ = bounds::raise_by_balance(level, &mut Effort::new(run, BALANCE));
    }
    check_deadline(run, level)
}

fn raise_by_cuts(run: &mut Run, level: Level) {
    if run.proved() <= level && keeps_to(run, bounds::SUPPORTED) {
        let allowance = cuts_allowance(run, part_of_cuts(run.problem, level..level + 1));
        let _ = bounds::raise_by_cuts(level, &mut Effort::new(run, allowance));
    }
}

fn raise_total_bound(run: &mut Run) {
    if keeps_to(run, bounds::SUPPORTED) {
        let _ = bounds::raise_total_by_balance(&mut Effort::new(run, BALANCE));
        let allowance = cuts_allowance(run, 1.0);
        let _ = bounds::raise_total_by_cuts(&mut Effort::new(run, allowance));
    }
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
    let rules = &problem.level_rules[level];
    if run.feasible().is_none() && exceeds(bound, rules.deadline) {
        let (class, soonest) = (rules.class, bound * problem.unit);
        return Err(Error::infeasible(format!(
            "class {class} cannot be done before {soonest:.6}, which is after its deadline"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests;
