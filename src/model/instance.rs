//! A validated instance.

use super::tolerance::Clock;
use super::{
    Arc, Crs, InstanceBuilder, Names, Node, NodeId, Refill, ResolvedVehicle, Turn, UTurns, Vehicle, Way,
};
use std::collections::HashMap;

/// What makes one plan better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// Class 1 is complete sooner, then class 2, and so on; and then the total time is less.
    #[default]
    Completion,
    /// The total time is less. Classes matter only through deadlines and variant P's order.
    TotalTime,
}

impl Objective {
    pub(crate) const NAMES: Names<Self> =
        Names(&[("completion", Self::Completion), ("total_time", Self::TotalTime)]);
}

/// A deadline or slack for one class. A rule for a class above the highest in use has no effect.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassRule {
    /// The class that the rule is for.
    pub class: u32,
    /// The time by which the class must be complete.
    pub deadline: Option<f64>,
    /// The share by which the class may finish after its best time, if that helps later classes.
    pub slack: f64,
}

impl ClassRule {
    /// A rule with no deadline and no slack.
    pub fn new(class: u32) -> Self {
        Self { class, deadline: None, slack: 0.0 }
    }

    /// Sets the deadline.
    #[must_use]
    pub fn deadline(self, deadline: f64) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Sets the slack: 0.05 allows 5%.
    #[must_use]
    pub fn slack(self, slack: f64) -> Self {
        Self { slack, ..self }
    }
}

/// Deadhead times supplied by the user, between the nodes `0..side`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    pub side: usize,
    /// Row-major, and shared so that cloning a builder does not copy it.
    pub times: std::sync::Arc<Vec<f64>>,
}

impl Matrix {
    pub fn time(&self, from: Node, to: Node) -> f64 {
        if from == to { 0.0 } else { self.times[from.index() * self.side + to.index()] }
    }
}

/// A street network, its required arcs and a fleet: well-formed, though not always feasible.
///
/// It never changes once built, so many threads may solve it at once.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    /// What the user stated, with every vehicle listed.
    pub(crate) stated: InstanceBuilder,
    pub(crate) node_ids: Vec<NodeId>,
    pub(crate) node_of: HashMap<NodeId, Node>,
    /// By node.
    pub(crate) positions: Vec<Option<[f64; 2]>>,
    /// The `from` and `to` of each arc.
    pub(crate) ends: Vec<[Node; 2]>,
    pub(crate) fleet: Vec<ResolvedVehicle>,
    pub(crate) classes: usize,
}

impl Instance {
    /// Starts an empty instance.
    pub fn builder() -> InstanceBuilder {
        InstanceBuilder::default()
    }

    /// A builder that holds this instance, to make a changed copy.
    pub fn to_builder(&self) -> InstanceBuilder {
        self.stated.clone()
    }

