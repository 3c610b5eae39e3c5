//! The best places for the refills of a route whose tasks are fixed: a shortest path over its links.

use crate::paths::{Place, Problem, Vehicle, Visit};
use std::collections::VecDeque;

/// Where completion times count, a delay is this much dearer for each level that it holds up.
const URGENCY: f64 = 4.0;

/// The same tasks, with the refills that keep each trip within capacity for the least detour.
pub fn place_refills(problem: &Problem, vehicle: &Vehicle, visits: &[Visit]) -> Vec<Visit> {
    let tasks: Vec<Visit> = visits.iter().copied().filter(|&visit| !problem.pass(visit).is_refill).collect();
    let mut loads = vec![vehicle.used];
    tasks.iter().for_each(|&task| loads.push(loads[loads.len() - 1] + problem.pass(task).demand));
    if !problem.has_refills() || loads[tasks.len()] <= vehicle.capacity {
        return tasks;
    }
    let detours = detours(problem, vehicle, &tasks);
    // By task: the refill before the one that is made just before that task.
    let mut previous = Vec::with_capacity(tasks.len());
    // The refills that the present trip could begin with, each with the cost up to it, cheapest first.
    let mut open = VecDeque::from([(None, 0.0)]);
    for (task, &(detour, _)) in detours.iter().enumerate() {
        let (before, cost) = open[0];
        previous.push(before);
        while open.back().is_some_and(|&(_, other)| other >= cost + detour) && open.len() > 1 {
            open.pop_back();
        }
        open.push_back((Some(task), cost + detour));
        let trip = |first: Option<usize>| loads[task + 1] - first.map_or(0.0, |first| loads[first]);
        while open.len() > 1 && trip(open[0].0) > vehicle.capacity {
            open.pop_front();
        }
    }
    let mut placed = tasks;
    for task in std::iter::successors(open[0].0, |&task| previous[task]) {
        placed.insert(task, detours[task].1);
    }
    placed
}

/// By task: what a refill just before it would cost, and the best site for it.
fn detours(problem: &Problem, vehicle: &Vehicle, tasks: &[Visit]) -> Vec<(f64, Visit)> {
    let mut most_urgent = problem.levels();
    let detour = |index: usize| {
        let pass = problem.pass(tasks[index]);
        let from = index.checked_sub(1).map_or(vehicle.start, |before| problem.pass(tasks[before]).to);
        let (time, site) = best_site(problem, vehicle, from, pass.from)?;
        most_urgent = most_urgent.min(pass.level());
        let weight =
            if problem.minimises_total_time() { 1.0 } else { URGENCY.powi(-(most_urgent.min(8) as i32)) };
        Some((weight * (time - problem.deadhead_of::<true>(vehicle, from, pass.from)).max(0.0), site))
    };
    let mut detours: Vec<_> = (0..tasks.len()).rev().filter_map(detour).collect();
    detours.reverse();
    detours
}

/// The least time from one place to another by way of a refill, and its site.
pub fn best_site(problem: &Problem, vehicle: &Vehicle, from: Place, to: Place) -> Option<(f64, Visit)> {
    let by_site = problem.refills().map(|site| {
        let (pass, drive) = (problem.pass(site), |from, to| problem.deadhead_of::<true>(vehicle, from, to));
        (drive(from, pass.from) + pass.service + drive(pass.to, to), site)
    });
    by_site.min_by(|a, b| a.0.total_cmp(&b.0))
}
