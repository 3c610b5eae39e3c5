//! The network as adjacency arrays.

use super::Instance;
use fixedbitset::FixedBitSet;
use std::collections::VecDeque;

index_type!(
    /// A junction of the network.
    Node
);

/// One drivable direction of an arc.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The node at the far end, as seen from the list that holds the edge.
    pub node: Node,
    pub arc: u32,
    pub reversed: bool,
    pub time: f64,
}

/// The edges that leave each node or, in a [`backward`](Self::backward) graph, enter it.
#[derive(Clone, Debug)]
pub struct Graph {
    first: Vec<u32>,
    edges: Vec<Edge>,
}

impl Graph {
    pub fn forward(instance: &Instance) -> Self {
        let edges = instance.arcs().iter().enumerate().flat_map(|(index, arc)| {
            arc.directions().iter().map(move |&reversed| {
                let [from, node] = instance.pass(index, reversed);
                (from, Edge { node, arc: index as u32, reversed, time: arc.duration(false, reversed) })
            })
        });
        Self::from_edges(instance.node_ids.len(), edges.collect())
    }

    pub fn backward(&self) -> Self {
        let turned = |node| self.edges(node).iter().map(move |edge| (edge.node, Edge { node, ..*edge }));
        Self::from_edges(self.node_count(), self.nodes().flat_map(turned).collect())
    }

    /// The same graph with its nodes numbered in this order, and the new number of each old node.
    pub fn renumbered(&self, order: &[Node]) -> (Self, Vec<Node>) {
        let mut new = order.to_vec();
        for (number, old) in order.iter().enumerate() {
            new[old.index()] = Node::new(number);
        }
        let moved = |edge: &Edge| Edge { node: new[edge.node.index()], ..*edge };
        let edges = order.iter().flat_map(|&old| self.edges(old).iter().map(move |edge| (old, edge)));
        let edges = edges.map(|(old, edge)| (new[old.index()], moved(edge))).collect();
        (Self::from_edges(order.len(), edges), new)
    }

    /// Every node, in an order that keeps nodes that are close in the network close in memory.
    pub fn clustered(&self) -> Vec<Node> {
        const CLUSTER: usize = 64;
        let mut listed = FixedBitSet::with_capacity(self.node_count());
        let mut order = Vec::with_capacity(self.node_count());
        let mut seeds: Vec<Node> = self.nodes().collect();
        let mut frontier = VecDeque::new();
        while let Some(seed) = seeds.pop() {
            let full = order.len() + CLUSTER;
            frontier.push_back(seed);
            while let Some(node) = frontier.pop_front() {
                if !listed.put(node.index()) {
                    order.push(node);
                    frontier.extend(self.edges(node).iter().map(|edge| edge.node));
                }
                if order.len() == full {
                    seeds.extend(frontier.drain(..));
                }
            }
        }
        order
    }

    /// Each node keeps its edges in the order given.
    pub fn from_edges(nodes: usize, edges: Vec<(Node, Edge)>) -> Self {
        let mut first = vec![0; nodes + 1];
        for (from, _) in &edges {
            first[from.index() + 1] += 1;
        }
        for node in 0..nodes {
            first[node + 1] += first[node];
        }
        let (mut next, mut sorted) = (first.clone(), Vec::from_iter(edges.iter().map(|(_, edge)| *edge)));
        for (from, edge) in edges {
            sorted[next[from.index()] as usize] = edge;
            next[from.index()] += 1;
        }
        Self { first, edges: sorted }
    }

    pub fn map_times(mut self, convert: impl Fn(f64) -> f64) -> Self {
        for edge in &mut self.edges {
            edge.time = convert(edge.time);
        }
        self
    }

    pub fn node_count(&self) -> usize {
        self.first.len() - 1
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.node_count()).map(Node::new)
    }

    #[inline]
    pub fn edges(&self, node: Node) -> &[Edge] {
        &self.edges[self.first[node.index()] as usize..self.first[node.index() + 1] as usize]
    }

    pub fn reachable_from(&self, sources: impl IntoIterator<Item = Node>) -> FixedBitSet {
        let mut seen = FixedBitSet::with_capacity(self.node_count());
        sources.into_iter().for_each(|source| self.flood(source, &mut seen, |_| {}));
        seen
    }

    /// Visits what `source` reaches without passing a node that is already `seen`.
    fn flood(&self, source: Node, seen: &mut FixedBitSet, mut visit: impl FnMut(Node)) {
        let mut stack = vec![source];
        while let Some(node) = stack.pop() {
            if !seen.put(node.index()) {
                visit(node);
                stack.extend(self.edges(node).iter().map(|edge| edge.node));
            }
        }
    }

    /// For each node, one node that stands for its strongly connected component (Kosaraju's method).
    pub fn components(&self, backward: &Self) -> Vec<Node> {
        let mut seen = FixedBitSet::with_capacity(self.node_count());
        let mut finished = Vec::with_capacity(self.node_count());
        let mut stack = Vec::new();
        for root in self.nodes() {
            if !seen.put(root.index()) {
                stack.push((root, self.edges(root).iter()));
            }
            while let Some((node, edges)) = stack.last_mut() {
                if let Some(edge) = edges.find(|edge| !seen.put(edge.node.index())) {
                    stack.push((edge.node, self.edges(edge.node).iter()));
                } else {
                    finished.push(*node);
                    stack.pop();
                }
            }
        }
        seen.clear();
        let mut component = finished.clone();
        for &root in finished.iter().rev() {
            backward.flood(root, &mut seen, |node| component[node.index()] = root);
        }
        component
    }
}
