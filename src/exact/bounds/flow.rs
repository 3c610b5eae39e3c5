//! The deadheading that balance requires: a vehicle leaves a node as often as it enters it.
//!
//! Give the nodes potentials that rise along no edge by more than its time. A deadhead then takes at least the
//! rise from its start to its end, and over a route those rises add up to terms of its tasks and its two ends.
//! Any such potentials give a bound. The best are the duals of a minimum-cost flow, which is how they are found.

use super::streets::Streets;
use crate::exact::effort::{Attempt, Effort};
use crate::model::Node;
use crate::paths::{Problem, Task};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Whole numbers make the test for a tight link exact.
type Ticks = i64;

/// All the times of a network together.
const TOTAL_TICKS: f64 = (1u64 << 48) as f64;
const UNLIMITED: i32 = i32::MAX / 2;
/// The share of each term that is given up, so that rounding in a sum cannot raise the bound.
const ROUNDING: f64 = 1e-11;

pub struct Potentials {
    /// By node.
    ticks: Vec<Ticks>,
    tick: f64,
}

impl Potentials {
    #[inline]
    pub fn rise(&self, from: Node, to: Node) -> f64 {
        (self.ticks[to.index()] - self.ticks[from.index()]) as f64 * self.tick
    }

    /// An amount of work, and a time for each vehicle. The times at which the vehicles in use are done with the
    /// tasks add up to at least the work and their own times, and to that plus what deadheads take beyond their rise.
    pub fn work(&self, problem: &Problem, tasks: &[Task], returns: bool) -> (f64, Vec<f64>) {
        let node = |place: crate::paths::Place| problem.nodes[place.index()];
        let rise = |from, to| {
            let rise = self.rise(node(from), node(to));
            rise - ROUNDING * rise.abs()
        };
        let passes = |task| problem.visits(task).map(|visit| problem.pass(visit));
        let term = |&task| {
            passes(task).map(|pass| pass.service + rise(pass.to, pass.from)).fold(f64::INFINITY, f64::min)
        };
        let heads = tasks.iter().flat_map(|&task| passes(task)).map(|pass| pass.to);
        let lowest = heads.min_by_key(|&place| self.ticks[node(place).index()]).filter(|_| !returns);
        let own =
            problem.vehicles.iter().map(|truck| truck.ready + rise(truck.start, lowest.unwrap_or(truck.end)));
        (tasks.iter().map(term).sum(), own.collect())
    }
}

/// Good potentials for these tasks: the best, unless most of the effort that is left runs out first.
pub fn potentials(
    streets: &Streets,
    tasks: &[Task],
    returns: bool,
    effort: &mut Effort,
) -> Attempt<Potentials> {
    let reserve = effort.left() / 4;
    let (mut flow, tick) = Flow::new(streets, tasks, returns, effort)?;
    while effort.left() >= reserve && flow.raise_potentials(effort)? {
        flow.augment(effort)?;
    }
    Ok(Potentials { ticks: flow.potentials, tick })
}

/// An edge of the residual network. Links `2i` and `2i + 1` are each other's reverse.
struct Link {
    head: u32,
    room: i32,
    cost: Ticks,
    /// The next link from the same node.
    sibling: u32,
}

const NONE: u32 = u32::MAX;

/// The primal-dual method. The node after those of the network takes in the routes that may end anywhere.
struct Flow {
    links: Vec<Link>,
    /// By node: its first link, the flow that must still leave it, and its potential.
    first: Vec<u32>,
    excess: Vec<i32>,
    potentials: Vec<Ticks>,
}

impl Flow {
    /// The network with no flow, and the time of one tick.
    fn new(streets: &Streets, tasks: &[Task], returns: bool, effort: &mut Effort) -> Attempt<(Self, f64)> {
        let (problem, graph) = (streets.problem, &streets.problem.graph);
        let services = |task: Task| [false, true].map(|reversed| problem.pass(task.visit(reversed)).service);
        let total = graph.nodes().flat_map(|node| graph.edges(node)).map(|edge| edge.time).sum::<f64>()
            + tasks.iter().flat_map(|&task| services(task)).sum::<f64>();
        let tick = total.max(1.0) / TOTAL_TICKS;
        let (anywhere, nodes) = (Node::new(graph.node_count()), graph.node_count() + 1);
        let mut flow = Self {
            links: Vec::new(),
            first: vec![NONE; nodes],
            excess: vec![0; nodes],
            potentials: vec![0; nodes],
        };
        for node in graph.nodes() {
            for edge in graph.edges(node) {
                flow.link(node, edge.node, UNLIMITED, (streets.time(edge) / tick) as Ticks);
            }
            effort.spend(50)?;
        }
        let mut is_head = vec![false; nodes];
        for &task in tasks {
            let ([mut from, mut to], [forth, back]) = (streets.ends(task), services(task));
            if problem.visits(task).count() == 2 {
                if back < forth {
                    (from, to) = (to, from);
                }
                // Two units of flow against the quicker direction turn the task round.
                flow.link(to, from, 2, ((forth - back).abs() / 2.0 / tick) as Ticks);
                is_head[from.index()] = true;
            }
            is_head[to.index()] = true;
            flow.require(to, from);
            effort.spend(30)?;
        }
        for head in graph.nodes().filter(|node| !returns && is_head[node.index()]) {
            flow.link(head, anywhere, UNLIMITED, 0);
        }
        for truck in &problem.vehicles {
            flow.require(streets.node(truck.start), if returns { streets.node(truck.end) } else { anywhere });
        }
        Ok((flow, tick))
    }

