//! Column generation: the search for duals with a small gap.
//!
//! The master program gives each vehicle a mix of routes, so that every task is served at least once and as much
//! as possible of the relaxation's level is served again. Its value is the gap. An artificial variable lets a task
//! go unserved at a penalty, which keeps the master feasible and bounds the duals.

use super::duals::{Dual, Duals, HIGHEST_DUAL};
use super::effort::{Attempt, Effort, GaveUp};
use super::pricing::{Pricer, Pricing};
use super::relaxation::Relaxation;
use super::set::MOST_TASKS;
use super::simplex::{Simplex, Variable};
use super::state_graph::StateGraph;
use crate::paths::{Task, Visit};
use smallvec::SmallVec;

/// How often the penalty is quadrupled before tasks are left unserved for good.
const PENALTY_RISES: usize = 4;
/// A gap below this is not worth another round, and neither is one that is this close to the least.
const SMALL_GAP: f64 = 1.0;
const CLOSE_GAP: f64 = 0.15;
/// Heuristic pricing understates a gap, so it must find a smaller one.
const SMALL_HEURISTIC_GAP: f64 = 0.7;
/// A task's dual at first, as a multiple of its service.
const FIRST_DUAL: f64 = 1.25;
/// How many routes from one pricing are looked at. One is passed over if each of its tasks is in so many new columns.
const CANDIDATE_ROUTES: usize = 50;
const ROUTES_PER_TASK: usize = 3;
/// Far more rounds than duals need to settle, unless rounding keeps them from it.
const MOST_ROUNDS: usize = 1000;

/// Gaps are in typical services.
pub enum Verdict {
    /// No plan meets the relaxation's due times.
    Impossible,
    /// The gap is about this, which is more than was asked for.
    Wide(f64),
    Narrow(Duals, f64),
}

/// Where a round prices. The master's duals jump about, so most rounds smooth them (Wentges, 1997).
#[derive(Clone, Copy, Debug, PartialEq)]
enum Round {
    /// Heuristic pricing, halfway between the best duals so far and the master's.
    Smoothed,
    /// Heuristic pricing at the master's duals, after a smoothed round found no column.
    AtDuals,
    /// Heuristic pricing at the best duals, to learn their gap under a new due time.
    AtBest,
    /// Exact pricing at the best duals, whose gap is then certain.
    Exact,
}

/// The routes and duals found so far for one relaxation, which stay of use as its due time changes.
pub struct Pool {
    /// Each with its kind, and when it is done with the relaxation's level.
    routes: Vec<(usize, Vec<Visit>, f64)>,
    /// By task.
    best_duals: Vec<f64>,
    /// The last master, and the due time that its routes meet.
    master: Option<(Simplex, f64)>,
}

pub struct ColumnGeneration<'g> {
    pricer: Pricer<'g>,
    pub pool: Pool,
}

impl<'g> ColumnGeneration<'g> {
    /// A pool must come from a relaxation of the same levels.
    pub fn new(relaxation: &Relaxation, graph: &'g StateGraph, pool: Option<Pool>) -> Self {
        let best_duals = services(relaxation).map(|service| FIRST_DUAL * service).collect();
        Self {
            pricer: Pricer::new(relaxation, graph),
            pool: pool.unwrap_or(Pool { routes: Vec::new(), best_duals, master: None }),
        }
    }

    /// Looks for duals with a gap of at most `widest`.
    pub fn solve(&mut self, relaxation: &Relaxation, widest: f64, effort: &mut Effort) -> Attempt<Verdict> {
        self.pricer.set_due_times(relaxation, effort)?;
        let mut master = self.master(relaxation);
        let verdict = self.generate(relaxation, &mut master, widest, effort)?;
        self.pool.master = Some((master, relaxation.due[relaxation.level]));
        Ok(verdict)
    }

