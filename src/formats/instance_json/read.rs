//! Reading an instance file.

use super::{ANYWHERE, MINUTES};
use crate::formats::json::{self, Document, Label, List, Object, Whole};
use crate::formats::{arcs::Arcs, text};
use crate::model::{Names, limits};
use crate::{
    Arc, ClassRule, Ends, Error, Heading, InstanceBuilder, Objective, Refill, Result, Turn, UTurnPlaces,
    UTurns, Vehicle,
};
use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Unexpected, Visitor};
use std::fmt;

const FIELDS: [&str; 20] = [
    "format",
    "name",
    "crs",
    "time_unit",
    "credit",
    "depot",
    "vehicles",
    "capacity",
    "count_return",
    "classes",
    "arcs",
    "nodes",
    "matrix",
    "objective",
    "fewest_vehicles",
    "u_turns",
    "turns",
    "refills",
    "refill_last",
    "shift",
];

type Nodes<'a> = List<Label<'a>, { limits::NODES }>;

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
    length: Option<f64>,
    skipped_class: Option<Whole>,
    served_by: Option<List<Label<'a>, { limits::NAMES }>>,
    closed_to: Option<List<Label<'a>, { limits::NAMES }>>,
    earliest: Option<f64>,
    latest: Option<f64>,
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
    kind: Option<Label<'a>>,
    ends: Option<EndsEntry>,
    shift: Option<f64>,
    used: Option<f64>,
    must_refill: Option<bool>,
    heading: Option<Object<HeadingEntry>>,
    drive_factor: Option<f64>,
    service_factor: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct HeadingEntry {
    arc: Whole,
    reversed: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct UTurnsEntry<'a> {
    allowed: Option<String>,
    #[serde(borrow)]
    at: Option<Nodes<'a>>,
    time: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TurnEntry<'a> {
    from: Whole,
    #[serde(borrow)]
    via: Label<'a>,
    to: Whole,
    time: Option<f64>,
    forbidden: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RefillEntry<'a> {
    #[serde(borrow)]
    node: Label<'a>,
    time: Option<f64>,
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
        ("turns", "turns", limits::TURNS),
        ("refills", "refill sites", limits::REFILLS),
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
        minutes: named("`time_unit`", file.get("time_unit")?, &Names(&[(MINUTES, true)]))?,
        credit: file.get("credit")?,
        arcs: read_arcs(file)?,
        ..InstanceBuilder::default()
    };
    if let Some(name) = file.get::<String>("crs")? {
        builder.crs_named(&name);
    }
    read_fleet(file, &mut builder)?;
    read_matrix(file, &mut builder)?;
    read_operations(file, &mut builder)?;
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

/// The value that a field names, or the default if it is absent.
fn named<T: Copy + Default + PartialEq>(field: &str, name: Option<String>, names: &Names<T>) -> Result<T> {
    let Some(name) = name else { return Ok(T::default()) };
    names.value(&name).ok_or_else(|| {
        Error::input(format!("{field} is {:?}, but must be {}", text::excerpt(&name, 60), names.choices()))
    })
}

fn read_operations(file: &Document, builder: &mut InstanceBuilder) -> Result<()> {
    builder.objective = named("`objective`", file.get("objective")?, &Objective::NAMES)?;
    builder.fewest_vehicles = file.get("fewest_vehicles")?.unwrap_or(false);
    builder.refill_last = file.get("refill_last")?.unwrap_or(false);
    builder.shift = file.get("shift")?;
    if let Some(Object(UTurnsEntry { allowed, at, time })) = file.get("u_turns")? {
        builder.u_turns = UTurns {
            allowed: named("`u_turns`: `allowed`", allowed, &UTurnPlaces::NAMES)?,
            at: at.into_iter().flat_map(|List(nodes)| nodes).map(Label::node).collect(),
            time: time.unwrap_or(0.0),
        };
    }
    file.each("turns", |Object(TurnEntry { from, via, to, time, forbidden })| {
        let timed = Turn::timed(from.0, via.node(), to.0, time.unwrap_or(0.0));
        builder.turn(Turn { forbidden: forbidden.unwrap_or(false), ..timed });
        Ok(())
    })?;
    file.each("refills", |Object(RefillEntry { node, time })| {
        builder.refill(Refill::new(node.node()).time(time.unwrap_or(0.0)));
        Ok(())
    })
}

fn read_arcs(file: &Document) -> Result<Vec<Arc>> {
    if !file.has("arcs") {
        return Err(json::missing("arcs"));
    }
    let mut arcs = Arcs::default();
    let mut names = 0;
    file.each("arcs", |Object::<ArcEntry>(entry)| {
        names += entry.served_by.iter().chain(&entry.closed_to).map(|List(list)| list.len()).sum::<usize>();
        limits::at_most("names in `served_by` and `closed_to`", names, limits::LISTED_NAMES)?;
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
            length: entry.length,
            skipped_class: entry.skipped_class.map_or(0, class_number),
            served_by: entry.served_by.map(|List(names)| names.into_iter().map(String::from).collect()),
            closed_to: entry.closed_to.into_iter().flat_map(|List(names)| names).map(String::from).collect(),
            earliest: entry.earliest,
            latest: entry.latest,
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
    let mut ends = 0;
    file.each("vehicles", |Object::<VehicleEntry>(entry)| {
        if let Some(EndsEntry(Ends::AnyOf(nodes))) = &entry.ends {
            ends += nodes.len();
            limits::at_most("nodes in `ends`", ends, limits::LISTED_NAMES)?;
        }
        builder.vehicle(Vehicle {
            id: entry.id.map(String::from),
            start: entry.start.map(Label::node),
            end: entry.end.map(Label::node),
            ready: entry.ready.unwrap_or(0.0),
            capacity: entry.capacity,
            kind: entry.kind.map(String::from),
            ends: entry.ends.map(|EndsEntry(ends)| ends),
            shift: entry.shift,
            must_refill: entry.must_refill.unwrap_or(false),
            used: entry.used.unwrap_or(0.0),
            heading: entry.heading.map(|Object(HeadingEntry { arc, reversed })| Heading {
                arc: arc.0,
                reversed: reversed.unwrap_or(false),
            }),
            drive_factor: entry.drive_factor,
            service_factor: entry.service_factor,
        });
        Ok(())
    })?;
    builder.fleet.inherited = builder.fleet.listed.len();
    Ok(())
}

fn read_matrix(file: &Document, builder: &mut InstanceBuilder) -> Result<()> {
    let (side, mut times) = (file.length("matrix"), Vec::new());
    file.each("matrix", |List::<f64, { limits::MATRIX_SIDE }>(row)| {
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

struct EndsEntry(Ends);

impl<'de> Deserialize<'de> for EndsEntry {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        source.deserialize_any(EndsVisitor).map(Self)
    }
}

struct EndsVisitor;

impl<'de> Visitor<'de> for EndsVisitor {
    type Value = Ends;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of nodes, or {ANYWHERE:?}")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Ends, E> {
        if text == ANYWHERE {
            Ok(Ends::Anywhere)
        } else {
            Err(E::invalid_value(Unexpected::Str(text), &self))
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, entries: A) -> Result<Ends, A::Error> {
        let nodes: Nodes = List(Vec::new()).visit_seq(entries)?;
        Ok(Ends::AnyOf(nodes.0.into_iter().map(Label::node).collect()))
    }
}
