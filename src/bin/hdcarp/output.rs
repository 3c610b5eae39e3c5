//! Where a plan goes.

use crate::{table, terminal};
use hdcarp::{Error, ErrorKind, Export, ExportFormat, Instance, Plan, Result};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

/// In a file's name, this asks for one file per vehicle.
const PER_VEHICLE: &str = "{vehicle}";

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print the plan as JSON, in place of the table
    #[arg(long)]
    json: bool,
    /// Write a .json plan, .html report, .svg map, .geojson, .gpx or .csv route sheet; may be repeated.
    /// With {vehicle} in the name, each vehicle gets its own file
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
}

/// One file to write.
struct Target {
    path: PathBuf,
    /// `None` for the plan file.
    format: Option<ExportFormat>,
    vehicle: Option<usize>,
}

impl Output {
    /// Fails before the solve, rather than after it, if a file could not be written.
    pub fn prepare(&self, instance: &Instance) -> Result<()> {
        let inputs = named_files(&["-o", "--output"]);
        for Target { path, format, .. } in self.targets(instance)? {
            format
                .map_or(Ok(()), |format| format.accepts(instance))
                .map_err(|error| refusal(&path, &error))?;
            // A plan may replace the plan that it started from.
            if inputs.contains(&resolve(&path)) && path.is_file() && Plan::load(&path).is_err() {
                return Err(refusal(
                    &path,
                    &Error::new(ErrorKind::InvalidInput, "it is an input of this command"),
                ));
            }
            check_writable(&path)?;
        }
        Ok(())
    }

    /// Tries every destination before it reports a failure, so that one bad file does not cost the plan.
    pub fn deliver(&self, instance: &Instance, plan: &Plan) -> Result<()> {
        let (targets, mut export) = (self.targets(instance)?, None);
        let mut outcome = Ok(());
        for Target { path, format, vehicle } in targets {
            outcome = outcome.and(match format {
                None => plan.save(path),
                Some(format) => (export.get_or_insert_with(|| Export::new(instance, plan)).clone())
                    .and_then(|export| vehicle.map_or(Ok(export), |vehicle| export.vehicle(vehicle)))
                    .and_then(|export| export.save(format, path)),
            });
        }
        outcome.and(terminal::print(&if self.json { plan.to_json() } else { table::render(instance, plan) }))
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
                return Err(refusal(path, &Error::new(ErrorKind::InvalidInput, cause)));
            }
            for (vehicle, name) in file_names(instance).iter().enumerate() {
                let path = pattern.replace(PER_VEHICLE, name).into();
                targets.push(Target { path, format, vehicle: Some(vehicle) });
            }
        }
        Ok(targets)
    }
}

/// A name with no extension, such as /dev/stdout, gets the plan file.
fn format_of(path: &Path) -> Result<Option<ExportFormat>> {
    let extension = path.extension().filter(|extension| !extension.eq_ignore_ascii_case("json"));
    extension.map(|extension| extension.to_string_lossy().parse()).transpose().map_err(|_| {
        let cause = "its extension must be json, html, svg, geojson, gpx or csv";
        refusal(path, &Error::new(ErrorKind::InvalidInput, cause))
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

fn refusal(path: &Path, cause: &Error) -> Error {
    Error::new(cause.kind(), format!("cannot write {}: {cause}", path.display()))
}

/// One name for a file, however it is spelt and whether or not it exists yet.
pub fn resolve(path: &Path) -> PathBuf {
    let in_folder =
        || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// The command line's words as files, but for the values of `flags`: whichever flag reads a file, it is here.
pub fn named_files(flags: &[&str]) -> Vec<PathBuf> {
    let mut words = std::env::args_os().skip(2);
    let mut files = Vec::new();
    while let Some(word) = words.next() {
        match word.to_str().filter(|word| word.starts_with('-')).map(|flag| flag.split_once('=').ok_or(flag))
        {
            None => files.push(resolve(word.as_ref())),
            Some(Ok((flag, value))) if !flags.contains(&flag) => files.push(resolve(value.as_ref())),
            Some(Err(flag)) if flags.contains(&flag) => drop(words.next()),
            Some(_) => {}
        }
    }
    files
}

/// Tries what writing will need, and leaves any existing file as it is.
fn check_writable(path: &Path) -> Result<()> {
    let failed = |cause: String| refusal(path, &Error::new(ErrorKind::Io, cause));
    if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(failed("it is a folder".to_owned()));
    }
    let target = resolve(path);
    let probe = match fs::metadata(path) {
        // Opening a pipe or a device would already mean something to its reader.
        Ok(metadata) if !metadata.is_file() => return Ok(()),
        Err(_) if !path.is_symlink() => target,
        _ => target.with_file_name(format!(".hdcarp-{}.tmp", std::process::id())),
    };
    File::create_new(&probe).and_then(|_| fs::remove_file(&probe)).map_err(|cause| failed(cause.to_string()))
}
