//! The names of the vehicles that are left, and the streets that were reserved for those that are not.

use crate::{Instance, InstanceBuilder};
use std::collections::HashSet;

/// An id for each vehicle. One that has none takes its old index, so that it is still known when others are lost.
pub fn ids(instance: &Instance) -> Vec<String> {
    let on_arcs = instance.arcs().iter().flat_map(|arc| arc.served_by.iter().flatten().chain(&arc.closed_to));
    // A new id must not let a vehicle serve a street, or keep it out of one.
    let meaningful: HashSet<&String> = on_arcs.collect();
    let unused = |mut id: String| {
        while meaningful.contains(&id) {
            id.insert(0, '#');
        }
        id
    };
    let vehicles = instance.vehicles().iter().enumerate();
    vehicles.map(|(index, vehicle)| vehicle.id.clone().unwrap_or_else(|| unused(index.to_string()))).collect()
}

/// Leaves out the tasks whose `served_by` names nobody who is left or, with `hand_over`, opens them to all.
pub fn settle_reserved_tasks(stated: &mut InstanceBuilder, hand_over: bool) {
    let left: HashSet<&String> = stated.fleet.listed.iter().flat_map(|vehicle| vehicle.names()).collect();
    for arc in stated.arcs.iter_mut().filter(|arc| arc.is_required()) {
        if arc.served_by.as_ref().is_none_or(|names| names.iter().any(|name| left.contains(name))) {
            continue;
        }
        if hand_over {
            arc.served_by = None;
        } else {
            arc.skip();
        }
    }
}
