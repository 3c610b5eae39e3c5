//! The best directions for the tasks of a route whose order is fixed (Vidal, 2017): a shortest path with two
//! states for each task.

use crate::paths::{Problem, Vehicle, Visit};

/// Turns the two-way tasks at the indices that are `is_open` so that the drive is shortest.
pub fn choose_directions(
    problem: &Problem,
    vehicle: &Vehicle,
    visits: &mut [Visit],
    is_open: impl Fn(usize) -> bool,
) {
    // For the last task as it stands and turned round: the least time up to its end, and where that is.
    let mut best = [(0.0, vehicle.start); 2];
    // By task and direction: whether the task before is turned.
    let mut choices = Vec::with_capacity(visits.len());
    let choose = |best: [(f64, _); 2], onward: &dyn Fn(_) -> f64| {
        let [kept, turned] = best.map(|(time, place)| time + onward(place));
        if turned < kept { (turned, true) } else { (kept, false) }
    };
    for (index, &visit) in visits.iter().enumerate() {
        let other = if problem.pass(visit).two_way && is_open(index) { visit.flipped() } else { visit };
        let options = [visit, other].map(|visit| {
            let pass = problem.pass(visit);
            let (time, turned) = choose(best, &|from| problem.deadhead_of::<true>(vehicle, from, pass.from));
            ((time + problem.service_of::<true>(vehicle, pass), pass.to), turned)
        });
        best = options.map(|option| option.0);
        choices.push(options.map(|option| option.1));
    }
    let (_, mut turned) = choose(best, &|from| problem.way_home::<true>(vehicle, from));
    for (visit, choice) in visits.iter_mut().zip(choices).rev() {
        if turned {
            *visit = visit.flipped();
        }
        turned = choice[usize::from(turned)];
    }
}
