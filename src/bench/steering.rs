//! The rivals for steering `auto`, and their training.

use crate::control::Workers;
use crate::neural::steering::learner::{Learner, Sizes, gather};
use crate::neural::steering::network::{Design, Network};
use crate::search::auto::steering::{Adjustments, MoveKind, Observation, Steer, Unsteered};
use crate::{Instance, Options, Plan, Result, files};
use std::ops::ControlFlow;
use std::path::Path;

/// A way to steer `auto`.
pub struct Rival(Box<dyn Steer>);

impl Rival {
    /// `unsteered`, `bandit`, or a design that [`train`] has written to the folder, such as `fixed` or `linear`.
    pub fn named(name: &str, folder: &Path) -> Result<Self> {
        let load =
            |name| Network::from_bytes(&files::read(&folder.join(format!("{name}.safetensors")), 1 << 20)?);
        Ok(Self(match name {
            "unsteered" => Box::new(Unsteered),
            "bandit" => Box::new(Bandit(load("fixed")?)),
            _ => Box::new(load(name)?),
        }))
    }

    /// As [`crate::solve`].
    pub fn solve(&self, instance: &Instance, options: &Options) -> Result<Plan> {
        crate::solve::solve_steered(instance, options, &*self.0, &mut |_| ControlFlow::Continue(()))
    }
}

/// Probability matching: the fixed settings, with each move drawn more often the more it has lately gained for its
/// work.
struct Bandit(Network);

impl Steer for Bandit {
    fn decide(&self, observation: &Observation) -> Adjustments {
        const LEAST_FACTOR: f64 = 0.2;
        const MOST_RATIO: f64 = 5.0;
        let (mut adjustments, total) = (self.0.decide(observation), observation.tally.total());
        for kind in MoveKind::ALL {
            let own = observation.tally[kind];
            if own.work > 0.0 && total.gain > 0.0 {
                let ratio = (own.gain / own.work) / (total.gain / total.work);
                adjustments[kind] *= LEAST_FACTOR + (1.0 - LEAST_FACTOR) * ratio.min(MOST_RATIO);
            }
        }
        adjustments
    }
}

/// Trains every design on so many batches of short searches and then of longer ones, and writes each to the folder.
pub fn train(folder: &Path, [short, long]: [u64; 2]) -> Result<()> {
    let (workers, mut learners) = (Workers::new(0)?, Design::ALL.map(Learner::new));
    for batch in 0..short + long {
        let sizes =
            Sizes { tasks: [150.0, 5000.0], work: if batch < short { [2e5, 5e6] } else { [8e5, 1.2e7] } };
        let rollouts = gather(&learners[Design::Fixed as usize].network, [1, batch], sizes, &workers)?;
        for learner in &mut learners {
            learner.learn(&rollouts);
            let name = format!("{:?}.safetensors", learner.network.design).to_lowercase();
            files::write(&folder.join(name), &learner.averaged.to_bytes()?)?;
        }
    }
    Ok(())
}
