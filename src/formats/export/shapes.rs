//! Where nodes, arcs and legs are, and how long they are.

use super::legs::Leg;
use crate::formats::projection::Globe;
use crate::model::{Node, Way};
use crate::{Crs, Instance};

pub type Point = [f64; 2];

const METRES_PER_DEGREE: f64 = 111_195.0;

pub fn has_coordinates(instance: &Instance) -> bool {
    instance.positions.iter().any(Option::is_some)
        || instance.arcs().iter().any(|arc| !arc.geometry.is_empty())
}

/// Where things are. A line is empty if that is unknown, and a single point if it has no length.
pub struct Shapes<'a> {
    instance: &'a Instance,
    positions: Vec<Option<Point>>,
    globe: Option<Globe>,
}

impl<'a> Shapes<'a> {
    /// A node without coordinates takes them from the geometry of an arc that touches it.
    pub fn new(instance: &'a Instance) -> Self {
        let mut positions = instance.positions.clone();
        for (arc, ends) in instance.arcs().iter().zip(&instance.ends) {
            for (node, point) in ends.iter().zip([arc.geometry.first(), arc.geometry.last()]) {
                positions[node.index()] = positions[node.index()].or(point.copied());
            }
        }
        Self { instance, positions, globe: Globe::of(instance) }
    }

    pub fn node(&self, node: Node) -> Option<Point> {
        self.positions[node.index()]
    }

    /// Every known point.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let bends = self.instance.arcs().iter().flat_map(|arc| &arc.geometry);
        self.positions.iter().flatten().chain(bends).copied()
    }

    /// From the arc's `from` to its `to`, whether its geometry has its ends, lacks them or runs backwards.
    pub fn arc(&self, index: usize) -> Vec<Point> {
        let ends = self.instance.ends[index];
        let mut bends = self.instance.arcs()[index].geometry.clone();
        let [from, to] = ends.map(|node| self.node(node));
        if from != to && [bends.last().copied(), bends.first().copied()] == [from, to] {
            bends.reverse();
        }
        self.line(ends, bends)
    }

    /// In the direction of travel.
    pub fn way(&self, way: Way) -> Vec<Point> {
        let mut line = self.arc(way.arc());
        if way.is_reversed() {
            line.reverse();
        }
        line
    }

    /// In the direction of travel.
    pub fn leg(&self, leg: &Leg) -> Vec<Point> {
        leg.way.map_or_else(|| self.line(leg.ends, Vec::new()), |way| self.way(way))
    }

    /// Legs that follow each other, as one line.
    pub fn course(&self, legs: &[Leg]) -> Vec<Point> {
        let mut line: Vec<Point> = legs.iter().flat_map(|leg| self.leg(leg)).collect();
        line.dedup();
        line
    }

    /// The way from one point to another, east and north: in metres if they are degrees.
    pub fn offset(&self, from: Point, to: Point) -> [f64; 2] {
        match self.instance.crs() {
            Crs::Wgs84 => ground_offset(from, to),
            Crs::Plane => [to[0] - from[0], to[1] - from[1]],
        }
    }

    /// In the unit of [`offset`](Self::offset).
    pub fn length(&self, line: &[Point]) -> f64 {
        length(line, |from, to| self.offset(from, to))
    }

    /// The point this far along a line, or its last.
    pub fn point_along(&self, line: &[Point], mut distance: f64) -> Option<Point> {
        for pair in line.windows(2) {
            let length = self.length(pair);
            if distance < length {
                let across = pair[1][0] - pair[0][0];
                let across = if self.instance.crs() == Crs::Wgs84 { wrap_longitude(across) } else { across };
                let share = distance / length;
                return Some([pair[0][0] + share * across, pair[0][1] + share * (pair[1][1] - pair[0][1])]);
            }
            distance -= length;
        }
        line.last().copied()
    }

    /// A point's longitude and latitude, if the coordinates are tied to the Earth.
    pub fn lon_lat(&self, [x, y]: Point) -> Option<Point> {
        let x = if self.instance.crs() == Crs::Wgs84 { wrap_longitude(x) } else { x };
        self.globe.as_ref()?.lon_lat([x, y])
    }

    /// The length of a line on the ground, if that is known.
    pub fn ground_metres(&self, line: &[Point]) -> Option<f64> {
        let degrees: Vec<Point> = line.iter().map(|&point| self.lon_lat(point)).collect::<Option<_>>()?;
        (!line.is_empty()).then(|| length(&degrees, ground_offset))
    }

    /// An arc's length on the ground: as stated, or else that of its line.
    pub fn metres(&self, index: usize) -> Option<f64> {
        self.instance.arcs()[index].length.or_else(|| self.ground_metres(&self.arc(index)))
    }

    /// Whether the instance has only its nodes to measure by.
    pub fn are_straight_lines(&self) -> bool {
        self.instance.arcs().iter().all(|arc| arc.geometry.is_empty() && arc.length.is_none())
    }

    fn line(&self, ends: [Node; 2], bends: Vec<Point>) -> Vec<Point> {
        let [Some(from), Some(to)] = ends.map(|node| self.node(node)) else { return Vec::new() };
        let mut line = [vec![from], bends, vec![to]].concat();
        line.dedup();
        line
    }
}

/// The metres east and north from one longitude and latitude to another nearby.
fn ground_offset(from: Point, to: Point) -> [f64; 2] {
    let squeeze = f64::midpoint(from[1], to[1]).to_radians().cos();
    [wrap_longitude(to[0] - from[0]) * squeeze, to[1] - from[1]].map(|degrees| degrees * METRES_PER_DEGREE)
}

fn length(line: &[Point], offset: impl Fn(Point, Point) -> [f64; 2]) -> f64 {
    let offsets = line.windows(2).map(|pair| offset(pair[0], pair[1]));
    offsets.fold(0.0, |sum, [east, north]| sum + east.hypot(north))
}

/// The same meridian, from -180 up to but not including 180.
pub fn wrap_longitude(degrees: f64) -> f64 {
    if (-180.0..180.0).contains(&degrees) { degrees } else { (degrees + 180.0).rem_euclid(360.0) - 180.0 }
}
