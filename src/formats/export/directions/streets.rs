//! The network as a driver sees it: names, bearings and landmarks.

use super::super::view::View;
use super::roundabouts;
use crate::Crs;
use crate::model::{Node, Way};
use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

/// A street's bearing is taken over this many metres from the junction, since its first few often wobble.
const SIGHT_METRES: f64 = 20.0;
/// The same as a share of the median arc, where coordinates have no known unit.
const SIGHT_SHARE: f64 = 0.2;

/// No real junction has more arcs. Looking at no more keeps the work linear in a network with a hub.
const MOST_AT_A_NODE: usize = 24;

pub struct Streets<'a> {
    pub view: &'a View<'a>,
    /// By node: the arcs that start or end there.
    touching: Vec<SmallVec<[usize; 4]>>,
    /// Whether any arc has a name. If none has, ids that look like names stand in.
    has_names: bool,
    /// The distance over which bearings are taken, in the unit of `Shapes::length`.
    pub sight: f64,
    /// By arc.
    roundabouts: FixedBitSet,
}

impl<'a> Streets<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        let instance = view.instance;
        let mut touching = vec![SmallVec::<[usize; 4]>::new(); instance.node_ids.len()];
        for (arc, ends) in instance.ends.iter().enumerate() {
            for node in ends {
                let own = &mut touching[node.index()];
                own.extend((own.len() < MOST_AT_A_NODE).then_some(arc));
            }
        }
        let has_names = instance.arcs().iter().any(|arc| arc.name.is_some());
        let streets = Self { view, touching, has_names, sight: sight(view), roundabouts: FixedBitSet::new() };
        Self { roundabouts: roundabouts::find(&streets), ..streets }
    }

    pub fn name(&self, arc: usize) -> Option<&'a str> {
        let arc = &self.view.instance.arcs()[arc];
        let id = || arc.id.as_deref().filter(|id| !self.has_names && id.contains(char::is_alphabetic));
        arc.name.as_deref().or_else(id).map(str::trim).filter(|name| !name.is_empty())
    }

    /// What to call an arc's street when a vehicle turns into it, if anything.
    pub fn description(&self, arc: usize) -> Option<&'a str> {
        self.name(arc).or(self.has_names.then_some("an unnamed road"))
    }

    /// Whether two arcs are parts of one street, or both have no name.
    pub fn are_one(&self, a: usize, b: usize) -> bool {
        match (self.name(a), self.name(b)) {
            (Some(a), Some(b)) => a.eq_ignore_ascii_case(b),
            (a, b) => a == b,
        }
    }

    /// The bearing on which a way sets out, in degrees clockwise from north.
    pub fn departure(&self, way: Way) -> Option<f64> {
        let shapes = &self.view.shapes;
        // Under a matrix, the lines between nodes are not the roads.
        let line =
            Some(shapes.way(way)).filter(|line| line.len() > 1 && self.view.instance.matrix().is_none())?;
        // On a short loop, the point in sight must not be the junction again.
        let sight =
            self.sight.min(shapes.length(&line) / if line.first() == line.last() { 4.0 } else { 1.0 });
        let [east, north] = shapes.offset(line[0], shapes.point_along(&line, sight)?);
        Some(east.atan2(north).to_degrees()).filter(|bearing| bearing.is_finite())
    }

    /// The bearing on which a way arrives.
    pub fn arrival(&self, way: Way) -> Option<f64> {
        Some(self.departure(Way::of(way.arc(), !way.is_reversed()))? + 180.0)
    }

    pub fn exits(&self, node: Node) -> impl Iterator<Item = Way> {
        self.view.junctions.exits(node).iter().copied().take(MOST_AT_A_NODE)
    }

    /// Whether there is no way back along the same course.
    pub fn is_one_way(&self, way: Way) -> bool {
        self.exits(self.view.instance.way_ends(way)[1]).all(|back| !self.view.junctions.is_u_turn(way, back))
    }

    pub fn is_roundabout(&self, way: Way) -> bool {
        self.roundabouts[way.arc()]
    }

    /// Whether two ways take the same course in the same direction.
    fn are_parallel(&self, a: Way, b: Way) -> bool {
        let (instance, shapes) = (self.view.instance, &self.view.shapes);
        instance.way_ends(a) == instance.way_ends(b) && shapes.way(a) == shapes.way(b)
    }

    /// The ways on after `from`, but for turning back, for `to` and for its other lanes.
    pub fn other_ways(&self, from: Way, to: Way) -> impl Iterator<Item = Way> {
        let exits = self.exits(self.view.instance.way_ends(to)[0]);
        exits.filter(move |&way| !self.view.junctions.is_u_turn(from, way) && !self.are_parallel(way, to))
    }

    /// Which lane a way is, from 1, and of how many, if its street has several in this direction. Lanes are
    /// parallel arcs with one id. Those already served count too, so that a new plan numbers them alike.
    pub fn lane(&self, way: Way) -> Option<[usize; 2]> {
        let instance = self.view.instance;
        let id = |way: Way| instance.arcs()[way.arc()].id.as_deref();
        let own = id(way)?;
        let mut lanes: SmallVec<[Way; 4]> = self.exits(instance.way_ends(way)[0]).collect();
        // The two directions of a loop have the same ends, and may have no geometry to tell them apart.
        lanes.retain(|&mut other| {
            other == way
                || (other.arc() != way.arc() && id(other) == Some(own) && self.are_parallel(other, way))
        });
        let place = lanes.iter().position(|&lane| lane == way)?;
        (lanes.len() > 1).then_some([place + 1, lanes.len()])
    }

    /// The different names of the streets at a node.
    fn names_at(&self, node: Node) -> Vec<&'a str> {
        let mut names: Vec<&str> = Vec::new();
        for name in self.touching[node.index()].iter().filter_map(|&arc| self.name(arc)) {
            if !names.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                names.push(name);
            }
        }
        names
    }

    /// A street that meets this arc's at the node.
    pub fn cross_street(&self, node: Node, arc: usize) -> Option<&'a str> {
        let mut others = self.touching[node.index()].iter().filter(|&&other| !self.are_one(arc, other));
        others.find_map(|&other| self.name(other))
    }

    /// A place to start, stop or finish at: its id if that is a name, or else the streets that meet there.
    pub fn place(&self, node: Node) -> String {
        let id = self.view.node_name(node);
        if id.contains(char::is_alphabetic) {
            return id.to_owned();
        }
        let streets = match self.names_at(node)[..] {
            [] => format!("node {id}"),
            [street] => format!("node {id} on {street}"),
            [first, second, ..] => format!("{first} and {second}"),
        };
        let is_depot = self.view.instance.depot().is_some_and(|depot| depot.as_str() == id);
        if is_depot { format!("the depot, {streets}") } else { streets }
    }
}

fn sight(view: &View) -> f64 {
    if view.instance.crs() == Crs::Wgs84 {
        return SIGHT_METRES;
    }
    let unit =
        view.shapes.points().next().and_then(|[x, y]| view.shapes.ground_metres(&[[x, y], [x, y + 1.0]]));
    unit.map_or_else(|| SIGHT_SHARE * median_length(view), |metres| SIGHT_METRES / metres)
}

fn median_length(view: &View) -> f64 {
    let arcs = 0..view.instance.arcs().len();
    let mut lengths: Vec<f64> = arcs.map(|arc| view.shapes.length(&view.shapes.arc(arc))).collect();
    lengths.retain(|&length| length > 0.0);
    lengths.sort_by(f64::total_cmp);
    lengths.get(lengths.len() / 2).copied().unwrap_or(0.0)
}
