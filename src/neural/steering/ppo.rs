//! Proximal policy optimisation on one instance: its searches, and the loss and gradient that they give.
//!
//! A search's result varies more with its seed than with any one decision. So the noise that explores is drawn once
//! for a whole search, and turns smoothly from one draw at the start of each annealing to another at its end. Searches
//! come in pairs with opposite noise, and each is the other's baseline: no critic is needed.

use super::features::{ACTIONS, Action, Features, adjustments, effective, features};
use super::network::Network;
use crate::Result;
use crate::neural::training::ppo::surrogate;
use crate::random::Random;
use crate::search::auto::Trials;
use crate::search::auto::steering::{Adjustments, Kind, Observation, Steer};
use std::sync::{Mutex, PoisonError};

/// The standard deviation of the noise on an action.
const NOISE: f32 = 1.25;
/// The advantage that an action loses by one step from its best value, as measured over all parameters.
const PENALTY: f32 = 0.02;
/// Added to the spread of an instance's rewards, so that tiny differences are not blown up.
const LEAST_SPREAD: f64 = 0.001;

pub struct Decision {
    pub kind: Kind,
    pub features: Features,
    pub effective: [bool; ACTIONS],
    /// The network's action then, and what was added to it.
    pub mean: Action,
    pub noise: Action,
    /// The work that it held for.
    pub work: f32,
}

pub struct Rollout {
    pub decisions: Vec<Decision>,
    /// Minus the logarithm of the objective. All searches of an instance have the same start and work, so they
    /// differ as their gains per unit of work do.
    pub reward: f64,
    pub advantage: f32,
}

/// Steers one search with noise, and records what it does.
struct Explorer<'a> {
    network: &'a Network,
    noise: [Action; 2],
    decisions: Mutex<Vec<Decision>>,
}

impl Steer for Explorer<'_> {
    fn decide(&self, observation: &Observation) -> Adjustments {
        let (kind, features) = (observation.situation.kind, features(observation));
        let mean = self.network.forward(kind, &features).action;
        let (late, early) = (observation.situation.spent as f32 * std::f32::consts::FRAC_PI_2).sin_cos();
        let noise: Action =
            std::array::from_fn(|index| early * self.noise[0][index] + late * self.noise[1][index]);
        let (effective, work) = (effective(observation), observation.period as f32);
        let decision = Decision { kind, features, effective, mean, noise, work };
        self.decisions.lock().unwrap_or_else(PoisonError::into_inner).push(decision);
        adjustments(&std::array::from_fn(|index| mean[index] + noise[index]))
    }
}

/// Makes so many pairs of searches. There are no rollouts if one of them finds no feasible plan.
pub fn gather(network: &Network, trials: &Trials, pairs: usize, random: &mut Random) -> Result<Vec<Rollout>> {
    let mut rollouts = Vec::new();
    for _ in 0..pairs {
        let noise = [(); 2].map(|()| [(); ACTIONS].map(|()| NOISE * random.normal() as f32));
        let seed = random.bits();
        for sign in [1.0, -1.0] {
            let noise = noise.map(|action| action.map(|value| sign * value));
            let explorer = Explorer { network, noise, decisions: Mutex::default() };
            let Some(objective) = trials.run(&explorer, seed)? else { return Ok(Vec::new()) };
            let decisions = explorer.decisions.into_inner().unwrap_or_else(PoisonError::into_inner);
            rollouts.push(Rollout { decisions, reward: -objective.ln(), advantage: 0.0 });
        }
    }
    let mean_of = |value: &dyn Fn(f64) -> f64| {
        rollouts.iter().map(|rollout| value(rollout.reward)).sum::<f64>() / rollouts.len() as f64
    };
    let mean = mean_of(&|reward| reward);
    let spread = mean_of(&|reward| (reward - mean).powi(2)).sqrt() + LEAST_SPREAD;
    for [one, other] in rollouts.as_chunks_mut().0 {
        one.advantage = (0.5 * (one.reward - other.reward) / spread) as f32;
        other.advantage = -one.advantage;
    }
    Ok(rollouts)
}

/// The loss of a rollout under the network as it is now, in which each decision weighs as its work. Adds to the
/// gradient.
pub fn loss(network: &Network, rollout: &Rollout, gradient: &mut [f32]) -> f32 {
    let work: f32 = rollout.decisions.iter().map(|decision| decision.work).sum();
    let mut loss = 0.0;
    for decision in &rollout.decisions {
        let output = network.forward(decision.kind, &decision.features);
        // The noise that would now give the action that was taken.
        let noise: Action = std::array::from_fn(|index| match decision.effective[index] {
            true => decision.noise[index] + (decision.mean[index] - output.action[index]),
            false => decision.noise[index],
        });
        let rise: f32 = decision.noise.iter().zip(noise).map(|(then, now)| then * then - now * now).sum();
        let (gain, slope) = surrogate(rise / (2.0 * NOISE * NOISE), rollout.advantage);
        let share = decision.work / work;
        let d_action = std::array::from_fn(|index| match decision.effective[index] {
            true => -share * slope * noise[index] / (NOISE * NOISE),
            false => 0.0,
        });
        network.backward(decision.kind, &decision.features, &output, &d_action, gradient);
        loss -= share * gain;
    }
    loss
}

/// As [`loss`], for a network that is too far from the one that searched for a clipped ratio to teach it anything.
/// This is PPO's other form: the ratio, to first order, less a penalty on the divergence of the two.
pub fn penalised_loss(network: &Network, rollout: &Rollout, gradient: &mut [f32]) -> f32 {
    let work: f32 = rollout.decisions.iter().map(|decision| decision.work).sum();
    let mut loss = 0.0;
    for decision in &rollout.decisions {
        let (output, share) = (network.forward(decision.kind, &decision.features), decision.work / work);
        let mut d_action = [0.0; ACTIONS];
        for index in (0..ACTIONS).filter(|&index| decision.effective[index]) {
            let shift = output.action[index] - decision.mean[index];
            let slope = rollout.advantage * decision.noise[index] / (NOISE * NOISE);
            loss += share * shift * (PENALTY * shift - slope);
            d_action[index] = share * (2.0 * PENALTY * shift - slope);
        }
        network.backward(decision.kind, &decision.features, &output, &d_action, gradient);
    }
    loss
}
