//! `hdcarp routes`: the routes that a town drives today, from a table of streets.

use crate::{input::Input, output::Output, terminal};
use hdcarp::internal::{count, printable};
use hdcarp::{Instance, ListedPlan, Result, TaskLists, Variant};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A table with the columns vehicle and street (an id or a name), in the order served
    #[arg(help_heading = None)]
    table: PathBuf,
    /// P: refuse a route that does not serve its classes in order
    #[arg(long, value_name = "P|U", default_value_t, help_heading = None)]
    variant: Variant,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args) -> Result<()> {
    let imported = args.input.import()?;
    let instance = &imported.instance;
    args.output.prepare(instance, &imported.files)?;
    let listed = score(instance, &load(instance, &args.table)?, args.variant)?;
    terminal::notes(&imported.warnings(&listed.plan));
    args.output.deliver(&listed.instance, &listed.plan)
}

/// Whether a file is a table of routes rather than a plan, going by its extension.
pub fn is_table(path: &Path) -> bool {
    path.extension().is_some_and(|own| ["csv", "tsv"].iter().any(|table| own.eq_ignore_ascii_case(table)))
}

pub fn load(instance: &Instance, path: &Path) -> Result<TaskLists> {
    let (lists, notes) = TaskLists::load(instance, path)?;
    terminal::notes(&notes);
    Ok(lists)
}

/// Fills in the deadheads, and lists on standard error every task that the routes miss.
pub fn score(instance: &Instance, lists: &TaskLists, variant: Variant) -> Result<ListedPlan> {
    let listed = lists.plan(instance, variant)?;
    if !listed.missed.is_empty() {
        let missed = count(listed.missed.len(), "task");
        terminal::note(&format!("note: the routes miss {missed}, which their times leave out:"));
    }
    for &index in &listed.missed {
        let arc = &instance.arcs()[index];
        let names = arc.name.iter().cloned().chain(arc.id.iter().map(|id| format!("id {id}")));
        let names: String = names.map(|name| name + ", ").collect();
        let line = format!("  {names}arc {index} from {} to {}, class {}", arc.from, arc.to, arc.class);
        terminal::note(&printable(&line));
    }
    Ok(listed)
}
