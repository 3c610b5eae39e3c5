//! The Adam optimiser, with gradient clipping.

use crate::neural::tensor::lanes::vectorised;

const FIRST_DECAY: f32 = 0.9;
const SECOND_DECAY: f32 = 0.99;
const EPSILON: f32 = 1e-8;
/// A longer gradient is scaled down to this norm.
const LONGEST: f32 = 1.0;
/// Smaller moments are cleared before they decay into subnormal numbers, which are slow.
const NEGLIGIBLE: f32 = 1e-30;

pub struct Adam {
    pub steps: u64,
    /// The running mean of the gradient.
    pub first: Vec<f32>,
    /// The running mean of its square.
    pub second: Vec<f32>,
}

impl Adam {
    pub fn new(size: usize) -> Self {
        Self { steps: 0, first: vec![0.0; size], second: vec![0.0; size] }
    }

    /// Moves the parameters against the gradient, each at the rate given for its index.
    pub fn step(&mut self, parameters: &mut [f32], gradient: &[f32], rate: impl Fn(usize) -> f32) {
        self.steps += 1;
        let norm = gradient.iter().map(|&value| f64::from(value).powi(2)).sum::<f64>().sqrt() as f32;
        let clip = if norm > LONGEST { LONGEST / norm } else { 1.0 };
        let [first_scale, second_scale] =
            [FIRST_DECAY, SECOND_DECAY].map(|decay| (1.0 - decay.powf(self.steps as f32)).recip());
        let kept = |moment: f32| if moment.abs() < NEGLIGIBLE { 0.0 } else { moment };
        let moments = self.first.iter_mut().zip(&mut self.second);
        vectorised!({
            for (index, ((parameter, slope), (first, second))) in
                parameters.iter_mut().zip(gradient).zip(moments).enumerate()
            {
                let slope = clip * slope;
                *first = kept(FIRST_DECAY * *first + (1.0 - FIRST_DECAY) * slope);
                *second = kept(SECOND_DECAY * *second + (1.0 - SECOND_DECAY) * slope * slope);
                *parameter -=
                    rate(index) * *first * first_scale / ((*second * second_scale).sqrt() + EPSILON);
            }
        });
    }
}
