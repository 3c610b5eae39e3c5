//! The order in which a vehicle takes the arcs of a street that a row names as a whole.

use crate::Instance;
use crate::model::{Graph, Node, Way};
use std::collections::{HashMap, VecDeque};

/// Follows a vehicle from street to street, and remembers the arcs that any vehicle has served.
pub struct Tracker<'a> {
    instance: &'a Instance,
    graph: Graph,
    node: Node,
    /// By arc.
    served: Vec<bool>,
    /// By node: the number of the last search that saw it.
    seen: Vec<usize>,
    searches: usize,
}

impl<'a> Tracker<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (served, seen) = (vec![false; instance.arcs().len()], vec![0; instance.node_ids.len()]);
        Self { instance, graph: Graph::forward(instance), node: Node::new(0), served, seen, searches: 0 }
    }

    pub fn move_to(&mut self, node: Node) {
        self.node = node;
    }

    /// The arcs that a row serves, with the direction of any that its `from` or `to` fixes. That is the one
    /// arc between the two nodes, or else one pass along the street; or, for the street's last row, all that is left.
    pub fn take(
        &mut self,
        tasks: &[usize],
        [from, to]: [Option<Node>; 2],
        is_last: bool,
    ) -> Vec<(usize, Option<bool>)> {
        let instance = self.instance;
        let mut taken = Vec::new();
        let exact = self.open_ways(tasks).find(|&way| instance.way_ends(way).map(Some) == [from, to]);
        if let Some(way) = exact {
            self.serve(way, &mut taken);
        } else {
            self.node = from.unwrap_or(self.node);
            self.pass(tasks, from.is_none(), &mut taken);
            while is_last && self.open_ways(tasks).next().is_some() {
                self.pass(tasks, true, &mut taken);
            }
        }
        let is_fixed = |way: Way| {
            let [tail, head] = instance.way_ends(way);
            tail != head && (Some(tail) == from || Some(head) == to)
        };
        taken.into_iter().map(|way| (way.arc(), is_fixed(way).then_some(way.is_reversed()))).collect()
    }

    fn open_ways(&self, tasks: &[usize]) -> impl Iterator<Item = Way> {
        tasks.iter().filter(|&&arc| !self.served[arc]).flat_map(|&arc| self.instance.ways_of(arc))
    }

    fn serve(&mut self, way: Way, taken: &mut Vec<Way>) {
        (self.served[way.arc()], self.node) = (true, self.instance.way_ends(way)[1]);
        taken.push(way);
    }

    /// Serves one arc between each pair of the street's nodes, nearest first.
    fn pass(&mut self, tasks: &[usize], from_an_end: bool, taken: &mut Vec<Way>) {
        let instance = self.instance;
        let (mut exits, mut neighbours) =
            (HashMap::<Node, Vec<Way>>::new(), HashMap::<Node, Vec<Node>>::new());
        for way in self.open_ways(tasks) {
            let [tail, head] = instance.way_ends(way);
            exits.entry(tail).or_default().push(way);
            neighbours.entry(tail).or_default().push(head);
            neighbours.entry(head).or_default().push(tail);
        }
        let is_end = |node: Node| neighbours[&node].iter().all(|other| *other == neighbours[&node][0]);
        let mut needs_end = from_an_end && exits.keys().any(|&node| is_end(node));
        while let Some(tail) = self.nearest(&exits, |node| !needs_end || is_end(node)) {
            let way = exits[&tail][0];
            self.serve(way, taken);
            for [node, other] in [[tail, self.node], [self.node, tail]] {
                exits.entry(node).or_default().retain(|&way| instance.way_ends(way)[1] != other);
                if exits[&node].is_empty() {
                    exits.remove(&node);
                }
            }
            needs_end = false;
        }
    }

    /// Of the nodes that have exits and qualify, the one that is the fewest arcs away; or any, if none is in reach.
    fn nearest(&mut self, exits: &HashMap<Node, Vec<Way>>, qualifies: impl Fn(Node) -> bool) -> Option<Node> {
        let candidates = || exits.keys().copied().filter(|&node| qualifies(node));
        if candidates().nth(1).is_none() {
            return candidates().next();
        }
        self.searches += 1;
        let mut queue = VecDeque::from([self.node]);
        while let Some(node) = queue.pop_front() {
            if std::mem::replace(&mut self.seen[node.index()], self.searches) == self.searches {
                continue;
            }
            if exits.contains_key(&node) && qualifies(node) {
                return Some(node);
            }
            queue.extend(self.graph.edges(node).iter().map(|edge| edge.node));
        }
        candidates().min()
    }
}
