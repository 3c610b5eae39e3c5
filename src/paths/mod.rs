//! Shortest paths: the only bridge from streets to tasks, and back.

mod deadheads;
mod dijkstra;
mod dissection;
mod drive;
mod fleet;
mod hubs;
mod importance;
mod job;
mod labels;
mod neighbours;
mod prepare;
mod problem;
mod rows;
mod states;
mod task;
mod time;

pub(crate) use deadheads::{Deadheads, Place};
pub(crate) use drive::{expand, sequences_of};
pub(crate) use fleet::Vehicle;
pub(crate) use neighbours::Neighbours;
pub(crate) use problem::Problem;
pub(crate) use rows::Rows;
pub(crate) use task::{Level, Sequences, Task, Visit, Window};
pub(crate) use time::{TOLERANCE, compare, exceeds};