    fn link(&mut self, from: Node, to: Node, room: i32, cost: Ticks) {
        for (tail, head, room, cost) in [(from, to, room, cost), (to, from, 0, -cost)] {
            let sibling = std::mem::replace(&mut self.first[tail.index()], self.links.len() as u32);
            self.links.push(Link { head: head.index() as u32, room, cost, sibling });
        }
    }

    /// One more unit must leave `source`, and one more reach `sink`.
    fn require(&mut self, source: Node, sink: Node) {
        self.excess[source.index()] += 1;
        self.excess[sink.index()] -= 1;
    }

    #[inline]
    fn reduced_cost(&self, tail: usize, link: &Link) -> Ticks {
        link.cost + self.potentials[tail] - self.potentials[link.head as usize]
    }

    /// Makes the shortest paths from the nodes with an excess tight. Says whether one leads to a node that lacks flow.
    fn raise_potentials(&mut self, effort: &mut Effort) -> Attempt<bool> {
        let mut distances: Vec<Ticks> =
            self.excess.iter().map(|&excess| if excess > 0 { 0 } else { Ticks::MAX }).collect();
        // Most links are tight after a few rounds, and their heads need no place in the queue.
        let mut level: Vec<usize> = (0..distances.len()).filter(|&node| distances[node] == 0).collect();
        let mut queue = BinaryHeap::new();
        let lacking = self.excess.iter().filter(|&&excess| excess < 0).count();
        let (mut reached, mut radius) = (0, 0);
        while reached < lacking {
            let Some(node) = level.pop() else {
                let Some(Reverse((distance, node))) = queue.pop() else { break };
                if distance == distances[node] {
                    radius = distance;
                    level.push(node);
                }
                continue;
            };
            reached += usize::from(self.excess[node] < 0);
            let mut next = self.first[node];
            while let Some(link) = self.links.get(next as usize) {
                let (head, distance) = (link.head as usize, radius + self.reduced_cost(node, link));
                if link.room > 0 && distance < distances[head] {
                    distances[head] = distance;
                    if distance == radius { level.push(head) } else { queue.push(Reverse((distance, head))) }
                }
                next = link.sibling;
            }
            effort.spend(80)?;
        }
        if reached == 0 || self.potentials.iter().any(|&potential| potential > Ticks::MAX / 8) {
            return Ok(false);
        }
        for (potential, distance) in self.potentials.iter_mut().zip(distances) {
            *potential += distance.min(radius);
        }
        Ok(true)
    }

    /// Sends flow along tight paths, depth first, until the search finds no more.
    fn augment(&mut self, effort: &mut Effort) -> Attempt<()> {
        let mut untried = self.first.clone();
        let mut on_path = vec![false; untried.len()];
        let mut path: Vec<usize> = Vec::new();
        for source in 0..untried.len() {
            while self.excess[source] > 0 {
                effort.spend(8)?;
                let node = path.last().map_or(source, |&link| self.links[link].head as usize);
                if self.excess[node] < 0 {
                    let rooms = path.iter().map(|&link| self.links[link].room);
                    let amount = rooms.fold(self.excess[source].min(-self.excess[node]), i32::min);
                    self.excess[source] -= amount;
                    self.excess[node] += amount;
                    for link in path.drain(..) {
                        self.links[link].room -= amount;
                        self.links[link ^ 1].room += amount;
                        on_path[self.links[link].head as usize] = false;
                    }
                } else if let Some(link) = self.links.get(untried[node] as usize) {
                    let head = link.head as usize;
                    if link.room > 0
                        && head != source
                        && !on_path[head]
                        && untried[head] != NONE
                        && self.reduced_cost(node, link) == 0
                    {
                        on_path[head] = true;
                        path.push(untried[node] as usize);
                    } else {
                        untried[node] = link.sibling;
                    }
                } else if path.pop().is_some() {
                    on_path[node] = false;
                } else {
                    break;
                }
            }
        }
        Ok(())
    }
}
