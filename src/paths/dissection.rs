//! Nested dissection (George, 1973): cuts the network in two at a few nodes, then each piece, and so on.
//!
//! A path that leaves a piece must pass a node of an earlier cut. The cuts only decide how long the labels are,
//! never whether they are right, so times and one-way rules are ignored.

use super::job::Job;
use crate::Result;
use crate::model::{Graph, Node};
use std::ops::Range;

/// A cut that leaves less than this share on one side is a last resort.
const LEAST_SHARE: f64 = 0.2;
/// Pieces from this size up are worth a look from two more sides.
const LARGE_PIECE: usize = 200;
const UNSEEN: i32 = -1;

/// A connected piece of what the earlier cuts left.
#[derive(Clone, Copy)]
pub struct Piece {
    /// The piece that it was cut from, which has a lower number. Piece 0 is the whole network, and has no cut.
    pub parent: u32,
    /// The number of nodes in its own cut and in those of its ancestors.
    pub height: u32,
}

/// Where a node was cut out.
#[derive(Clone, Copy, Default)]
pub struct Seat {
    pub piece: u32,
    /// How many nodes come before it in the cuts of its piece and of that piece's ancestors.
    pub depth: u32,
}

pub struct Dissection {
    /// In the same order as the nodes.
    pub pieces: Vec<Piece>,
    /// By node.
    pub seats: Vec<Seat>,
    /// Every node: a piece's cut, then all of one of its parts, then all of the next.
    pub order: Vec<Node>,
}

impl Dissection {
    /// `None` as soon as the nodes' depths are sure to average more than `most_depth`.
    pub fn new(graph: &Graph, most_depth: usize, job: &mut Job) -> Result<Option<Self>> {
        let nodes = graph.node_count();
        let mut cutter = Cutter::new(graph);
        let mut pieces = vec![Piece { parent: 0, height: 0 }];
        let (mut seats, mut order) = (vec![Seat::default(); nodes], Vec::with_capacity(nodes));
        let mut open: Vec<_> =
            cutter.parts(graph.nodes().collect()).into_iter().map(|part| (part, 0)).collect();
        let mut depths = 0;
        while let Some((part, parent)) = open.pop() {
            if part.len() >= LARGE_PIECE || pieces.len().is_multiple_of(256) {
                job.poll()?;
            }
            let (piece, above, cut) =
                (pieces.len() as u32, pieces[parent as usize].height, cutter.cut(&part));
            depths += cut.len() * (part.len() - cut.len() / 2);
            if depths > most_depth * nodes {
                return Ok(None);
            }
            pieces.push(Piece { parent, height: above + cut.len() as u32 });
            for (&node, depth) in cut.iter().zip(above..) {
                seats[node.index()] = Seat { piece, depth };
                cutter.remove(node);
            }
            order.extend(cut);
            open.extend(cutter.parts(part).into_iter().map(|part| (part, piece)));
        }
        Ok(Some(Self { pieces, seats, order }))
    }
}

/// The network without directions, less the nodes that are cut out.
struct Cutter {
    /// By node: a range of `links`.
    spans: Vec<Range<u32>>,
    links: Vec<Node>,
    is_cut: Vec<bool>,
    /// By node: the number of links from each of up to four far-apart nodes of its piece.
    hops: [Vec<i32>; 4],
    queue: Vec<Node>,
}

/// The nodes whose key is at most `threshold`, and that have a neighbour whose key is not.
#[derive(Clone, Copy)]
struct Choice {
    /// The key is the hops from one far node less those from another, which makes for straight cuts.
    axis: [usize; 2],
    threshold: i32,
    /// Whether it is lopsided, then its nodes for each pair of nodes that it parts.
    cost: (bool, f64),
}

impl Cutter {
    fn new(graph: &Graph) -> Self {
        let (backward, nodes) = (graph.backward(), graph.node_count());
        let (mut spans, mut links) = (Vec::with_capacity(nodes), Vec::new());
        let mut listed_for = vec![None; nodes];
        for node in graph.nodes() {
            let first = links.len() as u32;
            let others = graph.edges(node).iter().chain(backward.edges(node)).map(|edge| edge.node);
            links.extend(
                others
                    .filter(|&other| other != node && listed_for[other.index()].replace(node) != Some(node)),
            );
            spans.push(first..links.len() as u32);
        }
        let hops = std::array::from_fn(|_| vec![UNSEEN; nodes]);
        Self { spans, links, is_cut: vec![false; nodes], hops, queue: Vec::new() }
    }

    fn around(&self, node: Node) -> &[Node] {
        let span = &self.spans[node.index()];
        &self.links[span.start as usize..span.end as usize]
    }

