//! The one entry point.

use crate::control::{Halt, Watch, Workers};
use crate::model::Rule;
use crate::paths::{self, Problem};
use crate::search::{Run, auto, paper};
use crate::{
    Error, ErrorKind, Instance, Method, Objective, Options, Plan, Progress, Result, check, exact, kernels,
    neural,
};
use std::ops::ControlFlow;
use std::time::Duration;

/// Finds the best plan that it can within the options' limits. A cancelled solve returns its best so far.
///
/// # Errors
/// `Infeasible` if it is proved that no plan exists, `NoPlanFound` if none was found, `Cancelled` if it was
/// stopped before it had one, and `InvalidInput`, `Unsupported` or `TooLarge` if it could not start.
pub fn solve(instance: &Instance, options: &Options) -> Result<Plan> {
    solve_with_progress(instance, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`], with a callback that runs on the calling thread, at most once in 10 ms and at the first
/// plan. If it returns `Break`, the solve ends as if cancelled.
///
/// # Errors
/// Those of [`solve`].
pub fn solve_with_progress(
    instance: &Instance,
    options: &Options,
    mut callback: impl FnMut(&Progress<'_>) -> ControlFlow<()>,
) -> Result<Plan> {
    solve_watched(instance, options, &mut callback)
}

fn solve_watched(
    instance: &Instance,
    options: &Options,
    callback: &mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>,
) -> Result<Plan> {
    // Turning the best routes into a plan must fit in the time limit too.
    let kept_back = Duration::from_micros(instance.tasks().count() as u64);
    let halt =
        Halt::new(options.time_limit.map(|limit| limit.saturating_sub(kept_back)), options.cancel.clone());
    options.validate()?;
    let options = &options.clone().simd(kernels::resolve(options.simd)?);
    let initial = options.initial.as_ref().map(|plan| admit(instance, options, plan)).transpose()?;
    instance.require_only(supported_rules(options.method), options.method)?;
    instance.screen()?;
    let workers = Workers::new(options.threads)?;
    let mut watch = Watch::new(&halt, callback);
    let problem = match (Problem::new(instance, options, &workers, &mut watch), &initial) {
        (Err(error), Some(plan)) if error.kind() == ErrorKind::Cancelled => return Ok(plan.clone()),
        (problem, _) => problem?,
    };
    let mut run = Run::new(&problem, options, &workers, watch);
    if let Some(plan) = &initial {
        run.start_from(paths::sequences_of(&problem, plan));
    }
    if problem.task_count() == 0 {
        run.offer(&vec![Vec::new(); problem.vehicles.len()]);
    } else {
        run_method(&mut run)?;
    }
    let plan = run.into_plan()?;
    let fault =
        |fault| Error::new(ErrorKind::Internal, format!("the solver's own plan is not valid: {fault}"));
    check(instance, &plan).map_err(fault)?;
    Ok(plan)
}

/// The rules that a method can plan for.
fn supported_rules(method: Method) -> &'static [Rule] {
    match method {
        Method::Auto => &Rule::ALL,
        // The prover states its own.
        Method::Exact => &Rule::ALL,
        Method::Greedy | Method::Local | Method::Ils | Method::Ea | Method::Aco => &[Rule::CountReturn],
        Method::Rl | Method::Hrda => &[Rule::Deadlines, Rule::Slack, Rule::CountReturn],
        Method::Milp => &[Rule::Deadlines, Rule::Slack],
    }
}

fn run_method(run: &mut Run) -> Result<()> {
    match run.options.method {
        Method::Auto => {
            let mut prover = exact::Prover::default();
            let prover = auto::Prover {
                prove: &mut |run, level| exact::assist(&mut prover, run, level),
                will_attempt_proof: exact::will_attempt_proof,
                time_after: exact::time_for_later_bounds,
            };
            auto::solve(run, prover)
        }
        Method::Greedy | Method::Local | Method::Ils | Method::Ea | Method::Aco => paper::solve(run),
        Method::Rl | Method::Hrda => neural::solve(run),
        Method::Exact => exact::solve(run),
        #[cfg(feature = "milp")]
        Method::Milp => crate::milp::solve(run),
        #[cfg(not(feature = "milp"))]
        Method::Milp => Err(Error::unsupported("method `milp` needs a build with the `milp` feature")),
    }
}

/// The initial plan under this solve's variant, without the claims that it made under its own.
fn admit(instance: &Instance, options: &Options, plan: &Plan) -> Result<Plan> {
    let lower_bound = vec![0.0; plan.completion.len()];
    let total_time_bound = (instance.objective() == Objective::TotalTime).then_some(0.0);
    let plan = Plan {
        variant: options.variant,
        total_time_bound,
        proved: 0,
        lower_bound,
        caps: None,
        ..plan.clone()
    };
    check(instance, &plan)
        .map_err(|fault| Error::input(format!("the initial plan is not valid: {fault}")))?;
    Ok(plan)
}
