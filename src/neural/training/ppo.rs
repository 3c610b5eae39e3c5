//! Proximal policy optimisation on one instance: its rollouts, and the loss and gradient that they give.
//!
//! The loss is the paper's, once for each level that the reward weighs, with the probability ratio of the
//! whole sequence up to that level's end. So a choice is never blamed for a class that was done before it.
//! The paper's reward weighs the last level alone, which leaves exactly its loss.

use super::Training;
use super::reward::yardsticks;
use crate::control::Halt;
use crate::neural::decoder::{Keys, Pointing};
use crate::neural::encoder::{Encoding, EncodingDelta};
use crate::neural::network::Network;
use crate::neural::sampler::{Draw, Policy, Sampler};
use crate::neural::scene::Scene;
use crate::neural::tensor::{Moments, lanes::add_scaled, zero};
use crate::neural::trace::Record;
use crate::paths::{Level, Problem, Sequences};
use crate::random::Random;
use crate::routes::Score;
use crate::search::paper::SwapSearch;
use crate::{CancelFlag, Result, Simd, kernels};

/// How far a probability ratio may move from 1 before its gradient is cut: the paper's epsilon.
const CLIP: f32 = 0.2;
/// The weight of the critic's squared error: the paper's beta.
const CRITIC_WEIGHT: f32 = 1.0;
/// Added to the spread of an instance's rewards, so that tiny differences are not blown up.
const LEAST_SPREAD: f32 = 0.01;
/// A solve keeps only its best sample, so a rare good plan must gain more than a bad one loses. Near 0 this
/// would reward the mean, and the policy would grow too sure of itself to be worth sampling.
const OPTIMISM: f32 = 4.0;
/// A whole sequence's ratio can be huge, and one rollout must not drown its batch.
const LARGEST_LOG_RATIO: f32 = 2.0;

/// The buffers of one thread.
#[derive(Default)]
pub struct Workspace {
    encoding: Encoding,
    keys: Keys,
    sampler: Sampler,
    pointing: Pointing,
    d_logits: Vec<f32>,
    d_keys: Keys,
    delta: EncodingDelta,
}

impl Workspace {
    /// Encodes a problem and decodes plans for it.
    pub fn decode(
        &mut self,
        network: &Network,
        problem: &Problem,
        draw: Draw,
        random: &mut Random,
        records: &mut [Record],
    ) -> (Scene, Vec<Sequences>) {
        let decoded = Scene::new(problem, &mut || true).and_then(|scene| {
            network.read(&scene, &mut self.encoding, &mut self.keys, &mut || true)?;
            let policy = Policy { network, problem, scene: &scene, keys: &self.keys };
            let plans = self.sampler.decode(policy, draw, random, records, &mut || true)?;
            Some((scene, plans))
        });
        decoded.expect("nothing stops it")
    }
}

/// Improves each plan by the swap search.
pub fn search_all(problem: &Problem, plans: &mut [Sequences]) -> Result<()> {
    let (mut search, halt) =
        (SwapSearch::new(problem, kernels::resolve(Simd::Auto)?), Halt::new(None, CancelFlag::new()));
    for plan in plans {
        search.improve(plan, &halt);
    }
    Ok(())
}

/// The rollouts of one instance. Its buffers are reused from batch to batch.
#[derive(Default)]
pub struct Experience {
    pub scene: Scene,
    /// The decisions as sampled, not those of the improved plans.
    pub records: Vec<Record>,
    /// By level, its share of the reward.
    weights: Vec<f32>,
    /// By rollout.
    rewards: Vec<f32>,
    /// `[level][rollout]`
    advantages: Vec<f32>,
    pub moments: Vec<Moments>,
    /// Of the last [`loss`](Self::loss).
    pub gradient: Vec<f32>,
    /// By rollout, the whole sequence's probability ratio in the last [`loss`](Self::loss).
    pub ratios: Vec<f32>,
}

impl Experience {
    /// Samples plans for a problem, and rewards them.
    pub fn gather(
        &mut self,
        network: &Network,
        problem: &Problem,
        settings: &Training,
        random: &mut Random,
        workspace: &mut Workspace,
    ) -> Result<()> {
        self.records.resize_with(settings.rollouts, Record::default);
        self.records.iter_mut().for_each(Record::clear);
        let draw = Draw { plans: settings.rollouts, greedy_first: false, temperature: 1.0 };
        let (scene, mut plans) = workspace.decode(network, problem, draw, random, &mut self.records);
        if !settings.rl_only {
            search_all(problem, &mut plans)?;
        }
        let scores: Vec<_> = plans.iter().map(|plan| Score::of_sequences(problem, plan)).collect();
        let yardsticks = yardsticks(problem, scene.stride);
        let value = network.critic.forward(&network.parameters, &workspace.encoding.mean).value;
        (self.scene, self.weights) = (scene, settings.reward.weights(problem.levels()));
        self.moments = network.encoder.moments(&workspace.encoding);
        zero(&mut self.rewards, scores.len());
        self.advantages.clear();
        for (level, &weight) in self.weights.iter().enumerate() {
            let rewards: Vec<_> =
                scores.iter().map(|score| settings.reward.at(level, score, &yardsticks)).collect();
            add_scaled(&mut self.rewards, weight, &rewards);
            self.advantages.extend(advantages(&rewards, value));
        }
        Ok(())
    }

