//! Deadhead times between the places where tasks and vehicles start and end.

use super::dijkstra::{Dijkstra, Next};
use super::time::round;
use crate::control::{Watch, Workers};
use crate::model::{Graph, Node};
use crate::{Error, Result};

index_type!(
    /// A node at which a task or a vehicle starts or ends.
    Place
);

pub struct Deadheads {
    side: usize,
    times: Vec<f64>,
}

impl Deadheads {
    pub fn from_fn(places: &[Node], time: impl Fn(Node, Node) -> f64) -> Self {
        let time = &time;
        Self {
            side: places.len(),
            times: places.iter().flat_map(|&a| places.iter().map(move |&b| time(a, b))).collect(),
        }
    }

    pub fn shortest(
        graph: &Graph,
        places: &[Node],
        unreachable: f64,
        workers: &Workers,
        watch: &mut Watch,
    ) -> Result<Self> {
        let side = places.len();
        let mut place_of = vec![usize::MAX; graph.node_count()];
        for (place, node) in places.iter().enumerate() {
            place_of[node.index()] = place;
        }
        let mut times = vec![unreachable; side * side];
        workers.map(times.chunks_mut(side * 64).zip(places.chunks(64)), |(rows, sources)| {
            let mut dijkstra = Dijkstra::new(graph.node_count());
            for (row, &source) in rows.chunks_mut(side).zip(sources) {
                dijkstra.search(graph, source, |node, time| {
                    if let Some(cell) = row.get_mut(place_of[node.index()]) {
                        *cell = round(time);
                    }
                    Next::Expand
                });
            }
        });
        if watch.halt.cancelled() {
            return Err(Error::cancelled());
        }
        Ok(Self { side, times })
    }

    #[inline]
    pub fn between(&self, from: Place, to: Place) -> f64 {
        self.times[from.index() * self.side + to.index()]
    }
}
