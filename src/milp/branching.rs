//! What to branch on: pseudo-costs, which trial solves set up (reliability branching).

use super::lp::{Column, Lp, Row, Sense};

/// After this many trials an integer's history stands in for further ones.
const RELIABLE: u32 = 2;
/// Added to both gains, so that a side with none does not hide the other.
const LEAST_GAIN: f64 = 1e-4;

/// The kinds of decision, in the order in which they are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    /// Which vehicle serves a task in which segment, and where its segments end.
    Service,
    /// The streets between tasks.
    Deadhead,
    /// Which vehicle has room for a deferred task.
    Packing,
}

/// A sum of columns that is whole in every plan.
pub struct Integer {
    columns: Vec<Column>,
    is_binary: bool,
    priority: Priority,
}

impl Integer {
    pub fn binary(columns: Vec<Column>, priority: Priority) -> Self {
        Self { columns, is_binary: true, priority }
    }

    pub fn count(column: Column, priority: Priority) -> Self {
        Self { columns: vec![column], is_binary: false, priority }
    }

    /// The rows that push the sum down and up from a fractional value.
    pub fn branches(&self, value: f64) -> [Row; 2] {
        let down = if value < 1.0 { Sense::Equal } else { Sense::AtMost };
        let up = if self.is_binary { Sense::Equal } else { Sense::AtLeast };
        [(down, value.floor()), (up, value.ceil())]
            .map(|(sense, limit)| Row::new(self.columns.iter().map(|&column| (column, 1.0)), sense, limit))
    }
}

/// An integer with a fractional value.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub index: usize,
    pub value: f64,
}

impl Candidate {
    /// How far each branch moves the value.
    fn steps(self) -> [f64; 2] {
        [self.value.fract(), 1.0 - self.value.fract()]
    }
}

/// The integers of the first priority that has any further than `tolerance` from a whole number.
pub fn candidates(integers: &[Integer], lp: &Lp, tolerance: f64) -> Vec<Candidate> {
    let value = |integer: &Integer| integer.columns.iter().map(|&column| lp.value(column)).sum();
    let mut found: Vec<_> = (integers.iter().enumerate())
        .map(|(index, integer)| Candidate { index, value: value(integer) })
        .filter(|candidate| (candidate.value - candidate.value.round()).abs() > tolerance)
        .collect();
    let rank = |candidate: &Candidate| integers[candidate.index].priority;
    let first = found.iter().map(rank).min();
    found.retain(|candidate| Some(rank(candidate)) == first);
    found
}

/// By integer: how much its branches have raised the bound, per unit of change.
pub struct PseudoCosts(Vec<History>);

#[derive(Clone, Copy, Default)]
struct History {
    gains: [f64; 2],
    steps: [f64; 2],
    trials: u32,
}

impl PseudoCosts {
    pub fn new(integers: usize) -> Self {
        Self(vec![History::default(); integers])
    }

    pub fn record(&mut self, candidate: Candidate, gains: [f64; 2]) {
        let history = &mut self.0[candidate.index];
        for (side, step) in candidate.steps().into_iter().enumerate() {
            history.gains[side] += gains[side];
            history.steps[side] += step;
        }
        history.trials += 1;
    }

    pub fn is_reliable(&self, candidate: Candidate) -> bool {
        self.0[candidate.index].trials >= RELIABLE
    }

    /// The expected [`merit`]; infinite for an integer that was never tried, so that it is.
    pub fn estimate(&self, candidate: Candidate) -> f64 {
        let (History { gains, steps, trials }, own) = (self.0[candidate.index], candidate.steps());
        if trials == 0 {
            f64::INFINITY
        } else {
            merit([0, 1].map(|side| gains[side] / steps[side] * own[side]))
        }
    }
}

/// The worth of a branching that raises the bound by these gains. The product favours raising both sides.
pub fn merit(gains: [f64; 2]) -> f64 {
    gains.iter().map(|gain| gain + LEAST_GAIN).product()
}
