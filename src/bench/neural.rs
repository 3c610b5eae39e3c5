//! The policy's parts, and its rivals, for `benches/neural.rs`.

use crate::control::Halt;
use crate::neural::decoder::{HIDDEN, Keys, QUERY};
use crate::neural::encoder::{EXPANSION, Encoding};
use crate::neural::network::{Architecture, Network};
use crate::neural::sampler::{Draw, Policy, Sampler};
use crate::neural::scene::{Scene, TASK_FEATURES};
use crate::neural::tensor::{View, Write, multiply_packed};
use crate::neural::trace::{CHOICE_FEATURES, STATE_FEATURES};
use crate::neural::training::learner::{Learner, Trainers};
use crate::neural::training::{curve, log::Row, source::Source};
use crate::paths::Problem;
use crate::random::Random;
use crate::routes::Score;
use crate::search::paper::{SwapSearch, greedy};
use crate::{CancelFlag, Error, Instance, Result, Simd, Training, Variant, Weights, kernels};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// The seconds that the fastest of `runs` calls takes.
fn fastest<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let timed = |_| {
        let began = Instant::now();
        black_box(work());
        began.elapsed().as_secs_f64()
    };
    (0..runs).map(timed).fold(f64::INFINITY, f64::min)
}

/// The seconds that the built-in policy takes to encode an instance, features included, and to decode one
/// plan in a batch of 16.
pub fn latencies(instance: &Instance, runs: usize) -> Result<[f64; 2]> {
    const PLANS: usize = 16;
    let (weights, problem) = (Weights::built_in()?, Problem::plain(instance, Variant::U)?);
    let (network, mut encoding, mut keys) = (&*weights.0, Encoding::default(), Keys::default());
    let scene = || Scene::new(&problem, &mut || true).unwrap_or_default();
    let encoder = fastest(runs, || network.read(&scene(), &mut encoding, &mut keys, &mut || true));
    let policy = Policy { network, problem: &problem, scene: &scene(), keys: &keys };
    let (mut sampler, draw) =
        (Sampler::default(), Draw { plans: PLANS, greedy_first: false, temperature: 1.0 });
    let decoder = fastest(runs, || sampler.decode(policy, draw, &mut Random::new(0), &mut [], &mut || true));
    Ok([encoder, decoder / PLANS as f64])
}

fn built_in_learner() -> Result<Learner> {
    let weights = Weights::built_in()?;
    weights.0.with(&weights.0.parameters).map(Learner::new)
}

/// The instances per second of training at its defaults, from making them to the last PPO pass.
pub fn training_rate(threads: usize, batches: u64) -> Result<f64> {
    let settings = Training::new();
    let (source, trainers, mut learner) =
        (Source::new(&settings)?, Trainers::new(threads)?, built_in_learner()?);
    let began = Instant::now();
    (0..batches).try_for_each(|batch| learner.learn(&source.batch(batch), &settings, &trainers))?;
    Ok((batches as usize * learner.experiences.len()) as f64 / began.elapsed().as_secs_f64())
}

/// The FLOP/s of a whole PPO pass on one thread. Only the operations of its matrix products are counted.
pub fn step_flops() -> Result<f64> {
    let settings = Training::new();
    let (source, trainers, mut learner) = (Source::new(&settings)?, Trainers::new(1)?, built_in_learner()?);
    learner.gather(&source.batch(0), &settings, &trainers)?;
    let Architecture { width, depth, .. } = learner.network.architecture;
    // A product is made forwards, for its weights' gradient, and for its input's unless that is a feature.
    let mut multiplications = 0;
    for experience in &learner.experiences {
        let tokens = experience.scene.tokens();
        let layer = (4 + 2 * EXPANSION) * width * width + 2 * tokens * width;
        multiplications += tokens * (2 * TASK_FEATURES * width + 3 * (depth * layer + width * 3 * HIDDEN));
        for record in &experience.records {
            multiplications += record.trace.decisions.len() * HIDDEN * (2 * STATE_FEATURES + 3 * QUERY);
            multiplications += record.trace.tokens.len() * 2 * CHOICE_FEATURES * HIDDEN;
        }
    }
    Ok(2.0 * multiplications as f64 / fastest(30, || learner.pass(&settings, &trainers)))
}

/// The FLOP/s of `matrixmultiply` on one large product.
pub fn peak_flops() -> f64 {
    const SIDE: usize = 1024;
    let (matrix, mut output) = (vec![0.5; SIDE * SIDE], vec![0.0; SIDE * SIDE]);
    let view = View::new(&matrix, SIDE);
    2.0 * SIDE.pow(3) as f64 / fastest(10, || multiply_packed(view, view, Write::Replace, &mut output, SIDE))
}

/// A policy as training finds it.
pub fn untrained() -> Result<Weights> {
    Ok(Weights(Network::untrained(Architecture::default(), &mut Random::new(0))?.into()))
}

/// The completion times of the best of `samples` plans from `greedy` and the swap search, or of as many as
/// the time limit allows.
pub fn greedy_with_swaps(
    instance: &Instance,
    variant: Variant,
    samples: usize,
    limit: Option<Duration>,
) -> Result<Vec<f64>> {
    let halt = Halt::new(limit, CancelFlag::new());
    let (problem, mut random) = (Problem::plain(instance, variant)?, Random::new(0));
    let mut search = SwapSearch::new(&problem, kernels::resolve(Simd::Auto)?);
    let scores = (0..samples).take_while(|&sample| sample == 0 || !halt.reached()).filter_map(|_| {
        let mut plan = greedy(&problem, &mut random, &halt)?;
        search.improve(&mut plan, &halt);
        Some(Score::of_sequences(&problem, &plan))
    });
    let best =
        scores.filter(Score::is_feasible).reduce(|best, score| if score.beats(&best) { score } else { best });
    Ok(problem.by_class(&best.ok_or_else(|| Error::input("`greedy` found no feasible plan"))?.completion))
}

/// The `hrda` learning curves of several runs in one SVG picture, from their names and the text of their logs.
pub fn curves(logs: &[(&str, String)]) -> String {
    let points = |log: &str| {
        let rows = log.lines().filter_map(|line| line.parse::<Row>().ok());
        rows.map(|row| [row.instances as f64, row.hrda.first]).collect()
    };
    curve::svg(&logs.iter().map(|(name, log)| (*name, points(log))).collect::<Vec<_>>())
}
