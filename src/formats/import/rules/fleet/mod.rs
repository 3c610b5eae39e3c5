//! A table with a row per vehicle.

mod columns;

use super::places::Places;
use crate::formats::import::sizes::Size;
use crate::formats::import::table::node_id;
use crate::formats::import::{Import, Notes, detect, not_a, quoted};
use crate::model::limits;
use crate::{Ends, Error, Heading, InstanceBuilder, NodeId, Result, Vehicle};
use columns::{Column, Columns};
use std::collections::{HashMap, HashSet};

/// The vehicles of `--fleet`; none without it.
#[derive(Default)]
pub struct FleetTable {
    rows: Vec<Row>,
    /// The sizes that are given, by the kind or id that an arc's `closed_to` must hold to bar such vehicles.
    pub sizes: Vec<(String, Size)>,
}

/// The places stay text until there is a network in which to find them.
#[derive(Clone)]
struct Row {
    vehicle: Vehicle,
    start: Option<String>,
    ends: Option<String>,
    heading: Option<Heading>,
    size: Size,
}

impl FleetTable {
    pub fn load(import: &Import, notes: &mut Notes) -> Result<Self> {
        let Some(path) = &import.rules.fleet else { return Ok(Self::default()) };
        if import.vehicles.is_some() {
            return Err(Error::input("--fleet and --vehicles each give the whole fleet: set only one"));
        }
        crate::formats::load(path, |bytes| Self::read(bytes, import, notes))
            .map_err(|error| error.at("--fleet"))
    }

    fn read(bytes: &[u8], import: &Import, notes: &mut Notes) -> Result<Self> {
        let bytes = detect::unpack(bytes)?;
        // `--encoding` may be meant for the map alone.
        let encoding = import.encoding.filter(|_| str::from_utf8(&bytes).is_err());
        let text = detect::decode(&bytes, encoding, notes)?;
        let columns = Columns::find(&text, import.decimal, notes)?;
        let (mut rows, mut ids) = (Vec::new(), HashSet::new());
        columns.sheet.each_row(|cells| {
            let (row, count) = (read_row(&columns, cells)?, read_count(&columns, cells)?);
            limits::at_most("vehicles", rows.len().saturating_add(count), limits::VEHICLES)?;
            for copy in 1..=count {
                let mut row = row.clone();
                if let Some(id) = &mut row.vehicle.id {
                    *id += &if count > 1 { format!("-{copy}") } else { String::new() };
                    if !ids.insert(id.clone()) {
                        return Err(Error::input(format!("two vehicles have the id {}", quoted(id))));
                    }
                }
                rows.push(row);
            }
            Ok(())
        })?;
        if rows.is_empty() {
            return Err(Error::input("the table has no vehicles"));
        }
        Ok(Self { sizes: name_sizes(&mut rows), rows })
    }

    /// Replaces the builder's fleet by one that starts and ends at some node, for [`vehicles`](Self::vehicles)
    /// to replace in turn. Arcs' `served_by` can then be checked against it.
    pub fn state(&self, builder: &mut InstanceBuilder, notes: &mut Notes) {
        if self.rows.is_empty() {
            return;
        }
        if !builder.fleet.listed.is_empty() {
            notes.push("--fleet replaces the vehicles that the file lists".into());
        }
        let somewhere = builder.arcs.first().map(|arc| arc.from.clone());
        let stand_in = |place: &Option<String>| place.as_ref().and(somewhere.clone());
        let vehicle = |row: &Row| Vehicle {
            start: stand_in(&row.start),
            end: stand_in(&row.ends),
            ..row.vehicle.clone()
        };
        builder.fleet = Default::default();
        builder.fleet.listed = self.rows.iter().map(vehicle).collect();
    }

    /// The vehicles in their places, if there is a table.
    pub fn vehicles(&self, places: &mut Places, notes: &mut Notes) -> Result<Option<Vec<Vehicle>>> {
        let placed = self.rows.iter().enumerate().map(|(index, row)| {
            row.placed(places, notes)
                .map_err(|error| error.at(format!("--fleet: {}", row.vehicle.label(index))))
        });
        placed.collect::<Result<Vec<_>>>().map(|vehicles| Some(vehicles).filter(|all| !all.is_empty()))
    }
}

