//! The policy against the paper's construction and swap search, on a fixed set of instances.

use super::learner::Trainers;
use super::log::Gaps;
use super::ppo::search_all;
use super::source::Case;
use crate::control::Halt;
use crate::neural::network::Network;
use crate::neural::sampler::Draw;
use crate::paths::{Problem, Sequences};
use crate::random::Random;
use crate::routes::Score;
use crate::search::paper::greedy;
use crate::{CancelFlag, Result};

/// The plans that each method makes for an instance. The best counts.
pub const SAMPLES: usize = 16;

/// When the first class is complete, and when all are.
type Ends = [f64; 2];

pub struct Validation<'a> {
    cases: &'a [Case<'a>],
    /// By case, what `greedy` and the swap search reach.
    baselines: Vec<Ends>,
}

impl<'a> Validation<'a> {
    pub fn new(cases: &'a [Case<'a>], trainers: &Trainers) -> Result<Self> {
        let baselines = trainers.map(cases, |case, _| {
            let instance = case.instance()?;
            let problem = Problem::plain(&instance, case.variant)?;
            let (mut random, halt) = (Random::new(case.seed), Halt::new(None, CancelFlag::new()));
            let mut plans: Vec<_> =
                (0..SAMPLES).filter_map(|_| greedy(&problem, &mut random, &halt)).collect();
            search_all(&problem, &mut plans)?;
            Ok(best_ends(&problem, &plans))
        });
        Ok(Self { cases, baselines: baselines.into_iter().collect::<Result<_>>()? })
    }

    /// The gaps of the decoded plans, and of those plans after the swap search.
    pub fn measure(&self, network: &Network, trainers: &Trainers) -> Result<[Gaps; 2]> {
        let ends = trainers.map(self.cases, |case, workspace| {
            let instance = case.instance()?;
            let problem = Problem::plain(&instance, case.variant)?;
            let draw = Draw { plans: SAMPLES, greedy_first: true, temperature: 1.0 };
            let (_, mut plans) =
                workspace.decode(network, &problem, draw, &mut Random::new(case.seed), &mut []);
            let decoded = best_ends(&problem, &plans);
            search_all(&problem, &mut plans)?;
            Ok([decoded, best_ends(&problem, &plans)])
        });
        let ends = ends.into_iter().collect::<Result<Vec<_>>>()?;
        let mean_gap = |method: usize, end: usize| {
            let pairs = ends.iter().zip(&self.baselines).filter(|(_, baseline)| baseline[end] > 0.0);
            100.0 * pairs.map(|(own, baseline)| own[method][end] / baseline[end] - 1.0).sum::<f64>()
                / ends.len() as f64
        };
        Ok([0, 1].map(|method| Gaps { first: mean_gap(method, 0), all: mean_gap(method, 1) }))
    }
}

fn best_ends(problem: &Problem, plans: &[Sequences]) -> Ends {
    let scores = plans.iter().map(|plan| Score::of_sequences(problem, plan));
    let best = scores.reduce(|best, score| if score.beats(&best) { score } else { best });
    best.map_or([0.0; 2], |best| [best.completion[0], best.completion.iter().copied().fold(0.0, f64::max)])
}
