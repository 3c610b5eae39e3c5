//! The methods `rl` and `hrda`: the best of many decoded plans, without the swap search or with it.

use super::decoder::Keys;
use super::encoder::Encoding;
use super::network::Architecture;
use super::sampler::{Draw, Policy, Sampler};
use super::scene::Scene;
use crate::control::Workers;
use crate::paths::{Problem, Sequences};
use crate::random::Random;
use crate::search::{Run, auto, paper::SwapSearch};
use crate::{Error, ErrorKind, Method, Options, Result, Weights};
use std::collections::VecDeque;

/// Attention costs the square of this.
const MAX_TASKS: usize = 1_000;
/// Up to this many tasks, a batch is over so soon that other threads may take it unwatched.
const SMALL_TASKS: usize = 128;
/// The most plans that are decoded together.
const BATCH: usize = 16;
/// Only the best plan counts, so samples are drawn a little more freely than in training.
const TEMPERATURE: f32 = 1.2;

pub(crate) fn solve(run: &mut Run) -> Result<()> {
    let weights = run.options.weights.clone().map_or_else(Weights::built_in, Ok)?;
    let (problem, network) = (run.problem, &*weights.0);
    admit(problem, run.options, network.architecture)?;
    let proceed = &mut || may_decode(run, 0.0);
    let Some(scene) = Scene::new(problem, proceed) else { return Ok(()) };
    let mut keys = Keys::default();
    if network.read(&scene, &mut Encoding::default(), &mut keys, proceed).is_some() {
        sample(run, Policy { network, problem, scene: &scene, keys: &keys });
    }
    Ok(())
}

/// As `run.proceed`, but work towards a first plan heeds only a cancel, not the time limit.
fn may_decode(run: &mut Run, work: f64) -> bool {
    run.proceed(work) || (run.best().is_none() && !run.halt.cancelled())
}

/// Refuses what attention is too costly for.
fn admit(
    problem: &Problem,
    options: &Options,
    Architecture { depth, heads, .. }: Architecture,
) -> Result<()> {
    let (method, tasks) = (options.method, problem.task_count());
    let too_large = |reason: String| {
        Err(Error::new(ErrorKind::TooLarge, format!("method `{method}` {reason}: use `auto`")))
    };
    if tasks > MAX_TASKS {
        return too_large(format!("takes at most {MAX_TASKS} required arcs, and there are {tasks}"));
    }
    let tokens = 1 + problem.tasks().flat_map(|task| problem.visits(task)).count();
    let bytes = size_of::<f32>() * tokens * ((depth * heads + 2) * tokens + problem.vehicles.len());
    if bytes > options.memory_limit {
        return too_large(format!(
            "needs {} MiB here, which is above the memory limit",
            bytes.div_ceil(1 << 20)
        ));
    }
    Ok(())
}

/// The plans to decode: those asked for, or as many as the time limit allows, or a number that suits the size.
fn budget(run: &Run) -> usize {
    let (tasks, vehicles) = (run.problem.task_count(), run.problem.vehicles.len());
    let suited = (4_000_000 / (tasks * tasks.max(vehicles))).clamp(4, 256);
    run.options.samples.unwrap_or(if run.halt.limit().is_some() { usize::MAX } else { suited })
}

/// Some plans to decode together. Batches do not depend on the threads, so neither does the result.
struct Batch {
    draw: Draw,
    random: Random,
}

