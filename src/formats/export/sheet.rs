//! A plan as a CSV route sheet: a row for each leg, then one for each skipped arc.

use super::Export;
use super::text::{cell, tidy};
use crate::{Error, ErrorKind, Result};

const COLUMNS: [&str; 12] =
    ["vehicle", "step", "action", "street", "class", "start", "end", "load", "from", "to", "arc", "arc_id"];
/// Without it, Excel reads UTF-8 as the system's legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn write(export: &Export) -> Result<String> {
    let failed = |cause: &dyn std::fmt::Display| Error::new(ErrorKind::Internal, cause.to_string());
    let mut sheet = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    for row in [COLUMNS.map(String::from)].into_iter().chain(rows(export)) {
        sheet.write_record(row).map_err(|cause| failed(&cause))?;
    }
    String::from_utf8(sheet.into_inner().map_err(|cause| failed(&cause))?).map_err(|cause| failed(&cause))
}

fn rows(export: &Export) -> Vec<[String; COLUMNS.len()]> {
    let instance = export.instance;
    let text = |text: Option<&String>| text.map(|text| cell(text)).unwrap_or_default();
    let mut rows = Vec::new();
    for drive in export.drives() {
        let mut load = 0.0;
        for (number, leg) in drive.legs.iter().enumerate() {
            let street = leg.street(instance);
            load += street.filter(|_| leg.serve).map_or(0.0, |arc| arc.demand);
            let [from, to] = leg.ends.map(|node| cell(instance.node_id(node).as_str()));
            rows.push([
                cell(&drive.name),
                (number + 1).to_string(),
                leg.action().to_owned(),
                text(street.and_then(|arc| arc.name.as_ref())),
                leg.class(instance).map(|class| class.to_string()).unwrap_or_default(),
                tidy(leg.start).to_string(),
                tidy(leg.end).to_string(),
                tidy(load).to_string(),
                from,
                to,
                leg.arc.map(|arc| arc.to_string()).unwrap_or_default(),
                text(street.and_then(|arc| arc.id.as_ref())),
            ]);
        }
    }
    rows.extend(export.skipped().map(|(index, arc)| {
        COLUMNS.map(|column| match column {
            "action" => "skipped".to_owned(),
            "street" => text(arc.name.as_ref()),
            "class" => arc.skipped_class.to_string(),
            "from" => cell(arc.from.as_str()),
            "to" => cell(arc.to.as_str()),
            "arc" => index.to_string(),
            "arc_id" => text(arc.id.as_ref()),
            _ => String::new(),
        })
    }));
    rows
}
