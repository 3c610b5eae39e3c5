//! Shortest paths from many sources at once, and the bound from how far away the tasks are.

use crate::exact::effort::{Attempt, Effort};
use crate::model::{Edge, Graph, Node};
use crate::paths::{Place, Problem, Task};
use std::{cmp::Reverse, collections::BinaryHeap};

/// The network, with each edge at the least time that a pass over it takes.
pub struct Streets<'a> {
    pub problem: &'a Problem<'a>,
    /// By arc, where that can be quicker than driving: the service time of each direction.
    services: Vec<[f64; 2]>,
}

/// The time from a source, and the source's group.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub time: f64,
    pub group: Node,
}

impl<'a> Streets<'a> {
    pub fn new(problem: &'a Problem<'a>, effort: &mut Effort) -> Attempt<Self> {
        let mut services = Vec::new();
        if !problem.dropping_is_safe {
            services.resize(problem.instance.arcs().len(), [f64::INFINITY; 2]);
            for task in problem.tasks() {
                services[problem.arc(task)] =
                    [false, true].map(|back| problem.pass(task.visit(back)).service);
            }
        }
        effort.spend(4 * services.len())?;
        Ok(Self { problem, services })
    }

    #[inline]
    pub fn time(&self, edge: &Edge) -> f64 {
        let service = self.services.get(edge.arc as usize).map(|both| both[usize::from(edge.reversed)]);
        service.map_or(edge.time, |service| service.min(edge.time))
    }

    pub fn node(&self, place: Place) -> Node {
        self.problem.nodes[place.index()]
    }

    /// Where a task starts and ends, in its own direction.
    pub fn ends(&self, task: Task) -> [Node; 2] {
        let pass = self.problem.pass(task.visit(false));
        [pass.from, pass.to].map(|place| self.node(place))
    }

    /// By node: the time from the nearest of some places, each with a head start.
    fn times_from(
        &self,
        graph: &Graph,
        sources: impl Iterator<Item = (Place, f64)>,
        effort: &mut Effort,
    ) -> Attempt<Vec<f64>> {
        let sources = sources.map(|(place, time)| (self.node(place), Arrival { time, group: Node::new(0) }));
        let edges = |node| graph.edges(node).iter().map(|edge| (edge.node, self.time(edge)));
        let arrivals = nearest::<1, _>(graph.node_count(), sources, edges, effort)?;
        Ok(arrivals.iter().map(|[arrival]| arrival.time).collect())
    }
}

/// By node: the arrivals from the `N` nearest groups of sources, nearest first. Missing ones take for ever.
pub fn nearest<const N: usize, Edges: Iterator<Item = (Node, f64)>>(
    nodes: usize,
    sources: impl Iterator<Item = (Node, Arrival)>,
    edges: impl Fn(Node) -> Edges,
    effort: &mut Effort,
) -> Attempt<Vec<[Arrival; N]>> {
    let mut arrivals = vec![[Arrival { time: f64::INFINITY, group: Node::new(nodes) }; N]; nodes];
    // Keeps an arrival in place of a later one from its group, or else of the last, and says whether it did.
    let record = |known: &mut [Arrival; N], new: Arrival| {
        let slot = known.iter().position(|old| old.group == new.group).unwrap_or(N - 1);
        let is_sooner = new.time < known[slot].time;
        if is_sooner {
            known[slot] = new;
            known.sort_unstable_by(|a, b| a.time.total_cmp(&b.time));
        }
        is_sooner
    };
    let entry = |node, Arrival { time, group }| Reverse((f64::to_bits(time), node, group));
    let mut queue = BinaryHeap::new();
    for (node, arrival) in sources {
        if record(&mut arrivals[node.index()], arrival) {
            queue.push(entry(node, arrival));
        }
    }
    while let Some(Reverse((bits, node, group))) = queue.pop() {
        effort.spend(100)?;
        if arrivals[node.index()].iter().any(|known| known.group == group && known.time.to_bits() == bits) {
            for (next, time) in edges(node) {
                let arrival = Arrival { time: f64::from_bits(bits) + time, group };
                if record(&mut arrivals[next.index()], arrival) {
                    queue.push(entry(next, arrival));
                }
            }
        }
    }
    Ok(arrivals)
}

/// How far each node is from the fleet.
pub struct Reach<'a> {
    problem: &'a Problem<'a>,
    /// By node: the soonest that a vehicle is there.
    out: Vec<f64>,
    /// By node, if the way home counts: the time to the nearest end of a vehicle.
    home: Vec<f64>,
}

impl<'a> Reach<'a> {
    pub fn new(streets: &Streets<'a>, effort: &mut Effort) -> Attempt<Self> {
        let problem = streets.problem;
        let starts = problem.vehicles.iter().map(|truck| (truck.start, truck.ready));
        let mut reach =
            Self { problem, out: streets.times_from(&problem.graph, starts, effort)?, home: Vec::new() };
        if problem.return_level.is_some() {
            let ends = problem.vehicles.iter().map(|truck| (truck.end, 0.0));
            reach.home = streets.times_from(&problem.graph.backward(), ends, effort)?;
        }
        Ok(reach)
    }

    /// No task is done before a vehicle gets to it, and the tasks beyond any distance are all served after the
    /// time that it takes to get that far.
    pub fn bound(&self, tasks: &[Task], returns: bool, effort: &mut Effort) -> Attempt<f64> {
        let problem = self.problem;
        let out = |place: Place| self.out[problem.nodes[place.index()].index()];
        let home = |place: Place| if returns { self.home[problem.nodes[place.index()].index()] } else { 0.0 };
        let mut bound = 0.0f64;
        let mut by_distance = Vec::with_capacity(tasks.len());
        for &task in tasks {
            let [forth, back] = [false, true].map(|reversed| problem.pass(task.visit(reversed)));
            let [one, other] = [forth, back].map(|pass| out(pass.from) + pass.service + home(pass.to));
            bound = bound.max(one.min(other));
            let (out, home) = (out(forth.from).min(out(back.from)), home(forth.to).min(home(back.to)));
            by_distance.push((out, problem.least_service(task), home));
            effort.spend(50)?;
        }
        by_distance.sort_unstable_by_key(|&(out, ..)| Reverse(out.to_bits()));
        let (mut work, mut nearest_home) = (0.0, f64::INFINITY);
        for (&(out, service, home), count) in by_distance.iter().zip(1..) {
            (work, nearest_home) = (work + service, nearest_home.min(home));
            bound = bound.max(out + work / problem.vehicles.len().min(count) as f64 + nearest_home);
        }
        let movers = problem.vehicles.iter().filter(|truck| returns && truck.start != truck.end);
        Ok(movers.map(|truck| truck.ready + home(truck.start)).fold(bound, f64::max))
    }
}
