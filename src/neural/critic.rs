//! The critic: the reward to expect of an instance, from its mean embedding.

use super::tensor::{Layout, Linear, relu, relu_backward};

const HIDDEN: usize = 32;

#[derive(Debug)]
pub struct Critic {
    hidden: Linear,
    value: Linear,
}

/// The critic's output, and what its backward pass needs.
pub struct Appraisal {
    pub value: f32,
    hidden: [f32; HIDDEN],
}

impl Critic {
    pub fn new(layout: &mut Layout, width: usize) -> Self {
        let hidden = Linear::new(layout, "critic.hidden", width, HIDDEN);
        Self { hidden, value: Linear::new(layout, "critic.value", HIDDEN, 1) }
    }

    pub fn forward(&self, parameters: &[f32], mean: &[f32]) -> Appraisal {
        let (mut hidden, mut value) = ([0.0; HIDDEN], [0.0]);
        self.hidden.forward_into(parameters, mean, &mut hidden);
        relu(&mut hidden);
        self.value.forward_into(parameters, &hidden, &mut value);
        Appraisal { value: value[0], hidden }
    }

    /// Adds to `d_mean`.
    pub fn backward(
        &self,
        parameters: &[f32],
        mean: &[f32],
        appraisal: &Appraisal,
        d_value: f32,
        d_mean: &mut [f32],
        gradient: &mut [f32],
    ) {
        let mut d_hidden = [0.0; HIDDEN];
        self.value.backward(parameters, &appraisal.hidden, &[d_value], &mut d_hidden, gradient);
        relu_backward(&appraisal.hidden, &mut d_hidden);
        self.hidden.backward(parameters, mean, &d_hidden, d_mean, gradient);
    }
}
