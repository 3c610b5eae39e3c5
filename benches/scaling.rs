//! How `auto` scales: with the size of a city, against its time limit, and with threads.
//!
//! `cargo bench --bench scaling -- [growth] [limits] [threads] [INSTANCE]`; without an instance it makes a grid.

#[path = "../tests/common/mod.rs"]
mod common;

use hdcarp::{Arc, Instance, NodeId, Options, solve, solve_with_progress};
use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

struct Counting {
    held: AtomicUsize,
    peak: AtomicUsize,
}

#[global_allocator]
static HEAP: Counting = Counting { held: AtomicUsize::new(0), peak: AtomicUsize::new(0) };

#[allow(unsafe_code, reason = "an allocator is the only portable way to see the peak")]
// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.peak.fetch_max(self.held.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller keeps `alloc`'s contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        self.held.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller keeps `dealloc`'s contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    type Part = (&'static str, fn(&Instance));
    let parts: [Part; 3] = [("growth", growth), ("limits", limits), ("threads", threads)];
    let (chosen, paths): (Vec<_>, Vec<_>) =
        arguments.iter().partition(|word| parts.iter().any(|part| part.0 == *word));
    let city = match paths.first() {
        Some(path) => Instance::load(path),
        None => common::town::town(24_000, 30, 0.8, 1.0).build(),
    };
    let city = city.expect("the instance is valid");
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|word| *word == name) {
            part(&city);
        }
    }
}

fn tasks(instance: &Instance) -> usize {
    instance.arcs().iter().filter(|arc| arc.class > 0).count()
}

/// This share of a city's streets, those fewest turns from the depot, with as much of its fleet.
fn centre(city: &Instance, share: f64) -> Instance {
    let mut leaving = std::collections::HashMap::<&NodeId, Vec<&Arc>>::new();
    for arc in city.arcs() {
        leaving.entry(&arc.from).or_default().push(arc);
    }
    let depot = city.depot().expect("the city has a depot");
    let mut builder = Instance::builder();
    builder
        .depot(depot)
        .vehicles((city.vehicles().len() as f64 * share).ceil() as usize)
        .skip_unreachable(true);
    let (mut frontier, mut wanted) = (std::collections::VecDeque::from([depot]), tasks(city) as f64 * share);
    while let Some(node) = frontier.pop_front().filter(|_| wanted > 0.0) {
        for arc in leaving.remove(node).unwrap_or_default() {
            builder.arc(arc.clone());
            frontier.push_back(&arc.to);
            wanted -= f64::from(arc.class > 0);
        }
    }
    builder.build().expect("a part of a valid instance is valid")
}

/// The seconds until the first plan is reported.
fn first_plan(instance: &Instance) -> f64 {
    let mut seconds = f64::NAN;
    let plan = solve_with_progress(instance, &Options::new(), |progress| {
        seconds = progress.elapsed.as_secs_f64();
        if progress.completion.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    plan.expect("the instance is feasible");
    seconds
}

/// The seconds and the peak megabytes of a solve that does all but search: shortest paths, tours and bounds.
fn setup(instance: &Instance) -> (f64, f64) {
    let (before, began) = (HEAP.held.load(Relaxed), Instant::now());
    HEAP.peak.store(before, Relaxed);
    solve(instance, &Options::new().iterations(0)).expect("the instance is feasible");
    (began.elapsed().as_secs_f64(), (HEAP.peak.load(Relaxed) - before) as f64 / 1e6)
}

fn growth(city: &Instance) {
    println!("{:>8}{:>16}{:>16}{:>12}", "tasks", "first plan, ms", "all setup, ms", "heap, MB");
    let [small, large] = [&centre(city, 0.1), city].map(|instance| {
        let first = 1e3 * (0..9).map(|_| first_plan(instance)).fold(f64::INFINITY, f64::min);
        let (seconds, megabytes) =
            (0..3).map(|_| setup(instance)).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        println!("{:8}{first:16.2}{:16.1}{megabytes:12.1}", tasks(instance), 1e3 * seconds);
        [tasks(instance) as f64, first, seconds, megabytes]
    });
    let [size, first, all, memory] = [0, 1, 2, 3].map(|column| large[column] / small[column]);
    println!("{size:7.1}x{first:15.1}x{all:15.1}x{memory:11.1}x\n");
}

fn limits(city: &Instance) {
    println!("{:>8}{:>10}{:>10}{:>14}", "tasks", "threads", "limit, s", "overrun, ms");
    for instance in [&centre(city, 0.005), &centre(city, 0.1), city] {
        // The short limits fall in each phase of the setup.
        let (first, ready) = (first_plan(instance), setup(instance).0);
        let short = [0.1, 0.3, 0.5, 0.7, 1.2].map(|share| (1, 2.0 * first + share * ready));
        for (threads, limit) in short.into_iter().chain([(2, 2.0 * ready + 0.05), (1, 1.0), (2, 2.0)]) {
            let (options, began) = (Options::new().threads(threads), Instant::now());
            solve(instance, &options.time_limit(Duration::from_secs_f64(limit)))
                .expect("the instance is feasible");
            let overrun = (began.elapsed().as_secs_f64() - limit) * 1e3;
            println!("{:8}{threads:10}{limit:10.3}{overrun:14.1}", tasks(instance));
        }
    }
    println!();
}

/// Fits the mean T_1 of one and of two threads as parallel lines in the logarithm of the time limit. The
/// distance between them is how much sooner two threads reach the same quality.
fn threads(city: &Instance) {
    const SEEDS: u64 = 16;
    let unit = setup(city).0;
    println!("{:>10}{:>10}{:>24}", "threads", "limit, s", "mean T_1 of 16 seeds");
    let [one, two] = [1, 2].map(|threads| {
        [4.0, 8.0, 16.0, 32.0].map(|multiple| {
            let limit = 2.0 * multiple * unit / threads as f64;
            let options = Options::new().threads(threads).time_limit(Duration::from_secs_f64(limit));
            let time = |seed| {
                solve(city, &options.clone().seed(seed)).expect("the instance is feasible").completion[0]
            };
            let mean = (0..SEEDS).map(time).sum::<f64>() / SEEDS as f64;
            println!("{threads:10}{limit:10.3}{mean:24.3}");
            [limit.ln(), mean]
        })
    });
    let mean =
        |points: &[[f64; 2]; 4]| [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / 4.0);
    let centred = [one, two]
        .into_iter()
        .flat_map(|points| points.map(|[x, y]| [x - mean(&points)[0], y - mean(&points)[1]]));
    let (covariance, variance) = centred.fold((0.0, 0.0), |(xy, xx), [x, y]| (xy + x * y, xx + x * x));
    let ([x1, y1], [x2, y2]) = (mean(&one), mean(&two));
    println!(
        "two threads reach the same quality {:.2} times sooner",
        (x1 - x2 + (y2 - y1) * variance / covariance).exp()
    );
}
