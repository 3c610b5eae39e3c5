//! The heuristics, and the record of the best plan that every method reports to.

pub(crate) mod auto;
pub(crate) mod paper;
mod run;

pub(crate) use run::{Best, Run};
