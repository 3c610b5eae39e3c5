//! Deadhead times between the places where tasks and vehicles start and end.

use super::dijkstra::{Dijkstra, Next};
use super::dissection::Dissection;
use super::hubs::Hubs;
use super::job::Job;
use super::labels::Labels;
use super::time::{SPARE_BITS, round};
use crate::Result;
use crate::model::{Graph, Node};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

index_type!(
    /// Where a visit or a vehicle starts or ends: a node or, under a turn rule, a way into or out of one.
    Place
);

/// The most places that get a full table, and the most for which a search from each is the quickest way to fill it.
const TABLE_PLACES: usize = 512;
const SEARCHED_PLACES: usize = 128;
/// Labels that average more times than this, each way, are larger than hubs.
const MOST_DEPTH: usize = 400;
/// About how many nodes a thread may settle between two looks at the cancel flag.
const BATCH_NODES: usize = 50_000;
/// The cache's slots for each place that a deadhead starts from.
const SLOTS: usize = 512;
const TAG: u64 = (1 << SPARE_BITS) - 1;

pub enum Deadheads {
    Table {
        side: usize,
        times: Vec<f64>,
    },
    /// Far less memory, at the price of a query for a pair that is not in the cache.
    Cached {
        oracle: Oracle,
        /// A rounded time, with a tag for the destination in its spare bits. One word per entry lets
        /// threads share the cache without locks, and a hit gives the very bits that a miss would.
        slots: Vec<AtomicU64>,
    },
}

pub enum Oracle {
    Labels(Labels),
    Hubs(Hubs),
}

impl Oracle {
    #[inline(never)]
    fn between(&self, from: Place, to: Place) -> f64 {
        match self {
            Self::Labels(labels) => labels.between(from, to),
            Self::Hubs(hubs) => hubs.between(from, to),
        }
    }
}

impl Deadheads {
    pub fn from_fn<T: Copy>(places: &[T], time: impl Fn(T, T) -> f64, job: &mut Job) -> Result<Self> {
        let side = places.len();
        job.reserve(side * side * size_of::<f64>())?;
        let mut times = Vec::with_capacity(side * side);
        for &from in places {
            job.poll()?;
            times.extend(places.iter().map(|&to| time(from, to)));
        }
        Ok(Self::Table { side, times })
    }

    pub fn shortest(graph: &Graph, places: &[Node], unreachable: f64, job: &mut Job) -> Result<Self> {
        let count = places.len();
        let labels =
            if count > SEARCHED_PLACES { Self::labels(graph, places, unreachable, job)? } else { None };
        match (labels, count <= TABLE_PLACES) {
            (None, true) => Self::table(graph, places, unreachable, job),
            (Some(labels), true) => {
                let places: Vec<_> = (0..count).map(Place::new).collect();
                Self::from_fn(&places, |from, to| labels.between(from, to), job)
            }
            (Some(labels), false) => Self::cached(Oracle::Labels(labels), count, job),
            (None, false) => {
                Self::cached(Oracle::Hubs(Hubs::new(graph, places, unreachable, job)?), count, job)
            }
        }
    }

    /// `None` if they would be long, or take more than a third of the memory that is left.
    fn labels(graph: &Graph, places: &[Node], unreachable: f64, job: &mut Job) -> Result<Option<Labels>> {
        let affordable = job.room() / 3 / (2 * size_of::<f64>() * graph.node_count());
        let dissection = Dissection::new(graph, affordable.min(MOST_DEPTH), job)?;
        dissection.map(|dissection| Labels::new(graph, dissection, places, unreachable, job)).transpose()
    }

