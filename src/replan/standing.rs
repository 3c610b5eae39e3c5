//! Where each vehicle stands when a plan is interrupted.

use crate::model::Node;
use crate::{Instance, Plan, Route, Step, Variant, Vehicle, check};

pub struct Standing<'a> {
    pub vehicle: usize,
    /// The steps that it has finished or is in the middle of.
    pub begun: &'a [Step],
    ahead: &'a [Step],
    /// Where and when it can first take new orders.
    node: Node,
    ready: f64,
}

impl<'a> Standing<'a> {
    pub fn new(instance: &Instance, vehicle: usize, route: &'a Route, time: f64) -> Self {
        let own = &instance.fleet[vehicle];
        let (begun, ahead) =
            route.steps.split_at(route.steps.iter().take_while(|step| step.start < time).count());
        let (mut node, mut clock) = begun
            .last()
            .map_or((own.start, own.ready), |step| (instance.pass(step.arc, step.reversed)[1], step.end));
        // A matrix has no junction between two tasks, so a vehicle that has left one drives on to the next.
        if let Some(matrix) = instance.matrix().filter(|_| clock < time) {
            let next = ahead.first().map_or(own.ends[0], |step| instance.pass(step.arc, step.reversed)[0]);
            (node, clock) = (next, clock + matrix.time(node, next));
        }
        Self { vehicle, begun, ahead, node, ready: clock.max(time) }
    }

    /// One that has no id takes its old index as one, so that it is still known when others are lost.
    pub fn as_vehicle(&self, instance: &Instance, refilled: bool) -> Vehicle {
        let before = &instance.vehicles()[self.vehicle];
        let used = if refilled { 0.0 } else { load(instance, self.begun) };
        Vehicle {
            id: Some(before.id.clone().unwrap_or_else(|| self.vehicle.to_string())),
            start: Some(instance.node_id(self.node).clone()),
            end: before.end.clone(),
            ready: self.ready,
            capacity: before.capacity.or(instance.capacity()).map(|capacity| (capacity - used).max(0.0)),
            ..Vehicle::new()
        }
    }
}

fn load(instance: &Instance, steps: &[Step]) -> f64 {
    steps.iter().filter(|step| step.serve).fold(0.0, |load, step| load + instance.arcs()[step.arc].demand)
}

/// The steps that are still ahead as a plan for the remaining instance, if they make a valid one.
pub fn continuation(rest: &Instance, standings: &[Standing], variant: Variant) -> Option<Plan> {
    let (mut completion, mut total_time) = (vec![0.0_f64; rest.classes()], 0.0);
    let mut routes = Vec::new();
    for (Standing { ahead, .. }, own) in standings.iter().zip(&rest.fleet) {
        for step in ahead.iter().filter(|step| step.serve) {
            let class = &mut completion[(rest.arcs()[step.arc].class as usize).checked_sub(1)?];
            *class = class.max(step.end);
        }
        let (node, clock) = ahead
            .last()
            .map_or((own.start, own.ready), |step| (rest.pass(step.arc, step.reversed)[1], step.end));
        let home = clock + rest.matrix().map_or(0.0, |matrix| matrix.time(node, own.ends[0]));
        let return_counts = rest.counts_return() && (!ahead.is_empty() || own.start != own.ends[0]);
        if let Some(last) = completion.last_mut().filter(|_| return_counts) {
            *last = last.max(home);
        }
        total_time += home - own.ready;
        routes.push(Route { load: load(rest, ahead), steps: ahead.to_vec(), refills: Vec::new() });
    }
    let skipped = (0..rest.arcs().len()).filter(|&arc| rest.arcs()[arc].skipped_class > 0).collect();
    let lower_bound = vec![0.0; completion.len()];
    let plan = Plan {
        variant,
        completion,
        total_time,
        lower_bound,
        proved: 0,
        caps: None,
        skipped,
        routes,
        total_time_bound: None,
    };
    check(rest, &plan).is_ok().then_some(plan)
}
