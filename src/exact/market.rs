//! Column generation: the search for prices with a small gap.
//!
//! The linear program gives each vehicle a mix of routes, so that every task is served at least once and as
//! much as possible of the stage's level is served again. Its duals are the prices, and its value is the gap.
//! A task may be left unserved at a fine, which keeps the program feasible and the prices steady.

use super::effort::{Attempt, Effort, GaveUp};
use super::moves::Moves;
use super::prices::{Price, Prices, TOP_PRICE};
use super::pricing::{Care, Pricer};
use super::set::{self, MOST_TASKS};
use super::simplex::{Simplex, Variable};
use super::stage::Stage;
use crate::paths::{Task, Visit};

/// How often the fine is quadrupled before tasks are left unserved for good.
const FINE_RISES: usize = 4;
/// A gap below this is not worth another round, and neither is one that is this close to the least.
const SMALL_GAP: f64 = 1.0;
const CLOSE_GAP: f64 = 0.15;
/// A rough search may lose this share of what the gap can still fall, per vehicle and task, up to a limit.
const ROUGHNESS: f64 = 0.15;
const MOST_ROUGHNESS: f64 = 0.5;
/// How many routes of a search are looked at, and for how many of them one task is reason enough to be bought.
const OFFERS: usize = 400;
const ROUTES_PER_TASK: usize = 6;
/// Far more rounds than prices need to settle, unless rounding keeps them from it.
const MOST_ROUNDS: usize = 1000;

/// Gaps are in typical services.
pub enum Verdict {
    /// No plan meets the stage's due times.
    Impossible,
    /// The gap is about this, which is more than was asked for.
    Wide(f64),
    Narrow(Prices, f64),
}

/// What a round does. Duals jump about, so most rounds price near the best prices so far (Wentges' smoothing).
#[derive(Clone, Copy, Debug, PartialEq)]
enum Round {
    /// A rough search, between the best prices and the duals.
    Explore,
    /// A search at the duals, after a rough one found nothing.
    Direct,
    /// A search at the best prices, whose gap a rough one may have understated.
    Check,
    /// A thorough search at the best prices, whose gap is then certain.
    Prove,
}

/// The routes and prices found so far for one stage, which stay of use as its due time changes.
pub struct Market<'m> {
    pricer: Pricer<'m>,
    /// Each with its kind, and when it is done with the stage's level.
    routes: Vec<(usize, Vec<Visit>, f64)>,
    /// By task.
    best_prices: Vec<f64>,
}

impl<'m> Market<'m> {
    pub fn new(stage: &Stage, moves: &'m Moves) -> Self {
        let best_prices = services(stage).map(|service| 1.4 * service).collect();
        Self { pricer: Pricer::new(stage, moves), routes: Vec::new(), best_prices }
    }

