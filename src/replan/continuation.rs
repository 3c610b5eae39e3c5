//! The rest of an interrupted plan, as a plan for the instance that remains.

use super::standing::Standing;
use crate::model::{Node, ResolvedVehicle};
use crate::{Instance, Plan, Route, Variant, check};

/// The steps and refills that are still ahead, if they make a valid plan.
pub fn continuation(rest: &Instance, standings: &[Standing], variant: Variant) -> Option<Plan> {
    let (mut completion, mut total_time) = (vec![0.0_f64; rest.classes()], 0.0);
    let mut routes = Vec::new();
    for (standing, own) in standings.iter().zip(&rest.fleet) {
        let mut route = standing.ahead();
        for step in route.steps.iter().filter(|step| step.serve) {
            let arc = &rest.arcs()[step.arc];
            let class = &mut completion[(arc.class as usize).checked_sub(1)?];
            *class = class.max(step.end);
            route.load += arc.demand;
        }
        let (node, clock) = last_place(rest, own, &route);
        let (end, transfer) = rest.transfer_home(own, node);
        let return_counts = rest.counts_return() && (!route.steps.is_empty() || own.start != end);
        if let Some(last) = completion.last_mut().filter(|_| return_counts) {
            *last = last.max(clock + transfer);
        }
        total_time += clock + transfer - own.ready;
        routes.push(route);
    }
    let plan = Plan {
        variant,
        lower_bound: vec![0.0; completion.len()],
        completion,
        total_time,
        total_time_bound: None,
        proved: 0,
        caps: None,
        skipped: (0..rest.arcs().len()).filter(|&arc| rest.arcs()[arc].skipped_class > 0).collect(),
        routes,
    };
    check(rest, &plan).is_ok().then_some(plan)
}

/// Where and when the last step or refill of a route ends.
fn last_place(rest: &Instance, own: &ResolvedVehicle, route: &Route) -> (Node, f64) {
    match (route.refills.last().filter(|stop| stop.after == route.steps.len()), route.steps.last()) {
        (Some(stop), _) => (rest.node_of[&stop.node], stop.end),
        (None, Some(step)) => (rest.pass(step.arc, step.reversed)[1], step.end),
        (None, None) => (own.start, own.ready),
    }
}
