//! The policy that steers `auto`, and its training.

pub(crate) mod features;
pub(crate) mod network;

pub(crate) mod learner;
pub(crate) mod ppo;
#[cfg(test)]
mod tests;
