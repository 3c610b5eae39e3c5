//! Tiny random instances and their optima, for the unit tests.

#[path = "../tests/common/brute_force.rs"]
mod brute_force;
#[path = "../tests/common/rules.rs"]
mod rules;
#[path = "../tests/common/tiny.rs"]
mod tiny;

pub use brute_force::*;
pub use rules::*;
pub use tiny::*;
