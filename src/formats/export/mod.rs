//! Views of a plan for drivers, dispatchers and GIS.

mod drawing;
mod geojson;
mod gpx;
mod legs;
mod report;
mod sheet;
mod svg;
pub(crate) mod text;

use crate::{Error, Instance, Plan, Result, check, files};
use legs::Shapes;
use std::{path::Path, str::FromStr};

/// A way to show a plan. It is parsed from its file extension, such as `"gpx"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ExportFormat {
    /// A feature for each step, for GIS.
    GeoJson,
    /// A track for each vehicle, for navigation devices.
    Gpx,
    /// A route sheet with street names and times.
    Csv,
    /// A map.
    Svg,
    /// An interactive report in one file that works offline.
    Html,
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
            _ => Err(Error::input(format!("unknown format {name:?}: use geojson, gpx, csv, svg or html"))),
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
            Self::Csv | Self::Html => Ok(()),
            _ if !legs::has_coordinates(instance) => Err(Error::unsupported(
                "the instance has no coordinates (`nodes` or `geometry`) to draw; csv and html need none",
            )),
            Self::Gpx if instance.crs() != crate::Crs::Wgs84 => Err(Error::unsupported(
                "GPX needs longitudes and latitudes, and the instance's `crs` is not wgs84",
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
}

impl<'a> Export<'a> {
    /// Shows every vehicle.
    ///
    /// # Errors
    /// `InvalidPlan` if the plan fails [`check`].
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Result<Self> {
        check(instance, plan)?;
        Ok(Self { instance, plan, only: None })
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

    /// The text of a file in this format.
    ///
    /// # Errors
    /// Those of [`ExportFormat::accepts`].
    pub fn render(&self, format: ExportFormat) -> Result<String> {
        format.accepts(self.instance)?;
        let shapes = Shapes::new(self.instance);
        match format {
            ExportFormat::GeoJson => Ok(geojson::write(self, &shapes)),
            ExportFormat::Gpx => Ok(gpx::write(self, &shapes)),
            ExportFormat::Csv => sheet::write(self),
            ExportFormat::Svg => Ok(svg::write(self, &shapes)),
            ExportFormat::Html => Ok(report::write(self, &shapes)),
        }
    }

    /// Writes a file in this format, whole or not at all.
    ///
    /// # Errors
    /// Those of [`render`](Self::render), and `Io`.
    pub fn save(&self, format: ExportFormat, path: impl AsRef<Path>) -> Result<()> {
        files::write(path.as_ref(), self.render(format)?.as_bytes())
    }

    fn title(&self) -> &str {
        self.instance.name().unwrap_or("Route plan")
    }

    /// The arcs that nobody serves. The instance says which: a plan file need not list them.
    fn skipped(&self) -> impl Iterator<Item = (usize, &crate::Arc)> {
        self.instance.arcs().iter().enumerate().filter(|(_, arc)| arc.skipped_class > 0)
    }
}
