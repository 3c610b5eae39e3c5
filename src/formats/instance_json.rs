//! The instance file.

use super::arcs::Arcs;
use super::json::{self, Document, Label, Object, Whole, Writer};
use super::text;
use crate::model::limits;
use crate::{Arc, ClassRule, Crs, Error, Instance, InstanceBuilder, NodeId, Result, Vehicle};
use serde::{Deserialize, Serialize, Serializer};

const FIELDS: [&str; 11] = [
    "format",
    "name",
    "crs",
    "depot",
    "vehicles",
    "capacity",
    "count_return",
    "classes",
    "arcs",
    "nodes",
    "matrix",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ArcEntry<'a> {
    #[serde(borrow)]
    id: Option<Label<'a>>,
    name: Option<String>,
    from: Label<'a>,
    to: Label<'a>,
    time: f64,
    class: Option<Whole>,
    service: Option<f64>,
    demand: Option<f64>,
    two_way: Option<bool>,
    reverse_time: Option<f64>,
    reverse_service: Option<f64>,
    geometry: Option<Vec<[f64; 2]>>,
    skipped_class: Option<Whole>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct VehicleEntry<'a> {
    #[serde(borrow)]
    id: Option<Label<'a>>,
    start: Option<Label<'a>>,
    end: Option<Label<'a>>,
    ready: Option<f64>,
    capacity: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NodeEntry<'a> {
    #[serde(borrow)]
    id: Label<'a>,
    x: f64,
    y: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleEntry {
    class: Whole,
    deadline: Option<f64>,
    slack: Option<f64>,
}

pub fn read(file: &Document) -> Result<InstanceBuilder> {
    file.check(&[
        ("arcs", "arcs", limits::ARCS),
        ("nodes", "nodes", limits::NODES),
        ("vehicles", "vehicles", limits::VEHICLES),
        ("classes", "class rules", limits::CLASSES),
        ("matrix", "matrix rows", limits::MATRIX_SIDE),
    ])?;
    file.check_format()?;
    if file.has("routes") && !file.has("arcs") {
        return Err(Error::input("this is a plan, not an instance"));
    }
    file.allow_only(&FIELDS)?;
    let mut builder = InstanceBuilder {
        name: file.get("name")?,
        depot: file.get("depot")?.map(Label::node),
        capacity: file.get("capacity")?,
        count_return: file.get("count_return")?.unwrap_or(false),
        crs: read_crs(file)?,
        arcs: read_arcs(file)?,
        ..InstanceBuilder::default()
    };
    read_fleet(file, &mut builder)?;
    read_matrix(file, &mut builder)?;
    file.each("nodes", |Object(NodeEntry { id, x, y })| {
        builder.node(id.node(), x, y);
        Ok(())
    })?;
    file.each("classes", |Object(RuleEntry { class, deadline, slack })| {
        builder.class_rule(ClassRule { class: class_number(class), deadline, slack: slack.unwrap_or(0.0) });
        Ok(())
    })?;
    Ok(builder)
}

/// Saturates, so that an absurd class meets the limit rather than wrapping under it.
fn class_number(Whole(class): Whole) -> u32 {
    class.try_into().unwrap_or(u32::MAX)
}

fn read_crs(file: &Document) -> Result<Crs> {
    match file.get::<String>("crs")?.as_deref() {
        None | Some("plane") => Ok(Crs::Plane),
        Some("wgs84") => Ok(Crs::Wgs84),
        Some(other) => Err(Error::input(format!(
            "`crs` is {:?}, but must be \"wgs84\" or \"plane\"",
            text::excerpt(other, 60)
        ))),
    }
}

fn read_arcs(file: &Document) -> Result<Vec<Arc>> {
    if !file.has("arcs") {
        return Err(json::missing("arcs"));
    }
    let mut arcs = Arcs::default();
    file.each("arcs", |Object::<ArcEntry>(entry)| {
        arcs.push(Arc {
            id: entry.id.map(String::from),
            name: entry.name,
            from: entry.from.node(),
            to: entry.to.node(),
            time: entry.time,
            class: entry.class.map_or(0, class_number),
            service: entry.service,
            demand: entry.demand.unwrap_or(0.0),
            two_way: entry.two_way.unwrap_or(false),
            reverse_time: entry.reverse_time,
            reverse_service: entry.reverse_service,
            geometry: entry.geometry.unwrap_or_default(),
            skipped_class: entry.skipped_class.map_or(0, class_number),
            served_by: None,
            closed_to: Vec::new(),
            earliest: None,
            latest: None,
        })
    })?;
    arcs.list.shrink_to_fit();
    Ok(arcs.list)
}

fn read_fleet(file: &Document, builder: &mut InstanceBuilder) -> Result<()> {
    if !file.is_list("vehicles") {
        builder.vehicles(file.get::<Whole>("vehicles")?.unwrap_or_default().0);
        return Ok(());
    }
    file.each("vehicles", |Object(VehicleEntry { id, start, end, ready, capacity })| {
        let (start, end) = (start.map(Label::node), end.map(Label::node));
        builder.vehicle(Vehicle {
            id: id.map(String::from),
            start,
            end,
            ready: ready.unwrap_or(0.0),
            capacity,
            ..Vehicle::new()
        });
        Ok(())
    })
}

fn read_matrix(file: &Document, builder: &mut InstanceBuilder) -> Result<()> {
    let (side, mut times) = (file.length("matrix"), Vec::new());
    file.each("matrix", |row: Vec<f64>| {
        if row.len() != side {
            let (index, cells) = (times.len() / side, row.len());
            return Err(Error::input(format!("`matrix` has {side} rows, but row {index} has {cells} times")));
        }
        times.extend(row);
        Ok(())
    })?;
    if file.has("matrix") {
        builder.matrix(side, times);
    }
    Ok(())
}

/// Writes a node's id as an integer where that reads back as the same text, in JavaScript too.
struct Id<'a>(&'a NodeId);