    /// Looks for prices with a gap of at most `widest`.
    pub fn settle(&mut self, stage: &Stage, widest: f64, effort: &mut Effort) -> Attempt<Verdict> {
        let tasks = stage.task_count();
        let mut program = self.program(stage);
        // Somewhat above a task's usual price, and above any reward, or the program would have no minimum.
        let mut fine = 3.0 * services(stage).fold(1.0, f64::max);
        let (mut round, mut best_gap, mut rises) = (Round::Explore, f64::INFINITY, 0);
        for _ in 0..MOST_ROUNDS {
            program.variables[..tasks].iter_mut().for_each(|unserved| unserved.cost = fine);
            program.optimise(effort)?;
            let all_served = program.solution().all(|(variable, value)| variable >= tasks || value < 1e-6);
            // No prices have a smaller gap than this.
            let least = -program.cost();
            let scale = f64::from(TOP_PRICE) / fine;
            let grain = ROUGHNESS * (best_gap - least) / stage.problem.vehicles.len() as f64;
            let (weight, care) = match round {
                Round::Explore => (0.5, Care::Rough((grain.clamp(0.0, MOST_ROUGHNESS) * scale) as Price)),
                Round::Direct => (0.0, Care::Rough(0)),
                Round::Check => (1.0, Care::Rough(0)),
                Round::Prove => (1.0, Care::Thorough),
            };
            let mixed = self.best_prices.iter().zip(&program.duals);
            let mixed: Vec<f64> =
                mixed.map(|(best, dual)| (dual + weight * (best - dual)).clamp(0.0, fine)).collect();
            let prices: Vec<Price> = mixed.iter().map(|price| (price * scale) as Price).collect();
            let (best_prize, exact_gap) = self.pricer.search(stage, &prices, care, effort)?;
            if round == Round::Prove && exact_gap < 0 {
                return Ok(Verdict::Impossible);
            }
            let (gap, bought) = (exact_gap as f64 / scale, self.buy(stage, &mut program, &best_prize));
            if gap < best_gap || weight == 1.0 || (round == Round::Direct && bought == 0) {
                (self.best_prices, best_gap) = (mixed, gap);
            }
            if all_served && least > widest && best_gap < 1.5 * least {
                return Ok(Verdict::Wide(least.midpoint(best_gap).max(least)));
            }
            let is_small = best_gap < SMALL_GAP;
            let is_close = best_gap - least < CLOSE_GAP + 0.05 * least.abs();
            let is_settled = best_gap < 0.0 || (is_small && all_served) || is_close;
            round = match round {
                Round::Prove if is_settled => {
                    let gap = Price::try_from(exact_gap).map_err(|_| GaveUp::TooBig)?;
                    return Ok(Verdict::Narrow(self.pricer.prices(stage, prices, best_prize, gap), best_gap));
                }
                Round::Explore if is_settled => Round::Check,
                _ if is_settled && !all_served && !is_small && rises < FINE_RISES => {
                    (fine, rises) = (4.0 * fine, rises + 1);
                    Round::Direct
                }
                _ if is_settled => Round::Prove,
                _ if bought == 0 => Round::Direct,
                _ => Round::Explore,
            };
        }
        Err(GaveUp::TooBig)
    }

    /// The program over the known routes that are in time.
    fn program(&self, stage: &Stage) -> Simplex {
        // Unequal right-hand sides keep the pivots from stalling.
        let once = (0..stage.task_count()).map(|task| 1.0 - 1e-4 * (task as f64 * 0.618_034).fract());
        let fleet = stage.kinds.iter().map(|kind| kind.vehicles.len() as f64);
        let mut program = Simplex::new(once.chain(fleet).collect());
        for (task, service) in services(stage).enumerate() {
            let reward = if stage.problem.level(Task::new(task)) == stage.level { service } else { 0.0 };
            let rows = smallvec::smallvec![task as u8];
            program.variables.push(Variable { rows, sign: -1.0, cost: -reward });
        }
        let in_time = self.routes.iter().filter(|(.., time)| *time <= stage.due[stage.level]);
        program.variables.extend(in_time.map(|(kind, visits, _)| variable(stage, *kind, visits)));
        program
    }

    /// Adds a varied choice of the best routes of the last search that improve the program, and says how many.
    fn buy(&mut self, stage: &Stage, program: &mut Simplex, best_prize: &[Price]) -> usize {
        let (known, mut uses) = (self.routes.len(), [0; MOST_TASKS]);
        for found in self.pricer.best_found(best_prize, OFFERS) {
            if set::members(found.set).all(|task| uses[task] >= ROUTES_PER_TASK) {
                continue;
            }
            let visits = self.pricer.route(&found);
            let variable = variable(stage, found.kind, &visits);
            if program.reduced_cost(&variable) < -1e-5 {
                set::members(found.set).for_each(|task| uses[task] += 1);
                program.variables.push(variable);
                let time = stage.completion(&stage.kinds[found.kind].vehicle, &visits);
                self.routes.push((found.kind, visits.to_vec(), time));
            }
        }
        self.routes.len() - known
    }
}

fn variable(stage: &Stage, kind: usize, visits: &[Visit]) -> Variable {
    let rows = visits.iter().map(|visit| visit.task().index()).chain([stage.task_count() + kind]);
    Variable { rows: rows.map(|row| row as u8).collect(), sign: 1.0, cost: 0.0 }
}

/// By task of the stage.
fn services(stage: &Stage) -> impl Iterator<Item = f64> {
    let problem = stage.problem;
    let quickest =
        |task| problem.visits(task).map(|visit| problem.pass(visit).service).fold(f64::INFINITY, f64::min);
    problem.tasks().take(stage.task_count()).map(quickest)
}
