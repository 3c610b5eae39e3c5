//! Tiny seeded instances, and their optima by brute force. Nothing here shares code with the solver.
#![allow(dead_code, reason = "each test uses a part")]

use hdcarp::{Arc, Instance, InstanceBuilder, NodeId, Variant, Vehicle};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Which features an instance has. [`Shape::mixed`] draws them from the seed.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub tasks: usize,
    pub vehicles: usize,
    pub classes: u32,
    pub two_way: bool,
    /// The fleet is at least 95% full, and a packing exists.
    pub tight: bool,
    /// Serving some arcs is quicker than driving them.
    pub quick_service: bool,
    /// Vehicles have their own start, end and ready time.
    pub own_depots: bool,
    pub count_return: bool,
}

impl Shape {
    /// The paper's model: one-way arcs, equal vehicles, one depot.
    pub fn plain(tasks: usize, vehicles: usize) -> Self {
        let (two_way, tight, quick_service, own_depots, count_return) = Default::default();
        Self { tasks, vehicles, classes: 3, two_way, tight, quick_service, own_depots, count_return }
    }

    /// Small enough for [`brute_force`].
    pub fn mixed(seed: u64) -> Self {
        let mut dice = Dice::new(!seed);
        Self {
            tasks: 2 + dice.below(5),
            vehicles: 1 + dice.below(3),
            classes: 1 + dice.below(4) as u32,
            two_way: dice.below(2) == 0,
            tight: dice.below(3) == 0,
            quick_service: dice.below(3) == 0,
            own_depots: dice.below(3) == 0,
            count_return: dice.below(5) == 0,
        }
    }

    /// A feasible instance on a strongly connected network, with loops, parallel arcs, zero times and ties.
    pub fn builder(self, seed: u64) -> InstanceBuilder {
        let mut dice = Dice::new(seed);
        let nodes = 3 + self.tasks / 2;
        let mut builder = Instance::builder();
        builder.depot(0).count_return(self.count_return);
        for node in 0..nodes {
            builder.arc(Arc::new(node, (node + 1) % nodes, dice.time()));
            builder.arc(Arc::new(node, dice.below(nodes), dice.time()));
        }
        let mut loads = vec![0.0; self.vehicles];
        for task in 0..self.tasks {
            let (time, demand) = (dice.time(), (1 + dice.below(9)) as f64);
            let service = |dice: &mut Dice, time| dice.time() + if self.quick_service { 0.0 } else { time };
            let class = 1 + dice.below(self.classes as usize) as u32;
            let mut arc = Arc::new(dice.below(nodes), dice.below(nodes), time).class(class).demand(demand);
            arc = arc.service(service(&mut dice, time));
            if self.two_way && dice.below(2) == 0 {
                let back = dice.time();
                arc = arc.two_way().reverse_time(back).reverse_service(service(&mut dice, back));
            }
            builder.arc(arc);
            loads[task % self.vehicles] += demand;
        }
        builder.capacity(loads.iter().copied().fold(0.0, f64::max) * 1.5);
        for load in loads {
            let mut vehicle = if self.tight { Vehicle::new().capacity(load * 1.04) } else { Vehicle::new() };
            if self.own_depots {
                vehicle = vehicle.start(dice.below(nodes)).end(dice.below(nodes)).ready(dice.time());
            }
            builder.vehicle(vehicle);
        }
        builder
    }

    pub fn instance(self, seed: u64) -> Instance {
        self.builder(seed).build().expect("the instance is well-formed")
    }
}

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.0.next_u64() % bound as u64) as usize
    }

    /// Tenths, so that sums often tie but for rounding.
    fn time(&mut self) -> f64 {
        self.below(30) as f64 / 10.0
    }
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * a.abs().max(b.abs())
}

pub fn all_close(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| close(*a, *b))
}

/// Whether `a` is lexicographically smaller than `b`.
pub fn precedes(a: &[f64], b: &[f64]) -> bool {
    a.iter().zip(b).find(|(a, b)| !close(**a, **b)).is_some_and(|(a, b)| a < b)
}

/// The optimal completion times, or `None` if no plan is feasible. Deadlines count; slack does not.
pub fn brute_force(instance: &Instance, variant: Variant) -> Option<Vec<f64>> {
    let mut best: Option<Vec<f64>> = None;
    each_plan(instance, variant, &mut |completion, _| {
        if best.as_ref().is_none_or(|best| precedes(completion, best)) {
            best = Some(completion.to_vec());
        }
    });
    best
}

