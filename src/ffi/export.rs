//! Maps, tracks and reports.

use super::boundary::{Message, Text, given};
use super::{instance::hdcarp_instance, library::hdcarp_status, plan::hdcarp_plan};
use crate::Result;
use std::{ffi::c_char, mem::MaybeUninit};

/// In place of a vehicle's index: show them all.
pub const HDCARP_ALL_VEHICLES: i64 = -1;

/// Shows a plan as "geojson", "gpx", "csv", "svg" or "html": one vehicle's route, or `HDCARP_ALL_VEHICLES`.
/// Needs the "export" feature.
/// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_render(
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    format: Text,
    vehicle: i64,
    out: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
) -> hdcarp_status {
    message.string(out, || render(instance, plan, format, vehicle))
}

/// As `hdcarp_export_render`, into a file that is written whole or not at all.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_save(
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    format: Text,
    vehicle: i64,
    path: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| crate::files::write(path.path()?, render(instance, plan, format, vehicle)?.as_bytes()))
}

fn render(
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    format: Text,
    vehicle: i64,
) -> Result<String> {
    let (instance, plan) = (&given(instance, "instance")?.0, &given(plan, "plan")?.0);
    let only = (vehicle != HDCARP_ALL_VEHICLES).then(|| usize::try_from(vehicle)).transpose();
    let only = only.map_err(|_| crate::Error::input(format!("there is no vehicle {vehicle}")))?;
    with_feature!("export", [instance, plan, format, only], {
        let export = crate::Export::new(instance, plan)?;
        only.map_or(Ok(export), |vehicle| export.vehicle(vehicle))?.render(format.get("format")?.parse()?)
    })
}
