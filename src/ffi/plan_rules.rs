//! What a plan has under the rules of real operations: refills, U-turns, a bound and a rank.

use super::boundary::{Message, given, item};
use super::instance::{hdcarp_instance, hdcarp_view, view};
use super::{library::hdcarp_status, plan::hdcarp_plan};
use std::mem::MaybeUninit;

/// One stop at a refill site.
#[repr(C)]
pub struct hdcarp_refill_stop {
    pub node: hdcarp_view,
    /// When the vehicle arrives and leaves.
    pub start: f64,
    pub end: f64,
    /// How many of the route's steps come before it.
    pub after: usize,
}

/// A total time that no plan can beat, under the objective "total_time"; otherwise 0.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_get_total_time_bound(
    plan: Option<&hdcarp_plan>,
    out: Option<&mut MaybeUninit<f64>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || Ok(given(plan, "plan")?.0.total_time_bound.unwrap_or(0.0)))
}

/// How many refill stops a route has.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_count_refills(
    plan: Option<&hdcarp_plan>,
    route: usize,
    out: Option<&mut MaybeUninit<usize>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || Ok(item("route", &given(plan, "plan")?.0.routes, route)?.refills.len()))
}

/// One refill stop of one route. The stops are in order.
/// Ownership: `*out` points into `plan`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_get_refill(
    plan: Option<&hdcarp_plan>,
    route: usize,
    stop: usize,
    out: Option<&mut MaybeUninit<hdcarp_refill_stop>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        let stop = item("refill", &item("route", &given(plan, "plan")?.0.routes, route)?.refills, stop)?;
        Ok(hdcarp_refill_stop {
            node: view(Some(stop.node.as_str())),
            start: stop.start,
            end: stop.end,
            after: stop.after,
        })
    })
}

/// How many U-turns a valid plan makes where there was another way on.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_count_u_turns(
    plan: Option<&hdcarp_plan>,
    instance: Option<&hdcarp_instance>,
    out: Option<&mut MaybeUninit<usize>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || Ok(given(plan, "plan")?.0.avoidable_u_turns(&given(instance, "instance")?.0)))
}

/// Which of two valid plans for an instance is better by its objective: -1 for `a`, 1 for `b`, and 0 for neither.
/// Ownership: keeps nothing. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_plan_compare(
    instance: Option<&hdcarp_instance>,
    a: Option<&hdcarp_plan>,
    b: Option<&hdcarp_plan>,
    out: Option<&mut MaybeUninit<i32>>,
    message: Message,
) -> hdcarp_status {
    message.value(out, || {
        Ok(given(a, "a")?.0.compare(&given(b, "b")?.0, &given(instance, "instance")?.0) as i32)
    })
}
