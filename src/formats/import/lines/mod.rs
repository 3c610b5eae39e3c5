//! From loose lines to a network: ends are joined, and a line is split where another ends on it.

mod crossings;
mod numbers;
mod tree;

pub use numbers::NodeNumbers;
pub use tree::Point;

use crate::Result;
use crate::model::{Node, limits};
use smallvec::SmallVec;
use std::collections::{HashMap, HashSet};
use tree::{Tree, foot};

/// In metres. Even "exactly" must allow for rounding.
const LEAST_SNAP: f64 = 1e-3;

/// Two or more points, and what the file says of the lines that it joins.
#[derive(Default)]
pub struct Line {
    pub points: Vec<Point>,
    /// The elevation of each point, or none at all.
    pub heights: Vec<f32>,
    /// The file's own node at each end.
    pub numbers: [Option<u32>; 2],
    /// The level of each end, 0 being the ground.
    pub levels: [i8; 2],
    /// Above 0 for a bridge, and below for a tunnel. Its ends still join the ground.
    pub layer: i8,
}

/// How lines are joined.
pub struct Joining<'a> {
    /// In metres.
    pub snap: f64,
    /// Lines are split only at barriers.
    pub ends_only: bool,
    /// Points through which no line leads.
    pub barriers: &'a [Point],
    /// The least difference in elevation between a road and one that passes over it.
    pub clearance: f32,
}

pub struct Network {
    /// The point of each junction that a stretch ends at.
    pub junctions: Vec<(Node, Point)>,
    /// Where lines touch, but are not all joined.
    pub crossings: Vec<Point>,
}

/// Splits lines into stretches between junctions.
///
/// `flatten` maps a point to metres. `stretch` gets a line's index, two junctions and the points between them.
/// Lines that cross are joined only if they share a point there, and nothing says that one passes over.
pub fn split(
    lines: &[Line],
    flatten: impl Fn(Point) -> Point,
    joining: &Joining,
    mut stretch: impl FnMut(usize, [Node; 2], Vec<Point>) -> Result<()>,
) -> Result<Network> {
    let snap = joining.snap.max(LEAST_SNAP);
    let mut junctions = Junctions { snap, ..Junctions::default() };
    let mut join = |point: Point| junctions.join(point, flatten(point));
    let mut ends = Vec::with_capacity(lines.len());
    for Line { points, .. } in lines {
        ends.push([join(points[0])?, join(points[points.len() - 1])?]);
    }
    for point in if joining.ends_only { Vec::new() } else { shared_bends(lines) } {
        join(point)?;
    }
    let barriers: HashSet<Node> = joining.barriers.iter().map(|&point| join(point)).collect::<Result<_>>()?;
    numbers::close_gaps(lines, &mut ends, &junctions.flat);

    let splits = |node: Node| !joining.ends_only || barriers.contains(&node);
    let places = junctions.flat.iter().enumerate().map(|(index, &at)| (Node::new(index), at));
    let tree = Tree::new(places.filter(|&(node, _)| splits(node)).collect());
    let (mut all_cuts, mut count) = (Vec::with_capacity(lines.len()), 0);
    for (line, ends) in lines.iter().zip(ends) {
        let flat: Vec<Point> = line.points.iter().map(|&point| flatten(point)).collect();
        let cuts = cuts(&flat, ends, &tree, snap)?;
        count += cuts.len() - 1;
        limits::at_most("arcs", count, limits::ARCS)?;
        all_cuts.push(cuts);
    }
    let mut points = junctions.points;
    let crossings = crossings::separate(lines, &mut all_cuts, &mut points, &barriers, joining.clearance);
    let mut is_used = vec![false; points.len()];
    for (index, (line, cuts)) in lines.iter().zip(all_cuts).enumerate() {
        for pair in cuts.windows(2) {
            let ends = [pair[0].onward, pair[1].node];
            ends.iter().for_each(|node| is_used[node.index()] = true);
            stretch(index, ends, between(&line.points, &pair[0], &pair[1]))?;
        }
    }
    let used = points.into_iter().enumerate().filter(|&(index, _)| is_used[index]);
    Ok(Network { junctions: used.map(|(index, point)| (Node::new(index), point)).collect(), crossings })
}

/// Points of which no two are within the snapping distance.
#[derive(Default)]
struct Junctions {
    snap: f64,
    points: Vec<Point>,
    flat: Vec<Point>,
    /// Squares twice the snapping distance wide, so that four cover any point's reach.
    grid: HashMap<[i64; 2], SmallVec<[Node; 4]>>,
}

