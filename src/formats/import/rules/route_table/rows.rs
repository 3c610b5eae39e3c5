//! The rows of a table of routes, with their streets and nodes looked up.

use crate::formats::import::records::fold;
use crate::formats::import::table::{Decimal, Sheet, node_id};
use crate::formats::import::{not_a, quoted};
use crate::model::{Node, limits};
use crate::{Error, Instance, Result};
use std::collections::HashMap;

// Folded headings, the likeliest first.
const VEHICLE: &[&str] = &["vehicle", "vehicleid", "route", "routeid", "truck", "lorry", "driver"];
const INDEX: &[&str] = &["arc"];
const STREET: &[&str] = &["streetid", "arcid", "segmentid", "segment", "street", "streetname", "id", "name"];
const ORDER: &[&str] = &["order", "step", "sequence", "seq", "stop"];

#[derive(Default)]
pub struct Table {
    /// The names in the vehicle column, in order of appearance.
    pub routes: Vec<String>,
    pub streets: Vec<Street>,
    pub rows: Vec<Row>,
}

pub struct Street {
    /// How notes name it.
    pub label: String,
    /// Its required arcs.
    pub tasks: Vec<usize>,
    /// How many rows name it.
    pub rows: usize,
}

pub struct Row {
    pub route: usize,
    pub street: usize,
    pub order: f64,
    /// Where the service starts and ends, if the table says.
    pub ends: [Option<Node>; 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Index(usize),
    Text(String),
}

fn column(headings: &[String], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| headings.iter().position(|heading| fold(heading) == *name))
}

pub fn read(text: &str, instance: &Instance) -> Result<Table> {
    let is_header = |headings: &[String]| {
        column(headings, VEHICLE).and(column(headings, INDEX).or(column(headings, STREET))).is_some()
    };
    let sheet = Sheet::find(text, is_header)?.ok_or_else(|| {
        Error::input("a table of routes needs the columns vehicle and street, or vehicle and arc")
    })?;
    let [vehicle, index, street, order, from, to, action] =
        [VEHICLE, INDEX, STREET, ORDER, &["from"], &["to"], &["action"]]
            .map(|names| column(&sheet.headings, names));
    let decimal = Decimal::of(&sheet, order.as_slice(), None)?;
    let network = Network::new(instance);
    let (mut table, mut route_of, mut street_of) = (Table::default(), HashMap::new(), HashMap::new());
    sheet.each_row(|cells| {
        let cell = |column: Option<usize>| {
            cells.get(column?).map(|cell| unescaped(cell)).filter(|cell| !cell.is_empty())
        };
        if cell(action).is_some_and(|action| !action.eq_ignore_ascii_case("serve")) {
            return Ok(());
        }
        let name = cell(vehicle).ok_or_else(|| Error::input("the row names no vehicle"))?;
        let route = *route_of.entry(name.to_owned()).or_insert_with(|| {
            table.routes.push(name.to_owned());
            table.routes.len() - 1
        });
        let key = match (cell(index), cell(street)) {
            (Some(index), _) => {
                Key::Index(node_id(index)?.as_str().parse().map_err(|_| not_a("an arc's index", index))?)
            }
            (None, Some(text)) => Key::Text(text.to_owned()),
            (None, None) => return Err(Error::input("the row names no street")),
        };
        if !street_of.contains_key(&key) {
            table.streets.push(network.street(&key)?);
            street_of.insert(key.clone(), table.streets.len() - 1);
        }
        let (street, [from, to]) =
            (street_of[&key], [from, to].map(|end| cell(end).map(|id| network.node(id)).transpose()));
        table.streets[street].rows += 1;
        let order = match order {
            None => 0.0,
            Some(_) => decimal
                .parse(cell(order).unwrap_or(""), &sheet)?
                .ok_or_else(|| Error::input("the row has no order"))?,
        };
        table.rows.push(Row { route, street, order, ends: [from?, to?] });
        limits::at_most("rows", table.rows.len(), limits::ARCS)
    })?;
    if table.rows.is_empty() {
        return Err(Error::input("the table has no street to serve"));
    }
    Ok(table)
}

/// Without the apostrophe that keeps a spreadsheet from running a cell as a formula.
fn unescaped(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell)
}

/// An instance's arcs by their ids, and by their folded names.
struct Network<'a> {
    instance: &'a Instance,
    by_id: HashMap<&'a str, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
}

impl<'a> Network<'a> {
    fn new(instance: &'a Instance) -> Self {
        let mut network = Self { instance, by_id: HashMap::new(), by_name: HashMap::new() };
        for (index, arc) in instance.arcs().iter().enumerate() {
            if let Some(id) = &arc.id {
                network.by_id.entry(id).or_default().push(index);
            }
            if let Some(name) = &arc.name {
                network.by_name.entry(fold(name)).or_default().push(index);
            }
        }
        network
    }

    fn street(&self, key: &Key) -> Result<Street> {
        let arcs = self.instance.arcs();
        let (label, found) = match key {
            Key::Index(index) if *index < arcs.len() => {
                (arcs[*index].label(*index), std::slice::from_ref(index))
            }
            Key::Index(index) => {
                return Err(Error::input(format!(
                    "there is no arc {index}: the instance has {}",
                    arcs.len()
                )));
            }
            Key::Text(text) => {
                let whole = node_id(text)?;
                let by_id = self.by_id.get(text.as_str()).or(self.by_id.get(whole.as_str()));
                let found = by_id.or(self.by_name.get(&fold(text)));
                let unknown = || Error::input(format!("no arc has the id or name {}", quoted(text)));
                (quoted(text), found.ok_or_else(unknown)?.as_slice())
            }
        };
        Ok(Street {
            label,
            tasks: found.iter().copied().filter(|&arc| arcs[arc].is_required()).collect(),
            rows: 0,
        })
    }

    fn node(&self, cell: &str) -> Result<Node> {
        let (nodes, whole) = (&self.instance.node_of, node_id(cell)?);
        let node = nodes.get(&cell.into()).or(nodes.get(&whole));
        node.copied().ok_or_else(|| not_a("a node", cell))
    }
}
