//! A plan as tables for people.

use hdcarp::{Instance, Plan};

pub fn render(instance: &Instance, plan: &Plan) -> String {
    let required = instance.arcs().iter().filter(|arc| arc.class > 0).count();
    let name = instance.name().map_or(String::new(), |name| printable(name) + ": ");
    let (tasks, vehicles) = (count(required, "task"), count(plan.routes.len(), "vehicle"));
    let mut text = format!("{name}{tasks}, {vehicles}, variant {}\n\n", plan.variant);
    if !plan.completion.is_empty() {
        text += &(align(&classes(instance, plan)) + "\n");
    }
    text += &format!("{}\ntotal time {}\n", align(&routes(instance, plan)), number(plan.total_time));
    if !plan.skipped.is_empty() {
        text += &format!(
            "{} left out as unreachable: see `skipped` in the plan file\n",
            count(plan.skipped.len(), "arc")
        );
    }
    text
}

fn classes(instance: &Instance, plan: &Plan) -> Vec<Vec<String>> {
    let mut rows = vec![["class", "tasks", "done at", "lower bound", "gap"].map(String::from).to_vec()];
    rows[0].extend(plan.caps.as_ref().map(|_| "cap".to_owned()));
    for (index, (&time, &bound)) in plan.completion.iter().zip(&plan.lower_bound).enumerate() {
        let tasks = instance.arcs().iter().filter(|arc| arc.class as usize == index + 1).count();
        let gap = match time - bound {
            excess if index < plan.proved && excess <= 0.0 => "optimal".to_owned(),
            excess if bound > 0.0 => format!("{:.1}%", 100.0 * excess / bound),
            _ => "-".to_owned(),
        };
        let mut row = vec![(index + 1).to_string(), tasks.to_string(), number(time), number(bound), gap];
        row.extend(plan.caps.as_ref().map(|caps| number(caps[index])));
        rows.push(row);
    }
    rows
}

fn routes(instance: &Instance, plan: &Plan) -> Vec<Vec<String>> {
    let mut rows = vec![
        ["vehicle", "tasks", "load", "capacity", "serving", "last task", "last step"]
            .map(String::from)
            .to_vec(),
    ];
    for (index, (route, vehicle)) in plan.routes.iter().zip(instance.vehicles()).enumerate() {
        let served = || route.steps.iter().filter(|step| step.serve);
        let or_dash = |value: Option<f64>| value.map_or("-".to_owned(), number);
        rows.push(vec![
            vehicle.id.as_deref().map_or(index.to_string(), printable),
            served().count().to_string(),
            number(route.load),
            or_dash(vehicle.capacity.or(instance.capacity())),
            number(served().fold(0.0, |sum, step| sum + (step.end - step.start))),
            or_dash(served().next_back().map(|step| step.end)),
            or_dash(route.steps.last().map(|step| step.end)),
        ]);
    }
    rows
}

fn align(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let pad = |(cell, width): (&String, &usize)| " ".repeat(width - cell.chars().count()) + cell;
        row.iter().zip(&widths).map(pad).collect::<Vec<_>>().join("  ") + "\n"
    };
    rows.iter().map(line).collect()
}

/// Two decimals, or three significant digits where those would hide the value.
pub fn number(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.1 { format!("{value:.2e}") } else { format!("{value:.2}") }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A user's text without the control characters that a terminal would obey.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
