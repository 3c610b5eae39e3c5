//! Column generation: the search for prices with a small gap.
//!
//! The linear program gives each vehicle a mix of routes, so that every task is served at least once and as
//! much as possible of the stage's level is served again. Its duals are the prices, and its value is the gap.
//! A task may be left unserved at a fine, which keeps the program feasible and the prices steady.

use super::effort::{Attempt, Effort, GaveUp};
use super::moves::Moves;
use super::pricing::{Price, Pricer, Prices, TOP_PRICE};
use super::set::{self, MOST_TASKS};
use super::simplex::{Simplex, Variable};
use super::stage::Stage;
use crate::paths::{Task, Visit};

/// How often the fine is quadrupled before tasks are left unserved for good.
const FINE_RISES: usize = 4;
/// Of the routes from one search, a task is the reason to take at most this many.
const ROUTES_PER_TASK: u8 = 3;

pub enum Verdict {
    /// No plan meets the stage's due times.
    Impossible,
    /// The gap is about this many typical services, which is more than was asked for.
    Wide(f64),
    /// Prices, and their gap in typical services.
    Narrow(Prices, f64),
}

/// The routes found so far for one stage, which stay of use as its due time changes.
pub struct Market<'m> {
    pricer: Pricer<'m>,
    /// Each with its kind, and when it is done with the stage's level.
    routes: Vec<(usize, Vec<Visit>, f64)>,
}

impl<'m> Market<'m> {
    pub fn new(stage: &Stage, moves: &'m Moves) -> Self {
        Self { pricer: Pricer::new(stage, moves), routes: Vec::new() }
    }

    /// Looks for prices with a gap of at most `widest`.
    pub fn settle(&mut self, stage: &Stage, widest: f64, effort: &mut Effort) -> Attempt<Verdict> {
        let tasks = stage.task_count();
        let mut program = self.program(stage);
        let (mut fine, mut rises) = (first_fine(stage), 0);
        let mut thorough = false;
        loop {
            program.variables[..tasks].iter_mut().for_each(|unserved| unserved.cost = fine);
            program.optimise(effort)?;
            let all_served = program.solution().all(|(variable, value)| variable >= tasks || value < 1e-6);
            let scale = f64::from(TOP_PRICE) / fine;
            let prices: Vec<Price> = program.duals[..tasks]
                .iter()
                .map(|dual| ((dual * scale) as Price).clamp(0, TOP_PRICE))
                .collect();
            let best_prize = self.pricer.search(stage, &prices, thorough, effort)?;
            let collected = (stage.kinds.iter().zip(&best_prize))
                .map(|(kind, &prize)| kind.vehicles.len() as i64 * i64::from(prize));
            let gap = collected.sum::<i64>() - prices.iter().copied().map(i64::from).sum::<i64>();
            if thorough && gap < 0 {
                return Ok(Verdict::Impossible);
            }
            // The least gap of any prices lies between these two.
            let (least, width) = (-program.cost(), gap as f64 / scale);
            if all_served && least > widest && width < 1.5 * least {
                return Ok(Verdict::Wide(least));
            }
            let stalled = self.buy(stage, &mut program, scale) == 0;
            let close = width - least < 0.05 + 0.05 * least.abs();
            if thorough && (stalled || close) {
                if all_served || rises == FINE_RISES || width < 0.25 {
                    let gap = Price::try_from(gap).map_err(|_| GaveUp::TooBig)?;
                    return Ok(Verdict::Narrow(self.pricer.prices(prices, best_prize, gap), width));
                }
                (fine, rises, thorough) = (4.0 * fine, rises + 1, false);
            } else {
                thorough = stalled || close || gap < 0;
            }
        }
    }

    /// The program over the known routes that are in time.
    fn program(&self, stage: &Stage) -> Simplex {
        let problem = stage.problem;
        // Unequal right-hand sides keep the pivots from stalling.
        let once = (0..stage.task_count()).map(|task| 1.0 - 1e-4 * (task as f64 * 0.618_034).fract());
        let fleet = stage.kinds.iter().map(|kind| kind.vehicles.len() as f64);
        let mut program = Simplex::new(once.chain(fleet).collect());
        for task in 0..stage.task_count() {
            let pass = problem.pass(Task::new(task).visit(false));
            let reward = if pass.level() == stage.level { pass.service } else { 0.0 };
            program.variables.push(Variable {
                rows: smallvec::smallvec![task as u8],
                sign: -1.0,
                cost: -reward,
            });
        }
        let in_time = self.routes.iter().filter(|(.., time)| *time <= stage.due[stage.level]);
        program.variables.extend(in_time.map(|(kind, visits, _)| variable(stage, *kind, visits)));
        program
    }

    /// Adds a varied choice of the routes that improve the program, and says how many.
    fn buy(&mut self, stage: &Stage, program: &mut Simplex, scale: f64) -> usize {
        let rents = &program.duals[stage.task_count()..];
        let mut offers: Vec<_> = (self.pricer.found.iter())
            .map(|found| (f64::from(found.prize) / scale + rents[found.kind], found))
            .filter(|(profit, _)| *profit > 1e-4)
            .collect();
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (known, mut uses) = (self.routes.len(), [0; MOST_TASKS]);
        for (_, found) in offers {
            if set::members(found.set).all(|task| uses[task] >= ROUTES_PER_TASK) {
                continue;
            }
            let visits = self.pricer.route(found);
            let variable = variable(stage, found.kind, &visits);
            if program.reduced_cost(&variable) < -1e-5 {
                set::members(found.set).for_each(|task| uses[task] = u8::saturating_add(uses[task], 1));
                program.variables.push(variable);
                let time = stage.completion(&stage.kinds[found.kind].truck, &visits);
                self.routes.push((found.kind, visits, time));
            }
        }
        self.routes.len() - known
    }
}

fn variable(stage: &Stage, kind: usize, visits: &[Visit]) -> Variable {
    let rows = visits.iter().map(|visit| visit.task().index()).chain([stage.task_count() + kind]);
    Variable { rows: rows.map(|row| row as u8).collect(), sign: 1.0, cost: 0.0 }
}

/// Somewhat above a task's usual price, and above any reward, or the program would have no minimum.
fn first_fine(stage: &Stage) -> f64 {
    let problem = stage.problem;
    let services =
        problem.tasks().take(stage.task_count()).map(|task| problem.pass(task.visit(false)).service);
    3.0 * services.fold(1.0, f64::max)
}
