//! Maps, tracks and reports.

use super::boundary::{Message, Text, given};
use super::{instance::hdcarp_instance, library::hdcarp_status, plan::hdcarp_plan, setting::Setting};
use crate::{Instance, Plan, Result};
use std::{ffi::c_char, mem::MaybeUninit};

/// In place of a vehicle's index: show them all.
pub const HDCARP_ALL_VEHICLES: i64 = -1;

/// Shows a plan as "geojson", "gpx", "csv", "svg", "html" or "txt" (directions): one vehicle's route, or
/// `HDCARP_ALL_VEHICLES`. Needs the "export" feature.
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
    message.string(out, || render(None, instance, plan, format, vehicle))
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
    hdcarp_export_save_with(None, instance, plan, format, vehicle, path, message)
}

/// How plans are shown.
#[derive(Default)]
pub struct hdcarp_export_options {
    settings: Vec<Setting>,
    present: Option<(Instance, Plan)>,
}

/// Makes the default export options.
/// Ownership: free `*out` with `hdcarp_export_options_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_options_new(
    out: Option<&mut MaybeUninit<*mut hdcarp_export_options>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_export_options::default()))
}

/// Frees export options. NULL is ignored.
/// Ownership: takes `options`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_options_free(options: Option<Box<hdcarp_export_options>>) {
    drop(options);
}

/// Sets an option as the command's flag of that name does, such as "start_time" ("05:30") or "distance_unit"
/// ("km" or "mi"). A wrong name or value is reported when the options are used.
/// Ownership: copies its arguments. Threads: needs `options` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_options_set(
    options: Option<&mut hdcarp_export_options>,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let (settings, setting) = (&mut given(options, "options")?.settings, Setting::text(name, value)?);
        settings.retain(|earlier| earlier.name != setting.name);
        settings.push(setting);
        Ok(())
    })
}

/// Shows the figures of the routes that are driven today beside the plan's, in the report.
/// Ownership: copies its arguments. Threads: needs `options` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_options_set_beside(
    options: Option<&mut hdcarp_export_options>,
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        given(options, "options")?.present =
            Some((given(instance, "instance")?.0.clone(), given(plan, "plan")?.0.clone()));
        Ok(())
    })
}

/// As `hdcarp_export_render`, with options, which may be NULL for the defaults.
/// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_render_with(
    options: Option<&hdcarp_export_options>,
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    format: Text,
    vehicle: i64,
    out: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
) -> hdcarp_status {
    message.string(out, || render(options, instance, plan, format, vehicle))
}

/// As `hdcarp_export_save`, with options, which may be NULL for the defaults.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_export_save_with(
    options: Option<&hdcarp_export_options>,
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    format: Text,
    vehicle: i64,
    path: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        crate::files::write(path.path()?, render(options, instance, plan, format, vehicle)?.as_bytes())
    })
}

fn render(
    options: Option<&hdcarp_export_options>,
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    format: Text,
    vehicle: i64,
) -> Result<String> {
    let (instance, plan) = (&given(instance, "instance")?.0, &given(plan, "plan")?.0);
    let only = (vehicle != HDCARP_ALL_VEHICLES).then(|| usize::try_from(vehicle)).transpose();
    let only = only.map_err(|_| crate::Error::input(format!("there is no vehicle {vehicle}")))?;
    let defaults = hdcarp_export_options::default();
    let hdcarp_export_options { settings, present } = options.unwrap_or(&defaults);
    with_feature!("export", [instance, plan, format, only, settings, present], {
        let mut export = crate::Export::new(instance, plan)?;
        for setting in settings {
            export = export.set(&setting.name, &setting.value)?;
        }
        if let Some((instance, plan)) = present {
            export = export.beside(crate::Export::new(instance, plan)?);
        }
        only.map_or(Ok(export), |vehicle| export.vehicle(vehicle))?.render(format.get("format")?.parse()?)
    })
}
