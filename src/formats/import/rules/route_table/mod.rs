//! A table of the routes that are driven today, with a row per vehicle and street.

mod pieces;
mod rows;

use crate::formats::import::notes::Tally;
use crate::formats::import::{Notes, detect, quoted, some_of};
use crate::{Error, Instance, Result, TaskLists};
use pieces::Tracker;
use rows::{Row, Street};
use std::collections::HashMap;
use std::path::Path;

impl TaskLists {
    /// Reads a CSV table with the columns `vehicle` and `street` (an arc's id or name) or `arc` (its index), and
    /// perhaps `order`, `from` and `to`. Also returns what was assumed or passed over, in sentences for the user.
    ///
    /// # Errors
    /// `Io`, or those of [`read`](Self::read).
    pub fn load(instance: &Instance, path: impl AsRef<Path>) -> Result<(Self, Vec<String>)> {
        crate::formats::load(path.as_ref(), |bytes| Self::read(instance, bytes))
    }

    /// Reads the contents of such a table.
    ///
    /// # Errors
    /// `InvalidInput` for a malformed table, or an unknown vehicle, street or node; or `TooLarge`.
    pub fn read(instance: &Instance, bytes: &[u8]) -> Result<(Self, Vec<String>)> {
        let mut notes = Notes::new();
        let bytes = detect::unpack(bytes)?;
        let table = rows::read(&detect::decode(&bytes, None, &mut notes)?, instance)?;
        let vehicles = match_vehicles(instance, &table.routes, &mut notes)?;
        let mut rows = table.rows;
        rows.sort_by(|a, b| a.route.cmp(&b.route).then(a.order.total_cmp(&b.order)));
        let lists = assign(instance, &rows, table.streets, &vehicles, &mut notes);
        Ok((lists, notes.into_list()))
    }
}

/// The vehicle of each route: the one of that name or, if no name is a vehicle's id, the next in the fleet.
fn match_vehicles(instance: &Instance, routes: &[String], notes: &mut Notes) -> Result<Vec<usize>> {
    let fleet = instance.vehicles();
    let names: Vec<_> =
        (0..fleet.len()).map(|index| fleet[index].id.clone().unwrap_or(index.to_string())).collect();
    let index_of: HashMap<_, _> = names.iter().zip(0..fleet.len()).rev().collect();
    let Some(unknown) = routes.iter().find(|route| !index_of.contains_key(route)) else {
        return Ok(routes.iter().map(|route| index_of[route]).collect());
    };
    if routes.iter().filter_map(|route| index_of.get(route)).any(|&index| fleet[index].id.is_some()) {
        let fleet = some_of(names.iter().map(|name| quoted(name)), 8);
        return Err(Error::input(format!("no vehicle is called {}: the fleet is {fleet}", quoted(unknown))));
    }
    if routes.len() > fleet.len() {
        let (routes, vehicles) = (routes.len(), fleet.len());
        return Err(Error::input(format!(
            "the table has {routes} routes, and the fleet only {vehicles}: set --vehicles"
        )));
    }
    let pairs = routes.iter().zip(&names).map(|(route, name)| format!("{} to vehicle {name}", quoted(route)));
    notes.push(format!("the routes go to the vehicles in order: {}", some_of(pairs, 8)));
    Ok((0..routes.len()).collect())
}

/// Gives each row its share of the street that it names.
fn assign(
    instance: &Instance,
    rows: &[Row],
    mut streets: Vec<Street>,
    vehicles: &[usize],
    notes: &mut Notes,
) -> TaskLists {
    let (mut lists, mut tracker) = (TaskLists::new(), Tracker::new(instance));
    let (mut not_required, mut repeated) = (Tally::default(), Tally::default());
    for route in rows.chunk_by(|a, b| a.route == b.route) {
        let vehicle = vehicles[route[0].route];
        tracker.move_to(instance.fleet[vehicle].start);
        for row in route {
            let street = &mut streets[row.street];
            street.rows -= 1;
            let taken = tracker.take(&street.tasks, row.ends, street.rows == 0);
            if taken.is_empty() {
                if street.tasks.is_empty() { &mut not_required } else { &mut repeated }.add(&street.label);
            }
            for (arc, reversed) in taken {
                lists.push(vehicle, arc, reversed);
            }
        }
    }
    notes.extend(not_required.note("rows passed over, since their street is not required"));
    notes.extend(repeated.note("rows passed over, since their street is already served"));
    lists
}