    /// The instance's name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.stated.name.as_deref()
    }

    /// The arcs, in the order that [`Step::arc`](crate::Step::arc) counts them.
    pub fn arcs(&self) -> &[Arc] {
        &self.stated.arcs
    }

    /// The vehicles as stated, in the order of a plan's routes.
    pub fn vehicles(&self) -> &[Vehicle] {
        &self.stated.fleet.listed
    }

    /// The start and end of vehicles that state none.
    pub fn depot(&self) -> Option<&NodeId> {
        self.stated.depot.as_ref()
    }

    /// The capacity of vehicles that state none.
    pub fn capacity(&self) -> Option<f64> {
        self.stated.capacity
    }

    /// The highest class that has an arc: the length of a plan's completion times.
    pub fn classes(&self) -> usize {
        self.classes
    }

    /// The deadlines and slacks.
    pub fn class_rules(&self) -> &[ClassRule] {
        &self.stated.rules
    }

    /// Whether the last class is complete only once every vehicle that moves is at its end.
    pub fn counts_return(&self) -> bool {
        self.stated.count_return
    }

    /// What makes one plan better than another.
    pub fn objective(&self) -> Objective {
        self.stated.objective
    }

    /// Whether a plan in which fewer vehicles serve anything is better, whatever the objective says.
    pub fn wants_fewest_vehicles(&self) -> bool {
        self.stated.fewest_vehicles
    }

    /// Where U-turns are allowed, and how long they take.
    pub fn u_turns(&self) -> &UTurns {
        &self.stated.u_turns
    }

    /// The turns that are banned or timed.
    pub fn turns(&self) -> &[Turn] {
        &self.stated.turns
    }

    /// The refill sites.
    pub fn refills(&self) -> &[Refill] {
        &self.stated.refills
    }

    /// Whether a vehicle that serves anything refills after its last task.
    pub fn refills_last(&self) -> bool {
        self.stated.refill_last
    }

    /// The shift of vehicles that state none.
    pub fn shift(&self) -> Option<f64> {
        self.stated.shift
    }

    /// What the coordinates mean.
    pub fn crs(&self) -> Crs {
        self.stated.crs
    }

    /// The map projection of plane coordinates, if it is known: `EPSG:N`, or a PROJ string.
    pub fn projection(&self) -> Option<&str> {
        self.stated.projection.as_deref()
    }

    /// Whether times are known to be in minutes.
    pub fn times_in_minutes(&self) -> bool {
        self.stated.minutes
    }

    /// The credit for the data, which maps must show.
    pub fn credit(&self) -> Option<&str> {
        self.stated.credit.as_deref()
    }

    /// The `[x, y]` of a node, if it has coordinates.
    pub fn position(&self, node: &NodeId) -> Option<[f64; 2]> {
        self.positions[self.node_of.get(node)?.index()]
    }

    pub(crate) fn matrix(&self) -> Option<&Matrix> {
        self.stated.matrix.as_ref()
    }

    /// The required arcs, with their indices.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = (usize, &Arc)> {
        self.arcs().iter().enumerate().filter(|(_, arc)| arc.is_required())
    }

    /// The nodes that a pass over an arc leaves and reaches.
    pub(crate) fn pass(&self, arc: usize, reversed: bool) -> [Node; 2] {
        let [from, to] = self.ends[arc];
        if reversed { [to, from] } else { [from, to] }
    }

    /// Every arc in each direction that it has.
    pub(crate) fn ways(&self) -> impl Iterator<Item = Way> {
        (0..self.arcs().len()).flat_map(|arc| self.ways_of(arc))
    }

    /// The one or two directions of an arc.
    pub(crate) fn ways_of(&self, arc: usize) -> impl Iterator<Item = Way> {
        self.arcs()[arc].directions().iter().map(move |&reversed| Way::of(arc, reversed))
    }

    /// By node: the time of a stop, if it is a refill site.
    pub(crate) fn refill_times(&self) -> Vec<Option<f64>> {
        let mut times = vec![None; self.node_ids.len()];
        for site in self.refills() {
            times[self.node_of[&site.node].index()] = Some(site.time);
        }
        times
    }

    /// The nodes that a way leaves and reaches.
    pub(crate) fn way_ends(&self, way: Way) -> [Node; 2] {
        self.pass(way.arc(), way.is_reversed())
    }

    /// The earliest `ready`. Times are compared, and slack is counted, from here, so that any clock will do.
    pub(crate) fn origin(&self) -> f64 {
        self.fleet.iter().map(|own| own.ready).fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn clock(&self) -> Clock {
        Clock { origin: self.origin() }
    }

    /// With a matrix: the end that a vehicle goes to from a node, and how long that takes it.
    /// Without one, plans list the way home, so this is the node itself.
    pub(crate) fn transfer_home(&self, own: &ResolvedVehicle, from: Node) -> (Node, f64) {
        let Some(matrix) = self.matrix().filter(|_| !own.may_end_at(from)) else { return (from, 0.0) };
        let ends = own.ends.iter().map(|&end| (end, matrix.time(from, end) * own.drive_factor));
        ends.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((from, 0.0))
    }

    pub(crate) fn node_id(&self, node: Node) -> &NodeId {
        &self.node_ids[node.index()]
    }

    pub(crate) fn rule(&self, class: u32) -> ClassRule {
        self.class_rules().iter().copied().find(|rule| rule.class == class).unwrap_or(ClassRule::new(class))
    }
}
