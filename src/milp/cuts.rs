//! Connectivity cuts: a vehicle enters a set of vertices at least as often as it serves a task from inside it.

use super::lp::{Lp, Row, Sense};
use super::model::Model;
use super::walks::{Link, Vertex, Walks};
use crate::paths::Task;

/// Smaller flows are rounding noise.
const NOISE: f64 = 1e-7;

/// The cut that the solution breaks most, if any by more than `threshold`.
pub fn most_violated(model: &Model, lp: &Lp, threshold: f64) -> Option<Row> {
    let mut best: Option<(&Walks, Task, Vec<bool>)> = None;
    let mut worst = threshold;
    for vehicle in &model.vehicles {
        let support = Support::new(&vehicle.walks, lp);
        let mut tasks: Vec<Task> = support.links.iter().filter_map(|(link, _)| link.task()).collect();
        tasks.sort_unstable();
        tasks.dedup();
        for task in tasks {
            if let Some((violation, inside)) = support.separate(task, worst) {
                (worst, best) = (violation, Some((&vehicle.walks, task, inside)));
            }
        }
    }
    best.map(|(walks, task, inside)| cut(walks, task, &inside))
}

fn cut(walks: &Walks, task: Task, inside: &[bool]) -> Row {
    let term = |link: &Link| match [link.from, link.to].map(|vertex| inside[vertex.index()]) {
        [false, true] => Some((link.column, 1.0)),
        [true, _] if link.task() == Some(task) => Some((link.column, -1.0)),
        _ => None,
    };
    Row::new(walks.links.iter().filter_map(term), Sense::AtLeast, 0.0)
}

/// The links that one vehicle uses in a solution, and how much.
struct Support<'a> {
    links: Vec<(&'a Link, f64)>,
    /// By vertex: the links that touch it.
    touching: Vec<Vec<usize>>,
}

impl<'a> Support<'a> {
    fn new(walks: &'a Walks, lp: &Lp) -> Self {
        let used = walks.links.iter().map(|link| (link, lp.value(link.column)));
        let links: Vec<_> = used.filter(|(_, value)| *value > NOISE).collect();
        let mut touching = vec![Vec::new(); walks.vertex_count()];
        for (index, (link, _)) in links.iter().enumerate() {
            touching[link.from.index()].push(index);
            touching[link.to.index()].push(index);
        }
        Self { links, touching }
    }

    /// Sends flow from the start to wherever the task is served. If more than `threshold` cannot arrive, it
    /// returns that much and the vertices behind the bottleneck. With no flow at all these are a connected
    /// component apart from the start, which is the paper's cut.
    fn separate(&self, task: Task, threshold: f64) -> Option<(f64, Vec<bool>)> {
        let mut wanted = vec![0.0; self.touching.len()];
        for (link, value) in self.links.iter().filter(|(link, _)| link.task() == Some(task)) {
            wanted[link.from.index()] += value;
        }
        let mut missing: f64 = wanted.iter().sum();
        let mut flow = vec![0.0; self.links.len()];
        while missing > threshold {
            let onward = self.search_back(&wanted, &flow);
            if onward[Walks::START.index()] == Onward::Unreached {
                return Some((missing, onward.iter().map(|&way| way != Onward::Unreached).collect()));
            }
            let (mut path, mut vertex) = (Vec::new(), Walks::START);
            while let Onward::Along(index) = onward[vertex.index()] {
                path.push((index, vertex));
                vertex = self.other_end(index, vertex);
            }
            let rooms = path.iter().map(|&(index, from)| self.room(index, from, &flow));
            let amount = rooms.fold(wanted[vertex.index()], f64::min);
            for (index, from) in path {
                flow[index] += if self.links[index].0.from == from { amount } else { -amount };
            }
            wanted[vertex.index()] -= amount;
            missing -= amount;
        }
        None
    }

    /// For each vertex, the first step of a shortest path with room to one that still wants flow.
    fn search_back(&self, wanted: &[f64], flow: &[f64]) -> Vec<Onward> {
        let mut onward = vec![Onward::Unreached; wanted.len()];
        let mut queue: Vec<_> = (0..wanted.len()).filter(|&at| wanted[at] > NOISE).map(Vertex::new).collect();
        for vertex in &queue {
            onward[vertex.index()] = Onward::Arrived;
        }
        let mut next = 0;
        while let Some(&vertex) = queue.get(next) {
            for &index in &self.touching[vertex.index()] {
                let before = self.other_end(index, vertex);
                if onward[before.index()] == Onward::Unreached && self.room(index, before, flow) > NOISE {
                    onward[before.index()] = Onward::Along(index);
                    queue.push(before);
                }
            }
            next += 1;
        }
        onward
    }

    fn other_end(&self, index: usize, vertex: Vertex) -> Vertex {
        let (link, _) = self.links[index];
        if link.from == vertex { link.to } else { link.from }
    }

    /// How much more can leave `from` by this link, forwards or by undoing flow.
    fn room(&self, index: usize, from: Vertex, flow: &[f64]) -> f64 {
        let (link, value) = self.links[index];
        if link.from == from { value - flow[index] } else { flow[index] }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Onward {
    Unreached,
    Along(usize),
    Arrived,
}