impl Row {
    fn placed(&self, places: &mut Places, notes: &mut Notes) -> Result<Vehicle> {
        let is_node = self.ends.as_deref().is_some_and(|text| places.has_node(text));
        let mut find = |field: &str, text: &str| {
            // `7.0` is the node 7, but `7,0` may be a point.
            let text = if text.contains(',') { text.into() } else { node_id(text)? };
            places
                .find(text.as_str(), &format!("a vehicle's {field}"), notes)
                .map_err(|error| error.at(format!("`{field}`")))
        };
        let start = self.start.as_deref().map(|text| find("start", text)).transpose()?;
        let (end, ends) = match self.ends.as_deref() {
            None => (None, None),
            Some(text) if !is_node && text.eq_ignore_ascii_case("anywhere") => (None, Some(Ends::Anywhere)),
            Some(text) if !is_node && text.contains([';', '|']) => {
                let nodes: Result<Vec<NodeId>> =
                    text.split([';', '|']).map(|one| find("end", one.trim())).collect();
                (None, Some(Ends::AnyOf(nodes?)))
            }
            Some(text) => (Some(find("end", text)?), None),
        };
        Ok(Vehicle { start, end, ends, heading: self.heading, ..self.vehicle.clone() })
    }
}

fn read_row(columns: &Columns, cells: &[&str]) -> Result<Row> {
    let text = |column| columns.text(cells, column).map(str::to_owned);
    let number = |column| columns.number(cells, column);
    if text(Column::End).and(text(Column::Ends)).is_some() {
        return Err(Error::input("a vehicle has an `end` or `ends`, not both"));
    }
    let heading =
        text(Column::Heading).map(|cell| read_heading(&cell).map_err(columns.blame(Column::Heading)));
    Ok(Row {
        vehicle: Vehicle {
            id: text(Column::Id),
            kind: text(Column::Kind),
            ready: number(Column::Ready)?.unwrap_or(0.0),
            shift: number(Column::Shift)?,
            capacity: number(Column::Capacity)?,
            used: number(Column::Used)?.unwrap_or(0.0),
            drive_factor: number(Column::DriveFactor)?,
            service_factor: number(Column::ServiceFactor)?,
            ..Vehicle::new()
        },
        start: text(Column::Start).or(text(Column::Depot)),
        ends: text(Column::End).or(text(Column::Ends)).or(text(Column::Depot)),
        heading: heading.transpose()?,
        size: Size {
            weight: number(Column::Weight)?,
            height: number(Column::Height)?,
            width: number(Column::Width)?,
        },
    })
}

fn read_count(columns: &Columns, cells: &[&str]) -> Result<usize> {
    let Some(cell) = columns.text(cells, Column::Count) else { return Ok(1) };
    node_id(cell)?.as_str().parse().map_err(|_| columns.blame(Column::Count)(not_a("a whole number", cell)))
}

fn read_heading(cell: &str) -> Result<Heading> {
    let (index, reversed) = cell.strip_suffix("reversed").map_or((cell, false), |index| (index, true));
    let arc = node_id(index.trim()).ok().and_then(|index| index.as_str().parse().ok());
    Ok(Heading {
        arc: arc.ok_or_else(|| not_a("an arc's index, such as 12 or 12 reversed", cell))?,
        reversed,
    })
}

/// A kind stands for its vehicles if they are all of one size. Otherwise each goes by its id, and gets one if need be.
fn name_sizes(rows: &mut [Row]) -> Vec<(String, Size)> {
    let mut size_by_name: HashMap<String, Option<Size>> = HashMap::new();
    for row in rows.iter() {
        for name in row.vehicle.names() {
            let known = size_by_name.entry(name.clone()).or_insert(Some(row.size));
            *known = known.filter(|size| *size == row.size);
        }
    }
    let (mut sizes, mut listed) = (Vec::new(), HashSet::new());
    for (index, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.size != Size::default()) {
        let kind = row.vehicle.kind.clone().filter(|kind| size_by_name[kind].is_some());
        let name =
            kind.unwrap_or_else(|| row.vehicle.id.get_or_insert_with(|| format!("vehicle {index}")).clone());
        if listed.insert(name.clone()) {
            sizes.push((name, row.size));
        }
    }
    sizes
}
