//! The proof of one level: due times are tried until the best plan meets the bound.

use super::complete::offer_completed;
use super::cover;
use super::effort::{Attempt, Effort, GaveUp};
use super::labels::Labels;
use super::market::{Market, Verdict};
use super::moves::Moves;
use super::pricing::Prices;
use super::stage::{Stage, later_levels_only_delay};
use crate::paths::{Level, Sequences, TOLERANCE, exceeds};

/// Up to this many labels, listing every route is quicker than finding prices.
const FEW_LABELS: usize = 5_000;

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
    /// The levels for which that was tried.
    tried: usize,
}

impl Prover {
    /// Raises the level's bound and offers better plans until they meet. The earlier levels must be settled.
    pub fn prove(&mut self, level: Level, effort: &mut Effort) -> Attempt<Outcome> {
        let last = effort.run.problem.levels() - 1;
        // The later levels are left out at first. They come in if the best plan without them has no room for them.
        for top in if level < last { vec![level, last] } else { vec![last] } {
            let mut stage = Stage::new(effort.run, level, top).ok_or(GaveUp::TooBig)?;
            self.narrow(level, effort)?;
            let moves = self.moves(&stage, effort)?;
            if minimise(&mut stage, &moves, effort)? == Outcome::NoPlan {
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
    fn narrow(&mut self, level: Level, effort: &mut Effort) -> Attempt<()> {
        while self.tried < level && later_levels_only_delay(effort.run.problem) {
            let stage = Stage::new(effort.run, self.tried, self.tried).ok_or(GaveUp::TooBig)?;
            let work = (2e7 * 4f64.powi(self.tried.min(1) as i32)) as u64;
            let paths =
                effort.optional(work, |effort| useful_paths(&stage, &self.moves(&stage, effort)?, effort))?;
            self.paths = paths.or(self.paths.take());
            self.tried += 1;
        }
        Ok(())
    }
}

/// The graph of the routes that are part of some plan of the stage.
fn useful_paths(stage: &Stage, moves: &Moves, effort: &mut Effort) -> Attempt<Moves> {
    let (labels, gap) = match few_labels(stage, moves, effort)? {
        Some(labels) => (labels, 0),
        None => match Market::new(stage, moves).settle(stage, 4.0, effort)? {
            Verdict::Narrow(prices, _) => {
                (Labels::new(stage, moves, Some(&prices), usize::MAX, effort)?, prices.gap)
            }
            Verdict::Impossible | Verdict::Wide(_) => return Err(GaveUp::TooBig),
        },
    };
    let useful = cover::useful(stage, &labels, gap, 5000, effort)?;
    labels.paths_to(&useful, 20000, effort)
}

fn few_labels<'s>(stage: &'s Stage, moves: &'s Moves, effort: &mut Effort) -> Attempt<Option<Labels<'s>>> {
    effort.optional(u64::MAX, |effort| Labels::new(stage, moves, None, FEW_LABELS, effort))
}

/// Finds the least completion of the stage's level.
fn minimise(stage: &mut Stage, moves: &Moves, effort: &mut Effort) -> Attempt<Outcome> {
    let level = stage.level;
    let latest = stage.due[level];
    // The completion of the best plan of the stage so far.
    let mut best = effort.run.feasible().map(|best| best.score.completion[level]);
    let mut market = None;
    let mut ladder = Ladder::new(stage);
    while best.is_none_or(|best| exceeds(best, effort.run.bound(level))) {
        let highest = best.map_or(latest, |best| best * (1.0 - 2.0 * TOLERANCE));
        let (due, widest) = ladder.next(effort.run.bound(level), highest);
        stage.due[level] = due;
        let labels = if market.is_none() { few_labels(stage, moves, effort)? } else { None };
        let plan = if let Some(labels) = labels {
            best_plan(stage, &labels, None, effort)?
        } else if stage.due.contains(&Stage::horizon(stage.problem)) {
            // Routes with no end to their time collect any prize.
            best_plan(stage, &Labels::new(stage, moves, None, usize::MAX, effort)?, None, effort)?
        } else {
            match market.get_or_insert_with(|| Market::new(stage, moves)).settle(stage, widest, effort)? {
                Verdict::Impossible => None,
                Verdict::Wide(gap) => {
                    ladder.too_wide(due, gap);
                    continue;
                }
                Verdict::Narrow(prices, gap) => {
                    ladder.searched(gap);
                    let labels = Labels::new(stage, moves, Some(&prices), usize::MAX, effort)?;
                    best_plan(stage, &labels, Some(&prices), effort)?
                }
            }
        };
        match (plan, best) {
            (Some((sequences, bound)), _) => {
                let times = stage.problem.trucks.iter().zip(&sequences);
                best = Some(times.map(|(truck, visits)| stage.completion(truck, visits)).fold(0.0, f64::max));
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

/// A plan of the stage, if it has one, and a bound on the completion of any.
fn best_plan(
    stage: &Stage,
    labels: &Labels,
    prices: Option<&Prices>,
    effort: &mut Effort,
) -> Attempt<Option<(Sequences, f64)>> {
    let (gap, enough) = (prices.map_or(0, |prices| prices.gap), effort.run.bound(stage.level));
    let Some((columns, time)) = cover::best(stage, labels, gap, enough, effort)? else { return Ok(None) };
    let mut sequences = vec![Vec::new(); stage.problem.trucks.len()];
    for (index, kind) in stage.kinds.iter().enumerate() {
        for (column, &vehicle) in columns.iter().filter(|column| column.kind == index).zip(&kind.vehicles) {
            sequences[vehicle] = labels.route(column);
        }
    }
    Ok(Some((sequences, time)))
}

/// Chooses the due times to try. The routes within a gap grow exponentially with it, and the gap grows with
/// the due time, so it pays to come at the optimum from below unless the best plan is close to it.
struct Ladder {
    vehicles: f64,
    /// The widest gap that is worth a search for now.
    widest: f64,
    /// The due times that were put off, and their gaps.
    put_off: Vec<(f64, f64)>,
}

impl Ladder {
    fn new(stage: &Stage) -> Self {
        Self { vehicles: stage.problem.trucks.len() as f64, widest: 1.5, put_off: Vec::new() }
    }

    /// A due time in `bound..=highest`, and the widest gap to accept there.
    fn next(&mut self, bound: f64, highest: f64) -> (f64, f64) {
        self.put_off.retain(|&(due, _)| bound < due && due <= highest);
        let Some(&(due, gap)) = self.put_off.last() else { return (highest, self.widest) };
        if gap <= self.widest || (due - bound) * self.vehicles < 0.5 {
            self.put_off.pop();
            return (due, f64::INFINITY);
        }
        // The gap falls about as fast as the time that the whole fleet has.
        let aim = due - (gap - 0.7 * self.widest) / self.vehicles;
        (aim.max(bound.midpoint(due)), self.widest)
    }

    fn too_wide(&mut self, due: f64, gap: f64) {
        self.put_off.push((due, gap));
    }

    fn searched(&mut self, gap: f64) {
        self.widest = self.widest.max(gap + 0.7);
    }
}
