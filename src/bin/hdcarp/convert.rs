//! `hdcarp convert`.

use crate::{destination, input::Input, terminal};
use hdcarp::{ErrorKind, Imported, Instance, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// Write the instance to this JSON file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub fn run(args: &Args) -> Result<()> {
    let Some(path) = &args.output else {
        return terminal::print(&args.input.import_to_save()?.instance.to_json());
    };
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("json")) {
        return Err(destination::refusal(path, ErrorKind::InvalidInput, "an instance is saved as .json"));
    }
    let Imported { instance, files, .. } = args.input.import_to_save()?;
    destination::check(path, &files)?;
    instance.save(path)?;
    terminal::print(&format!("{}: {}\n", path.display(), summary(&instance)))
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
