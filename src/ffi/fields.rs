//! Building an instance: the fields that are set by name, as the instance file names them.

use super::boundary::{Message, Text, given};
use super::{builder::hdcarp_builder, library::hdcarp_status, setting::Setting};
use crate::model::limits::{self, at_most};
use crate::model::{Names, check_projection};
use crate::{Arc, ClassRule, Crs, Ends, InstanceBuilder, Objective, Result, UTurnPlaces, Vehicle};

/// Sets a field of the instance: "name", "depot", "capacity", "vehicles" (a count, which replaces the fleet),
/// "crs" ("wgs84", "plane", "EPSG:N" or a PROJ string), "time_unit" ("minutes"), "credit", "count_return",
/// "skip_unreachable", "objective" ("completion" or "total_time"), "fewest_vehicles", "shift", "refill_last",
/// "u_turn_time" or "u_turns" (where they are allowed: "anywhere", "junctions", "dead_ends" or "nowhere").
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set(
    builder: Option<&mut hdcarp_builder>,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set_instance(&mut given(builder, "builder")?.0, Setting::text(name, value)?))
}

/// As `hdcarp_builder_set`, with a number.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set_number(
    builder: Option<&mut hdcarp_builder>,
    name: Text,
    value: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set_instance(&mut given(builder, "builder")?.0, Setting::number(name, value)?))
}

/// Sets a field of an arc: "id", "name", "from", "to", "time", "class", "service", "demand", "two_way",
/// "reverse_time", "reverse_service", "length", "skipped_class", "earliest" or "latest".
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set_arc(
    builder: Option<&mut hdcarp_builder>,
    arc: usize,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set_arc(given(builder, "builder")?.arc(arc)?, Setting::text(name, value)?))
}

/// As `hdcarp_builder_set_arc`, with a number.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set_arc_number(
    builder: Option<&mut hdcarp_builder>,
    arc: usize,
    name: Text,
    value: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set_arc(given(builder, "builder")?.arc(arc)?, Setting::number(name, value)?))
}

/// Sets a field of a vehicle: "id", "start", "end", "ready", "capacity", "kind", "shift", "used", "must_refill",
/// "drive_factor", "service_factor" or "ends" (only to "anywhere"; for a list, see `hdcarp_builder_add_end`).
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set_vehicle(
    builder: Option<&mut hdcarp_builder>,
    vehicle: usize,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set_vehicle(given(builder, "builder")?.vehicle(vehicle)?, Setting::text(name, value)?))
}

/// As `hdcarp_builder_set_vehicle`, with a number.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set_vehicle_number(
    builder: Option<&mut hdcarp_builder>,
    vehicle: usize,
    name: Text,
    value: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set_vehicle(given(builder, "builder")?.vehicle(vehicle)?, Setting::number(name, value)?))
}

/// Sets the "deadline" or the "slack" of the class `priority`.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set_class_number(
    builder: Option<&mut hdcarp_builder>,
    priority: u32,
    name: Text,
    value: f64,
    message: Message,
) -> hdcarp_status {
    message
        .guard(|| set_rule(&mut given(builder, "builder")?.0.rules, priority, &Setting::number(name, value)?))
}

fn set_instance(builder: &mut InstanceBuilder, setting: Setting) -> Result<()> {
    match setting.name.as_str() {
        "name" => builder.name(setting.value),
        "depot" => builder.depot(setting.value),
        "capacity" => builder.capacity(setting.real()?),
        "vehicles" => {
            // Listed rather than counted, so that each can be set by its index.
            let count = setting.whole()?;
            at_most("vehicles", count, limits::VEHICLES)?;
            builder.fleet.listed = vec![Vehicle::new(); count];
            builder
        }
        "crs" => {
            Crs::NAMES.value(&setting.value).map_or_else(|| check_projection(&setting.value), |_| Ok(()))?;
            builder.crs_named(&setting.value)
        }
        "time_unit" => builder.times_in_minutes(setting.named(&Names(&[("minutes", true)]))?),
        "credit" => builder.credit(setting.value),
        "objective" => builder.objective(setting.named(&Objective::NAMES)?),
        "fewest_vehicles" => builder.fewest_vehicles(setting.switch()?),
        "shift" => builder.shift(setting.real()?),
        "refill_last" => builder.refill_last(setting.switch()?),
        "u_turns" => {
            builder.u_turns.allowed = setting.named(&UTurnPlaces::NAMES)?;
            builder
        }
        "u_turn_time" => {
            builder.u_turns.time = setting.real()?;
            builder
        }
        "count_return" => builder.count_return(setting.switch()?),
        "skip_unreachable" => builder.skip_unreachable(setting.switch()?),
        _ => return Err(setting.unknown("an instance")),
    };
    Ok(())
}

fn set_arc(arc: &mut Arc, setting: Setting) -> Result<()> {
    match setting.name.as_str() {
        "id" => arc.id = Some(setting.value),
        "name" => arc.name = Some(setting.value),
        "from" => arc.from = setting.value.into(),
        "to" => arc.to = setting.value.into(),
        "time" => arc.time = setting.real()?,
        "class" => arc.class = setting.whole()?,
        "service" => arc.service = Some(setting.real()?),
        "demand" => arc.demand = setting.real()?,
        "two_way" => arc.two_way = setting.switch()?,
        "reverse_time" => arc.reverse_time = Some(setting.real()?),
        "reverse_service" => arc.reverse_service = Some(setting.real()?),
        "skipped_class" => arc.skipped_class = setting.whole()?,
        "length" => arc.length = Some(setting.real()?),
        "earliest" => arc.earliest = Some(setting.real()?),
        "latest" => arc.latest = Some(setting.real()?),
        _ => return Err(setting.unknown("an arc")),
    }
    Ok(())
}

fn set_vehicle(vehicle: &mut Vehicle, setting: Setting) -> Result<()> {
    match setting.name.as_str() {
        "id" => vehicle.id = Some(setting.value),
        "start" => vehicle.start = Some(setting.value.into()),
        "end" => (vehicle.end, vehicle.ends) = (Some(setting.value.into()), None),
        "ends" if setting.value == "anywhere" => (vehicle.end, vehicle.ends) = (None, Some(Ends::Anywhere)),
        "ends" => return Err(setting.not_a("anywhere; add nodes one by one with hdcarp_builder_add_end")),
        "kind" => vehicle.kind = Some(setting.value),
        "shift" => vehicle.shift = Some(setting.real()?),
        "used" => vehicle.used = setting.real()?,
        "must_refill" => vehicle.must_refill = setting.switch()?,
        "drive_factor" => vehicle.drive_factor = Some(setting.real()?),
        "service_factor" => vehicle.service_factor = Some(setting.real()?),
        "ready" => vehicle.ready = setting.real()?,
        "capacity" => vehicle.capacity = Some(setting.real()?),
        _ => return Err(setting.unknown("a vehicle")),
    }
    Ok(())
}

fn set_rule(rules: &mut Vec<ClassRule>, class: u32, setting: &Setting) -> Result<()> {
    at_most("classes", class as usize, limits::CLASSES)?;
    if class == 0 {
        return Err(crate::Error::input("classes count from 1"));
    }
    let rule = rules.iter().copied().find(|rule| rule.class == class).unwrap_or(ClassRule::new(class));
    let rule = match setting.name.as_str() {
        "deadline" => rule.deadline(setting.real()?),
        "slack" => rule.slack(setting.real()?),
        _ => return Err(setting.unknown("a class")),
    };
    rules.retain(|rule| rule.class != class);
    rules.push(rule);
    Ok(())
}
