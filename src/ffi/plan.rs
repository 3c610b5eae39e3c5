//! Reading, writing, checking and looking into a plan.

use super::boundary::{Message, Text, contents, given, item};
use super::{instance::hdcarp_instance, library::hdcarp_status};
use crate::{Error, Plan, Step, Variant};
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

/// Who serves what, and when. It never changes, and needs no other handle to stay alive.
pub struct hdcarp_plan(pub Plan);

/// A plan as a whole.
#[repr(C)]
pub struct hdcarp_plan_info {
    /// All driving, serving, turning, waiting and refilling, the way home included.
    pub total_time: f64,
    /// One for each vehicle, in the fleet's order.
    pub routes: usize,
    /// How many arcs were left out as unreachable.
    pub skipped: usize,
    pub classes: u32,
    /// How many leading classes are proved optimal.
    pub proved: u32,
    /// 'P' or 'U'.
    pub variant: c_char,
}

/// How a plan does on one class.
#[repr(C)]
pub struct hdcarp_class {
    /// When the class is finished; 0 if it has no arcs.
    pub completion: f64,
    /// A time that no plan at least as good on the earlier classes can beat.
    pub lower_bound: f64,
    /// The time that it was held to while later classes were optimised. Without slack, its completion.
    pub cap: f64,
}

/// One vehicle's drive.
#[repr(C)]
pub struct hdcarp_route {
    /// The demand that it serves.
    pub load: f64,
    /// How many steps it has, deadheading and the way home included.
    pub steps: usize,
}

/// One pass over one arc.
#[repr(C)]
pub struct hdcarp_step {
    /// When the vehicle enters and leaves the arc.
    pub start: f64,
    pub end: f64,
    /// The arc's index in the instance.
    pub arc: usize,
    /// 1 if the arc is served, 0 if it is only driven.
    pub serve: u8,
    /// 1 if a two-way arc is driven from its `to` to its `from`.
    pub reversed: u8,
}

/// Reads a plan file. Only `hdcarp_check` tells whether the plan is valid. Needs the "json" feature.
/// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_load(
    path: Text,
    out: Option<&mut MaybeUninit<*mut hdcarp_plan>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || with_feature!("json", [path], { Plan::load(path.path()?).map(hdcarp_plan) }))
}

/// As `hdcarp_plan_load`, from `size` bytes in memory.
/// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_plan_read(
    data: *const c_void,
    size: usize,
    out: Option<&mut MaybeUninit<*mut hdcarp_plan>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || {
        // SAFETY: the caller passes `size` bytes, or NULL.
        let bytes = unsafe { contents(data, size) }?;
        with_feature!("json", [bytes], { Plan::from_bytes(bytes).map(hdcarp_plan) })
    })
}

/// Frees a plan. NULL is ignored.
/// Ownership: takes `plan`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_free(plan: Option<Box<hdcarp_plan>>) {
    drop(plan);
}

/// The plan as JSON. Needs the "json" feature.
/// Ownership: free `*out` with `hdcarp_string_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_to_json(
    plan: Option<&hdcarp_plan>,
    out: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
) -> hdcarp_status {
    message.string(out, || with_feature!("json", [plan], { Ok(given(plan, "plan")?.0.to_json()) }))
}

/// Writes the plan as JSON, whole or not at all. Needs the "json" feature.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_save(
    plan: Option<&hdcarp_plan>,
    path: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| with_feature!("json", [plan, path], { given(plan, "plan")?.0.save(path.path()?) }))
}

/// The plan's totals and sizes.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_get_info(
    plan: Option<&hdcarp_plan>,
    out: Option<&mut MaybeUninit<hdcarp_plan_info>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let plan = &given(plan, "plan")?.0;
        Ok(hdcarp_plan_info {
            total_time: plan.total_time,
            routes: plan.routes.len(),
            skipped: plan.skipped.len(),
            classes: plan.completion.len() as u32,
            proved: plan.proved.min(plan.completion.len()) as u32,
            variant: match plan.variant {
                Variant::P => b'P',
                Variant::U => b'U',
            } as c_char,
        })
    })
}

/// The times of the class `priority`, counted from 1.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_get_class(
    plan: Option<&hdcarp_plan>,
    priority: u32,
    out: Option<&mut MaybeUninit<hdcarp_class>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let plan = &given(plan, "plan")?.0;
        let of = |times: &[f64]| times.get((priority as usize).checked_sub(1)?).copied();
        let completion = of(&plan.completion).ok_or_else(|| {
            Error::input(format!(
                "there is no class {priority}: there are {}, counted from 1",
                plan.completion.len()
            ))
        })?;
        let cap = plan.caps.as_deref().and_then(of).unwrap_or(completion);
        Ok(hdcarp_class { completion, lower_bound: of(&plan.lower_bound).unwrap_or(0.0), cap })
    })
}

/// The route of the vehicle at an index.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_get_route(
    plan: Option<&hdcarp_plan>,
    route: usize,
    out: Option<&mut MaybeUninit<hdcarp_route>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let route = item("route", &given(plan, "plan")?.0.routes, route)?;
        Ok(hdcarp_route { load: route.load, steps: route.steps.len() })
    })
}

/// One step of one route.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_get_step(
    plan: Option<&hdcarp_plan>,
    route: usize,
    step: usize,
    out: Option<&mut MaybeUninit<hdcarp_step>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let route = item("route", &given(plan, "plan")?.0.routes, route)?;
        let Step { arc, reversed, serve, start, end } = *item("step", &route.steps, step)?;
        Ok(hdcarp_step { start, end, arc, serve: serve.into(), reversed: reversed.into() })
    })
}

/// The index in the instance of one of the arcs that were left out.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_get_skipped(
    plan: Option<&hdcarp_plan>,
    index: usize,
    out: Option<&mut MaybeUninit<usize>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || item("skipped arc", &given(plan, "plan")?.0.skipped, index).copied())
}

/// `HDCARP_OK` if the plan keeps every rule of the instance and reports its own figures truly. Otherwise
/// `HDCARP_INVALID_PLAN`, and the message has the first fault.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_check(
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    message: Message,
) -> hdcarp_status {
    message.guard(|| crate::check(&given(instance, "instance")?.0, &given(plan, "plan")?.0))
}
