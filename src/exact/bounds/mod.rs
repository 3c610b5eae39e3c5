//! Lower bounds for instances of any size. `docs/bounds.md` gives the arguments.
//!
//! They are built on the instance alone, in its own unit of time and from its origin. Only this file meets the run.

mod balance;
mod containers;
mod distance;
mod layered;
mod matrix;
mod network;
mod shifts;

use super::effort::{Attempt, Effort};
use crate::model::Rule;
use crate::paths::{Level, Problem, exceeds};
use crate::search::Run;
use distance::Reach;
use layered::Layers;
use network::{Network, least};
use shifts::{time_for, work_by};

/// The rules under which these bounds hold. One that only rules plans out needs no code here, but a new one that
/// lets a route do more, or take less time, does.
pub const SUPPORTED: &[Rule] = &[
    Rule::Deadlines,
    Rule::Slack,
    Rule::CountReturn,
    Rule::TotalTime,
    Rule::FewestVehicles,
    Rule::UTurns,
    Rule::Turns,
    Rule::Refills,
    Rule::RefillLast,
    Rule::Shift,
    Rule::Ends,
    Rule::Used,
    Rule::Factors,
    Rule::ServedBy,
    Rule::ClosedTo,
    Rule::Windows,
];

/// The share of each term that is given up, so that rounding in a sum cannot raise a bound.
const ROUNDING: f64 = 1e-11;
/// The share by which a limit on time or load is widened. It is more than any plan may exceed one by.
const MARGIN: f64 = 1e-6;
/// An earlier class has a layer if this multiple of its cap is below the plan's time for the class at hand.
/// Otherwise the bound would probably come out below that cap, and say nothing.
const CLEARLY_EARLIER: f64 = 1.1;
/// The cutting planes stop at this gap, if the options give none.
const CLOSED_GAP: f64 = 1e-4;

/// Counts work, and fails once there has been enough.
type Spend<'a> = &'a mut dyn FnMut(usize) -> Attempt<()>;

/// Raises every level's bound to one that holds whatever the other levels do.
pub fn raise_all(effort: &mut Effort) -> Attempt<()> {
    let problem = effort.run.problem;
    let network = Network::without_turns(problem.instance);
    // The vehicles are home only after all their tasks.
    let returns = |level| problem.return_level == Some(level);
    let tasks = |level| arcs_of(problem, if returns(level) { 0..=level } else { level..=level });
    for level in 0..problem.levels() {
        raise_to(effort.run, level, time_for(&network.shifts, network.least_services(&tasks(level))));
    }
    if problem.instance.matrix().is_none() {
        let reach = Reach::new(&network, &mut |work| effort.spend(work))?;
        for level in 0..problem.levels() {
            raise_to(effort.run, level, reach.bound(&tasks(level), returns(level)));
            effort.spend(50 * problem.level_rules[level].tasks.len())?;
        }
    }
    Ok(())
}

/// Raises a level's bound by the deadheads that balance needs, and by the earlier levels, which must be settled.
pub fn raise_by_balance(level: Level, effort: &mut Effort) -> Attempt<()> {
    let problem = effort.run.problem;
    // With no effort left for the turns, the services of the earlier levels still count.
    let network = Network::new(problem.instance, &mut |work| effort.spend(work));
    let network = network.unwrap_or_else(|_| Network::without_turns(problem.instance));
    raise_with_earlier(level, (0..level).collect(), effort, |levels, bound, effort| {
        let tasks = arcs_of(problem, levels.iter().copied());
        all_done(&network, &tasks, problem.return_level == Some(level), bound, effort)
    })
}

/// Raises a level's bound by cutting planes, given a feasible plan. The earlier levels must be settled.
pub fn raise_by_cuts(level: Level, effort: &mut Effort) -> Attempt<()> {
    let (run, problem) = (&*effort.run, effort.run.problem);
    let Some(planned) = run.feasible().map(|best| best.score.completion[level]) else { return Ok(()) };
    let returns = problem.return_level == Some(level);
    let is_earlier = |cap: f64| returns || cap < run.bound(level) || CLEARLY_EARLIER * cap < planned;
    let earlier = (0..level).filter(|&other| is_earlier(run.cap(other))).collect();
    let network = Network::new(problem.instance, &mut |work| effort.spend(work))?;
    raise_with_earlier(level, earlier, effort, |levels, bound, effort| {
        // A plan that ends this level later than the one at hand is above the bound anyway.
        let due = |other: Level| effort.run.cap(other).min(planned) * problem.unit;
        let classes = levels.iter().map(|&other| (problem.level_rules[other].class, due(other)));
        let layers =
            Layers::new(classes, problem.variant, returns).not_before(effort.run.bound(level) * problem.unit);
        let enough = work_by(&network.shifts, within_gap(effort.run, planned));
        let mut cost = 0.0;
        let outcome = cut(&network, &layers, enough, &mut cost, effort);
        *bound = time_for(&network.shifts, cost);
        outcome
    })
}

