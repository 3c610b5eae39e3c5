//! Batch normalisation by running statistics.
//!
//! Training normalises by the running statistics too, and moves them only between batches. So PPO's old and
//! new probabilities share their statistics, and no instance depends on the others in its batch.

use super::lanes::{add, vectorised};
use super::{Fill, Layout, Span};
use smallvec::SmallVec;

const EPSILON: f32 = 1e-5;
/// The share of the running statistics that one batch replaces.
const MOMENTUM: f32 = 0.02;

#[derive(Debug)]
pub struct BatchNorm {
    gain: Span,
    bias: Span,
    /// The statistics get no gradient, so the optimiser leaves them alone.
    mean: Span,
    variance: Span,
}

/// Sums over the rows that a [`BatchNorm`] has seen, by column.
#[derive(Clone, Debug, Default)]
pub struct Moments {
    rows: usize,
    sums: Vec<f32>,
    squares: Vec<f32>,
}

impl Moments {
    pub fn of(x: &[f32], width: usize) -> Self {
        let (mut sums, mut squares) = (vec![0.0; width], vec![0.0; width]);
        vectorised!({
            for row in x.chunks_exact(width) {
                add(&mut sums, row);
                squares.iter_mut().zip(row).for_each(|(square, x)| *square += x * x);
            }
        });
        Self { rows: x.len() / width, sums, squares }
    }

    pub fn merged(mut self, other: &Self) -> Self {
        self.rows += other.rows;
        for (own, other) in [(&mut self.sums, &other.sums), (&mut self.squares, &other.squares)] {
            own.resize(other.len(), 0.0);
            add(own, other);
        }
        self
    }
}

impl BatchNorm {
    pub fn new(layout: &mut Layout, name: &str, width: usize) -> Self {
        let [gain, bias, mean, variance] = [("gain", 1.0), ("bias", 0.0), ("mean", 0.0), ("variance", 1.0)]
            .map(|(part, value)| layout.add(format!("{name}.{part}"), &[width], Fill::Constant(value)));
        Self { gain, bias, mean, variance }
    }

    fn inverse_deviations(&self, parameters: &[f32]) -> SmallVec<[f32; 128]> {
        self.variance.of(parameters).iter().map(|variance| (variance + EPSILON).sqrt().recip()).collect()
    }

    pub fn forward(&self, parameters: &[f32], x: &[f32], y: &mut Vec<f32>) {
        let inverse = &self.inverse_deviations(parameters)[..];
        let width = inverse.len();
        let [gain, bias, mean] = [self.gain, self.bias, self.mean].map(|span| span.of(parameters));
        y.resize(x.len(), 0.0);
        vectorised!({
            let (gain, bias, mean) = (&gain[..width], &bias[..width], &mean[..width]);
            for (y, x) in y.chunks_exact_mut(width).zip(x.chunks_exact(width)) {
                for at in 0..width {
                    y[at] = (x[at] - mean[at]) * inverse[at] * gain[at] + bias[at];
                }
            }
        });
    }

    /// Turns `delta` from the gradient of the output into that of the input `x`.
    pub fn backward(&self, parameters: &[f32], x: &[f32], delta: &mut [f32], gradient: &mut [f32]) {
        let inverse = &self.inverse_deviations(parameters)[..];
        let width = inverse.len();
        vectorised!({
            let (gain, mean) = (&self.gain.of(parameters)[..width], &self.mean.of(parameters)[..width]);
            for (delta, x) in delta.chunks_exact_mut(width).zip(x.chunks_exact(width)) {
                add(self.bias.of_mut(gradient), delta);
                let d_gain = &mut self.gain.of_mut(gradient)[..width];
                for at in 0..width {
                    d_gain[at] += delta[at] * (x[at] - mean[at]) * inverse[at];
                    delta[at] *= inverse[at] * gain[at];
                }
            }
        });
    }

    /// Moves the running statistics towards those of a batch.
    pub fn track(&self, parameters: &mut [f32], batch: &Moments) {
        let rows = batch.rows as f32;
        for (at, (sum, squares)) in batch.sums.iter().zip(&batch.squares).enumerate() {
            let mean = sum / rows;
            for (span, value) in [(self.mean, mean), (self.variance, (squares / rows - mean * mean).max(0.0))]
            {
                let running = &mut span.of_mut(parameters)[at];
                *running += MOMENTUM * (value - *running);
            }
        }
    }
}
