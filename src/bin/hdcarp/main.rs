//! The `hdcarp` command.

mod best;
mod chart;
mod check;
mod convert;
mod destination;
mod experiment;
mod fleet;
mod generate;
mod input;
mod output;
mod replan;
mod routes;
mod rules;
mod search;
mod solve;
mod terminal;
mod train;

use clap::Parser;
use hdcarp::ErrorKind;
use std::process::ExitCode;

/// Plans which plough, gritter or sweeper serves which street, the most urgent class first.
#[derive(Parser)]
#[command(name = "hdcarp", version, after_help = EXIT_STATUS)]
enum Command {
    /// Find a plan for an instance or a street map
    Solve(solve::Args),
    /// Verify a plan against its instance
    Check(check::Args),
    /// Save a street map or benchmark file as an instance
    Convert(convert::Args),
    /// Plan again from the middle of a plan
    Replan(replan::Args),
    /// Solve for a range of fleet sizes, and compare them
    Fleet(fleet::Args),
    /// Score the routes that are driven today, from a table of streets
    Routes(routes::Args),
    /// Check several plans for an instance, and keep the best
    Best(best::Args),
    /// Make random instances
    Generate(generate::Args),
    /// Train the policy of the rl and hrda methods
    Train(train::Args),
    /// Run the paper's comparison of methods on a folder of instances
    Experiment(experiment::Args),
}

const EXIT_STATUS: &str =
    "Exit status: 0 done, 1 the plan is invalid, 2 bad input or usage, 3 no feasible plan.";

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Solve(args) => solve::run(args),
        Command::Check(args) => check::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Replan(args) => replan::run(&args),
        Command::Fleet(args) => fleet::run(&args),
        Command::Routes(args) => routes::run(&args),
        Command::Best(args) => best::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Train(args) => train::run(&args),
        Command::Experiment(args) => experiment::run(&args),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    terminal::note(&format!("hdcarp: {error}"));
    ExitCode::from(match error.kind() {
        ErrorKind::InvalidPlan => 1,
        ErrorKind::Infeasible | ErrorKind::NoPlanFound | ErrorKind::Cancelled => 3,
        _ => 2,
    })
}