/// Raises the bound on the total time by the services, and by the deadheads that balance needs.
pub fn raise_total_by_balance(effort: &mut Effort) -> Attempt<()> {
    let problem = effort.run.problem;
    let tasks = arcs_of(problem, 0..problem.levels());
    raise_total_to(effort.run, Network::without_turns(problem.instance).least_services(&tasks));
    let network = Network::new(problem.instance, &mut |work| effort.spend(work))?;
    let total = match problem.instance.matrix() {
        Some(matrix) => {
            matrix::least_costs(&network, matrix, &tasks, &mut |work| effort.spend(work))?.iter().sum()
        }
        None => balance::Costs::new(&network, &tasks, true, effort)?.total(),
    };
    raise_total_to(effort.run, total);
    Ok(())
}

/// Raises the bound on the total time by cutting planes, given a feasible plan.
pub fn raise_total_by_cuts(effort: &mut Effort) -> Attempt<()> {
    let problem = effort.run.problem;
    let Some(planned) = effort.run.feasible().map(|best| best.score.total_time) else { return Ok(()) };
    let network = Network::new(problem.instance, &mut |work| effort.spend(work))?;
    // The last layer includes the way home, which has no deadline.
    let due = |level: Level| {
        if level + 1 < problem.levels() { problem.level_rules[level].deadline } else { f64::INFINITY }
    };
    let classes =
        (0..problem.levels()).map(|level| (problem.level_rules[level].class, due(level) * problem.unit));
    let (layers, mut total) = (Layers::new(classes, problem.variant, true), 0.0);
    let outcome = cut(&network, &layers, within_gap(effort.run, planned), &mut total, effort);
    raise_total_to(effort.run, total);
    outcome
}

/// Raises a level's bound with `all_done`, which bounds the time at which a list of levels are all done.
fn raise_with_earlier(
    level: Level,
    mut earlier: Vec<Level>,
    effort: &mut Effort,
    all_done: impl Fn(&[Level], &mut f64, &mut Effort) -> Attempt<()>,
) -> Attempt<()> {
    let returns = effort.run.problem.return_level == Some(level);
    loop {
        let mut bound = 0.0;
        let outcome = all_done(&[&earlier[..], &[level]].concat(), &mut bound, effort);
        // The last of these tasks is of this level, unless the cap of another leaves it the time.
        let count = earlier.len();
        earlier.retain(|&other| returns || exceeds(bound / effort.run.problem.unit, effort.run.cap(other)));
        if earlier.len() == count {
            raise_to(effort.run, level, bound);
            return outcome;
        }
        outcome?;
    }
}

/// Raises `bound` to a time before which no plan is done with all these tasks, or home if it `returns`.
fn all_done(
    network: &Network,
    tasks: &[usize],
    returns: bool,
    bound: &mut f64,
    effort: &mut Effort,
) -> Attempt<()> {
    let mut raise = |time: f64| *bound = bound.max(time);
    raise(time_for(&network.shifts, network.least_services(tasks)));
    if let Some(matrix) = network.instance.matrix() {
        let costs = matrix::least_costs(network, matrix, tasks, &mut |work| effort.spend(work))?;
        raise(time_for(&network.shifts, costs.iter().sum()));
        raise(
            least(network.shifts.iter().map(|shift| shift.begins))
                + costs.iter().copied().fold(0.0, f64::max),
        );
    } else {
        raise(Reach::new(network, &mut |work| effort.spend(work))?.bound(tasks, returns));
        raise(balance::Costs::new(network, tasks, returns, effort)?.completion(&network.shifts));
    }
    Ok(())
}

/// Raises `cost` by cutting planes until it is `enough`. They need streets, and room in memory.
fn cut(network: &Network, layers: &Layers, enough: f64, cost: &mut f64, effort: &mut Effort) -> Attempt<()> {
    let (columns, workers) = (layers.count() * network.deadheads().count(), effort.run.workers);
    let fits = columns <= effort.room(layered::BYTES_PER_COLUMN);
    if network.instance.matrix().is_some()
        || !fits
        || !effort.allows((columns * layered::LEAST_WORK_PER_COLUMN) as f64)
    {
        return Ok(());
    }
    layered::raise(network, layers, workers, enough, cost, &mut |work| effort.spend(work))
}

/// The bound, in the instance's unit, at which a time of the plan is close enough to it.
fn within_gap(run: &Run, planned: f64) -> f64 {
    planned * run.problem.unit / (1.0 + run.options.gap.unwrap_or(0.0).max(CLOSED_GAP))
}

fn raise_to(run: &mut Run, level: Level, time: f64) {
    if time.is_finite() {
        run.raise_bound(level, time / run.problem.unit);
    }
}

fn raise_total_to(run: &mut Run, total: f64) {
    if total.is_finite() {
        run.raise_total_time_bound(total / run.problem.unit);
    }
}

fn arcs_of(problem: &Problem, levels: impl Iterator<Item = Level>) -> Vec<usize> {
    levels.flat_map(|level| problem.tasks_of(level)).map(|task| problem.arc(task)).collect()
}

#[cfg(test)]
mod tests;
