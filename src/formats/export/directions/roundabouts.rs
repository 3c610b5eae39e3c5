//! Roundabouts, found by their shape, since most maps do not mark them: small, round rings of one-way arcs.

use super::super::shapes::{Point, Shapes};
use super::manoeuvre::angle;
use super::streets::Streets;
use crate::model::Way;
use fixedbitset::FixedBitSet;
use std::f64::consts::PI;

/// The longest ring, in multiples of the distance over which bearings are taken: 300 m.
const LONGEST: f64 = 15.0;
const MOST_ARCS: usize = 24;
/// The least area, as a share of that of a circle of the same length. A square has 0.79, and a hexagon 0.91.
const ROUNDNESS: f64 = 0.85;

/// By arc: whether it is part of a roundabout.
pub fn find(streets: &Streets) -> FixedBitSet {
    let arcs = streets.view.instance.arcs().len();
    let mut found = FixedBitSet::with_capacity(arcs);
    for arc in 0..arcs {
        let first = Way::of(arc, false);
        if !found[arc] && streets.is_one_way(first) {
            let ring = [-1.0, 1.0].into_iter().find_map(|side| ring(streets, first, side));
            found.extend(ring.into_iter().flatten().map(Way::arc));
        }
    }
    found
}

/// The roundabout that a vehicle goes round if it keeps as far as it can to one side: -1 is left, 1 right.
fn ring(streets: &Streets, first: Way, side: f64) -> Option<Vec<Way>> {
    let shapes = &streets.view.shapes;
    let (mut ways, mut line, mut last) = (Vec::new(), Vec::new(), first);
    while ways.len() < MOST_ARCS {
        ways.push(last);
        line.extend(shapes.way(last));
        if shapes.length(&line) > LONGEST * streets.sight {
            return None;
        }
        let course = streets.arrival(last)?;
        let onward =
            streets.exits(streets.view.instance.way_ends(last)[1]).filter(|&way| streets.is_one_way(way));
        let turns = onward.filter_map(|way| Some((way, side * angle(course, streets.departure(way)?))));
        last = turns.max_by(|a, b| a.1.total_cmp(&b.1))?.0;
        if last == first {
            return is_round(shapes, &line).then_some(ways);
        }
    }
    None
}

fn is_round(shapes: &Shapes, line: &[Point]) -> bool {
    let corners: Vec<[f64; 2]> = line.iter().map(|&point| shapes.offset(line[0], point)).collect();
    let area: f64 =
        corners.windows(2).map(|pair| (pair[0][0] * pair[1][1] - pair[1][0] * pair[0][1]) / 2.0).sum();
    4.0 * PI * area.abs() > ROUNDNESS * shapes.length(line).powi(2)
}
