//! `hdcarp fleet`: how soon each class is done, against the number of vehicles.

mod plot;
mod tables;

use crate::{destination, input::Input, search, search::Search, terminal};
use hdcarp::internal::{Clock, count};
use hdcarp::{Error, ErrorKind, Imported, Instance, Options, Plan, Result};
use std::path::{Path, PathBuf};

/// Each size is a whole solve, so a larger one is surely a slip.
const LARGEST_SIZE: usize = 10_000;

#[derive(clap::Args)]
#[command(mut_arg("initial", |initial| initial.hide(true).conflicts_with("sizes")))]
#[command(mut_arg("time_limit", |limit| limit.help("Stop each size's solve after this long [default: a work budget]")))]
pub struct Args {
    /// The numbers of vehicles to try, such as 2-8 or 4,6,10-12. A size takes the fleet's first vehicles,
    /// and copies of its last if there are too few
    #[arg(long, value_name = "N-N,...", value_parser = sizes)]
    sizes: Sizes,
    /// Write the table as .csv, or a plot as .svg; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    search: Search,
}

/// Ascending, and each only once.
#[derive(Clone)]
struct Sizes(Vec<usize>);

fn sizes(text: &str) -> Result<Sizes, String> {
    let mut sizes = Vec::new();
    for part in text.split(',') {
        let (low, high) = part.split_once('-').unwrap_or((part, part));
        match (low.trim().parse::<usize>(), high.trim().parse::<usize>()) {
            (Ok(low @ 1..), Ok(high @ ..=LARGEST_SIZE)) if low <= high => sizes.extend(low..=high),
            _ => return Err(format!("it must be numbers from 1 to {LARGEST_SIZE}, or ranges such as 2-8")),
        }
    }
    sizes.sort_unstable();
    sizes.dedup();
    Ok(Sizes(sizes))
}

/// The sizes that were tried on one instance.
struct Study<'a> {
    instance: &'a Instance,
    clock: Clock,
    trials: Vec<Trial>,
}

struct Trial {
    size: usize,
    /// The plan, or why there is none.
    outcome: Result<Plan>,
}

impl Study<'_> {
    fn plans(&self) -> impl DoubleEndedIterator<Item = (usize, &Plan)> {
        self.trials.iter().filter_map(|trial| Some((trial.size, trial.outcome.as_ref().ok()?)))
    }
}

pub fn run(args: &Args) -> Result<()> {
    let Imported { instance, files, .. } = args.input.import()?;
    let writers = args.output.iter().map(|path| destination::check(path, &files).and_then(|()| writer(path)));
    let writers: Vec<Writer> = writers.collect::<Result<_>>()?;
    let options = args.search.options()?;
    let mut study = Study { instance: &instance, clock: Clock::new(&instance, None), trials: Vec::new() };
    for &size in &args.sizes.0 {
        let smaller = study.plans().next_back().map(|(_, plan)| plan);
        let outcome = match resized(&instance, size) {
            Ok(instance) => solve(&instance, &options, smaller),
            // The whole fleet made a valid instance, so this one lacks a vehicle that some street needs.
            Err(fault) if fault.kind() == ErrorKind::InvalidInput => {
                Err(Error::new(ErrorKind::Infeasible, fault.to_string()))
            }
            Err(fault) => Err(fault),
        };
        // An option that no size can use ends the command. A later failure leaves the rows before it.
        let is_refusal =
            |fault: &Error| matches!(fault.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported);
        if study.plans().next().is_none() && outcome.as_ref().is_err_and(is_refusal) {
            return outcome.map(drop);
        }
        study.trials.push(Trial { size, outcome });
        if terminal::interrupt_flag().is_cancelled() {
            terminal::note(&format!("note: stopped during the solve for {}", count(size, "vehicle")));
            break;
        }
    }
    let mut outcome = terminal::print(&tables::for_people(&study));
    for (path, write) in args.output.iter().zip(writers) {
        outcome = outcome.and(hdcarp::internal::write(path, write(&study).as_bytes()));
    }
    let none = || Error::new(ErrorKind::NoPlanFound, "no size has a plan");
    outcome.and(study.plans().next().map(drop).ok_or_else(none))
}

type Writer = fn(&Study) -> String;

fn writer(path: &Path) -> Result<Writer> {
    match path.extension().map(|extension| extension.to_ascii_lowercase()) {
        Some(extension) if extension == "csv" => Ok(tables::csv),
        Some(extension) if extension == "svg" => Ok(plot::render),
        _ => Err(destination::refusal(path, ErrorKind::InvalidInput, "its extension must be csv or svg")),
    }
}

/// The instance with its first vehicles, and then copies of its last. A copy keeps the id, and with it the
/// streets that the vehicle may enter and serve.
fn resized(instance: &Instance, size: usize) -> Result<Instance> {
    let (fleet, mut builder) = (instance.vehicles(), instance.to_builder());
    // Every size must serve the same streets.
    builder.vehicles(0).skip_unreachable(false);
    for vehicle in fleet.iter().chain(fleet.last().into_iter().cycle()).take(size) {
        builder.vehicle(vehicle.clone());
    }
    builder.build()
}

/// Solves afresh. If that does worse than the plan for a smaller fleet, it goes on from that plan instead.
fn solve(instance: &Instance, options: &Options, smaller: Option<&Plan>) -> Result<Plan> {
    let fresh = search::solve(instance, options.clone());
    let Some(smaller) = smaller.and_then(|plan| with_idle_vehicles(plan, instance)) else { return fresh };
    match &fresh {
        Ok(plan) if plan.compare(&smaller, instance).is_le() => fresh,
        _ => search::solve(instance, options.clone().initial(smaller)).or(fresh),
    }
}

/// The plan for a larger fleet whose other vehicles stay where they are, if they may.
fn with_idle_vehicles(plan: &Plan, instance: &Instance) -> Option<Plan> {
    let (mut plan, mut idle) = (plan.clone(), plan.routes.first()?.clone());
    (idle.load, idle.steps, idle.refills) = (0.0, Vec::new(), Vec::new());
    plan.routes.resize(instance.vehicles().len(), idle);
    hdcarp::check(instance, &plan).ok().map(|()| plan)
}
