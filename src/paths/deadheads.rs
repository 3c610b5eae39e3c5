//! Deadhead times between the places where tasks and vehicles start and end.

use super::dijkstra::{Dijkstra, Next};
use super::job::Job;
use super::labels::Labels;
use super::time::{SPARE_BITS, round};
use crate::Result;
use crate::model::{Graph, Node};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

index_type!(
    /// A node at which a task or a vehicle starts or ends.
    Place
);

/// The most places that get a full table. Above this, labels are built sooner and stay small.
const TABLE_PLACES: usize = 512;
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
    /// Linear memory, at the price of a label query for a pair that is not in the cache.
    Cached {
        labels: Labels,
        /// A rounded time, with a tag for the destination in its spare bits. One word per entry lets
        /// threads share the cache without locks, and a hit gives the very bits that a miss would.
        slots: Vec<AtomicU64>,
    },
}

impl Deadheads {
    pub fn from_fn(places: &[Node], time: impl Fn(Node, Node) -> f64, job: &mut Job) -> Result<Self> {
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
        let build = if places.len() <= TABLE_PLACES { Self::table } else { Self::cached };
        build(graph, places, unreachable, job)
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

    fn cached(graph: &Graph, places: &[Node], unreachable: f64, job: &mut Job) -> Result<Self> {
        job.reserve(places.len() * SLOTS * size_of::<AtomicU64>())?;
        let labels = Labels::new(graph, places, unreachable, job)?;
        let mut slots = Vec::with_capacity(places.len() * SLOTS);
        for rows in places.chunks(1024) {
            job.poll()?;
            slots.resize_with(slots.len() + rows.len() * SLOTS, AtomicU64::default);
        }
        Ok(Self::Cached { labels, slots })
    }

    #[inline]
    pub fn between(&self, from: Place, to: Place) -> f64 {
        match self {
            Self::Table { side, times } => times[from.index() * side + to.index()],
            Self::Cached { labels, slots } => {
                // Tags start at 1, so that a zeroed slot is empty.
                let tag = (to.index() / SLOTS + 1) as u64;
                let slot = &slots[from.index() * SLOTS + to.index() % SLOTS];
                match slot.load(Relaxed) {
                    entry if entry & TAG == tag => f64::from_bits(entry & !TAG),
                    _ => {
                        let time = labels.between(from, to);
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

    #[test]
    fn cached_labels_equal_the_table() {
        for (side, seed) in [(2, 0), (7, 1), (12, 2), (24, 3)] {
            let graph = broken_grid(side, seed);
            let places: Vec<_> = graph.nodes().collect();
            let [table, cached] = [Deadheads::table, Deadheads::cached]
                .map(|build| with_job(usize::MAX, |job| build(&graph, &places, 4096.0, job)).unwrap());
            let all = || (0..places.len()).map(Place::new);
            // Each row twice: once to miss, and once to hit or to find the slot taken.
            for (from, to) in all().flat_map(|from| all().chain(all()).map(move |to| (from, to))) {
                assert!(
                    compare(table.between(from, to), cached.between(from, to)).is_eq(),
                    "{from:?} to {to:?}"
                );
            }
        }
    }

    #[test]
    fn the_memory_limit_is_kept() {
        let graph = broken_grid(12, 0);
        let places: Vec<_> = graph.nodes().collect();
        for build in [Deadheads::table, Deadheads::cached] {
            let refused = with_job(1000, |job| build(&graph, &places, 4096.0, job));
            assert_eq!(refused.err().map(|error| error.kind()), Some(ErrorKind::TooLarge));
        }
    }
}