impl Serialize for Id<'_> {
    fn serialize<S: Serializer>(&self, sink: S) -> Result<S::Ok, S::Error> {
        let text = self.0.as_str();
        match text.parse::<u64>() {
            Ok(number) if number < 1 << 53 && number.to_string() == text => sink.serialize_u64(number),
            _ => sink.serialize_str(text),
        }
    }
}

fn unless_default<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}

pub fn write(instance: &Instance) -> String {
    let mut file = Writer::new();
    file.field("format", json::FORMAT)
        .optional("name", instance.name())
        .optional("crs", (instance.crs() == Crs::Wgs84).then_some("wgs84"))
        .optional("depot", instance.depot().map(Id));
    if instance.vehicles().iter().all(|vehicle| *vehicle == Vehicle::new()) {
        file.field("vehicles", instance.vehicles().len());
    } else {
        file.list("vehicles", instance.vehicles(), write_vehicle);
    }
    file.optional("capacity", instance.capacity())
        .optional("count_return", unless_default(instance.counts_return()));
    if !instance.class_rules().is_empty() {
        file.list("classes", instance.class_rules(), write_rule);
    }
    file.list("arcs", instance.arcs(), write_arc);
    if !instance.stated.nodes.is_empty() {
        file.list("nodes", &instance.stated.nodes, |file, (id, [x, y])| {
            file.object(|entry| {
                entry.field("id", Id(id)).field("x", x).field("y", y);
            });
        });
    }
    if let Some(matrix) = instance.matrix() {
        file.list("matrix", matrix.times.chunks(matrix.side.max(1)), Writer::value);
    }
    file.finish()
}

fn write_vehicle(file: &mut Writer, vehicle: &Vehicle) {
    file.object(|entry| {
        entry
            .optional("id", vehicle.id.as_ref())
            .optional("start", vehicle.start.as_ref().map(Id))
            .optional("end", vehicle.end.as_ref().map(Id))
            .optional("ready", unless_default(vehicle.ready))
            .optional("capacity", vehicle.capacity);
    });
}

fn write_rule(file: &mut Writer, rule: &ClassRule) {
    file.object(|entry| {
        entry
            .field("class", rule.class)
            .optional("deadline", rule.deadline)
            .optional("slack", unless_default(rule.slack));
    });
}

fn write_arc(file: &mut Writer, arc: &Arc) {
    file.object(|entry| {
        entry
            .optional("id", arc.id.as_ref())
            .optional("name", arc.name.as_ref())
            .field("from", Id(&arc.from))
            .field("to", Id(&arc.to))
            .field("time", arc.time)
            .optional("class", unless_default(arc.class))
            .optional("skipped_class", unless_default(arc.skipped_class))
            .optional("service", arc.service)
            .optional("demand", unless_default(arc.demand))
            .optional("two_way", unless_default(arc.two_way))
            .optional("reverse_time", arc.reverse_time)
            .optional("reverse_service", arc.reverse_service)
            .optional("geometry", unless_default(arc.geometry.as_slice()));
    });
}
