use super::features::{ACTIONS, FEATURES};
use super::learner::{BATCH, Learner};
use super::network::{Design, Network};
use super::ppo::{self, Decision, Rollout};
use crate::random::Random;
use crate::search::auto::steering::Kind;

fn normals<const N: usize>(spread: f32, random: &mut Random) -> [f32; N] {
    [(); N].map(|()| spread * random.normal() as f32)
}

fn decision(network: &Network, kind: Kind, features: [f32; FEATURES], noise: [f32; ACTIONS]) -> Decision {
    let (mean, effective) =
        (network.forward(kind, &features).action, std::array::from_fn(|index| index != 3));
    Decision { kind, features, effective, mean, noise, work: 1.0 + kind as usize as f32 }
}

#[test]
fn both_losses_have_the_gradient_of_finite_differences() {
    let random = &mut Random::new(0);
    for loss in [ppo::loss, ppo::penalised_loss] {
        let mut network = Network::untrained(Design::Hidden, random);
        network.parameters.iter_mut().for_each(|value| *value += 0.1 * random.normal() as f32);
        let decisions =
            Kind::ALL.map(|kind| decision(&network, kind, normals(1.0, random), normals(1.0, random)));
        let rollout = Rollout { decisions: decisions.into(), reward: 0.0, advantage: 0.7 };
        network.parameters.iter_mut().for_each(|value| *value += 0.001 * random.normal() as f32);
        let (mut gradient, mut unused) = (vec![0.0; network.parameters.len()], network.parameters.clone());
        loss(&network, &rollout, &mut gradient);
        let spans: Vec<_> = network.layout.entries().iter().map(|entry| entry.span.range()).collect();
        for span in spans {
            let index = span.max_by(|&a, &b| gradient[a].abs().total_cmp(&gradient[b].abs())).unwrap();
            let value = network.parameters[index];
            let [above, below] = [1e-3, -1e-3].map(|step| {
                network.parameters[index] = value + step;
                loss(&network, &rollout, &mut unused)
            });
            network.parameters[index] = value;
            let slope = (above - below) / 2e-3;
            assert!(
                slope != 0.0 && (slope - gradient[index]).abs() < 0.02 * slope.abs(),
                "{slope} {}",
                gradient[index]
            );
        }
    }
}

/// The best first action is 2 for all, and the best second one follows a feature.
#[test]
fn the_tuner_finds_a_constant_and_a_policy_what_depends_on_a_feature() {
    let (random, [mut fixed, mut policy]) =
        (&mut Random::new(0), [Design::Fixed, Design::Linear].map(Learner::new));
    for _ in 0..300 {
        let mut rollouts = Vec::new();
        for _ in 0..2 * BATCH {
            let (features, noise) = (normals(1.0, random), normals(1.25, random));
            let pair = [1.0, -1.0]
                .map(|sign| decision(&fixed.network, Kind::Level, features, noise.map(|value| sign * value)));
            let [one, other] = pair.each_ref().map(|Decision { mean, noise, .. }| {
                -0.02 * ((mean[0] + noise[0] - 2.0).powi(2) + (mean[1] + noise[1] - features[5]).powi(2))
            });
            for (decision, sign) in pair.into_iter().zip([0.5, -0.5]) {
                rollouts.push(Rollout {
                    decisions: vec![decision],
                    reward: 0.0,
                    advantage: sign * (one - other),
                });
            }
        }
        fixed.learn(&rollouts);
        policy.learn(&rollouts);
    }
    let features = std::array::from_fn(|index| f32::from(index == 5));
    let [fixed, policy] =
        [fixed, policy].map(|learner| learner.averaged.forward(Kind::Level, &features).action);
    assert!((fixed[0] - 2.0).abs() < 0.3 && fixed[1].abs() < 0.3, "{fixed:?}");
    assert!((policy[0] - 2.0).abs() < 0.3 && policy[1] > 0.5, "{policy:?}");
}
