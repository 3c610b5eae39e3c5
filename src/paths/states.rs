//! The graph that deadheads run on.
//!
//! Where every turn is free, a vehicle's state is the node that it is at. At a node with a turn rule, what it may
//! do next depends on how it came. There each way in and each way out has a state of its own, and the turns are
//! the edges between them. So only the junctions with a rule make the graph larger.

use crate::Instance;
use crate::model::{Edge, Graph, Junctions, Node, ResolvedVehicle, Way};
use std::collections::{HashMap, HashSet};

/// In place of an arc's index, on the edges that drive no arc.
const TURN: u32 = u32::MAX;
const REFILL: u32 = u32::MAX - 1;

/// What a vehicle does along one edge of the graph.
pub enum Action {
    Drive(Way),
    Turn,
    /// A stop at the site that the edge leads to, after which it may leave in any direction.
    Refill(Node),
}

impl Action {
    pub fn of(edge: &Edge) -> Self {
        match edge.arc {
            TURN => Self::Turn,
            REFILL => Self::Refill(edge.node),
            arc => Self::Drive(Way::of(arc as usize, edge.reversed)),
        }
    }
}

/// States are numbered as the nodes of a [`Graph`]. The first are the instance's own nodes, each of which stands
/// for a vehicle that is free to leave it in any direction.
pub struct States<'a> {
    instance: &'a Instance,
    /// Only under turn rules.
    junctions: Option<Junctions<'a>>,
    /// By way: the states of being about to enter it, and of having just driven it.
    ends: Vec<[Node; 2]>,
    /// For the ends and refill sites that have a turn rule: the state of having come there by any way.
    arrivals: HashMap<Node, Node>,
    count: usize,
}

impl<'a> States<'a> {
    /// `vehicles` holds one vehicle for each set of closed arcs, since those decide where the dead ends are.
    pub fn new(instance: &'a Instance, vehicles: &[&ResolvedVehicle]) -> Self {
        let junctions = instance.has_turn_rules().then(|| Junctions::new(instance));
        let mut has_rule = vec![false; instance.node_ids.len()];
        if let Some(junctions) = &junctions {
            for before in instance.ways() {
                let via = instance.way_ends(before)[1];
                let is_free =
                    |&after| vehicles.iter().all(|own| junctions.turn_time(before, after, own) == Some(0.0));
                has_rule[via.index()] = has_rule[via.index()] || !junctions.exits(via).iter().all(is_free);
            }
        }
        let mut count = has_rule.len();
        let mut state_at = |node: Node| {
            count += usize::from(has_rule[node.index()]);
            if has_rule[node.index()] { Node::new(count - 1) } else { node }
        };
        let mut ends = vec![[Node::new(0); 2]; 2 * instance.arcs().len()];
        for way in instance.ways() {
            ends[way.index()] = instance.way_ends(way).map(&mut state_at);
        }
        let sites = instance.refills().iter().map(|site| instance.node_of[&site.node]);
        let mut arrivals = HashMap::new();
        for node in instance.fleet.iter().flat_map(|own| own.ends.iter().copied()).chain(sites) {
            arrivals.entry(node).or_insert_with(|| state_at(node));
        }
        arrivals.retain(|node, state| node != state);
        Self { instance, junctions, ends, arrivals, count }
    }

    /// The states just before and just after a way.
    pub fn around(&self, way: Way) -> [Node; 2] {
        self.ends[way.index()]
    }

    /// The state in which a drive to an end or a refill site is over.
    pub fn arrival(&self, node: Node) -> Node {
        self.arrivals.get(&node).copied().unwrap_or(node)
    }

    pub fn start(&self, vehicle: &ResolvedVehicle) -> Node {
        vehicle.heading.map_or(vehicle.start, |way| self.around(way)[1])
    }

    /// How long a turn takes that is known to be allowed.
    pub fn turn_time(&self, before: Way, after: Way, vehicle: &ResolvedVehicle) -> f64 {
        self.junctions
            .as_ref()
            .and_then(|junctions| junctions.turn_time(before, after, vehicle))
            .unwrap_or(0.0)
    }

    /// Whether some deadheads hold time that a `drive_factor` does not multiply.
    pub fn has_fixed_times(&self) -> bool {
        let instance = self.instance;
        self.junctions.is_some()
            && (instance.u_turns().time > 0.0
                || instance.turns().iter().any(|turn| turn.time > 0.0)
                || instance.refills().iter().any(|site| site.time > 0.0))
    }

    /// The graph for a vehicle's closed arcs, with the times of arcs multiplied by `drive_factor`.
    pub fn graph(&self, vehicle: &ResolvedVehicle, drive_factor: f64) -> Graph {
        let instance = self.instance;
        let turn = |node, time| Edge { node, arc: TURN, reversed: false, time };
        let starts = instance.fleet.iter().map(|own| own.start);
        let departures: HashSet<Node> = starts.chain(self.arrivals.keys().copied()).collect();
        let mut edges = Vec::new();
        for way in instance.ways() {
            let ([tail, head], [before, after]) = (instance.way_ends(way), self.around(way));
            if vehicle.may_enter(way.arc()) {
                let time = drive_factor * instance.arcs()[way.arc()].duration(false, way.is_reversed());
                edges.push((
                    before,
                    Edge { node: after, arc: way.arc() as u32, reversed: way.is_reversed(), time },
                ));
            }
            if before != tail && departures.contains(&tail) {
                edges.push((tail, turn(before, 0.0)));
            }
            if let Some(junctions) = self.junctions.as_ref().filter(|_| after != head) {
                let onward = junctions.onward(way, vehicle);
                edges.extend(onward.map(|(next, time)| (after, turn(self.around(next)[0], time))));
                edges.extend(self.arrivals.get(&head).map(|&arrival| (after, turn(arrival, 0.0))));
            }
        }
        edges.extend(self.arrivals.iter().map(|(&node, &arrival)| (node, turn(arrival, 0.0))));
        for site in instance.refills() {
            let node = instance.node_of[&site.node];
            let stop = Edge { node, arc: REFILL, reversed: false, time: site.time };
            edges.extend(self.arrivals.get(&node).map(|&arrival| (arrival, stop)));
        }
        Graph::from_edges(self.count, edges)
    }
}
