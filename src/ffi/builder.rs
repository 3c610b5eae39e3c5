//! Building an instance: its arcs, nodes, vehicles and matrix.

use super::boundary::{Message, Text, array, given, reserve, within};
use super::{instance::hdcarp_instance, library::hdcarp_status};
use crate::model::limits::{self, at_most};
use crate::{Arc, Instance, InstanceBuilder, Result, Vehicle};
use std::mem::MaybeUninit;

/// The parts of an instance. Arcs and vehicles are numbered from 0 as they are added. A node is named by any
/// text, and exists once an arc touches it. Most faults are reported by `hdcarp_builder_build`.
pub struct hdcarp_builder(pub InstanceBuilder);

impl hdcarp_builder {
    fn room_for_arcs(&mut self, more: usize) -> Result<&mut Vec<Arc>> {
        at_most("arcs", self.0.arcs.len().saturating_add(more), limits::ARCS)?;
        reserve(&mut self.0.arcs, more)?;
        Ok(&mut self.0.arcs)
    }

    pub fn arc(&mut self, index: usize) -> Result<&mut Arc> {
        let index = within("arc", index, self.0.arcs.len())?;
        Ok(&mut self.0.arcs[index])
    }

    pub fn vehicle(&mut self, index: usize) -> Result<&mut Vehicle> {
        let index = within("vehicle", index, self.0.fleet.listed.len())?;
        Ok(&mut self.0.fleet.listed[index])
    }
}

/// Starts an empty instance.
/// Ownership: free `*out` with `hdcarp_builder_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_new(
    out: Option<&mut MaybeUninit<*mut hdcarp_builder>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_builder(Instance::builder())))
}

/// Starts from a copy of an instance.
/// Ownership: free `*out` with `hdcarp_builder_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_from_instance(
    instance: Option<&hdcarp_instance>,
    out: Option<&mut MaybeUninit<*mut hdcarp_builder>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_builder(given(instance, "instance")?.0.to_builder())))
}

/// Frees a builder. NULL is ignored.
/// Ownership: takes `builder`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_free(builder: Option<Box<hdcarp_builder>>) {
    drop(builder);
}

/// Checks the parts and makes the instance. The builder stays as it is.
/// Ownership: free `*out` with `hdcarp_instance_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_build(
    builder: Option<&hdcarp_builder>,
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || given(builder, "builder")?.0.build().map(hdcarp_instance))
}

/// Adds a one-way arc that is not required, and takes `time` to drive.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_arc(
    builder: Option<&mut hdcarp_builder>,
    from: Text,
    to: Text,
    time: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let arc = Arc::new(from.get("from")?, to.get("to")?, time);
        given(builder, "builder")?.room_for_arcs(1)?.push(arc);
        Ok(())
    })
}

/// Adds a one-way arc of class `priority`, 1 being the most urgent. `service` includes driving along it.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_task(
    builder: Option<&mut hdcarp_builder>,
    from: Text,
    to: Text,
    time: f64,
    priority: u32,
    service: f64,
    demand: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let arc =
            Arc::new(from.get("from")?, to.get("to")?, time).class(priority).service(service).demand(demand);
        given(builder, "builder")?.room_for_arcs(1)?.push(arc);
        Ok(())
    })
}

/// Adds `count` arcs from arrays of that length: all of them, or none. Node 7 is the same as node "7".
/// The last four arrays may each be NULL, for: not required, served in the driving time, no demand, one-way.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_builder_add_arcs(
    builder: Option<&mut hdcarp_builder>,
    count: usize,
    from: *const i64,
    to: *const i64,
    time: *const f64,
    priority: *const u32,
    service: *const f64,
    demand: *const f64,
    two_way: *const u8,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let unless = |absent: bool| if absent { 0 } else { count };
        // SAFETY: the caller passes arrays of `count` values, or NULL.
        let (from, to, time, priority, service, demand, two_way) = unsafe {
            (
                array("from", from, count, limits::ARCS)?,
                array("to", to, count, limits::ARCS)?,
                array("time", time, count, limits::ARCS)?,
                array("priority", priority, unless(priority.is_null()), limits::ARCS)?,
                array("service", service, unless(service.is_null()), limits::ARCS)?,
                array("demand", demand, unless(demand.is_null()), limits::ARCS)?,
                array("two_way", two_way, unless(two_way.is_null()), limits::ARCS)?,
            )
        };
        given(builder, "builder")?.room_for_arcs(count)?.extend((0..count).map(|index| Arc {
            class: priority.get(index).copied().unwrap_or(0),
            service: service.get(index).copied(),
            demand: demand.get(index).copied().unwrap_or(0.0),
            two_way: two_way.get(index).is_some_and(|&flag| flag != 0),
            ..Arc::new(from[index], to[index], time[index])
        }));
        Ok(())
    })
}

/// Gives an arc a line to be drawn along: `xy` holds x and y in turn, for `points` points.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_builder_set_geometry(
    builder: Option<&mut hdcarp_builder>,
    arc: usize,
    xy: *const f64,
    points: usize,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        // SAFETY: the caller passes `points` pairs, or NULL.
        let line = unsafe { array("xy", xy.cast::<[f64; 2]>(), points, limits::NODES) }?;
        given(builder, "builder")?.arc(arc)?.geometry = line.to_vec();
        Ok(())
    })
}

/// Gives a node coordinates, for drawing.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_node(
    builder: Option<&mut hdcarp_builder>,
    node: Text,
    x: f64,
    y: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let builder = &mut given(builder, "builder")?.0;
        at_most("nodes", builder.nodes.len() + 1, limits::NODES)?;
        builder.node(node.get("node")?, x, y);
        Ok(())
    })
}

/// Adds a vehicle that leaves the depot at time 0 and goes back to it. `id` may be NULL.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_vehicle(
    builder: Option<&mut hdcarp_builder>,
    id: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let builder = &mut given(builder, "builder")?.0;
        at_most("vehicles", builder.fleet.listed.len() + 1, limits::VEHICLES)?;
        builder.vehicle(Vehicle { id: id.optional("id")?.map(str::to_owned), ..Vehicle::new() });
        Ok(())
    })
}

/// Takes driving times from a matrix in place of the network. The nodes are then the integers below `side`,
/// and driving from a to b takes `times[a * side + b]`, triangle inequality or not; the diagonal counts as 0.
/// For a task-to-task matrix, give each depot and each task one node, and add task i as an arc from i to i.
/// Plans then list the serving steps only.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_builder_set_matrix(
    builder: Option<&mut hdcarp_builder>,
    side: usize,
    times: *const f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let builder = &mut given(builder, "builder")?.0;
        at_most("matrix rows", side, limits::MATRIX_SIDE)?;
        // SAFETY: the caller passes `side` rows of `side` values, or NULL.
        let times = unsafe { array("times", times, side * side, usize::MAX) }?;
        let mut copy = Vec::new();
        reserve(&mut copy, times.len())?;
        copy.extend_from_slice(times);
        builder.matrix(side, copy);
        Ok(())
    })
}
