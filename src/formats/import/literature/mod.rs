//! The benchmarks of the arc routing literature.

mod carplib;
mod turn_penalties;

use super::{Draft, Import, Notes, Source, finite, not_a};
use crate::{Arc, InstanceBuilder, Objective, Result};

/// Splits a line into its key, in capitals and without gaps, and its value.
fn entry(line: &str) -> Option<(String, &str)> {
    let (key, value) = line.split_once(':')?;
    Some((
        key.chars().filter(char::is_ascii_alphabetic).map(|c| c.to_ascii_uppercase()).collect(),
        value.trim(),
    ))
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.split('\r')).map(str::trim)
}

fn header(text: &str) -> impl Iterator<Item = (String, &str)> {
    lines(text).filter(|line| !line.is_empty()).take(30).filter_map(entry)
}

fn amount(text: &str) -> Result<f64> {
    finite(text).filter(|&number| number >= 0.0).ok_or_else(|| not_a("a number, 0 or more", text))
}

pub fn recognises(text: &str) -> bool {
    header(text).any(|(key, value)| matches!(&*key, "VERTICES" | "NODES") && !value.contains([',', ';', '[']))
}

pub fn read(text: &str, import: &Import, notes: &mut Notes) -> Result<Draft> {
    let has_turns = header(text).any(|(key, _)| key == "NBTURNS");
    let (mut builder, is_windy) =
        if has_turns { (turn_penalties::read(text)?, false) } else { carplib::read(text, import, notes)? };
    match (is_windy, import.as_published) {
        (true, true) => builder.count_return = true,
        (false, true) => builder.objective = Objective::TotalTime,
        (true, false) if import.count_return => {}
        (true, false) => notes.push("this benchmark scores the longest closed route: set --count-return for that".into()),
        (false, false) => notes.push(
            "this benchmark's published values are total costs; hdcarp finishes as early as it can instead, unless \
             you set --as-published"
                .into(),
        ),
    }
    let is_limited = has_turns && builder.fleet.plain > 0;
    if import.vehicles.is_none() && import.rules.fleet.is_none() && !is_limited {
        fit_fleet(&mut builder, import, notes);
    }
    Ok(Draft::new(Source::Literature, builder))
}

/// These fleets are unlimited, and a header's count is only a lower bound, which may be too low.
fn fit_fleet(builder: &mut InstanceBuilder, import: &Import, notes: &mut Notes) {
    /// Best plans use up to a few more vehicles than the fewest that could do. Driving takes a share of a shift.
    const SPARE: usize = 3;
    const LOAD_MARGIN: f64 = 1.1;
    const SHIFT_MARGIN: f64 = 1.3;
    let Some(capacity) = import.capacity.or(builder.capacity).filter(|&capacity| capacity > 0.0) else {
        return;
    };
    let passes = |arc: &Arc| if import.both_directions && arc.two_way { 2.0 } else { 1.0 };
    let total = |of: fn(&Arc) -> f64| {
        builder.arcs.iter().filter(|arc| arc.is_required()).map(|arc| of(arc) * passes(arc)).sum::<f64>()
    };
    let loads = total(|arc| arc.demand) / capacity;
    if import.as_published {
        let by_load = if builder.refills.is_empty() { LOAD_MARGIN * loads } else { 0.0 };
        let by_shift =
            builder.shift.map_or(0.0, |shift| SHIFT_MARGIN * total(|arc| arc.duration(true, false)) / shift);
        let count = (by_load.max(by_shift).ceil() as usize).saturating_add(SPARE);
        notes.push(format!(
            "the published fleet is unlimited, so planning for {count} vehicles, with some to spare"
        ));
        builder.vehicles(count);
    } else if loads.ceil() as usize > builder.fleet.plain {
        let needed = loads.ceil() as usize;
        notes.push(format!(
            "planning for {needed} vehicles, as fewer cannot hold the demand; set --vehicles for more"
        ));
        builder.vehicles(needed);
    }
}
