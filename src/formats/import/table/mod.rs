//! CSV tables with one street to a row.

mod nodes;
mod numbers;
mod sheet;

use super::fields::{Fields, Role, fold, split_unit};
use super::street::{Direction, Records};
use super::{Draft, Import, Notes, Source, not_a, quoted, text, units};
use crate::formats::arcs::Arcs;
use crate::model::limits::{ARCS, at_most};
use crate::{Arc, Error, InstanceBuilder, NodeId, Result};
pub use numbers::Decimal;
pub use sheet::Sheet;

const NUMBERS: [Role; 6] =
    [Role::Time, Role::Length, Role::Service, Role::Demand, Role::ReverseTime, Role::ReverseService];

pub fn read(text: &str, import: &Import, notes: &mut Notes) -> Result<Draft> {
    at_most("rows", text::line_at(text.as_bytes(), text.len()).saturating_sub(2), ARCS)?;
    let has_ends =
        |headings: &[String]| [Role::From, Role::To].iter().all(|end| end.find(headings, import).is_some());
    let Some(sheet) = Sheet::find(text, has_ends)? else { return Err(unrecognised(text)?) };
    let fields = Fields::new(sheet.headings.clone(), Source::Table, import, notes)?;
    let numeric: Vec<usize> = NUMBERS.iter().filter_map(|&role| fields.column(role)).collect();
    let decimal = Decimal::of(&sheet, &numeric, import.decimal)?;
    let unit = length_unit(&fields, import, notes)?;
    // Ends that are only numbered have no order.
    let usual =
        if fold(fields.heading(Role::From)) == "node1" { Direction::Both } else { Direction::Forward };
    let states_directions =
        fields.has(Role::OneWay) || fields.has(Role::TwoWay) || import.direction.is_some();
    let mut table =
        Table { records: Records::new(fields, usual, import, notes)?, sheet: &sheet, decimal, unit, import };
    let mut arcs = Arcs::default();
    sheet.each_row(|cells| table.add(cells, &mut arcs))?;
    table.records.report(notes)?;

    let mut builder = InstanceBuilder { arcs: arcs.list, ..InstanceBuilder::default() };
    if let Some(path) = &import.nodes {
        crate::formats::load(path, |bytes| nodes::read(bytes, &mut builder, import, notes))?;
    }
    let advice = (usual == Direction::Forward && !states_directions)
        .then(|| "Each row was read as a one-way arc; for two-way streets, set --direction both.".to_owned());
    Ok(Draft { advice, ..Draft::new(Source::Table, builder) })
}

/// Any text of no other format ends up here, so the message must serve for more than tables.
fn unrecognised(text: &str) -> Result<Error> {
    if Sheet::find(text, nodes::is_header)?.is_some() {
        return Ok(Error::input(
            "this is a table of nodes: give the table of streets, and this one with --nodes",
        ));
    }
    let first = quoted(text.trim_start().split(['\n', '\r']).next().unwrap_or(""));
    Ok(Error::input(format!(
        "this is not JSON, OpenStreetMap data or a benchmark, nor a table with columns for the streets' ends. \
         It starts with {first}; if it is a table, name those columns with --columns from=NAME,to=NAME"
    )))
}

/// Metres per unit of the length column.
fn length_unit(fields: &Fields, import: &Import, notes: &mut Notes) -> Result<f64> {
    if !fields.has(Role::Length) {
        if !fields.has(Role::Time) {
            return Err(Error::input(
                "no column has the streets' time or length; name one with --columns time=NAME or length=NAME",
            ));
        }
        if import.speed.or(import.service_speed).or(import.demand_per_km).is_some() {
            notes.push("speeds and demand per km have no effect, as the table has no lengths".into());
        }
        return Ok(0.0);
    }
    if fields.has(Role::Time) && import.speed.is_some() {
        notes.push("--speed has no effect on rows that state their time".into());
    }
    let heading = fields.heading(Role::Length);
    Ok(import.length_unit.or_else(|| units::metres_in(split_unit(heading).1)).unwrap_or_else(|| {
        notes.push(format!("{} is taken to be in km; set --length-unit if it is not", quoted(heading)));
        1000.0
    }))
}

/// A column of integers with a gap in it comes back from some programs as `7.0`.
pub fn node_id(cell: &str) -> Result<NodeId> {
    match cell.split_once(['.', ',']) {
        _ if cell.is_empty() => Err(Error::input("the cell is empty, but must name a node")),
        Some((whole, "0" | "00")) if whole.parse::<i64>().is_ok() => Ok(whole.into()),
        _ => Ok(cell.into()),
    }
}

struct Table<'a> {
    records: Records<'a>,
    sheet: &'a Sheet<'a>,
    decimal: Decimal,
    unit: f64,
    import: &'a Import,
}

impl Table<'_> {
    fn add(&mut self, cells: &[&str], arcs: &mut Arcs) -> Result<()> {
        let street = self.records.street(|column| cells.get(column).copied())?;
        let fields = &self.records.fields;
        let cell = |role| fields.column(role).and_then(|column| cells.get(column).copied()).unwrap_or("");
        let [from, to] = [Role::From, Role::To].map(|role| node_id(cell(role)).map_err(fields.blame(role)));
        let number = |role| match self.decimal.parse(cell(role), self.sheet) {
            Ok(Some(number)) if number < 0.0 => {
                Err(fields.blame(role)(not_a("a number, 0 or more", cell(role))))
            }
            parsed => parsed.map_err(fields.blame(role)),
        };
        let (ends, length) = ([from?, to?], number(Role::Length)?);
        let mut arc = street.arc(ends, length.unwrap_or(0.0) * self.unit, self.import);
        match number(Role::Time)? {
            Some(time) => {
                // The table's times may be in any unit, so minutes at the usual speed must not be mixed in.
                let by_speed = length.is_some() && self.import.service_speed.is_some();
                arc = Arc { time, service: arc.service.filter(|_| by_speed), ..arc };
            }
            None if length.is_none() => return Err(Error::input("the row has neither a time nor a length")),
            None => {}
        }
        arc.service = number(Role::Service)?.or(arc.service);
        arc.demand = number(Role::Demand)?.unwrap_or(if fields.has(Role::Demand) { 0.0 } else { arc.demand });
        (arc.reverse_time, arc.reverse_service) = (number(Role::ReverseTime)?, number(Role::ReverseService)?);
        arcs.push_street(arc, street.direction)
    }
}
