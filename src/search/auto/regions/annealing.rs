//! One annealing of a large plan, round by round. Each round decomposes the routes into groups, which are annealed
//! apart and in parallel; the cost is a sum over routes, so the groups' gains simply add up.

use super::decompose::{GROUP_ROUTES, decompose};
use super::regimes::Regime;
use super::relaxation::{self, SoftCapacities};
use super::targets::{self, Target};
use crate::control::Workers;
use crate::model::Rule;
use crate::random::Random;
use crate::routes::Route;
use crate::search::auto::annealer::Annealer;
use crate::search::auto::budget::Budget;
use crate::search::auto::cost::CostEvaluator;
use crate::search::auto::geometric;
use crate::search::auto::multilevel::SoftRounds;
use crate::search::auto::stage::{Context, Stage, in_use};
use std::time::{Duration, Instant};

/// About the longest that a unit of work takes.
const NANOSECONDS_PER_WORK: u64 = 200;
/// The work between two looks at the clock.
const LOOK_WORK: u64 = 128;

pub struct Annealing<'a, 'b> {
    pub routes: Vec<Route>,
    pub budget: Budget<'b>,
    target: Target,
    temperatures: [f64; 2],
    ruin_shares: [f64; 2],
    /// The share of the whole schedule, counted from its end, that it goes through.
    depth: f64,
    evaluator: CostEvaluator,
    soft_capacities: Option<SoftCapacities<'a>>,
    /// The fast path for as long as those are the only limit.
    soft_rounds: Option<SoftRounds>,
    has_windows: bool,
    /// One for each group, and the work of each in a round.
    annealers: Vec<Annealer<'a>>,
    round_work: u64,
    random: Random,
}

/// How an annealing starts.
pub struct Start {
    pub routes: Vec<Route>,
    pub target: Target,
    /// What the first temperature is multiplied by.
    pub heat: f64,
    /// The most of the schedule, counted from its end, that it goes through.
    pub depth: f64,
    pub has_soft_capacities: bool,
}

impl<'a, 'b> Annealing<'a, 'b> {
    /// The routes are decomposed so that this many threads have a group.
    pub fn new(
        stage: &Stage<'a>,
        Start { routes, target, heat, depth, has_soft_capacities }: Start,
        budget: Budget<'b>,
        threads: usize,
        mut random: Random,
    ) -> Self {
        let Context { problem, settings, .. } = stage.context;
        let (settings, fleet, tasks) = (&settings.regions, routes.len(), stage.task_count());
        let threads = threads.min(fleet / GROUP_ROUTES).max(1);
        // Smaller groups stay in the processor's cache.
        let for_cache =
            if stage.is_about_total_time() { (tasks / settings.group_tasks).min(fleet / 8) } else { 1 };
        let groups = for_cache.max(1).next_multiple_of(threads);
        // Long enough to pay for the decomposition, and short enough for a prompt stop.
        let (full_round, work) = ((5000 + 2 * tasks as u64).min(40_000), budget.expected_work(threads));
        let regime = settings.regimes.of(stage, depth < 1.0, has_soft_capacities);
        let unit = if stage.is_about_total_time() { problem.typical_drive } else { 1.0 };
        let [hot, cold] = regime.temperature.map(|temperature| temperature * unit);
        let evaluator = stage.evaluator();
        Self {
            budget,
            target,
            temperatures: [heat * hot, cold],
            ruin_shares: ruin_shares(stage, regime),
            // A short annealing could not mend what a high temperature breaks, so it skips that part.
            depth: ((work as f64 / stage.focus_count() as f64 + 1.0).log2() / 7.0 - 0.5).clamp(0.1, depth),
            soft_capacities: has_soft_capacities
                .then(|| SoftCapacities::new(stage, &routes, &evaluator, hot))
                .flatten(),
            soft_rounds: has_soft_capacities
                .then(|| SoftRounds::new(stage, work, threads, &mut random))
                .flatten(),
            has_windows: problem.instance.uses(Rule::Windows),
            annealers: (0..groups).map(|_| Annealer::new(stage, regime.mix, random.fork())).collect(),
            round_work: (work / (settings.rounds * groups as u64)).clamp(full_round / 4, full_round),
            routes,
            evaluator,
            random,
        }
    }

