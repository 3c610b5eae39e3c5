//! Where a plan goes.

use crate::destination::{self, refusal};
use crate::terminal;
use hdcarp::internal::{DistanceUnit, TimeOfDay, table};
use hdcarp::{Error, ErrorKind, Export, ExportFormat, Instance, Plan, Result};
use std::cell::LazyCell;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// In a file's name, this asks for one file per vehicle.
const PER_VEHICLE: &str = "{vehicle}";

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print the plan as JSON, in place of the table
    #[arg(long)]
    json: bool,
    /// Write a .json plan, .html report, .txt directions, .svg map, .geojson, .gpx or .csv route sheet; may be
    /// repeated. With {vehicle} in the name, each vehicle gets its own file
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// Show times of day, counted from this one. The instance's times must be minutes
    #[arg(long, value_name = "HH:MM", value_parser = text_of::<TimeOfDay>)]
    start_time: Option<String>,
    /// Show distances in km or mi [default: km]
    #[arg(long, value_name = "UNIT", value_parser = text_of::<DistanceUnit>)]
    distance_unit: Option<String>,
}

/// Checks a value before the solve, and keeps it as the text that `Export::set` takes.
fn text_of<T: FromStr<Err = Error>>(text: &str) -> Result<String> {
    text.parse::<T>().map(|_| text.to_owned())
}

/// One file to write.
struct Target {
    path: PathBuf,
    /// `None` for the plan file.
    format: Option<ExportFormat>,
    vehicle: Option<usize>,
}

impl Output {
    /// Fails before the solve, rather than after it, if a file could not be written. `read` has the files
    /// that the import read.
    pub fn prepare(&self, instance: &Instance, read: &[PathBuf]) -> Result<()> {
        for Target { path, format, .. } in self.targets(instance)? {
            if let Some(Err(error)) = format.map(|format| format.accepts(instance)) {
                return Err(refusal(&path, error.kind(), error));
            }
            match destination::check(&path, read) {
                // A plan may replace the plan that it started from.
                Err(_) if format.is_none() && path.is_file() && Plan::load(&path).is_ok() => {
                    destination::check_writable(&path)?;
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Writes the files, and prints the table or the plan.
    pub fn deliver(&self, instance: &Instance, plan: &Plan) -> Result<()> {
        self.deliver_beside(instance, plan, None)
    }

    /// As [`deliver`](Self::deliver), with the present routes' figures beside the plan's. It tries every
    /// destination before it reports a failure, and then makes sure that the plan is kept somewhere.
    pub fn deliver_beside(&self, instance: &Instance, plan: &Plan, present: Option<Export>) -> Result<()> {
        let export = LazyCell::new(|| self.export(instance, plan, present));
        let (mut failures, mut kept_in) = (Vec::new(), None);
        for Target { path, format, vehicle } in self.targets(instance)? {
            let written = match format {
                None => plan.save(&path).map(|()| kept_in = Some(path)),
                Some(format) => (export.clone())
                    .and_then(|export| vehicle.map_or(Ok(export), |vehicle| export.vehicle(vehicle)))
                    .and_then(|export| export.save(format, path)),
            };
            failures.extend(written.err());
        }
        let text = if self.json { Ok(plan.to_json()) } else { export.clone().map(|export| table(&export)) };
        failures.extend(text.and_then(|text| terminal::print(&text)).err());
        failures.dedup();
        let Some(last) = failures.pop() else { return Ok(()) };
        failures.iter().for_each(|failure| terminal::note(&format!("hdcarp: {failure}")));
        let whereabouts = match kept_in.or_else(|| save_elsewhere(plan)) {
            Some(path) => format!("the plan is saved as {}", path.display()),
            None => format!("no folder can take the plan, so here it is:\n{}", plan.to_json()),
        };
        Err(Error::new(last.kind(), format!("{last}; {whereabouts}")))
    }

    fn export<'a>(
        &self,
        instance: &'a Instance,
        plan: &'a Plan,
        present: Option<Export<'a>>,
    ) -> Result<Export<'a>> {
        let mut export = present.into_iter().fold(Export::new(instance, plan)?, Export::beside);
        for (name, value) in [("start-time", &self.start_time), ("distance-unit", &self.distance_unit)] {
            export = value.iter().try_fold(export, |export, value| export.set(name, value))?;
        }
        Ok(export)
    }

    fn targets(&self, instance: &Instance) -> Result<Vec<Target>> {
        let mut targets = Vec::new();
        for path in &self.output {
            let format = format_of(path)?;
            let Some(pattern) = path.to_str().filter(|path| path.contains(PER_VEHICLE)) else {
                targets.push(Target { path: path.clone(), format, vehicle: None });
                continue;
            };
            if format.is_none() {
                let cause = format!("a plan file holds every vehicle, so its name cannot have {PER_VEHICLE}");
                return Err(refusal(path, ErrorKind::InvalidInput, cause));
            }
            for (vehicle, name) in file_names(instance).iter().enumerate() {
                let path = pattern.replace(PER_VEHICLE, name).into();
                targets.push(Target { path, format, vehicle: Some(vehicle) });
            }
        }
        Ok(targets)
    }
}

/// Saves a plan under a new name in the working folder, or else in the one for temporary files.
fn save_elsewhere(plan: &Plan) -> Option<PathBuf> {
    let name = format!("hdcarp-plan-{:08x}.json", RandomState::new().hash_one(()) as u32);
    let folders = std::env::current_dir().into_iter().chain([std::env::temp_dir()]);
    folders.map(|folder| folder.join(&name)).find(|path| !path.exists() && plan.save(path).is_ok())
}

/// A name with no extension, such as /dev/stdout, gets the plan file.
fn format_of(path: &Path) -> Result<Option<ExportFormat>> {
    let extension = path.extension().filter(|extension| !extension.eq_ignore_ascii_case("json"));
    extension.map(|extension| extension.to_string_lossy().parse()).transpose().map_err(|_| {
        let cause = "its extension must be json, html, txt, svg, geojson, gpx or csv";
        refusal(path, ErrorKind::InvalidInput, cause)
    })
}

/// The vehicles' ids as parts of file names, or their indices if two would be alike.
fn file_names(instance: &Instance) -> Vec<String> {
    let safe = |id: &str| id.chars().take(60).map(|c| if c.is_alphanumeric() { c } else { '-' }).collect();
    let ids = instance.vehicles().iter().map(|vehicle| vehicle.id.as_deref().filter(|id| !id.is_empty()));
    let names: Vec<String> = ids.enumerate().map(|(index, id)| id.map_or(index.to_string(), safe)).collect();
    let distinct: std::collections::HashSet<_> = names.iter().map(|name| name.to_lowercase()).collect();
    if distinct.len() == names.len() {
        names
    } else {
        (0..names.len()).map(|index| index.to_string()).collect()
    }
}
