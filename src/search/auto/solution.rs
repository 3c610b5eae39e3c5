//! The routes that one annealer works on, with their costs and the position of every task.

use super::cost::CostEvaluator;
use super::moves::Scan;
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

pub struct Solution<'a> {
    pub routes: Vec<Route>,
    pub costs: Vec<f64>,
    /// How many more vehicles may be put to use.
    pub spare_vehicles: isize,
    /// Where the fast path of insertion applies.
    pub scan: Option<Scan<'a>>,
    /// By task: its route and position.
    positions: Vec<(u32, u32)>,
}

impl<'a> Solution<'a> {
    pub fn new(problem: &Problem, scan: Option<Scan<'a>>) -> Self {
        let positions = vec![ABSENT; problem.task_count() + problem.refills().len()];
        Self { routes: Vec::new(), costs: Vec::new(), spare_vehicles: 0, scan, positions }
    }

    /// Takes on these routes, which need not be the whole fleet, nor hold every task.
    pub fn load(
        &mut self,
        problem: &Problem,
        evaluator: &CostEvaluator,
        routes: Vec<Route>,
        spare_vehicles: usize,
    ) {
        self.unload();
        (self.routes, self.spare_vehicles) = (routes, spare_vehicles as isize);
        self.scan.iter_mut().for_each(|scan| scan.reset(self.routes.len()));
        for route in 0..self.routes.len() {
            self.index(problem, route, 0);
        }
        self.reprice(problem, evaluator);
    }

    /// Gives its routes back.
    pub fn unload(&mut self) -> Vec<Route> {
        for visit in self.routes.iter().flat_map(Route::visits) {
            self.positions[visit.task().index()] = ABSENT;
        }
        std::mem::take(&mut self.routes)
    }

    pub fn reprice(&mut self, problem: &Problem, evaluator: &CostEvaluator) {
        self.costs.clear();
        self.costs.extend(self.routes.iter().map(|route| evaluator.cost(problem, route)));
    }

    /// Catches up with a route that has changed after position `keep`.
    pub fn index(&mut self, problem: &Problem, index: usize, keep: usize) {
        let route = &mut self.routes[index];
        for (stop, position) in route.stops()[keep + 1..=route.len()].iter().zip(keep + 1..) {
            self.positions[stop.visit.task().index()] = (index as u32, position as u32);
        }
        if problem.has_two_way {
            route.time_backwards(problem);
        }
        self.mark_changed(index);
    }

    #[inline]
    pub fn mark_changed(&mut self, route: usize) {
        if let Some(scan) = &mut self.scan {
            scan.mark_changed(route);
        }
    }

    /// The cut just after a task, if it is on one of these routes. It must not be a refill.
    #[inline]
    pub fn find(&self, task: Task) -> Option<Cut> {
        let (route, position) = self.positions[task.index()];
        (position > 0).then_some(Cut { route: route as usize, after: position as usize })
    }

    /// The stops on the two sides of a cut.
    #[inline]
    pub fn sides(&self, cut: Cut) -> (&Stop, &Stop) {
        let stops = self.routes[cut.route].stops();
        (&stops[cut.after], &stops[cut.after + 1])
    }

    /// The cut at the end of this cut's route.
    #[inline]
    pub fn end(&self, cut: Cut) -> Cut {
        cut.at(self.routes[cut.route].len())
    }
}
