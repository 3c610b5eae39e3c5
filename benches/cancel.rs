//! How long a solve takes to return after a cancel, at many moments from its start on.
//!
//! usage: cargo bench --bench cancel [-- INSTANCE], or set HDCARP_INSTANCE. Without either it makes a city.

use hdcarp::{Arc, CancelFlag, ErrorKind, Instance, Method, Options, Result};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const TARGET: Duration = Duration::from_millis(50);
/// The method, its threads, and the seconds that its solves may run in all.
const SERIES: [(Method, usize, f64); 11] = [
    (Method::Auto, 1, 4.0),
    (Method::Auto, 2, 2.0),
    (Method::Greedy, 1, 1.0),
    (Method::Local, 1, 1.0),
    (Method::Ils, 2, 1.0),
    (Method::Ea, 2, 1.0),
    (Method::Aco, 2, 1.0),
    (Method::Rl, 2, 1.0),
    (Method::Hrda, 2, 1.0),
    (Method::Exact, 1, 1.0),
    (Method::Milp, 1, 1.0),
];
/// Each moment is this share of the next later one, so that short early phases are hit too.
const RATIO: f64 = 0.75;

/// A grid of uneven blocks with a few streets missing, each direction a task: about 3,400 in all.
fn city() -> Result<Instance> {
    const SIDE: usize = 32;
    let mut builder = Instance::builder();
    builder.name("a made-up city").depot(SIDE * SIDE / 2 + SIDE / 2).vehicles(8);
    for node in 0..SIDE * SIDE {
        let (x, y) = (node % SIDE, node / SIDE);
        let west = (x > 0).then(|| (node - 1, y));
        let south = (y > 0 && (x % 4 == 0 || node % 8 != 3 && node % 7 != 0)).then(|| (node - SIDE, x));
        for (other, line) in west.into_iter().chain(south) {
            let time = 0.1 + ((node * 31 + other * 17) % 23) as f64 / 50.0;
            let class = 3 - u32::from(line % 4 == 0) - u32::from(line % 8 == 0);
            builder.arc(Arc::new(node, other, time).class(class).service(1.6 * time));
            builder.arc(Arc::new(other, node, time).class(class).service(1.6 * time));
        }
    }
    builder.build()
}

struct Sample {
    moment: Duration,
    latency: Duration,
    had_plan: bool,
}

/// `None` if the solve was over before the moment came.
fn cancel_at(instance: &Instance, options: &Options, moment: Duration) -> Result<Option<Sample>> {
    let flag = CancelFlag::new();
    let options = options.clone().cancel_flag(flag.clone());
    let (running, over) = mpsc::channel::<()>();
    let canceller = std::thread::spawn(move || {
        (over.recv_timeout(moment) == Err(RecvTimeoutError::Timeout)).then(|| {
            let now = Instant::now();
            flag.cancel();
            now
        })
    });
    let outcome = hdcarp::solve(instance, &options);
    let returned = Instant::now();
    drop(running);
    let cancelled = canceller.join().expect("the canceller does not panic");
    let had_plan = match outcome {
        Err(error) if error.kind() != ErrorKind::Cancelled => return Err(error),
        outcome => outcome.is_ok(),
    };
    Ok(cancelled.map(|cancelled| Sample { moment, latency: returned.duration_since(cancelled), had_plan }))
}

/// Moments from 0.2 ms up, whose sum is within `seconds`.
fn series(instance: &Instance, options: &Options, seconds: f64) -> Result<Vec<Sample>> {
    let moments = std::iter::successors(Some(seconds * (1.0 - RATIO)), |moment| Some(moment * RATIO));
    let moments = moments.take_while(|&moment| moment > 2e-4).map(Duration::from_secs_f64);
    moments.filter_map(|moment| cancel_at(instance, options, moment).transpose()).collect()
}

fn main() -> Result<()> {
    let argument = std::env::args_os().skip(1).find(|argument| !argument.to_string_lossy().starts_with('-'));
    let instance =
        argument.or_else(|| std::env::var_os("HDCARP_INSTANCE")).map_or_else(city, Instance::load)?;
    let tasks = instance.arcs().iter().filter(|arc| arc.class > 0).count();
    println!("{}: {tasks} tasks", instance.name().unwrap_or("instance"));
    println!("method  threads  cancels  before a plan  worst ms  at ms");
    let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
    let mut worst = Duration::ZERO;
    for (method, threads, seconds) in SERIES {
        let samples = match series(&instance, &Options::new().method(method).threads(threads), seconds) {
            Ok(samples) => samples,
            Err(error) => {
                println!("{method:<6}  {threads:>7}  refused: {error}");
                continue;
            }
        };
        let Some(slowest) = samples.iter().max_by_key(|sample| sample.latency) else { continue };
        let (cancels, early) = (samples.len(), samples.iter().filter(|sample| !sample.had_plan).count());
        let [latency, moment] = [slowest.latency, slowest.moment].map(milliseconds);
        println!("{method:<6}  {threads:>7}  {cancels:>7}  {early:>13}  {latency:>8.1}  {moment:>5.1}");
        worst = worst.max(slowest.latency);
    }
    let verdict = if worst <= TARGET { "within" } else { "ABOVE" };
    println!("worst latency {:.1} ms: {verdict} the target of {TARGET:?}", milliseconds(worst));
    Ok(())
}
