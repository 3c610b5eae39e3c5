//! Helpers that the integration tests share.

pub mod tiny;
pub mod town;
