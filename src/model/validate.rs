//! From stated parts to a well-formed instance.

use super::{
    Arc, ClassRule, Crs, Ends, Instance, InstanceBuilder, Matrix, Node, NodeId, ResolvedVehicle, Vehicle,
    Way, limits,
};
use crate::{Error, Result};
use fixedbitset::FixedBitSet;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc as Shared;

pub fn validate(mut stated: InstanceBuilder) -> Result<Instance> {
    check_sizes(&stated)?;
    check_rules(&stated.rules)?;
    stated.capacity.map_or(Ok(()), capacity)?;
    let plain = std::mem::take(&mut stated.fleet.plain);
    stated.fleet.listed.extend(std::iter::repeat_n(Vehicle::new(), plain));

    let mut nodes = Nodes::new(stated.matrix.as_ref())?;
    let mut ends = Vec::with_capacity(stated.arcs.len());
    for (index, arc) in stated.arcs.iter().enumerate() {
        let checked =
            check_arc(arc, stated.crs).and_then(|()| Ok([nodes.add(&arc.from)?, nodes.add(&arc.to)?]));
        ends.push(checked.map_err(|error| error.at(arc.label(index)))?);
    }
    for (id, point) in &stated.nodes {
        nodes.place(id, *point, stated.crs).map_err(|error| error.at(format!("node {:?}", id.as_str())))?;
    }
    let fleet = resolve_fleet(&stated, &mut nodes)?;

    let skip_unreachable = std::mem::take(&mut stated.skip_unreachable);
    let Nodes { ids: node_ids, index: node_of, positions, .. } = nodes;
    let mut instance = Instance { stated, node_ids, node_of, positions, ends, fleet, classes: 0 };
    if skip_unreachable {
        for index in instance.unreachable_tasks()? {
            let arc = &mut instance.stated.arcs[index];
            arc.skipped_class = std::mem::take(&mut arc.class);
        }
    }
    instance.classes = instance.arcs().iter().map(|arc| arc.class as usize).max().unwrap_or(0);
    Ok(instance)
}

fn check_sizes(stated: &InstanceBuilder) -> Result<()> {
    let vehicles = stated.fleet.plain.saturating_add(stated.fleet.listed.len());
    if vehicles == 0 {
        return Err(Error::input("`vehicles`: the fleet needs at least one vehicle"));
    }
    limits::at_most("vehicles", vehicles, limits::VEHICLES)?;
    limits::at_most("arcs", stated.arcs.len(), limits::ARCS)?;
    limits::at_most(
        "required arcs",
        stated.arcs.iter().filter(|arc| arc.is_required()).count(),
        limits::TASKS,
    )
}

fn quantity(field: &str, value: f64) -> Result<()> {
    if (0.0..=limits::QUANTITY).contains(&value) {
        return Ok(());
    }
    Err(Error::input(format!(
        "`{field}` is {value:?}, but must be a number from 0 to {:e}",
        limits::QUANTITY
    )))
}

fn capacity(value: f64) -> Result<()> {
    quantity("capacity", value)
}

fn check_point([x, y]: [f64; 2], crs: Crs) -> Result<()> {
    if !(x.abs() <= limits::QUANTITY && y.abs() <= limits::QUANTITY) {
        return Err(Error::input(format!(
            "the point ({x:?}, {y:?}) must be within {:e} of 0",
            limits::QUANTITY
        )));
    }
    if crs == Crs::Wgs84 && (x.abs() > 360.0 || y.abs() > 90.0) {
        return Err(Error::input(format!("({x}, {y}) is no longitude and latitude, but `crs` is wgs84")));
    }
    Ok(())
}

fn check_arc(arc: &Arc, crs: Crs) -> Result<()> {
    quantity("time", arc.time)?;
    quantity("demand", arc.demand)?;
    arc.service.map_or(Ok(()), |service| quantity("service", service))?;
    for (field, value) in [("reverse_time", arc.reverse_time), ("reverse_service", arc.reverse_service)] {
        let Some(value) = value else { continue };
        quantity(field, value)?;
        if !arc.two_way {
            return Err(Error::input(format!("`{field}` is set, but the arc is not `two_way`")));
        }
    }
    if arc.is_required() && arc.skipped_class > 0 {
        return Err(Error::input("an arc has a `class` or a `skipped_class`, not both"));
    }
    limits::at_most("classes", arc.class.max(arc.skipped_class) as usize, limits::CLASSES)?;
    arc.geometry.iter().try_for_each(|&point| check_point(point, crs)).map_err(|error| error.at("`geometry`"))
}

fn check_rules(rules: &[ClassRule]) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for rule in rules {
        let checked = if rule.class == 0 {
            Err(Error::input("classes count from 1"))
        } else if !seen.insert(rule.class) {
            Err(Error::input("the class has two rules; put its deadline and slack in one"))
        } else {
            quantity("slack", rule.slack).and(rule.deadline.map_or(Ok(()), |time| quantity("deadline", time)))
        };
        checked.map_err(|error| error.at(format!("`classes`, class {}", rule.class)))?;
    }
    Ok(())
}

