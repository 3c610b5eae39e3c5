//! Exact shortest times from hub labels, built by pruned searches (Akiba, Iwata and Yoshida, 2013).
//!
//! Each node lists its times to and from a few dozen hubs, chosen so that any shortest path passes a hub
//! that both of its ends list. They are slow to build, but stay small where a network has no small cuts.

use super::dijkstra::{Dijkstra, Next};
use super::job::Job;
use super::time::round;
use super::{Place, importance};
use crate::Result;
use crate::model::{Graph, Node};

/// A hub, by its rank, and the time to or from it. A label holds them in order of rank.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    hub: u32,
    time: f64,
}

type Label = Vec<Entry>;

/// Room for this many is made at the start, which keeps the labels of neighbours together.
const USUAL_HUBS: usize = 32;

pub struct Hubs {
    /// By place: the times to its hubs, and from them.
    outward: Vec<Label>,
    inward: Vec<Label>,
    unreachable: f64,
}

impl Hubs {
    pub fn new(graph: &Graph, places: &[Node], unreachable: f64, job: &mut Job) -> Result<Self> {
        // The searches jump about in memory unless neighbours have close numbers.
        let (graph, renumbered) = &graph.renumbered(&graph.clustered());
        let (nodes, backward) = (graph.node_count(), graph.backward());
        job.reserve(2 * nodes * USUAL_HUBS * size_of::<Entry>())?;
        let [mut outward, mut inward]: [Vec<_>; 2] =
            std::array::from_fn(|_| (0..nodes).map(|_| Label::with_capacity(USUAL_HUBS)).collect());
        let mut sweep = Sweep { dijkstra: Dijkstra::new(nodes), via: vec![f64::INFINITY; nodes] };
        for (rank, hub) in importance::rank(graph, job)?.into_iter().enumerate() {
            let added = sweep.spread(graph, hub, rank, &outward[hub.index()], &mut inward)
                + sweep.spread(&backward, hub, rank, &inward[hub.index()], &mut outward);
            job.reserve(added * size_of::<Entry>())?;
            job.poll()?;
        }
        let of_places = |mut labels: Vec<Label>| {
            places.iter().map(|node| std::mem::take(&mut labels[renumbered[node.index()].index()])).collect()
        };
        Ok(Self { outward: of_places(outward), inward: of_places(inward), unreachable })
    }

    pub fn between(&self, from: Place, to: Place) -> f64 {
        let (outward, inward) = (&self.outward[from.index()], &self.inward[to.index()]);
        let (mut left, mut right, mut best) = (0, 0, self.unreachable);
        while let (Some(&out), Some(&back)) = (outward.get(left), inward.get(right)) {
            // No branch on the hubs: their order is as good as random.
            let through =
                std::hint::select_unpredictable(out.hub == back.hub, out.time + back.time, f64::INFINITY);
            best = if through < best { through } else { best };
            left += usize::from(out.hub <= back.hub);
            right += usize::from(back.hub <= out.hub);
        }
        round(best)
    }
}

struct Sweep {
    dijkstra: Dijkstra,
    /// By rank: the current hub's own label, spread out. Infinite between sweeps.
    via: Vec<f64>,
}

impl Sweep {
    /// Adds `hub` to the label of each node that no earlier hub serves as well, and counts them.
    fn spread(&mut self, graph: &Graph, hub: Node, rank: usize, own: &Label, labels: &mut [Label]) -> usize {
        for entry in own {
            self.via[entry.hub as usize] = entry.time;
        }
        let mut added = 0;
        self.dijkstra.search(graph, hub, |node, time| {
            let label = &mut labels[node.index()];
            // The margin lets a tie prune whichever way the sums were rounded.
            let enough = time * (1.0 + 1e-14);
            if label.iter().rev().any(|entry| self.via[entry.hub as usize] + entry.time <= enough) {
                return Next::Prune;
            }
            label.push(Entry { hub: rank as u32, time });
            added += 1;
            Next::Expand
        });
        for entry in own {
            self.via[entry.hub as usize] = f64::INFINITY;
        }
        added
    }
}
