//! The directions and refills with which a fixed order of tasks keeps its windows and deadlines.

use crate::paths::{Place, Problem, Vehicle, Visit};

/// One way to have served the tasks so far.
#[derive(Clone, Copy)]
struct Label {
    place: Place,
    time: f64,
    /// The capacity used since the last refill.
    used: f64,
    /// Its index among the labels of the task before.
    parent: usize,
    refill: Option<Visit>,
    visit: Option<Visit>,
}

/// The visits, with refills, that bring the vehicle home soonest within its capacity and the tasks' windows and
/// deadlines, if any do. Tasks at the positions that are `open` may be turned round.
///
/// Being early never hurts, so only labels that no other beats on both time and load are extended.
pub fn soonest_visits(
    problem: &Problem,
    vehicle: &Vehicle,
    tasks: &[Visit],
    open: impl Fn(usize) -> bool,
) -> Option<Vec<Visit>> {
    let start = Label {
        place: vehicle.start,
        time: vehicle.ready,
        used: vehicle.used,
        parent: 0,
        refill: None,
        visit: None,
    };
    let mut layers = vec![vec![start]];
    for (position, &task) in tasks.iter().enumerate() {
        let (departures, mut layer) = (departures(problem, vehicle, &layers[position]), Vec::new());
        for visit in problem.visits(task.task()).filter(|&visit| visit == task || open(position)) {
            let served = departures.iter().filter_map(|label| serve(problem, vehicle, label, visit));
            layer.extend(undominated(served.collect()));
        }
        layers.push(layer);
    }
    let home = |label: &Label| label.time + problem.way_home::<true>(vehicle, label.place);
    let last = &layers[tasks.len()];
    let mut index = (0..last.len()).min_by(|&a, &b| home(&last[a]).total_cmp(&home(&last[b])))?;
    let mut visits = Vec::new();
    for layer in layers.iter().rev() {
        visits.extend(layer[index].visit.into_iter().chain(layer[index].refill));
        index = layer[index].parent;
    }
    visits.reverse();
    Some(visits)
}

/// From where the vehicle may set out for its next task: each label as it is, and the soonest stop at each site.
fn departures(problem: &Problem, vehicle: &Vehicle, layer: &[Label]) -> Vec<Label> {
    let direct = layer.iter().enumerate().map(|(parent, label)| Label { parent, refill: None, ..*label });
    let refilled = problem.refills().filter_map(|site| {
        let pass = problem.pass(site);
        let stops = direct.clone().map(|label| {
            let time =
                label.time + problem.deadhead_of::<true>(vehicle, label.place, pass.from) + pass.service;
            Label { place: pass.to, time, used: 0.0, refill: Some(site), ..label }
        });
        stops.min_by(|a, b| a.time.total_cmp(&b.time))
    });
    direct.clone().chain(refilled).collect()
}

fn serve(problem: &Problem, vehicle: &Vehicle, label: &Label, visit: Visit) -> Option<Label> {
    let (pass, window) = (problem.pass(visit), problem.window(visit.task()));
    let arrival = label.time + problem.deadhead_of::<true>(vehicle, label.place, pass.from);
    let time = arrival.max(window.earliest_start) + problem.service_of::<true>(vehicle, pass);
    let used = label.used + pass.demand;
    let in_time = time < problem.unreachable
        && time <= window.latest_end.min(problem.level_rules[pass.level()].deadline);
    (in_time && used <= vehicle.capacity).then_some(Label {
        place: pass.to,
        time,
        used,
        visit: Some(visit),
        ..*label
    })
}

/// Of labels at one place, those that have used less than every earlier one.
fn undominated(mut labels: Vec<Label>) -> Vec<Label> {
    labels.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.used.total_cmp(&b.used)));
    labels.dedup_by(|later, kept| later.used >= kept.used);
    labels
}
