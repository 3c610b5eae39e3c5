//! Turn rules, as stated.

use super::{Names, NodeId};

/// Where a vehicle may turn back along the street that it came by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UTurnPlaces {
    /// At any node.
    #[default]
    Anywhere,
    /// At dead ends, and at nodes with three or more neighbours.
    Junctions,
    /// Only where the vehicle has no other way on.
    DeadEnds,
    /// At no node.
    Nowhere,
}

impl UTurnPlaces {
    pub(crate) const NAMES: Names<Self> = Names(&[
        ("anywhere", Self::Anywhere),
        ("junctions", Self::Junctions),
        ("dead_ends", Self::DeadEnds),
        ("nowhere", Self::Nowhere),
    ]);
}

/// The rule for U-turns. The default allows them anywhere, and in no time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct UTurns {
    /// Where they are allowed.
    pub allowed: UTurnPlaces,
    /// Nodes where they are allowed whatever `allowed` says.
    pub at: Vec<NodeId>,
    /// The time that any U-turn takes.
    pub time: f64,
}

impl UTurns {
    /// U-turns that take no time, at these places only.
    pub fn new(allowed: UTurnPlaces) -> Self {
        Self { allowed, ..Self::default() }
    }

    /// Also allows them at this node.
    #[must_use]
    pub fn at(mut self, node: impl Into<NodeId>) -> Self {
        self.at.push(node.into());
        self
    }

    /// Sets the time that one takes.
    #[must_use]
    pub fn time(self, time: f64) -> Self {
        Self { time, ..self }
    }
}

/// A ban or a time for going from one arc into another. It overrides the rule for U-turns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Turn {
    /// The index of the arc that is left.
    pub from: usize,
    /// The node at which the two arcs meet.
    pub via: NodeId,
    /// The index of the arc that is entered.
    pub to: usize,
    /// The time that the turn takes, unless it is forbidden.
    pub time: f64,
    /// Whether no vehicle may make it.
    pub forbidden: bool,
}

impl Turn {
    /// A turn that is allowed, and takes this long.
    pub fn timed(from: usize, via: impl Into<NodeId>, to: usize, time: f64) -> Self {
        Self { from, via: via.into(), to, time, forbidden: false }
    }

    /// A turn that no vehicle may make.
    pub fn forbidden(from: usize, via: impl Into<NodeId>, to: usize) -> Self {
        Self { forbidden: true, ..Self::timed(from, via, to, 0.0) }
    }
}