    /// Links to the node stay until [`parts`](Self::parts) drops them.
    fn remove(&mut self, node: Node) {
        self.is_cut[node.index()] = true;
    }

    /// The connected parts of what is left of these nodes. The last node of each is far from its first.
    fn parts(&mut self, mut nodes: Vec<Node>) -> Vec<Vec<Node>> {
        nodes.retain(|node| !self.is_cut[node.index()]);
        for node in &nodes {
            self.hops[0][node.index()] = UNSEEN;
            let span = &mut self.spans[node.index()];
            for index in span.clone().rev() {
                if self.is_cut[self.links[index as usize].index()] {
                    span.end -= 1;
                    self.links.swap(index as usize, span.end as usize);
                }
            }
        }
        let mut parts = Vec::new();
        for node in nodes {
            if self.hops[0][node.index()] == UNSEEN {
                self.spread(0, node);
                parts.push(self.queue.clone());
            }
        }
        parts
    }

    /// Counts the hops from `source` to the unseen nodes, lists them in the queue, and returns the farthest.
    fn spread(&mut self, side: usize, source: Node) -> Node {
        let (hops, mut next) = (&mut self.hops[side], 0);
        self.queue.clear();
        self.queue.push(source);
        hops[source.index()] = 0;
        while let Some(&node) = self.queue.get(next) {
            let (span, further) = (&self.spans[node.index()], hops[node.index()] + 1);
            for &other in &self.links[span.start as usize..span.end as usize] {
                if hops[other.index()] == UNSEEN {
                    hops[other.index()] = further;
                    self.queue.push(other);
                }
            }
            next += 1;
        }
        self.queue[next - 1]
    }

    fn measure(&mut self, side: usize, source: Node, part: &[Node]) -> Node {
        part.iter().for_each(|node| self.hops[side][node.index()] = UNSEEN);
        self.spread(side, source)
    }

    fn key(&self, [near, far]: [usize; 2], node: Node) -> i32 {
        self.hops[near][node.index()] - self.hops[far][node.index()]
    }

    /// At least one node of a connected part.
    fn cut(&mut self, part: &[Node]) -> Vec<Node> {
        let links: usize = part.iter().map(|&node| self.around(node).len()).sum();
        // A tiny or dense piece has no cut much smaller than itself.
        if part.len() == 1 || 4 * links >= part.len() * part.len() {
            return part.to_vec();
        }
        let opposite = self.measure(0, part[part.len() - 1], part);
        self.measure(1, opposite, part);
        let mut axes = vec![[0, 1], [1, 0]];
        if part.len() >= LARGE_PIECE {
            let aside =
                part.iter().max_by_key(|node| self.hops[0][node.index()].min(self.hops[1][node.index()]));
            let opposite = self.measure(2, *aside.unwrap_or(&opposite), part);
            self.measure(3, opposite, part);
            axes.extend([[2, 3], [3, 2], [0, 2], [0, 3], [1, 2], [1, 3]]);
        }
        let choices = axes.into_iter().filter_map(|axis| self.best_along(axis, part));
        let Some(Choice { axis, threshold, .. }) = choices.reduce(cheaper) else { return part.to_vec() };
        let is_low = |node: Node| self.key(axis, node) <= threshold;
        part.iter()
            .copied()
            .filter(|&node| is_low(node) && !self.around(node).iter().all(|&other| is_low(other)))
            .collect()
    }

    fn best_along(&self, axis: [usize; 2], part: &[Node]) -> Option<Choice> {
        let reach = part.iter().map(|&node| self.key(axis, node).abs()).max()?;
        // By key: the nodes that have it, and those for which it is the highest among them and their neighbours.
        let mut counts = vec![(0, 0); 2 * reach as usize + 1];
        for &node in part {
            let own = self.key(axis, node);
            let highest =
                self.around(node).iter().fold(own, |highest, &other| highest.max(self.key(axis, other)));
            counts[(own + reach) as usize].0 += 1;
            counts[(highest + reach) as usize].1 += 1;
        }
        let (mut low, mut inside) = (0, 0);
        let choices = counts.into_iter().zip(-reach..).filter_map(|((own, highest), threshold)| {
            (low, inside) = (low + own, inside + highest);
            let (cut, outside) = (low - inside, part.len() - low);
            let lopsided = (low.min(outside + cut) as f64) < LEAST_SHARE * part.len() as f64;
            let cost = (lopsided, cut as f64 / ((inside + 1) * (outside + 1)) as f64);
            (cut > 0).then_some(Choice { axis, threshold, cost })
        });
        choices.reduce(cheaper)
    }
}

fn cheaper(a: Choice, b: Choice) -> Choice {
    if b.cost < a.cost { b } else { a }
}
