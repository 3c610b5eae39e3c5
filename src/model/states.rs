//! Where a vehicle can be, as the nodes of a graph in which a path is a drive that keeps the turn rules.

use super::{Edge, Graph, Instance, Junctions, Node, ResolvedVehicle, Way};

/// Numbers a vehicle's states. With free turns they are the network's nodes. Under turn rules there are
/// also two for each way: about to enter it, and having just left it.
pub struct States<'a> {
    instance: &'a Instance,
    junctions: Option<Junctions<'a>>,
}

impl<'a> States<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        Self { instance, junctions: instance.has_turn_rules().then(|| Junctions::new(instance)) }
    }

    /// As if every turn were free.
    pub fn without_turn_rules(instance: &'a Instance) -> Self {
        Self { instance, junctions: None }
    }

    /// At a node and free to leave it in any direction, as after a refill.
    pub fn free_at(&self, node: Node) -> Node {
        node
    }

    pub fn before(&self, way: Way) -> Node {
        self.of_way(way, 0)
    }

    pub fn after(&self, way: Way) -> Node {
        self.of_way(way, 1)
    }

    fn of_way(&self, way: Way, side: usize) -> Node {
        match self.junctions {
            Some(_) => Node::new(self.instance.node_ids.len() + 2 * way.index() + side),
            None => self.instance.way_ends(way)[side],
        }
    }

    pub fn start(&self, own: &ResolvedVehicle) -> Node {
        own.heading.map_or(self.free_at(own.start), |way| self.after(way))
    }

    /// Each state in which a vehicle may stop, with the node that it is at.
    pub fn stops(&self) -> impl Iterator<Item = (Node, Node)> {
        let nodes = (0..self.instance.node_ids.len()).map(Node::new).map(|node| (self.free_at(node), node));
        let ways = self.junctions.iter().flat_map(|_| self.instance.ways());
        nodes.chain(ways.map(|way| (self.after(way), self.instance.way_ends(way)[1])))
    }

    pub fn ends(&self, own: &ResolvedVehicle) -> impl Iterator<Item = Node> {
        self.stops().filter(|&(_, node)| own.may_end_at(node)).map(|(state, _)| state)
    }

    /// The moves of a vehicle, each with the least time that it can take: serving may be quicker than driving.
    pub fn graph(&self, own: &ResolvedVehicle) -> Graph {
        let instance = self.instance;
        let refill_times = instance.refill_times();
        let mut edges = Vec::new();
        for way in instance.ways() {
            let (arc, reversed) = (&instance.arcs()[way.arc()], way.is_reversed());
            let mut link =
                |from, node, time| edges.push((from, Edge { node, arc: way.arc() as u32, reversed, time }));
            if own.may_enter(way.arc()) {
                let driving = arc.duration(false, reversed) * own.drive_factor;
                let serving = arc.duration(true, reversed) * own.service_factor;
                link(
                    self.before(way),
                    self.after(way),
                    if arc.is_required() { driving.min(serving) } else { driving },
                );
            }
            let Some(junctions) = &self.junctions else { continue };
            let [tail, head] = instance.way_ends(way);
            link(self.free_at(tail), self.before(way), 0.0);
            if let Some(time) = refill_times[head.index()] {
                link(self.after(way), self.free_at(head), time);
            }
            for (next, time) in junctions.onward(way, own) {
                link(self.after(way), self.before(next), time);
            }
        }
        let ways = if self.junctions.is_some() { 2 * instance.arcs().len() } else { 0 };
        Graph::from_edges(instance.node_ids.len() + 2 * ways, edges)
    }

    /// The U-turns that only `u_turns` forbids the vehicle, as the node and the states before and after.
    #[cfg(feature = "import")]
    pub fn banned_u_turns(&self, own: &ResolvedVehicle) -> Vec<(Node, [Node; 2])> {
        let Some(junctions) = &self.junctions else { return Vec::new() };
        let mut banned = Vec::new();
        for way in self.instance.ways() {
            let head = self.instance.way_ends(way)[1];
            let back = junctions.exits(head).iter().filter(|&&next| {
                junctions.is_under_u_turn_rule(way, next) && junctions.turn_time(way, next, own).is_none()
            });
            banned.extend(back.map(|&next| (head, [self.after(way), self.before(next)])));
        }
        banned
    }
}
