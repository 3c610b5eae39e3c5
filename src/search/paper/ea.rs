//! The paper's evolutionary algorithm.

use super::greedy::complete;
use super::team::{Elite, Team};
use crate::Options;
use crate::control::Halt;
use crate::paths::{Level, Problem, Sequences, Visit};
use crate::random::Random;
use crate::search::Run;

const GENERATIONS: u64 = 100;

/// The size of the parents, and of their copy while they breed.
pub fn bytes(problem: &Problem, options: &Options) -> usize {
    let plan = problem.task_count() * size_of::<Visit>() + problem.vehicles.len() * size_of::<Vec<Visit>>();
    plan.saturating_mul(2 * options.parents.min(options.population))
}

/// Breeds from a population that holds the run's best plan.
pub fn evolve<'a>(run: &mut Run<'a>, team: &mut Team<'a>) {
    let (problem, options, halt) = (run.problem, run.options, run.halt);
    // Only the best ever breed, and a plan's rank never rises, so the others need not be stored.
    let mut parents = Elite::new(options.parents.min(options.population));
    run.best().into_iter().for_each(|best| parents.add(best.clone()));
    team.search_all(
        run,
        options.population - 1,
        |_, random| super::greedy(problem, random, halt),
        |plan| parents.add(plan),
    );

    let generations = super::rounds(run, GENERATIONS, 200);
    for generation in 0..generations {
        team.work = generation as f64 / generations as f64;
        if !run.proceed(team.work) {
            return;
        }
        let (plans, count) = (parents.plans.clone(), parents.plans.len());
        // One child for each ordered couple. A lone parent is crossed with itself.
        let mates = (count - 1).max(1);
        let breed = |couple: usize, random: &mut Random| {
            let (mother, father) = (couple / mates, (couple / mates + 1 + couple % mates) % count);
            cross(problem, &plans[mother].sequences, &plans[father].sequences, random, halt)
        };
        team.search_all(run, (count * mates).min(options.population), breed, |child| parents.add(child));
    }
}

/// The mother's plan, in which one route has a level's segment from a route of the father's.
fn cross(
    problem: &Problem,
    mother: &Sequences,
    father: &Sequences,
    random: &mut Random,
    halt: &Halt,
) -> Option<Sequences> {
    let level = random.below(problem.levels());
    let in_level = |visit: &Visit| problem.level(visit.task()) == level;
    let donors: Vec<_> = father.iter().filter(|visits| visits.iter().any(in_level)).collect();
    let mut segment: Vec<_> = random.pick(&donors).iter().copied().filter(in_level).collect();

    let vehicle = random.below(mother.len());
    let mut child = mother.clone();
    let start = segment_start(problem, &child[vehicle], level);
    child[vehicle].retain(|visit| !in_level(visit));
    let mut load: f64 = child[vehicle].iter().map(|visit| problem.demand(visit.task())).sum();
    let fitting = segment.iter().take_while(|visit| {
        load += problem.demand(visit.task());
        load <= problem.vehicles[vehicle].capacity
    });
    segment.truncate(fitting.count());

    let mut donated = vec![false; problem.task_count()];
    segment.iter().for_each(|visit| donated[visit.task().index()] = true);
    let kept = |visit: &Visit| !donated[visit.task().index()];
    child.iter_mut().for_each(|visits| visits.retain(kept));
    child[vehicle].splice(start..start, segment);
    let missing =
        mother[vehicle].iter().filter(|visit| in_level(visit) && kept(visit)).map(|visit| visit.task());
    complete(problem, &child, missing.collect(), random, halt, &mut || !halt.reached())
}

/// Where a level's tasks begin in a route, or would.
fn segment_start(problem: &Problem, visits: &[Visit], level: Level) -> usize {
    let levels = || visits.iter().map(|visit| problem.level(visit.task()));
    (levels().position(|other| other == level))
        .or_else(|| levels().position(|other| other > level))
        .unwrap_or(visits.len())
}