impl Junctions {
    /// The nearest junction in reach of a point, or else a new one there. Junctions never move, so a row of
    /// close ends cannot pull a whole street into one.
    fn join(&mut self, point: Point, flat: Point) -> Result<Node> {
        let square = |shift: f64| flat.map(|value| ((value + shift) / (2.0 * self.snap)).floor() as i64);
        let (low, high, own) = (square(-self.snap), square(self.snap), square(0.0));
        let squares = [low, [low[0], high[1]], [high[0], low[1]], high];
        let near = squares.iter().filter_map(|square| self.grid.get(square)).flatten();
        let nearest = near
            .map(|&node| (tree::gap(self.flat[node.index()], flat), node))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, node)) = nearest.filter(|&(gap, _)| gap <= self.snap) {
            return Ok(node);
        }
        limits::at_most("nodes", self.points.len() + 1, limits::NODES)?;
        let node = Node::new(self.points.len());
        self.points.push(point);
        self.flat.push(flat);
        self.grid.entry(own).or_default().push(node);
        Ok(node)
    }
}

/// The inner points at which lines meet and part. Those where they only run together are no junctions.
fn shared_bends(lines: &[Line]) -> Vec<Point> {
    let bits = |point: Point| point.map(|value| (value + 0.0).to_bits());
    let mut bends: Vec<&[Point]> = lines.iter().flat_map(|line| line.points.windows(3)).collect();
    bends.sort_unstable_by_key(|bend| bits(bend[1]));
    let same_course = |a: &[Point], b: &[Point]| a == b || [a[0], a[2]] == [b[2], b[0]];
    let at_one_point = bends.chunk_by(|a, b| a[1] == b[1]);
    at_one_point
        .filter(|all| all.iter().any(|bend| !same_course(bend, all[0])))
        .map(|all| all[0][1])
        .collect()
}

/// Where a line passes a junction.
#[derive(Clone, Copy)]
struct Cut {
    node: Node,
    /// Where the line goes on from: another node if this one is a barrier.
    onward: Node,
    segment: usize,
    /// How far along the segment, from 0 to 1.
    share: f64,
    /// Metres from the line's start.
    along: f64,
    /// Metres from the junction.
    gap: f64,
}

/// A line's junctions in order, its ends included.
fn cuts(line: &[Point], [first, last]: [Node; 2], tree: &Tree, snap: f64) -> Result<Vec<Cut>> {
    let (mut passes, mut length) = (Vec::new(), 0.0);
    for (segment, pair) in line.windows(2).enumerate() {
        let span = tree::gap(pair[0], pair[1]);
        tree.near([pair[0], pair[1]], snap, &mut |node, point| {
            let (share, gap) = foot(point, [pair[0], pair[1]]);
            passes.push(Cut { node, onward: node, segment, share, along: length + share * span, gap });
        });
        limits::at_most("junctions on one line", passes.len(), limits::ARCS)?;
        length += span;
    }
    // Several segments in a row may be in reach of one junction: that is one visit, at the closest of them.
    let visit = 3.0 * snap;
    passes.sort_by_key(|cut| cut.node);
    let visits = passes.chunk_by(|a, b| a.node == b.node && b.along - a.along <= visit);
    let at_end = |cut: &Cut| {
        cut.node == first && cut.along <= visit || cut.node == last && length - cut.along <= visit
    };
    let mut cuts: Vec<Cut> = visits
        .filter(|passes| !passes.iter().any(at_end))
        .filter_map(|passes| passes.iter().copied().min_by(|a, b| a.gap.total_cmp(&b.gap)))
        // A junction beyond the line's end is not on it.
        .filter(|cut| 0.0 < cut.along && cut.along < length)
        .collect();
    cuts.sort_by(|a, b| a.segment.cmp(&b.segment).then(a.share.total_cmp(&b.share)));
    cuts.insert(0, Cut { node: first, onward: first, segment: 0, share: 0.0, along: 0.0, gap: 0.0 });
    cuts.push(Cut { node: last, onward: last, segment: line.len() - 2, share: 1.0, along: length, gap: 0.0 });
    Ok(cuts)
}

fn between(line: &[Point], from: &Cut, to: &Cut) -> Vec<Point> {
    let at = |cut: &Cut| {
        let (a, b) = (line[cut.segment], line[cut.segment + 1]);
        if cut.share == 1.0 { b } else { [0, 1].map(|axis| a[axis] + cut.share * (b[axis] - a[axis])) }
    };
    let mut points = [&[at(from)], &line[from.segment + 1..=to.segment], &[at(to)]].concat();
    points.dedup();
    points.resize(points.len().max(2), points[0]);
    points
}
