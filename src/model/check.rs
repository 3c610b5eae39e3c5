//! The plan checker. It walks a plan over the instance, and shares no evaluation code with the search.

use super::{Instance, Plan, ResolvedVehicle, Route, Variant};
use crate::{Error, ErrorKind, Result};
use fixedbitset::FixedBitSet;

/// How far a reported figure may be from the true one, relatively.
const REPORTING: f64 = 1e-6;
/// The share by which rounding may take a load over its capacity, or a class past its deadline.
const ROUNDING: f64 = 1e-9;

macro_rules! require {
    ($holds:expr, $($otherwise:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err(Error::new(ErrorKind::InvalidPlan, format!($($otherwise)+)));
        }
    };
}

/// Checks that a plan keeps every rule of its instance and reports its own figures truly.
///
/// Lower bounds and proofs are only checked for consistency with the plan.
///
/// # Errors
/// `InvalidPlan`, with the first fault and its route and step.
pub fn check(instance: &Instance, plan: &Plan) -> Result<()> {
    let (routes, vehicles) = (plan.routes.len(), instance.fleet.len());
    require!(routes == vehicles, "the plan has {routes} routes for {vehicles} vehicles");
    let mut walk = Walk {
        instance,
        variant: plan.variant,
        served: FixedBitSet::with_capacity(instance.arcs().len()),
        completion: vec![0.0; instance.classes()],
        total_time: 0.0,
    };
    for (number, (route, own)) in plan.routes.iter().zip(&instance.fleet).enumerate() {
        walk.route(route, own).map_err(|error| error.at(format!("route {number}")))?;
    }
    for (index, arc) in instance.tasks() {
        require!(walk.served[index], "{} is required, but not served", arc.label(index));
    }
    require!(
        close(plan.total_time, walk.total_time),
        "`total_time` is {}, not {}",
        walk.total_time,
        plan.total_time
    );
    check_classes(instance, plan, &walk.completion)
}

fn close(a: f64, b: f64) -> bool {
    a.is_finite() && b.is_finite() && (a - b).abs() <= (REPORTING * a.abs().max(b.abs())).max(1e-9)
}

fn check_classes(instance: &Instance, plan: &Plan, completion: &[f64]) -> Result<()> {
    let classes = completion.len();
    require!(plan.completion.len() == classes, "`completion` must have {classes} times, one per class");
    require!(plan.lower_bound.len() == classes, "`lower_bound` must have {classes} times, one per class");
    require!(plan.caps.as_ref().is_none_or(|caps| caps.len() == classes), "`caps` must have {classes} times");
    require!(plan.proved <= classes, "`proved` is {}, but there are {classes} classes", plan.proved);
    for (index, &time) in completion.iter().enumerate() {
        let (class, stated, bound) = (index + 1, plan.completion[index], plan.lower_bound[index]);
        require!(close(stated, time), "class {class} is complete at {time}, not {stated}");
        require!(
            bound <= time || close(bound, time),
            "class {class}: the lower bound {bound} is above its time {time}"
        );
        if let Some(deadline) = instance.rule(class as u32).deadline {
            require!(
                time <= deadline * (1.0 + ROUNDING),
                "class {class} ends at {time}, after its deadline {deadline}"
            );
        }
        if let Some(cap) = plan.caps.as_ref().map(|caps| caps[index]) {
            require!(time <= cap || close(time, cap), "class {class} ends at {time}, after its cap {cap}");
        }
    }
    Ok(())
}

struct Walk<'a> {
    instance: &'a Instance,
    variant: Variant,
    served: FixedBitSet,
    completion: Vec<f64>,
    total_time: f64,
}

impl Walk<'_> {
    fn route(&mut self, route: &Route, own: &ResolvedVehicle) -> Result<()> {
        let instance = self.instance;
        let name = |node| instance.node_id(node).as_str();
        let (mut node, mut clock, mut load, mut latest_class) = (own.start, own.ready, 0.0, 0);
        for (number, step) in route.steps.iter().enumerate() {
            require!(step.arc < instance.arcs().len(), "step {number}: there is no arc {}", step.arc);
            let arc = &instance.arcs()[step.arc];
            let here = || format!("step {number}, {}", arc.label(step.arc));
            require!(arc.two_way || !step.reversed, "{}: wrong way on a one-way arc", here());
            let [from, to] = instance.pass(step.arc, step.reversed);
            if let Some(matrix) = instance.matrix() {
                require!(step.serve, "{}: with a `matrix`, a plan lists serving steps only", here());
                clock += matrix.time(node, from);
            } else {
                require!(
                    from == node,
                    "{}: starts at {:?}, but the vehicle is at {:?}",
                    here(),
                    name(from),
                    name(node)
                );
            }
            require!(close(step.start, clock), "{}: `start` is {clock}, not {}", here(), step.start);
            (node, clock) = (to, clock + arc.duration(step.serve, step.reversed));
            require!(close(step.end, clock), "{}: `end` is {clock}, not {}", here(), step.end);
            if step.serve {
                require!(arc.is_required(), "{}: served, but not required", here());
                require!(!self.served.put(step.arc), "{}: served twice", here());
                let in_order = self.variant == Variant::U || arc.class >= latest_class;
                require!(
                    in_order,
                    "{}: class {} follows class {latest_class} in variant P",
                    here(),
                    arc.class
                );
                (latest_class, load) = (arc.class, load + arc.demand);
                let completion = &mut self.completion[arc.class as usize - 1];
                *completion = completion.max(clock);
            }
        }
        if let Some(matrix) = instance.matrix() {
            clock += matrix.time(node, own.ends[0]);
        } else {
            require!(node == own.ends[0], "ends at {:?}, not {:?}", name(node), name(own.ends[0]));
        }
        require!(
            load <= own.capacity * (1.0 + ROUNDING),
            "the load {load} is over the capacity {}",
            own.capacity
        );
        require!(close(route.load, load), "`load` is {load}, not {}", route.load);
        self.total_time += clock - own.ready;
        let moves = !route.steps.is_empty() || own.start != own.ends[0];
        if let Some(last) = self.completion.last_mut().filter(|_| instance.counts_return() && moves) {
            *last = last.max(clock);
        }
        Ok(())
    }
}
