//! Reading time for each format, at one size and at ten times that size. Linear growth shows as 10.

#[path = "../tests/import/writers.rs"]
mod writers;

use hdcarp::Import;
use std::hint::black_box;
use std::time::Instant;
use writers::Grid;

/// The least of a few runs, in milliseconds.
fn time(bytes: &[u8]) -> f64 {
    let run = |_| {
        let start = Instant::now();
        let imported = black_box(Import::new().read(bytes).expect("the grid is valid"));
        let elapsed = start.elapsed();
        drop(imported);
        elapsed.as_secs_f64() * 1e3
    };
    (0..5).map(run).fold(f64::INFINITY, f64::min)
}

fn main() {
    let (town, city) = (Grid { side: 71 }, Grid { side: 223 });
    let [few, many] = [&town, &city].map(|grid| format!("{} streets", grid.streets().len()));
    println!("{:18}{few:>16}{many:>16}{:>8}{:>8}", "format", "growth", "MB/s");
    for ((format, small), (_, large)) in town.files().into_iter().zip(city.files()) {
        let (short, long) = (time(&small), time(&large));
        let (growth, rate) = (long / short, large.len() as f64 / long / 1e3);
        println!("{format:18}{short:13.1} ms{long:13.1} ms{growth:8.1}{rate:8.0}");
    }
}
