//! The settings of a training run.

use super::reward::Reward;
use crate::neural::network::{Architecture, Network, within};
use crate::neural::trace::CHOICE_FEATURES;
use crate::random::Random;
use crate::{CancelFlag, Error, ErrorKind, Instance, Result, Weights};
use std::{ops::RangeInclusive, sync::Arc, time::Duration};

/// The most tasks in a training instance. A batch's records grow with the square of it.
pub const MAX_TASKS: usize = 300;

/// The settings of a training run, which [`run`](Self::run) starts.
///
/// One seed gives one policy at any thread count, however often the run is stopped and resumed.
///
/// ```no_run
/// use hdcarp::{Method, Options, Training, Weights};
/// use std::ops::ControlFlow;
///
/// let training = Training::new().start_from(Weights::built_in()?).tasks(100..=200).instances(20_000);
/// let weights = training.run("larger", |_| ControlFlow::Continue(()))?;
/// let options = Options::new().method(Method::Hrda).weights(weights);
/// # Ok::<(), hdcarp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Training {
    pub(super) instances: u64,
    pub(super) time_limit: Option<Duration>,
    pub(super) check_every: u64,
    pub(super) validation: usize,
    pub(super) threads: usize,
    pub(super) resume: bool,
    pub(super) cancel: CancelFlag,
    pub(super) seed: u64,
    pub(super) batch: usize,
    pub(super) rollouts: usize,
    pub(super) passes: usize,
    pub(super) learning_rate: f64,
    pub(super) entropy: f64,
    pub(super) reward: Reward,
    pub(super) rl_only: bool,
    pub(super) tasks: RangeInclusive<usize>,
    pub(super) vehicles: RangeInclusive<usize>,
    pub(super) examples: Option<Arc<[Instance]>>,
    architecture: Option<Architecture>,
    start: Option<Weights>,
}

impl Default for Training {
    fn default() -> Self {
        Self {
            instances: 100_000,
            time_limit: None,
            check_every: 4096,
            validation: 128,
            threads: 1,
            resume: false,
            cancel: CancelFlag::new(),
            seed: 0,
            batch: 16,
            rollouts: 16,
            passes: 2,
            learning_rate: 3e-3,
            entropy: 0.005,
            reward: Reward::default(),
            rl_only: false,
            tasks: 20..=100,
            vehicles: 2..=8,
            examples: None,
            architecture: None,
            start: None,
        }
    }
}

impl Training {
    /// The defaults: a new policy, trained on one thread on generated instances.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this many instances in all, rounded up to whole batches; 100,000 by default. With 0, the
    /// first policy is only validated.
    pub fn instances(self, instances: u64) -> Self {
        Self { instances, ..self }
    }

    /// Stops at the first batch that ends after this long.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Validates and writes a checkpoint after every so many instances; 4,096 by default.
    pub fn check_every(self, instances: u64) -> Self {
        Self { check_every: instances, ..self }
    }

    /// Sets the most instances in the validation set; 128 by default.
    pub fn validation(self, instances: usize) -> Self {
        Self { validation: instances, ..self }
    }

    /// Sets the number of threads, the calling one included; 0 means one per core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Goes on from the folder's checkpoint. Only the limits, the checks' spacing and the threads may differ
    /// from that run's settings.
    pub fn resume(self, resume: bool) -> Self {
        Self { resume, ..self }
    }

    /// Lets another thread stop the run, which then writes a checkpoint.
    pub fn cancel_flag(self, cancel: CancelFlag) -> Self {
        Self { cancel, ..self }
    }

    /// Seeds the first weights, the instances and the rollouts.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the instances in a batch; 16 by default.
    pub fn batch(self, batch: usize) -> Self {
        Self { batch, ..self }
    }

    /// Sets the plans sampled for each instance; 16 by default. With 1, the critic is the only baseline.
    pub fn rollouts(self, rollouts: usize) -> Self {
        Self { rollouts, ..self }
    }

    /// Sets the PPO passes over each batch; 2 by default.
    pub fn passes(self, passes: usize) -> Self {
        Self { passes, ..self }
    }

    /// Sets Adam's first step size for the decoder; 0.003 by default. The encoder takes a tenth of it, and both
    /// fall with the square root of the batches seen.
    pub fn learning_rate(self, learning_rate: f64) -> Self {
        Self { learning_rate, ..self }
    }

    /// Sets the bonus for each nat of a plan's entropy, which keeps samples varied; 0.005 by default.
    pub fn entropy(self, entropy: f64) -> Self {
        Self { entropy, ..self }
    }

    /// Sets what a plan is rewarded for.
    pub fn reward(self, reward: Reward) -> Self {
        Self { reward, ..self }
    }

    /// Rewards plans as decoded, rather than after the swap search.
    pub fn rl_only(self, rl_only: bool) -> Self {
        Self { rl_only, ..self }
    }

