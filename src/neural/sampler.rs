//! Rollouts in step with each other, so that each round of decisions is one batch for the decoder.

use super::decoder::{Keys, Pointing};
use super::episode::Episode;
use super::network::Network;
use super::scene::Scene;
use super::trace::{Record, Trace};
use crate::paths::{Problem, Sequences};
use crate::random::Random;

/// A network that has read a problem.
#[derive(Clone, Copy)]
pub struct Policy<'a> {
    pub network: &'a Network,
    pub problem: &'a Problem<'a>,
    pub scene: &'a Scene,
    pub keys: &'a Keys,
}

/// Which plans to decode.
#[derive(Clone, Copy)]
pub struct Draw {
    pub plans: usize,
    /// Whether the first plan always takes the likeliest choice.
    pub greedy_first: bool,
    pub temperature: f32,
}

/// The buffers of one thread.
#[derive(Default)]
pub struct Sampler {
    round: Trace,
    pointing: Pointing,
}

impl Sampler {
    /// Decodes plans, and adds their decisions to `records` unless that is empty. Asks `proceed` between rounds,
    /// and returns `None` if it says no.
    pub fn decode(
        &mut self,
        Policy { network, problem, scene, keys }: Policy,
        draw: Draw,
        random: &mut Random,
        records: &mut [Record],
        proceed: &mut dyn FnMut() -> bool,
    ) -> Option<Vec<Sequences>> {
        let Self { round, pointing } = self;
        let mut episodes: Vec<_> = (0..draw.plans).map(|_| Episode::new(problem, scene)).collect();
        let mut running: Vec<usize> = (0..draw.plans).collect();
        while proceed() {
            round.clear();
            running.retain(|&plan| episodes[plan].pose(round));
            if running.is_empty() {
                return Some(episodes.into_iter().map(Episode::into_sequences).collect());
            }
            network.decoder.forward(&network.parameters, keys, round, draw.temperature, pointing);
            for (index, (&plan, decision)) in running.iter().zip(&round.decisions).enumerate() {
                let shares = &pointing.probabilities[decision.choices.clone()];
                let pick =
                    if plan == 0 && draw.greedy_first { likeliest(shares) } else { sample(shares, random) };
                let choice = decision.choices.start + pick;
                episodes[plan].take(round.tokens[choice]);
                if let Some(record) = records.get_mut(plan) {
                    record.push(round, index, choice, pointing.log_probabilities[choice]);
                }
            }
        }
        None
    }
}

fn likeliest(shares: &[f32]) -> usize {
    (0..shares.len()).fold(0, |best, index| if shares[index] > shares[best] { index } else { best })
}

fn sample(shares: &[f32], random: &mut Random) -> usize {
    let mut rest = random.unit() as f32;
    let passed = |share: &f32| {
        rest -= share;
        rest < 0.0
    };
    // Rounding can leave the sum of the shares just below 1.
    shares.iter().position(passed).unwrap_or_else(|| likeliest(shares))
}
