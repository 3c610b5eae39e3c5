//! One batch of training: rollouts, then PPO passes, split over the threads by instance.

use super::Training;
use super::adam::Adam;
use super::ppo::{Experience, Workspace};
use super::source::Case;
use crate::control::Workers;
use crate::neural::network::Network;
use crate::neural::tensor::{lanes::add, zero};
use crate::paths::Problem;
use crate::random::Random;
use crate::{Error, Result};
use std::sync::{Mutex, PoisonError};

/// The batches after which the learning rate has fallen by the square root of 2.
const SETTLING: f64 = 1000.0;
/// The encoder's share of the learning rate. At the full rate its many weights add more noise than they learn.
const ENCODER_PACE: f32 = 0.1;

/// The threads, each with its own buffers.
pub struct Trainers {
    workers: Workers,
    idle: Mutex<Vec<Workspace>>,
}

impl Trainers {
    pub fn new(threads: usize) -> Result<Self> {
        Ok(Self { workers: Workers::new(threads)?, idle: Mutex::default() })
    }

    /// As [`Workers::map`], with a workspace.
    pub fn map<T: Send, R: Send>(
        &self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T, &mut Workspace) -> R + Sync,
    ) -> Vec<R> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        self.workers.map(items, |item| {
            let mut workspace = idle().pop().unwrap_or_default();
            let result = work(item, &mut workspace);
            idle().push(workspace);
            result
        })
    }
}

pub struct Learner {
    pub network: Network,
    pub adam: Adam,
    /// The batches learned from so far.
    pub batches: u64,
    /// By instance of the batch. Each has its own gradient, so their sum is the same at any thread count.
    pub experiences: Vec<Experience>,
    gradient: Vec<f32>,
}

impl Learner {
    pub fn new(network: Network) -> Self {
        let adam = Adam::new(network.parameters.len());
        Self { network, adam, batches: 0, experiences: Vec::new(), gradient: Vec::new() }
    }

    pub fn learn(&mut self, cases: &[Case], settings: &Training, trainers: &Trainers) -> Result<()> {
        self.gather(cases, settings, trainers)?;
        for _ in 0..settings.passes {
            self.pass(settings, trainers)?;
        }
        let moments = self.experiences.iter().map(|experience| &experience.moments[..]);
        self.network.encoder.track(&mut self.network.parameters, moments);
        self.batches += 1;
        self.require_finite(0.0)
    }

    pub fn gather(&mut self, cases: &[Case], settings: &Training, trainers: &Trainers) -> Result<()> {
        self.experiences.resize_with(cases.len(), Experience::default);
        let gathered =
            trainers.map(self.experiences.iter_mut().zip(cases), |(experience, case), workspace| {
                let instance = case.instance()?;
                let problem = Problem::plain(&instance, case.variant)?;
                experience.gather(&self.network, &problem, settings, &mut Random::new(case.seed), workspace)
            });
        gathered.into_iter().collect()
    }

    /// One step of the optimiser on the gathered rollouts.
    pub fn pass(&mut self, settings: &Training, trainers: &Trainers) -> Result<()> {
        let losses = trainers.map(&mut self.experiences, |experience, workspace| {
            experience.loss(&self.network, settings.entropy as f32, workspace)
        });
        zero(&mut self.gradient, self.network.parameters.len());
        self.experiences.iter().for_each(|experience| add(&mut self.gradient, &experience.gradient));
        self.gradient.iter_mut().for_each(|slope| *slope /= losses.len() as f32);
        let rate = (settings.learning_rate / (1.0 + self.batches as f64 / SETTLING).sqrt()) as f32;
        let slow = self.network.decoder.embedding_parameters;
        let rate = |index| if index < slow { ENCODER_PACE * rate } else { rate };
        self.adam.step(&mut self.network.parameters, &self.gradient, rate);
        self.require_finite(losses.iter().sum())
    }

    fn require_finite(&self, loss: f32) -> Result<()> {
        if self.network.parameters.iter().fold(loss.is_finite(), |finite, value| finite & value.is_finite()) {
            return Ok(());
        }
        Err(Error::input(
            "training has diverged, so try a lower learning rate; the best policy so far is kept",
        ))
    }
}
