//! The problem as users state it, and plans as they receive them.

mod builder;
mod check;
mod fleet;
mod graph;
mod instance;
pub(crate) mod limits;
mod network;
mod plan;
mod screen;
mod validate;

pub use builder::InstanceBuilder;
pub use check::check;
pub use fleet::Vehicle;
pub(crate) use fleet::{Crew, Fleet};
pub(crate) use graph::{Edge, Graph, Node};
pub(crate) use instance::Matrix;
pub use instance::{ClassRule, Instance};
pub use network::{Arc, Crs, NodeId};
pub use plan::{Plan, Route, Step, Variant};
