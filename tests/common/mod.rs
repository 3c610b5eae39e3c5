//! Helpers that the integration tests share.

pub mod brute_force;
pub mod rules;
pub mod tiny;
pub mod town;
