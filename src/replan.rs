//! Planning again from the middle of a plan.
