//! The proof of one level: due times are tried until the best plan meets the bound.

use super::complete::offer_completed;
use super::cover;
use super::effort::{Attempt, Effort, GaveUp};
use super::labels::Labels;
use super::ladder::Ladder;
use super::market::{Market, Verdict};
use super::moves::Moves;
use super::stage::{Stage, later_levels_only_delay};
use crate::model::Rule;
use crate::paths::{Level, Sequences, TOLERANCE, exceeds};

/// The rules under which a proof holds.
pub const SUPPORTED: &[Rule] = &[Rule::Deadlines, Rule::Slack, Rule::CountReturn];

/// Beyond this gap, or so many sets or states, the paths of a level would slow the next more than they prune it.
const WIDEST_GAP: f64 = 4.0;
const MOST_SETS: usize = 200;
const MOST_STATES: usize = 1000;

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
    paths: Option<Moves>,
    /// The levels for which those were looked for.
    tried: usize,
    /// Finds prices even where they are not worth their cost, so that tiny instances can test them.
    pub always_price: bool,
}

impl Prover {
    /// Raises the level's bound and offers better plans until they meet. The earlier levels must be settled.
    pub fn prove(&mut self, level: Level, effort: &mut Effort) -> Attempt<Outcome> {
        let last = effort.run.problem.levels() - 1;
        // The later levels come in only if the best plan without them cannot be completed.
        for top in if level < last { vec![level, last] } else { vec![last] } {
            let mut stage = Stage::new(effort.run, level, top).ok_or(GaveUp::TooBig)?;
            self.fix_paths(level, effort)?;
            let moves = self.moves(&stage, effort)?;
            if self.minimise(&mut stage, &moves, effort)? == Outcome::NoPlan {
                return Ok(Outcome::NoPlan);
            }
            if effort.run.proved() > level {
                break;
            }
        }
        Ok(Outcome::Solved)
    }

    fn moves(&self, stage: &Stage, effort: &mut Effort) -> Attempt<Moves> {
        match &self.paths {
            Some(paths) => paths.with_free_tasks(stage, effort),
            None => Moves::starts(stage).with_free_tasks(stage, effort),
        }
    }

    /// Fixes the paths through the levels before `level`, as far as they are few.
    fn fix_paths(&mut self, level: Level, effort: &mut Effort) -> Attempt<()> {
        while self.tried < level && later_levels_only_delay(effort.run.problem) {
            let stage = Stage::new(effort.run, self.tried, self.tried).ok_or(GaveUp::TooBig)?;
            // The more tasks there are, the less hope the next level has without their paths.
            let work = (250 * (stage.task_count() as u64).max(10).pow(4)).min(effort.left() / 2);
            let paths = effort.optional(work, |effort| self.useful_paths(&stage, effort))?;
            self.paths = paths.or(self.paths.take());
            self.tried += 1;
        }
        Ok(())
    }

    /// The graph of the routes that are part of some plan of the stage.
    fn useful_paths(&self, stage: &Stage, effort: &mut Effort) -> Attempt<Moves> {
        let moves = self.moves(stage, effort)?;
        let paths = |labels: &Labels, effort: &mut Effort| {
            let useful = cover::useful(stage, labels, MOST_SETS, effort)?;
            labels.paths_to(&useful, MOST_STATES, effort)
        };
        if let Some(paths) = self.without_prices(stage, &moves, effort, paths)? {
            return Ok(paths);
        }
        match Market::new(stage, &moves).settle(stage, WIDEST_GAP, effort)? {
            Verdict::Narrow(prices, _) => paths(&Labels::new(stage, &moves, Some(&prices), effort)?, effort),
            Verdict::Impossible | Verdict::Wide(_) => Err(GaveUp::TooBig),
        }
    }

    /// Searches all routes, if that is quicker than finding prices.
    fn without_prices<T>(
        &self,
        stage: &Stage,
        moves: &Moves,
        effort: &mut Effort,
        search: impl FnOnce(&Labels, &mut Effort) -> Attempt<T>,
    ) -> Attempt<Option<T>> {
        let work = match stage.problem.vehicles.len() {
            // Routes with no end to their time collect any prize.
            _ if stage.due.contains(&Stage::horizon(stage.problem)) => None,
            _ if self.always_price => return Ok(None),
            // A cover of two is one look-up a column, and prices say less of long routes.
            ..=2 => Some(2_000_000),
            _ => Some(100_000),
        };
        let step = |effort: &mut Effort| search(&Labels::new(stage, moves, None, effort)?, effort);
        match work {
            Some(work) => effort.optional(work, step),
            None => step(effort).map(Some),
        }
    }

    /// Finds the least completion of the stage's level.
    fn minimise(&self, stage: &mut Stage, moves: &Moves, effort: &mut Effort) -> Attempt<Outcome> {
        let (level, latest) = (stage.level, stage.due[stage.level]);
        // The completion of the best plan of the stage so far.
        let mut best = effort.run.feasible().map(|best| best.score.completion[level]);
        let (mut market, mut ladder) = (None, Ladder::new(stage.problem.vehicles.len()));
        while best.is_none_or(|best| exceeds(best, effort.run.bound(level))) {
            let highest = best.map_or(latest, |best| best * (1.0 - 2.0 * TOLERANCE));
            let (due, widest) = ladder.next(effort.run.bound(level), highest);
            stage.due[level] = due;
            let search = |labels: &Labels, effort: &mut Effort| best_plan(stage, labels, effort);
            let plain =
                if market.is_none() { self.without_prices(stage, moves, effort, search)? } else { None };
            let plan = match plain {
                Some(plan) => plan,
                None => match market
                    .get_or_insert_with(|| Market::new(stage, moves))
                    .settle(stage, widest, effort)?
                {
                    Verdict::Impossible => None,
                    Verdict::Wide(gap) => {
                        ladder.put_off(due, gap);
                        continue;
                    }
                    Verdict::Narrow(prices, gap) => {
                        ladder.searched(gap);
                        search(&Labels::new(stage, moves, Some(&prices), effort)?, effort)?
                    }
                },
            };
            match (plan, best) {
                (Some((sequences, bound)), _) => {
                    let routes = stage.problem.vehicles.iter().zip(&sequences);
                    best = routes.map(|(truck, visits)| stage.completion(truck, visits)).reduce(f64::max);
                    effort.run.raise_bound(level, bound);
                    offer_completed(effort.run, sequences, stage.top);
                }
                (None, _) if due < highest => effort.run.raise_bound(level, due),
                (None, Some(best)) => effort.run.raise_bound(level, best),
                (None, None) => return Ok(Outcome::NoPlan),
            }
        }
        Ok(Outcome::Solved)
    }
}

/// A plan of the stage, if it has one, and a bound on the completion of any.
fn best_plan(stage: &Stage, labels: &Labels, effort: &mut Effort) -> Attempt<Option<(Sequences, f64)>> {
    let enough = effort.run.bound(stage.level);
    let Some((columns, time)) = cover::best(stage, labels, enough, effort)? else { return Ok(None) };
    let mut sequences = vec![Vec::new(); stage.problem.vehicles.len()];
    for (index, kind) in stage.kinds.iter().enumerate() {
        for (column, &vehicle) in columns.iter().filter(|column| column.kind == index).zip(&kind.vehicles) {
            sequences[vehicle] = labels.route(column);
        }
    }
    Ok(Some((sequences, time)))
}
