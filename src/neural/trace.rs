//! Decisions as the decoder reads them. Features do not depend on the weights, so PPO replays a trace.

use super::scene::Token;
use crate::paths::Level;
use std::ops::Range;

pub const STATE_FEATURES: usize = 16;
pub const CHOICE_FEATURES: usize = 16;

/// One vehicle's turn.
#[derive(Clone, Debug)]
pub struct Decision {
    pub level: Level,
    /// The token that the vehicle served last, or the depot.
    pub last: Token,
    /// Its part of the trace's choices. Masked tokens are simply not among them.
    pub choices: Range<usize>,
}

#[derive(Debug, Default)]
pub struct Trace {
    pub decisions: Vec<Decision>,
    /// By decision.
    pub states: Vec<[f32; STATE_FEATURES]>,
    /// By choice.
    pub tokens: Vec<Token>,
    /// By choice.
    pub features: Vec<[f32; CHOICE_FEATURES]>,
}

impl Trace {
    pub fn clear(&mut self) {
        self.decisions.clear();
        self.states.clear();
        self.tokens.clear();
        self.features.clear();
    }

    /// Makes a decision of the choices pushed since the one before.
    pub fn close(&mut self, level: Level, last: Token, state: [f32; STATE_FEATURES]) {
        let first = self.decisions.last().map_or(0, |decision| decision.choices.end);
        self.decisions.push(Decision { level, last, choices: first..self.tokens.len() });
        self.states.push(state);
    }
}

/// The decisions that made one plan.
#[derive(Debug, Default)]
pub struct Record {
    pub trace: Trace,
    /// By decision, the choice that was made.
    pub taken: Vec<usize>,
    /// By decision, that choice's log-probability under the weights that made it.
    pub log_probabilities: Vec<f32>,
}

impl Record {
    pub fn clear(&mut self) {
        self.trace.clear();
        self.taken.clear();
        self.log_probabilities.clear();
    }

    /// Copies one decision of another trace, at which `choice` was made.
    pub fn push(&mut self, from: &Trace, decision: usize, choice: usize, log_probability: f32) {
        let Decision { level, last, choices } = from.decisions[decision].clone();
        self.taken.push(self.trace.tokens.len() + choice - choices.start);
        self.trace.tokens.extend_from_slice(&from.tokens[choices.clone()]);
        self.trace.features.extend_from_slice(&from.features[choices]);
        self.trace.close(level, last, from.states[decision]);
        self.log_probabilities.push(log_probability);
    }
}