    fn generate(
        &mut self,
        relaxation: &Relaxation,
        master: &mut Simplex,
        widest: f64,
        effort: &mut Effort,
    ) -> Attempt<Verdict> {
        let tasks = relaxation.task_count();
        // Somewhat above a task's usual dual, and above any reward, or the master would have no minimum.
        let mut penalty = 3.0 * services(relaxation).fold(1.0, f64::max);
        let (mut round, mut best_gap, mut rises) = (Round::AtBest, f64::INFINITY, 0);
        for _ in 0..MOST_ROUNDS {
            master.variables[..tasks].iter_mut().for_each(|unserved| unserved.cost = penalty);
            master.optimise(effort)?;
            let all_served = master.solution().all(|(variable, value)| variable >= tasks || value < 1e-6);
            // No duals have a smaller gap than this.
            let least = -master.cost();
            let scale = f64::from(HIGHEST_DUAL) / penalty;
            let (weight, pricing) = match round {
                Round::Smoothed => (0.5, Pricing::Heuristic),
                Round::AtDuals => (0.0, Pricing::Heuristic),
                Round::AtBest => (1.0, Pricing::Heuristic),
                Round::Exact => (1.0, Pricing::Exact),
            };
            let mixed = self.pool.best_duals.iter().zip(master.duals());
            let mixed: Vec<f64> =
                mixed.map(|(best, own)| (own + weight * (best - own)).clamp(0.0, penalty)).collect();
            let duals: Vec<Dual> = mixed.iter().map(|dual| (dual * scale) as Dual).collect();
            let (best_profit, exact_gap) = self.pricer.search(relaxation, &duals, pricing, effort)?;
            if round == Round::Exact && exact_gap < 0 {
                return Ok(Verdict::Impossible);
            }
            let (gap, added) = (exact_gap as f64 / scale, self.add_columns(relaxation, master, &best_profit));
            if gap < best_gap || weight == 1.0 || (round == Round::AtDuals && added == 0) {
                (self.pool.best_duals, best_gap) = (mixed, gap);
            }
            if all_served && least > widest && best_gap < 1.5 * least {
                return Ok(Verdict::Wide(least.midpoint(best_gap).max(least)));
            }
            let is_small = best_gap < if round == Round::Exact { SMALL_GAP } else { SMALL_HEURISTIC_GAP };
            let is_close = best_gap - least < CLOSE_GAP + 0.05 * least.abs();
            let has_converged = best_gap < 0.0 || (is_small && all_served) || is_close;
            round = match round {
                Round::Exact if has_converged => {
                    let gap = Dual::try_from(exact_gap).map_err(|_| GaveUp::TooBig)?;
                    return Ok(Verdict::Narrow(
                        self.pricer.duals(relaxation, duals, best_profit, gap),
                        best_gap,
                    ));
                }
                _ if has_converged && !all_served && !is_small && rises < PENALTY_RISES => {
                    (penalty, rises) = (4.0 * penalty, rises + 1);
                    Round::AtDuals
                }
                _ if has_converged => Round::Exact,
                _ if added == 0 => Round::AtDuals,
                _ => Round::Smoothed,
            };
        }
        Err(GaveUp::TooBig)
    }

    /// The restricted master, over the known routes that are in time. It keeps its basis unless the due time fell.
    fn master(&mut self, relaxation: &Relaxation) -> Simplex {
        let due = relaxation.due[relaxation.level];
        let last = self.pool.master.take().filter(|&(_, last_due)| last_due <= due);
        let (mut master, last_due) = last.unwrap_or_else(|| (empty_master(relaxation), f64::NEG_INFINITY));
        for (kind, visits, _) in self.pool.routes.iter().filter(|&&(.., time)| last_due < time && time <= due)
        {
            add_route(relaxation, &mut master, *kind, visits);
        }
        master
    }

    /// Adds a varied choice of the best routes of the last search that improve the master, and says how many.
    fn add_columns(&mut self, relaxation: &Relaxation, master: &mut Simplex, best_profit: &[Dual]) -> usize {
        let (known, mut uses) = (self.pool.routes.len(), [0; MOST_TASKS]);
        let (of_task, of_kind) = master.duals().split_at(relaxation.task_count());
        let least: Vec<f64> = of_kind.iter().map(|dual| 1e-5 - dual).collect();
        for route in self.pricer.best_found(of_task, &least, best_profit, CANDIDATE_ROUTES) {
            let visits = self.pricer.visits(&route);
            if visits.iter().any(|visit| uses[visit.task().index()] < ROUTES_PER_TASK) {
                visits.iter().for_each(|visit| uses[visit.task().index()] += 1);
                add_route(relaxation, master, route.kind, &visits);
                let time = relaxation.completion(&relaxation.kinds[route.kind].vehicle, &visits);
                self.pool.routes.push((route.kind, visits.to_vec(), time));
            }
        }
        self.pool.routes.len() - known
    }
}

/// The master with no route.
fn empty_master(relaxation: &Relaxation) -> Simplex {
    // Unequal right-hand sides keep the pivots from stalling.
    let once = (0..relaxation.task_count()).map(|task| 1.0 - 1e-4 * (task as f64 * 0.618_034).fract());
    let fleet = relaxation.kinds.iter().map(|kind| kind.vehicles.len() as f64);
    let mut master = Simplex::new(once.chain(fleet).collect());
    for (task, service) in services(relaxation).enumerate() {
        let reward =
            if relaxation.problem.level(Task::new(task)) == relaxation.level { service } else { 0.0 };
        master.add(Variable { sign: -1.0, cost: -reward }, &[task as u8]);
    }
    master
}

fn add_route(relaxation: &Relaxation, master: &mut Simplex, kind: usize, visits: &[Visit]) {
    let rows = visits.iter().map(|visit| visit.task().index()).chain([relaxation.task_count() + kind]);
    let rows: SmallVec<[u8; 32]> = rows.map(|row| row as u8).collect();
    master.add(Variable { sign: 1.0, cost: 0.0 }, &rows);
}

/// By task of the relaxation.
fn services(relaxation: &Relaxation) -> impl Iterator<Item = f64> {
    let problem = relaxation.problem;
    let quickest =
        |task| problem.visits(task).map(|visit| problem.pass(visit).service).fold(f64::INFINITY, f64::min);
    problem.tasks().take(relaxation.task_count()).map(quickest)
}
