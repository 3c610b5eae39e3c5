//! The proof of one level: due times are tried until the best plan meets the bound.

use super::column_generation::{ColumnGeneration, Pool, Verdict};
use super::complete::offer_completed;
use super::due_times::DueTimes;
use super::effort::{Attempt, Effort, GaveUp};
use super::enumeration::Enumeration;
use super::partition;
use super::relaxation::{Relaxation, later_levels_only_delay};
use super::set::MOST_TASKS;
use super::state_graph::StateGraph;
use crate::model::Rule;
use crate::paths::{Level, Sequences, TOLERANCE, exceeds};
use crate::search::Run;

/// The rules under which a proof holds.
pub const SUPPORTED: &[Rule] = &[Rule::Deadlines, Rule::Slack, Rule::CountReturn];

/// Beyond this gap, or so many states, the paths of a level would slow the next more than they prune it. Prefixes
/// cost little, and most states turn out to be one or to be dropped.
const WIDEST_GAP: f64 = 4.0;
const MOST_STATES: usize = 20_000;
const MOST_NON_PREFIXES: usize = 1500;
/// So would this many sets. It doubles with each task a route from four to eight, since longer routes have more
/// orders to rule out.
const MOST_SETS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The least completion is known, and is the level's bound.
    Solved,
    /// The instance has no feasible plan.
    NoPlan,
}

/// What the proofs of one solve have learnt of the levels that are settled.
#[derive(Default)]
pub struct Prover {
    /// The ways to serve the first levels that are part of some plan within their caps.
    paths: Option<StateGraph>,
    /// The levels for which those were looked for.
    tried: usize,
    /// From the proof of the next such level, as a start for finding its paths.
    pool: Option<Pool>,
    /// Finds duals even where they are not worth their cost, so that tiny instances can test them.
    pub always_use_duals: bool,
}

impl Prover {
    /// Raises the level's bound and offers better plans until they meet. The earlier levels must be settled.
    pub fn prove(&mut self, level: Level, effort: &mut Effort) -> Attempt<Outcome> {
        let last = effort.run.problem.levels() - 1;
        // The later levels come in only if the best plan without them cannot be completed.
        for top in if level < last { vec![level, last] } else { vec![last] } {
            let mut relaxation = Relaxation::new(effort.run, level, top).ok_or(GaveUp::TooBig)?;
            self.fix_paths(level, effort)?;
            let graph = self.graph(&relaxation, effort)?;
            if self.minimise(&mut relaxation, &graph, effort)? == Outcome::NoPlan {
                return Ok(Outcome::NoPlan);
            }
            if effort.run.proved() > level {
                break;
            }
        }
        Ok(Outcome::Solved)
    }

    fn graph(&self, relaxation: &Relaxation, effort: &mut Effort) -> Attempt<StateGraph> {
        match &self.paths {
            Some(paths) => paths.with_free_tasks(relaxation, effort),
            None => StateGraph::starts(relaxation).with_free_tasks(relaxation, effort),
        }
    }

    /// Fixes the paths through the levels before `level`, as far as they are few.
    fn fix_paths(&mut self, level: Level, effort: &mut Effort) -> Attempt<()> {
        while self.tried < level && later_levels_only_delay(effort.run.problem) {
            self.fix_next_level(effort, Self::useful_paths)?;
        }
        Ok(())
    }

    /// Fixes the paths through the first level that was not tried, if `find` gets them soon enough.
    fn fix_next_level(
        &mut self,
        effort: &mut Effort,
        find: impl FnOnce(&mut Self, &Relaxation, &mut Effort) -> Attempt<StateGraph>,
    ) -> Attempt<()> {
        let relaxation = Relaxation::new(effort.run, self.tried, self.tried).ok_or(GaveUp::TooBig)?;
        // The more tasks there are, the less hope the next level has without their paths.
        let work = (250 * (relaxation.task_count() as u64).max(10).pow(4)).min(effort.left() / 2);
        let paths = effort.optional(work, |effort| find(self, &relaxation, effort))?;
        self.paths = paths.or(self.paths.take());
        self.tried += 1;
        Ok(())
    }

    /// The graph of the routes that are part of some plan of the relaxation.
    fn useful_paths(&mut self, relaxation: &Relaxation, effort: &mut Effort) -> Attempt<StateGraph> {
        let (pool, graph) = (self.pool.take(), self.graph(relaxation, effort)?);
        let paths = |routes: Enumeration, effort: &mut Effort| paths_among(relaxation, &routes, effort);
        if let Some(paths) = self.without_duals(relaxation, &graph, effort, paths)? {
            return Ok(paths);
        }
        match ColumnGeneration::new(relaxation, &graph, pool).solve(relaxation, WIDEST_GAP, effort)? {
            Verdict::Narrow(duals, _) => {
                paths(Enumeration::new(relaxation, &graph, Some(&duals), effort)?, effort)
            }
            Verdict::Impossible | Verdict::Wide(_) => Err(GaveUp::TooBig),
        }
    }

    /// Whether the routes that have just proved the relaxation's level include all that the next proof needs.
    fn has_routes_for_next(&self, relaxation: &Relaxation, run: &Run) -> bool {
        let (problem, level) = (relaxation.problem, relaxation.level);
        (self.tried, relaxation.top) == (level, level)
            && run.proved() == level + 1
            && problem.level_rules.get(level + 1).is_some_and(|next| next.tasks.end <= MOST_TASKS)
            && later_levels_only_delay(problem)
            && problem.level_rules[level].slack == 0.0
            && Relaxation::due_time(run, level, level) <= relaxation.due[level]
    }