    /// Anneals at one temperature and one set of prices, and returns the work that it took.
    pub fn round(&mut self, stage: &Stage, workers: &Workers) -> u64 {
        let spent = self.budget.spent();
        let progress = 1.0 - self.depth * (1.0 - spent);
        let temperature = geometric(self.temperatures, progress);
        self.set_prices(stage, temperature, progress, spent);
        let [first, last] = self.ruin_shares;
        for annealer in &mut self.annealers {
            annealer.mix.ruin_share = first + (last - first) * progress;
        }
        let is_soft = self.soft_capacities.as_ref().is_some_and(|soft| soft.is_only_limit(spent));
        let done = match self.soft_rounds.as_mut().filter(|_| is_soft) {
            Some(rounds) => {
                rounds.run(stage, &mut self.routes, (&self.evaluator, temperature), &self.budget, workers)
            }
            None => self.anneal_groups(stage, temperature, spent, workers),
        };
        self.budget.done += done.max(1);
        done.max(1)
    }

    fn anneal_groups(&mut self, stage: &Stage, temperature: f64, spent: f64, workers: &Workers) -> u64 {
        let may_open = self.soft_capacities.as_ref().is_none_or(|soft| soft.allows_more_vehicles(spent));
        let mut spare_vehicles = if may_open { stage.spare_vehicles(&self.routes) } else { 0 };
        let groups = self.annealers.len();
        let group_of = decompose(stage, &self.routes, groups, &mut self.random);
        let mut parts: Vec<(Vec<Route>, usize)> = vec![(Vec::new(), 0); groups];
        for (route, &group) in self.routes.drain(..).zip(&group_of) {
            if route.len() == 0 && spare_vehicles > 0 {
                (parts[group].1, spare_vehicles) = (parts[group].1 + 1, spare_vehicles - 1);
            }
            parts[group].0.push(route);
        }
        let (budget, evaluator) = (&self.budget, &self.evaluator);
        let work =
            budget.work_left().map_or(u64::MAX, |left| left.div_ceil(groups as u64).min(self.round_work));
        let time = Duration::from_nanos(NANOSECONDS_PER_WORK * self.round_work);
        let done =
            workers.map(self.annealers.iter_mut().zip(parts), |(annealer, (routes, spare_vehicles))| {
                // With a clock, the groups take equally long, so that no thread waits.
                let until = budget.time_left().map(|left| Instant::now() + left.min(time));
                annealer.evaluator.clone_from(evaluator);
                annealer.load(routes, spare_vehicles);
                let began = annealer.work;
                while annealer.work - began < work
                    && until.is_none_or(|until| Instant::now() < until)
                    && !budget.halt.cancelled()
                {
                    let look = annealer.work + LOOK_WORK;
                    while annealer.work < look {
                        annealer.step(temperature);
                    }
                }
                (annealer.work - began, annealer.solution.unload().into_iter())
            });
        let (done, mut parts): (Vec<u64>, Vec<_>) = done.into_iter().unzip();
        self.routes.extend(group_of.iter().filter_map(|&group| parts[group].next()));
        done.iter().sum()
    }

    fn set_prices(&mut self, stage: &Stage, temperature: f64, progress: f64, spent: f64) {
        let (settings, evaluator) = (stage.context.settings, &mut self.evaluator);
        let overload = evaluator.overload;
        targets::set(stage, self.target, &self.routes, evaluator, progress);
        if self.has_windows {
            evaluator.moving =
                geometric(settings.regions.moving, progress) * evaluator.total.max(evaluator.busy);
        }
        evaluator.adapt(settings, &self.routes, settings.regions.adaptation);
        if let Some(soft) = &self.soft_capacities {
            evaluator.overload = overload;
            soft.adapt(&mut self.routes, evaluator, temperature, progress, spent);
        } else if relaxation::is_capacitated(stage) {
            evaluator.overload.scale(1.0, [settings.regions.least_overload, settings.penalties.range[1]]);
        }
    }
}

/// Ruin and recreate tries every position, so it gets less of the work the longer the routes are.
fn ruin_shares(stage: &Stage, regime: &Regime) -> [f64; 2] {
    let Context { problem, settings, .. } = stage.context;
    let (settings, tasks) = (&settings.regions, stage.task_count());
    let route_tasks = tasks as f64 / in_use(&stage.routes).max(1) as f64;
    let share = match tasks <= settings.most_ruined_tasks {
        true => regime.mix.ruin_share * (settings.short_route_tasks / route_tasks).min(1.0),
        false => 0.0,
    };
    // Only a scan of every position finds the place of a task that is late.
    let least = if problem.instance.uses(Rule::Windows) { settings.window_ruin_share } else { 0.0 };
    regime.ruin_factor.map(|factor| (factor * share).max(least))
}
