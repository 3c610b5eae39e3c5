//! From vehicles as stated to vehicles with their defaults filled in.

use super::{Nodes, optional_quantity, quantity};
use crate::model::{Node, ResolvedVehicle, Way, limits, tolerance};
use crate::{Arc, Ends, Error, Heading, InstanceBuilder, NodeId, Result, Vehicle};
use fixedbitset::FixedBitSet;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc as Shared;

pub fn resolve(stated: &InstanceBuilder, nodes: &mut Nodes) -> Result<Vec<ResolvedVehicle>> {
    if let Some(depot) = &stated.depot {
        nodes.find("depot", depot)?;
    }
    check_served_by(stated)?;
    let mut access = Access::new(&stated.arcs);
    let vehicles = stated.fleet.listed.iter().enumerate();
    vehicles
        .map(|(index, vehicle)| {
            resolve_vehicle(stated, vehicle, nodes, &mut access)
                .map_err(|error| error.at(vehicle.label(index)))
        })
        .collect()
}

fn resolve_vehicle<'a>(
    stated: &InstanceBuilder,
    vehicle: &'a Vehicle,
    nodes: &mut Nodes,
    access: &mut Access<'a>,
) -> Result<ResolvedVehicle> {
    quantity("ready", vehicle.ready)?;
    quantity("used", vehicle.used)?;
    optional_quantity("capacity", vehicle.capacity)?;
    optional_quantity("shift", vehicle.shift)?;
    let capacity = vehicle.capacity.or(stated.capacity).unwrap_or(f64::INFINITY);
    if !tolerance::fits(vehicle.used, capacity) {
        return Err(Error::input(format!(
            "`used` is {}, which is over its capacity {capacity}",
            vehicle.used
        )));
    }
    if vehicle.must_refill && !stated.refill_last {
        return Err(Error::input("`must_refill` is set, but the instance has no `refill_last`"));
    }
    let start = own_or_depot(stated, "start", &vehicle.start)?;
    let [closed, barred] = access.closed_and_barred(vehicle);
    Ok(ResolvedVehicle {
        start: nodes.find("start", start)?,
        ends: resolve_ends(stated, vehicle, nodes)?,
        ready: vehicle.ready,
        capacity,
        shift: vehicle.shift.or(stated.shift).unwrap_or(f64::INFINITY),
        used: vehicle.used,
        must_refill: vehicle.must_refill,
        heading: vehicle.heading.map(|heading| resolve_heading(heading, start, &stated.arcs)).transpose()?,
        drive_factor: factor("drive_factor", vehicle.drive_factor)?,
        service_factor: factor("service_factor", vehicle.service_factor)?,
        closed,
        barred,
    })
}

fn own_or_depot<'a>(stated: &'a InstanceBuilder, field: &str, own: &'a Option<NodeId>) -> Result<&'a NodeId> {
    let node = own.as_ref().or(stated.depot.as_ref());
    node.ok_or_else(|| Error::input(format!("it has no `{field}`, and there is no `depot`")))
}

fn resolve_ends(stated: &InstanceBuilder, vehicle: &Vehicle, nodes: &mut Nodes) -> Result<Vec<Node>> {
    match &vehicle.ends {
        None => Ok(vec![nodes.find("end", own_or_depot(stated, "end", &vehicle.end)?)?]),
        Some(_) if vehicle.end.is_some() => Err(Error::input("it has an `end` or `ends`, not both")),
        Some(Ends::Anywhere) => Ok(Vec::new()),
        Some(Ends::AnyOf(ids)) if ids.is_empty() => {
            Err(Error::input("`ends` is empty: list at least one node, or say \"anywhere\""))
        }
        Some(Ends::AnyOf(ids)) => {
            let ends: Result<BTreeSet<_>> = ids.iter().map(|id| nodes.find("ends", id)).collect();
            ends.map(Vec::from_iter)
        }
    }
}

