//! Tiny seeded instances, and their optima by brute force. Nothing here shares code with the solver.
#![allow(dead_code, reason = "each test uses a part")]

use super::brute_force::{best_outcome, each_outcome};
use hdcarp::{Arc, Instance, InstanceBuilder, Variant, Vehicle};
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
    pub fn time(&mut self) -> f64 {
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
    best_outcome(instance, variant).map(|best| best.completion)
}

/// Calls `found` with the completion times and total time of every feasible plan of a network instance.
pub fn each_plan(instance: &Instance, variant: Variant, found: &mut dyn FnMut(&[f64], f64)) {
    each_outcome(instance, variant, &mut |outcome| found(&outcome.completion, outcome.total_time));
}
