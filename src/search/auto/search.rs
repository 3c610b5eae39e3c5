//! Runs the stages of one solve, and turns what they find into whole plans.

use super::budget::Budget;
use super::stage::{Aim, Context, Stage, leading_levels};
use super::{Host, anneal, pack, split, tour};
use crate::control::Workers;
use crate::paths::{Level, Neighbours, Problem, Sequences, Visit, exceeds};
use crate::random::Random;
use crate::routes::Score;
use crate::search::Run;
use crate::{Error, Result, Variant};

/// What all stages share.
pub struct Basis {
    neighbours: Neighbours,
    /// By level.
    tours: Vec<Vec<Visit>>,
}

impl Basis {
    /// `None` if the solve is stopped, and has an initial plan to return.
    pub fn new(run: &mut Run) -> Result<Option<Self>> {
        let (problem, has_plan) = (run.problem, run.feasible().is_some());
        let proceed = &mut || run.proceed(0.0) || !(has_plan || run.halt.cancelled());
        let basis = Neighbours::new(problem, proceed).and_then(|neighbours| {
            let tours = (0..problem.levels()).map(|level| tour::tour(problem, &neighbours, level, proceed));
            Some(Self { tours: tours.collect::<Option<_>>()?, neighbours })
        });
        if basis.is_none() && !has_plan { Err(Error::cancelled()) } else { Ok(basis) }
    }
}

pub struct Search<'s, 'a> {
    pub run: &'s mut Run<'a>,
    pub budget: Budget<'a>,
    basis: &'s Basis,
    random: Random,
    /// The work of the present stage at which its best routes are next offered.
    next_offer: u64,
}

impl<'s, 'a> Search<'s, 'a> {
    /// Offers a first plan.
    pub fn start(run: &'s mut Run<'a>, basis: &'s Basis) -> Self {
        let (problem, tasks) = (run.problem, run.problem.task_count() as u64);
        let until = run.halt.limit();
        let usual_work = (2000 * tasks * tasks).min(15_000_000 + 4000 * tasks);
        let work = run.options.iterations.or(until.is_none().then_some(usual_work));
        let (budget, random) = (Budget::new(run.halt, until, work), Random::new(run.options.seed));
        let mut search = Self { run, basis, budget, random, next_offer: 0 };
        search.offer(vec![Vec::new(); problem.vehicles.len()], 0);
        if search.run.feasible().is_none() {
            search.repair();
        }
        search
    }

    /// Anneals the first plan until it is feasible. Trading and packing are surer, but scatter the routes.
    fn repair(&mut self) {
        let (problem, budget) = (self.run.problem, Budget::for_repair(self.run.problem, self.run.halt));
        self.stage(Aim::Feasibility, problem.levels(), &mut budget.part(0.1));
        if self.run.feasible().is_none() {
            let is_feasible = |sequences: &Sequences| Score::of_sequences(problem, sequences).is_feasible();
            let traded =
                self.run.best().and_then(|best| pack::trade(problem, best.sequences.clone(), self.run.halt));
            let packed = || pack::pack(problem, &self.basis.tours.concat()).filter(is_feasible);
            match traded.filter(is_feasible).or_else(packed) {
                Some(sequences) => self.offer(sequences, problem.levels()),
                None => drop(self.stage(Aim::Feasibility, problem.levels(), &mut budget.part(0.9))),
            }
        }
    }

    /// Spends as much of the budget as it takes to get a feasible plan.
    pub fn find_feasible(&mut self) {
        if self.run.feasible().is_none() {
            self.stage(Aim::Feasibility, self.run.problem.levels(), &mut self.budget.part(1.0));
        }
    }

    /// Gives a proof something to prune with, and a caller who stops early a fair plan.
    pub fn improve_briefly(&mut self, level: Level) {
        let problem = self.run.problem;
        let work = (8 * problem.task_count() as u64 * problem.tiers[level].tasks.end as u64).min(100_000);
        self.improve(level, self.budget.part(0.1).at_most(work));
    }

    /// Lowers a level's completion time. Later levels are left off the routes while that loses nothing.
    pub fn improve(&mut self, level: Level, mut budget: Budget) {
        let problem = self.run.problem;
        let Some(best) = self.run.feasible().filter(|_| !budget.is_spent()) else { return };
        // Work on earlier levels may have left this one in a worse state than a fresh split of its tour.
        self.offer(leading_levels(problem, &best.sequences, level), level);
        let (aim, mut levels) = (Aim::Level(level), level + 1);
        let no_short_cuts = problem.variant == Variant::P || problem.dropping_is_safe;
        if levels < problem.levels() && !(no_short_cuts && always_fit(problem, levels)) {
            let mut trial = budget.part(0.5);
            let reached = self.stage(aim, levels, &mut trial);
            budget.done += trial.done;
            let whole = self.run.best().zip(reached);
            let was_lost = whole
                .is_some_and(|(best, part)| exceeds(best.score.completion[level], part.completion[level]));
            if was_lost || !no_short_cuts {
                levels = problem.levels();
            }
        }
        self.stage(aim, levels, &mut budget.part(1.0));
    }

    /// Shortens the routes without delaying any level.
    pub fn cut_total_time(&mut self) {
        let (problem, mut budget) = (self.run.problem, self.budget.part(1.0));
        if self.run.proved() == problem.levels() {
            budget = budget.at_most(4000 + 5 * (problem.task_count() as u64).pow(2).min(1_000_000));
        }
        if self.run.feasible().is_some() {
            self.stage(Aim::TotalTime, problem.levels(), &mut budget);
        }
    }

    /// Offers routes that hold the first so many levels, with the tours of the others split among them.
    fn offer(&mut self, mut sequences: Sequences, levels: usize) {
        for tour in &self.basis.tours[levels..] {
            split::split(self.run.problem, tour, &mut sequences);
        }
        self.run.offer(&sequences);
    }

    /// Anneals the first so many levels of the best plan, and returns the score that they reached.
    fn stage(&mut self, aim: Aim, levels: usize, budget: &mut Budget) -> Option<Score> {
        let best = self.run.best().filter(|_| !budget.is_spent())?;
        let (problem, simd) = (self.run.problem, self.run.options.simd);
        let context = Context { problem, neighbours: &self.basis.neighbours, simd };
        let mut stage = Stage::new(context, aim, levels, self.run.slack_caps(), &best.sequences);
        self.next_offer = offer_interval(problem);
        anneal(&mut stage, budget, &mut self.random.fork(), self);
        self.offer(stage.sequences(), levels);
        self.budget.done += budget.done;
        Some(stage.score)
    }
}

/// Whether the levels from `first` on can be appended to any routes: they have no deadline, and fit however
/// the spare room is spread over the vehicles.
fn always_fit(problem: &Problem, first: Level) -> bool {
    let later = (first..problem.levels()).flat_map(|level| problem.tasks_of(level));
    let largest = later.map(|task| problem.demand(task)).fold(0.0, f64::max);
    let sure_room: f64 = problem.vehicles.iter().map(|truck| truck.capacity - largest).sum();
    problem.connected
        && problem.tiers[first..].iter().all(|tier| tier.deadline.is_infinite())
        && problem.tasks().map(|task| problem.demand(task)).sum::<f64>() <= sure_room
}

/// Completing a plan takes time in proportion to its size, so it is done only so often.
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
