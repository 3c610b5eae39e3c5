//! Runs the stages of one solve, and turns what they find into whole plans.

use super::budget::Budget;
use super::settings::Settings;
use super::stage::{Aim, Context, Stage, leading_levels};
use super::start::{self, pack, tour};
use super::{Host, anneal};
use crate::control::Workers;
use crate::model::Rule;
use crate::paths::{Level, Neighbours, Problem, Rows, Sequences, Task, Visit, exceeds};
use crate::random::Random;
use crate::routes::{Route, Score};
use crate::search::Run;
use crate::{Error, Result, Variant};
use std::time::Duration;

/// What all stages share.
pub struct Prepared {
    settings: Settings,
    neighbours: Neighbours,
    rows: Option<Rows>,
    /// By level.
    tours: Vec<Vec<Visit>>,
}

impl Prepared {
    /// `None` if the solve is stopped, and has an initial plan to return.
    pub fn new(run: &mut Run) -> Result<Option<Self>> {
        let (problem, has_plan) = (run.problem, run.feasible().is_some());
        let affordable = whole_budget(run).expected_work(1).min(run.options.memory_limit as u64 / 32);
        let has_rows = problem.is_plain
            && problem.minimises_total_time()
            && problem.levels() == 1
            && Rows::size(problem).is_some_and(|size| size as u64 <= affordable);
        let proceed = &mut || run.proceed(0.0) || !(has_plan || run.halt.cancelled());
        let prepared = Neighbours::new(problem, proceed).and_then(|neighbours| {
            let tours = (0..problem.levels()).map(|level| tour::tour(problem, &neighbours, level, proceed));
            let tours = tours.collect::<Option<_>>()?;
            let rows = if has_rows { Some(Rows::new(problem, proceed)?) } else { None };
            Some(Self { settings: Settings::default(), neighbours, rows, tours })
        });
        if prepared.is_none() && !has_plan { Err(Error::cancelled()) } else { Ok(prepared) }
    }
}

pub struct Schedule<'s, 'a> {
    pub run: &'s mut Run<'a>,
    budget: Budget<'a>,
    context: Context<'s>,
    tours: &'s [Vec<Visit>],
    random: Random,
    /// The work of the present stage at which its best routes are next offered.
    next_offer: u64,
}

impl<'s, 'a> Schedule<'s, 'a> {
    /// Offers a first plan.
    pub fn start(run: &'s mut Run<'a>, Prepared { settings, neighbours, rows, tours }: &'s Prepared) -> Self {
        let (problem, budget, random) = (run.problem, whole_budget(run), Random::new(run.options.seed));
        let (simd, spare_memory) = (run.options.simd, run.options.memory_limit / 4);
        let context = Context { problem, neighbours, settings, simd, rows: rows.as_ref(), spare_memory };
        let mut schedule = Self { run, budget, context, tours, random, next_offer: 0 };
        schedule.offer(vec![Vec::new(); problem.vehicles.len()], 0);
        if schedule.run.feasible().is_none() {
            schedule.repair();
        }
        schedule
    }

    /// Anneals the first plan until it is feasible. Trading and packing are surer, but scatter the routes.
    fn repair(&mut self) {
        let (problem, budget) = (self.run.problem, Budget::for_repair(self.run.problem, self.run.halt));
        self.improve_best(Aim::Feasibility, problem.levels(), &mut budget.part(0.1));
        if self.run.feasible().is_some() {
            return;
        }
        let is_feasible = |sequences: &Sequences| Score::of_sequences(problem, sequences).is_feasible();
        let traded =
            || pack::trade(problem, self.run.best()?.sequences.clone(), self.run.halt).filter(is_feasible);
        let packed = || pack::pack(problem, &self.tours.concat()).filter(is_feasible);
        // Both go by demands alone, so they would give a vehicle tasks that are not for it.
        let is_about_demands =
            ![Rule::ServedBy, Rule::ClosedTo, Rule::Refills].iter().any(|&rule| problem.instance.uses(rule));
        match is_about_demands.then(|| traded().or_else(packed)).flatten() {
            Some(sequences) => self.offer(sequences, problem.levels()),
            None => drop(self.improve_best(Aim::Feasibility, problem.levels(), &mut budget.part(0.9))),
        }
    }

    /// Spends as much of the budget as it takes to get a feasible plan.
    pub fn find_feasible(&mut self) {
        if self.run.feasible().is_none() {
            self.improve_best(Aim::Feasibility, self.run.problem.levels(), &mut self.budget.part(1.0));
            self.reduce_fleet();
        }
    }

