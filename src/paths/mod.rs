//! Shortest paths: the only bridge from streets to tasks, and back.

mod deadheads;
mod dijkstra;
mod dissection;
mod drive;
mod hubs;
mod importance;
mod job;
mod labels;
mod neighbours;
mod problem;
mod time;

pub(crate) use deadheads::{Deadheads, Place};
pub(crate) use drive::{expand, sequences_of};
pub(crate) use neighbours::Neighbours;
pub(crate) use problem::{Level, Problem, Sequences, Task, Vehicle, Visit};
pub(crate) use time::{TOLERANCE, compare, exceeds};
