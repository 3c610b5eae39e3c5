//! The scans' plain twin: it makes each swap, and walks the routes from their starts.

use super::{Board, Slot, Spot, Swap};
use crate::paths::{Problem, Visit, compare};
use crate::routes::Times;

/// The best swap between two segments of a board, or within one. The sequences end as they began.
pub fn best_swap(
    problem: &Problem,
    board: &Board,
    sequences: &mut [Vec<Visit>],
    segments: [usize; 2],
) -> Option<Swap> {
    let [rows, columns] = segments.map(|segment| board.slots(segment..segment + 1));
    let vehicles = [&rows, &columns].map(|slots| board.spot(Slot::new(slots.start)).vehicle);
    let vehicles = &vehicles[..if segments[0] == segments[1] { 1 } else { 2 }];
    let (old, _) = walk(problem, sequences, vehicles);
    let mut best = None;
    for row in rows {
        for column in columns.start.max(row + 1)..columns.end {
            let slots = [row, column].map(Slot::new);
            let spots = slots.map(|slot| board.spot(slot));
            exchange(sequences, spots);
            let (new, fits) = walk(problem, sequences, vehicles);
            exchange(sequences, spots);
            let changed = (0..problem.levels()).find(|&level| compare(new[level], old[level]).is_ne());
            if let Some(level) = changed.filter(|&level| fits && new[level] < old[level]) {
                best = best.max(Swap::new(level, old[level] - new[level], slots));
            }
        }
    }
    best
}

/// Swaps the visits at two spots.
pub fn exchange(sequences: &mut [Vec<Visit>], [a, b]: [Spot; 2]) {
    let first = sequences[a.vehicle][a.position - 1];
    sequences[a.vehicle][a.position - 1] =
        std::mem::replace(&mut sequences[b.vehicle][b.position - 1], first);
}

/// The latest completion times of these vehicles, and whether their loads fit.
pub fn walk(problem: &Problem, sequences: &[Vec<Visit>], vehicles: &[usize]) -> (Times, bool) {
    let (mut times, mut fits): (Times, _) = (smallvec::smallvec![0.0; problem.levels()], true);
    let latest = times.as_mut_slice();
    for &vehicle in vehicles {
        let own = &problem.vehicles[vehicle];
        let (mut place, mut clock, mut load) = (own.start, own.ready, 0.0);
        for &visit in &sequences[vehicle] {
            let pass = problem.pass(visit);
            clock += problem.deadhead(place, pass.from) + pass.service;
            (place, load) = (pass.to, load + pass.demand);
            if clock > latest[pass.level()] {
                latest[pass.level()] = clock;
            }
        }
        if let Some(level) = problem.return_level {
            latest[level] = latest[level].max(clock + problem.deadhead(place, own.end));
        }
        fits &= load <= own.capacity;
    }
    (times, fits)
}
