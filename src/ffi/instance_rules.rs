//! Looking into an instance's rules. They are read by name, so that later releases can add to them.

use super::boundary::{Message, Text, given, item};
use super::instance::{hdcarp_instance, hdcarp_view, view};
use super::library::hdcarp_status;
use crate::{Crs, Error, NodeId, Objective, Result, UTurnPlaces};
use std::mem::MaybeUninit;

/// A ban or a time for going from one arc into another.
#[repr(C)]
pub struct hdcarp_turn {
    pub via: hdcarp_view,
    /// The indices of the arcs.
    pub from: usize,
    pub to: usize,
    /// Infinite if the turn is forbidden.
    pub time: f64,
}

/// A refill site.
#[repr(C)]
pub struct hdcarp_refill {
    pub node: hdcarp_view,
    /// How long a stop takes.
    pub time: f64,
}

fn field(name: Text) -> Result<String> {
    Ok(name.get("name")?.replace('-', "_"))
}

fn unknown(name: &str, of_what: &str) -> Error {
    Error::input(format!("{name:?} is not {of_what}"))
}

fn flag(holds: bool) -> f64 {
    u8::from(holds).into()
}

/// The entry of a field that is not a list.
fn only(text: Option<&str>, index: usize) -> Result<hdcarp_view> {
    item("entry", &[text], index).map(|text| view(*text))
}

fn node(id: &NodeId) -> hdcarp_view {
    view(Some(id.as_str()))
}

/// A number of the instance: "capacity" or "shift" (infinite if unlimited), "u_turn_time", the switches
/// "fewest_vehicles" and "refill_last" (1 or 0), or how many "turns", "refills" or "u_turn_nodes" it has.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_number(
    instance: Option<&hdcarp_instance>,
    name: Text,
    out: Option<&mut MaybeUninit<f64>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let instance = &given(instance, "instance")?.0;
        Ok(match field(name)?.as_str() {
            "capacity" => instance.capacity().unwrap_or(f64::INFINITY),
            "shift" => instance.shift().unwrap_or(f64::INFINITY),
            "u_turn_time" => instance.u_turns().time,
            "fewest_vehicles" => flag(instance.wants_fewest_vehicles()),
            "refill_last" => flag(instance.refills_last()),
            "turns" => instance.turns().len() as f64,
            "refills" => instance.refills().len() as f64,
            "u_turn_nodes" => instance.u_turns().at.len() as f64,
            other => return Err(unknown(other, "a number of an instance")),
        })
    })
}

/// A text of the instance: "depot", "crs", "time_unit", "credit", "objective" or "u_turns", with `index` 0;
/// or one of its "u_turn_nodes".
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_text(
    instance: Option<&hdcarp_instance>,
    name: Text,
    index: usize,
    out: Option<&mut MaybeUninit<hdcarp_view>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let instance = &given(instance, "instance")?.0;
        match field(name)?.as_str() {
            "depot" => only(instance.depot().map(NodeId::as_str), index),
            "crs" => only(instance.projection().or(Crs::NAMES.name(instance.crs())), index),
            "time_unit" => only(instance.times_in_minutes().then_some("minutes"), index),
            "credit" => only(instance.credit(), index),
            "objective" => only(Objective::NAMES.name(instance.objective()), index),
            "u_turns" => only(UTurnPlaces::NAMES.name(instance.u_turns().allowed), index),
            "u_turn_nodes" => item("entry", &instance.u_turns().at, index).map(node),
            other => Err(unknown(other, "a text of an instance")),
        }
    })
}

/// A number of an arc: "length" (in metres; NaN if unknown), "earliest" (0 if it has none), "latest" (infinite if
/// it has none), or how many names its "served_by" (0 if any vehicle may serve it) or "closed_to" has.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_arc_number(
    instance: Option<&hdcarp_instance>,
    arc: usize,
    name: Text,
    out: Option<&mut MaybeUninit<f64>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let arc = item("arc", given(instance, "instance")?.0.arcs(), arc)?;
        Ok(match field(name)?.as_str() {
            "length" => arc.length.unwrap_or(f64::NAN),
            "earliest" => arc.earliest.unwrap_or(0.0),
            "latest" => arc.latest.unwrap_or(f64::INFINITY),
            "served_by" => arc.served_by.as_ref().map_or(0, Vec::len) as f64,
            "closed_to" => arc.closed_to.len() as f64,
            other => return Err(unknown(other, "a number of an arc")),
        })
    })
}

/// One of the names in an arc's "served_by" or "closed_to".
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_arc_text(
    instance: Option<&hdcarp_instance>,
    arc: usize,
    name: Text,
    index: usize,
    out: Option<&mut MaybeUninit<hdcarp_view>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let arc = item("arc", given(instance, "instance")?.0.arcs(), arc)?;
        let names = match field(name)?.as_str() {
            "served_by" => arc.served_by.as_deref().unwrap_or_default(),
            "closed_to" => &arc.closed_to,
            other => return Err(unknown(other, "a text of an arc")),
        };
        item("entry", names, index).map(|name| view(Some(name)))
    })
}

/// A number of a vehicle, with its default filled in: "shift" (infinite if unlimited), "used", "must_refill",
/// "drive_factor", "service_factor", "heading" (an arc's index, or -1), "heading_reversed", or how many "ends" it
/// has (0 if it may end anywhere).
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_vehicle_number(
    instance: Option<&hdcarp_instance>,
    vehicle: usize,
    name: Text,
    out: Option<&mut MaybeUninit<f64>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let own = item("vehicle", &given(instance, "instance")?.0.fleet, vehicle)?;
        Ok(match field(name)?.as_str() {
            "shift" => own.shift,
            "used" => own.used,
            "must_refill" => flag(own.must_refill),
            "drive_factor" => own.drive_factor,
            "service_factor" => own.service_factor,
            "heading" => own.heading.map_or(-1.0, |way| way.arc() as f64),
            "heading_reversed" => flag(own.heading.is_some_and(|way| way.is_reversed())),
            "ends" => own.ends.len() as f64,
            other => return Err(unknown(other, "a number of a vehicle")),
        })
    })
}

/// A text of a vehicle: its "kind", with `index` 0, or one of its "ends".
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_vehicle_text(
    instance: Option<&hdcarp_instance>,
    vehicle: usize,
    name: Text,
    index: usize,
    out: Option<&mut MaybeUninit<hdcarp_view>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let instance = &given(instance, "instance")?.0;
        let own = item("vehicle", &instance.fleet, vehicle)?;
        match field(name)?.as_str() {
            "kind" => only(instance.vehicles()[vehicle].kind.as_deref(), index),
            "ends" => item("entry", &own.ends, index).map(|&end| node(instance.node_id(end))),
            other => Err(unknown(other, "a text of a vehicle")),
        }
    })
}

/// The banned or timed turn at an index.
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_turn(
    instance: Option<&hdcarp_instance>,
    turn: usize,
    out: Option<&mut MaybeUninit<hdcarp_turn>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let turn = item("turn", given(instance, "instance")?.0.turns(), turn)?;
        let time = if turn.forbidden { f64::INFINITY } else { turn.time };
        Ok(hdcarp_turn { via: node(&turn.via), from: turn.from, to: turn.to, time })
    })
}

/// The refill site at an index.
/// Ownership: `*out` points into `instance`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_instance_get_refill(
    instance: Option<&hdcarp_instance>,
    site: usize,
    out: Option<&mut MaybeUninit<hdcarp_refill>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let site = item("refill site", given(instance, "instance")?.0.refills(), site)?;
        Ok(hdcarp_refill { node: node(&site.node), time: site.time })
    })
}
