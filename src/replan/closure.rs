//! Closing arcs without moving any index.
//!
//! A closed arc is moved onto copies of its nodes, which no open arc touches. It keeps its place in the list
//! and on the map, and no vehicle can reach it. Under turn rules it stays where it is, since turns and headings
//! refer to it, and is closed to every vehicle instead.

use crate::{Arc, Ends, Error, ErrorKind, Instance, InstanceBuilder, NodeId, Result};
use std::collections::{BTreeSet, HashSet};

pub fn close(before: &Instance, closed: &BTreeSet<usize>, stated: &mut InstanceBuilder) -> Result<()> {
    if before.matrix().is_some() {
        return closed.iter().try_for_each(|&index| skip_task(before, index, &mut stated.arcs[index]));
    }
    if before.has_turn_rules() {
        bar_fleet(closed, stated);
        return Ok(());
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
    anchor_named_nodes(stated);
    Ok(())
}

/// A matrix's driving times do not come from its arcs, so closing one can only call off its service.
fn skip_task(before: &Instance, index: usize, arc: &mut Arc) -> Result<()> {
    if arc.is_required() {
        arc.skip();
    } else if !before.arcs()[index].is_required() && arc.skipped_class == 0 {
        let arc = arc.label(index);
        return Err(Error::unsupported(format!(
            "closing {arc} cannot change the driving times of a `matrix`"
        )));
    }
    Ok(())
}

/// Kinds are named too, so that the closure also holds for a spare vehicle of a known kind.
fn bar_fleet(closed: &BTreeSet<usize>, stated: &mut InstanceBuilder) {
    let fleet: BTreeSet<&String> = stated.fleet.listed.iter().flat_map(|vehicle| vehicle.names()).collect();
    for &index in closed {
        let names = &mut stated.arcs[index].closed_to;
        let all: BTreeSet<&String> = names.iter().chain(fleet.iter().copied()).collect();
        *names = all.into_iter().cloned().collect();
    }
}

/// A node exists only while an arc touches it, so one that is named and that has lost its last gets a loop.
fn anchor_named_nodes(stated: &mut InstanceBuilder) {
    let mut bare: BTreeSet<&NodeId> = stated.depot.iter().chain(&stated.u_turns.at).collect();
    bare.extend(stated.refills.iter().map(|site| &site.node));
    for vehicle in &stated.fleet.listed {
        bare.extend(vehicle.start.iter().chain(&vehicle.end));
        if let Some(Ends::AnyOf(nodes)) = &vehicle.ends {
            bare.extend(nodes);
        }
    }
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
        format!(
            "{error}; the closures trap or delay it, so leave it a way out, allow overtime or count it as lost"
        ),
    )
}