    /// Under `fewest_vehicles`: empties one route after another, for as long as the rest can be made feasible.
    pub fn reduce_fleet(&mut self) {
        let (problem, settings) = (self.run.problem, &self.context.settings.schedule);
        let (fewest, mut failures) = (fewest_possible(problem), 0);
        while let Some(best) = self.run.feasible().filter(|best| best.score.vehicles > fewest) {
            let (vehicles, mut budget) =
                (best.score.vehicles - 1, self.budget.part(settings.fewer_vehicles_share));
            if failures == settings.fewer_vehicles_failures || budget.is_spent() {
                return;
            }
            let Some(sequences) = self.without_a_route(&best.sequences, failures) else { return };
            let stage = Stage::new(self.context, Aim::Feasibility, problem.levels(), &[], &sequences);
            self.run_stage(stage.within(vehicles), &mut budget);
            failures += usize::from(self.run.feasible().is_some_and(|best| best.score.vehicles > vehicles));
        }
    }

    /// The plan with the tasks of a short route on the other routes in use, whatever limits that breaks.
    /// `attempt` moves on to a longer route.
    fn without_a_route(&self, sequences: &Sequences, attempt: usize) -> Option<Sequences> {
        let problem = self.run.problem;
        let routes = Route::all(problem, sequences);
        let mut used: Vec<usize> = (0..routes.len()).filter(|&index| routes[index].len() > 0).collect();
        used.sort_by_key(|&index| routes[index].len());
        (0..used.len()).find_map(|next| {
            let (emptied, mut rest) = (used[(attempt + next) % used.len()], sequences.clone());
            rest[emptied].clear();
            let tasks: Vec<Task> = routes[emptied].tasks().map(|stop| stop.visit.task()).collect();
            let stage = Stage::new(self.context, Aim::Feasibility, problem.levels(), &[], &rest);
            start::insert(&stage, &tasks, 0, self.run.halt)
        })
    }

    /// Gives a proof something to prune with, and a caller who stops early a fair plan.
    pub fn improve_briefly(&mut self, aim: Aim, before_proof: bool) {
        let (problem, settings) = (self.run.problem, &self.context.settings.schedule);
        let level = aim.focus().unwrap_or(problem.levels() - 1);
        let pairs = problem.task_count() as u64 * problem.level_rules[level].tasks.end as u64;
        // A proof comes at the optimum from below, and gains little from a better plan.
        let work = if before_proof { pairs / 4 } else { 8 * pairs }.min(settings.brief_work);
        let mut budget = self.budget.part(settings.brief_share).at_most(work);
        match aim {
            Aim::Level(level) => self.lower_completion(level, budget),
            _ => drop(self.improve_best(aim, problem.levels(), &mut budget)),
        }
    }

    /// Spends a level's share of the budget that is left: more if it is urgent, and more if it is large.
    pub fn improve_level(&mut self, level: Level, kept_back: Duration) {
        let problem = self.run.problem;
        let kept =
            self.context.settings.schedule.total_time_share.max(1.0 / (problem.task_count() + 1) as f64);
        let weight =
            |level: Level| (problem.level_rules[level].tasks.len() as f64).sqrt() / (level + 1) as f64;
        let share = (1.0 - kept) * weight(level) / (level..problem.levels()).map(weight).sum::<f64>();
        self.lower_completion(level, self.budget.less(kept_back).part(share));
    }

    /// Later levels are left off the routes while that loses nothing.
    fn lower_completion(&mut self, level: Level, mut budget: Budget) {
        let (problem, aim) = (self.run.problem, Aim::Level(level));
        let Some(best) = self.run.feasible().filter(|_| !budget.is_spent()) else { return };
        let mut levels = problem.levels();
        if may_be_appended(problem, level) {
            // Work on earlier levels may have left this one in a worse state than a fresh split of its tour.
            self.offer(leading_levels(problem, &best.sequences, level), level);
        }
        let no_short_cuts = problem.variant == Variant::P || problem.dropping_is_safe;
        let may_leave_off = level + 1 < levels && may_be_appended(problem, level + 1);
        if may_leave_off && no_short_cuts && always_fit(problem, level + 1) {
            levels = level + 1;
        } else if may_leave_off {
            let mut trial = budget.part(self.context.settings.schedule.trial_share);
            let reached = self.improve_best(aim, level + 1, &mut trial);
            budget.done += trial.done;
            let was_lost = (self.run.best().zip(reached))
                .is_some_and(|(best, part)| exceeds(best.score.completion[level], part.completion[level]));
            if no_short_cuts && !was_lost {
                levels = level + 1;
            }
        }
        self.improve_best(aim, levels, &mut budget.part(1.0));
    }

    /// Shortens the routes. Under the completion objective, it delays no level.
    pub fn cut_total_time(&mut self) {
        let (problem, mut budget) = (self.run.problem, self.budget.part(1.0));
        if !budget.is_timed() && self.run.options.iterations.is_none() {
            budget = budget.at_least(self.context.settings.schedule.least_total_time_work);
        }
        if self.run.proved() == problem.levels() {
            budget = budget.at_most(2000 + ((problem.task_count() as u64).pow(2) / 2).min(5_000_000));
        }
        if self.run.feasible().is_some() {
            self.improve_best(Aim::TotalTime, problem.levels(), &mut budget);
        }
    }