    fn table(graph: &Graph, places: &[Node], unreachable: f64, job: &mut Job) -> Result<Self> {
        let side = places.len();
        job.reserve(side * side * size_of::<f64>())?;
        let mut place_of = vec![usize::MAX; graph.node_count()];
        for (place, node) in places.iter().enumerate() {
            place_of[node.index()] = place;
        }
        let fill = |(rows, sources): (&mut [f64], &[Node])| {
            let mut dijkstra = Dijkstra::new(graph.node_count());
            for (row, &source) in rows.chunks_mut(side).zip(sources) {
                let mut left = side;
                dijkstra.search(graph, source, |node, time| {
                    if let Some(cell) = row.get_mut(place_of[node.index()]) {
                        (*cell, left) = (round(time), left - 1);
                    }
                    if left == 0 { Next::Stop } else { Next::Expand }
                });
            }
        };
        let mut times = vec![unreachable; side * side];
        let batch = BATCH_NODES.div_ceil(graph.node_count());
        let mut batches = times.chunks_mut(side * batch).zip(places.chunks(batch));
        while batches.len() > 0 {
            job.poll()?;
            job.workers.map(batches.by_ref().take(job.workers.count()), fill);
        }
        Ok(Self::Table { side, times })
    }

    fn cached(oracle: Oracle, places: usize, job: &mut Job) -> Result<Self> {
        let size = places * SLOTS;
        job.reserve(size * size_of::<AtomicU64>())?;
        // Zeroed memory is only mapped where it is used, and many rows never are.
        let slots = vec![0; size].into_iter().map(AtomicU64::new).collect();
        Ok(Self::Cached { oracle, slots })
    }

