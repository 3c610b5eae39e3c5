//! The heuristics, and the record of the best plan that every method reports to.

pub(crate) mod auto;
mod failure;
pub(crate) mod paper;
mod run;
mod task_lists;

pub(crate) use run::{Best, Run};
pub(crate) use task_lists::plan_from_tasks;
