//! Lets a policy adjust the settings of an annealing as it goes.

mod adjustments;
mod observation;
mod tally;

pub use adjustments::{Adjustments, Parameter};
pub use observation::{Kind, Observation, Situation};
pub use tally::{MoveKind, Tally};

use super::stage::{Aim, Stage};
use crate::model::Rule;
use crate::routes::Route;
use observation::Shape;

/// The most decisions in an annealing, and the least work between two.
const DECISIONS: u64 = 16;
const LEAST_PERIOD: u64 = 8000;

/// Chooses the adjustments. Annealings that run side by side share one, so it must not remember earlier calls.
pub trait Steer: Sync {
    fn decide(&self, observation: &Observation) -> Adjustments;
}

/// Leaves the settings as they are.
pub struct Unsteered;

impl Steer for Unsteered {
    fn decide(&self, _: &Observation) -> Adjustments {
        Adjustments::default()
    }
}

/// Asks for the adjustments of one annealing, now and then.
pub struct Controller {
    /// Those in force.
    pub adjustments: Adjustments,
    /// What the moves have done since the last decision.
    pub tally: Tally,
    /// The work that the annealing is expected to take, and the part of it that a decision holds for.
    work: u64,
    period: u64,
    /// What the last decision was for, and the share of the work at which the next is due.
    last: Option<(Kind, f64)>,
}

impl Controller {
    pub fn new(work: u64) -> Self {
        let (work, period) = (work.max(1), (work / DECISIONS).max(LEAST_PERIOD));
        Self { adjustments: Adjustments::default(), tally: Tally::default(), work, period, last: None }
    }

    /// Takes a new decision if one is due, and says whether it did.
    pub fn update(&mut self, stage: &Stage, routes: &[Route], situation: Situation) -> bool {
        let is_due = self.last.is_none_or(|(kind, due)| kind != situation.kind || situation.spent >= due);
        let Some(steer) = stage.context.steer.filter(|_| is_due && is_steered(stage)) else { return false };
        self.adjustments = steer.decide(&Observation {
            situation,
            work: self.work,
            period: self.period.min(self.work),
            shape: Shape::of(stage, routes),
            tally: std::mem::take(&mut self.tally),
        });
        self.last = Some((situation.kind, situation.spent + self.period as f64 / self.work as f64));
        true
    }
}

/// Only what training has met is steered: the objective itself, without windows.
fn is_steered(stage: &Stage) -> bool {
    let problem = stage.context.problem;
    let is_objective = match stage.aim {
        Aim::Feasibility => false,
        Aim::Level(_) => true,
        Aim::TotalTime => problem.minimises_total_time(),
    };
    is_objective && !problem.instance.uses(Rule::Windows)
}
