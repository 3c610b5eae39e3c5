//! Training the policy with PPO.

mod adam;
mod checkpoint;
pub(crate) mod curve;
pub(crate) mod learner;
pub(crate) mod log;
mod ppo;
mod reward;
mod settings;
pub(crate) mod source;
#[cfg(test)]
mod tests;
mod validation;

pub use reward::Reward;
pub use settings::Training;

use crate::{Result, Weights};
use checkpoint::Checkpoint;
use learner::Trainers;
use log::Row;
use source::Source;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::{Duration, Instant};
use validation::Validation;

/// How a training run is going.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TrainingProgress {
    /// The instances seen, those before a resumption included.
    pub instances: u64,
    /// The time spent, likewise.
    pub elapsed: Duration,
    /// The share of the instances or of the time limit that is spent, from 0 to 1.
    pub fraction: f64,
    /// By how many percent the best policy so far finishes class 1 later than `greedy` with the swap search
    /// does, on the validation set. A good policy is below 0.
    pub best_gap: f64,
}

impl Training {
    /// Trains, and returns the policy that validated best.
    ///
    /// At every check the folder gets `checkpoint.safetensors`, the best `policy.safetensors` so far, `log.csv`
    /// and `curve.svg`, each written whole or not at all. The callback runs on the calling thread before each
    /// batch and at the end; if it returns `Break`, the run ends with a checkpoint.
    ///
    /// # Errors
    /// `InvalidInput` if a setting or an example is unsound, if the folder holds a run that is not to be resumed
    /// or had other settings, or if training diverges; `Io` if the folder cannot be written or has no
    /// checkpoint to resume; `TooLarge` if a batch could need more than 8 GiB.
    pub fn run(
        &self,
        folder: impl AsRef<Path>,
        mut callback: impl FnMut(&TrainingProgress) -> ControlFlow<()>,
    ) -> Result<Weights> {
        self.run_in(folder.as_ref(), &mut callback)
    }

    fn run_in(
        &self,
        folder: &Path,
        callback: &mut dyn FnMut(&TrainingProgress) -> ControlFlow<()>,
    ) -> Result<Weights> {
        let began = Instant::now();
        self.validate()?;
        let (source, trainers) = (Source::new(self)?, Trainers::new(self.threads)?);
        let mut state = Checkpoint::open(folder, self)?;
        let validation = Validation::new(&source.validation, &trainers)?;
        let earlier = Duration::try_from_secs_f64(state.seconds).unwrap_or_default();
        loop {
            let instances = state.learner.batches.saturating_mul(self.batch as u64);
            let elapsed = earlier.saturating_add(began.elapsed());
            let time = self.time_limit.map_or(0.0, |limit| began.elapsed().div_duration_f64(limit));
            let work =
                if instances < self.instances { instances as f64 / self.instances as f64 } else { 1.0 };
            let fraction = work.max(time).min(1.0);
            state.seconds = elapsed.as_secs_f64();
            let is_due = |last: &Row| {
                last.instances / self.check_every < instances / self.check_every
                    || (fraction == 1.0 && last.instances < instances)
            };
            if state.rows.last().is_none_or(is_due) {
                let [rl, hrda] = validation.measure(&state.learner.network, &trainers)?;
                let gap = if self.rl_only { rl.first } else { hrda.first };
                state.record(Row { instances, seconds: state.seconds, rl, hrda }, gap);
                state.save(folder, self)?;
            }
            let progress = TrainingProgress { instances, elapsed, fraction, best_gap: state.best_gap };
            if callback(&progress).is_break() || fraction == 1.0 || self.cancel.is_cancelled() {
                state.save(folder, self)?;
                return state.best_policy();
            }
            state.learner.learn(&source.batch(state.learner.batches), self, &trainers)?;
        }
    }
}
