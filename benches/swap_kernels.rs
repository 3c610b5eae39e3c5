//! The swap scans side by side, in pairs per second: `cargo bench --bench swap_kernels`.

use criterion::{Criterion, SamplingMode, Throughput};
use hdcarp::bench::kernels::{Pairs, SwapScans, supports};
use hdcarp::{Arc, Instance, Simd, Variant};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Tasks per route, and routes.
const SIZES: [(usize, usize); 3] = [(12, 5), (60, 5), (500, 2)];

/// The name, instruction set and lanes of each way to price a pair.
const ENGINES: [(&str, Option<Simd>, f64); 5] = [
    ("full", None, 1.0),
    ("scalar", Some(Simd::Scalar), 1.0),
    ("avx2", Some(Simd::Avx2), 4.0),
    ("avx512", Some(Simd::Avx512), 8.0),
    ("neon", Some(Simd::Neon), 2.0),
];

/// One line of the summary.
struct Case {
    name: String,
    pairs: f64,
    is_screened: bool,
    /// By engine: the time of a scan in its fastest sample. Infinite if it did not run.
    seconds: [f64; ENGINES.len()],
}

fn main() -> hdcarp::Result<()> {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(150))
        .measurement_time(Duration::from_millis(600))
        .sample_size(10)
        .nresamples(2_000)
        .configure_from_args();
    let mut cases = Vec::new();
    for (tasks, routes) in SIZES {
        let instance = grid(tasks * routes, routes)?;
        for variant in [Variant::P, Variant::U] {
            let mut scans = SwapScans::new(&instance, variant)?;
            let [within, between] =
                [(Pairs::Within, "within"), (Pairs::Between, "between")].map(|(pairs, name)| {
                    measure(&mut criterion, format!("{tasks}/{variant:?}/{name}"), &mut scans, pairs)
                });
            let all = Case {
                name: format!("{tasks}/{variant:?}/all"),
                pairs: within.pairs + between.pairs,
                is_screened: within.is_screened,
                seconds: std::array::from_fn(|engine| within.seconds[engine] + between.seconds[engine]),
            };
            cases.extend([within, between, all]);
        }
    }
    summarise(&cases);
    Ok(())
}

fn measure(criterion: &mut Criterion, name: String, scans: &mut SwapScans, pairs: Pairs) -> Case {
    let mut group = criterion.benchmark_group(&name);
    group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(scans.count(pairs)));
    let expected = scans.scan(pairs, Some(Simd::Scalar));
    let mut seconds = [f64::INFINITY; ENGINES.len()];
    for ((engine, simd, _), fastest) in ENGINES.into_iter().zip(&mut seconds) {
        if !simd.is_none_or(supports) {
            continue;
        }
        group.bench_function(engine, |bencher| {
            bencher.iter_custom(|repeats| {
                let began = Instant::now();
                let gain = (0..repeats).fold(0.0, |_, _| black_box(scans.scan(black_box(pairs), simd)));
                let elapsed = began.elapsed();
                assert!((gain - expected).abs() < 1e-6, "{engine} found other swaps than the scalar scan");
                *fastest = fastest.min(elapsed.as_secs_f64() / repeats as f64);
                elapsed
            });
        });
    }
    Case { name, pairs: scans.count(pairs) as f64, is_screened: scans.is_screened(), seconds }
}

fn summarise(cases: &[Case]) {
    let hertz = clock_rate();
    println!(
        "\nMillions of pairs per second in the fastest sample, and the best SIMD level's cycles per pair"
    );
    println!("at a measured {:.2} GHz, beside the limit that its loads set.\n", hertz / 1e9);
    println!(
        "| tasks a route/variant/pairs |    full |  scalar |    AVX2 | AVX-512 |    NEON | SIMD / scalar | cycles | limit |"
    );
    println!(
        "|:----------------------------|--------:|--------:|--------:|--------:|--------:|--------------:|-------:|------:|"
    );
    for Case { name, pairs, is_screened, seconds } in
        cases.iter().filter(|case| case.seconds.iter().any(|time| time.is_finite()))
    {
        let figure =
            |value: f64, digits| if value.is_normal() { format!("{value:.digits$}") } else { "-".to_owned() };
        let [full, scalar, avx2, avx512, neon] = seconds.map(|time| figure(pairs / time / 1e6, 1));
        let best = (2..ENGINES.len()).min_by(|&a, &b| seconds[a].total_cmp(&seconds[b])).unwrap_or(2);
        let (ratio, cycles) =
            (figure(seconds[1] / seconds[best], 1), figure(seconds[best] * hertz / pairs, 2));
        let limit = load_limit(ENGINES[best].2, *is_screened);
        println!(
            "| {name:<27} | {full:>7} | {scalar:>7} | {avx2:>7} | {avx512:>7} | {neon:>7} | {ratio:>13} | {cycles:>6} | {limit:>5.2} |"
        );
    }
}

/// The fewest cycles per pair at two loads a cycle. One step loads at least five numbers about its row, or one
/// to screen it, and four unaligned vectors of legs, each of which counts twice when it straddles two cache lines.
fn load_limit(lanes: f64, is_screened: bool) -> f64 {
    let of_row = if is_screened { 1.0 } else { 5.0 };
    let straddling = (lanes - 1.0) / 8.0;
    (of_row + 4.0 * (1.0 + straddling)) / 2.0 / lanes
}

/// Cycles per second, from a chain of steps that each wait for three one-cycle operations.
fn clock_rate() -> f64 {
    const STEPS: u32 = 200_000;
    let rate = |_| {
        let (key, began) = (black_box(0x5851_f42d_4c95_7f2d_u64), Instant::now());
        black_box((0..STEPS).fold(key, |word, _| (word ^ key).rotate_left(7).wrapping_add(key)));
        3.0 * f64::from(STEPS) / began.elapsed().as_secs_f64()
    };
    (0..100).map(rate).fold(0.0, f64::max)
}

/// A square grid of streets with three classes of tasks, and a capacity that every swap respects.
fn grid(tasks: usize, vehicles: usize) -> hdcarp::Result<Instance> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(tasks as u64);
    let mut unit = || f64::from(random.next_u32()) / f64::from(u32::MAX);
    let side = (tasks / 2).isqrt() + 1;
    let mut streets = Vec::new();
    for (line, step) in (0..side).flat_map(|line| (1..side).map(move |step| (line, step))) {
        for (a, b) in
            [(line * side + step - 1, line * side + step), ((step - 1) * side + line, step * side + line)]
        {
            streets.extend([(unit(), a, b), (unit(), b, a)]);
        }
    }
    streets.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(vehicles).capacity(tasks as f64);
    for (index, (_, from, to)) in streets.into_iter().enumerate() {
        let arc = Arc::new(from, to, unit());
        builder.arc(if index < tasks {
            arc.class(1 + index as u32 % 3).service(1.0 + unit()).demand(unit())
        } else {
            arc
        });
    }
    builder.build()
}
