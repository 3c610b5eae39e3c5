//! How much sooner each way of steering `auto` reaches the quality of the tuned fixed settings.
//!
//! ```text
//! cargo bench --bench steering -- train FOLDER SHORT_BATCHES LONG_BATCHES
//! cargo bench --bench steering -- run FOLDER FIRST-LAST RIVAL=SECONDS,... INSTANCE... > runs.csv
//! cargo bench --bench steering -- report runs.csv [PART_OF_A_PATH...]
//! ```
//!
//! `run` solves each instance with the seeds from FIRST to LAST, on one thread and two at a time. A result is the total
//! time if that is the objective, and otherwise T_1. `report` compares the mean logarithms of the results at equal
//! limits, and turns their difference into a ratio of times by the slope of `fixed`'s against the logarithm of its
//! limit. Its 95% intervals come from drawing each instance's seeds again.

use hdcarp::bench::steering::{Rival, train};
use hdcarp::{Instance, Objective, Options};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;
/// The logarithms of the results: by rival and limit in milliseconds, then by instance and seed.
type Runs<'a> = BTreeMap<(&'a str, u32), BTreeMap<&'a str, Vec<f64>>>;

const RESAMPLES: usize = 2000;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["train", folder, short, long] => Ok(train(Path::new(folder), [short.parse()?, long.parse()?])?),
        ["run", folder, seeds, rivals, paths @ ..] => run(Path::new(folder), seeds, rivals, paths),
        ["report", runs, parts @ ..] => {
            let text = std::fs::read_to_string(runs)?;
            parts.iter().chain(&[""]).try_for_each(|part| report(&text, part))
        }
        _ => Err("give `train`, `run` or `report`, as at the top of benches/steering.rs".into()),
    }
}

fn run(folder: &Path, seeds: &str, rivals: &str, paths: &[&str]) -> Outcome {
    let (first, last) = seeds.split_once('-').ok_or("the seeds must be FIRST-LAST")?;
    let rival = |text| -> Outcome<_> {
        let (name, seconds) = str::split_once(text, '=').ok_or("each rival must be RIVAL=SECONDS")?;
        Ok((name, Rival::named(name, folder)?, Duration::try_from_secs_f64(seconds.parse()?)?))
    };
    let rivals = rivals.split(',').map(rival).collect::<Outcome<Vec<_>>>()?;
    let instances =
        paths.iter().map(|path| Ok((path, Instance::load(path)?))).collect::<Outcome<Vec<_>>>()?;
    let mut jobs = Vec::new();
    for seed in first.parse()?..=last.parse()? {
        for instance in &instances {
            jobs.extend(rivals.iter().map(|rival| (seed, instance, rival)));
        }
    }
    let jobs = Mutex::new(jobs.into_iter());
    let work = || -> Outcome {
        while let Some((seed, (path, instance), (name, rival, limit))) =
            jobs.lock().ok().and_then(|mut jobs| jobs.next())
        {
            let plan = rival.solve(instance, &Options::new().seed(seed).time_limit(*limit))?;
            let result = if instance.objective() == Objective::TotalTime {
                plan.total_time
            } else {
                plan.completion[0]
            };
            println!("{path},{name},{},{seed},{result}", limit.as_millis());
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let other = scope.spawn(work);
        work().and(other.join().map_err(|_| "a solve panicked")?)
    })
}

fn report(text: &str, part: &str) -> Outcome {
    let mut runs = Runs::new();
    for line in text.lines() {
        let [path, rival, limit, _, result] = line.split(',').collect::<Vec<_>>()[..] else {
            return Err(format!("{line:?} is not a run").into());
        };
        if path.contains(part) {
            let results = runs.entry((rival, limit.parse()?)).or_default().entry(path).or_default();
            results.push(result.parse::<f64>()?.ln());
        }
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for rival in runs.keys().map(|key| key.0).filter(|&rival| rival != "fixed").collect::<BTreeSet<_>>() {
        let [gain, sooner] = compare(&runs, rival, &mut |index, _| index);
        let mut draw = |_, count| random.next_u64() as usize % count;
        let mut ratios: Vec<f64> = (0..RESAMPLES).map(|_| compare(&runs, rival, &mut draw)[1]).collect();
        ratios.sort_by(f64::total_cmp);
        let [low, high] = [RESAMPLES / 40, RESAMPLES - RESAMPLES / 40].map(|rank| ratios[rank]);
        println!("| {part} | {rival} | {:.2}% better | {sooner:.2} ({low:.2} to {high:.2}) |", 100.0 * gain);
    }
    Ok(())
}

/// By what share a rival's results are better than `fixed`'s, and how many times sooner that makes it. `draw` takes
/// the index of a seed and their number, and says which to use in its place.
fn compare(runs: &Runs, rival: &str, draw: &mut dyn FnMut(usize, usize) -> usize) -> [f64; 2] {
    let mut curve = |name: &str| -> BTreeMap<u32, f64> {
        let mut over_seeds =
            |results: &Vec<f64>| mean((0..results.len()).map(|seed| results[draw(seed, results.len())]));
        let own = runs.iter().filter(|(key, _)| key.0 == name);
        own.map(|(key, instances)| (key.1, mean(instances.values().map(&mut over_seeds)))).collect()
    };
    let (fixed, own) = (curve("fixed"), curve(rival));
    let gain = mean(own.iter().filter_map(|(limit, result)| Some(fixed.get(limit)? - result)));
    let middle = mean(fixed.keys().map(|&limit| f64::from(limit).ln()));
    let points = fixed.iter().map(|(&limit, result)| (f64::from(limit).ln() - middle, result));
    let slope =
        mean(points.clone().map(|(time, result)| time * result)) / mean(points.map(|(time, _)| time * time));
    [gain, (-gain / slope).exp()]
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}
