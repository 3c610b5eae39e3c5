//! Drops the fixed paths that only serve the same tasks in a slower order.
//!
//! All paths to a fixed state serve the same tasks. So unless there is time for a later task on the way, the
//! quickest is as good as any.

use super::effort::{Attempt, Effort};
use super::relaxation::Relaxation;
use super::set::MOST_TASKS;
use super::state_graph::{State, StateGraph, StateId};
use crate::Variant;
use crate::paths::Visit;

/// The share by which a tight limit is widened, so that rounding cannot cut the quickest path off.
const MARGIN: f64 = 1e-12;

/// How a state is reached.
#[derive(Clone, Copy)]
struct Arrival {
    /// The state before it on the quickest path that is in time, and the time of that path.
    parent: Option<StateId>,
    soonest: f64,
    /// The soonest after a later task, or infinity if that is too late.
    after_detour: f64,
}

/// The `paths` without the slower orders, and with their prefixes marked. Apart from the starts, their states must
/// be listed after all that they lead to.
pub fn keep_quickest(
    paths: &StateGraph,
    relaxation: &Relaxation,
    effort: &mut Effort,
) -> Attempt<StateGraph> {
    let starts = relaxation.kinds.len();
    let order: Vec<_> = (0..starts).chain((starts..paths.states.len()).rev()).map(StateId::new).collect();
    let arrivals = arrivals(paths, &order, relaxation, effort)?;
    let is_needed = |from: StateId, to: StateId| {
        let arrival = &arrivals[to.index()];
        arrival.parent == Some(from) || arrival.after_detour.is_finite()
    };
    let mut leads_to_end = vec![false; paths.states.len()];
    for &id in order.iter().rev() {
        let mut onward = paths.next[id.index()].iter().map(|step| step.state);
        leads_to_end[id.index()] =
            paths.state(id).may_end || onward.any(|to| leads_to_end[to.index()] && is_needed(id, to));
    }
    let mut kept = StateGraph { fixed: paths.fixed, ..StateGraph::starts(relaxation) };
    let mut ids: Vec<Option<StateId>> = vec![None; paths.states.len()];
    for &id in &order {
        let (state, Arrival { parent, soonest, after_detour }) = (*paths.state(id), arrivals[id.index()]);
        if id.index() < starts {
            (ids[id.index()], kept.states[id.index()]) = (Some(id), State { is_prefix: true, ..state });
        } else if leads_to_end[id.index()] && soonest.is_finite() {
            let has_one_path = after_detour.is_infinite();
            let latest = if has_one_path { state.latest.min(soonest * (1.0 + MARGIN)) } else { state.latest };
            let parent = parent.and_then(|parent| ids[parent.index()]);
            let is_prefix = has_one_path && parent.is_some_and(|parent| kept.state(parent).is_prefix);
            ids[id.index()] = Some(kept.add(State { earliest: soonest, latest, is_prefix, ..state }));
        }
    }
    for &id in &order {
        for step in paths.next[id.index()].iter().filter(|step| is_needed(id, step.state)) {
            if let (Some(from), Some(to)) = (ids[id.index()], ids[step.state.index()]) {
                kept.link(relaxation, from, to);
            }
        }
    }
    Ok(kept)
}

/// By state. Every path follows the `order`.
fn arrivals(
    paths: &StateGraph,
    order: &[StateId],
    relaxation: &Relaxation,
    effort: &mut Effort,
) -> Attempt<Vec<Arrival>> {
    let problem = relaxation.problem;
    let later = problem.tasks().take(MOST_TASKS).skip(paths.fixed).filter(|_| problem.variant == Variant::U);
    let detours: Vec<Visit> = later.flat_map(|task| problem.visits(task)).collect();
    let unreached = Arrival { parent: None, soonest: f64::INFINITY, after_detour: f64::INFINITY };
    let mut arrivals = vec![unreached; paths.states.len()];
    for (arrival, kind) in arrivals.iter_mut().zip(&relaxation.kinds) {
        arrival.soonest = kind.vehicle.ready;
    }
    for &id in order {
        let (here, place) = (arrivals[id.index()], paths.state(id).place);
        for step in &paths.next[id.index()] {
            let (State { visit: Some(visit), latest, .. }, there) =
                (*paths.state(step.state), &mut arrivals[step.state.index()])
            else {
                continue;
            };
            if here.soonest + step.time < there.soonest && here.soonest + step.time <= latest {
                (there.parent, there.soonest) = (Some(id), here.soonest + step.time);
            }
            // Serving several later tasks is never quicker than serving one, or no task would have been fixed.
            let by_way_of = |&detour: &Visit| {
                here.soonest + relaxation.leg(place, detour) + relaxation.leg(problem.pass(detour).to, visit)
            };
            let time = detours.iter().map(by_way_of).fold(here.after_detour + step.time, f64::min);
            if time <= latest {
                there.after_detour = there.after_detour.min(time);
            }
            effort.spend(10 + 5 * detours.len())?;
        }
    }
    Ok(arrivals)
}
