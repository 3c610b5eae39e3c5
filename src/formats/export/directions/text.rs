//! The directions as plain text.

use super::super::legs::Drive;
use super::super::text::{align, printable};
use super::super::view::View;
use super::{Action, Cue, Directions, Manoeuvre};

/// Makes a printer begin a new page.
const FORM_FEED: &str = "\u{c}\n";
const RULE_WIDTH: usize = 78;

pub fn write(view: &View) -> String {
    let directions = Directions::new(view);
    let mut pages: Vec<String> = view.drives.iter().map(|drive| page(view, &directions, drive)).collect();
    let skipped = view.skipped().map(|(index, arc)| {
        format!(
            "  {}, class {}\n",
            printable(&arc.name.clone().unwrap_or_else(|| arc.label(index))),
            arc.skipped_class
        )
    });
    let skipped: String = skipped.collect();
    pages.extend((!skipped.is_empty()).then(|| format!("Not served by any vehicle:\n{skipped}")));
    pages.join(FORM_FEED)
}

/// What the times and distances beside the cues mean.
pub fn key(view: &View) -> String {
    let times = match (view.clock.start(), view.clock.in_minutes) {
        (None, true) => "Times are hours and minutes from the start. ",
        _ => "",
    };
    format!("{times}At the time shown, do as the line says; then WORK, or only drive, until the next line.")
}

fn page(view: &View, directions: &Directions, drive: &Drive) -> String {
    let cues = directions.cues(drive);
    let mut lines = vec![format!("{}: {}", view.title(), drive.caption()), "=".repeat(RULE_WIDTH)];
    lines.extend(directions.overview(drive));
    if !cues.is_empty() {
        lines.extend([key(view), String::new()]);
        lines.extend(table(view, &cues));
    }
    lines.extend(view.credit().into_iter().flat_map(|credit| [String::new(), format!("Map data {credit}")]));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn table(view: &View, cues: &[Cue]) -> Vec<String> {
    let columns = if cues.iter().all(|cue| cue.distance.is_empty()) { 3 } else { 4 };
    let figures = cues.iter().zip(1..).map(|(cue, number): (_, usize)| {
        [
            number.to_string(),
            view.clock.for_driver(cue.time),
            cue.action.word().to_owned(),
            cue.distance.clone(),
        ]
    });
    let heading = ["no.", "time", "do", "for"].map(String::from);
    let figures =
        align(&[heading].into_iter().chain(figures).map(|row| row[..columns].to_vec()).collect::<Vec<_>>());
    let mut figures = figures.lines();
    let mut lines = Vec::from_iter(figures.next().map(str::to_owned));
    for (cue, figures) in cues.iter().zip(figures) {
        let mark = if cue.manoeuvre == Some(Manoeuvre::UTurn) { ">>" } else { "  " };
        let line = format!("{figures} {mark} {}", cue.instruction);
        match cue.action {
            Action::Refill | Action::Wait => {
                lines.extend(["-".repeat(RULE_WIDTH), line, "-".repeat(RULE_WIDTH)])
            }
            Action::Work | Action::Drive | Action::Finish => lines.push(line),
        }
    }
    lines.dedup();
    lines
}
