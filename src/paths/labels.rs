//! Exact shortest times from each node's times to and from the cuts above it in a [`Dissection`].
//!
//! The highest node of a path lies in a cut above both of its ends. So a time is the least sum over two arrays'
//! common prefix. The arrays come from eliminating nodes bottom up, as in customisable contraction hierarchies
//! (Dibbelt, Strasser and Wagner, 2016), with no search.

use super::Place;
use super::dissection::{Dissection, Piece, Seat};
use super::job::Job;
use super::time::round;
use crate::Result;
use crate::model::{Graph, Node};

/// How many steps of arithmetic may come between two looks at the cancel flag.
const STRIDE: usize = 1_000_000;

/// The best ways between a node and one above it, over nodes that are below both.
#[derive(Clone, Copy)]
struct Link {
    /// That of the upper node, which tells it from the others above.
    depth: u32,
    upper: Node,
    up: f64,
    down: f64,
}

/// A node's times to the nodes above it and itself, by depth, then its times from them.
#[derive(Clone, Copy)]
struct Label {
    first: usize,
    seat: Seat,
}

impl Label {
    fn len(self) -> usize {
        self.seat.depth as usize + 1
    }

    fn of(self, times: &[f64]) -> (&[f64], &[f64]) {
        times[self.first..][..2 * self.len()].split_at(self.len())
    }
}

pub struct Labels {
    pieces: Vec<Piece>,
    /// By piece: the first number after those of its descendants, which follow its own.
    piece_ends: Vec<u32>,
    /// By place.
    labels: Vec<Label>,
    times: Vec<f64>,
    unreachable: f64,
}

impl Labels {
    pub fn new(
        graph: &Graph,
        dissection: Dissection,
        places: &[Node],
        unreachable: f64,
        job: &mut Job,
    ) -> Result<Self> {
        let Dissection { pieces, seats, order } = dissection;
        let mut labels: Vec<_> = seats.iter().map(|&seat| Label { first: 0, seat }).collect();
        let size = labels.iter().map(|label| 2 * label.len()).sum();
        job.reserve(size * size_of::<f64>())?;
        let links = eliminate(graph, &seats, &order, job)?;
        let (mut times, mut steps) = (Vec::with_capacity(size), 0);
        for node in order {
            let (first, length) = (times.len(), labels[node.index()].len());
            labels[node.index()].first = first;
            times.resize(first + 2 * length, f64::INFINITY);
            let (known, own) = times.split_at_mut(first);
            let (outward, inward) = own.split_at_mut(length);
            (outward[length - 1], inward[length - 1]) = (0.0, 0.0);
            for link in &links[node.index()] {
                let (onward, backward) = labels[link.upper.index()].of(known);
                shorten(outward, link.up, onward);
                shorten(inward, link.down, backward);
            }
            pace(&mut steps, length * links[node.index()].len(), job)?;
        }
        let labels = places.iter().map(|node| labels[node.index()]).collect();
        let mut piece_ends: Vec<u32> = (1..=pieces.len() as u32).collect();
        for (piece, &Piece { parent, .. }) in pieces.iter().enumerate().rev() {
            piece_ends[parent as usize] = piece_ends[parent as usize].max(piece_ends[piece]);
        }
        Ok(Self { pieces, piece_ends, labels, times, unreachable })
    }

    pub fn between(&self, from: Place, to: Place) -> f64 {
        let (from, to) = (self.labels[from.index()], self.labels[to.index()]);
        let (mut a, mut b) = (from.seat.piece, to.seat.piece);
        while a != b {
            (a, b) = (a.min(b), self.pieces[a.max(b) as usize].parent);
        }
        let shared = (self.pieces[a as usize].height as usize).min(from.len()).min(to.len());
        let time = least_sum(&from.of(&self.times).0[..shared], &to.of(&self.times).1[..shared]);
        round(least(time, self.unreachable))
    }

