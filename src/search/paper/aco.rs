//! The paper's ant colony optimisation.

use super::greedy::{complete, draw};
use super::team::{Elite, Team};
use crate::control::Halt;
use crate::paths::{Place, Problem, Sequences, Task, Visit};
use crate::random::Random;
use crate::routes::Score;
use crate::search::{Best, Run};

const ROUNDS: u64 = 100;

/// The pheromone that one round lays on a pair that all its ranked plans share.
const DEPOSIT: f64 = 6.5;

/// How many plans lay pheromone: the best of a round's ants and of the best plan so far.
const RANKED: usize = 6;

/// The steps of a walk between two looks at the clock.
const STEPS_PER_LOOK: usize = 64;

/// The size of the pheromone matrix.
pub fn bytes(problem: &Problem) -> usize {
    (problem.task_count() + problem.vehicles.len()) * problem.task_count() * size_of::<f32>()
}

/// Sends out round after round of ants, and offers their plans to the run.
pub fn forage<'a>(run: &mut Run<'a>, team: &mut Team<'a>) {
    let (problem, options, halt) = (run.problem, run.options, run.halt);
    let mut colony = Colony::new(problem);
    let rounds = super::rounds(run, ROUNDS, 150);
    for round in 0..rounds {
        team.work = round as f64 / rounds as f64;
        if !run.proceed(team.work) {
            return;
        }
        let mut ranked = Elite::new(RANKED);
        run.best().into_iter().for_each(|best| ranked.add(best.clone()));
        team.search_all(run, options.ants, |_, random| colony.walk(random, halt), |plan| ranked.add(plan));
        colony.reinforce(&ranked.plans, options.evaporation);
    }
}

struct Colony<'a> {
    problem: &'a Problem<'a>,
    /// `[trail][task]`, where a trail is the task just served or, after all tasks, a vehicle's start.
    pheromone: Vec<f32>,
}

/// A vehicle during an ant's walk.
struct Position {
    trail: usize,
    place: Place,
    clock: f64,
    room: f64,
    /// Whether it can take none of the current level's remaining tasks.
    stuck: bool,
}

impl<'a> Colony<'a> {
    fn new(problem: &'a Problem<'a>) -> Self {
        let tasks = problem.task_count();
        Self { problem, pheromone: vec![0.0; (tasks + problem.vehicles.len()) * tasks] }
    }

    /// One ant's plan. Level by level, the vehicle with the earliest clock draws its next task.
    fn walk(&self, random: &mut Random, halt: &Halt) -> Option<Sequences> {
        let problem = self.problem;
        let mut fleet: Vec<_> = (problem.vehicles.iter().zip(problem.task_count()..))
            .map(|(own, trail)| Position {
                trail,
                place: own.start,
                clock: own.ready,
                room: own.capacity,
                stuck: false,
            })
            .collect();
        let mut sequences: Sequences = vec![Vec::new(); fleet.len()];
        let (mut choices, mut missing, mut steps) = (Vec::new(), Vec::new(), 0);
        for level in 0..problem.levels() {
            let mut left: Vec<Task> = problem.tasks_of(level).collect();
            fleet.iter_mut().for_each(|own| own.stuck = false);
            while !left.is_empty() {
                steps += 1;
                if steps % STEPS_PER_LOOK == 0 && halt.reached() {
                    return None;
                }
                let free = fleet.iter_mut().enumerate().filter(|(_, own)| !own.stuck);
                let Some((vehicle, own)) = free.min_by(|a, b| a.1.clock.total_cmp(&b.1.clock)) else {
                    break;
                };
                let Some((index, visit)) = self.choose(own, &left, &mut choices, random) else {
                    own.stuck = true;
                    continue;
                };
                let pass = problem.pass(visit);
                own.clock += problem.deadhead(own.place, pass.from) + pass.service;
                (own.trail, own.place, own.room) =
                    (left.swap_remove(index).index(), pass.to, own.room - pass.demand);
                sequences[vehicle].push(visit);
            }
            missing.append(&mut left);
        }
        if missing.is_empty() && Score::of_sequences(problem, &sequences).is_feasible() {
            return Some(sequences);
        }
        complete(problem, &sequences, missing, random, halt, &mut || !halt.reached())
    }

    /// Draws by softmax(pheromone - arrival time) among the tasks that the vehicle can reach and carry. Times are
    /// already in typical services, and its clock cancels out.
    fn choose(
        &self,
        own: &Position,
        left: &[Task],
        choices: &mut Vec<(usize, Visit, f64)>,
        random: &mut Random,
    ) -> Option<(usize, Visit)> {
        let problem = self.problem;
        let pheromone = &self.pheromone[own.trail * problem.task_count()..];
        choices.clear();
        for (index, &task) in left.iter().enumerate().filter(|(_, task)| problem.demand(**task) <= own.room) {
            for visit in problem.visits(task) {
                let deadhead = problem.deadhead(own.place, problem.pass(visit).from);
                if deadhead < problem.unreachable {
                    choices.push((index, visit, f64::from(pheromone[task.index()]) - deadhead));
                }
            }
        }
        let most = choices.iter().map(|choice| choice.2).reduce(f64::max)?;
        choices.iter_mut().for_each(|(_, _, logit)| *logit = (*logit - most).exp());
        let (index, visit, _) = choices[draw(choices.iter().map(|choice| choice.2), random)];
        Some((index, visit))
    }

    /// Lays pheromone on the consecutive pairs of the ranked plans, more for a better rank, and evaporates some.
    fn reinforce(&mut self, ranked: &[Best], evaporation: f64) {
        let tasks = self.problem.task_count();
        let shares = (ranked.len() * (ranked.len() + 1) / 2) as f64;
        for (plan, share) in ranked.iter().rev().zip(1..) {
            for (visits, mut trail) in plan.sequences.iter().zip(tasks..) {
                for task in visits.iter().map(|visit| visit.task().index()) {
                    self.pheromone[trail * tasks + task] += (DEPOSIT * f64::from(share) / shares) as f32;
                    trail = task;
                }
            }
        }
        self.pheromone.iter_mut().for_each(|amount| *amount *= (1.0 - evaporation) as f32);
    }
}