    /// The times from each source to all targets, in single precision. It leaves the cache as it is.
    pub fn rows(&self, sources: &[Place], targets: &[Place]) -> Vec<f32> {
        let pairs = sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to)));
        match self {
            Self::Cached { oracle: Oracle::Labels(labels), .. } => labels.table(sources, targets),
            Self::Cached { oracle, .. } => pairs.map(|(from, to)| oracle.between(from, to) as f32).collect(),
            Self::Table { .. } => pairs.map(|(from, to)| self.between(from, to) as f32).collect(),
        }
    }

    #[inline(always)]
    pub fn between(&self, from: Place, to: Place) -> f64 {
        match self {
            Self::Table { side, times } => times[from.index() * side + to.index()],
            Self::Cached { oracle, slots } => {
                // Tags start at 1, so that a zeroed slot is empty.
                let tag = (to.index() / SLOTS + 1) as u64;
                let slot = &slots[from.index() * SLOTS + to.index() % SLOTS];
                match slot.load(Relaxed) {
                    entry if entry & TAG == tag => f64::from_bits(entry & !TAG),
                    _ => {
                        let time = oracle.between(from, to);
                        slot.store(time.to_bits() | tag, Relaxed);
                        time
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Halt, Watch, Workers};
    use crate::paths::compare;
    use crate::random::Random;
    use crate::{Arc, CancelFlag, ErrorKind, Instance};
    use std::ops::ControlFlow;

    /// A grid with one-way streets, gaps and zero times, so that some pairs have no path.
    fn broken_grid(side: usize, seed: u64) -> Graph {
        let (mut random, mut builder) = (Random::new(seed), Instance::builder());
        builder.depot(0).vehicles(1).arc(Arc::new(0, 1, 1.0));
        for node in 0..side * side {
            for next in [node + 1, node + side] {
                let time = random.below(8) as f64 * 0.3;
                match random.below(5) {
                    0 => builder.arc(Arc::new(node, next, time)),
                    1 => builder.arc(Arc::new(next, node, time)),
                    2 => continue,
                    _ => builder.arc(Arc::new(node, next, time).two_way().reverse_time(random.unit())),
                };
            }
        }
        Graph::forward(&builder.build().unwrap())
    }

    fn with_job<T>(memory_limit: usize, build: impl FnOnce(&mut Job) -> T) -> T {
        let (halt, mut callback) =
            (Halt::new(None, CancelFlag::new()), |_: &crate::Progress| ControlFlow::Continue(()));
        build(&mut Job::new(memory_limit, &Workers::serial(), &mut Watch::new(&halt, &mut callback)))
    }

    /// Arcs between any two nodes: loops, twins, several components, and no small cuts.
    fn tangle(nodes: usize, arcs: usize, seed: u64) -> Graph {
        let (mut random, mut builder) = (Random::new(seed), Instance::builder());
        builder.depot(0).vehicles(1).arc(Arc::new(0, 1, 1.0));
        for _ in 0..arcs {
            builder.arc(Arc::new(random.below(nodes), random.below(nodes), random.below(9) as f64 * 0.7));
        }
        Graph::forward(&builder.build().unwrap())
    }

    type Build = fn(&Graph, &[Node], f64, &mut Job) -> Result<Deadheads>;

    const BY_LABELS: Build = |graph, places, unreachable, job| {
        let labels = Deadheads::labels(graph, places, unreachable, job)?.unwrap();
        Deadheads::cached(Oracle::Labels(labels), places.len(), job)
    };
    const BY_HUBS: Build = |graph, places, unreachable, job| {
        Deadheads::cached(Oracle::Hubs(Hubs::new(graph, places, unreachable, job)?), places.len(), job)
    };

    #[test]
    fn labels_and_hubs_equal_the_table() {
        let grids = [(2, 0), (7, 1), (12, 2), (24, 3)].map(|(side, seed)| broken_grid(side, seed));
        let tangles = (0..40).map(|seed| tangle(3 + 6 * seed, (3 + 6 * seed) * (1 + seed % 5), seed as u64));
        for (number, graph) in grids.into_iter().chain(tangles).enumerate() {
            let places: Vec<_> = graph.nodes().filter(|node| node.index() % 16 != 1).collect();
            let [table, others @ ..] = [Deadheads::table, Deadheads::shortest, BY_LABELS, BY_HUBS]
                .map(|build| with_job(usize::MAX, |job| build(&graph, &places, 4096.0, job)).unwrap());
            let all = || (0..places.len()).map(Place::new);
            // Each row twice: once to miss, and once to hit or to find the slot taken.
            for (from, to) in all().flat_map(|from| all().chain(all()).map(move |to| (from, to))) {
                let agrees =
                    |other: &Deadheads| compare(table.between(from, to), other.between(from, to)).is_eq();
                assert_eq!(others.each_ref().map(agrees), [true; 3], "graph {number}, {from:?} to {to:?}");
            }
            let (sources, targets): (Vec<_>, Vec<_>) =
                (all().step_by(2).collect(), all().rev().step_by(3).collect());
            let pairs = sources.iter().flat_map(|&from| targets.iter().map(move |&to| (from, to)));
            let exact: Vec<f64> = pairs.map(|(from, to)| table.between(from, to)).collect();
            for rows in others.iter().map(|other| other.rows(&sources, &targets)) {
                let is_near = |(&time, exact): (&f32, &f64)| (f64::from(time) - exact).abs() <= 1e-6 * exact;
                assert!(rows.len() == exact.len() && rows.iter().zip(&exact).all(is_near), "graph {number}");
            }
        }
    }

    #[test]
    fn only_a_network_with_no_small_cuts_gets_hubs() {
        let gets_hubs = |graph: Graph| {
            let places: Vec<_> = graph.nodes().collect();
            let deadheads = with_job(usize::MAX, |job| Deadheads::shortest(&graph, &places, 4096.0, job));
            matches!(deadheads.unwrap(), Deadheads::Cached { oracle: Oracle::Hubs(_), .. })
        };
        assert!(!gets_hubs(broken_grid(60, 0)));
        assert!(gets_hubs(tangle(1200, 6000, 0)));
    }

    #[test]
    fn the_memory_limit_is_kept() {
        let graph = broken_grid(24, 0);
        let places: Vec<_> = graph.nodes().collect();
        for (count, limit) in [(100, 1000), (300, 500_000), (places.len(), 1000), (places.len(), 2_000_000)] {
            let refused = with_job(limit, |job| Deadheads::shortest(&graph, &places[..count], 4096.0, job));
            assert_eq!(refused.err().map(|error| error.kind()), Some(ErrorKind::TooLarge));
        }
    }
}