    /// The mean loss of the rollouts under the network as it is now. Sets [`gradient`](Self::gradient).
    pub fn loss(&mut self, network: &Network, entropy_bonus: f32, workspace: &mut Workspace) -> f32 {
        let Workspace { encoding, keys, pointing, d_logits, d_keys, delta, .. } = workspace;
        let Network { encoder, decoder, critic, parameters, .. } = network;
        let (gradient, share) = (&mut self.gradient, (self.records.len() as f32).recip());
        network.read(&self.scene, encoding, keys, &mut || true);
        zero(gradient, parameters.len());
        d_keys.reset(keys);
        delta.reset(encoding);
        self.ratios.clear();

        let mut loss = 0.0;
        for (rollout, record) in self.records.iter().enumerate() {
            decoder.forward(parameters, keys, &record.trace, 1.0, pointing);
            // By level: the slopes of the loss by a decision's log-probability, and by its entropy.
            let mut slopes = vec![[0.0; 2]; self.weights.len()];
            let mut log_ratio = 0.0;
            for (level, weight) in self.weights.iter().enumerate() {
                log_ratio += log_ratio_of(level, record, pointing);
                let (gain, slope) =
                    surrogate(log_ratio, self.advantages[level * self.records.len() + rollout]);
                loss -= share * weight * gain;
                for slopes in &mut slopes[..=level] {
                    add_scaled(slopes, -share * weight, &[slope, entropy_bonus]);
                }
            }
            loss += logit_gradient(record, pointing, &slopes, d_logits);
            decoder.backward(parameters, &record.trace, pointing, d_logits, d_keys, gradient);
            self.ratios.push(log_ratio.exp());
        }
        decoder.project_backward(parameters, encoding, d_keys, delta, gradient);

        let appraisal = critic.forward(parameters, &encoding.mean);
        let errors = self.rewards.iter().map(|reward| appraisal.value - reward);
        loss += CRITIC_WEIGHT * share * errors.clone().map(|error| error * error).sum::<f32>();
        let d_value = 2.0 * CRITIC_WEIGHT * share * errors.sum::<f32>();
        critic.backward(parameters, &encoding.mean, &appraisal, d_value, &mut delta.mean, gradient);
        encoder.backward(parameters, &self.scene, encoding, delta, gradient);
        loss
    }
}

/// How each rollout compares with the others, in units of their spread and tilted towards the best, plus how
/// they all compare with the critic's value, which counts as one rollout. For a lone rollout that is `R - V`.
fn advantages(rewards: &[f32], value: f32) -> impl Iterator<Item = f32> {
    let count = rewards.len() as f32;
    let mean = rewards.iter().sum::<f32>() / count;
    let variance = rewards.iter().map(|reward| (reward - mean).powi(2)).sum::<f32>() / count;
    let spread = variance.sqrt() + LEAST_SPREAD;
    let utilities = rewards.iter().map(move |reward| (OPTIMISM * (reward - mean) / spread).exp());
    let usual = utilities.clone().sum::<f32>() / count;
    utilities.map(move |utility| (utility / usual - 1.0) / OPTIMISM + (mean - value) / (count * spread))
}

/// By how much the log-probability of one level's choices has risen since they were made.
fn log_ratio_of(level: Level, record: &Record, pointing: &Pointing) -> f32 {
    let start = |level| record.trace.decisions.partition_point(|decision| decision.level < level);
    let rise =
        |index: usize| pointing.log_probabilities[record.taken[index]] - record.log_probabilities[index];
    (start(level)..start(level + 1)).map(rise).sum()
}

/// `min(r A, clip(r) A)`, and its slope by `ln r`.
fn surrogate(log_ratio: f32, advantage: f32) -> (f32, f32) {
    let ratio = log_ratio.min(LARGEST_LOG_RATIO).exp();
    let (free, clipped) = (ratio * advantage, ratio.clamp(1.0 - CLIP, 1.0 + CLIP) * advantage);
    (free.min(clipped), if free <= clipped && log_ratio < LARGEST_LOG_RATIO { free } else { 0.0 })
}

/// Sets the gradient by the logits from each level's `slopes`, and returns the entropy's part of the loss.
fn logit_gradient(record: &Record, pointing: &Pointing, slopes: &[[f32; 2]], d_logits: &mut Vec<f32>) -> f32 {
    d_logits.clear();
    let mut loss = 0.0;
    for (decision, &taken) in record.trace.decisions.iter().zip(&record.taken) {
        let [d_log_probability, d_entropy] = slopes[decision.level];
        let choices = (pointing.probabilities[decision.choices.clone()].iter())
            .zip(&pointing.log_probabilities[decision.choices.clone()]);
        let entropy: f32 = choices.clone().map(|(share, log)| -share * log).sum();
        d_logits
            .extend(choices.map(|(share, log)| -share * (d_log_probability + d_entropy * (log + entropy))));
        d_logits[taken] += d_log_probability;
        loss += d_entropy * entropy;
    }
    loss
}