    /// Searches all routes, if that is quicker than finding duals.
    fn without_duals<'s, T>(
        &self,
        relaxation: &'s Relaxation,
        graph: &'s StateGraph,
        effort: &mut Effort,
        search: impl FnOnce(Enumeration<'s>, &mut Effort) -> Attempt<T>,
    ) -> Attempt<Option<T>> {
        let work = match relaxation.problem.vehicles.len() {
            // Routes with no due time have no limit to their profit.
            _ if relaxation.due.contains(&Relaxation::horizon(relaxation.problem)) => None,
            _ if self.always_use_duals => return Ok(None),
            // A cover of two is one look-up a column, and duals say less of long routes.
            ..=2 => Some(2_000_000),
            _ => Some(100_000),
        };
        let step = |effort: &mut Effort| search(Enumeration::new(relaxation, graph, None, effort)?, effort);
        match work {
            Some(work) => effort.optional(work, step),
            None => step(effort).map(Some),
        }
    }

    /// Finds the least completion of the relaxation's level.
    fn minimise(
        &mut self,
        relaxation: &mut Relaxation,
        graph: &StateGraph,
        effort: &mut Effort,
    ) -> Attempt<Outcome> {
        let (level, latest) = (relaxation.level, relaxation.due[relaxation.level]);
        // The completion of the best plan of the relaxation so far.
        let mut best = effort.run.feasible().map(|best| best.score.completion[level]);
        let (mut column_generation, mut due_times) = (None, DueTimes::new(relaxation.problem.vehicles.len()));
        while best.is_none_or(|best| exceeds(best, effort.run.bound(level))) {
            let highest = best.map_or(latest, |best| best * (1.0 - 2.0 * TOLERANCE));
            let (due, widest) = due_times.next(effort.run.bound(level), highest);
            relaxation.due[level] = due;
            let search = |routes, effort: &mut Effort| best_plan(relaxation, routes, effort);
            let plain = if column_generation.is_none() {
                self.without_duals(relaxation, graph, effort, search)?
            } else {
                None
            };
            let found = match plain {
                Some(found) => found,
                None => {
                    let began = effort.spent();
                    let generation = column_generation
                        .get_or_insert_with(|| ColumnGeneration::new(relaxation, graph, None));
                    match generation.solve(relaxation, widest, effort)? {
                        Verdict::Impossible => {
                            due_times.ruled_out();
                            None
                        }
                        Verdict::Wide(gap) => {
                            due_times.postpone(due, gap);
                            continue;
                        }
                        Verdict::Narrow(duals, gap) => {
                            let priced = effort.spent();
                            let found =
                                search(Enumeration::new(relaxation, graph, Some(&duals), effort)?, effort)?;
                            due_times
                                .searched(gap, (effort.spent() - priced) as f64 / (priced - began) as f64);
                            found
                        }
                    }
                }
            };
            match (found, best) {
                (Some(Found { sequences, bound, routes }), _) => {
                    let pairs = relaxation.problem.vehicles.iter().zip(&sequences);
                    best = pairs.map(|(own, visits)| relaxation.completion(own, visits)).reduce(f64::max);
                    effort.run.raise_bound(level, bound);
                    offer_completed(effort.run, sequences, relaxation.top);
                    if self.has_routes_for_next(relaxation, effort.run) {
                        self.fix_next_level(effort, |_, proved, effort| {
                            paths_among(proved, &routes, effort)
                        })?;
                    }
                }
                (None, _) if due < highest => effort.run.raise_bound(level, due),
                (None, Some(best)) => effort.run.raise_bound(level, best),
                (None, None) => return Ok(Outcome::NoPlan),
            }
        }
        if relaxation.top == self.tried {
            self.pool = column_generation.map(|generation| generation.pool);
        }
        Ok(Outcome::Solved)
    }
}

/// The graph of those of the `routes` that are part of some plan of the relaxation.
fn paths_among(relaxation: &Relaxation, routes: &Enumeration, effort: &mut Effort) -> Attempt<StateGraph> {
    let per_route = relaxation.task_count().div_ceil(relaxation.problem.vehicles.len());
    let most_sets = MOST_SETS << (per_route.clamp(4, 8) - 4);
    let useful = partition::useful(relaxation, routes, most_sets, effort)?;
    let paths = routes.paths_to(relaxation, &useful, MOST_STATES, effort)?;
    let non_prefixes = paths.states.iter().filter(|state| !state.is_prefix).count();
    if non_prefixes > MOST_NON_PREFIXES { Err(GaveUp::TooBig) } else { Ok(paths) }
}

/// A plan of a relaxation, a bound on the completion of any, and the routes that it was chosen from.
struct Found<'s> {
    sequences: Sequences,
    bound: f64,
    routes: Enumeration<'s>,
}

fn best_plan<'s>(
    relaxation: &Relaxation,
    routes: Enumeration<'s>,
    effort: &mut Effort,
) -> Attempt<Option<Found<'s>>> {
    let enough = effort.run.bound(relaxation.level);
    let Some((columns, bound)) = partition::best(relaxation, &routes, enough, effort)? else {
        return Ok(None);
    };
    let mut sequences = vec![Vec::new(); relaxation.problem.vehicles.len()];
    for (index, kind) in relaxation.kinds.iter().enumerate() {
        for (column, &vehicle) in columns.iter().filter(|column| column.kind == index).zip(&kind.vehicles) {
            sequences[vehicle] = routes.route(column);
        }
    }
    Ok(Some(Found { sequences, bound, routes }))
}
