//! Planning again.

use super::boundary::{Message, cleared, given, handle};
use super::{instance::hdcarp_instance, library::hdcarp_status, plan::hdcarp_plan};
use crate::Replan;
use std::mem::MaybeUninit;

/// The moment at which a plan is interrupted, and what has changed by then. Its indices are those of the plan's
/// instance, and `hdcarp_replan_remaining` checks them.
pub struct hdcarp_replan(Replan);

fn change(
    replan: Option<&mut hdcarp_replan>,
    message: Message,
    how: impl FnOnce(Replan) -> Replan,
) -> hdcarp_status {
    message.guard(|| {
        given(replan, "replan")
            .map(|replan| replan.0 = how(std::mem::replace(&mut replan.0, Replan::at(0.0))))
    })
}

/// Interrupts a plan at `time` on its clock. A vehicle finishes the arc or the refill that it has begun.
/// Ownership: free `*out` with `hdcarp_replan_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_new(
    time: f64,
    out: Option<&mut MaybeUninit<*mut hdcarp_replan>>,
    message: Message,
) -> hdcarp_status {
    message.create(out, || Ok(hdcarp_replan(Replan::at(time))))
}

/// Frees a set of changes. NULL is ignored.
/// Ownership: takes `replan`. Threads: no other call may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_free(replan: Option<Box<hdcarp_replan>>) {
    drop(replan);
}

/// Takes a vehicle out of the fleet. An arc that it has only partly served stays required.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_lose_vehicle(
    replan: Option<&mut hdcarp_replan>,
    vehicle: usize,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.lose_vehicle(vehicle))
}

/// Gives a vehicle its whole capacity again. Otherwise it has what it has not yet used.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_refill_vehicle(
    replan: Option<&mut hdcarp_replan>,
    vehicle: usize,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.refill_vehicle(vehicle))
}

/// Closes an arc to driving and serving.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_close_arc(
    replan: Option<&mut hdcarp_replan>,
    arc: usize,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.close_arc(arc))
}

/// Changes an arc's class, unless it is already served; 0 makes it no longer required.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_set_class(
    replan: Option<&mut hdcarp_replan>,
    arc: usize,
    priority: u32,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.set_class(arc, priority))
}

/// Removes the classes' deadlines; or, with 0, keeps them, which is the default.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_drop_deadlines(
    replan: Option<&mut hdcarp_replan>,
    drop: i32,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.drop_deadlines(drop != 0))
}

/// Removes the arcs' "latest"; or, with 0, leaves out the arcs whose window has passed, which is the default.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_drop_windows(
    replan: Option<&mut hdcarp_replan>,
    drop: i32,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.drop_windows(drop != 0))
}

/// Lets any vehicle serve the arcs reserved for lost ones; or, with 0, leaves them out, which is the default.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_hand_over(
    replan: Option<&mut hdcarp_replan>,
    hand_over: i32,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.hand_over(hand_over != 0))
}

/// Lengthens every shift by `time`.
/// Ownership: copies its arguments. Threads: needs `replan` to itself.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_set_overtime(
    replan: Option<&mut hdcarp_replan>,
    time: f64,
    message: Message,
) -> hdcarp_status {
    change(replan, message, |replan| replan.overtime(time))
}

/// Makes the instance that remains, on the same clock. Arcs keep their indices, and the vehicles that are not
/// lost their order. `HDCARP_INFEASIBLE` means that one is trapped, or all are lost. Unless it is NULL,
/// `continuation` gets the rest of the old plan, to start from, or NULL if that is no longer valid.
/// Ownership: free `*out` with `hdcarp_instance_free`, and `*continuation` with `hdcarp_plan_free`. Threads: any.
#[unsafe(no_mangle)]
pub extern "C" fn hdcarp_replan_remaining(
    replan: Option<&hdcarp_replan>,
    instance: Option<&hdcarp_instance>,
    plan: Option<&hdcarp_plan>,
    out: Option<&mut MaybeUninit<*mut hdcarp_instance>>,
    continuation: Option<&mut MaybeUninit<*mut hdcarp_plan>>,
    message: Message,
) -> hdcarp_status {
    let continuation = cleared(continuation);
    message.create(out, || {
        let remaining =
            given(replan, "replan")?.0.remaining(&given(instance, "instance")?.0, &given(plan, "plan")?.0)?;
        if let Some((continuation, rest)) = continuation.zip(remaining.continuation) {
            *continuation = handle(hdcarp_plan(rest));
        }
        Ok(hdcarp_instance(remaining.instance))
    })
}
