//! Tasks that no vehicle can serve within their window and its shift, even if it drives straight there.

use super::{Cause, rounded};
use crate::model::tolerance::Clock;
use crate::model::{Graph, Node, ResolvedVehicle, Rule, States, Way, group_by};
use crate::{Error, Instance, Result};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Those of the tasks that are out of time. Fails if a vehicle's shift is too short to get it to its end.
pub fn out_of_time(instance: &Instance, tasks: impl Iterator<Item = usize>) -> Result<Vec<(usize, Cause)>> {
    let (has_shifts, clock) = (instance.uses(Rule::Shift), instance.clock());
    let mut pending: Vec<_> = tasks
        .filter(|&arc| has_shifts || instance.arcs()[arc].latest.is_some())
        .map(|arc| Pending { arc, end: f64::INFINITY, shift: f64::INFINITY })
        .collect();
    if instance.matrix().is_some() {
        // A matrix need not keep the triangle inequality, so its direct times bound nothing.
        for own in &instance.fleet {
            pending.retain_mut(|task| !task.fits(instance, clock, own, |_| [0.0, 0.0]));
        }
    } else if has_shifts || !pending.is_empty() {
        let states = States::new(instance);
        let pace = |own: &ResolvedVehicle| {
            (own.closed_key(), own.drive_factor.to_bits(), own.service_factor.to_bits())
        };
        for vehicles in group_by(instance.fleet.iter().enumerate(), pace) {
            drop_those_in_time(instance, &states, vehicles, &mut pending)?;
        }
    }
    Ok(pending.into_iter().map(|task| (task.arc, task.cause())).collect())
}

/// The vehicles share one graph. Shortest paths are found only while they can tell something new.
fn drop_those_in_time(
    instance: &Instance,
    states: &States,
    mut vehicles: Vec<(usize, &ResolvedVehicle)>,
    pending: &mut Vec<Pending>,
) -> Result<()> {
    let must_hurry =
        |own: &ResolvedVehicle| own.shift.is_finite() && (own.must_refill || !own.may_end_at(own.start));
    let matters = |own: &ResolvedVehicle, pending: &[Pending]| {
        must_hurry(own) || pending.iter().any(|task| own.may_serve(task.arc))
    };
    vehicles.retain(|(_, own)| matters(own, pending));
    let Some((_, first)) = vehicles.first() else { return Ok(()) };
    let forward = states.graph(first);
    let (backward, clock) = (forward.backward(), instance.clock());
    for same_ends in group_by(vehicles, |own| &own.ends) {
        if !same_ends.iter().any(|(_, own)| matters(own, pending)) {
            continue;
        }
        let home = shortest_times(&backward, states.ends(same_ends[0].1).map(|end| (end, 0.0)));
        let via_site = instance.refills_last().then(|| home_via_site(instance, states, &backward, &home));
        let back = via_site.as_ref().unwrap_or(&home);
        for same_start in group_by(same_ends, |own| states.start(own)) {
            let (start, mut out) = (states.start(same_start[0].1), None);
            for (index, own) in same_start {
                check_way_home(
                    instance,
                    clock,
                    index,
                    if own.must_refill { back } else { &home }[start.index()],
                )?;
                pending.retain_mut(|task| {
                    !task.fits(instance, clock, own, |way| {
                        let out = out.get_or_insert_with(|| shortest_times(&forward, [(start, 0.0)]));
                        [out[states.before(way).index()], back[states.after(way).index()]]
                    })
                });
            }
        }
    }
    Ok(())
}

/// By state: the least time to stop at a refill site and then get home.
fn home_via_site(instance: &Instance, states: &States, backward: &Graph, home: &[f64]) -> Vec<f64> {
    let times = instance.refill_times();
    let at_site = |(state, node): (Node, Node)| {
        Some((state, times[node.index()]? + home[states.free_at(node).index()]))
    };
    shortest_times(backward, states.stops().filter_map(at_site))
}

fn check_way_home(instance: &Instance, clock: Clock, index: usize, time: f64) -> Result<()> {
    let own = &instance.fleet[index];
    if clock.is_by(own.ready + time, own.ready + own.shift) {
        return Ok(());
    }
    Err(Error::infeasible(format!(
        "{} has a shift of {}, which is too short: the drive from its start to its end takes {}",
        instance.vehicles()[index].label(index),
        own.shift,
        rounded(time)
    )))
}

/// A task that no vehicle has yet been found in time for.
struct Pending {
    arc: usize,
    /// The soonest that any vehicle so far ends its service.
    end: f64,
    /// The shortest shift that a vehicle that meets its window needs.
    shift: f64,
}

impl Pending {
    /// `travel` gives the least times from the vehicle's start to a way, and from that way home.
    fn fits(
        &mut self,
        instance: &Instance,
        clock: Clock,
        own: &ResolvedVehicle,
        mut travel: impl FnMut(Way) -> [f64; 2],
    ) -> bool {
        let arc = &instance.arcs()[self.arc];
        own.may_serve(self.arc)
            && instance.ways_of(self.arc).any(|way| {
                let [out, back] = travel(way);
                let start = (own.ready + out).max(arc.earliest.unwrap_or(0.0));
                let end = start + arc.duration(true, way.is_reversed()) * own.service_factor;
                if back.is_infinite() {
                    return false;
                }
                self.end = self.end.min(end);
                if !clock.is_by(end, arc.latest.unwrap_or(f64::INFINITY)) {
                    return false;
                }
                self.shift = self.shift.min(end + back - own.ready);
                clock.is_by(end + back, own.ready + own.shift)
            })
    }

    fn cause(&self) -> Cause {
        if self.shift.is_finite() { Cause::Shift(self.shift) } else { Cause::Window(self.end) }
    }
}

/// Dijkstra's method, from sources that each start at a time of their own.
fn shortest_times(graph: &Graph, sources: impl IntoIterator<Item = (Node, f64)>) -> Vec<f64> {
    let mut times = vec![f64::INFINITY; graph.node_count()];
    // Times are not negative, so their bits are in the same order as they are.
    let entry = |(node, time): (Node, f64)| Reverse((time.abs().to_bits(), node));
    let mut heap: BinaryHeap<_> = sources.into_iter().map(entry).collect();
    while let Some(Reverse((bits, node))) = heap.pop() {
        let time = f64::from_bits(bits);
        if time < times[node.index()] {
            times[node.index()] = time;
            let open = graph.edges(node).iter().filter(|edge| times[edge.node.index()].is_infinite());
            heap.extend(open.map(|edge| entry((edge.node, time + edge.time))));
        }
    }
    times
}
