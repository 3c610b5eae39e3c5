//! Closing arcs without moving any index.
//!
//! A closed arc is moved onto copies of its nodes, which no open arc touches. It keeps its place in the list
//! and on the map, and no vehicle can reach it.

use crate::{Arc, Error, ErrorKind, Instance, InstanceBuilder, NodeId, Result};
use std::collections::{BTreeSet, HashSet};

pub fn close(before: &Instance, closed: &BTreeSet<usize>, stated: &mut InstanceBuilder) -> Result<()> {
    if before.matrix().is_some() {
        return closed.iter().try_for_each(|&index| skip_task(before, index, &mut stated.arcs[index]));
    }
    let mut placed = HashSet::new();
    for &index in closed {
        let arc = &mut stated.arcs[index];
        for node in [&mut arc.from, &mut arc.to] {
            let position = before.position(node);
            while before.node_of.contains_key(node) {
                *node = format!("{node} (closed)").into();
            }
            if let Some(point) = position.filter(|_| placed.insert(node.clone())) {
                stated.nodes.push((node.clone(), point));
            }
        }
    }
    anchor_fleet(stated);
    Ok(())
}

/// A matrix's driving times do not come from its arcs, so closing one can only call off its service.
fn skip_task(before: &Instance, index: usize, arc: &mut Arc) -> Result<()> {
    if arc.is_required() {
        arc.skipped_class = std::mem::take(&mut arc.class);
    } else if !before.arcs()[index].is_required() && arc.skipped_class == 0 {
        let arc = arc.label(index);
        return Err(Error::unsupported(format!(
            "closing {arc} cannot change the driving times of a `matrix`"
        )));
    }
    Ok(())
}

/// A node exists only while an arc touches it, so one that the fleet names and that has lost its last gets a loop.
fn anchor_fleet(stated: &mut InstanceBuilder) {
    let vehicles = stated.fleet.listed.iter().flat_map(|vehicle| [&vehicle.start, &vehicle.end]);
    let mut bare: BTreeSet<&NodeId> = vehicles.chain([&stated.depot]).flatten().collect();
    for node in stated.arcs.iter().flat_map(|arc| [&arc.from, &arc.to]) {
        bare.remove(node);
    }
    stated.arcs.extend(bare.into_iter().map(|node| Arc::new(node, node, 0.0)));
}

/// Adds the remedy to the one proof of infeasibility that building the remaining instance can give.
pub fn explain_trap(error: Error) -> Error {
    if error.kind() != ErrorKind::Infeasible {
        return error;
    }
    Error::new(
        error.kind(),
        format!("{error}; the closures trap it, so leave it a way out or count it as lost"),
    )
}
