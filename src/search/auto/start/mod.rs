//! The first plan: route first, split second. Each level's tour is shared among the vehicles.

mod orient;
pub(super) mod pack;
pub(super) mod split;
pub(super) mod tour;

use super::annealer::Annealer;
use super::moves;
use super::stage::{Aim, Context, Stage};
use crate::control::Halt;
use crate::paths::{Problem, Sequences, Task, Vehicle, Visit};
use crate::random::Random;
use crate::routes::place_refills;
use std::collections::BTreeMap;

/// Windowed tasks are inserted one by one while that tries at most this many positions in all.
const MOST_POSITIONS: usize = 4_000_000;
/// Otherwise they are split in this many rounds, by the end of their windows.
const WINDOW_ROUNDS: usize = 8;

/// Adds the tasks of these tours, one for each of the last levels, to routes that hold the earlier levels.
pub fn complete(context: Context, tours: &[Vec<Visit>], mut sequences: Sequences, halt: &Halt) -> Sequences {
    if tours.is_empty() {
        return sequences;
    }
    let problem = context.problem;
    let has_window = |visit: &Visit| problem.pass(*visit).has_window;
    let mut windowed: Vec<Task> =
        tours.iter().flatten().copied().filter(has_window).map(Visit::task).collect();
    windowed.sort_by(|&a, &b| problem.window(a).latest_end.total_cmp(&problem.window(b).latest_end));
    let by_insertion = windowed.len() * problem.task_count() <= MOST_POSITIONS;
    let round_ends: Vec<f64> = (windowed.chunks(windowed.len().div_ceil(WINDOW_ROUNDS).max(1)))
        .map(|tasks| problem.window(tasks[tasks.len() - 1]).latest_end)
        .collect();
    let round = |visit: Visit| match by_insertion {
        true => (!has_window(&visit)).then_some(0),
        false => Some(round_ends.partition_point(|&end| end < problem.window(visit.task()).latest_end)),
    };
    for tour in tours {
        for (vehicles, part) in parts(problem, tour, round) {
            split::split(problem, &part, &vehicles, &mut sequences);
        }
    }
    add_refills(problem, &mut sequences);
    if by_insertion && !windowed.is_empty() {
        let stage = Stage::new(context, Aim::Feasibility, problem.levels(), &[], &sequences);
        match insert(&stage, &windowed, usize::MAX, halt) {
            Some(whole) => return whole,
            // Cancelled, so any plan with every task will do.
            None => sequences[0].extend(windowed.iter().map(|task| task.visit(false))),
        }
    }
    sequences
}

/// The stage's routes with these tasks, each where it costs least, on at most so many more vehicles.
pub fn insert(stage: &Stage, tasks: &[Task], spare_vehicles: usize, halt: &Halt) -> Option<Sequences> {
    let Context { problem, settings, .. } = stage.context;
    let mut annealer = Annealer::new(stage, settings.chains.mix, Random::new(0));
    annealer.evaluator.lateness.scale(settings.penalties.first_lateness, settings.penalties.range);
    annealer.load(stage.routes.clone(), spare_vehicles.min(problem.vehicles.len()));
    moves::insert_all(&mut annealer, tasks, &|| !halt.cancelled()).then(|| {
        let mut sequences = annealer.solution.routes.iter().map(|route| route.visits().collect()).collect();
        add_refills(problem, &mut sequences);
        sequences
    })
}

fn add_refills(problem: &Problem, sequences: &mut Sequences) {
    for (visits, vehicle) in sequences.iter_mut().zip(&problem.vehicles).filter(|_| problem.has_refills()) {
        *visits = place_refills(problem, vehicle, visits);
    }
}

/// The tour's tasks by round and by the vehicles that may serve them, those with the least choice first.
fn parts(
    problem: &Problem,
    tour: &[Visit],
    round: impl Fn(Visit) -> Option<usize>,
) -> Vec<(Vec<usize>, Vec<Visit>)> {
    let mut alike: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, own) in problem.vehicles.iter().enumerate() {
        alike
            .entry((own.profile, (!problem.connected).then_some((own.start, own.finishes))))
            .or_default()
            .push(index);
    }
    let alike: Vec<Vec<usize>> = alike.into_values().collect();
    let may_serve = |own: &Vehicle, visit: Visit| problem.may_serve(own, visit.task());
    let can_serve = |own: &Vehicle, visit: Visit| {
        let pass = problem.pass(visit);
        let drive = || {
            problem.deadhead_of::<true>(own, own.start, pass.from) + problem.way_home::<true>(own, pass.to)
        };
        may_serve(own, visit) && (problem.connected || drive() < problem.unreachable)
    };
    let mut parts: BTreeMap<_, Vec<Visit>> = BTreeMap::new();
    for &visit in tour {
        let Some(round) = round(visit) else { continue };
        let groups = |visit, test: &dyn Fn(&Vehicle, Visit) -> bool| {
            let groups: Vec<_> =
                (0..alike.len()).filter(|&group| test(&problem.vehicles[alike[group][0]], visit)).collect();
            (!groups.is_empty()).then_some((visit, groups))
        };
        let turned = || groups(visit.flipped(), &can_serve).filter(|_| problem.pass(visit).two_way);
        let found = groups(visit, &can_serve).or_else(turned).or_else(|| groups(visit, &may_serve));
        let (visit, groups) = found.unwrap_or((visit, vec![0]));
        let choice: usize = groups.iter().map(|&group| alike[group].len()).sum();
        parts.entry((round, choice, groups)).or_default().push(visit);
    }
    let vehicles = |groups: Vec<usize>| groups.into_iter().flat_map(|group| alike[group].clone()).collect();
    parts.into_iter().map(|((_, _, groups), visits)| (vehicles(groups), visits)).collect()
}