fn resolve_heading(Heading { arc: index, reversed }: Heading, start: &NodeId, arcs: &[Arc]) -> Result<Way> {
    let fault = match arcs.get(index) {
        None => format!("there is no arc {index}"),
        Some(arc) if reversed && !arc.two_way => {
            format!("{} is one-way, and cannot be reversed", arc.label(index))
        }
        Some(arc) if start != if reversed { &arc.from } else { &arc.to } => {
            format!("{} does not lead to its start {:?} in that direction", arc.label(index), start.as_str())
        }
        Some(_) => return Ok(Way::of(index, reversed)),
    };
    Err(Error::input(fault).at("`heading`"))
}

fn factor(field: &str, stated: Option<f64>) -> Result<f64> {
    match stated.unwrap_or(1.0) {
        value if value > 0.0 && value <= limits::FACTOR => Ok(value),
        value => Err(Error::input(format!(
            "`{field}` is {value:?}, but must be above 0 and at most {:e}",
            limits::FACTOR
        ))),
    }
}

/// One name in the fleet is enough, so that the same streets can be planned for fleets of several sizes.
fn check_served_by(stated: &InstanceBuilder) -> Result<()> {
    let fleet: HashSet<&String> = stated.fleet.listed.iter().flat_map(Vehicle::names).collect();
    for (index, arc) in stated.arcs.iter().enumerate().filter(|(_, arc)| arc.is_required()) {
        if let Some(names) =
            arc.served_by.as_ref().filter(|names| !names.iter().any(|name| fleet.contains(name)))
        {
            return Err(Error::input(format!(
                "{}: `served_by` names nobody in the fleet: no vehicle's `id` or `kind` is among {:?}",
                arc.label(index),
                &names[..names.len().min(8)],
            )));
        }
    }
    Ok(())
}

/// The arcs' `closed_to` and `served_by`, by the names that they hold.
#[derive(Default)]
struct Access<'a> {
    closed_to: HashMap<&'a String, Vec<usize>>,
    served_by: HashMap<&'a String, Vec<usize>>,
    /// By arc: whether it has a `served_by`.
    reserved: FixedBitSet,
    /// The answers so far, by those of a vehicle's names that some arc holds.
    known: HashMap<Vec<&'a String>, [Shared<FixedBitSet>; 2]>,
    sets: HashSet<Shared<FixedBitSet>>,
}

impl<'a> Access<'a> {
    fn new(arcs: &'a [Arc]) -> Self {
        let mut access = Self { reserved: FixedBitSet::with_capacity(arcs.len()), ..Self::default() };
        for (index, arc) in arcs.iter().enumerate() {
            access.reserved.set(index, arc.served_by.is_some());
            for name in arc.served_by.iter().flatten() {
                access.served_by.entry(name).or_default().push(index);
            }
            for name in &arc.closed_to {
                access.closed_to.entry(name).or_default().push(index);
            }
        }
        access
    }

    /// The arcs that a vehicle may not enter, and those that it may not serve.
    fn closed_and_barred(&mut self, vehicle: &'a Vehicle) -> [Shared<FixedBitSet>; 2] {
        let is_held = |name: &&String| self.closed_to.contains_key(name) || self.served_by.contains_key(name);
        let names: Vec<_> = vehicle.names().filter(is_held).collect();
        if let Some(sets) = self.known.get(&names) {
            return sets.clone();
        }
        let mut closed = FixedBitSet::with_capacity(self.reserved.len());
        let mut barred = self.reserved.clone();
        for name in &names {
            closed.extend(self.closed_to.get(name).into_iter().flatten().copied());
            self.served_by.get(name).into_iter().flatten().for_each(|&arc| barred.remove(arc));
        }
        barred.union_with(&closed);
        let sets = [closed, barred].map(|set| self.share(set));
        self.known.insert(names, sets.clone());
        sets
    }

    fn share(&mut self, set: FixedBitSet) -> Shared<FixedBitSet> {
        self.sets.get(&set).cloned().unwrap_or_else(|| {
            let set = Shared::new(set);
            self.sets.insert(Shared::clone(&set));
            set
        })
    }
}
