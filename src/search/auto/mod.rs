//! `auto`: annealing, one level at a time, with proofs where they are cheap.

mod annealer;
mod budget;
mod chains;
mod insertion;
mod layout;
mod orient;
mod pricing;
mod proposals;
mod rebuild;
mod regions;
mod relink;
mod split;
mod stage;
mod tour;

use super::Run;
use crate::control::{Halt, Workers};
use crate::paths::{Level, Neighbours, Problem, Sequences, Visit};
use crate::random::Random;
use crate::routes::Score;
use crate::{Error, Result};
use budget::Budget;
use stage::{Aim, Stage};
use std::time::Duration;

/// A way to raise the bound of one level, and perhaps to offer a better plan, within a modest effort.
pub type Prover<'a> = &'a mut dyn FnMut(&mut Run, Level) -> Result<()>;

pub fn solve(run: &mut Run, prover: Prover) -> Result<()> {
    let problem = run.problem;
    let Some(basis) = Basis::new(run)? else { return Ok(()) };
    let mut search = Search::new(run, &basis);
    search.first_plan();
    for level in 0..problem.levels() {
        let quick = search.budget.part(0.1).at_most(quick_work(problem, level));
        search.stage(Aim::Level(level), quick);
        prover(search.run, level)?;
        if search.run.feasible().is_none() {
            search.stage(Aim::Feasibility, search.budget.part(1.0));
        }
        if search.run.proved() <= level {
            let share = if level + 1 == problem.levels() { 0.95 } else { 0.6 };
            search.stage(Aim::Level(level), search.budget.part(share));
        }
        search.run.settle(level);
    }
    let mut polish = search.budget.part(1.0);
    if search.run.proved() == problem.levels() {
        polish = polish.at_most(4 * quick_work(problem, problem.levels() - 1));
    }
    search.stage(Aim::TotalTime, polish);
    Ok(())
}

/// Offers a good plan after a short search, as a start for a proof. It settles no level.
pub fn quick_plan(run: &mut Run) -> Result<()> {
    let Some(basis) = Basis::new(run)? else { return Ok(()) };
    let mut search = Search::new(run, &basis);
    search.first_plan();
    for level in 0..search.run.problem.levels() {
        let quick = search.budget.part(0.1).at_most(quick_work(search.run.problem, level));
        search.stage(Aim::Level(level), quick);
    }
    Ok(())
}

/// Changes a plan that serves every task until it is feasible, within a bounded effort, and says whether it is.
pub fn repair(problem: &Problem, sequences: &mut Sequences, random: &mut Random, halt: &Halt) -> bool {
    if Score::of_sequences(problem, sequences).is_feasible() {
        return true;
    }
    let Some(neighbours) = Neighbours::new(problem, &mut || !halt.cancelled()) else { return false };
    let mut stage = Stage::new(problem, &neighbours, Aim::Feasibility, &[], sequences);
    anneal(
        &mut stage,
        &mut Budget::new(halt, None, Some(repair_work(problem))),
        random,
        &mut Workers::serial(),
    );
    *sequences = stage.sequences();
    stage.score.is_feasible()
}

fn quick_work(problem: &Problem, level: Level) -> u64 {
    (300usize * problem.tiers[level].tasks.end).min(100_000) as u64
}

fn repair_work(problem: &Problem) -> u64 {
    2_000_000 + 500 * problem.task_count() as u64
}

fn anneal(stage: &mut Stage, budget: &mut Budget, random: &mut Random, host: &mut dyn Host) {
    let search = if stage.task_count() <= 150usize { chains::anneal } else { regions::anneal };
    search(stage, budget, random, host);
}

/// Falls from `hot` to `cold` by a constant factor.
fn cooled(hot: f64, cold: f64, progress: f64) -> f64 {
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

/// What all stages share.
struct Basis {
    neighbours: Neighbours,
    /// By level.
    tours: Vec<Vec<Visit>>,
}

impl Basis {
    /// `None` if the solve is stopped, and has an initial plan to return.
    fn new(run: &mut Run) -> Result<Option<Self>> {
        let (problem, has_plan) = (run.problem, run.feasible().is_some());
        let proceed = &mut || run.proceed(0.0) || !(has_plan || run.halt.cancelled());
        let basis = Neighbours::new(problem, proceed).and_then(|neighbours| {
            let tours = (0..problem.levels()).map(|level| tour::tour(problem, &neighbours, level, proceed));
            Some(Self { tours: tours.collect::<Option<_>>()?, neighbours })
        });
        if basis.is_none() && !has_plan { Err(Error::cancelled()) } else { Ok(basis) }
    }
}

struct Search<'s, 'a> {
    run: &'s mut Run<'a>,
    basis: &'s Basis,
    budget: Budget<'a>,
    random: Random,
    /// The work of this stage at which its best routes are next passed on.
    next_offer: u64,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(run: &'s mut Run<'a>, basis: &'s Basis) -> Self {
        let tasks = run.problem.task_count() as u64;
        // Turning the best routes into a plan must fit in the time limit too.
        let until = run.halt.limit().map(|limit| limit.saturating_sub(Duration::from_micros(tasks)));
        let usual = (2000 * tasks * tasks).min(15_000_000 + 5000 * tasks);
        let work = run.options.iterations.or(until.is_none().then_some(usual));
        let (budget, random) = (Budget::new(run.halt, until, work), Random::new(run.options.seed));
        Self { run, basis, budget, random, next_offer: 0 }
    }

    fn first_plan(&mut self) {
        self.offer(vec![Vec::new(); self.run.problem.trucks.len()], 0);
        if self.run.feasible().is_none() {
            // The time limit only starts to bind once there is a plan.
            self.stage(
                Aim::Feasibility,
                Budget::new(self.run.halt, None, Some(repair_work(self.run.problem))),
            );
        }
    }

    /// Offers routes that hold the first so many levels, with the tours of the others split among them.
    fn offer(&mut self, mut sequences: Sequences, levels: usize) {
        for tour in &self.basis.tours[levels..] {
            split::split(self.run.problem, tour, &mut sequences);
        }
        self.run.offer(&sequences);
    }

    fn stage(&mut self, aim: Aim, mut budget: Budget) {
        let Some(best) = self.run.best().filter(|_| !budget.is_spent()) else { return };
        if aim != Aim::Feasibility && !best.score.is_feasible() {
            return;
        }
        let mut stage =
            Stage::new(self.run.problem, &self.basis.neighbours, aim, self.run.slack_caps(), &best.sequences);
        self.next_offer = offer_interval(self.run.problem);
        anneal(&mut stage, &mut budget, &mut self.random.fork(), self);
        self.offer(stage.sequences(), stage.levels);
        self.budget.done += budget.done;
    }
}

fn offer_interval(problem: &Problem) -> u64 {
    200_000 + 200 * problem.task_count() as u64
}

impl Host for Search<'_, '_> {
    fn workers(&self) -> &Workers {
        self.run.workers
    }

    fn proceed(&mut self, stage: &Stage, done: u64) -> bool {
        if done >= self.next_offer {
            self.offer(stage.sequences(), stage.levels);
            self.next_offer = done + offer_interval(stage.problem);
        }
        let mut overall = self.budget;
        overall.done += done;
        self.run.proceed(overall.spent());
        !stage.is_done(stage.focus().map_or(0.0, |level| self.run.bound(level)))
    }
}
