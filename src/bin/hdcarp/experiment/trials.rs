//! Every method on every file, with each plan checked.

use super::Args;
use super::folder::Entry;
use crate::terminal::Bar;
use hdcarp::{CancelFlag, Error, ErrorKind, Instance, Method, Options, Result, Variant};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// What is kept of a valid plan.
pub struct Solved {
    pub completion: Vec<f64>,
    pub proved: usize,
    pub seconds: f64,
}

impl Solved {
    /// The completion time of a class, counted from 1; 0 if the instance has no such class.
    pub fn time(&self, class: usize) -> f64 {
        self.completion.get(class - 1).copied().unwrap_or(0.0)
    }

    /// Whether it is lexicographically better.
    pub fn beats(&self, other: &Self) -> bool {
        let differ = |(a, b): &(&f64, &f64)| (*a - *b).abs() > 1e-7 * a.max(**b);
        self.completion.iter().zip(&other.completion).find(differ).is_some_and(|(own, other)| own < other)
    }
}

pub struct Trial {
    pub variant: Variant,
    pub method: Method,
    pub outcome: Result<Solved>,
}

pub struct File<'a> {
    pub entry: &'a Entry,
    pub trials: Vec<Trial>,
}

impl File<'_> {
    pub fn outcome(&self, variant: Variant, method: Method) -> Option<&Result<Solved>> {
        let trial = self.trials.iter().find(|trial| (trial.variant, trial.method) == (variant, method));
        trial.map(|trial| &trial.outcome)
    }

    /// The best plan of any method, against which gaps are measured.
    pub fn best(&self, variant: Variant) -> Option<&Solved> {
        let trials = self.trials.iter().filter(|trial| trial.variant == variant);
        let plans = trials.filter_map(|trial| trial.outcome.as_ref().ok());
        plans.reduce(|best, plan| if plan.beats(best) { plan } else { best })
    }
}

/// The files in the entries' order. After a cancel, only those that were finished before it.
pub fn run_all<'a>(args: &Args, entries: &'a [Entry], cancel: &CancelFlag) -> Vec<File<'a>> {
    let (next, bar) = (AtomicUsize::new(0), Bar::new());
    let (sender, receiver) = std::sync::mpsc::channel();
    let mut files = Vec::new();
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, entries.len().min(args.jobs.into())) {
            let queue =
                std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&at| at < entries.len());
            scope.spawn(move || {
                for index in queue {
                    let file = run_file(args, &entries[index], cancel);
                    if cancel.is_cancelled() || sender.send((index, file)).is_err() {
                        break;
                    }
                }
            });
        }
        bar.show(0.0, || format!("0 of {} files", entries.len()));
        for file in receiver {
            files.push(file);
            let done = files.len();
            bar.show(done as f64 / entries.len() as f64, || format!("{done} of {} files", entries.len()));
        }
    });
    files.sort_by_key(|(index, _)| *index);
    files.into_iter().map(|(_, file)| file).collect()
}

fn run_file<'a>(args: &Args, entry: &'a Entry, cancel: &CancelFlag) -> File<'a> {
    let instance = Instance::load(&entry.path);
    let trial = |variant, method| {
        let mut options = Options::new().variant(variant).method(method).seed(args.seed).threads(1);
        if matches!(method, Method::Exact | Method::Milp) {
            options = options.time_limit(args.time_limit);
        }
        let options = options.cancel_flag(cancel.clone());
        let outcome = instance.as_ref().map_err(Error::clone).and_then(|instance| solve(instance, &options));
        Trial { variant, method, outcome }
    };
    let pairs =
        args.variants.iter().flat_map(|&variant| args.methods.iter().map(move |&method| (variant, method)));
    File { entry, trials: pairs.map(|(variant, method)| trial(variant, method)).collect() }
}

fn solve(instance: &Instance, options: &Options) -> Result<Solved> {
    let began = Instant::now();
    // One fault must not cost hours of other results. The panic's own message is on standard error.
    let plan = catch_unwind(AssertUnwindSafe(|| hdcarp::solve(instance, options)))
        .unwrap_or_else(|_| Err(Error::new(ErrorKind::Internal, "the method panicked")))?;
    let seconds = began.elapsed().as_secs_f64();
    hdcarp::check(instance, &plan)
        .map_err(|fault| Error::new(ErrorKind::InvalidPlan, format!("invalid plan: {fault}")))?;
    Ok(Solved { completion: plan.completion, proved: plan.proved, seconds })
}
