//! The learned policy: the paper's HRDA, from tensor operations to training.
//!
//! A problem becomes a `Scene`, which the encoder reads once. Each plan is an `Episode`, whose decisions go
//! through the decoder as a `Trace`.

pub(crate) mod tensor;

pub(crate) mod scene;
pub(crate) mod trace;

mod episode;

mod critic;
pub(crate) mod decoder;
pub(crate) mod encoder;
pub(crate) mod network;
pub(crate) mod sampler;

mod archive;
mod weights;

mod method;
pub(crate) mod training;

#[cfg(test)]
mod tests;

pub(crate) use method::solve;
pub use training::{Reward, Training, TrainingProgress};
pub use weights::Weights;
