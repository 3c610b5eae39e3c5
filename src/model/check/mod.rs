//! The plan checker. It walks a plan over the instance, and shares no evaluation code with the search.

use super::{Instance, Plan, tolerance};
use crate::Result;
use walk::Walk;

macro_rules! require {
    ($holds:expr, $($otherwise:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err(crate::Error::new(crate::ErrorKind::InvalidPlan, format!($($otherwise)+)));
        }
    };
}

mod walk;

/// Checks that a plan keeps every rule of its instance and reports its own figures truly.
///
/// Lower bounds and proofs are only checked for consistency with the plan.
///
/// # Errors
/// `InvalidPlan`, with the first fault and its route and step.
pub fn check(instance: &Instance, plan: &Plan) -> Result<()> {
    let (routes, vehicles) = (plan.routes.len(), instance.fleet.len());
    require!(routes == vehicles, "the plan has {routes} routes for {vehicles} vehicles");
    let mut walk = Walk::new(instance, plan.variant);
    for (number, (route, own)) in plan.routes.iter().zip(&instance.fleet).enumerate() {
        walk.route(route, own).map_err(|error| error.at(format!("route {number}")))?;
    }
    for (index, arc) in instance.tasks() {
        require!(walk.served[index], "{} is required, but not served", arc.label(index));
    }
    let (clock, total) = (instance.clock(), walk.total_time);
    require!(
        clock.is_same(clock.origin + plan.total_time, clock.origin + total),
        "`total_time` is {total}, not {}",
        plan.total_time
    );
    let bound = plan.total_time_bound.unwrap_or(0.0);
    require!(
        bound <= total * (1.0 + tolerance::REPORTING),
        "`total_time_bound` is {bound}, which is above the total time {total}"
    );
    check_classes(instance, plan, &walk.completion)
}

fn check_classes(instance: &Instance, plan: &Plan, completion: &[f64]) -> Result<()> {
    let (classes, clock) = (completion.len(), instance.clock());
    require!(plan.completion.len() == classes, "`completion` must have {classes} times, one per class");
    require!(plan.lower_bound.len() == classes, "`lower_bound` must have {classes} times, one per class");
    require!(plan.caps.as_ref().is_none_or(|caps| caps.len() == classes), "`caps` must have {classes} times");
    require!(plan.proved <= classes, "`proved` is {}, but there are {classes} classes", plan.proved);
    for (index, &time) in completion.iter().enumerate() {
        let (class, stated, bound) = (index + 1, plan.completion[index], plan.lower_bound[index]);
        require!(clock.is_same(stated, time), "class {class} is complete at {time}, not {stated}");
        require!(
            bound <= time || clock.is_same(bound, time),
            "class {class}: the lower bound {bound} is above its time {time}"
        );
        if let Some(deadline) = instance.rule(class as u32).deadline {
            require!(
                clock.meets_deadline(time, deadline),
                "class {class} ends at {time}, after its deadline {deadline}"
            );
        }
        if let Some(cap) = plan.caps.as_ref().map(|caps| caps[index]) {
            require!(
                time <= cap || clock.is_same(cap, time),
                "class {class} ends at {time}, after its cap {cap}"
            );
        }
    }
    Ok(())
}
