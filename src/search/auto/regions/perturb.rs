//! Large changes to who serves which district, for an annealing to start from.
//!
//! Annealing settles that early, since each step towards another answer unbalances the routes. These changes keep
//! the earlier levels as they are, and work on what each route does after them: its *tail*.

use crate::paths::{Level, Sequences, Visit};
use crate::random::Random;
use crate::routes::{Route, Timed, place_refills};
use crate::search::auto::stage::Stage;
use crate::search::auto::start::split;

#[derive(Clone, Copy, Debug)]
pub enum Perturbation {
    None,
    /// Joins a few tails, or all, into one tour in a random order, and splits that afresh.
    SplitSome,
    SplitAll,
    /// One vehicle takes on another's tail, which frees that one to take half of a third's.
    Reassign,
}

impl Perturbation {
    /// The routes must hold no later level, and any vehicle must be able to serve any task.
    pub fn apply(self, stage: &Stage, routes: &[Route], level: Level, random: &mut Random) -> Vec<Route> {
        let problem = stage.context.problem;
        let mut sequences: Sequences = routes.iter().map(|route| route.visits().collect()).collect();
        let mut vehicles: Vec<usize> = (0..routes.len()).collect();
        random.shuffle(&mut vehicles);
        let mut take_tail = |vehicle: usize| -> Vec<Visit> {
            let kept = routes[vehicle].last_before(level);
            sequences[vehicle].drain(kept..).filter(|&visit| !problem.pass(visit).is_refill).collect()
        };
        match (self, &vehicles[..]) {
            (Self::None, _) => return routes.to_vec(),
            (Self::Reassign, &[freed, taker, halved, ..]) => {
                let [given, own, mut first] = [freed, taker, halved].map(take_tail);
                let second = first.split_off(first.len() / 2);
                sequences[taker]
                    .extend(if random.chance(0.5) { [own, given] } else { [given, own] }.concat());
                sequences[halved].extend(first);
                sequences[freed].extend(second);
            }
            _ => {
                vehicles.truncate(if let Self::SplitAll = self { usize::MAX } else { 2 + random.below(2) });
                let mut tour: Vec<Visit> = vehicles.iter().flat_map(|&vehicle| take_tail(vehicle)).collect();
                if !tour.is_empty() {
                    let first = random.below(tour.len());
                    tour.rotate_left(first);
                    split::split_open(problem, tour, &vehicles, &mut sequences);
                }
            }
        }
        let route = |(index, visits): (usize, &Vec<Visit>)| {
            // Refills that the earlier levels rely on stay where they are, unless there is too much load for them.
            let route = Route::new(problem, index, visits);
            match route.totals().overload > 0.0 {
                true => Route::new(problem, index, &place_refills(problem, &route.vehicle, visits)),
                false => route,
            }
        };
        sequences.iter().enumerate().map(route).collect()
    }
}
