//! From ways to arcs: split at junctions, and parted at barriers.

use super::super::notes::Tally;
use super::super::sizes::Size;
use super::super::street::{Street, Streets};
use super::super::{Draft, Import, Notes, Source, units};
use super::UNITS;
use crate::{Arc, Crs, Error, NodeId, Result};
use std::cmp::Reverse;
use std::collections::HashMap;

pub struct Way {
    pub id: i64,
    pub nodes: Vec<i64>,
    pub street: Street,
}

/// A node that stops every lorry, or those above a size.
#[derive(Clone, Copy)]
pub struct Obstacle {
    pub blocks: bool,
    pub limit: Size,
}

/// The arcs of each way, by its id.
pub type ArcsOfWays = HashMap<i64, Vec<usize>>;

/// The latest version of each node, in the order of their ids.
pub struct Points {
    list: Vec<(i64, Reverse<u32>, [i32; 2])>,
    /// By index into `list`.
    obstacles: HashMap<usize, Obstacle>,
}

impl Points {
    /// Each obstacle comes with its node's id and version, and is dropped if the node has a later one.
    pub fn new(
        list: Vec<(i64, Reverse<u32>, [i32; 2])>,
        obstacles: impl Iterator<Item = (i64, (u32, Obstacle))>,
    ) -> Self {
        let mut points = Self { list, obstacles: HashMap::new() };
        for (id, (version, obstacle)) in obstacles {
            let current = points.find(id).filter(|&point| points.list[point].1.0 <= version);
            points.obstacles.extend(current.map(|point| (point, obstacle)));
        }
        points
    }

    fn find(&self, id: i64) -> Option<usize> {
        self.list.binary_search_by_key(&id, |point| point.0).ok()
    }

    fn degrees(&self, point: usize) -> [f64; 2] {
        self.list[point].2.map(|units| f64::from(units) / UNITS)
    }

    fn blocks(&self, point: usize) -> bool {
        self.obstacles.get(&point).is_some_and(|obstacle| obstacle.blocks)
    }
}

/// A part of a way, as indices into [`Points`].
type Run<'a> = (&'a Way, Vec<usize>);

pub fn build(
    ways: &[Way],
    points: &Points,
    import: &Import,
    notes: &mut Notes,
) -> Result<(Draft, ArcsOfWays)> {
    let runs = runs(ways, points, notes)?;
    let mut uses = vec![0u8; points.list.len()];
    for (_, run) in &runs {
        for &point in run.iter().chain([&run[0], &run[run.len() - 1]]) {
            uses[point] = uses[point].saturating_add(1);
        }
    }
    let junctions = (0..uses.len()).filter(|&point| uses[point] > 1 && !points.blocks(point));
    let mut network = Network {
        points,
        import,
        streets: Streets::default(),
        nodes: junctions.map(|point| (points.list[point].0.into(), points.degrees(point))).collect(),
        sides: HashMap::new(),
        arcs_of_ways: ArcsOfWays::new(),
    };
    // What lies beyond a barrier comes last, so that barriers do not shift the indices of other arcs.
    let mut beyond_barriers = Vec::new();
    for (way, run) in &runs {
        for stretch in split(run, |point| uses[point] > 1) {
            let mut parts = split(stretch, |point| points.blocks(point));
            parts.next().map_or(Ok(()), |first| network.add(way, first))?;
            beyond_barriers.extend(parts.map(|part| (way, part)));
        }
    }
    beyond_barriers.into_iter().try_for_each(|(way, part)| network.add(way, part))?;

    let mut barriers: Vec<_> =
        network.sides.iter().filter(|&(_, &sides)| sides > 1).map(|(&at, _)| at).collect();
    barriers.sort_unstable();
    let mut tally = Tally::default();
    barriers.into_iter().for_each(|point| tally.add(points.list[point].0));
    notes.extend(
        tally.note("nodes that are barriers, which no vehicle passes unless you set --ignore-access"),
    );
    let mut draft = network.streets.into_draft(Source::Osm);
    (draft.builder.nodes, draft.builder.crs) = (network.nodes, Crs::Wgs84);
    Ok((draft, network.arcs_of_ways))
}

/// The parts of ways whose nodes are all in the file.
fn runs<'a>(ways: &'a [Way], points: &Points, notes: &mut Notes) -> Result<Vec<Run<'a>>> {
    let (mut runs, mut cut_off) = (Vec::new(), Tally::default());
    for way in ways {
        let found: Vec<Option<usize>> = way.nodes.iter().map(|&id| points.find(id)).collect();
        if found.len() < 2 || found.contains(&None) {
            cut_off.add(way.id);
        }
        let whole = found.split(Option::is_none).filter(|run| run.len() > 1);
        runs.extend(whole.map(|run| (way, run.iter().flatten().copied().collect())));
    }
    if runs.is_empty() {
        return Err(Error::input(if ways.is_empty() {
            "the file has no streets: no way has a `highway` tag that a vehicle may use"
        } else {
            "the file has ways but not their nodes; end an Overpass query with `(._;>;); out;` or `out geom;`"
        }));
    }
    notes.extend(cut_off.note("ways that leave the extract, and are kept as far as it goes"));
    Ok(runs)
}

/// Splits a run at the inner points that `is_cut`. Each such point ends one part and starts the next.
fn split(run: &[usize], is_cut: impl Fn(usize) -> bool) -> impl Iterator<Item = &[usize]> {
    let mut start = 0;
    let ends = (1..run.len()).filter(move |&end| end + 1 == run.len() || is_cut(run[end]));
    ends.map(move |end| &run[std::mem::replace(&mut start, end)..=end])
}

struct Network<'a> {
    points: &'a Points,
    import: &'a Import,
    streets: Streets,
    nodes: Vec<(NodeId, [f64; 2])>,
    /// By barrier: how many arcs end there.
    sides: HashMap<usize, usize>,
    arcs_of_ways: ArcsOfWays,
}

impl Network<'_> {
    fn add(&mut self, way: &Way, part: &[usize]) -> Result<()> {
        let geometry: Vec<_> = part.iter().map(|&point| self.points.degrees(point)).collect();
        let ends = [part[0], part[part.len() - 1]].map(|point| self.node(point));
        let arc = way.street.arc(ends, units::length(Crs::Wgs84, &geometry), self.import);
        let index = self.streets.arcs.list.len();
        self.arcs_of_ways.entry(way.id).or_default().push(index);
        let obstacles = part.iter().filter_map(|point| self.points.obstacles.get(point));
        let limit = obstacles.map(|obstacle| obstacle.limit).reduce(Size::least);
        self.streets.extras.size_limits.extend(limit.map(|limit| (index, limit)));
        self.streets.push(Arc { geometry, ..arc }, &way.street)
    }

    /// Each side of a barrier is a node of its own: `17`, `17.2` and so on.
    fn node(&mut self, point: usize) -> NodeId {
        let id = self.points.list[point].0;
        if !self.points.blocks(point) {
            return id.into();
        }
        let side = self.sides.entry(point).or_default();
        *side += 1;
        let node: NodeId = if *side == 1 { id.into() } else { format!("{id}.{side}").into() };
        self.nodes.push((node.clone(), self.points.degrees(point)));
        node
    }
}
