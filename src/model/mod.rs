//! The problem as users state it, and plans as they receive them.

mod builder;
mod check;
mod fleet;
mod graph;
mod instance;
mod junctions;
pub(crate) mod limits;
mod names;
mod network;
mod plan;
mod quality;
mod refill;
mod rules;
mod screen;
mod states;
pub(crate) mod tolerance;
mod turns;
mod validate;

pub use builder::InstanceBuilder;
pub use check::check;
pub use fleet::{Ends, Heading, Vehicle};
pub(crate) use fleet::{Fleet, ResolvedVehicle, group_by};
pub(crate) use graph::{Edge, Graph, Node};
pub(crate) use instance::Matrix;
pub use instance::{ClassRule, Instance, Objective};
pub(crate) use junctions::{Junctions, Way};
pub(crate) use names::Names;
pub use network::{Arc, Crs, NodeId};
pub use plan::{Plan, Route, Step, Variant};
pub use refill::{Refill, RefillStop};
pub(crate) use rules::Rule;
pub(crate) use states::States;
pub use turns::{Turn, UTurnPlaces, UTurns};
pub(crate) use validate::check_projection;
