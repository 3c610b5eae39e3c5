//! One solve in progress: the best plan so far, and what is proved about it.

use super::failure;
use crate::control::{Halt, Watch, Workers};
use crate::paths::{self, Level, Problem, Sequences, Visit, exceeds};
use crate::routes::{Route, Score, Times};
use crate::{Error, ErrorKind, Options, Plan, Result};

#[derive(Clone, Debug)]
pub struct Best {
    pub sequences: Sequences,
    pub score: Score,
}

/// A method offers plans and bounds to its run, and asks it between rounds whether to go on.
pub struct Run<'a> {
    pub problem: &'a Problem<'a>,
    pub options: &'a Options,
    pub workers: &'a Workers,
    pub halt: &'a Halt,
    watch: Watch<'a>,
    best: Option<Best>,
    /// The user's own plan, which may become the best again when slack changes the order of plans.
    initial: Option<Sequences>,
    /// By level: the cap that slack has set, or 0.
    caps: Times,
    /// By level: a time that no plan at least as good as the best on the earlier levels can beat.
    bounds: Times,
    /// The bounds as they were when the first level was settled, which rest on no later level's cap.
    first_bounds: Times,
    /// A total time that no plan on as few vehicles can beat.
    total_time_bound: f64,
    /// How many leading levels are settled.
    settled: usize,
    /// The leading levels whose slack is released, and whose best time before that was proved.
    proved_with_slack: usize,
}