    /// Sets the tasks of generated instances; 20 to 100 by default, and 300 at most.
    pub fn tasks(self, tasks: RangeInclusive<usize>) -> Self {
        Self { tasks, ..self }
    }

    /// Sets the vehicles of generated instances; 2 to 8 by default.
    pub fn vehicles(self, vehicles: RangeInclusive<usize>) -> Self {
        Self { vehicles, ..self }
    }

    /// Trains on these instances of 1 to 300 tasks, in place of generated ones. Up to a tenth of them are
    /// held out for validation; fewer than ten serve for both.
    pub fn examples(self, examples: impl IntoIterator<Item = Instance>) -> Self {
        Self { examples: Some(examples.into_iter().collect()), ..self }
    }

    /// Fine-tunes this policy, rather than training a new one.
    pub fn start_from(self, weights: Weights) -> Self {
        Self { start: Some(weights), ..self }
    }

    /// Sets a new policy's width; 32 by default.
    pub fn width(self, width: usize) -> Self {
        self.shaped(|shape| Architecture { width, ..shape })
    }

    /// Sets a new policy's number of attention layers; 2 by default.
    pub fn depth(self, depth: usize) -> Self {
        self.shaped(|shape| Architecture { depth, ..shape })
    }

    /// Sets a new policy's number of attention heads, which must divide its width; 2 by default.
    pub fn heads(self, heads: usize) -> Self {
        self.shaped(|shape| Architecture { heads, ..shape })
    }

    /// Gives a new policy attention scores that are not multiplied by the deadhead times.
    pub fn plain_attention(self, plain: bool) -> Self {
        self.shaped(|shape| Architecture { distances: !plain, ..shape })
    }

    fn shaped(self, change: impl FnOnce(Architecture) -> Architecture) -> Self {
        Self { architecture: Some(change(self.architecture.unwrap_or_default())), ..self }
    }

    pub(super) fn validate(&self) -> Result<()> {
        within("check_every", self.check_every, 1, u64::MAX)?;
        within("validation", self.validation, 1, 10_000)?;
        within("batch", self.batch, 1, 1024)?;
        within("rollouts", self.rollouts, 1, 256)?;
        within("passes", self.passes, 1, 100)?;
        within("learning_rate", self.learning_rate, 0.0, f32::MAX.into())?;
        within("entropy", self.entropy, 0.0, 1.0)?;
        for (name, range, most) in [("tasks", &self.tasks, MAX_TASKS), ("vehicles", &self.vehicles, 100)] {
            within(name, *range.start(), 1, most)?;
            within(name, *range.end(), *range.start(), most)?;
        }
        Ok(())
    }

    /// Refuses a batch whose gradients and records would be absurdly large.
    pub(super) fn require_room(&self, network: &Network) -> Result<()> {
        const MOST_GIB: u64 = 8;
        let given =
            self.examples.iter().flat_map(|examples| examples.iter().map(|example| example.tasks().count()));
        let tasks = given.max().unwrap_or(*self.tasks.end()) as u64;
        let record = CHOICE_FEATURES as u64 * tasks * tasks / 2;
        let floats = self.batch as u64 * (network.parameters.len() as u64 + self.rollouts as u64 * record);
        match (4 * floats).div_ceil(1 << 30) {
            ..=MOST_GIB => Ok(()),
            needed => Err(Error::new(
                ErrorKind::TooLarge,
                format!(
                    "a batch may need {needed} GiB, and the limit is {MOST_GIB}: lower `batch` or `rollouts`"
                ),
            )),
        }
    }

    /// The network before the first batch.
    pub(super) fn first_network(&self) -> Result<Network> {
        match (&self.start, self.architecture) {
            (None, shape) => Network::untrained(shape.unwrap_or_default(), &mut Random::new(self.seed)),
            (Some(weights), None) => weights.0.with(&weights.0.parameters),
            (Some(_), Some(_)) => Err(Error::input(
                "a policy that is fine-tuned keeps its own width, depth, heads and attention",
            )),
        }
    }

    /// The settings that a resumed run must share with its checkpoint.
    pub(super) fn course(&self) -> Vec<(&'static str, String)> {
        let range = |range: &RangeInclusive<usize>| format!("{}-{}", range.start(), range.end());
        vec![
            ("seed", self.seed.to_string()),
            ("batch", self.batch.to_string()),
            ("rollouts", self.rollouts.to_string()),
            ("passes", self.passes.to_string()),
            ("learning_rate", self.learning_rate.to_string()),
            ("entropy", self.entropy.to_string()),
            ("reward", self.reward.to_string()),
            ("rl_only", self.rl_only.to_string()),
            ("tasks", range(&self.tasks)),
            ("vehicles", range(&self.vehicles)),
            ("validation", self.validation.to_string()),
            ("examples", self.examples.as_deref().map_or("none".to_owned(), super::source::fingerprint)),
        ]
    }
}
