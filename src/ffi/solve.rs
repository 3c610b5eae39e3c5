//! Options, cancelling, and the solve itself.

use super::boundary::{Message, Text, given};
use super::{instance::hdcarp_instance, library::hdcarp_status, plan::hdcarp_plan};
use super::{setting::Setting, weights::hdcarp_weights};
use crate::{CancelFlag, Options, Progress, Result};
use std::{borrow::Cow, ffi::c_void, mem::MaybeUninit, ops::ControlFlow};

/// The settings of a solve.
pub struct hdcarp_options(Options);

/// A flag that stops solves from any thread.
pub struct hdcarp_cancel(pub CancelFlag);

/// How a solve is going. It lasts until the callback returns. Later releases may add fields at its end.
#[repr(C)]
pub struct hdcarp_progress {
    /// The seconds since the solve began.
    pub elapsed: f64,
    /// The share of the time limit or work budget that is spent, from 0 to 1.
    pub fraction: f64,
    /// The best plan's completion times, `classes` of them from class 1 on; NULL and 0 until there is a plan.
    pub completion: *const f64,
    pub classes: u32,
}

/// Runs on the thread that called the solve, at most once in 10 ms and at the first plan. It returns 0 to go
/// on, and anything else to end the solve as a cancel does. It may call this library, but must not change or free
/// what the solve was given, throw or longjmp.
pub type hdcarp_progress_callback =
    Option<unsafe extern "C" fn(progress: *const hdcarp_progress, user_data: *mut c_void) -> i32>;

/// Makes the default options: variant U, method auto, seed 0, one thread, and a work budget.
/// Ownership: free `*out` with `hdcarp_options_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_options_new(
    out: Option<&mut MaybeUninit<*mut hdcarp_options>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_options(Options::new())))
}

/// Frees options. NULL is ignored.
/// Ownership: takes `options`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_options_free(options: Option<Box<hdcarp_options>>) {
    drop(options);
}

/// Sets an option as the command's flag of that name does: "variant", "method", "time_limit" (seconds),
/// "iterations", "gap" (a share, such as 0.05), "seed", "threads", "simd", "memory_limit" (MiB), "population",
/// "parents", "ants", "evaporation" or "samples". With 1 thread none is started, and 0 means one per core.
/// Ownership: copies its arguments. Threads: needs `options` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_options_set(
    options: Option<&mut hdcarp_options>,
    name: Text,
    value: Text,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set(&mut given(options, "options")?.0, &Setting::text(name, value)?))
}

/// As `hdcarp_options_set`, with a number.
/// Ownership: copies its arguments. Threads: needs `options` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_options_set_number(
    options: Option<&mut hdcarp_options>,
    name: Text,
    value: f64,
    message: Message,
) -> hdcarp_status {
    message.guard(|| set(&mut given(options, "options")?.0, &Setting::number(name, value)?))
}

fn set(options: &mut Options, setting: &Setting) -> Result<()> {
    let changed = options.clone();
    let changed = match setting.name.as_str() {
        "variant" => changed.variant(setting.value.parse()?),
        "method" => changed.method(setting.value.parse()?),
        "time_limit" => changed.time_limit(setting.seconds()?),
        "iterations" => changed.iterations(setting.whole()?),
        "gap" => changed.gap(setting.real()?),
        "seed" => changed.seed(setting.whole()?),
        "threads" => changed.threads(setting.whole()?),
        "simd" => changed.simd(setting.value.parse()?),
        "memory_limit" => changed.memory_limit(setting.whole::<usize>()?.saturating_mul(1 << 20)),
        "population" => changed.population(setting.whole()?),
        "parents" => changed.parents(setting.whole()?),
        "ants" => changed.ants(setting.whole()?),
        "evaporation" => changed.evaporation(setting.real()?),
        "samples" => changed.samples(setting.whole()?),
        _ => return Err(setting.unknown("a solve")),
    };
    changed.validate()?;
    *options = changed;
    Ok(())
}

/// Starts from a valid plan for the same instance; the result is never worse. NULL starts afresh.
/// Ownership: copies its arguments. Threads: needs `options` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_options_set_initial(
    options: Option<&mut hdcarp_options>,
    plan: Option<&hdcarp_plan>,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        given(options, "options").map(|options| options.0.initial = plan.map(|plan| plan.0.clone()))
    })
}

