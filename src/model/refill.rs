//! Refill sites, and the stops that plans make at them.

use super::NodeId;

/// A site where a vehicle may stop to get its whole capacity back: salt loaded, or waste dumped.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Refill {
    /// Where it is.
    pub node: NodeId,
    /// How long a stop takes.
    pub time: f64,
}

impl Refill {
    /// A site at which a stop takes no time.
    pub fn new(node: impl Into<NodeId>) -> Self {
        Self { node: node.into(), time: 0.0 }
    }

    /// Sets how long a stop takes.
    #[must_use]
    pub fn time(self, time: f64) -> Self {
        Self { time, ..self }
    }
}

/// One stop at a refill site.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RefillStop {
    /// How many of the route's steps come before it.
    pub after: usize,
    /// The site.
    pub node: NodeId,
    /// When the vehicle arrives.
    pub start: f64,
    /// When it leaves.
    pub end: f64,
}
