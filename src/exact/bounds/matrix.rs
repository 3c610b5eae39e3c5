//! A bound for deadhead times from a matrix, which need not keep the triangle inequality.

use super::share_out;
use crate::exact::effort::{Attempt, Effort};
use crate::paths::{Place, Task};

/// Each task takes its service, and the shortest deadhead to it from a vehicle's start or another task.
pub fn bound(tasks: &[Task], ready: &mut [f64], effort: &mut Effort) -> Attempt<f64> {
    let problem = effort.run.problem;
    let passes = |task| problem.visits(task).map(|visit| problem.pass(visit));
    // By place: how many vehicles and visits may leave it.
    let mut departures = vec![0; problem.nodes.len()];
    let starts = problem.vehicles.iter().map(|truck| truck.start);
    for place in problem.tasks().flat_map(passes).map(|pass| pass.to).chain(starts) {
        departures[place.index()] += 1;
    }
    let mut from_elsewhere = vec![f64::INFINITY; departures.len()];
    for from in (0..departures.len()).filter(|&from| departures[from] > 0) {
        for (to, least) in from_elsewhere.iter_mut().enumerate().filter(|&(to, _)| to != from) {
            *least = least.min(problem.deadhead(Place::new(from), Place::new(to)));
        }
        effort.spend(2 * departures.len())?;
    }
    let least_time = |&task: &Task| {
        let times = passes(task).map(|pass| {
            let own = passes(task).filter(|other| other.to == pass.from).count();
            pass.service
                + if departures[pass.from.index()] > own { 0.0 } else { from_elsewhere[pass.from.index()] }
        });
        times.fold(f64::INFINITY, f64::min)
    };
    let longest = share_out(tasks.iter().map(least_time).fold(0.0, f64::max), &mut [share_out(0.0, ready)]);
    Ok(longest.max(share_out(tasks.iter().map(least_time).sum(), ready)))
}
