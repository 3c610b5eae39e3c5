//! The linear layer, and the ReLU that follows some.

use super::lanes::{add, vectorised};
use super::{Fill, Layout, Span, View, Write, multiply};

/// `y = x W + b`, row by row.
#[derive(Debug)]
pub struct Linear {
    /// `[inputs, outputs]`
    weight: Span,
    bias: Span,
    inputs: usize,
    outputs: usize,
}

impl Linear {
    pub fn new(layout: &mut Layout, name: &str, inputs: usize, outputs: usize) -> Self {
        Self::scaled(layout, name, [inputs, outputs], 1.0)
    }

    /// A layer whose first weights are `scale` times the usual.
    pub fn scaled(layout: &mut Layout, name: &str, [inputs, outputs]: [usize; 2], scale: f32) -> Self {
        let fill = Fill::Within(scale / (inputs as f32).sqrt());
        let weight = layout.add(format!("{name}.weight"), &[inputs, outputs], fill);
        let bias = layout.add(format!("{name}.bias"), &[outputs], Fill::Constant(0.0));
        Self { weight, bias, inputs, outputs }
    }

    pub fn forward(&self, parameters: &[f32], x: &[f32], y: &mut Vec<f32>) {
        y.resize(x.len() / self.inputs * self.outputs, 0.0);
        self.forward_into(parameters, x, y);
    }

    /// As [`forward`](Self::forward), into a part of a buffer.
    pub fn forward_into(&self, parameters: &[f32], x: &[f32], y: &mut [f32]) {
        let (weight, bias) = (View::new(self.weight.of(parameters), self.outputs), self.bias.of(parameters));
        multiply(View::new(x, self.inputs), weight, Write::Replace, y, self.outputs);
        vectorised!({
            for row in y.chunks_exact_mut(self.outputs) {
                add(row, bias);
            }
        });
    }

    /// The backward pass of a layer whose input needs no gradient.
    pub fn backward_to_parameters(&self, x: &[f32], dy: &[f32], gradient: &mut [f32]) {
        let (x, weight) = (View::new(x, self.inputs).transposed(), self.weight.of_mut(gradient));
        multiply(x, View::new(dy, self.outputs), Write::Add, weight, self.outputs);
        let bias = self.bias.of_mut(gradient);
        vectorised!({
            for row in dy.chunks_exact(self.outputs) {
                add(bias, row);
            }
        });
    }

    /// Adds to `dx`, which makes a skip connection free.
    pub fn backward(&self, parameters: &[f32], x: &[f32], dy: &[f32], dx: &mut [f32], gradient: &mut [f32]) {
        self.backward_to_parameters(x, dy, gradient);
        let weight = View::new(self.weight.of(parameters), self.outputs).transposed();
        multiply(View::new(dy, self.outputs), weight, Write::Add, dx, self.inputs);
    }
}

pub fn relu(x: &mut [f32]) {
    vectorised!({
        for x in x {
            *x = if *x > 0.0 { *x } else { 0.0 };
        }
    });
}

/// Turns the gradient of the output `y` into that of the input.
pub fn relu_backward(y: &[f32], dy: &mut [f32]) {
    vectorised!({
        for (dy, &y) in dy.iter_mut().zip(y) {
            *dy = if y > 0.0 { *dy } else { 0.0 };
        }
    });
}
