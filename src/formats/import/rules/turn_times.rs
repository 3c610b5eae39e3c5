//! Times for left and right turns, from the map's geometry.

use super::super::{Notes, units};
use crate::model::{Junctions, Node, Way};
use crate::{Crs, Error, Instance, Result, Turn};

/// A change of direction up to this many degrees is going straight on.
const STRAIGHT: f64 = 45.0;
/// A street's direction is taken over this many metres from the junction, since its first bit may be askew.
const SIGHT: f64 = 10.0;

/// An entry for each left and right turn that takes time, and that the instance does not list already.
/// Following a bend, where no third street meets the two, is no turn.
pub fn by_side(instance: &Instance, left: f64, right: f64, notes: &mut Notes) -> Result<Vec<Turn>> {
    instance.check_arc_pairs()?;
    let junctions = Junctions::new(instance);
    let (mut turns, mut measured, mut unknown) = (Vec::new(), 0, 0);
    // An entry names arcs and a node, which does not tell the two directions of a two-way loop apart.
    let is_plain = |way: &Way| {
        let [tail, head] = instance.way_ends(*way);
        tail != head || !instance.arcs()[way.arc()].two_way
    };
    for before in instance.ways().filter(is_plain) {
        let via = instance.way_ends(before)[1];
        if !junctions.is_junction(via) {
            continue;
        }
        let behind = direction(instance, Way::of(before.arc(), !before.is_reversed()));
        for after in junctions.exits(via).iter().copied().filter(is_plain) {
            if junctions.is_u_turn(before, after) || junctions.listed_time(before, after).is_some() {
                continue;
            }
            let Some(([bx, by], [ax, ay])) = behind.zip(direction(instance, after)) else {
                unknown += 1;
                continue;
            };
            measured += 1;
            // From the direction of travel, which is opposite to `behind`; positive to the left.
            let angle = (by * ax - bx * ay).atan2(-(bx * ax + by * ay)).to_degrees();
            let time = if angle > 0.0 { left } else { right };
            if angle.abs() > STRAIGHT && time > 0.0 {
                turns.push(Turn::timed(before.arc(), instance.node_id(via), after.arc(), time));
            }
        }
    }
    if unknown > 0 && measured == 0 || instance.matrix().is_some() {
        return Err(Error::input(
            "--left-turn-time and --right-turn-time need streets with geometry, or nodes with coordinates",
        ));
    }
    if unknown > 0 {
        notes.warn(format!("turns that take no time, since their streets have no coordinates: {unknown}"));
    }
    notes.push(format!("left and right turns that take time: {}", turns.len()));
    Ok(turns)
}

/// The direction in which a way leaves its first node, with x to the east and y to the north.
fn direction(instance: &Instance, way: Way) -> Option<[f64; 2]> {
    let position = |node: Node| instance.positions[node.index()];
    let ([tail, head], crs) = (instance.way_ends(way), instance.crs());
    let geometry = &instance.arcs()[way.arc()].geometry;
    let along =
        (0..geometry.len()).map(|at| geometry[if way.is_reversed() { geometry.len() - 1 - at } else { at }]);
    let mut points = position(tail).into_iter().chain(along).chain(position(head));
    let first = points.next()?;
    let sight = if crs == Crs::Wgs84 { SIGHT } else { 0.0 };
    let mut seen = None;
    for point in points.filter(|&point| point != first) {
        seen = Some(point);
        if units::distance(crs, first, point) > sight {
            break;
        }
    }
    let [east, north] = seen.map(|[x, y]| [x - first[0], y - first[1]])?;
    Some(match crs {
        Crs::Wgs84 => [((east + 180.0).rem_euclid(360.0) - 180.0) * first[1].to_radians().cos(), north],
        Crs::Plane => [east, north],
    })
}
