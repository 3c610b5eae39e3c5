//! Ranks nodes by how many shortest paths they carry, by contracting the network (Geisberger et al., 2008).
//!
//! The rank only decides how small the labels are, never whether they are right, so one-way rules are ignored
//! and the searches are cut short.

use super::dijkstra::{Dijkstra, Next};
use super::job::Job;
use crate::Result;
use crate::model::{Graph, Node};
use std::{cmp::Reverse, collections::BinaryHeap};

/// How many nodes a search for a way round may settle.
const WITNESS_NODES: usize = 24;
/// A node with more neighbours is taken to be important, without the quadratic work of finding out.
const MOST_NEIGHBOURS: usize = 48;

/// Every node, the most important first.
pub fn rank(graph: &Graph, job: &mut Job) -> Result<Vec<Node>> {
    let mut network = Network::new(graph);
    let mut queue: BinaryHeap<_> = graph
        .nodes()
        .map(|node| Reverse((Network::priority(graph.edges(node).len(), 0, 0), scatter(node), node)))
        .collect();
    let mut order = Vec::with_capacity(graph.node_count());
    let mut shortcuts = Vec::new();
    for turn in 0usize.. {
        let Some(Reverse((queued, tie, node))) = queue.pop() else { break };
        if turn.is_multiple_of(64) {
            job.poll()?;
        }
        // Priorities are only refreshed when they come up.
        let priority = network.try_contracting(node, &mut shortcuts);
        if priority > queued && queue.peek().is_some_and(|next| priority > next.0.0) {
            queue.push(Reverse((priority, tie, node)));
        } else {
            network.contract(node, &shortcuts);
            order.push(node);
        }
    }
    order.reverse();
    Ok(order)
}

/// Breaks ties all over the network: in file order, a long road would be eaten from one end.
fn scatter(node: Node) -> u32 {
    (node.index() as u32).wrapping_mul(0x9E37_79B1)
}

struct Network {
    links: Vec<Vec<(Node, f64)>>,
    /// The longest chain of contracted nodes below each node.
    depth: Vec<usize>,
    dijkstra: Dijkstra,
}

impl Network {
    fn new(graph: &Graph) -> Self {
        let nodes = graph.node_count();
        let mut links = vec![Vec::new(); nodes];
        for node in graph.nodes() {
            for edge in graph.edges(node).iter().filter(|edge| edge.node != node) {
                links[node.index()].push((edge.node, edge.time));
                links[edge.node.index()].push((node, edge.time));
            }
        }
        for list in &mut links {
            list.sort_by(|a: &(Node, f64), b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            list.dedup_by_key(|link| link.0);
        }
        Self { links, depth: vec![0; nodes], dijkstra: Dijkstra::new(nodes) }
    }

    fn priority(neighbours: usize, shortcuts: usize, depth: usize) -> usize {
        64 * shortcuts / neighbours.max(1) + 16 * depth
    }

    /// Lists the links that would have to stand in for `node`, and returns its priority.
    fn try_contracting(&mut self, node: Node, shortcuts: &mut Vec<(Node, Node, f64)>) -> usize {
        shortcuts.clear();
        let (links, around) = (&self.links, &self.links[node.index()]);
        if around.len() > MOST_NEIGHBOURS {
            return Self::priority(1, around.len(), self.depth[node.index()]);
        }
        for (index, &(from, first)) in around.iter().enumerate().skip(1) {
            let others = &around[..index];
            let (farthest, mut settled) = (first + others.iter().fold(0.0, |most, link| link.1.max(most)), 0);
            let edges = |at: Node| {
                links[at.index()].iter().take(MOST_NEIGHBOURS).copied().filter(|link| link.0 != node)
            };
            self.dijkstra.search_over(edges, from, |_, time| {
                settled += 1;
                if time >= farthest || settled > WITNESS_NODES { Next::Stop } else { Next::Expand }
            });
            let needed = others.iter().filter(|(to, second)| self.dijkstra.time(*to) > first + second);
            shortcuts.extend(needed.map(|&(to, second)| (from, to, first + second)));
        }
        Self::priority(around.len(), shortcuts.len(), self.depth[node.index()])
    }

    fn contract(&mut self, node: Node, shortcuts: &[(Node, Node, f64)]) {
        for (neighbour, _) in std::mem::take(&mut self.links[node.index()]) {
            self.links[neighbour.index()].retain(|link| link.0 != node);
            self.depth[neighbour.index()] = self.depth[neighbour.index()].max(self.depth[node.index()] + 1);
        }
        for (from, to, time) in shortcuts.iter().flat_map(|&(a, b, time)| [(a, b, time), (b, a, time)]) {
            match self.links[from.index()].iter_mut().find(|link| link.0 == to) {
                Some(link) => link.1 = link.1.min(time),
                None => self.links[from.index()].push((to, time)),
            }
        }
    }
}
