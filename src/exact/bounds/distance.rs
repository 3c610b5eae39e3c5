//! Shortest paths from and to the fleet, and the bound from how far away the tasks are.

use super::Spend;
use super::containers::Lists;
use super::network::{Network, Port, least};
use crate::exact::effort::Attempt;
use std::{cmp::Reverse, collections::BinaryHeap};

/// How far each port is from the fleet.
pub struct Reach<'a> {
    network: &'a Network<'a>,
    /// By port: the soonest that a vehicle is there, and the least time to the end of any vehicle.
    pub out: Vec<f64>,
    home: Vec<f64>,
}

/// What some tasks ask for together.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    pub demand: f64,
    /// The least cost of their services.
    pub work: f64,
    /// The soonest that one of them can start, and the least time home after one.
    pub out: f64,
    pub home: f64,
}

impl Needs {
    pub const NONE: Self = Self { demand: 0.0, work: 0.0, out: f64::INFINITY, home: f64::INFINITY };

    #[inline]
    pub fn add(&mut self, other: &Self) {
        (self.demand, self.work) = (self.demand + other.demand, self.work + other.work);
        (self.out, self.home) = (self.out.min(other.out), self.home.min(other.home));
    }
}

impl<'a> Reach<'a> {
    pub fn new(network: &'a Network<'a>, spend: Spend) -> Attempt<Self> {
        let starts = network.starts.iter().zip(&network.shifts).map(|(&start, shift)| (start, shift.begins));
        Ok(Self {
            network,
            out: distances(network, starts, false, spend)?,
            home: distances(network, network.end_ports().map(|end| (end, 0.0)), true, spend)?,
        })
    }

    pub fn needs(&self, arc: usize) -> Needs {
        let services = self.network.services(arc);
        Needs {
            demand: self.network.instance.arcs()[arc].demand,
            work: self.network.least_service(arc),
            out: least(services.clone().map(|link| self.out[link.tail.index()])).max(self.opening(arc)),
            home: least(services.map(|link| self.home[link.head.index()])),
        }
    }

    /// No task is done before a vehicle gets to it, and the tasks beyond any distance are all served after the
    /// time that it takes to get that far. With `returns`, the bound is on when all vehicles are at their ends.
    pub fn bound(&self, tasks: &[usize], returns: bool) -> f64 {
        let (network, fleet) = (self.network, &self.network.instance.fleet);
        let counted = |home: f64| if returns { home } else { 0.0 };
        let alone = |&arc: &usize| {
            least(network.services(arc).map(|link| {
                let start = self.out[link.tail.index()].max(self.opening(arc));
                start + link.cost + counted(self.home[link.head.index()])
            }))
        };
        let mut bound = tasks.iter().map(alone).fold(0.0, f64::max);
        let mut farthest_first: Vec<Needs> = tasks.iter().map(|&arc| self.needs(arc)).collect();
        farthest_first.sort_unstable_by(|a, b| b.out.total_cmp(&a.out));
        let mut beyond = Needs::NONE;
        for (needs, count) in farthest_first.iter().zip(1..) {
            beyond.add(needs);
            bound =
                bound.max(beyond.out + beyond.work / fleet.len().min(count) as f64 + counted(beyond.home));
        }
        let movers = (0..fleet.len()).filter(|&own| returns && !fleet[own].may_end_at(fleet[own].start));
        movers
            .map(|own| network.shifts[own].begins + self.home[network.starts[own].index()])
            .fold(bound, f64::max)
    }

    fn opening(&self, arc: usize) -> f64 {
        self.network.instance.arcs()[arc].earliest.map_or(0.0, |time| time - self.network.origin)
    }
}

/// By port: the least cost from one of the sources, each with a head start, or to one if `backward`.
fn distances(
    network: &Network,
    sources: impl Iterator<Item = (Port, f64)>,
    backward: bool,
    spend: Spend,
) -> Attempt<Vec<f64>> {
    let links = network.deadheads().map(|link| match backward {
        false => (link.tail.index(), (link.head, link.cost)),
        true => (link.head.index(), (link.tail, link.cost)),
    });
    let onward = Lists::new(network.port_count(), links);
    let (mut distances, mut queue) = (vec![f64::INFINITY; network.port_count()], BinaryHeap::new());
    let reach = |distances: &mut [f64], queue: &mut BinaryHeap<_>, port: Port, distance: f64| {
        if distance < distances[port.index()] {
            distances[port.index()] = distance;
            queue.push(Reverse((distance.abs().to_bits(), port)));
        }
    };
    sources.for_each(|(port, start)| reach(&mut distances, &mut queue, port, start));
    while let Some(Reverse((bits, port))) = queue.pop() {
        let distance = f64::from_bits(bits);
        if distance == distances[port.index()] {
            for &(next, cost) in onward.of(port.index()) {
                reach(&mut distances, &mut queue, next, distance + cost);
            }
            spend(100)?;
        }
    }
    Ok(distances)
}
