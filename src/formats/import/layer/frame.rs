//! What a layer's coordinates are: degrees, or a projection's metres or feet.

use super::super::lines::Point;
use super::super::units::{self, EARTH_RADIUS};
use super::super::{Import, Notes};
use super::{Layer, System};
use crate::formats::projection::Globe;
use crate::model::limits::QUANTITY;
use crate::{Crs, Error, InstanceBuilder, Result};

/// The radius of Web Mercator's sphere, in metres.
const MERCATOR_RADIUS: f64 = 6_378_137.0;
/// A town spans far fewer degrees than this, and far more metres or feet.
const TOWN: f64 = 3.0;
/// A grid is true if its lengths are within this share of those on the sphere, which itself errs by up to 0.6%.
const TRUE_GRID: f64 = 0.007;

pub struct Frame {
    crs: Crs,
    /// Metres per unit that [`units::distance`] gives.
    scale: f64,
    projection: Option<String>,
    /// If lengths are measured on the ground rather than on the grid.
    globe: Option<Globe>,
}

impl Frame {
    const DEGREES: Self = Self { crs: Crs::Wgs84, scale: 1.0, projection: None, globe: None };

    fn plane(scale: f64) -> Self {
        Self { crs: Crs::Plane, scale, ..Self::DEGREES }
    }

    /// Decides by the system that is named, the user's unit and the numbers. Web Mercator is turned into degrees.
    pub fn settle(layer: &mut Layer, import: &Import, notes: &mut Notes) -> Result<Self> {
        layer.require(
            |[x, y]| x.abs() <= QUANTITY && y.abs() <= QUANTITY,
            "is too far out to be on any map",
        )?;
        let system = import.crs.clone().or(layer.system.take());
        // By majority, so that one stray point is an error rather than a change of units.
        let starts = layer.lines.iter().map(|line| line.points[0]);
        let is_small =
            2 * starts.filter(|at| at.iter().all(|value| value.abs() <= 180.0)).count() > layer.lines.len();
        let [x0, y0] = layer.lines[0].points[0];
        let is_near =
            |&[x, y]: &Point| (x - x0).abs().min((360.0 - (x - x0).abs()).abs()).max((y - y0).abs()) < TOWN;
        let is_town = is_small && layer.lines.iter().flat_map(|line| &line.points).all(is_near);
        let is_degrees = system == Some(System::Degrees) || is_town;
        match (system, import.length_unit) {
            (Some(System::WebMercator), _) if !is_degrees => {
                let points = layer.lines.iter_mut().flat_map(|line| &mut line.points);
                points.chain(&mut layer.barriers).for_each(|point| *point = from_mercator(*point));
                layer.require(units::is_on_earth, "is off the Web Mercator map")?;
                notes.remark("the coordinates are Web Mercator, and become longitude and latitude".into());
                Ok(Self::DEGREES)
            }
            (Some(System::Projected(name)), _) if !is_degrees => Self::projected(name, layer, import, notes),
            (_, Some(scale)) if !is_degrees => {
                notes.push("the coordinates are read as projected, in the unit of --length-unit".into());
                Ok(Self::plane(scale))
            }
            (system, _) if is_degrees || is_small => {
                let otherwise = "is no longitude and latitude, in that order. For projected coordinates, set --crs, \
                                 or set --length-unit and remove any `crs` that says degrees";
                layer.require(units::is_on_earth, otherwise)?;
                if import.length_unit.is_some() || system.is_some_and(|system| system != System::Degrees) {
                    notes.push(
                        "the coordinates are degrees, so a unit or a projection for them is ignored".into(),
                    );
                } else if !is_degrees {
                    notes.warn(
                        "read as degrees, the map is very large; if it is projected, set --length-unit"
                            .into(),
                    );
                }
                Ok(Self::DEGREES)
            }
            (Some(System::Unknown(name)), _) if !layer.keeps_grid_lengths => {
                Err(Error::unsupported(format!(
                    "the coordinate system {name} is unknown; name it with --crs EPSG:N, or its unit with --length-unit"
                )))
            }
            _ => {
                notes.warn(
                    "the coordinates are projected in an unknown system, and taken to be metres; name it with \
                     --crs EPSG:N, or for feet set --length-unit ft"
                        .into(),
                );
                Ok(Self::plane(1.0))
            }
        }
    }

