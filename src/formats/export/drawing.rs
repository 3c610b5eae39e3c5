//! What the SVG map and the report's map share: the projection, the lanes and the colours.

use super::shapes::{Point, wrap_longitude};
use super::view::View;
use crate::{Crs, Instance};
use std::collections::HashSet;

pub const REFILL_COLOUR: &str = "#7c3aed";

/// Fits the coordinates into a box with `y` pointing down. Degrees are made square at the middle latitude.
pub struct Projection {
    /// For degrees, a longitude on the map, so that a town on the antimeridian stays in one piece.
    meridian: Option<f64>,
    top_left: Point,
    scale: [f64; 2],
    pub size: [f64; 2],
}

impl Projection {
    /// The box holds these points, and its longer side is `side`.
    pub fn new(view: &View, points: impl Iterator<Item = Point>, side: f64) -> Self {
        let mut points = points.peekable();
        let first = points.peek().copied().unwrap_or_default();
        let meridian = (view.instance.crs() == Crs::Wgs84).then_some(first[0]);
        let [mut low, mut high] = [unwrapped(first, meridian); 2];
        for [x, y] in points.map(|point| unwrapped(point, meridian)) {
            (low, high) = ([low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]);
        }
        let squeeze = meridian.map_or(1.0, |_| f64::midpoint(low[1], high[1]).to_radians().cos());
        let extent = [(high[0] - low[0]) * squeeze, high[1] - low[1]];
        let scale = Some(side / extent[0].max(extent[1])).filter(|scale| scale.is_finite()).unwrap_or(1.0);
        let size = extent.map(|length| length * scale);
        Self { meridian, top_left: [low[0], high[1]], scale: [scale * squeeze, scale], size }
    }

    pub fn apply(&self, point: Point) -> Point {
        let [x, y] = unwrapped(point, self.meridian);
        [(x - self.top_left[0]) * self.scale[0], (self.top_left[1] - y) * self.scale[1]]
    }

    /// The length on the ground of one unit of the box, if that is known.
    pub fn metres(&self, view: &View) -> Option<f64> {
        let [x, y] = view.shapes.points().next()?;
        view.shapes.ground_metres(&[[x, y], [x, y - 1.0 / self.scale[1]]])
    }
}

fn unwrapped([x, y]: Point, meridian: Option<f64>) -> Point {
    [meridian.map_or(x, |meridian| wrap_longitude(x - meridian)), y]
}

/// By arc: whether it is one direction of a street whose directions are both tasks. Maps draw those side by side.
pub fn lanes(instance: &Instance) -> Vec<bool> {
    let one_way = || instance.tasks().filter(|(_, arc)| !arc.two_way).map(|(index, _)| index);
    let passes: HashSet<_> = one_way().map(|index| instance.ends[index]).collect();
    let mut lanes = vec![false; instance.arcs().len()];
    for index in one_way() {
        let [from, to] = instance.ends[index];
        lanes[index] = from != to && passes.contains(&[to, from]);
    }
    lanes
}

/// The width of a served street in pixels, on a map that shows all of this many arcs.
pub fn stroke_width(arcs: usize) -> f64 {
    (70.0 / (arcs as f64).sqrt()).clamp(0.8, 4.5)
}

pub fn vehicle_colour(vehicle: usize) -> String {
    const FIRST: [&str; 8] =
        ["#2563c9", "#e8890c", "#0f9d77", "#b04ac2", "#1fb2d6", "#8a5a2b", "#8aa818", "#ee6f9f"];
    FIRST.get(vehicle).map_or_else(|| spread(vehicle), |&colour| colour.to_owned())
}

/// The colour of a class, counted from 1.
pub fn class_colour(class: usize) -> String {
    const FIRST: [&str; 5] = ["#d6404e", "#f0a92e", "#3f8fc4", "#55a868", "#8172b3"];
    FIRST.get(class - 1).map_or_else(|| spread(class), |&colour| colour.to_owned())
}

/// Hues a golden angle apart, in three shades. As hex, since not every SVG reader knows `hsl()`.
fn spread(index: usize) -> String {
    let (hue, middle) = (index as f64 * 137.508, [110.0, 145.0, 85.0][index % 3]);
    let [red, green, blue] =
        [0.0, 120.0, 240.0].map(|phase: f64| (middle + 85.0 * (hue - phase).to_radians().cos()) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
