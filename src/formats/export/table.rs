//! A plan as the tables that the command prints.

use super::legs::{Drive, StopKind, metres, total};
use super::text::{align, count, figure, printable};
use super::view::View;
use crate::model::Rule;

pub fn write(view: &View) -> String {
    let (instance, plan) = (view.instance, view.plan);
    let name = instance.name().map_or(String::new(), |name| printable(name) + ": ");
    let (tasks, vehicles) = (count(instance.tasks().count(), "task"), count(plan.routes.len(), "vehicle"));
    let heading = format!("{name}{tasks}, {vehicles}, variant {}", plan.variant);
    let heading = [heading].into_iter().chain(view.clock.explanation());
    let mut totals = view.facts();
    let skipped = view.skipped().count();
    totals.extend(
        (skipped > 0).then(|| format!("{} left out: see `skipped` in the plan file", count(skipped, "arc"))),
    );
    let parts = [lines(heading), classes(view), routes(view), lines(totals), align(&view.comparison())];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

fn lines(lines: impl IntoIterator<Item = String>) -> String {
    lines.into_iter().map(|line| line + "\n").collect()
}

/// A table that is made one column at a time.
struct Columns<'a, T> {
    items: &'a [T],
    rows: Vec<Vec<String>>,
}

impl<'a, T> Columns<'a, T> {
    fn new(items: &'a [T]) -> Self {
        Self { items, rows: vec![Vec::new(); items.len() + 1] }
    }

    fn add(&mut self, heading: &str, cell: impl Fn(&T) -> Option<String>) {
        let cells = self.items.iter().map(|item| cell(item).unwrap_or("-".to_owned()));
        for (row, cell) in self.rows.iter_mut().zip([heading.to_owned()].into_iter().chain(cells)) {
            row.push(cell);
        }
    }

    /// Adds the column unless none of its cells has a value.
    fn add_if_any(&mut self, heading: &str, cell: impl Fn(&T) -> Option<String>) {
        if self.items.iter().any(|item| cell(item).is_some()) {
            self.add(heading, cell);
        }
    }

    fn render(&self) -> String {
        if self.items.is_empty() { String::new() } else { align(&self.rows) }
    }
}

fn classes(view: &View) -> String {
    let (instance, plan, clock) = (view.instance, view.plan, view.clock);
    let time = |time: f64| Some(figure(clock.elapsed(time)));
    let classes: Vec<usize> = (1..=instance.classes()).collect();
    let mut table = Columns::new(&classes);
    table.add("class", |class| Some(class.to_string()));
    table.add("tasks", |&class| {
        Some(instance.tasks().filter(|(_, arc)| arc.class as usize == class).count().to_string())
    });
    // A class with no arcs is complete at 0, which is no time on the clock.
    let done = |class: &usize| Some(plan.completion[class - 1]).filter(|&time| time >= clock.origin);
    table.add("done at", |class| done(class).and_then(time));
    table.add_if_any("clock", |class| clock.time_of_day(done(class)?));
    if view.bounds_classes() {
        table.add("lower bound", |class| time(plan.lower_bound[class - 1]));
        table.add("gap", |&class| {
            view.is_optimal(class).then(|| "optimal".to_owned()).or(view.class_gap(class))
        });
    }
    table.add_if_any("cap", |class| time(plan.caps.as_ref()?[class - 1]));
    table.add_if_any("deadline", |&class| time(instance.rule(class as u32).deadline?));
    table.render()
}

fn routes(view: &View) -> String {
    let (instance, clock, unit) = (view.instance, view.clock, view.distance_unit);
    let time = |time: f64| figure(clock.elapsed(time));
    let positive = |time: f64| (time > 0.0).then(|| figure(time));
    let finite = |limit: f64| limit.is_finite().then(|| figure(limit));
    let finish = |drive: &Drive| drive.events().next().map(|_| drive.finish);
    let mut table = Columns::new(&view.drives);
    table.add("vehicle", |drive| Some(printable(&drive.name)));
    table.add_if_any("kind", |drive| instance.vehicles()[drive.vehicle].kind.as_deref().map(printable));
    table.add("tasks", |drive| Some(drive.served().count().to_string()));
    table.add("load", |drive| Some(figure(view.plan.routes[drive.vehicle].load)));
    table.add("capacity", |drive| finite(instance.fleet[drive.vehicle].capacity));
    if instance.uses(Rule::Refills) {
        table.add("refills", |drive| Some(drive.stops_for(StopKind::Refill).count().to_string()));
    }
    if view.metres().is_some() {
        table.add(unit.symbol(), |drive| Some(figure(unit.convert(metres(&drive.legs)?))));
    }
    table.add("serving", |drive| Some(figure(total(drive.served().map(|leg| leg.end - leg.start)))));
    table.add_if_any("turning", |drive| positive(drive.turning_time()));
    table.add_if_any("waiting", |drive| positive(drive.time_stopped(StopKind::Wait)));
    table.add("last task", |drive| Some(time(drive.served().next_back()?.end)));
    table.add("last step", |drive| finish(drive).map(time));
    table.add_if_any("clock", |drive| clock.time_of_day(finish(drive)?));
    table.add_if_any("shift", |drive| finite(instance.fleet[drive.vehicle].shift));
    if instance.uses(Rule::Ends) {
        table.add("ends at", |drive| Some(printable(view.node_name(drive.end))));
    }
    table.render()
}
