//! The options that apply to every format.

use super::rules::FleetTable;
use super::street::turn;
use super::{Draft, Import, Notes, Source, depot, pieces};
use crate::model::limits;
use crate::{Arc, Error, Instance, InstanceBuilder, Result};

pub fn finish(draft: Draft, import: &Import, fleet: &FleetTable, notes: &mut Notes) -> Result<Instance> {
    let Draft { source, mut builder, advice } = draft;
    if source != Source::Instance && builder.arcs.is_empty() {
        return Err(Error::input("the file has no streets"));
    }
    import.rules.state(&mut builder, fleet, notes);
    set_fleet(&mut builder, source, import, notes);
    if import.both_directions {
        builder.arcs = each_direction(builder.arcs)?;
    }
    let needs_depot = import.depot.is_some() || builder.depot.is_none() && source != Source::Instance;
    let mut instance = if needs_depot {
        depot::place(builder, import.depot.as_deref(), notes)?
    } else {
        builder.into_instance()?
    };
    instance = import.rules.place(instance, fleet, notes)?;
    let lost = instance.lost_tasks()?;
    if !lost.arcs().is_empty() {
        let (disconnected, by_rules) = lost.split();
        let by_rules = Some(by_rules.describe(&instance)).filter(|causes| !causes.is_empty());
        if !import.skip_unreachable {
            return Err(match by_rules.filter(|_| disconnected.is_empty()) {
                Some(causes) => Error::infeasible(format!("{causes}.\n{}", pieces::REMEDY)),
                None => pieces::explain(&instance, &disconnected, advice.as_deref()),
            });
        }
        if !disconnected.is_empty() {
            notes.warn(format!("left out {}", pieces::name_lost(&instance, &disconnected)));
        }
        by_rules.into_iter().for_each(|causes| notes.warn(format!("left out, since {causes}")));
        instance = InstanceBuilder { skip_unreachable: true, ..instance.stated }.into_instance()?;
    }
    if source != Source::Instance && instance.classes() == 0 {
        notes.push("no street is required, so there is nothing to plan".into());
    }
    Ok(instance)
}

fn set_fleet(builder: &mut InstanceBuilder, source: Source, import: &Import, notes: &mut Notes) {
    if let Some(count) = import.vehicles {
        if !builder.fleet.listed.is_empty() {
            notes.push("--vehicles replaces the vehicles that the file lists".into());
        }
        builder.vehicles(count);
    } else if source != Source::Instance && builder.fleet.plain == 0 && builder.fleet.listed.is_empty() {
        notes.push("planning for one vehicle; set --vehicles for more".into());
        builder.vehicles(1);
    }
    let listed = &builder.fleet.listed;
    if import.capacity.is_some() && listed.iter().any(|vehicle| vehicle.capacity.is_some()) {
        notes.push("--capacity leaves the vehicles that state their own as they are".into());
    }
    if import.depot.is_some() && listed.iter().any(|vehicle| vehicle.start.is_some() || vehicle.end.is_some())
    {
        notes.push("--depot leaves the starts and ends that vehicles state as they are".into());
    }
    builder.capacity = import.capacity.or(builder.capacity);
    builder.count_return |= import.count_return;
}

/// Makes two one-way arcs of each required two-way arc.
fn each_direction(arcs: Vec<Arc>) -> Result<Vec<Arc>> {
    let splits = |arc: &Arc| arc.two_way && arc.is_required();
    let added = arcs.iter().filter(|arc| splits(arc)).count();
    limits::at_most(
        "required arcs",
        arcs.iter().filter(|arc| arc.is_required()).count() + added,
        limits::TASKS,
    )?;
    let mut directed = Vec::with_capacity(arcs.len() + added);
    for arc in arcs {
        if !splits(&arc) {
            directed.push(arc);
            continue;
        }
        let (time, service) = (arc.duration(false, true), arc.reverse_service.or(arc.service));
        let forward = Arc { two_way: false, reverse_time: None, reverse_service: None, ..arc };
        let mut backward = Arc { time, service, ..forward.clone() };
        turn(&mut backward);
        directed.extend([forward, backward]);
    }
    Ok(directed)
}
