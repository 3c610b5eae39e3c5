//! Views of a plan for drivers, dispatchers and GIS.

mod directions;
mod drawing;
mod geojson;
mod gpx;
mod legs;
mod report;
mod shapes;
mod sheet;
mod summary;
mod svg;
#[cfg(feature = "cli")]
mod table;
mod text;
mod units;
mod view;

use super::projection::Globe;
use crate::{Error, Instance, Plan, Result, check, files};
use std::{path::Path, str::FromStr};
use units::{DistanceUnit, TimeOfDay};
use view::View;

/// A way to show a plan. It is parsed from its file extension, such as `"gpx"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A feature for each step, for GIS.
    GeoJson,
    /// A route of cues and a track for each vehicle, for navigation devices.
    Gpx,
    /// A route sheet with street names and times.
    Csv,
    /// A map.
    Svg,
    /// An interactive report in one file that works offline.
    Html,
    /// Turn-by-turn directions for each vehicle, as plain text: `"txt"`.
    Directions,
}

impl FromStr for ExportFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "geojson" => Ok(Self::GeoJson),
            "gpx" => Ok(Self::Gpx),
            "csv" => Ok(Self::Csv),
            "svg" => Ok(Self::Svg),
            "html" | "htm" => Ok(Self::Html),
            "txt" => Ok(Self::Directions),
            _ => {
                Err(Error::input(format!("unknown format {name:?}: use geojson, gpx, csv, svg, html or txt")))
            }
        }
    }
}

impl ExportFormat {
    /// Says, before any solve, whether plans for this instance can be shown in this format.
    ///
    /// # Errors
    /// `Unsupported` if a map has no coordinates to draw, or GPX no longitudes and latitudes.
    pub fn accepts(self, instance: &Instance) -> Result<()> {
        match self {
            Self::Csv | Self::Html | Self::Directions => Ok(()),
            _ if !shapes::has_coordinates(instance) => Err(Error::unsupported(
                "the instance has no coordinates (`nodes` or `geometry`) to draw; csv, html and txt need none",
            )),
            Self::Gpx if Globe::of(instance).is_none() => Err(Error::unsupported(
                "GPX needs longitudes and latitudes, and the instance has no known `crs`; for a map, set --crs",
            )),
            Self::GeoJson | Self::Gpx | Self::Svg => Ok(()),
        }
    }
}

/// A plan with its instance, ready to be shown.
///
/// ```
/// use hdcarp::{Export, ExportFormat, Instance, Options};
///
/// let town = Instance::load("examples/riverside.json")?;
/// let plan = hdcarp::solve(&town, &Options::new().iterations(100))?;
/// let track = Export::new(&town, &plan)?.vehicle(0)?.render(ExportFormat::Gpx)?;
/// assert!(track.contains("<name>Plough A</name>"));
/// # Ok::<(), hdcarp::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Export<'a> {
    instance: &'a Instance,
    plan: &'a Plan,
    only: Option<usize>,
    start_time: Option<TimeOfDay>,
    distance_unit: DistanceUnit,
    present: Option<(&'a Instance, &'a Plan)>,
}

impl<'a> Export<'a> {
    /// Shows every vehicle.
    ///
    /// # Errors
    /// `InvalidPlan` if the plan fails [`check`].
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Result<Self> {
        check(instance, plan)?;
        Ok(Self {
            instance,
            plan,
            only: None,
            start_time: None,
            distance_unit: DistanceUnit::default(),
            present: None,
        })
    }

    /// Shows only the route at this index. Completion times stay those of the whole plan.
    ///
    /// # Errors
    /// `InvalidInput` if there is no such vehicle.
    pub fn vehicle(self, index: usize) -> Result<Self> {
        let fleet = self.plan.routes.len();
        if index >= fleet {
            return Err(Error::input(format!("there is no vehicle {index}: the fleet has {fleet}")));
        }
        Ok(Self { only: Some(index), ..self })
    }

    /// Sets how times and distances are shown, by the name of the command's flag.
    ///
    /// | name | value |
    /// |---|---|
    /// | `start-time` | The time of day at which the plan's clock starts, such as `05:30`. Times must be minutes |
    /// | `distance-unit` | `km`, the default, or `mi` |
    ///
    /// # Errors
    /// `InvalidInput` for any other name or value.
    pub fn set(self, name: &str, value: &str) -> Result<Self> {
        match name.replace('_', "-").as_str() {
            "start-time" => Ok(Self { start_time: Some(value.parse()?), ..self }),
            "distance-unit" => Ok(Self { distance_unit: value.parse()?, ..self }),
            _ => Err(Error::input(format!("unknown option {name:?}: use start-time or distance-unit"))),
        }
    }

    /// Shows the figures of the routes that are driven today beside the plan's, in the report.
    #[must_use]
    pub fn beside(self, present: Self) -> Self {
        Self { present: Some((present.instance, present.plan)), ..self }
    }

    /// The text of a file in this format.
    ///
    /// # Errors
    /// Those of [`ExportFormat::accepts`].
    pub fn render(&self, format: ExportFormat) -> Result<String> {
        format.accepts(self.instance)?;
        let view = View::new(self);
        match format {
            ExportFormat::GeoJson => Ok(geojson::write(&view)),
            ExportFormat::Gpx => Ok(gpx::write(&view)),
            ExportFormat::Csv => sheet::write(&view),
            ExportFormat::Svg => Ok(svg::write(&view)),
            ExportFormat::Html => Ok(report::write(&view)),
            ExportFormat::Directions => Ok(directions::text::write(&view)),
        }
    }

    /// Writes a file in this format, whole or not at all.
    ///
    /// # Errors
    /// Those of [`render`](Self::render), and `Io`.
    pub fn save(&self, format: ExportFormat, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), self.render(format)?.as_bytes())
    }
}

/// What the command shares with this module.
#[cfg(feature = "cli")]
pub mod internal {
    pub use super::drawing::class_colour;
    pub use super::text::{align, cell, count, figure, printable, tidy, xml};
    pub use super::units::{Clock, DistanceUnit, TimeOfDay};

    /// The tables that the command prints.
    pub fn table(export: &super::Export) -> String {
        super::table::write(&super::View::new(export))
    }
}
