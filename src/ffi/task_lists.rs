//! A plan from each vehicle's list of tasks.

use super::boundary::{Message, Text, cleared, given, handle, reserve, write_notes};
use super::solve::{hdcarp_options, or_default};
use super::{instance::hdcarp_instance, library::hdcarp_status, plan::hdcarp_plan};
use crate::TaskLists;
use crate::model::limits::{self, at_most};
use std::{ffi::c_char, mem::MaybeUninit};

/// The tasks that each vehicle serves, in order, such as the routes that a town drives today. Its indices are
/// checked when a plan is made from it.
pub struct hdcarp_task_lists(TaskLists);

/// Starts with an empty list for every vehicle.
/// Ownership: free `*out` with `hdcarp_task_lists_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_task_lists_new(
    out: Option<&mut MaybeUninit<*mut hdcarp_task_lists>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_task_lists(TaskLists::new())))
}

/// Reads a CSV table with the columns vehicle and street. Unless it is NULL, `notes` gets what was assumed or
/// passed over, one sentence on each line. Needs the "import" feature.
/// Ownership: free `*out` with `hdcarp_task_lists_free`, and `*notes` with `hdcarp_string_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_task_lists_load(
    instance: Option<&hdcarp_instance>,
    path: Text,
    out: Option<&mut MaybeUninit<*mut hdcarp_task_lists>>,
    notes: Option<&mut MaybeUninit<*mut c_char>>,
    message: Message,
) -> hdcarp_status {
    let notes = cleared(notes);
    message.create(out, || {
        let (instance, path) = (&given(instance, "instance")?.0, path.path()?);
        let (lists, sentences) =
            with_feature!("import", [instance, path], { TaskLists::load(instance, path) })?;
        write_notes(notes, sentences);
        Ok(hdcarp_task_lists(lists))
    })
}

/// Frees task lists. NULL is ignored.
/// Ownership: takes `lists`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_task_lists_free(lists: Option<Box<hdcarp_task_lists>>) {
    drop(lists);
}

/// Adds an arc to the end of a vehicle's list. With `direction` above 0 it is served from its `from` to its `to`,
/// below 0 the other way, and with 0 whichever way is quicker.
/// Ownership: copies its arguments. Threads: needs `lists` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_task_lists_add(
    lists: Option<&mut hdcarp_task_lists>,
    vehicle: usize,
    arc: usize,
    direction: i32,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        let lists = &mut given(lists, "lists")?.0;
        at_most("listed tasks", lists.entries.len() + 1, limits::TASKS)?;
        reserve(&mut lists.entries, 1)?;
        lists.push(vehicle, arc, (direction != 0).then_some(direction < 0));
        Ok(())
    })
}

/// Makes the plan that serves the listed tasks and no others, in the variant of `options`, which may be NULL.
/// The tasks that it misses are among its skipped arcs. Unless it is NULL, `scored` gets the copy of the instance
/// that skips them too, for which the plan is valid. Lists that break a rule are invalid input.
/// Ownership: free `*out` with `hdcarp_plan_free`, and `*scored` with `hdcarp_instance_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_task_lists_plan(
    lists: Option<&hdcarp_task_lists>,
    instance: Option<&hdcarp_instance>,
    options: Option<&hdcarp_options>,
    out: Option<&mut MaybeUninit<*mut hdcarp_plan>>,
    scored: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    message: Message,
) -> hdcarp_status {
    let scored = cleared(scored);
    message.create(out, || {
        let listed =
            given(lists, "lists")?.0.plan(&given(instance, "instance")?.0, or_default(options).variant)?;
        if let Some(scored) = scored {
            *scored = handle(hdcarp_instance(listed.instance));
        }
        Ok(hdcarp_plan(listed.plan))
    })
}

/// As `hdcarp_task_lists_plan`, but adds the missed tasks where they cost least, so that the plan is valid for
/// `instance`, and can be given to `hdcarp_options_set_initial`.
/// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_task_lists_initial(
    lists: Option<&hdcarp_task_lists>,
    instance: Option<&hdcarp_instance>,
    options: Option<&hdcarp_options>,
    out: Option<&mut MaybeUninit<*mut hdcarp_plan>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || {
        given(lists, "lists")?
            .0
            .initial(&given(instance, "instance")?.0, &or_default(options))
            .map(hdcarp_plan)
    })
}
