//! Repeated searches of one problem with a fixed work and no proofs, which training compares.

use super::schedule::Prepared;
use super::steering::Steer;
use super::{Prover, search};
use crate::control::{Halt, Watch, Workers};
use crate::paths::Problem;
use crate::search::Run;
use crate::{Options, Result, Simd, kernels};
use std::ops::ControlFlow;
use std::time::Duration;

pub struct Trials<'a> {
    problem: &'a Problem<'a>,
    options: Options,
    prepared: Prepared,
}

impl<'a> Trials<'a> {
    /// Each search runs on the calling thread, with its routes grouped as for this many.
    pub fn new(problem: &'a Problem<'a>, work: u64, threads: usize) -> Result<Self> {
        let options = Options::new().iterations(work).simd(kernels::resolve(Simd::Auto)?);
        let mut prepared =
            with_run(problem, &options, Prepared::new)?.expect("there is no initial plan to return");
        prepared.settings.regions.untimed_threads = threads;
        Ok(Self { problem, options, prepared })
    }

    /// The total time that a search reaches or, under the completion objective, the end of the first level.
    /// `None` if it finds no feasible plan.
    pub fn run(&self, steer: &dyn Steer, seed: u64) -> Result<Option<f64>> {
        with_run(self.problem, &self.options.clone().seed(seed), |run| {
            let prover = Prover {
                prove: &mut |_, _| Ok(()),
                will_attempt_proof: |_, _| false,
                time_after: |_, _| Duration::ZERO,
            };
            search(run, &self.prepared, prover, steer)?;
            Ok(run.feasible().map(|best| match self.problem.minimises_total_time() {
                true => best.score.total_time,
                false => best.score.completion[0],
            }))
        })
    }
}

fn with_run<T>(problem: &Problem, options: &Options, work: impl FnOnce(&mut Run) -> T) -> T {
    let (halt, workers) = (Halt::new(None, options.cancel.clone()), Workers::serial());
    let mut callback = |_: &crate::Progress| ControlFlow::Continue(());
    work(&mut Run::new(problem, options, &workers, Watch::new(&halt, &mut callback)))
}
