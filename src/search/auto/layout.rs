//! The routes that one annealer works on, with their costs and the position of every task.

use super::pricing::Pricing;
use crate::paths::{Problem, Task};
use crate::routes::{Route, Stop};

/// The link between positions `after` and `after + 1` of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    pub route: usize,
    pub after: usize,
}

impl Cut {
    /// The cut at another position of the same route.
    pub fn at(self, after: usize) -> Self {
        Self { after, ..self }
    }
}

const ABSENT: (u32, u32) = (0, 0);

pub struct Layout {
    pub routes: Vec<Route>,
    pub costs: Vec<f64>,
    /// By task: its route and position.
    seats: Vec<(u32, u32)>,
}

impl Layout {
    pub fn new(problem: &Problem) -> Self {
        Self { routes: Vec::new(), costs: Vec::new(), seats: vec![ABSENT; problem.task_count()] }
    }

    /// Takes on these routes, which need not be the whole fleet, nor hold every task.
    pub fn load(&mut self, problem: &Problem, pricing: &Pricing, routes: Vec<Route>) {
        self.seats.fill(ABSENT);
        self.routes = routes;
        for route in 0..self.routes.len() {
            self.reseat(problem, route, 0);
        }
        self.reprice(pricing);
    }

    pub fn reprice(&mut self, pricing: &Pricing) {
        self.costs.clear();
        self.costs.extend(self.routes.iter().map(|route| pricing.route(route)));
    }

    /// Catches up with a route that has changed after position `keep`.
    pub fn reseat(&mut self, problem: &Problem, index: usize, keep: usize) {
        let route = &mut self.routes[index];
        for (stop, position) in route.stops()[keep + 1..=route.len()].iter().zip(keep + 1..) {
            self.seats[stop.visit.task().index()] = (index as u32, position as u32);
        }
        if problem.has_two_way {
            route.reflect(problem);
        }
    }

    /// The cut just after a task, if it is on one of these routes.
    #[inline]
    pub fn find(&self, task: Task) -> Option<Cut> {
        let (route, position) = self.seats[task.index()];
        (position > 0).then_some(Cut { route: route as usize, after: position as usize })
    }

    /// The stops on the two sides of a cut.
    #[inline]
    pub fn sides(&self, cut: Cut) -> (&Stop, &Stop) {
        let stops = self.routes[cut.route].stops();
        (&stops[cut.after], &stops[cut.after + 1])
    }
}
