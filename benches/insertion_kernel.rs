//! The insertion scan of ruin and recreate, in cuts per second: `cargo bench --bench insertion_kernel`.
//!
//! Each cut takes two look-ups in each direction. `loads` does those alone, so no scan can be quicker.

use criterion::{Criterion, Throughput};
use hdcarp::Simd;
use hdcarp::bench::insertion::{Candidate, Cuts, Direction, WIDTH, cheapest};
use hdcarp::bench::kernels::supports;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::hint::black_box;
use std::time::Duration;

const PLACES: u32 = 800;

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(150))
        .measurement_time(Duration::from_millis(600))
        .nresamples(2_000)
        .configure_from_args();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut place = || random.next_u32() % PLACES;
    let rows: [Vec<f32>; 4] = std::array::from_fn(|_| (0..PLACES).map(|_| place() as f32).collect());
    let directions =
        [0, 1].map(|own| Direction { inward: &rows[own], outward: &rows[2 + own], service: 1.0 });
    for blocks in [8, 64] {
        let mut lanes = || [(); WIDTH].map(|()| place());
        let routes = [(0..blocks)
            .map(|_| Cuts { left: lanes(), right: lanes(), link: [1.0; WIDTH] })
            .collect::<Vec<_>>()];
        let candidates: Vec<_> =
            (0..blocks).map(|block| Candidate { route: 0, block, surcharge: 0.0 }).collect();
        let blinks = vec![[0.0; WIDTH]; candidates.len()];
        let mut group = criterion.benchmark_group(format!("{blocks} blocks"));
        group.throughput(Throughput::Elements((candidates.len() * WIDTH) as u64));
        for simd in [Simd::Scalar, Simd::Avx2].into_iter().filter(|&simd| supports(simd)) {
            group.bench_function(simd.to_string(), |bencher| {
                bencher.iter(|| cheapest(simd, black_box(&directions), &routes, &candidates, &blinks));
            });
        }
        group.bench_function("loads", |bencher| bencher.iter(|| look_up(black_box(&directions), &routes[0])));
    }
}

fn look_up(directions: &[Direction; 2], blocks: &[Cuts]) -> u32 {
    let cuts = blocks.iter().flat_map(|cuts| cuts.left.into_iter().zip(cuts.right));
    cuts.fold(0, |bits, (left, right)| {
        let times = directions
            .iter()
            .map(|own| own.inward[left as usize].to_bits() ^ own.outward[right as usize].to_bits());
        times.fold(bits, |bits, time| bits ^ time)
    })
}
