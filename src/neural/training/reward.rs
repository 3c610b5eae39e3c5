//! What a plan is worth to the learner.

use crate::paths::{Level, Problem};
use crate::routes::{Score, Times};
use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// What each class counts for, against the class before it.
const DISCOUNT: f32 = 0.25;
/// What any infeasible plan loses, on top of its violation.
const INFEASIBLE: f64 = 0.1;

/// What training rewards.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reward {
    /// Minus a weighted mean of the logarithms of the completion times, class 1 counting most.
    #[default]
    Priority,
    /// Minus the largest completion time, as in the paper.
    Makespan,
}

impl fmt::Display for Reward {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Priority => "priority",
            Self::Makespan => "makespan",
        })
    }
}

impl FromStr for Reward {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "priority" => Ok(Self::Priority),
            "makespan" => Ok(Self::Makespan),
            _ => Err(Error::input(format!("unknown reward {name:?}: use priority or makespan"))),
        }
    }
}

/// By level, a rough guess at its completion time. Rewards are measured against it, so that the critic's
/// target is near 0 at any size.
pub fn yardsticks(problem: &Problem, stride: f64) -> Times {
    let ready = problem.vehicles.iter().map(|own| own.ready).fold(f64::INFINITY, f64::min);
    let tasks_each = |tasks: usize| tasks as f64 / problem.vehicles.len() as f64;
    problem
        .level_rules
        .iter()
        .map(|rules| ready + stride * (1.0 + 1.2 * tasks_each(rules.tasks.end)))
        .collect()
}

impl Reward {
    /// By level, its share of the reward.
    pub(super) fn weights(self, levels: usize) -> Vec<f32> {
        let weight = |level: usize| match self {
            Self::Priority => DISCOUNT.powi(level as i32),
            Self::Makespan => f32::from(level + 1 == levels),
        };
        let total: f32 = (0..levels).map(weight).sum();
        (0..levels).map(|level| weight(level) / total).collect()
    }

    /// What a plan has earned once a level is decided. Its reward is the weighted sum over the levels.
    pub(super) fn at(self, level: Level, score: &Score, yardsticks: &[f64]) -> f32 {
        // A leg with no path makes a time huge, and free tasks can make it 0.
        let relative = |time: f64| (time / yardsticks[level]).clamp(1e-2, 1e2);
        let cost = match self {
            Self::Priority => relative(score.completion[level]).ln(),
            Self::Makespan => relative(score.completion.iter().copied().fold(0.0, f64::max)) - 1.0,
        };
        let is_penalised = level + 1 == yardsticks.len() && !score.is_feasible();
        -(cost + if is_penalised { INFEASIBLE + score.violation.min(1.0) } else { 0.0 }) as f32
    }
}
