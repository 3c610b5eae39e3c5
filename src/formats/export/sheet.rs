//! A plan as a CSV route sheet: a row for each leg and stop, then one for each skipped arc.

use super::legs::{Drive, Event, StopKind};
use super::text::{cell, rounded_metres, tidy};
use super::view::View;
use crate::{Arc, Error, ErrorKind, Result};
use serde::Serialize;

/// Without it, Excel reads UTF-8 as the system's legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const COLUMNS: [&str; 16] = [
    "vehicle",
    "step",
    "action",
    "street",
    "class",
    "start",
    "end",
    "load",
    "from",
    "to",
    "arc",
    "arc_id",
    "used",
    "turn_time",
    "metres",
    "clock",
];

/// The cells of a row, in the order of the columns.
#[derive(Default, Serialize)]
struct Row {
    vehicle: String,
    step: String,
    action: &'static str,
    street: String,
    class: String,
    start: String,
    end: String,
    load: String,
    from: String,
    to: String,
    arc: String,
    arc_id: String,
    used: String,
    turn_time: String,
    metres: String,
    clock: String,
}

pub fn write(view: &View) -> Result<String> {
    let failed = |cause: &dyn std::fmt::Display| Error::new(ErrorKind::Internal, cause.to_string());
    let mut sheet = csv::WriterBuilder::new()
        .has_headers(false)
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    sheet.write_record(COLUMNS).map_err(|cause| failed(&cause))?;
    let skipped = view.skipped().map(|(index, arc)| Row {
        action: "skipped",
        class: arc.skipped_class.to_string(),
        from: cell(arc.from.as_str()),
        to: cell(arc.to.as_str()),
        ..street_cells(index, arc)
    });
    for row in view.drives.iter().flat_map(|drive| rows(view, drive)).chain(skipped) {
        sheet.serialize(row).map_err(|cause| failed(&cause))?;
    }
    String::from_utf8(sheet.into_inner().map_err(|cause| failed(&cause))?).map_err(|cause| failed(&cause))
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn street_cells(index: usize, arc: &Arc) -> Row {
    let [street, arc_id] = [&arc.name, &arc.id].map(|text| or_blank(text.as_deref().map(cell)));
    Row { street, arc: index.to_string(), arc_id, ..Row::default() }
}

fn rows<'a>(view: &'a View, drive: &'a Drive) -> impl Iterator<Item = Row> + 'a {
    let (instance, clock) = (view.instance, view.clock);
    let (mut load, mut used) = (0.0, instance.fleet[drive.vehicle].used);
    drive.events().map(move |event| {
        let (nodes, times, row) = match event {
            Event::Leg(index, leg) => {
                let demand = leg.street(instance).filter(|_| leg.serve).map_or(0.0, |arc| arc.demand);
                (load, used) = (load + demand, used + demand);
                let row = Row {
                    step: (index + 1).to_string(),
                    action: leg.action(),
                    class: or_blank(leg.class(instance)),
                    turn_time: tidy(leg.turn_time).to_string(),
                    metres: or_blank(leg.metres.map(rounded_metres)),
                    ..leg.arc().map(|arc| street_cells(arc, &instance.arcs()[arc])).unwrap_or_default()
                };
                (leg.ends, [leg.start, leg.end], row)
            }
            Event::Stop(stop) => {
                if stop.kind == StopKind::Refill {
                    used = 0.0;
                }
                ([stop.node; 2], [stop.start, stop.end], Row { action: stop.action(), ..Row::default() })
            }
        };
        let [from, to] = nodes.map(|node| cell(view.node_name(node)));
        let [start, end] = times.map(|time| clock.exact(time).to_string());
        let [load, used] = [load, used].map(|demand| tidy(demand).to_string());
        let clock = or_blank(clock.time_of_day(times[0]));
        Row { vehicle: cell(&drive.name), start, end, load, from, to, used, clock, ..row }
    })
}
