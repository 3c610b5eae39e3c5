//! The flags that steer a solve, and a solve with a progress bar.

use crate::terminal;
use hdcarp::internal::figure;
use hdcarp::{Instance, Method, Options, Plan, Result, Simd, Variant, Weights};
use std::{ops::ControlFlow, path::PathBuf, time::Duration};

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct Search {
    /// P: a route serves its classes in order. U: in any order [default: U]
    #[arg(long, value_name = "P|U")]
    pub variant: Option<Variant>,
    /// auto, greedy, local, ils, ea, aco, rl, hrda, exact or milp
    #[arg(long, value_name = "NAME", default_value_t)]
    method: Method,
    /// Stop after this long, shortest paths included [default: a work budget]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// The work budget: moves of auto, rounds of ils and aco, generations of ea
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// Stop once every class is within this share of its lower bound: 0.05 is 5%
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Seeds the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// 0 means one per core
    #[arg(long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// auto, scalar, avx2, avx512 or neon
    #[arg(long, value_name = "LEVEL", default_value_t)]
    simd: Simd,
    /// Cap the solver's large tables [default: 2048]
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<usize>,
    /// Start from this plan, and never return a worse one
    #[arg(long, value_name = "PLAN")]
    pub initial: Option<PathBuf>,
    /// ea: plans to start from [default: 200]
    #[arg(long, value_name = "N")]
    population: Option<usize>,
    /// ea: best plans bred from [default: 4]
    #[arg(long, value_name = "N")]
    parents: Option<usize>,
    /// aco: ants in a round [default: 50]
    #[arg(long, value_name = "N")]
    ants: Option<usize>,
    /// aco: share of pheromone lost in a round [default: 0.5]
    #[arg(long, value_name = "RHO")]
    evaporation: Option<f64>,
    /// rl, hrda: plans decoded
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// rl, hrda: a policy other than the built-in one
    #[arg(long, value_name = "FILE")]
    weights: Option<PathBuf>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("it must be a number of seconds, 0 or more")
}

impl Search {
    pub fn options(&self) -> Result<Options> {
        fn with<T>(options: Options, value: Option<T>, set: fn(Options, T) -> Options) -> Options {
            value.into_iter().fold(options, set)
        }
        let mut options =
            Options::new().method(self.method).seed(self.seed).threads(self.threads).simd(self.simd);
        options = with(options, self.variant, Options::variant);
        options = with(options, self.time_limit, Options::time_limit);
        options = with(options, self.iterations, Options::iterations);
        options = with(options, self.gap, Options::gap);
        options =
            with(options, self.memory_limit.map(|mib| mib.saturating_mul(1 << 20)), Options::memory_limit);
        options = with(options, self.population, Options::population);
        options = with(options, self.parents, Options::parents);
        options = with(options, self.ants, Options::ants);
        options = with(options, self.evaporation, Options::evaporation);
        options = with(options, self.samples, Options::samples);
        options = with(options, self.weights.as_ref().map(Weights::load).transpose()?, Options::weights);
        Ok(with(options, self.initial.as_ref().map(Plan::load).transpose()?, Options::initial))
    }
}

/// Solves with a progress bar, until done or Ctrl-C.
pub fn solve(instance: &Instance, options: Options) -> Result<Plan> {
    let bar = terminal::Bar::new();
    hdcarp::solve_with_progress(instance, &options.cancel_flag(terminal::interrupt_flag()), |progress| {
        bar.show(progress.fraction, || match progress.completion {
            Some(times) => {
                format!("best {}", times.iter().map(|&time| figure(time)).collect::<Vec<_>>().join(" / "))
            }
            None => "looking for a first plan".to_owned(),
        });
        ControlFlow::Continue(())
    })
}
