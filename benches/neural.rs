//! The learned policy: its speed, and its plans against those of its rivals.
//!
//! ```text
//! cargo bench --bench neural                                   latency, training rate and GFLOP/s
//! cargo bench --bench neural -- compare FOLDER [REFERENCE]     gaps at equal sample counts and at equal time
//! cargo bench --bench neural -- curves NAME=LOG...             several runs' learning curves, as SVG
//! ```
//!
//! Paths are relative to the crate's root. REFERENCE is a CSV file whose lines begin `file,variant,times`,
//! with spaces between the times. An instance that it does not list is compared with the plan of `auto`.

use hdcarp::bench::neural;
use hdcarp::{Generator, Recipe};

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => speed(),
        #[cfg(feature = "json")]
        ["compare", folder, reference @ ..] if reference.len() < 2 => {
            comparison::run(folder, reference.first().copied())
        }
        ["curves", runs @ ..] => curves(runs),
        _ => Err("give no argument, or `compare FOLDER [REFERENCE]`, or `curves NAME=LOG...`".into()),
    }
}

fn speed() -> Outcome {
    println!("| tasks | vehicles | encoder, ms | decoder, ms per plan |\n|--:|--:|--:|--:|");
    for (tasks, vehicles, runs) in [(20, 2, 300), (60, 5, 200), (100, 5, 100), (200, 8, 30), (1000, 8, 3)] {
        let instance = Generator::new(Recipe::Published).tasks(tasks).vehicles(vehicles).generate(0)?;
        let [encoder, decoder] = neural::latencies(&instance, runs)?.map(|seconds| 1e3 * seconds);
        println!("| {tasks} | {vehicles} | {encoder:.3} | {decoder:.3} |");
    }
    let (one, two) = (neural::training_rate(1, 48)?, neural::training_rate(2, 48)?);
    println!("\ntraining: {one:.0} instances/s on 1 thread, {two:.0} on 2, {:.2} times", two / one);
    let (step, peak) = (neural::step_flops()? / 1e9, neural::peak_flops() / 1e9);
    println!("PPO pass: {step:.1} GFLOP/s, {:.0}% of matrixmultiply's {peak:.1}", 100.0 * step / peak);
    Ok(())
}

fn curves(runs: &[&str]) -> Outcome {
    let mut logs = Vec::new();
    for run in runs {
        let (name, path) = run.split_once('=').ok_or("each run must be NAME=LOG")?;
        logs.push((name, std::fs::read_to_string(path)?));
    }
    print!("{}", neural::curves(&logs));
    Ok(())
}

#[cfg(feature = "json")]
mod comparison {
    use super::{Outcome, neural};
    use hdcarp::{Instance, Method, Options, Result, Variant, solve};
    use std::path::{Path, PathBuf};
    use std::time::Duration;

    const SAMPLES: usize = 64;
    const TIME: Duration = Duration::from_millis(20);

    struct Case {
        instance: Instance,
        variant: Variant,
        reference: Vec<f64>,
    }

    fn files(folder: &Path, found: &mut Vec<PathBuf>) -> Outcome {
        for entry in std::fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() {
                files(&path, found)?;
            } else if path.extension().is_some_and(|end| end == "json" || end == "npz") {
                found.push(path);
            }
        }
        Ok(())
    }

    fn listed(table: &str, path: &Path, variant: Variant) -> Option<Vec<f64>> {
        table.lines().find_map(|line| match line.split(',').collect::<Vec<_>>()[..] {
            [file, rule, times, ..] if path.ends_with(file) && rule.parse() == Ok(variant) => {
                times.split(' ').map(|time| time.parse().ok()).collect()
            }
            _ => None,
        })
    }

    /// The mean gaps of the first three classes, in percent.
    fn gaps(cases: &[Case], completion: impl Fn(&Case) -> Result<Vec<f64>>) -> Result<String> {
        let mut sums = [0.0; 3];
        for case in cases {
            for ((sum, time), &reference) in sums.iter_mut().zip(completion(case)?).zip(&case.reference) {
                *sum += if reference > 0.0 { time / reference - 1.0 } else { 0.0 };
            }
        }
        Ok(sums.map(|sum| format!("{:.2}", 100.0 * sum / cases.len() as f64)).join(" / "))
    }

    pub fn run(folder: &str, reference: Option<&str>) -> Outcome {
        let table = reference.map(std::fs::read_to_string).transpose()?.unwrap_or_default();
        let (mut paths, mut cases) = (Vec::new(), Vec::new());
        files(folder.as_ref(), &mut paths)?;
        for (path, variant) in paths.iter().flat_map(|path| [(path, Variant::P), (path, Variant::U)]) {
            let instance = Instance::load(path)?;
            let by_auto = || solve(&instance, &Options::new().variant(variant)).map(|plan| plan.completion);
            let reference = listed(&table, path, variant).map_or_else(by_auto, Ok)?;
            cases.push(Case { instance, variant, reference });
        }
        println!("{} instances in both variants; mean gaps of classes 1 / 2 / 3, in percent\n", paths.len());
        println!("| method | {SAMPLES} plans | {} ms |\n|---|---|---|", TIME.as_millis());
        let hrda = Options::new().method(Method::Hrda);
        for (name, options) in [
            ("untrained policy + swaps", Some(hrda.clone().weights(neural::untrained()?))),
            ("`greedy` + swaps", None),
            ("`rl`", Some(Options::new().method(Method::Rl))),
            ("`hrda`", Some(hrda)),
        ] {
            let [by_count, by_time] = [None, Some(TIME)].map(|limit| {
                gaps(&cases, |Case { instance, variant, .. }| {
                    let Some(options) = options.clone().map(|options| options.variant(*variant)) else {
                        return neural::greedy_with_swaps(
                            instance,
                            *variant,
                            limit.map_or(SAMPLES, |_| usize::MAX),
                            limit,
                        );
                    };
                    let options = if let Some(limit) = limit {
                        options.time_limit(limit)
                    } else {
                        options.samples(SAMPLES)
                    };
                    Ok(solve(instance, &options)?.completion)
                })
            });
            println!("| {name} | {} | {} |", by_count?, by_time?);
        }
        Ok(())
    }
}
