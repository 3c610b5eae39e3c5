//! Building an instance: the rules that are lists, such as turns and refill sites.

use super::boundary::{Message, Text, given, reserve};
use super::{builder::hdcarp_builder, library::hdcarp_status};
use crate::model::limits::{self, at_most};
use crate::{Ends, Heading, Refill, Result, Turn};

fn push<T>(list: &mut Vec<T>, entry: T, what: &str, limit: usize) -> Result<()> {
    at_most(what, list.len() + 1, limit)?;
    reserve(list, 1)?;
    list.push(entry);
    Ok(())
}

/// Sets the time of the turn from the arc at index `from` into the arc at index `to`, at the node `via`. A time
/// of INFINITY forbids the turn. Either overrides the rule for U-turns.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_turn(
    builder: Option<&mut hdcarp_builder>,
    from: usize,
    via: Text,
    to: usize,
    time: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let via = via.get("via")?;
        let turn = if time == f64::INFINITY {
            Turn::forbidden(from, via, to)
        } else {
            Turn::timed(from, via, to, time)
        };
        push(&mut given(builder, "builder")?.0.turns, turn, "turns", limits::TURNS)
    })
}

/// Allows U-turns at a node, whatever "u_turns" says.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_u_turn_node(
    builder: Option<&mut hdcarp_builder>,
    node: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let nodes = &mut given(builder, "builder")?.0.u_turns.at;
        push(nodes, node.get("node")?.into(), "nodes", limits::NODES)
    })
}

/// Adds a site where a vehicle may stop, for `time`, to get its whole capacity back.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_refill(
    builder: Option<&mut hdcarp_builder>,
    node: Text,
    time: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let site = Refill::new(node.get("node")?).time(time);
        push(&mut given(builder, "builder")?.0.refills, site, "refill sites", limits::REFILLS)
    })
}

/// Lets the vehicles with this kind or id serve an arc. Once an arc has one such name, no other vehicle may.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_served_by(
    builder: Option<&mut hdcarp_builder>,
    arc: usize,
    name: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let name = name.get("name")?.to_owned();
        let names = given(builder, "builder")?.arc(arc)?.served_by.get_or_insert_default();
        push(names, name, "names", limits::NAMES)
    })
}

/// Keeps the vehicles with this kind or id out of an arc.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_closed_to(
    builder: Option<&mut hdcarp_builder>,
    arc: usize,
    name: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let names = &mut given(builder, "builder")?.arc(arc)?.closed_to;
        push(names, name.get("name")?.to_owned(), "names", limits::NAMES)
    })
}

/// Adds a node to those at which a vehicle may end. The list takes the place of its "end", or of the depot.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_add_end(
    builder: Option<&mut hdcarp_builder>,
    vehicle: usize,
    node: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let (vehicle, node) = (given(builder, "builder")?.vehicle(vehicle)?, node.get("node")?.into());
        if let Some(Ends::AnyOf(nodes)) = &mut vehicle.ends {
            return push(nodes, node, "nodes", limits::NODES);
        }
        (vehicle.end, vehicle.ends) = (None, Some(Ends::AnyOf(vec![node])));
        Ok(())
    })
}

/// Sets the arc on which a vehicle came to its start, from its `to` to its `from` unless `reversed` is 0.
/// Ownership: copies its arguments. Threads: needs `builder` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_builder_set_heading(
    builder: Option<&mut hdcarp_builder>,
    vehicle: usize,
    arc: usize,
    reversed: i32,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        given(builder, "builder")?.vehicle(vehicle)?.heading = Some(Heading { arc, reversed: reversed != 0 });
        Ok(())
    })
}