    /// Offers routes that hold the first so many levels, with the tours of the others split among them.
    fn offer(&mut self, sequences: Sequences, levels: usize) {
        self.run.offer(&start::complete(self.context, &self.tours[levels..], sequences, self.run.halt));
    }

    /// Anneals the first so many levels of the best plan, and returns the score that they reached.
    fn improve_best(&mut self, aim: Aim, levels: usize, budget: &mut Budget) -> Option<Score> {
        let best = self.run.best().filter(|_| !budget.is_spent())?;
        let stage = Stage::new(self.context, aim, levels, self.run.slack_caps(), &best.sequences);
        Some(self.run_stage(stage, budget))
    }

    fn run_stage(&mut self, mut stage: Stage, budget: &mut Budget) -> Score {
        self.next_offer = offer_interval(self.run.problem);
        anneal(&mut stage, budget, &mut self.random.fork(), self);
        self.offer(stage.sequences(), stage.levels);
        self.budget.done += budget.done;
        stage.score
    }
}

/// The time limit and the work that the options give or, without either, a work that suits the size.
fn whole_budget<'a>(run: &Run<'a>) -> Budget<'a> {
    let (tasks, until) = (run.problem.task_count() as u64, run.halt.limit());
    let usual_work = (20_000 + 2000 * tasks * tasks).min(15_000_000 + 4000 * tasks);
    Budget::new(run.halt, until, run.options.iterations.or(until.is_none().then_some(usual_work)))
}

/// Whether the levels from `first` on have a fair chance of a feasible plan, on no more vehicles, if they are
/// appended to the routes of the earlier ones.
fn may_be_appended(problem: &Problem, first: Level) -> bool {
    let mut later = (first..problem.levels()).flat_map(|level| problem.tasks_of(level));
    !problem.instance.wants_fewest_vehicles() && !later.any(|task| problem.pass(task.visit(false)).has_window)
}

/// Whether they are sure to: they have no limit in time, and fit however the spare room is spread over the vehicles.
fn always_fit(problem: &Problem, first: Level) -> bool {
    let later = (first..problem.levels()).flat_map(|level| problem.tasks_of(level));
    let largest = later.map(|task| problem.demand(task)).fold(0.0, f64::max);
    let sure_room: f64 =
        problem.vehicles.iter().map(|vehicle| vehicle.capacity - vehicle.used - largest).sum();
    let has_room = match problem.has_refills() {
        true => problem.vehicles.iter().all(|vehicle| largest <= vehicle.capacity),
        false => problem.tasks().map(|task| problem.demand(task)).sum::<f64>() <= sure_room,
    };
    problem.connected
        && has_room
        && problem.level_rules[first..].iter().all(|rules| rules.deadline.is_infinite())
        && ![Rule::Shift, Rule::ServedBy, Rule::ClosedTo].iter().any(|&rule| problem.instance.uses(rule))
}

/// A number of vehicles that the demand, or the service within their shifts, needs at the least.
fn fewest_possible(problem: &Problem) -> usize {
    let needed = |mut limits: Vec<f64>, amount: f64| {
        limits.sort_by(|a, b| b.total_cmp(a));
        let left = limits.iter().scan(amount, |left, limit| {
            *left -= limit;
            Some(*left)
        });
        1 + left.take_while(|&left| left > 0.0).count()
    };
    let (vehicles, tasks) = (problem.vehicles.iter(), problem.tasks());
    let quickest = |task: Task| {
        let services = problem.visits(task).map(|visit| problem.pass(visit).service);
        services.fold(f64::INFINITY, f64::min)
    };
    let shifts = (vehicles.clone().zip(&problem.instance.fleet))
        .map(|(own, stated)| (own.shift_end - own.ready) / stated.service_factor);
    let by_shifts = needed(shifts.collect(), tasks.clone().map(quickest).sum());
    let by_demand = needed(
        vehicles.map(|own| own.capacity - own.used).collect(),
        tasks.map(|task| problem.demand(task)).sum(),
    );
    if problem.has_refills() { by_shifts } else { by_shifts.max(by_demand) }
}

/// Completing a plan takes time in proportion to its size, so it is done only so often.
fn offer_interval(problem: &Problem) -> u64 {
    200_000 + 200 * problem.task_count() as u64
}

impl Host for Schedule<'_, '_> {
    fn workers(&self) -> &Workers {
        self.run.workers
    }

    fn proceed(&mut self, stage: &Stage, done: u64) -> bool {
        if done >= self.next_offer {
            self.offer(stage.sequences(), stage.levels);
            self.next_offer = done + offer_interval(self.run.problem);
        }
        let mut overall = self.budget;
        overall.done += done;
        self.run.proceed(overall.spent());
        // A level that is within the gap makes way for the next, whose bound has to wait for it.
        let bound = (1.0 + self.run.options.gap.unwrap_or(0.0))
            * stage.focus().map_or(self.run.total_time_bound(), |level| self.run.bound(level));
        !stage.is_done(bound) && !self.run.is_within_gap()
    }
}
