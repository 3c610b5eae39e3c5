//! Collecting the parts of an instance.

use super::{
    Arc, ClassRule, Crs, Fleet, Instance, Matrix, NodeId, Objective, Refill, Turn, UTurns, Vehicle, validate,
};
use crate::Result;

/// The parts of an [`Instance`]. Nothing is checked until [`build`](Self::build).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct InstanceBuilder {
    pub(crate) name: Option<String>,
    pub(crate) depot: Option<NodeId>,
    pub(crate) capacity: Option<f64>,
    pub(crate) fleet: Fleet,
    pub(crate) arcs: Vec<Arc>,
    pub(crate) nodes: Vec<(NodeId, [f64; 2])>,
    pub(crate) crs: Crs,
    pub(crate) projection: Option<String>,
    pub(crate) minutes: bool,
    pub(crate) credit: Option<String>,
    pub(crate) rules: Vec<ClassRule>,
    pub(crate) count_return: bool,
    pub(crate) matrix: Option<Matrix>,
    pub(crate) skip_unreachable: bool,
    pub(crate) objective: Objective,
    pub(crate) fewest_vehicles: bool,
    pub(crate) u_turns: UTurns,
    pub(crate) turns: Vec<Turn>,
    pub(crate) refills: Vec<Refill>,
    pub(crate) refill_last: bool,
    pub(crate) shift: Option<f64>,
}

impl InstanceBuilder {
    /// Names the instance.
    pub fn name(&mut self, name: impl Into<String>) -> &mut Self {
        self.name = Some(name.into());
        self
    }

    /// Sets the start and end of vehicles that state none.
    pub fn depot(&mut self, node: impl Into<NodeId>) -> &mut Self {
        self.depot = Some(node.into());
        self
    }

    /// Sets the capacity of vehicles that state none. Without it they are unlimited.
    pub fn capacity(&mut self, capacity: f64) -> &mut Self {
        self.capacity = Some(capacity);
        self
    }

    /// Sets how many default vehicles there are, besides those added by [`vehicle`](Self::vehicle), in
    /// whichever order the two are called. In a builder from [`Instance::to_builder`], they replace that
    /// instance's fleet.
    pub fn vehicles(&mut self, count: usize) -> &mut Self {
        let inherited = std::mem::take(&mut self.fleet.inherited);
        self.fleet.listed = self.fleet.listed.drain(..).skip(inherited).collect();
        self.fleet.plain = count;
        self
    }

    /// Adds a vehicle. In the fleet's order it comes before those of [`vehicles`](Self::vehicles).
    pub fn vehicle(&mut self, vehicle: Vehicle) -> &mut Self {
        self.fleet.listed.push(vehicle);
        self
    }

    /// Adds an arc, and its nodes if they are new.
    pub fn arc(&mut self, arc: Arc) -> &mut Self {
        self.arcs.push(arc);
        self
    }

    /// Gives a node coordinates, for drawing.
    pub fn node(&mut self, id: impl Into<NodeId>, x: f64, y: f64) -> &mut Self {
        self.nodes.push((id.into(), [x, y]));
        self
    }

    /// Says what the coordinates mean.
    pub fn crs(&mut self, crs: Crs) -> &mut Self {
        (self.crs, self.projection) = (crs, None);
        self
    }

    /// Says that the coordinates are on the plane of a map projection: `EPSG:N`, or a PROJ string (`+proj=...`).
    pub fn projection(&mut self, projection: impl Into<String>) -> &mut Self {
        (self.crs, self.projection) = (Crs::Plane, Some(projection.into()));
        self
    }

    /// As the `crs` of an instance file: a [`Crs`] by its name, or a projection.
    pub(crate) fn crs_named(&mut self, name: &str) -> &mut Self {
        match Crs::NAMES.value(name) {
            Some(crs) => self.crs(crs),
            None => self.projection(name),
        }
    }

    /// Says that times are in minutes, so that outputs may show them as such.
    pub fn times_in_minutes(&mut self, minutes: bool) -> &mut Self {
        self.minutes = minutes;
        self
    }

    /// Sets the credit for the data, which maps must show.
    pub fn credit(&mut self, credit: impl Into<String>) -> &mut Self {
        self.credit = Some(credit.into());
        self
    }

    /// Adds a deadline or slack; a class has one rule at most.
    pub fn class_rule(&mut self, rule: ClassRule) -> &mut Self {
        self.rules.push(rule);
        self
    }

    /// Makes the last class complete only once every vehicle that moves is at its end.
    pub fn count_return(&mut self, count: bool) -> &mut Self {
        self.count_return = count;
        self
    }

    /// Says what makes one plan better than another.
    pub fn objective(&mut self, objective: Objective) -> &mut Self {
        self.objective = objective;
        self
    }

    /// Makes a plan in which fewer vehicles serve anything better, whatever the objective says.
    pub fn fewest_vehicles(&mut self, fewest: bool) -> &mut Self {
        self.fewest_vehicles = fewest;
        self
    }

    /// Sets where U-turns are allowed, and how long they take.
    pub fn u_turns(&mut self, rule: UTurns) -> &mut Self {
        self.u_turns = rule;
        self
    }

    /// Bans or times one turn. Of several entries for one turn, the last holds.
    pub fn turn(&mut self, turn: Turn) -> &mut Self {
        self.turns.push(turn);
        self
    }

    /// Adds a refill site. Capacities then hold between refills. Of several entries for one node, the last holds.
    pub fn refill(&mut self, site: Refill) -> &mut Self {
        self.refills.push(site);
        self
    }

    /// Makes each vehicle that serves anything refill after its last task.
    pub fn refill_last(&mut self, refill: bool) -> &mut Self {
        self.refill_last = refill;
        self
    }

    /// Sets the shift of vehicles that state none: the most time from `ready` until they are at their end.
    pub fn shift(&mut self, shift: f64) -> &mut Self {
        self.shift = Some(shift);
        self
    }

    /// Takes deadhead times from a matrix in place of the network.
    ///
    /// The nodes are the integers `0..side`, and driving from `a` to `b` takes `times[a * side + b]`,
    /// triangle inequality or not; the diagonal counts as 0. For a task-to-task matrix, give each depot and
    /// each task one node, and add task `i` as an arc from `i` to `i`. Plans list the serving steps only.
    pub fn matrix(&mut self, side: usize, times: Vec<f64>) -> &mut Self {
        self.matrix = Some(Matrix { side, times: times.into() });
        self
    }

    /// Leaves out the required arcs that no permitted vehicle can reach and leave, by the turn rules and
    /// within their windows and its shift. They otherwise make the instance infeasible.
    /// They stay in the network with a [`skipped_class`](Arc::skipped_class), and plans list them.
    pub fn skip_unreachable(&mut self, skip: bool) -> &mut Self {
        self.skip_unreachable = skip;
        self
    }

    /// Checks the parts and makes the instance.
    ///
    /// # Errors
    /// `InvalidInput`, naming the arc, vehicle or field at fault, or `TooLarge`.
    pub fn build(&self) -> Result<Instance> {
        self.clone().into_instance()
    }

    /// [`build`](Self::build) without the copy.
    pub(crate) fn into_instance(self) -> Result<Instance> {
        validate::validate(self)
    }
}
