//! The options that apply to every format.

use super::layer::System;
use super::rules::FleetTable;
use super::{Draft, Import, Notes, Source, copies, depot, pieces, sizes};
use crate::{Crs, Error, Instance, InstanceBuilder, Result};

pub fn finish(draft: Draft, import: &Import, fleet: &FleetTable, notes: &mut Notes) -> Result<Instance> {
    let Draft { source, mut builder, advice, extras, .. } = draft;
    if source != Source::Instance && builder.arcs.is_empty() {
        return Err(Error::input("the file has no streets"));
    }
    import.rules.state(&mut builder, fleet, notes);
    set_fleet(&mut builder, source, import, notes);
    if source != Source::Layer && source != Source::Osm {
        name_system(&mut builder, import);
    }
    if source.has_streets() {
        sizes::close_streets(&mut builder, &extras.size_limits, &fleet.sizes, import.size, notes)?;
    }
    let by_lane = import.lanes && source.has_streets();
    if by_lane && extras.lanes.is_empty() {
        notes.warn(
            "no street states its lanes, so each has one in each direction; set --columns lanes=NAME".into(),
        );
    }
    if import.both_directions || by_lane {
        copies::expand(&mut builder, by_lane.then_some(&extras.lanes), import.both_directions)?;
    }
    let needs_depot = import.depot.is_some() || builder.depot.is_none() && source != Source::Instance;
    let mut instance = if needs_depot {
        depot::place(builder, import.depot.as_deref(), notes)?
    } else {
        builder.into_instance()?
    };
    instance = import.rules.place(instance, fleet, notes)?;
    instance = settle_lost_tasks(instance, source, advice.as_deref(), import, notes)?;
    if source != Source::Instance && instance.classes() == 0 {
        notes.push("no street is required, so there is nothing to plan".into());
    }
    Ok(instance)
}

/// Refuses, leaves out or keeps the tasks that no vehicle can serve, as the options say.
fn settle_lost_tasks(
    instance: Instance,
    source: Source,
    advice: Option<&str>,
    import: &Import,
    notes: &mut Notes,
) -> Result<Instance> {
    let lost = instance.lost_tasks()?;
    if lost.arcs().is_empty() {
        return Ok(instance);
    }
    let (disconnected, by_rules) = lost.split();
    let by_rules = Some(by_rules.describe(&instance)).filter(|causes| !causes.is_empty());
    if import.skip_unreachable {
        if !disconnected.is_empty() {
            notes.warn(format!("left out {}", pieces::name_lost(&instance, &disconnected)));
        }
        by_rules.into_iter().for_each(|causes| notes.warn(format!("left out, since {causes}")));
        return InstanceBuilder { skip_unreachable: true, ..instance.stated }.into_instance();
    }
    let may_keep = import.keep_stranded && source == Source::Layer && by_rules.is_none();
    if may_keep && pieces::count_apart(&instance, &disconnected) == 0 {
        notes.warn(format!(
            "this instance has no plan yet: one-way streets cut off {}. Mend their directions, or set --skip-unreachable",
            pieces::name_lost(&instance, &disconnected)
        ));
        return Ok(instance);
    }
    Err(match by_rules.filter(|_| disconnected.is_empty()) {
        Some(causes) => Error::infeasible(format!("{causes}.\n{}", pieces::REMEDY)),
        None => pieces::explain(&instance, &disconnected, advice),
    })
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

/// Applies `--crs` to coordinates that only draw the network.
fn name_system(builder: &mut InstanceBuilder, import: &Import) {
    match &import.crs {
        Some(_) if builder.crs == Crs::Wgs84 => {}
        Some(System::Degrees) => (builder.crs, builder.projection) = (Crs::Wgs84, None),
        Some(System::WebMercator) => builder.projection = Some("EPSG:3857".into()),
        Some(System::Projected(name)) => builder.projection = Some(name.clone()),
        Some(System::Unknown(_)) | None => {}
    }
}
