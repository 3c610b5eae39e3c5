//! From a whole solution to routes.

use super::lp::Lp;
use super::model::{Model, VehicleColumns};
use super::stage::Stage;
use super::walks::{Action, Link, Walks};
use crate::paths::{Problem, Sequences, Task, Visit};
use crate::routes::Route;

/// The routes of a whole solution, or `None` unless its walks reach each task that is due, once.
pub fn sequences(problem: &Problem, stage: &Stage, model: &Model, lp: &Lp) -> Option<Sequences> {
    let mut sequences: Sequences = model.vehicles.iter().map(|vehicle| trail(&vehicle.walks, lp)).collect();
    let mut left: Vec<Task> = problem.tasks().collect();
    for visit in sequences.iter().flatten() {
        left.remove(left.binary_search(&visit.task()).ok()?);
    }
    if !left.iter().all(|&task| stage.may_defer(problem, task)) {
        return None;
    }
    append_deferred(problem, model, lp, &mut sequences, left);
    Some(sequences)
}

/// Appends the tasks level by level, each time the one that can start soonest on a vehicle with room for it.
fn append_deferred(
    problem: &Problem,
    model: &Model,
    lp: &Lp,
    sequences: &mut Sequences,
    mut left: Vec<Task>,
) {
    let is_barred = |vehicle: usize, task: Task| {
        let holds = |own: &VehicleColumns| {
            own.deferred.iter().any(|&(held, column)| held == task && lp.value(column) > 0.5)
        };
        model.vehicles.iter().position(holds).is_some_and(|holder| holder != vehicle)
    };
    while let Some(level) = left.first().map(|&task| problem.level(task)) {
        let mut ways = Vec::new();
        for (vehicle, route) in Route::all(problem, sequences).iter().enumerate() {
            let last = route.stops()[route.len()];
            let tasks =
                left.iter().filter(|&&task| problem.level(task) == level && !is_barred(vehicle, task));
            let start = |visit| last.end + problem.deadhead(last.to, problem.pass(visit).from);
            ways.extend(
                tasks.flat_map(|&task| problem.visits(task)).map(|visit| (start(visit), vehicle, visit)),
            );
        }
        let soonest = ways.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let (_, vehicle, visit) = soonest.expect("a task is never barred from every vehicle");
        sequences[vehicle].push(visit);
        left.retain(|&task| task != visit.task());
    }
}

/// The visits along an Euler trail from the start (Hierholzer's method).
fn trail(walks: &Walks, lp: &Lp) -> Vec<Visit> {
    let mut unused: Vec<Vec<&Link>> = vec![Vec::new(); walks.vertex_count()];
    for link in &walks.links {
        unused[link.from.index()].extend(std::iter::repeat_n(link, lp.value(link.column).round() as usize));
    }
    let (mut path, mut visits): (Vec<&Link>, _) = (Vec::new(), Vec::new());
    loop {
        let at = path.last().map_or(Walks::START, |link| link.to);
        if let Some(link) = unused[at.index()].pop() {
            path.push(link);
        } else {
            match path.pop().map(|link| link.action) {
                Some(Action::Serve(visit)) => visits.push(visit),
                Some(_) => {}
                None => break,
            }
        }
    }
    visits.reverse();
    visits
}
