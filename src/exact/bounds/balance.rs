//! The deadheading that balance requires: a vehicle leaves a node as often as it enters it.
//!
//! Give the ports potentials that rise along no link by more than its cost. A deadhead then costs at least the
//! rise from its start to its end, and over a route those rises add up to terms of its tasks and its two ends.
//! Any such potentials give a bound. The best are the duals of a minimum-cost flow, which is how they are found.

use super::ROUNDING;
use super::network::{Network, Port, least};
use super::shifts::{Shift, time_for};
use crate::exact::effort::{Attempt, Effort};
use std::{cmp::Reverse, collections::BinaryHeap};

/// Whole numbers make the test for a tight link exact.
type Ticks = i64;

/// All the costs of a network together.
const TOTAL_TICKS: f64 = (1u64 << 48) as f64;
const UNLIMITED: i32 = i32::MAX / 2;

/// The routes in use cost at least as much as `tasks` and their own entries of `vehicles` together.
pub struct Costs {
    tasks: f64,
    vehicles: Vec<f64>,
}

impl Costs {
    /// The costs of serving these tasks, and of going home if the vehicles are to return. The potentials are the
    /// best, unless most of the effort that is left runs out first.
    pub fn new(network: &Network, tasks: &[usize], returns: bool, effort: &mut Effort) -> Attempt<Self> {
        let ends: Vec<Port> = match returns {
            true => network.end_ports().collect(),
            false => tasks.iter().flat_map(|&arc| network.services(arc)).map(|link| link.head).collect(),
        };
        // Where a node is one port, a vehicle with one end has one port to end at.
        let own_end = |vehicle: usize| {
            let end = network.instance.fleet[vehicle].only_end();
            end.filter(|_| returns && !network.instance.has_turn_rules()).map(|end| Port::new(end.index()))
        };
        let reserve = effort.left() / 4;
        let (mut flow, tick) = Flow::new(network, tasks, &ends, effort)?;
        for (vehicle, start) in network.starts.iter().enumerate() {
            flow.require(start.index(), own_end(vehicle).map_or(network.port_count(), Port::index));
        }
        while effort.left() >= reserve && flow.raise_potentials(effort)? {
            flow.augment(effort)?;
        }
        let rise = |from: Port, to: Port| {
            let rise = (flow.potentials[to.index()] - flow.potentials[from.index()]) as f64 * tick;
            rise - ROUNDING * rise.abs()
        };
        let lowest = ends.iter().copied().min_by_key(|port| flow.potentials[port.index()]);
        let of_task = |&arc| least(network.services(arc).map(|link| link.cost + rise(link.head, link.tail)));
        let of_vehicle = |(vehicle, &start)| own_end(vehicle).or(lowest).map_or(0.0, |end| rise(start, end));
        Ok(Self {
            tasks: tasks.iter().map(of_task).sum(),
            vehicles: network.starts.iter().enumerate().map(of_vehicle).collect(),
        })
    }

    /// A bound on the cost of all routes, if they return.
    pub fn total(&self) -> f64 {
        self.tasks + self.vehicles.iter().sum::<f64>()
    }

    /// A bound on when the last route is done: a vehicle's own cost is as good as a later start.
    pub fn completion(&self, shifts: &[Shift]) -> f64 {
        let delayed = |(shift, cost): (&Shift, &f64)| Shift {
            begins: shift.begins + cost / shift.weight,
            ends: f64::INFINITY,
            weight: shift.weight,
        };
        time_for(&shifts.iter().zip(&self.vehicles).map(delayed).collect::<Vec<_>>(), self.tasks)
    }
}

/// An edge of the residual network. Those numbered `2i` and `2i + 1` are each other's reverse.
struct Edge {
    head: u32,
    room: i32,
    cost: Ticks,
    /// The next link from the same node.
    sibling: u32,
}

const NONE: u32 = u32::MAX;

/// The primal-dual method. The node after those of the network takes in the routes that may end anywhere.
struct Flow {
    links: Vec<Edge>,
    /// By node: its first link, the flow that must still leave it, and its potential.
    first: Vec<u32>,
    excess: Vec<i32>,
    potentials: Vec<Ticks>,
}

impl Flow {
    /// The network with no flow and no vehicles, and the cost of one tick.
    fn new(network: &Network, tasks: &[usize], ends: &[Port], effort: &mut Effort) -> Attempt<(Self, f64)> {
        let services = tasks.iter().flat_map(|&arc| network.services(arc));
        let total: f64 = network.deadheads().chain(services).map(|link| link.cost).sum();
        let tick = if total > 1e-200 { total } else { 1.0 } / TOTAL_TICKS;
        let (anywhere, nodes) = (network.port_count(), network.port_count() + 1);
        let mut flow = Self {
            links: Vec::new(),
            first: vec![NONE; nodes],
            excess: vec![0; nodes],
            potentials: vec![0; nodes],
        };
        for link in network.deadheads() {
            flow.link(link.tail.index(), link.head.index(), UNLIMITED, (link.cost / tick) as Ticks);
            effort.spend(20)?;
        }
        for &arc in tasks {
            let Some(quicker) = network.services(arc).min_by(|a, b| a.cost.total_cmp(&b.cost)) else {
                continue;
            };
            let (tail, head) = (quicker.tail.index(), quicker.head.index());
            for other in
                network.services(arc).filter(|other| (other.head, other.tail) == (quicker.tail, quicker.head))
            {
                // Two units of flow against the quicker direction turn the task round.
                flow.link(head, tail, 2, ((other.cost - quicker.cost) / 2.0 / tick) as Ticks);
            }
            flow.require(head, tail);
            effort.spend(30)?;
        }
        let mut is_end = vec![false; nodes];
        ends.iter().for_each(|end| is_end[end.index()] = true);
        (0..anywhere).filter(|&port| is_end[port]).for_each(|end| flow.link(end, anywhere, UNLIMITED, 0));
        Ok((flow, tick))
    }

    fn link(&mut self, from: usize, to: usize, room: i32, cost: Ticks) {
        for (tail, head, room, cost) in [(from, to, room, cost), (to, from, 0, -cost)] {
            let sibling = std::mem::replace(&mut self.first[tail], self.links.len() as u32);
            self.links.push(Edge { head: head as u32, room, cost, sibling });
        }
    }

    /// One more unit must leave `source`, and one more reach `sink`.
    fn require(&mut self, source: usize, sink: usize) {
        self.excess[source] += 1;
        self.excess[sink] -= 1;
    }

    #[inline]
    fn reduced_cost(&self, tail: usize, link: &Edge) -> Ticks {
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
