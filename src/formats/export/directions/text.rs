//! The directions as plain text.

use super::super::legs::Drive;
use super::super::text::{align, printable};
use super::super::view::View;
use super::{Action, Cue, Directions, Manoeuvre};

/// Makes a printer begin a new page.
const FORM_FEED: &str = "\u{c}\n";
const WIDTH: usize = 80;
/// What the figures leave of a line. A longer instruction pushes them to the right.
const INSTRUCTION_WIDTH: usize = 51;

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
        (None, true) => ", in hours and minutes",
        _ => "",
    };
    format!("Follow each line, then WORK or only drive until the next. Times are as planned{times}.")
}

fn page(view: &View, directions: &Directions, drive: &Drive) -> String {
    let cues = directions.cues(drive);
    let mut lines = vec![format!("{}: {}", view.title(), drive.caption()), "=".repeat(WIDTH)];
    lines.extend(directions.overview(drive));
    if !cues.is_empty() {
        lines.extend([key(view), String::new()]);
        lines.extend(table(view, &cues));
    }
    lines.extend(view.credit().into_iter().flat_map(|credit| [String::new(), credit]));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

/// The number and the time, the instruction, and then what to do and for how far.
fn table(view: &View, cues: &[Cue]) -> Vec<String> {
    let before = cues
        .iter()
        .zip(1..)
        .map(|(cue, number): (_, usize)| vec![number.to_string(), view.clock.for_driver(cue.time)]);
    let after = cues.iter().map(|cue| vec![cue.action.word().to_owned(), cue.distance.clone()]);
    let [before, after] = [align(&before.collect::<Vec<_>>()), align(&after.collect::<Vec<_>>())];
    let mut lines = Vec::new();
    for ((cue, before), after) in cues.iter().zip(before.lines()).zip(after.lines()) {
        let mark = if cue.manoeuvre == Some(Manoeuvre::UTurn) { ">>" } else { "  " };
        let line = format!("{before} {mark} {:INSTRUCTION_WIDTH$} {}", cue.instruction, after.trim_end());
        match cue.action {
            Action::Refill | Action::Wait => lines.extend(["-".repeat(WIDTH), line, "-".repeat(WIDTH)]),
            Action::Work | Action::Drive | Action::Finish => lines.push(line),
        }
    }
    lines.dedup();
    lines
}
