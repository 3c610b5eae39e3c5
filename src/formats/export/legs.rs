//! What every format shows: each vehicle's drive, and the points along it.

use super::Export;
use crate::model::Node;
use crate::{Arc, Instance, Step};

pub type Point = [f64; 2];

/// A step or, where a matrix stands for the network, the drive between two.
#[derive(Clone, Copy)]
pub struct Leg {
    pub arc: Option<usize>,
    pub reversed: bool,
    pub serve: bool,
    pub ends: [Node; 2],
    pub start: f64,
    pub end: f64,
}

impl Leg {
    pub fn street<'a>(&self, instance: &'a Instance) -> Option<&'a Arc> {
        self.arc.map(|index| &instance.arcs()[index])
    }

    /// The class that the leg serves.
    pub fn class(&self, instance: &Instance) -> Option<u32> {
        self.street(instance).filter(|_| self.serve).map(|arc| arc.class)
    }

    pub fn action(&self) -> &'static str {
        if self.serve { "serve" } else { "drive" }
    }
}

/// One vehicle's legs, with no gap from its start to its end.
pub struct Drive {
    pub vehicle: usize,
    pub name: String,
    pub legs: Vec<Leg>,
}

impl Drive {
    /// The name where no heading says that a bare number is a vehicle.
    pub fn caption(&self) -> String {
        let prefix = if self.name.parse::<usize>().is_ok() { "Vehicle " } else { "" };
        format!("{prefix}{}", self.name)
    }
}

impl Export<'_> {
    fn shown(&self) -> std::ops::Range<usize> {
        self.only.map_or(0..self.plan.routes.len(), |vehicle| vehicle..vehicle + 1)
    }

    pub(super) fn drives(&self) -> impl Iterator<Item = Drive> {
        self.shown().map(|vehicle| {
            let id = self.instance.vehicles()[vehicle].id.clone();
            Drive { vehicle, name: id.unwrap_or_else(|| vehicle.to_string()), legs: self.legs(vehicle) }
        })
    }

    /// The nodes where the shown vehicles start or end.
    pub(super) fn bases(&self) -> Vec<Node> {
        let fleet = &self.instance.fleet[self.shown()];
        let mut nodes: Vec<Node> = fleet.iter().flat_map(|own| [own.start, own.ends[0]]).collect();
        nodes.sort();
        nodes.dedup();
        nodes
    }

    fn legs(&self, vehicle: usize) -> Vec<Leg> {
        let own = &self.instance.fleet[vehicle];
        let transfer = |from: Node, to: Node, start: f64| {
            let end = start + self.instance.matrix().filter(|_| from != to)?.time(from, to);
            Some(Leg { arc: None, reversed: false, serve: false, ends: [from, to], start, end })
        };
        let (mut legs, mut node, mut clock) = (Vec::new(), own.start, own.ready);
        for &Step { arc, reversed, serve, start, end } in &self.plan.routes[vehicle].steps {
            let ends = self.instance.pass(arc, reversed);
            legs.extend(transfer(node, ends[0], clock));
            legs.push(Leg { arc: Some(arc), reversed, serve, ends, start, end });
            (node, clock) = (ends[1], end);
        }
        legs.extend(transfer(node, own.ends[0], clock));
        legs
    }
}

pub fn has_coordinates(instance: &Instance) -> bool {
    instance.positions.iter().any(Option::is_some)
        || instance.arcs().iter().any(|arc| !arc.geometry.is_empty())
}

/// Where things are. A line is empty if that is unknown, and a single point if it has no length.
pub struct Shapes<'a> {
    pub instance: &'a Instance,
    positions: Vec<Option<Point>>,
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
        Self { instance, positions }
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
    pub fn leg(&self, leg: &Leg) -> Vec<Point> {
        let mut line = leg.arc.map_or_else(|| self.line(leg.ends, Vec::new()), |index| self.arc(index));
        if leg.reversed {
            line.reverse();
        }
        line
    }

    fn line(&self, ends: [Node; 2], bends: Vec<Point>) -> Vec<Point> {
        let [Some(from), Some(to)] = ends.map(|node| self.node(node)) else { return Vec::new() };
        let mut line = [vec![from], bends, vec![to]].concat();
        line.dedup();
        line
    }
}

/// The same meridian, from -180 up to but not including 180.
pub fn wrap_longitude(degrees: f64) -> f64 {
    if (-180.0..180.0).contains(&degrees) { degrees } else { (degrees + 180.0).rem_euclid(360.0) - 180.0 }
}
