//! `hdcarp generate`.

use crate::{destination, terminal};
use hdcarp::{Error, ErrorKind, Generator, Instance, Recipe, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// paper: times from the map. published: random times, as in the paper's files
    #[arg(long, value_name = "NAME", default_value_t)]
    recipe: Recipe,
    /// Cut pieces from this instance's streets [default: made-up streets]
    #[arg(long, value_name = "INSTANCE")]
    network: Option<PathBuf>,
    /// Arcs, required or not [default: 100, or 4 for every 3 tasks]
    #[arg(long, value_name = "N")]
    arcs: Option<usize>,
    /// Required arcs [default: by the recipe]
    #[arg(long, value_name = "N")]
    tasks: Option<usize>,
    /// Vehicles
    #[arg(long, value_name = "N", default_value_t = 5)]
    vehicles: usize,
    /// Priority classes
    #[arg(long, value_name = "N", default_value_t = 3)]
    classes: usize,
    /// Seeds the instance; with --count, the first one
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Write this many instances into the --output folder, as SEED.json
    #[arg(long, value_name = "N", requires = "output", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    count: Option<u64>,
    /// The instance file, or with --count a folder [default: standard output]
    #[arg(long, short, value_name = "PATH")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let mut generator = Generator::new(args.recipe).vehicles(args.vehicles).classes(args.classes);
    generator = args.arcs.into_iter().fold(generator, Generator::arcs);
    generator = args.tasks.into_iter().fold(generator, Generator::tasks);
    if let Some(path) = &args.network {
        generator = generator.network(&Instance::load(path)?);
    }
    // Made first, so that bad sizes leave no empty folder behind.
    let first = generator.generate(args.seed)?;
    let (folder, count) = match (&args.output, args.count) {
        (None, _) => return terminal::print(&first.to_json()),
        (Some(file), None) => return destination::check(file, &[]).and_then(|()| first.save(file)),
        (Some(folder), Some(count)) => (folder, count),
    };
    std::fs::create_dir_all(folder)
        .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot create {}: {cause}", folder.display())))?;
    let bar = terminal::Bar::new();
    for made in 0..count {
        let seed = args.seed.wrapping_add(made);
        bar.show(made as f64 / count as f64, String::new);
        let file = folder.join(format!("{seed}.json"));
        destination::check_unread(&file, args.network.as_slice())?;
        generator.generate(seed)?.save(file)?;
    }
    Ok(())
}
