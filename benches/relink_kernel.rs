//! The scans of multilevel annealing, in cuts per second: `cargo bench --bench relink_kernel`.
//!
//! Each cut takes two look-ups. `loads` does those alone, so no scan can be quicker.

use criterion::{Criterion, Throughput};
use hdcarp::Simd;
use hdcarp::bench::kernels::supports;
use hdcarp::bench::relink::{Amounts, Cuts, DETOUR, EXCHANGE, INSERTION, Prices, Probe, Scan, WIDTH};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::hint::black_box;
use std::time::Duration;

const PLACES: u32 = 200;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(150))
        .measurement_time(Duration::from_millis(600))
        .nresamples(2_000)
        .configure_from_args();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut place = || random.next_u32() % PLACES;
    let [inward, outward] = [(); 2].map(|()| (0..PLACES).map(|_| place() as f32).collect::<Vec<_>>());
    let prices = Prices { time: 0.3, curvature: 0.01, overload: 1.0, load_curvature: 0.1 };
    for count in [64, 512] {
        let [left, right] = [(); 2].map(|()| (0..count + WIDTH).map(|_| place()).collect());
        let (cuts, noise) = (&Cuts { left, right, ..Cuts::new(count) }, &vec![1.0; count + WIDTH]);
        let (head, tail) = (Amounts::drive(-150.0), Amounts::drive(50.0));
        let probes = [Probe { cuts: 0..count, inward: &inward, outward: &outward, head, tail, offset: 0.0 }];
        let mut group = criterion.benchmark_group(format!("{count} cuts"));
        group.throughput(Throughput::Elements(count as u64));
        for simd in [Simd::Scalar, Simd::Avx2].into_iter().filter(|&simd| supports(simd)) {
            let scan = Scan { simd, cuts, prices, noise, temperature: 1.0 };
            group.bench_function(format!("detour/{simd}"), |bencher| {
                bencher.iter(|| scan.cheapest::<DETOUR>(black_box(&probes)));
            });
            group.bench_function(format!("insertion/{simd}"), |bencher| {
                bencher.iter(|| scan.cheapest::<INSERTION>(black_box(&probes)));
            });
            group.bench_function(format!("exchange/{simd}"), |bencher| {
                bencher.iter(|| scan.cheapest::<EXCHANGE>(black_box(&probes)));
            });
        }
        group.bench_function("loads", |bencher| bencher.iter(|| look_up(black_box(&probes[0]), cuts)));
    }
}

fn look_up(probe: &Probe, cuts: &Cuts) -> u32 {
    let places = cuts.left[probe.cuts.clone()].iter().zip(&cuts.right);
    places.fold(0, |bits, (&left, &right)| {
        bits ^ probe.inward[left as usize].to_bits() ^ probe.outward[right as usize].to_bits()
    })
}
