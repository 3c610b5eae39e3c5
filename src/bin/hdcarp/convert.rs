//! `hdcarp convert`.

use crate::{input::Input, terminal};
use hdcarp::{Error, ErrorKind, Instance, Result};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// Write the instance to this JSON file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    let Some(path) = &args.output else { return terminal::print(&args.input.load()?.to_json()) };
    check_target(path, args.input.path())?;
    let instance = args.input.load()?;
    instance.save(path)?;
    terminal::print(&format!("{}: {}\n", path.display(), summary(&instance)))
}

/// An instance holds less than the map that it came from, so it must not take the map's place.
fn check_target(target: &Path, source: &Path) -> Result<()> {
    let refuse =
        |why| Err(Error::new(ErrorKind::InvalidInput, format!("--output {}: {why}", target.display())));
    if fs::canonicalize(target)
        .is_ok_and(|target| fs::canonicalize(source).is_ok_and(|source| source == target))
    {
        return refuse("that is the file being read; choose another name");
    }
    if target.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("json")) {
        return refuse("an instance is saved as .json");
    }
    Ok(())
}

fn summary(instance: &Instance) -> String {
    let mut tasks = vec![0; instance.classes() + 1];
    instance.arcs().iter().for_each(|arc| tasks[arc.class as usize] += 1);
    let classes =
        tasks.iter().enumerate().skip(1).map(|(class, count)| format!(", {count} in class {class}"));
    format!(
        "{} arcs{}; vehicles: {}",
        instance.arcs().len(),
        classes.collect::<String>(),
        instance.vehicles().len()
    )
}
