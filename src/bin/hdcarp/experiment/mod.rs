//! `hdcarp experiment`: the paper's comparison of methods, on any folder of instances.

mod folder;
mod markdown;
mod paper;
mod plot;
mod sheets;
mod summary;
mod trials;

use crate::{destination, search::seconds, terminal};
use hdcarp::{Error, ErrorKind, Method, Result, Variant};
use paper::Paper;
use std::{fs, io, num::NonZeroUsize, path::Path, path::PathBuf, time::Duration};
use summary::Report;

#[derive(clap::Args)]
pub struct Args {
    /// A folder of .npz and .json instances. Each subfolder is a group; other files are grouped by size
    folder: PathBuf,
    /// The folder for the tables and the plot
    #[arg(long, short, value_name = "FOLDER")]
    output: PathBuf,
    /// The methods to run
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', default_value = ALL_METHODS)]
    methods: Vec<Method>,
    /// The variants to run
    #[arg(long, value_name = "P,U", value_delimiter = ',', default_value = "P,U")]
    variants: Vec<Variant>,
    /// Take every Nth file of each group, from its first
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// The limit for exact and milp on each file; the other methods stop on their work budgets
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10", allow_negative_numbers = true)]
    time_limit: Duration,
    /// Files solved at once, each on one thread
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    /// Seeds the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Figures to show beside ours: a CSV file with the columns group, variant, method, class,
    /// mean_completion, gap_percent and seconds
    #[arg(long, value_name = "FILE")]
    paper: Option<PathBuf>,
}

const ALL_METHODS: &str = "greedy,local,ils,ea,aco,rl,hrda,auto,exact,milp";

type Render = fn(&Report) -> String;

const OUTPUTS: [(&str, Render); 5] = [
    ("runs.csv", sheets::runs),
    ("summary.csv", sheets::summary),
    ("variants.csv", sheets::variants),
    ("tables.md", markdown::render),
    ("quality.svg", plot::render),
];

pub fn run(args: &Args) -> Result<()> {
    refuse_repeats("--methods", &args.methods)?;
    refuse_repeats("--variants", &args.variants)?;
    let paper = args.paper.as_deref().map(Paper::load).transpose()?.unwrap_or_default();
    let listing = folder::list(&args.folder, args.every)?;
    prepare_output(args)?;

    let cancel = terminal::interrupt_flag();
    let files = trials::run_all(args, &listing.entries, &cancel);
    let report = Report::new(args, &listing, &files, &paper);
    for (name, render) in OUTPUTS {
        hdcarp::internal::write(&args.output.join(name), render(&report).as_bytes())?;
    }
    terminal::print(&markdown::overview(&report))?;

    let failure = |kind, what: String| {
        Err(Error::new(kind, format!("{what}; see {}", args.output.join("tables.md").display())))
    };
    let outcomes = files.iter().flat_map(|file| &file.trials).map(|trial| &trial.outcome);
    match outcomes
        .filter(|outcome| outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::InvalidPlan))
        .count()
    {
        0 if files.len() == listing.entries.len() => Ok(()),
        0 => failure(
            ErrorKind::Cancelled,
            format!("stopped after {} of {} files", files.len(), listing.entries.len()),
        ),
        invalid => failure(ErrorKind::InvalidPlan, format!("{invalid} of the plans failed the check")),
    }
}

fn refuse_repeats<T: PartialEq + std::fmt::Display>(flag: &str, values: &[T]) -> Result<()> {
    match values.iter().enumerate().find(|&(index, value)| values[..index].contains(value)) {
        Some((_, value)) => Err(Error::new(ErrorKind::InvalidInput, format!("{flag} names {value} twice"))),
        None => Ok(()),
    }
}

/// Fails before the long run, rather than after it, if the results could not be saved.
fn prepare_output(args: &Args) -> Result<()> {
    fs::create_dir_all(&args.output).map_err(|cause| cannot("write", &args.output, &cause))?;
    OUTPUTS.iter().try_for_each(|(name, _)| destination::check(&args.output.join(name), &[]))
}

fn cannot(action: &str, path: &Path, cause: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action} {}: {cause}", path.display()))
}
