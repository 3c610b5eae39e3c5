//! The paper's iterated local search.

use super::team::Team;
use crate::paths::{Problem, Sequences};
use crate::random::Random;
use crate::search::Run;

const ROUNDS: u64 = 10;

/// Shakes the run's best plan and searches again, round after round.
pub fn iterate<'a>(run: &mut Run<'a>, team: &mut Team<'a>) {
    let rounds = super::rounds(run, ROUNDS, 2_000);
    for round in 0..rounds {
        team.work = round as f64 / rounds as f64;
        if !run.proceed(team.work) {
            return;
        }
        let Some(mut sequences) = run.best().map(|best| best.sequences.clone()) else { return };
        if !shake(run.problem, &mut sequences, &mut team.random) {
            return;
        }
        team.search(run, sequences);
    }
}

/// Swaps two tasks of one level within one route, if any route has two.
fn shake(problem: &Problem, sequences: &mut Sequences, random: &mut Random) -> bool {
    let mut choices = Vec::new();
    for (vehicle, visits) in sequences.iter().enumerate() {
        let mut by_level = vec![Vec::new(); problem.levels()];
        for (index, visit) in visits.iter().enumerate() {
            by_level[problem.level(visit.task())].push(index);
        }
        choices.extend(
            by_level.into_iter().filter(|indices| indices.len() > 1).map(|indices| (vehicle, indices)),
        );
    }
    let Some((vehicle, indices)) = choices.get(random.below(choices.len())) else { return false };
    let first = random.below(indices.len());
    let second = (first + 1 + random.below(indices.len() - 1)) % indices.len();
    sequences[*vehicle].swap(indices[first], indices[second]);
    true
}
