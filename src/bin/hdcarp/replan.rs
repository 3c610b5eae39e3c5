//! `hdcarp replan`.

use crate::{destination, input::Input, output::Output, search::Search, terminal};
use hdcarp::{Error, ErrorKind, Imported, Instance, Plan, Replan, Result, Variant};
use std::path::PathBuf;

/// How many streets or vehicles a message names.
const NAMED: usize = 8;

#[derive(clap::Args)]
#[command(mut_arg("initial", |initial| initial.hide(true).conflicts_with("at")))]
// Here `--refill` names a vehicle.
#[command(mut_arg("refill_site", |site| site.alias(None).long("refill-site")))]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The plan that is under way (JSON)
    #[arg(help_heading = None)]
    plan: PathBuf,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Changes")]
struct Changes {
    /// The time on the plan's clock
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    at: f64,
    /// Where to save the instance that remains, which the new plan is for
    #[arg(long, value_name = "FILE")]
    remaining: PathBuf,
    /// A vehicle that is out of action: its id, or its index if it has none
    #[arg(long, value_name = "VEHICLE")]
    lose: Vec<String>,
    /// A vehicle that has its whole capacity again
    #[arg(long, value_name = "VEHICLE")]
    refill: Vec<String>,
    /// A closed street: every arc with this id or name, or one arc as arc:INDEX
    #[arg(long, value_name = "STREET")]
    close: Vec<String>,
    /// A street's new class; 0 means no longer required
    #[arg(long, value_name = "STREET=CLASS", value_parser = street_and_class)]
    set_class: Vec<(String, u32)>,
    /// Plan without the classes' deadlines
    #[arg(long)]
    drop_deadlines: bool,
    /// Serve streets even after their windows have closed, rather than leave them out
    #[arg(long)]
    drop_windows: bool,
    /// Let any vehicle serve the streets that were reserved for lost ones, rather than leave them out
    #[arg(long)]
    hand_over: bool,
    /// Lengthen every shift by this time
    #[arg(long, value_name = "T", default_value_t = 0.0, allow_negative_numbers = true)]
    overtime: f64,
}

pub fn run(args: &Args) -> Result<()> {
    let (imported, plan) = (args.input.import()?, Plan::load(&args.plan)?);
    let Imported { instance, files, .. } = &imported;
    let path = &args.changes.remaining;
    if destination::named_files(&["--remaining"]).contains(&destination::resolve(path)) {
        return Err(invalid(format!(
            "--remaining needs a file of its own, and {} is named twice",
            path.display()
        )));
    }
    let remaining = args.changes.resolve(instance)?.remaining(instance, &plan)?;
    let variant = args.search.variant.unwrap_or(plan.variant);
    let mut options = args.search.options()?.variant(variant);
    if let Some(rest) = remaining.continuation.filter(|_| variant == plan.variant || variant == Variant::U) {
        options = options.initial(rest);
    }
    args.output.prepare(&remaining.instance, files)?;
    destination::check_unread(path, files)?;
    // Saved first: if it has no plan, this is the file to edit.
    remaining.instance.save(path)?;
    note_skipped(instance, &remaining.instance);
    for (street, _) in args.changes.set_class.iter().filter(|(_, class)| *class > 0) {
        let mut arcs = find_arcs(instance, street)?.into_iter().map(|arc| &remaining.instance.arcs()[arc]);
        if arcs.all(|arc| arc.class == 0 && arc.skipped_class == 0) {
            terminal::note(&format!("note: {street:?} is already served, so its new class has no effect"));
        }
    }
    let plan = crate::search::solve(&remaining.instance, options)?;
    terminal::notes(&imported.warnings(&plan));
    args.output.deliver(&remaining.instance, &plan)
}

impl Changes {
    fn resolve(&self, instance: &Instance) -> Result<Replan> {
        let mut replan = Replan::at(self.at)
            .drop_deadlines(self.drop_deadlines)
            .drop_windows(self.drop_windows)
            .hand_over(self.hand_over)
            .overtime(self.overtime);
        for name in &self.lose {
            replan = replan.lose_vehicle(find_vehicle(instance, name)?);
        }
        for name in &self.refill {
            replan = replan.refill_vehicle(find_vehicle(instance, name)?);
        }
        for street in &self.close {
            replan = find_arcs(instance, street)?.into_iter().fold(replan, Replan::close_arc);
        }
        for (street, class) in &self.set_class {
            replan = find_arcs(instance, street)?
                .into_iter()
                .fold(replan, |replan, arc| replan.set_class(arc, *class));
        }
        Ok(replan)
    }
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidInput, message)
}

fn street_and_class(text: &str) -> Result<(String, u32), &'static str> {
    let parts =
        text.rsplit_once('=').and_then(|(street, class)| Some((street.to_owned(), class.parse().ok()?)));
    parts.ok_or("it must be a street, then =, then a class, as in \"High Street=1\"")
}

fn some_of(names: &[String]) -> String {
    let shown: Vec<_> = names.iter().take(NAMED).map(|name| format!("{name:?}")).collect();
    shown.join(", ") + if names.len() > NAMED { ", and more" } else { "" }
}

/// By the name that the table shows. Indices shift as vehicles are lost, so one with an id answers only to that.
fn find_vehicle(instance: &Instance, name: &str) -> Result<usize> {
    let vehicles = instance.vehicles().iter().enumerate();
    let names: Vec<_> =
        vehicles.map(|(index, vehicle)| vehicle.id.clone().unwrap_or(index.to_string())).collect();
    match (0..names.len()).filter(|&index| names[index] == name).collect::<Vec<_>>()[..] {
        [index] => Ok(index),
        [] => Err(invalid(format!("no vehicle is called {name:?}: the fleet is {}", some_of(&names)))),
        _ => Err(invalid(format!("several vehicles are called {name:?}: give each its own `id`"))),
    }
}

fn find_arcs(instance: &Instance, street: &str) -> Result<Vec<usize>> {
    if let Some(index) = street.strip_prefix("arc:").and_then(|index| index.parse().ok()) {
        return Ok(vec![index]);
    }
    let is_called =
        |arc: &hdcarp::Arc| [&arc.id, &arc.name].iter().any(|name| name.as_deref() == Some(street));
    let found: Vec<_> =
        (0..instance.arcs().len()).filter(|&index| is_called(&instance.arcs()[index])).collect();
    if found.is_empty() {
        return Err(invalid(format!("no arc has the id or name {street:?}; for an index, write arc:INDEX")));
    }
    Ok(found)
}

fn note_skipped(before: &Instance, after: &Instance) {
    let arcs = before.arcs().iter().zip(after.arcs()).enumerate();
    let mut names: Vec<_> = arcs
        .filter(|(_, (before, after))| before.skipped_class == 0 && after.skipped_class > 0)
        .map(|(index, (arc, _))| arc.name.clone().or(arc.id.clone()).unwrap_or(format!("arc:{index}")))
        .collect();
    let count = names.len();
    names.dedup();
    if count > 0 {
        terminal::note(&format!(
            "note: required arcs closed, cut off, out of time or reserved for lost vehicles, and left out: {count} ({})",
            some_of(&names)
        ));
    }
}
