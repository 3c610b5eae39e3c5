//! From stated parts to a well-formed instance.

mod fleet;
mod nodes;
mod operations;

use super::{Arc, ClassRule, Crs, Instance, InstanceBuilder, Vehicle, limits};
use crate::{Error, Result};
use nodes::Nodes;

pub fn validate(mut stated: InstanceBuilder) -> Result<Instance> {
    check_sizes(&stated)?;
    check_rules(&stated.rules)?;
    stated.projection.as_deref().map_or(Ok(()), check_projection)?;
    optional_quantity("capacity", stated.capacity)?;
    optional_quantity("shift", stated.shift)?;
    let plain = std::mem::take(&mut stated.fleet.plain);
    stated.fleet.listed.extend(std::iter::repeat_n(Vehicle::new(), plain));
    stated.fleet.inherited = stated.fleet.listed.len();

    let mut nodes = Nodes::new(&stated)?;
    let mut ends = Vec::with_capacity(stated.arcs.len());
    for (index, arc) in stated.arcs.iter().enumerate() {
        let checked =
            check_arc(arc, stated.crs).and_then(|()| Ok([nodes.add(&arc.from)?, nodes.add(&arc.to)?]));
        ends.push(checked.map_err(|error| error.at(arc.label(index)))?);
    }
    for (id, point) in &stated.nodes {
        nodes.place(id, *point, stated.crs).map_err(|error| error.at(format!("node {:?}", id.as_str())))?;
    }
    let fleet = fleet::resolve(&stated, &mut nodes)?;
    operations::check_turns(&stated, &mut nodes)?;
    operations::check_refills(&mut stated, &mut nodes)?;

    let skip_unreachable = std::mem::take(&mut stated.skip_unreachable);
    let Nodes { ids: node_ids, index: node_of, positions, .. } = nodes;
    let mut instance = Instance { stated, node_ids, node_of, positions, ends, fleet, classes: 0 };
    operations::check_matrix(&instance)?;
    operations::check_junction_sizes(&instance)?;
    if skip_unreachable {
        for index in instance.lost_tasks()?.arcs() {
            instance.stated.arcs[index].skip();
        }
    }
    instance.classes = instance.arcs().iter().map(|arc| arc.class as usize).max().unwrap_or(0);
    operations::check_objective(&instance)?;
    Ok(instance)
}

fn check_sizes(stated: &InstanceBuilder) -> Result<()> {
    let vehicles = stated.fleet.plain.saturating_add(stated.fleet.listed.len());
    if vehicles == 0 {
        return Err(Error::input("`vehicles`: the fleet needs at least one vehicle"));
    }
    limits::at_most("vehicles", vehicles, limits::VEHICLES)?;
    limits::at_most("turns", stated.turns.len(), limits::TURNS)?;
    limits::at_most("refill sites", stated.refills.len(), limits::REFILLS)?;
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

fn optional_quantity(field: &str, value: Option<f64>) -> Result<()> {
    value.map_or(Ok(()), |value| quantity(field, value))
}

/// Only its form: whether the system is known matters to the outputs that need it.
pub fn check_projection(name: &str) -> Result<()> {
    if name.starts_with("EPSG:") || name.starts_with("+proj=") {
        return Ok(());
    }
    Err(Error::input(format!(
        "`crs` is {:?}, but must be {}, or start with EPSG: or +proj=",
        name.chars().take(60).collect::<String>(),
        Crs::NAMES.choices()
    )))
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
    optional_quantity("service", arc.service)?;
    optional_quantity("length", arc.length)?;
    optional_quantity("earliest", arc.earliest)?;
    optional_quantity("latest", arc.latest)?;
    if let Some((earliest, latest)) =
        arc.earliest.zip(arc.latest).filter(|(earliest, latest)| earliest > latest)
    {
        return Err(Error::input(format!(
            "its window cannot be met: `earliest` is {earliest}, which is after `latest`, {latest}"
        )));
    }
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
            quantity("slack", rule.slack).and(optional_quantity("deadline", rule.deadline))
        };
        checked.map_err(|error| error.at(format!("`classes`, class {}", rule.class)))?;
    }
    Ok(())
}
