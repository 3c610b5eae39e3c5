//! Dijkstra's method, with buffers that are reused from one source to the next.

use crate::model::{Edge, Graph, Node};
use std::{cmp::Reverse, collections::BinaryHeap};

/// What to do once a node's time is final.
pub enum Next {
    Expand,
    /// Go on, but not through this node.
    Prune,
    Stop,
}

pub struct Dijkstra {
    times: Vec<f64>,
    /// The node before each reached node, and the index of the edge taken from it.
    parents: Vec<(Node, u32)>,
    reached: Vec<Node>,
    /// A time's bits, which order as non-negative times do, then its node. One integer compares with no branch.
    queue: BinaryHeap<Reverse<u128>>,
}

impl Dijkstra {
    pub fn new(nodes: usize) -> Self {
        Self {
            times: vec![f64::INFINITY; nodes],
            parents: vec![(Node::new(0), 0); nodes],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Calls `settle` with each node that `source` reaches, nearest first.
    pub fn search(&mut self, graph: &Graph, source: Node, settle: impl FnMut(Node, f64) -> Next) {
        self.search_over(|node| graph.edges(node).iter().map(|edge| (edge.node, edge.time)), source, settle);
    }

    /// As [`search`](Self::search), on any graph that can list a node's neighbours and the times to them.
    pub fn search_over<I: Iterator<Item = (Node, f64)>>(
        &mut self,
        edges: impl Fn(Node) -> I,
        source: Node,
        mut settle: impl FnMut(Node, f64) -> Next,
    ) {
        for node in self.reached.drain(..) {
            self.times[node.index()] = f64::INFINITY;
        }
        self.queue.clear();
        self.reach(source, 0.0, (source, 0));
        while let Some(Reverse(key)) = self.queue.pop() {
            let (time, node) = (f64::from_bits((key >> 64) as u64), Node::new(key as u32 as usize));
            if time > self.times[node.index()] {
                continue;
            }
            match settle(node, time) {
                Next::Stop => return,
                Next::Prune => {}
                Next::Expand => {
                    for (index, (next, length)) in edges(node).enumerate() {
                        self.reach(next, time + length, (node, index as u32));
                    }
                }
            }
        }
    }

    #[inline]
    fn reach(&mut self, node: Node, time: f64, parent: (Node, u32)) {
        let known = &mut self.times[node.index()];
        if time < *known {
            if known.is_infinite() {
                self.reached.push(node);
            }
            *known = time;
            self.parents[node.index()] = parent;
            self.queue.push(Reverse(u128::from(time.to_bits()) << 64 | node.index() as u128));
        }
    }

    /// The time of the best path to `node` that the last search saw; infinite if it saw none.
    pub fn time(&self, node: Node) -> f64 {
        self.times[node.index()]
    }

    /// The edges of a shortest path to the nearest of the targets, if there is one.
    pub fn path(&mut self, graph: &Graph, from: Node, targets: &[Node]) -> Option<Vec<Edge>> {
        let mut found = None;
        self.search(graph, from, |node, _| {
            found = targets.contains(&node).then_some(node);
            if found.is_some() { Next::Stop } else { Next::Expand }
        });
        let (mut node, mut edges) = (found?, Vec::new());
        while node != from {
            let (parent, edge) = self.parents[node.index()];
            edges.push(graph.edges(parent)[edge as usize]);
            node = parent;
        }
        edges.reverse();
        Some(edges)
    }
}
