//! The branch-and-cut loop of one stage, depth first.

use super::branching::{self, Candidate, PseudoCosts};
use super::budget::Budget;
use super::lp::{Failure, Lp, Row, Sense, Solved};
use super::model::Model;
use super::stage::{MARGIN, Stage};
use super::{cuts, decode};
use crate::paths::exceeds;
use crate::search::Run;

/// A node whose bound is within this share of the best plan holds no better one.
const GAP: f64 = 5e-8;
/// Values this near a whole number are rounded; the second is for when the rounded plan falls short.
const INTEGRALITY: [f64; 2] = [1e-6, 1e-8];
/// The violation that makes a cut worth a solve, at the root and below. A whole solution breaks one by 1.
const ROOT_VIOLATION: f64 = 0.01;
const NODE_VIOLATION: f64 = 0.3;
/// The most branchings that are tried at one node.
const TRIALS: usize = 3;

pub enum Outcome {
    /// No plan ends the level sooner, counting times below the stage's floor as the floor.
    Bound(f64),
    /// A plan was found so far below the ceiling that the stage must be set up again.
    LeftWindow,
}

pub fn search(run: &mut Run, stage: &Stage, model: &Model, budget: &mut Budget) -> Outcome {
    let best = run.feasible().map_or(f64::INFINITY, |best| best.score.completion[stage.level]);
    let costs = PseudoCosts::new(model.integers.len());
    Tree { run, stage, model, budget, costs, best, open: Vec::new() }.explore()
}

/// Why a node is not worked on any further.
enum Closed {
    /// It holds no better plan.
    Pruned,
    /// Time ran out or the arithmetic failed, so only the bound that it had before is known.
    Undecided,
}

type Node = Result<Lp, Closed>;

struct Tree<'a, 'run> {
    run: &'a mut Run<'run>,
    stage: &'a Stage,
    model: &'a Model,
    budget: &'a mut Budget,
    costs: PseudoCosts,
    /// When the best plan ends the level; infinite without one.
    best: f64,
    open: Vec<Lp>,
}

impl Tree<'_, '_> {
    fn explore(&mut self) -> Outcome {
        match self.root() {
            Ok(root) => self.open.push(root),
            Err(Closed::Pruned) => {}
            Err(Closed::Undecided) => return Outcome::Bound(0.0),
        }
        let mut undecided = f64::INFINITY;
        while let Some(lp) = self.open.pop() {
            let bound = self.bound(&lp);
            if !self.is_beaten(bound) && matches!(self.expand(lp), Err(Closed::Undecided)) {
                undecided = undecided.min(bound);
            }
            // Rows are scaled by the ceiling, so far below it they lose both strength and precision.
            let (best, ceiling) = (self.best, self.stage.ceiling);
            if exceeds(ceiling, best) && (best < ceiling / 2.0 || !self.stage.is_above_floor(best)) {
                return Outcome::LeftWindow;
            }
        }
        Outcome::Bound(if self.is_beaten(undecided) { self.best } else { undecided * (1.0 - MARGIN) })
    }

    /// The relaxation with the connectivity cuts that bind it. The others would slow every node.
    fn root(&mut self) -> Node {
        let mut program = self.model.program.clone();
        let mut lp = self.solve_root(|| program.solve())?;
        let mut found = Vec::new();
        while let Some(cut) = cuts::most_violated(self.model, &lp, ROOT_VIOLATION) {
            lp = self.solve_root(|| lp.with(&cut))?;
            found.push(cut);
        }
        let count = found.len();
        found.retain(|cut| cut.excess(&lp) < MARGIN);
        if found.len() == count {
            return Ok(lp);
        }
        program.rows.extend(found);
        self.solve_root(|| program.solve()).or(Ok(lp))
    }

    /// The best plan is a solution of the root, so an answer that rules it out is the engine's error.
    fn solve_root(&mut self, solve: impl FnOnce() -> Solved) -> Node {
        let most = self.best / self.model.unit + MARGIN;
        self.solve(|| match solve() {
            Ok(lp) if lp.objective() > most => Err(Failure::Numerical),
            Err(Failure::Infeasible) if most.is_finite() => Err(Failure::Numerical),
            solved => solved,
        })
    }

