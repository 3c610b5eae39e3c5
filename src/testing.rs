//! Tiny random instances, for the unit tests.

#[path = "../tests/common/tiny.rs"]
mod tiny;

pub use tiny::*;