    /// The times from each source to all targets, in single precision. In order of their pieces, the targets below a
    /// cut are side by side, so each node above a source shortens one stretch of its row.
    pub fn table(&self, sources: &[Place], targets: &[Place]) -> Vec<f32> {
        let label = |place: Place| self.labels[place.index()];
        let mut order: Vec<usize> = (0..targets.len()).collect();
        order.sort_by_key(|&target| label(targets[target]).seat.piece);
        let pieces: Vec<u32> = order.iter().map(|&target| label(targets[target]).seat.piece).collect();
        let depths = sources.iter().map(|&source| label(source).len()).max().unwrap_or(0);
        let mut by_depth = vec![vec![f32::INFINITY; targets.len()]; depths];
        for (column, &target) in order.iter().enumerate() {
            let times = label(targets[target]).of(&self.times).1;
            by_depth.iter_mut().zip(times).for_each(|(row, &time)| row[column] = time as f32);
        }
        let (mut table, mut row) = (vec![0.0; sources.len() * targets.len()], vec![0.0; targets.len()]);
        for (&source, written) in sources.iter().zip(table.chunks_mut(targets.len().max(1))) {
            let (mut piece, mut times) = (label(source).seat.piece, label(source).of(&self.times).0);
            row.fill(self.unreachable as f32);
            while piece > 0 {
                let [first, end] = [piece, self.piece_ends[piece as usize]]
                    .map(|bound| pieces.partition_point(|&own| own < bound));
                piece = self.pieces[piece as usize].parent;
                let (above, cut) = times.split_at(self.pieces[piece as usize].height as usize);
                for (&step, onward) in cut.iter().zip(&by_depth[above.len()..]) {
                    for (time, rest) in row[first..end].iter_mut().zip(&onward[first..end]) {
                        *time = least(*time, step as f32 + rest);
                    }
                }
                times = above;
            }
            order.iter().zip(&row).for_each(|(&target, &time)| written[target] = time);
        }
        table
    }
}

/// By node: its links to the nodes above, highest first.
fn eliminate(graph: &Graph, seats: &[Seat], order: &[Node], job: &mut Job) -> Result<Vec<Vec<Link>>> {
    let mut links = vec![Vec::new(); seats.len()];
    for node in graph.nodes() {
        for edge in graph.edges(node).iter().filter(|edge| edge.node != node) {
            let [own, other] = [node, edge.node].map(|end| seats[end.index()].depth);
            if other < own {
                links[node.index()].push(Link {
                    depth: other,
                    upper: edge.node,
                    up: edge.time,
                    down: f64::INFINITY,
                });
            } else {
                links[edge.node.index()].push(Link {
                    depth: own,
                    upper: node,
                    up: f64::INFINITY,
                    down: edge.time,
                });
            }
        }
    }
    // First the shape: the lowest of a node's upper neighbours inherits the others.
    let mut steps = 0;
    for node in order.iter().rev() {
        let mut own = std::mem::take(&mut links[node.index()]);
        own.sort_by_key(|link| link.depth);
        own.dedup_by(|twin, kept| {
            let is_twin = twin.depth == kept.depth;
            if is_twin {
                (kept.up, kept.down) = (least(kept.up, twin.up), least(kept.down, twin.down));
            }
            is_twin
        });
        if let Some((lowest, others)) = own.split_last() {
            let unknown = |link: &Link| Link { up: f64::INFINITY, down: f64::INFINITY, ..*link };
            links[lowest.upper.index()].extend(others.iter().map(unknown));
        }
        job.reserve(own.len() * size_of::<Link>())?;
        pace(&mut steps, 32 * own.len(), job)?;
        links[node.index()] = own;
    }
    // Then the times: each node offers itself as a way between any two of its upper neighbours.
    for node in order.iter().rev() {
        let own = std::mem::take(&mut links[node.index()]);
        for (index, middle) in own.iter().enumerate() {
            let mut known = links[middle.upper.index()].iter_mut();
            for top in &own[..index] {
                if let Some(link) = known.find(|link| link.depth == top.depth) {
                    link.up = least(link.up, middle.down + top.up);
                    link.down = least(link.down, top.down + middle.up);
                }
            }
        }
        pace(&mut steps, own.len() * own.len(), job)?;
        links[node.index()] = own;
    }
    Ok(links)
}

fn pace(steps: &mut usize, more: usize, job: &mut Job) -> Result<()> {
    *steps += more + 1;
    if *steps < STRIDE {
        return Ok(());
    }
    *steps = 0;
    job.poll()
}

/// Unlike `f64::min`, which minds NaN, this is one instruction.
#[inline]
fn least<T: PartialOrd>(a: T, b: T) -> T {
    if a < b { a } else { b }
}

fn shorten(times: &mut [f64], step: f64, onward: &[f64]) {
    for (time, rest) in times.iter_mut().zip(onward) {
        *time = least(*time, step + rest);
    }
}

fn least_sum(first: &[f64], second: &[f64]) -> f64 {
    // Separate minima, so that the loop is vectorised.
    let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<8>(), second.as_chunks::<8>());
    let mut lanes = [f64::INFINITY; 8];
    for (a, b) in first.iter().zip(second) {
        lanes = std::array::from_fn(|lane| least(lanes[lane], a[lane] + b[lane]));
    }
    first_rest.iter().zip(second_rest).map(|(a, b)| a + b).chain(lanes).fold(f64::INFINITY, least)
}
