//! From a plan of the first levels to a plan of all.

use crate::paths::{Level, Problem, Sequences, Task, Visit};
use crate::routes::Score;
use crate::search::Run;

/// Above this many pairs of tasks, the later levels keep the order that they have in the best plan.
const MOST_PAIRS: usize = 100_000;

/// Appends the levels after `top` to a plan of the others, and offers the result. That leaves the times of the
/// first levels as they are, but it may find no way to keep the capacities and the later deadlines.
pub fn offer_completed(run: &mut Run, sequences: Sequences, top: Level) {
    let problem = run.problem;
    let later: Vec<Task> = problem.tasks().skip(problem.level_rules[top].tasks.end).collect();
    let mut is_feasible = false;
    if let Some(plan) = run.best().map(|best| as_before(problem, sequences.clone(), &best.sequences, top)) {
        is_feasible |= offer(run, &plan);
    }
    if later.len() * (later.len() + sequences.len()) <= MOST_PAIRS {
        is_feasible |= offer(run, &nearest_first(problem, sequences.clone(), top));
    }
    if !is_feasible && let Some(plan) = packed(problem, sequences, later) {
        run.offer(&plan);
    }
}

/// Offers a plan, and says whether it is feasible.
fn offer(run: &mut Run, plan: &Sequences) -> bool {
    run.offer(plan);
    Score::of_sequences(run.problem, plan).is_feasible()
}

/// By vehicle: the capacity that is left.
fn rooms(problem: &Problem, sequences: &Sequences) -> Vec<f64> {
    let load = |visits: &[Visit]| visits.iter().map(|visit| problem.demand(visit.task())).sum::<f64>();
    problem.vehicles.iter().zip(sequences).map(|(own, visits)| own.capacity - load(visits)).collect()
}

fn roomiest(rooms: &[f64]) -> usize {
    (0..rooms.len()).max_by(|&a, &b| rooms[a].total_cmp(&rooms[b])).unwrap_or(0)
}

/// Each later task stays with the vehicle that has it in an `earlier` plan, if that has room.
fn as_before(problem: &Problem, mut sequences: Sequences, earlier: &Sequences, top: Level) -> Sequences {
    let mut rooms = rooms(problem, &sequences);
    let mut later: Vec<_> = (earlier.iter().enumerate())
        .flat_map(|(vehicle, visits)| visits.iter().map(move |&visit| (vehicle, visit)))
        .filter(|&(_, visit)| problem.pass(visit).level() > top)
        .collect();
    later.sort_by_key(|&(_, visit)| problem.pass(visit).level());
    for (vehicle, visit) in later {
        let demand = problem.demand(visit.task());
        let vehicle = if demand <= rooms[vehicle] { vehicle } else { roomiest(&rooms) };
        rooms[vehicle] -= demand;
        sequences[vehicle].push(visit);
    }
    sequences
}

/// Level by level, the visit that can start soonest comes next.
fn nearest_first(problem: &Problem, mut sequences: Sequences, top: Level) -> Sequences {
    let mut rooms = rooms(problem, &sequences);
    let drive = |(place, clock), visit: &Visit| {
        let pass = problem.pass(*visit);
        (pass.to, clock + problem.deadhead(place, pass.from) + pass.service)
    };
    let mut ends: Vec<_> = (problem.vehicles.iter().zip(&sequences))
        .map(|(own, visits)| visits.iter().fold((own.start, own.ready), drive))
        .collect();
    for level in top + 1..problem.levels() {
        let mut left: Vec<Visit> = problem.tasks_of(level).flat_map(|task| problem.visits(task)).collect();
        loop {
            let choices = ends.iter().enumerate().flat_map(|(vehicle, &(place, clock))| {
                let room = rooms[vehicle];
                left.iter().map(move |&visit| {
                    let pass = problem.pass(visit);
                    (
                        pass.demand > room,
                        (clock + problem.deadhead(place, pass.from)).to_bits(),
                        vehicle,
                        visit,
                    )
                })
            });
            let Some((.., vehicle, visit)) = choices.min() else { break };
            left.retain(|other| other.task() != visit.task());
            rooms[vehicle] -= problem.demand(visit.task());
            ends[vehicle] = drive(ends[vehicle], &visit);
            sequences[vehicle].push(visit);
        }
    }
    sequences
}

/// Heeds the capacities alone: a bounded search that gives each task, largest first, to a vehicle with room.
fn packed(problem: &Problem, mut sequences: Sequences, mut later: Vec<Task>) -> Option<Sequences> {
    later.sort_by(|&a, &b| problem.demand(b).total_cmp(&problem.demand(a)));
    let mut rooms = rooms(problem, &sequences);
    let (mut owners, mut from) = (Vec::new(), 0);
    for _ in 0..(20 * MOST_PAIRS) / rooms.len() {
        let Some(&task) = later.get(owners.len()) else {
            let mut owned: Vec<(Task, usize)> = later.into_iter().zip(owners).collect();
            owned.sort_unstable();
            owned.into_iter().for_each(|(task, vehicle)| sequences[vehicle].push(task.visit(false)));
            return Some(sequences);
        };
        if let Some(vehicle) = (from..rooms.len()).find(|&vehicle| problem.demand(task) <= rooms[vehicle]) {
            rooms[vehicle] -= problem.demand(task);
            owners.push(vehicle);
            from = 0;
        } else {
            let vehicle = owners.pop()?;
            rooms[vehicle] += problem.demand(later[owners.len()]);
            from = vehicle + 1;
        }
    }
    None
}
