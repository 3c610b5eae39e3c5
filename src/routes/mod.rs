//! Routes as flat arrays with prefix times and loads, and the objective.

mod piece;
mod route;
mod score;

pub(crate) use piece::Joined;
pub(crate) use route::{Route, Stop};
pub(crate) use score::{Score, Times};