    /// Cuts, and then branches or takes the node's plan.
    fn expand(&mut self, mut lp: Lp) -> Result<(), Closed> {
        while let Some(cut) = cuts::most_violated(self.model, &lp, NODE_VIOLATION) {
            lp = self.solve(|| lp.with(&cut))?;
        }
        for tolerance in INTEGRALITY {
            let candidates = branching::candidates(&self.model.integers, &lp, tolerance);
            if !candidates.is_empty() {
                return self.branch(&lp, candidates);
            }
            self.offer(&lp);
            if self.is_beaten(self.bound(&lp)) {
                return Ok(());
            }
        }
        if lp.value(self.model.overrun) <= 0.0 {
            return Err(Closed::Undecided);
        }
        let no_overrun = Row::new([(self.model.overrun, 1.0)], Sense::Equal, 0.0);
        let strict = self.solve(|| lp.with(&no_overrun))?;
        // Within its tolerance the engine may leave the value where it was, and the node would come round again.
        if strict.value(self.model.overrun) > 0.0 {
            return Err(Closed::Undecided);
        }
        self.open.push(strict);
        Ok(())
    }

    /// Hands the solution's routes to the run, which works out their times and loads by itself.
    fn offer(&mut self, lp: &Lp) {
        let sequences = decode::sequences(self.run.problem, self.stage, self.model, lp);
        if sequences.is_some_and(|sequences| self.run.offer(&sequences))
            && let Some(best) = self.run.feasible()
        {
            self.best = self.best.min(best.score.completion[self.stage.level]);
        }
    }

    fn branch(&mut self, lp: &Lp, mut candidates: Vec<Candidate>) -> Result<(), Closed> {
        candidates.sort_by(|&a, &b| self.costs.estimate(b).total_cmp(&self.costs.estimate(a)));
        let (mut best_merit, mut chosen) = (f64::NEG_INFINITY, Vec::new());
        for candidate in candidates.into_iter().take(TRIALS) {
            let is_reliable = self.costs.is_reliable(candidate);
            if is_reliable && self.costs.estimate(candidate) <= best_merit {
                continue;
            }
            let (merit, children) = self.try_branching(lp, candidate)?;
            let is_forced = children.len() < 2;
            if is_forced || merit > best_merit {
                (best_merit, chosen) = (merit, children);
            }
            if is_forced || is_reliable {
                break;
            }
        }
        chosen.sort_by(|a, b| b.objective().total_cmp(&a.objective()));
        self.open.extend(chosen);
        Ok(())
    }

    /// The merit of branching on the candidate, and the children that may hold a better plan.
    fn try_branching(&mut self, lp: &Lp, candidate: Candidate) -> Result<(f64, Vec<Lp>), Closed> {
        let to_prune = (self.best / self.model.unit).min(1.0) - lp.objective();
        let (mut gains, mut children) = ([to_prune.max(0.0); 2], Vec::new());
        let rows = self.model.integers[candidate.index].branches(candidate.value);
        for (gain, row) in gains.iter_mut().zip(rows) {
            match self.solve(|| lp.clone().with(&row)) {
                Ok(child) => {
                    *gain = (child.objective() - lp.objective()).max(0.0);
                    children.push(child);
                }
                Err(Closed::Pruned) => {}
                Err(Closed::Undecided) => return Err(Closed::Undecided),
            }
        }
        self.costs.record(candidate, gains);
        Ok((branching::merit(gains), children))
    }

    fn solve(&mut self, solve: impl FnOnce() -> Solved) -> Node {
        if !self.run.proceed(self.budget.spent()) {
            return Err(Closed::Undecided);
        }
        match self.budget.spend(self.run.halt, &self.model.program, solve) {
            Some(Ok(lp)) if !self.is_beaten(self.bound(&lp)) => Ok(lp),
            Some(Ok(_) | Err(Failure::Infeasible)) => Err(Closed::Pruned),
            Some(Err(Failure::Numerical)) | None => Err(Closed::Undecided),
        }
    }

    fn bound(&self, lp: &Lp) -> f64 {
        lp.objective() * self.model.unit
    }

    fn is_beaten(&self, bound: f64) -> bool {
        bound >= self.best * (1.0 - GAP) || bound > self.stage.ceiling + GAP * self.model.unit
    }
}