/// Gives the methods rl and hrda a policy. NULL means the built-in one.
/// Ownership: copies its arguments. Threads: needs `options` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_options_set_weights(
    options: Option<&mut hdcarp_options>,
    weights: Option<&hdcarp_weights>,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        given(options, "options").map(|options| options.0.weights = weights.map(|weights| weights.0.clone()))
    })
}

/// Lets a flag stop the solves that use these options. NULL means none.
/// Ownership: shares the flag, so either handle may be freed first. Threads: needs `options` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_options_set_cancel(
    options: Option<&mut hdcarp_options>,
    cancel: Option<&hdcarp_cancel>,
    message: Message,
) -> hdcarp_status {
    message.guard(|| given(options, "options").map(|options| options.0.cancel = flag(cancel)))
}

pub fn flag(cancel: Option<&hdcarp_cancel>) -> CancelFlag {
    cancel.map(|cancel| cancel.0.clone()).unwrap_or_default()
}

/// Makes a flag that is not raised.
/// Ownership: free `*out` with `hdcarp_cancel_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_cancel_new(
    out: Option<&mut MaybeUninit<*mut hdcarp_cancel>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_cancel(CancelFlag::new())))
}

/// Frees a flag. NULL is ignored.
/// Ownership: takes `cancel`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_cancel_free(cancel: Option<Box<hdcarp_cancel>>) {
    drop(cancel);
}

/// Raises the flag, so that every solve that holds it returns its best plan so far; or, with 0, lowers it.
/// Ownership: keeps nothing. Threads: any, during a solve too.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_cancel_set(
    cancel: Option<&hdcarp_cancel>,
    raised: i32,
    message: Message,
) -> hdcarp_status {
    message.guard(|| {
        given(cancel, "cancel").map(|cancel| if raised == 0 { cancel.0.reset() } else { cancel.0.cancel() })
    })
}

/// Whether the flag is raised: 1 or 0.
/// Ownership: keeps nothing. Threads: any, during a solve too.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_cancel_get(
    cancel: Option<&hdcarp_cancel>,
    out: Option<&mut MaybeUninit<i32>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || Ok(given(cancel, "cancel")?.0.is_cancelled().into()))
}

/// Finds the best plan that it can. `options` may be NULL for the defaults. A cancelled solve returns
/// `HDCARP_OK` and its best plan if it has one. A status above 0 says why there is no plan.
/// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any; solves may share an instance and options.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_solve(
    instance: Option<&hdcarp_instance>,
    options: Option<&hdcarp_options>,
    out: Option<&mut MaybeUninit<*mut hdcarp_plan>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || solve(instance, options, |_| ControlFlow::Continue(())))
}

/// As `hdcarp_solve`, with a callback that is passed `user_data`. Either may be NULL.
/// Ownership: free `*out` with `hdcarp_plan_free`. Threads: any; the callback runs on the calling one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hdcarp_solve_with_progress(
    instance: Option<&hdcarp_instance>,
    options: Option<&hdcarp_options>,
    callback: hdcarp_progress_callback,
    user_data: *mut c_void,
    out: Option<&mut MaybeUninit<*mut hdcarp_plan>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || {
        solve(instance, options, |progress| {
            let report = hdcarp_progress {
                elapsed: progress.elapsed.as_secs_f64(),
                fraction: progress.fraction,
                completion: progress.completion.map_or(std::ptr::null(), <[f64]>::as_ptr),
                classes: progress.completion.map_or(0, <[f64]>::len) as u32,
            };
            // SAFETY: the caller vouches for its callback and its data, and the report outlives the call.
            flow(callback.map(|callback| unsafe { callback(&raw const report, user_data) }))
        })
    })
}

fn solve(
    instance: Option<&hdcarp_instance>,
    options: Option<&hdcarp_options>,
    callback: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
) -> Result<hdcarp_plan> {
    crate::solve_with_progress(&given(instance, "instance")?.0, &or_default(options), callback)
        .map(hdcarp_plan)
}

pub fn or_default(options: Option<&hdcarp_options>) -> Cow<'_, Options> {
    options.map_or_else(Cow::default, |options| Cow::Borrowed(&options.0))
}

/// What a callback's answer means, if there is a callback.
pub fn flow(answer: Option<i32>) -> ControlFlow<()> {
    if answer.unwrap_or(0) == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
