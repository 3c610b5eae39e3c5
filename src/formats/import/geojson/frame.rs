//! What a GeoJSON file's coordinates are: degrees, or a projection's metres or feet.

use super::super::units::{self, EARTH_RADIUS};
use super::super::{Import, Notes};
use crate::model::limits::QUANTITY;
use crate::{Crs, Error, Result};

/// The radius of Web Mercator's sphere, in metres.
const MERCATOR_RADIUS: f64 = 6_378_137.0;

/// A town spans far fewer degrees than this, and far more metres or feet.
const TOWN: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Frame {
    pub crs: Crs,
    /// Metres per unit that [`units::distance`] gives.
    scale: f64,
}

/// What the name of a reference system tells.
#[derive(Clone, Copy, PartialEq)]
enum System {
    Degrees,
    /// Its "metres" stretch with latitude, so they will not do as lengths.
    WebMercator,
    Metres,
    Unknown,
}

impl System {
    /// From a name that ends in an EPSG code, or in OGC's CRS84 and its kin.
    fn named(name: &str) -> Self {
        match name.rsplit(|c: char| !c.is_ascii_digit()).next().and_then(|code| code.parse().ok()) {
            Some(27 | 83 | 84 | 4326 | 4979 | 4258 | 4267 | 4269 | 4283 | 4617 | 4674) => Self::Degrees,
            Some(3857 | 3785 | 102_100 | 900_913) => Self::WebMercator,
            // The UTM zones on WGS 84, ETRS89 and NAD83, then the British, French, Dutch and Swiss grids.
            Some(32601..=32660 | 32701..=32760 | 25828..=25838 | 26901..=26923) => Self::Metres,
            Some(27700 | 2154 | 28992 | 2056) => Self::Metres,
            _ => Self::Unknown,
        }
    }
}

impl Frame {
    const DEGREES: Self = Self { crs: Crs::Wgs84, scale: 1.0 };

    /// Decides by the file's `crs`, the user's unit and the numbers. Web Mercator is turned into degrees.
    pub fn settle(
        lines: &mut [Vec<[f64; 2]>],
        name: Option<&str>,
        import: &Import,
        feature_of: impl Fn(usize) -> usize,
        notes: &mut Notes,
    ) -> Result<Self> {
        let all = |lines: &[Vec<[f64; 2]>], holds: fn([f64; 2]) -> bool, otherwise: &str| {
            let stray =
                |(line, points): (usize, &Vec<_>)| Some((line, *points.iter().find(|&&at| !holds(at))?));
            lines.iter().enumerate().find_map(stray).map_or(Ok(()), |(line, [x, y])| {
                Err(Error::input(format!(
                    "feature {}: the point ({x:?}, {y:?}) {otherwise}",
                    feature_of(line)
                )))
            })
        };
        all(lines, |[x, y]| x.abs().max(y.abs()) <= QUANTITY, "is too far out to be on any map")?;
        let system = name.map_or(System::Unknown, System::named);
        // By majority, so that one stray point is an error rather than a change of units.
        let small = lines.iter().filter(|line| line[0].iter().all(|value| value.abs() <= 180.0)).count();
        let [x0, y0] = lines[0][0];
        let is_near = |&[x, y]: &[f64; 2]| {
            (x - x0).abs().min((360.0 - (x - x0).abs()).abs()).max((y - y0).abs()) < TOWN
        };
        let is_small = 2 * small > lines.len();
        let is_town_in_degrees = is_small && lines.iter().flatten().all(is_near);
        let is_degrees = system == System::Degrees || is_town_in_degrees;
        match (system, import.length_unit) {
            (System::WebMercator, _) if !is_degrees => {
                lines.iter_mut().flatten().for_each(|point| *point = from_mercator(*point));
                all(lines, units::is_on_earth, "is off the Web Mercator map")?;
                notes.push("the coordinates are Web Mercator, and become longitude and latitude".into());
                Ok(Self::DEGREES)
            }
            (_, Some(scale)) if !is_degrees => {
                notes.push("the coordinates are read as projected, in the unit of --length-unit".into());
                Ok(Self { crs: Crs::Plane, scale })
            }
            (System::Metres, _) if !is_degrees => Ok(Self { crs: Crs::Plane, scale: 1.0 }),
            _ if is_degrees || is_small => {
                let otherwise = "is no longitude and latitude, in that order. For projected coordinates, \
                                 set --length-unit and remove any `crs` that says degrees";
                all(lines, units::is_on_earth, otherwise)?;
                if import.length_unit.is_some() || name.is_some() && system != System::Degrees {
                    notes.push(
                        "the coordinates are degrees, so a unit or a projection for them is ignored".into(),
                    );
                } else if !is_degrees {
                    notes.push(
                        "read as degrees, the map is very large; if it is projected, set --length-unit"
                            .into(),
                    );
                }
                Ok(Self::DEGREES)
            }
            _ => {
                notes.push(
                    "the coordinates are projected, and taken to be metres; for feet set --length-unit ft"
                        .into(),
                );
                Ok(Self { crs: Crs::Plane, scale: 1.0 })
            }
        }
    }

    pub fn metres(self, points: &[[f64; 2]]) -> f64 {
        units::length(self.crs, points) * self.scale
    }

    /// A map to metres on a plane, true enough near `origin` to tell what touches what.
    pub fn flattener(self, origin: [f64; 2]) -> impl Fn([f64; 2]) -> [f64; 2] {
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

fn from_mercator([x, y]: [f64; 2]) -> [f64; 2] {
    [(x / MERCATOR_RADIUS).to_degrees(), (y / MERCATOR_RADIUS).sinh().atan().to_degrees()]
}
