//! Writing an instance file. Whatever has its default value is left out.

use super::{ANYWHERE, MINUTES};
use crate::formats::json::{self, Id, Writer};
use crate::model::Names;
use crate::{
    Arc, ClassRule, Crs, Ends, Instance, NodeId, Objective, Refill, Turn, UTurnPlaces, UTurns, Vehicle,
};

fn name_unless_default<T: Copy + Default + PartialEq>(value: T, names: &Names<T>) -> Option<&'static str> {
    names.name(unless_default(value)?)
}

fn ids(nodes: &[NodeId]) -> Vec<Id<'_>> {
    nodes.iter().map(Id).collect()
}

fn unless_default<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}

pub fn write(instance: &Instance) -> String {
    let mut file = Writer::new();
    file.field("format", json::FORMAT)
        .optional("name", instance.name())
        .optional("crs", name_unless_default(instance.crs(), &Crs::NAMES).or(instance.projection()))
        .optional("time_unit", instance.times_in_minutes().then_some(MINUTES))
        .optional("credit", instance.credit())
        .optional("depot", instance.depot().map(Id));
    if instance.vehicles().iter().all(|vehicle| *vehicle == Vehicle::new()) {
        file.field("vehicles", instance.vehicles().len());
    } else {
        file.list("vehicles", instance.vehicles(), write_vehicle);
    }
    file.optional("capacity", instance.capacity())
        .optional("count_return", unless_default(instance.counts_return()));
    if !instance.class_rules().is_empty() {
        file.list("classes", instance.class_rules(), write_rule);
    }
    write_operations(&mut file, instance);
    file.list("arcs", instance.arcs(), write_arc);
    if !instance.turns().is_empty() {
        file.list("turns", instance.turns(), write_turn);
    }
    if !instance.stated.nodes.is_empty() {
        file.list("nodes", &instance.stated.nodes, |file, (id, [x, y])| {
            file.object(|entry| {
                entry.field("id", Id(id)).field("x", x).field("y", y);
            });
        });
    }
    if let Some(matrix) = instance.matrix() {
        file.list("matrix", matrix.times.chunks(matrix.side.max(1)), Writer::value);
    }
    file.finish()
}

fn write_vehicle(file: &mut Writer, vehicle: &Vehicle) {
    file.object(|entry| {
        entry
            .optional("id", vehicle.id.as_ref())
            .optional("kind", vehicle.kind.as_ref())
            .optional("start", vehicle.start.as_ref().map(Id))
            .optional("end", vehicle.end.as_ref().map(Id))
            .optional("ready", unless_default(vehicle.ready))
            .optional("capacity", vehicle.capacity)
            .optional("used", unless_default(vehicle.used))
            .optional("must_refill", unless_default(vehicle.must_refill))
            .optional("shift", vehicle.shift)
            .optional("drive_factor", vehicle.drive_factor)
            .optional("service_factor", vehicle.service_factor);
        match &vehicle.ends {
            Some(Ends::AnyOf(nodes)) => entry.field("ends", ids(nodes)),
            Some(Ends::Anywhere) => entry.field("ends", ANYWHERE),
            None => entry,
        };
        if let Some(heading) = vehicle.heading {
            entry.nested("heading", |entry| {
                entry.field("arc", heading.arc).optional("reversed", unless_default(heading.reversed));
            });
        }
    });
}

fn write_rule(file: &mut Writer, rule: &ClassRule) {
    file.object(|entry| {
        entry
            .field("class", rule.class)
            .optional("deadline", rule.deadline)
            .optional("slack", unless_default(rule.slack));
    });
}

fn write_arc(file: &mut Writer, arc: &Arc) {
    file.object(|entry| {
        entry
            .optional("id", arc.id.as_ref())
            .optional("name", arc.name.as_ref())
            .field("from", Id(&arc.from))
            .field("to", Id(&arc.to))
            .field("time", arc.time)
            .optional("class", unless_default(arc.class))
            .optional("skipped_class", unless_default(arc.skipped_class))
            .optional("service", arc.service)
            .optional("demand", unless_default(arc.demand))
            .optional("two_way", unless_default(arc.two_way))
            .optional("reverse_time", arc.reverse_time)
            .optional("reverse_service", arc.reverse_service)
            .optional("served_by", arc.served_by.as_ref())
            .optional("closed_to", unless_default(arc.closed_to.as_slice()))
            .optional("earliest", arc.earliest)
            .optional("latest", arc.latest)
            .optional("length", arc.length)
            .optional("geometry", unless_default(arc.geometry.as_slice()));
    });
}

fn write_operations(file: &mut Writer, instance: &Instance) {
    file.optional("objective", name_unless_default(instance.objective(), &Objective::NAMES))
        .optional("fewest_vehicles", unless_default(instance.wants_fewest_vehicles()))
        .optional("shift", instance.shift())
        .optional("refill_last", unless_default(instance.refills_last()));
    if !instance.refills().is_empty() {
        file.list("refills", instance.refills(), write_refill);
    }
    let rule = instance.u_turns();
    if *rule != UTurns::default() {
        file.nested("u_turns", |entry| {
            entry
                .optional("allowed", name_unless_default(rule.allowed, &UTurnPlaces::NAMES))
                .optional("at", (!rule.at.is_empty()).then(|| ids(&rule.at)))
                .optional("time", unless_default(rule.time));
        });
    }
}

fn write_refill(file: &mut Writer, site: &Refill) {
    file.object(|entry| {
        entry.field("node", Id(&site.node)).optional("time", unless_default(site.time));
    });
}

fn write_turn(file: &mut Writer, turn: &Turn) {
    file.object(|entry| {
        entry
            .field("from", turn.from)
            .field("via", Id(&turn.via))
            .field("to", turn.to)
            .optional("time", (!turn.forbidden || turn.time != 0.0).then_some(turn.time))
            .optional("forbidden", unless_default(turn.forbidden));
    });
}
