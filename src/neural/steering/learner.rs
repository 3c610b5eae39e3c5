//! Training, batch by batch. The fixed settings search fresh instances with noise, which tunes them as an evolution
//! strategy does. Every policy learns from those same searches, so all have the same training time.

use super::network::{Design, Network};
use super::ppo::{self, Rollout};
use crate::control::Workers;
use crate::generate::varied;
use crate::neural::training::adam::Adam;
use crate::paths::Problem;
use crate::random::Random;
use crate::search::auto::Trials;
use crate::{Result, Variant};

/// The instances in a batch, and the pairs of searches of each.
pub const BATCH: usize = 8;
const PAIRS: usize = 2;
/// Adam's first step sizes for a whole batch, each with the batches after which it has halved.
const SCHEDULE_RATE: [f32; 2] = [0.18, 50.0];
const LAYER_RATE: [f32; 2] = [0.005, 600.0];
/// A learner's result is the running mean of about the last part in so many of its parameters.
const AVERAGED_PARTS: f32 = 8.0;
/// A schedule's slope is less well determined than its middle.
const SLOPE_PACE: f32 = 0.3;

/// The ranges that the size of an instance, and the work of its searches, are drawn from.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub tasks: [f64; 2],
    pub work: [f64; 2],
}

impl Sizes {
    /// Prepares the searches of a fresh instance. Small ones are likelier, since they teach as much in less time.
    pub fn with_trials<T>(
        self,
        random: &mut Random,
        run: impl FnOnce(&Trials, &mut Random) -> Result<T>,
    ) -> Result<T> {
        let mut draw = |[low, high]: [f64; 2], skew: f64| low * (high / low).powf(random.unit().powf(skew));
        let (tasks, work) = (draw(self.tasks, 1.7), draw(self.work, 1.3));
        let (instance, threads) = (varied::instance(tasks as usize, random)?, random.pick(&[1, 1, 2, 4]));
        let problem = Problem::plain(&instance, Variant::U)?;
        run(&Trials::new(&problem, work.max(150.0 * tasks) as u64, threads)?, random)
    }
}

/// The searches of the batch with this number.
pub fn gather(
    network: &Network,
    [seed, batch]: [u64; 2],
    sizes: Sizes,
    workers: &Workers,
) -> Result<Vec<Rollout>> {
    let mut random = Random::new(Random::new(seed).bits() ^ batch);
    let rollouts = workers.map([(); BATCH].map(|()| random.fork()), |mut random| {
        sizes.with_trials(&mut random, |trials, random| ppo::gather(network, trials, PAIRS, random))
    });
    Ok(rollouts.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

type Loss = fn(&Network, &Rollout, &mut [f32]) -> f32;

pub struct Learner {
    pub network: Network,
    pub averaged: Network,
    adam: Adam,
    batches: f32,
}

impl Learner {
    pub fn new(design: Design) -> Self {
        let [network, averaged] = [(); 2].map(|()| Network::untrained(design, &mut Random::new(1)));
        Self { adam: Adam::new(network.parameters.len()), network, averaged, batches: 0.0 }
    }

    /// The rollouts must be those of the fixed settings.
    pub fn learn(&mut self, rollouts: &[Rollout]) {
        let (loss, passes): (Loss, u8) = match self.network.design {
            Design::Fixed => (ppo::loss, 2),
            _ => (ppo::penalised_loss, 1),
        };
        let (middle, slope) = (self.network.middle.range(), self.network.slope.range());
        let [schedule_rate, layer_rate] = [SCHEDULE_RATE, LAYER_RATE]
            .map(|[first, halving]| first / f32::from(passes) / (1.0 + self.batches / halving));
        let rate = |index| match index {
            _ if middle.contains(&index) => schedule_rate,
            _ if slope.contains(&index) => SLOPE_PACE * schedule_rate,
            _ => layer_rate,
        };
        for _ in 0..passes {
            let mut gradient = vec![0.0; self.network.parameters.len()];
            for rollout in rollouts {
                loss(&self.network, rollout, &mut gradient);
            }
            gradient.iter_mut().for_each(|slope| *slope /= (2 * PAIRS * BATCH) as f32);
            self.adam.step(&mut self.network.parameters, &gradient, rate);
        }
        self.batches += 1.0;
        let share = (AVERAGED_PARTS / self.batches).min(1.0);
        for (mean, value) in self.averaged.parameters.iter_mut().zip(&self.network.parameters) {
            *mean += share * (value - *mean);
        }
    }
}