/// Calls `found` with the completion times and total time of every feasible plan of a network instance.
pub fn each_plan(instance: &Instance, variant: Variant, found: &mut dyn FnMut(&[f64], f64)) {
    let mut nodes: Vec<&NodeId> = instance.arcs().iter().flat_map(|arc| [&arc.from, &arc.to]).collect();
    nodes.sort();
    nodes.dedup();
    let index = |id: &NodeId| nodes.binary_search(&id).expect("an arc touches the node");
    let mut distance = vec![vec![f64::INFINITY; nodes.len()]; nodes.len()];
    let mut passes = Vec::new();
    for (number, arc) in instance.arcs().iter().enumerate() {
        for reversed in [false, true].into_iter().filter(|&reversed| arc.two_way || !reversed) {
            let [from, to] = if reversed { [&arc.to, &arc.from] } else { [&arc.from, &arc.to] }.map(index);
            distance[from][to] = distance[from][to].min(arc.duration(false, reversed));
            if arc.class > 0 {
                passes.push((1u128 << number, arc, from, to, arc.duration(true, reversed)));
            }
        }
    }
    for via in 0..nodes.len() {
        distance[via][via] = 0.0;
        for (from, to) in (0..nodes.len()).flat_map(|from| (0..nodes.len()).map(move |to| (from, to))) {
            distance[from][to] = distance[from][to].min(distance[from][via] + distance[via][to]);
        }
    }
    let fleet = (instance.vehicles().iter())
        .map(|vehicle| {
            let [start, end] =
                [&vehicle.start, &vehicle.end].map(|own| index(own.as_ref().or(instance.depot()).unwrap()));
            let room = vehicle.capacity.or(instance.capacity()).unwrap_or(f64::INFINITY) * (1.0 + 1e-9);
            (Position { node: start, clock: vehicle.ready, room, class: 0 }, end)
        })
        .collect();
    let left = passes.iter().fold(0, |set, pass| set | pass.0);
    let mut walk = Walk { instance, variant, distance, passes, fleet, found };
    walk.extend(0, walk.fleet[0].0, left, &mut vec![0.0; instance.classes()], 0.0);
}

#[derive(Clone, Copy)]
struct Position {
    node: usize,
    clock: f64,
    room: f64,
    class: u32,
}

struct Walk<'a> {
    instance: &'a Instance,
    variant: Variant,
    distance: Vec<Vec<f64>>,
    /// The arc as a bit, the arc, from, to and service time.
    passes: Vec<(u128, &'a Arc, usize, usize, f64)>,
    /// Each vehicle's start and end.
    fleet: Vec<(Position, usize)>,
    found: &'a mut dyn FnMut(&[f64], f64),
}

impl Walk<'_> {
    fn extend(&mut self, vehicle: usize, at: Position, left: u128, completion: &mut [f64], total: f64) {
        for pass in 0..self.passes.len() {
            let (bit, arc, from, to, service) = self.passes[pass];
            if left & bit != 0
                && arc.demand <= at.room
                && (self.variant == Variant::U || arc.class >= at.class)
            {
                let clock = at.clock + self.distance[at.node][from] + service;
                let (next, class) = (
                    Position { node: to, clock, room: at.room - arc.demand, class: arc.class },
                    arc.class as usize - 1,
                );
                let before = completion[class];
                completion[class] = before.max(clock);
                self.extend(vehicle, next, left & !bit, completion, total);
                completion[class] = before;
            }
        }
        let (start, end) = self.fleet[vehicle];
        let home = at.clock + self.distance[at.node][end];
        if home.is_infinite() || (left != 0 && vehicle + 1 == self.fleet.len()) {
            return;
        }
        let mut completion = completion.to_vec();
        let return_counts = self.instance.counts_return() && (at.class > 0 || start.node != end);
        if let Some(last) = completion.last_mut().filter(|_| return_counts) {
            *last = last.max(home);
        }
        let total = total + (home - start.clock);
        let late = |rule: &hdcarp::ClassRule| {
            completion
                .get(rule.class as usize - 1)
                .zip(rule.deadline)
                .is_some_and(|(time, due)| *time > due * (1.0 + 1e-9))
        };
        if let Some(&(next, _)) = self.fleet.get(vehicle + 1) {
            self.extend(vehicle + 1, next, left, &mut completion, total);
        } else if !self.instance.class_rules().iter().any(late) {
            (self.found)(&completion, total);
        }
    }
}