fn sample(run: &mut Run, policy: Policy) {
    let (problem, options, halt, workers) = (run.problem, run.options, run.halt, run.workers);
    let is_small = problem.task_count().max(problem.vehicles.len()) <= SMALL_TASKS;
    let (budget, size) = (budget(run), if is_small { BATCH } else { 1 });
    let mut random = Random::new(options.seed);
    let mut judge = Judge::new(problem, budget, random.fork());
    let mut batches = (0..budget).step_by(size).map(|first| Batch {
        draw: Draw { plans: size.min(budget - first), greedy_first: first == 0, temperature: TEMPERATURE },
        random: random.fork(),
    });
    let mut makers: Vec<_> =
        (0..if is_small { workers.count() } else { 1 }).map(|_| Maker::new(policy, options)).collect();
    while judge.seen < budget && may_decode(run, judge.work()) {
        let plans = if judge.seen == 0 || makers.len() == 1 {
            let (Some(batch), work) = (batches.next(), judge.work()) else { break };
            let plans = makers[0].decode(batch, &mut || may_decode(run, work));
            vec![makers[0].improve(plans, workers, &mut || run.proceed(work))]
        } else {
            workers.map(makers.iter_mut().zip(&mut batches), |(maker, batch)| {
                let plans = maker.decode(batch, &mut || !halt.reached());
                maker.improve(plans, &Workers::serial(), &mut || !halt.reached())
            })
        };
        for plans in plans {
            judge.weigh(run, &plans, &mut makers[0]);
        }
    }
}

/// Makes plans on one thread.
struct Maker<'a> {
    policy: Policy<'a>,
    sampler: Sampler,
    /// `None` for `rl`.
    search: Option<SwapSearch<'a>>,
}

impl<'a> Maker<'a> {
    fn new(policy: Policy<'a>, options: &Options) -> Self {
        let search = || SwapSearch::new(policy.problem, options.simd).memory_limit(options.memory_limit);
        Self { policy, sampler: Sampler::default(), search: (options.method == Method::Hrda).then(search) }
    }

    /// No plans, if it is stopped.
    fn decode(
        &mut self,
        Batch { draw, mut random }: Batch,
        proceed: &mut dyn FnMut() -> bool,
    ) -> Vec<Sequences> {
        self.sampler.decode(self.policy, draw, &mut random, &mut [], proceed).unwrap_or_default()
    }

    fn improve(
        &mut self,
        mut plans: Vec<Sequences>,
        workers: &Workers,
        proceed: &mut dyn FnMut() -> bool,
    ) -> Vec<Sequences> {
        if let Some(search) = &mut self.search {
            plans.iter_mut().for_each(|plan| search.improve_on(plan, workers, &mut |_| proceed()));
        }
        plans
    }
}

/// Offers batches to the run, and sees to the rules that the policy knows nothing of.
struct Judge {
    budget: usize,
    seen: usize,
    /// The levels with slack that are not yet settled. Each gets an equal stage of the budget, as does the rest.
    unsettled: VecDeque<usize>,
    stages: usize,
    random: Random,
}

impl Judge {
    fn new(problem: &Problem, budget: usize, random: Random) -> Self {
        let unsettled: VecDeque<_> =
            (0..problem.levels()).filter(|&level| problem.level_rules[level].slack > 0.0).collect();
        Self { budget, seen: 0, stages: unsettled.len() + 1, unsettled, random }
    }

    fn work(&self) -> f64 {
        self.seen as f64 / self.budget as f64
    }

    fn weigh(&mut self, run: &mut Run, plans: &[Sequences], maker: &mut Maker) {
        for plan in plans {
            run.offer(plan);
        }
        // If the whole first batch met dead ends or missed a deadline, later ones are likely to as well.
        if let Some(best) = run.best().filter(|best| self.seen == 0 && !best.score.is_feasible()) {
            let mut plan = best.sequences.clone();
            auto::repair(run.problem, &mut plan, &mut self.random, run.halt);
            let improved = maker.improve(vec![plan], run.workers, &mut || run.proceed(0.0));
            run.offer(&improved[0]);
        }
        self.seen += plans.len();
        let time = run.halt.limit().map_or(0.0, |limit| run.halt.elapsed().div_duration_f64(limit));
        let stage_is_over =
            (self.stages - self.unsettled.len()) as f64 <= self.work().max(time) * self.stages as f64;
        if stage_is_over
            && run.feasible().is_some()
            && let Some(level) = self.unsettled.pop_front()
        {
            run.settle(level);
        }
    }
}
