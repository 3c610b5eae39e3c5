//! Vehicles, as stated and as resolved.

use super::{Node, NodeId, Way};
use fixedbitset::FixedBitSet;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc as Shared;

/// The places where a vehicle may end, if there is more than one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ends {
    /// Any one of these nodes.
    AnyOf(Vec<NodeId>),
    /// Wherever it happens to be.
    Anywhere,
}

/// The arc on which a vehicle came to its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heading {
    /// The arc's index.
    pub arc: usize,
    /// Whether a two-way arc was driven from its `to` to its `from`.
    pub reversed: bool,
}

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
    /// A name that vehicles may share, by which arcs admit or bar them.
    pub kind: Option<String>,
    /// In place of `end`: where it may end up.
    pub ends: Option<Ends>,
    /// The most time from `ready` until it is at its end.
    pub shift: Option<f64>,
    /// The capacity that it has already used.
    pub used: f64,
    /// How it came to its start. Without this, its first step has no turn.
    pub heading: Option<Heading>,
    /// What its deadhead times are multiplied by; 1 if absent.
    pub drive_factor: Option<f64>,
    /// What its service times are multiplied by; 1 if absent.
    pub service_factor: Option<f64>,
    /// Under `refill_last`: it has served since its last refill, so it must refill even if it serves no more.
    pub must_refill: bool,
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

    /// Sets its kind.
    #[must_use]
    pub fn kind(self, kind: impl Into<String>) -> Self {
        Self { kind: Some(kind.into()), ..self }
    }

    /// Lets it end at any one of these nodes.
    #[must_use]
    pub fn ends(self, nodes: impl IntoIterator<Item = impl Into<NodeId>>) -> Self {
        Self { ends: Some(Ends::AnyOf(nodes.into_iter().map(Into::into).collect())), ..self }
    }

    /// Lets it end wherever it happens to be.
    #[must_use]
    pub fn ends_anywhere(self) -> Self {
        Self { ends: Some(Ends::Anywhere), ..self }
    }

    /// Sets the most time from `ready` until it is at its end.
    #[must_use]
    pub fn shift(self, shift: f64) -> Self {
        Self { shift: Some(shift), ..self }
    }

    /// Sets the capacity that it has already used.
    #[must_use]
    pub fn used(self, used: f64) -> Self {
        Self { used, ..self }
    }

    /// Under `refill_last`, makes it refill before its end even if it serves nothing.
    #[must_use]
    pub fn must_refill(self, must_refill: bool) -> Self {
        Self { must_refill, ..self }
    }

    /// Sets the arc on which it came to its start.
    #[must_use]
    pub fn heading(self, arc: usize, reversed: bool) -> Self {
        Self { heading: Some(Heading { arc, reversed }), ..self }
    }

    /// Multiplies its deadhead times, but not those of turns.
    #[must_use]
    pub fn drive_factor(self, factor: f64) -> Self {
        Self { drive_factor: Some(factor), ..self }
    }

    /// Multiplies its service times, but not those of refills.
    #[must_use]
    pub fn service_factor(self, factor: f64) -> Self {
        Self { service_factor: Some(factor), ..self }
    }

    /// The names by which arcs admit or bar it.
    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        self.id.iter().chain(&self.kind)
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
    /// How many of the listed ones came with an instance or its file. A new count replaces those.
    pub inherited: usize,
    /// How many default vehicles follow the listed ones.
    pub plain: usize,
}

/// A vehicle with its defaults filled in.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ResolvedVehicle {
    pub start: Node,
    /// Sorted, and empty if it may end anywhere.
    pub ends: Vec<Node>,
    pub ready: f64,
    /// Infinite when unlimited, as is `shift`.
    pub capacity: f64,
    pub shift: f64,
    pub used: f64,
    pub must_refill: bool,
    pub heading: Option<Way>,
    pub drive_factor: f64,
    pub service_factor: f64,
    /// By arc: those that it may not enter. Vehicles with the same arcs share one set, as they do for `barred`.
    pub closed: Shared<FixedBitSet>,
    /// By arc: those that it may not serve, the closed ones included.
    pub barred: Shared<FixedBitSet>,
}

impl ResolvedVehicle {
    /// Its end, unless it has a choice.
    pub fn only_end(&self) -> Option<Node> {
        if let [end] = self.ends[..] { Some(end) } else { None }
    }

    pub fn may_end_at(&self, node: Node) -> bool {
        self.ends.is_empty() || self.ends.binary_search(&node).is_ok()
    }

    pub fn may_enter(&self, arc: usize) -> bool {
        !self.closed.contains(arc)
    }

    /// Equal for vehicles that may enter the same arcs. It is an address, so nothing may be ordered by it.
    pub fn closed_key(&self) -> usize {
        Shared::as_ptr(&self.closed).addr()
    }

    /// Likewise, for vehicles that may serve the same arcs.
    pub fn barred_key(&self) -> usize {
        Shared::as_ptr(&self.barred).addr()
    }

    pub fn may_serve(&self, arc: usize) -> bool {
        !self.barred.contains(arc)
    }
}

/// Groups vehicles, with their indices, by a key. Groups and their members are in the fleet's order.
pub(crate) fn group_by<'a, K: Hash + Eq>(
    vehicles: impl IntoIterator<Item = (usize, &'a ResolvedVehicle)>,
    key: impl Fn(&'a ResolvedVehicle) -> K,
) -> Vec<Vec<(usize, &'a ResolvedVehicle)>> {
    let (mut groups, mut group_of) = (Vec::<Vec<_>>::new(), HashMap::new());
    for (index, own) in vehicles {
        let group = *group_of.entry(key(own)).or_insert_with(|| {
            groups.push(Vec::new());
            groups.len() - 1
        });
        groups[group].push((index, own));
    }
    groups
}
