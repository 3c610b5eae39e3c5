//! Vehicles, as stated and as resolved.

use super::{Node, NodeId};

/// One vehicle. What it leaves unset comes from the instance's depot and capacity.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// The user's own name for it.
    pub id: Option<String>,
    /// Where it sets out.
    pub start: Option<NodeId>,
    /// Where it must end up, even if it serves nothing.
    pub end: Option<NodeId>,
    /// The time at which it sets out.
    pub ready: f64,
    /// The most demand that it can serve.
    pub capacity: Option<f64>,
}

impl Vehicle {
    /// A vehicle that leaves the depot at time 0 and goes back to it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets its name.
    #[must_use]
    pub fn id(self, id: impl Into<String>) -> Self {
        Self { id: Some(id.into()), ..self }
    }

    /// Sets where it sets out.
    #[must_use]
    pub fn start(self, node: impl Into<NodeId>) -> Self {
        Self { start: Some(node.into()), ..self }
    }

    /// Sets where it must end up.
    #[must_use]
    pub fn end(self, node: impl Into<NodeId>) -> Self {
        Self { end: Some(node.into()), ..self }
    }

    /// Sets when it sets out.
    #[must_use]
    pub fn ready(self, ready: f64) -> Self {
        Self { ready, ..self }
    }

    /// Sets its capacity.
    #[must_use]
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// How messages name the vehicle at this index.
    pub(crate) fn label(&self, index: usize) -> String {
        match &self.id {
            Some(id) => format!("vehicle {index} ({id:?})"),
            None => format!("vehicle {index}"),
        }
    }
}

/// The vehicles as stated. Unlisted ones are only counted, so an absurd count allocates nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fleet {
    pub listed: Vec<Vehicle>,
    /// How many default vehicles follow the listed ones.
    pub plain: usize,
}

/// A vehicle with its defaults filled in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Crew {
    pub start: Node,
    pub end: Node,
    pub ready: f64,
    /// Infinite when unlimited.
    pub capacity: f64,
}