fn resolve_fleet(stated: &InstanceBuilder, nodes: &mut Nodes) -> Result<Vec<ResolvedVehicle>> {
    // With no arcs there is no network that a name could be checked against.
    let mut find = |field: &str, id: &NodeId| match nodes.index.get(id) {
        Some(&node) => Ok(node),
        None if stated.arcs.is_empty() => nodes.add(id),
        None => {
            Err(Error::input(format!("`{field}` is the unknown node {:?}: no arc touches it", id.as_str())))
        }
    };
    let depot = stated.depot.as_ref().map(|id| find("depot", id)).transpose()?;
    let restricted = stated.arcs.iter().enumerate();
    let restricted: Vec<_> =
        restricted.filter(|(_, arc)| arc.served_by.is_some() || !arc.closed_to.is_empty()).collect();
    let mut sets: HashSet<Shared<FixedBitSet>> = HashSet::new();
    let mut arcs_where = |holds: &dyn Fn(&Arc) -> bool| {
        let set =
            Shared::new(restricted.iter().filter(|(_, arc)| holds(arc)).map(|(index, _)| *index).collect());
        sets.get(&set).cloned().unwrap_or_else(|| {
            sets.insert(Shared::clone(&set));
            set
        })
    };
    let mut resolve = |vehicle: &Vehicle| {
        let mut own_or_depot = |field: &str, own: &Option<NodeId>| match own {
            Some(id) => find(field, id),
            None => {
                depot.ok_or_else(|| Error::input(format!("it has no `{field}`, and there is no `depot`")))
            }
        };
        quantity("ready", vehicle.ready)?;
        vehicle.capacity.map_or(Ok(()), capacity)?;
        Ok(ResolvedVehicle {
            start: own_or_depot("start", &vehicle.start)?,
            ends: match &vehicle.ends {
                None => vec![own_or_depot("end", &vehicle.end)?],
                Some(Ends::Anywhere) => Vec::new(),
                Some(Ends::AnyOf(ids)) => {
                    let ends = ids.iter().map(|id| own_or_depot("ends", &Some(id.clone())));
                    Vec::from_iter(ends.collect::<Result<BTreeSet<_>>>()?)
                }
            },
            shift: vehicle.shift.or(stated.shift).unwrap_or(f64::INFINITY),
            used: vehicle.used,
            heading: vehicle.heading.map(|heading| Way::of(heading.arc, heading.reversed)),
            drive_factor: vehicle.drive_factor.unwrap_or(1.0),
            service_factor: vehicle.service_factor.unwrap_or(1.0),
            closed: arcs_where(&|arc| vehicle.is_among(&arc.closed_to)),
            barred: arcs_where(&|arc| {
                vehicle.is_among(&arc.closed_to)
                    || arc.served_by.as_ref().is_some_and(|names| !vehicle.is_among(names))
            }),
            ready: vehicle.ready,
            capacity: vehicle.capacity.or(stated.capacity).unwrap_or(f64::INFINITY),
        })
    };
    let vehicles = stated.fleet.listed.iter().enumerate();
    vehicles
        .map(|(index, vehicle)| resolve(vehicle).map_err(|error: Error| error.at(vehicle.label(index))))
        .collect()
}

/// Numbers the nodes in order of appearance, or as a matrix numbers them.
#[derive(Default)]
struct Nodes {
    ids: Vec<NodeId>,
    index: HashMap<NodeId, Node>,
    positions: Vec<Option<[f64; 2]>>,
    fixed_by_matrix: bool,
}

impl Nodes {
    fn new(matrix: Option<&Matrix>) -> Result<Self> {
        let mut nodes = Self::default();
        let Some(Matrix { side, times }) = matrix else { return Ok(nodes) };
        limits::at_most("matrix rows", *side, limits::MATRIX_SIDE)?;
        if times.len() != side * side {
            return Err(Error::input(format!("`matrix` has {} times, not {side} by {side}", times.len())));
        }
        for (cell, &time) in times.iter().enumerate() {
            quantity("matrix", time)
                .map_err(|error| error.at(format!("row {}, column {}", cell / side, cell % side)))?;
        }
        for row in 0..*side {
            nodes.add(&row.into())?;
        }
        nodes.fixed_by_matrix = true;
        Ok(nodes)
    }

    fn add(&mut self, id: &NodeId) -> Result<Node> {
        if let Some(&node) = self.index.get(id) {
            return Ok(node);
        }
        if self.fixed_by_matrix {
            let (name, rows) = (id.as_str(), self.ids.len());
            return Err(Error::input(format!(
                "unknown node {name:?}: `matrix` has {rows} rows, counted from 0"
            )));
        }
        limits::at_most("nodes", self.ids.len() + 1, limits::NODES)?;
        let node = Node::new(self.ids.len());
        self.ids.push(id.clone());
        self.index.insert(id.clone(), node);
        self.positions.push(None);
        Ok(node)
    }

    fn place(&mut self, id: &NodeId, point: [f64; 2], crs: Crs) -> Result<()> {
        check_point(point, crs)?;
        let node = self.add(id)?;
        match self.positions[node.index()].replace(point) {
            Some(earlier) if earlier != point => Err(Error::input("it is listed twice, at different points")),
            _ => Ok(()),
        }
    }
}