impl<'a> Run<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        options: &'a Options,
        workers: &'a Workers,
        watch: Watch<'a>,
    ) -> Self {
        let zeros: Times = smallvec::smallvec![0.0; problem.levels()];
        let halt = watch.halt;
        Self {
            problem,
            options,
            workers,
            halt,
            watch,
            best: None,
            initial: None,
            caps: zeros.clone(),
            first_bounds: zeros.clone(),
            bounds: zeros,
            total_time_bound: 0.0,
            settled: 0,
            proved_with_slack: 0,
        }
    }

    /// Keeps a plan that serves every task if it beats the best so far. An infeasible one is kept only
    /// until there is a feasible one, and is never returned to the user.
    pub fn offer(&mut self, sequences: &[Vec<Visit>]) -> bool {
        let routes = Route::all(self.problem, sequences);
        debug_assert_eq!(routes.iter().flat_map(Route::tasks).count(), self.problem.task_count());
        let score = Score::of(self.problem, &routes);
        if self.best.as_ref().is_some_and(|best| score.compare_under(&best.score, &self.caps).is_ge()) {
            return false;
        }
        if score.is_feasible() {
            self.watch.improved(self.completion_by_class(&routes, &score));
        }
        if self.feasible().is_some_and(|best| score.vehicles < best.score.vehicles) {
            // The plan on fewer vehicles wins however late it is, so no cap holds for it.
            self.caps.fill(0.0);
            self.proved_with_slack = 0;
        }
        // A gain on one level may cost a later one time, and the bounds that rested on its old cap then fall.
        if let Some(risen) =
            (0..self.settled).find(|&level| exceeds(score.completion[level], self.cap(level)))
        {
            self.bounds[risen + 1..].copy_from_slice(&self.first_bounds[risen + 1..]);
        }
        self.best = Some(Best { sequences: sequences.to_vec(), score });
        true
    }

    /// On the user's clock.
    fn completion_by_class(&self, routes: &[Route], score: &Score) -> Vec<f64> {
        let (problem, mut completion) = (self.problem, self.problem.by_class(&score.completion));
        if problem.levels() > 1 || completion.len() == 1 {
            return completion;
        }
        // One level may hold several classes.
        if !problem.instance.counts_return() {
            completion.fill(0.0);
        }
        for route in routes {
            for (stop, position) in
                route.stops()[1..=route.len()].iter().zip(1..).filter(|(stop, _)| !stop.is_refill)
            {
                let time = &mut completion
                    [problem.instance.arcs()[problem.arc(stop.visit.task())].class as usize - 1];
                *time = time.max(problem.user_clock(route.head::<true>(position).duration));
            }
        }
        completion
    }

    /// Offers a plan that the result must never be worse than.
    pub fn start_from(&mut self, sequences: Sequences) {
        self.offer(&sequences);
        self.initial = Some(sequences);
    }

    /// The best plan so far, feasible or not.
    pub fn best(&self) -> Option<&Best> {
        self.best.as_ref()
    }

    pub fn feasible(&self) -> Option<&Best> {
        self.best.as_ref().filter(|best| best.score.is_feasible())
    }

    /// Reports progress, and says whether to go on. `work` is the share of the work budget that is spent.
    /// Call it every few milliseconds: the progress callback can only stop the solve from here.
    pub fn proceed(&mut self, work: f64) -> bool {
        self.watch.report(work);
        !self.halt.reached() && !self.is_within_gap()
    }

    /// Whether the best plan is as close to its bounds as the options ask.
    pub fn is_within_gap(&self) -> bool {
        let (Some(gap), Some(Best { score, .. })) = (self.options.gap, self.feasible()) else { return false };
        let is_within = |time: f64, bound: f64| !exceeds(time, bound * (1.0 + gap));
        match self.problem.minimises_total_time() {
            true => is_within(score.total_time, self.total_time_bound),
            false => score.completion.iter().zip(&self.bounds).all(|(&time, &bound)| is_within(time, bound)),
        }
    }

    /// The latest that a level may end while later ones are optimised: its cap, or its best time.
    pub fn cap(&self, level: Level) -> f64 {
        let deadline = self.problem.level_rules[level].deadline;
        self.feasible()
            .map_or(deadline, |best| best.score.completion[level].max(self.caps[level]).min(deadline))
    }

    /// By level: how late its slack lets it end, or 0 if it has none or is not yet settled.
    pub fn slack_caps(&self) -> &[f64] {
        &self.caps
    }

    /// Ends the work on a level, and releases its slack to the later ones.
    pub fn settle(&mut self, level: Level) {
        if self.settled == 0 {
            self.first_bounds = self.bounds.clone();
        }
        self.settled = self.settled.max(level + 1);
        let rules = &self.problem.level_rules[level];
        let Some(time) = self.feasible().map(|best| best.score.completion[level]) else { return };
        if rules.slack > 0.0 && self.caps[level] == 0.0 {
            if self.proved() > level {
                self.proved_with_slack = level + 1;
            }
            self.caps[level] = (time * (1.0 + rules.slack)).min(rules.deadline);
            if let Some(initial) = self.initial.take() {
                self.start_from(initial);
            }
        }
    }

    pub fn bound(&self, level: Level) -> f64 {
        self.bounds[level]
    }

    /// Records that no feasible plan that keeps the [`cap`](Self::cap)s of the earlier levels ends this one
    /// sooner. The levels whose caps it rests on must be settled: before that, they may yet end later.
    pub fn raise_bound(&mut self, level: Level, bound: f64) {
        self.bounds[level] = self.bounds[level].max(bound);
    }

    pub fn total_time_bound(&self) -> f64 {
        self.total_time_bound
    }

    /// Records that no feasible plan, on no more vehicles than the best under `fewest_vehicles`, takes less time.
    pub fn raise_total_time_bound(&mut self, bound: f64) {
        self.total_time_bound = self.total_time_bound.max(bound);
    }

    /// The number of leading levels at which the best plan meets its bound. None do under the total-time objective.
    pub fn proved(&self) -> usize {
        let Some(best) = self.feasible().filter(|_| !self.problem.minimises_total_time()) else { return 0 };
        (self.proved_with_slack..self.problem.levels())
            .find(|&level| exceeds(best.score.completion[level], self.bounds[level]))
            .unwrap_or(self.problem.levels())
    }

    /// The best plan, with its whole drive and its bounds.
    pub fn into_plan(mut self) -> Result<Plan> {
        let problem = self.problem;
        for level in 0..problem.levels() {
            self.settle(level);
        }
        let Some(best) = self.feasible() else { return Err(self.failure()) };
        let mut plan = paths::expand(problem, &best.sequences)?;
        self.check_bounds(&best.score)?;
        if problem.minimises_total_time() {
            plan.total_time_bound = Some(plan.total_time.min(self.total_time_bound * problem.unit));
            return Ok(plan);
        }
        plan.proved =
            problem.level_rules.get(self.proved()).map_or(plan.completion.len(), |rules| rules.class - 1);
        for (level, rules) in problem.level_rules.iter().enumerate() {
            let (bound, time) = (self.bounds[level], plan.completion[rules.class - 1]);
            let is_met = !exceeds(best.score.completion[level], bound);
            plan.lower_bound[rules.class - 1] =
                if is_met { time } else { problem.user_clock(bound).min(time) };
        }
        if problem.level_rules.iter().any(|rules| rules.slack > 0.0) {
            let caps = problem.by_class(&self.caps).into_iter().zip(&plan.completion).zip(1..);
            let deadline = |class| problem.instance.rule(class).deadline.unwrap_or(f64::INFINITY);
            plan.caps = Some(caps.map(|((cap, &time), class)| cap.min(deadline(class)).max(time)).collect());
        }
        Ok(plan)
    }

    /// A bound above a feasible plan is false, and must not pass for a proof.
    fn check_bounds(&self, score: &Score) -> Result<()> {
        /// Far above rounding, and what an LP's own tolerance may add.
        const MARGIN: f64 = 1e-6;
        let is_above = |bound: f64, time: f64| bound > time * (1.0 + MARGIN) + MARGIN;
        let subject = match (0..self.problem.levels())
            .find(|&level| is_above(self.bounds[level], score.completion[level]))
        {
            _ if is_above(self.total_time_bound, score.total_time) => "the total time".to_owned(),
            Some(level) => format!("class {}", self.problem.level_rules[level].class),
            None => return Ok(()),
        };
        Err(Error::new(ErrorKind::Internal, format!("the lower bound on {subject} is above a feasible plan")))
    }

    fn failure(&self) -> Error {
        if self.halt.cancelled() {
            return Error::cancelled();
        }
        let reason = match &self.best {
            Some(best) => failure::explain(self.problem, &best.sequences),
            None => "the search ended first".to_owned(),
        };
        Error::new(
            ErrorKind::NoPlanFound,
            format!("no feasible plan was found (not proved that none exists): {reason}"),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::paths::Task;
    use crate::{Arc, CancelFlag, Instance, Variant};

    #[test]
    fn a_bound_falls_with_the_cap_that_it_rested_on() {
        let mut builder = Instance::builder();
        for class in 1..=3 {
            builder.arc(Arc::new(0, 0, 1.0).class(class));
        }
        let instance = builder.depot(0).vehicles(1).build().unwrap();
        let (problem, halt) =
            (Problem::plain(&instance, Variant::U).unwrap(), Halt::new(None, CancelFlag::new()));
        let (options, workers) = (Options::new(), Workers::serial());
        let mut callback = |_: &crate::Progress| std::ops::ControlFlow::Continue(());
        let mut run = Run::new(&problem, &options, &workers, Watch::new(&halt, &mut callback));
        let order = |tasks: [usize; 3]| [tasks.map(|task| Task::new(task).visit(false)).to_vec()];
        run.offer(&order([1, 0, 2]));
        run.raise_bound(2, 1.0);
        run.settle(0);
        run.settle(1);
        run.raise_bound(2, 3.0);
        assert!(run.offer(&order([0, 2, 1])));
        assert_eq!(run.into_plan().unwrap().lower_bound[2], 1.0);
    }
}