    fn projected(name: String, layer: &Layer, import: &Import, notes: &mut Notes) -> Result<Self> {
        let globe = Globe::named(&name).ok_or_else(|| Error::unsupported(format!("{name} is unknown")))?;
        layer.require(
            |point| globe.lon_lat(point).is_some(),
            &format!("is off the map of {name}; set --crs"),
        )?;
        let unit = globe.unit().unwrap_or(1.0);
        let mut frame = Self { projection: Some(name), globe: Some(globe), ..Self::plane(unit) };
        let lines = || layer.lines.iter().map(|line| &line.points[..]);
        let (ground, grid): (f64, f64) = (
            lines().map(|line| frame.metres(line)).sum(),
            lines().map(|line| units::length(Crs::Plane, line)).sum(),
        );
        frame.scale = if ground > 0.0 && grid > 0.0 { ground / grid } else { unit };
        let stated = import.length_unit.unwrap_or(1.0);
        if (frame.scale / stated - 1.0).abs() > TRUE_GRID {
            let ignored = import
                .length_unit
                .map(|_| "--length-unit is ignored, as the coordinate system gives the lengths");
            notes.extend(ignored.map(str::to_owned));
        } else if layer.keeps_grid_lengths {
            (frame.scale, frame.globe) = (stated, None);
        }
        Ok(frame)
    }

    /// Says in the instance what its coordinates are.
    pub fn describe(&self, builder: &mut InstanceBuilder) {
        (builder.crs, builder.projection) = (self.crs, self.projection.clone());
    }

    pub fn metres(&self, points: &[Point]) -> f64 {
        let Some(globe) = &self.globe else { return units::length(self.crs, points) * self.scale };
        let degrees: Vec<Point> = points.iter().filter_map(|&point| globe.lon_lat(point)).collect();
        units::length(Crs::Wgs84, &degrees)
    }

    /// Metres in the unit that elevations are likely to have: that of the grid.
    pub fn height_unit(&self) -> f64 {
        self.globe.as_ref().and_then(Globe::unit).unwrap_or(self.scale)
    }

    /// A map to metres on a plane, true enough near `origin` to tell what touches what.
    pub fn flattener(&self, origin: Point) -> impl Fn(Point) -> Point {
        let degree = EARTH_RADIUS.to_radians();
        let east = degree * origin[1].to_radians().cos();
        move |[x, y]| {
            let (dx, dy) = (x - origin[0], y - origin[1]);
            match self.crs {
                Crs::Plane => [dx * self.scale, dy * self.scale],
                // The short way round, for a town on the antimeridian.
                Crs::Wgs84 => [(dx - 360.0 * (dx / 360.0).round()) * east, dy * degree],
            }
        }
    }
}

impl Layer {
    /// Fails at the first point that something does not hold for.
    fn require(&self, holds: impl Fn(Point) -> bool, otherwise: &str) -> Result<()> {
        for feature in &self.features {
            let mut points = self.lines[feature.lines.clone()].iter().flat_map(|line| &line.points);
            if let Some([x, y]) = points.find(|&&point| !holds(point)) {
                return Err(Error::input(format!(
                    "feature {}: the point ({x:?}, {y:?}) {otherwise}",
                    feature.index
                )));
            }
        }
        Ok(())
    }
}

fn from_mercator([x, y]: Point) -> Point {
    [(x / MERCATOR_RADIUS).to_degrees(), (y / MERCATOR_RADIUS).sinh().atan().to_degrees()]
}
