//! The PPO loss as a whole, the optimiser and the rewards.

use super::adam::Adam;
use super::ppo::{Experience, Workspace};
use super::*;
use crate::Variant;
use crate::neural::tensor::lanes::add_scaled;
use crate::neural::tensor::tests::noise;
use crate::neural::tests::small_network;
use crate::paths::Problem;
use crate::random::Random;
use crate::routes::Score;
use crate::testing::Shape;
use learner::Learner;

#[test]
fn the_whole_loss_has_the_right_gradient_for_every_tensor() {
    const STEP: f32 = 3e-4;
    let (random, workspace) = (&mut Random::new(1), &mut Workspace::default());
    let instance = Shape { two_way: true, classes: 2, ..Shape::plain(7, 2) }.instance(3);
    let (problem, mut network) = (Problem::plain(&instance, Variant::U).unwrap(), small_network(1));
    let mut experience = Experience::default();
    experience
        .gather(&network, &problem, &Training::new().rollouts(8).rl_only(true), random, workspace)
        .unwrap();
    // As after some updates: a few rollouts are now outside the clipping range, and a few inside it.
    for (record, shift) in experience.records.iter_mut().zip([0.5, -0.5, 0.1, -0.1, 0.6, -0.6, 0.0, 0.05]) {
        record.log_probabilities[0] += shift;
    }
    experience.loss(&network, 0.1, workspace);
    let (gradient, start) = (experience.gradient.clone(), network.parameters.clone());
    let tensors: Vec<_> =
        network.layout.entries().iter().map(|entry| (entry.name.clone(), entry.span)).collect();
    for (name, span) in tensors {
        let length = span.of(&gradient).iter().map(|slope| slope * slope).sum::<f32>().sqrt();
        if name.ends_with(".mean") || name.ends_with(".variance") {
            assert_eq!(length, 0.0, "{name}");
            continue;
        }
        assert!(length > 0.005, "{name} has a gradient of {length}");
        // Along the stated gradient, which tests its length, and across it, which tests its direction.
        let along: Vec<f32> = span.of(&gradient).iter().map(|slope| slope / length).collect();
        let across = noise(along.len(), random).iter().map(|x| x / (along.len() as f32).sqrt()).collect();
        for direction in [along, across] {
            let [above, below] = [STEP, -STEP].map(|step| {
                network.parameters.clone_from(&start);
                add_scaled(span.of_mut(&mut network.parameters), step, &direction);
                experience.loss(&network, 0.1, workspace)
            });
            let stated: f32 = span.of(&gradient).iter().zip(&direction).map(|(a, b)| a * b).sum();
            let measured = (above - below) / (2.0 * STEP);
            assert!((measured - stated).abs() < 0.01 * length + 2e-3, "{name}: {stated}, not {measured}");
        }
    }
}

#[test]
fn the_ratio_is_one_before_the_first_update_of_every_batch() {
    let settings = Training::new().batch(3).rollouts(5).tasks(8..=24);
    let (source, trainers) = (Source::new(&settings).unwrap(), Trainers::new(1).unwrap());
    let mut learner = Learner::new(small_network(2));
    let furthest = |learner: &Learner| {
        let ratios = learner.experiences.iter().flat_map(|experience| &experience.ratios);
        assert_eq!(ratios.clone().count(), 15);
        ratios.map(|ratio| (ratio - 1.0).abs()).fold(0.0, f32::max)
    };
    for batch in 0..3 {
        learner.gather(&source.batch(batch), &settings, &trainers).unwrap();
        learner.pass(&settings, &trainers).unwrap();
        assert!(furthest(&learner) < 1e-5);
        // A whole batch: its second pass sees other weights, and then the running statistics move.
        learner.learn(&source.batch(batch), &settings, &trainers).unwrap();
        assert!(furthest(&learner) > 1e-3);
    }
}

#[test]
fn with_one_rollout_the_critic_learns_the_reward() {
    let settings = Training::new().rollouts(1).rl_only(true).entropy(0.0);
    let instance = Shape::plain(1, 1).instance(5);
    let (problem, mut network) = (Problem::plain(&instance, Variant::U).unwrap(), small_network(3));
    let (mut experience, workspace) = (Experience::default(), &mut Workspace::default());
    let mut adam = Adam::new(network.parameters.len());
    let step = |_| {
        experience.gather(&network, &problem, &settings, &mut Random::new(0), workspace).unwrap();
        let loss = experience.loss(&network, 0.0, workspace);
        adam.step(&mut network.parameters, &experience.gradient, |_| 1e-3);
        loss.abs()
    };
    // One task leaves no choice, so the loss is the advantage and its square.
    let losses: Vec<f32> = (0..200).map(step).collect();
    assert!(losses[199] < 0.01 * losses[0], "from {} to {}", losses[0], losses[199]);
}

#[test]
fn adam_clips_the_gradient_and_starts_with_steps_of_the_learning_rate() {
    let (mut adam, mut parameters) = (Adam::new(3), [1.0; 3]);
    adam.step(&mut parameters, &[30.0, -40.0, 0.0], |_| 0.1);
    let is_close =
        |found: &[f32], expected: [f32; 3]| found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5);
    assert!(is_close(&parameters, [0.9, 1.1, 1.0]), "{parameters:?}");
    assert!(is_close(&adam.first, [0.06, -0.08, 0.0]), "{:?}", adam.first);
}

#[test]
fn our_reward_puts_class_one_first_and_the_papers_does_not() {
    let score = |times: [f64; 2], violation| Score {
        vehicles: 0,
        ranked_levels: 3,
        violation,
        completion: times[..].into(),
        total_time: 0.0,
    };
    let (urgent, even) = (score([9.0, 22.0], 0.0), score([10.0, 20.0], 0.0));
    let value = |reward: Reward, score| {
        let weights = reward.weights(2);
        (0..2).map(|level| weights[level] * reward.at(level, score, &[10.0, 20.0])).sum::<f32>()
    };
    assert!(value(Reward::Priority, &urgent) > value(Reward::Priority, &even));
    assert!(value(Reward::Makespan, &urgent) < value(Reward::Makespan, &even));
    assert!(value(Reward::Priority, &score([10.0, 19.0], 0.01)) < value(Reward::Priority, &even));
}
