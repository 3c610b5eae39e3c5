//! Both labellings against a walk along every ng-route.

use super::network::Network;
use super::{Pricer, Pricing};
use crate::exact::duals::Dual;
use crate::exact::effort::Effort;
use crate::exact::enumeration::Enumeration;
use crate::exact::partition;
use crate::exact::relaxation::{Relaxation, later_levels_only_delay};
use crate::exact::set::Set;
use crate::exact::state_graph::{StateGraph, StateId};
use crate::exact::tests::for_solved_runs;
use crate::random::Random;

struct Walk<'w> {
    network: &'w Network<'w>,
    limits: Vec<f64>,
    duals: &'w [Dual],
    /// By kind.
    best_profit: Vec<Dual>,
}

impl Walk<'_> {
    /// Tries every way to get to a state by a time, given what the rest of the route remembers and gains.
    fn back_from(&mut self, state: StateId, latest: f64, remembered: Set, profit: Dual) {
        let (graph, latest) = (self.network.graph, latest.min(self.limits[state.index()]));
        if latest < graph.state(state).earliest {
            return;
        }
        let Some(task) = graph.state(state).visit.map(|visit| visit.task().index()) else {
            self.best_profit[state.index()] = self.best_profit[state.index()].max(profit);
            return;
        };
        if remembered >> task & 1 == 0 {
            let remembered = remembered & self.network.neighbourhoods[task] | 1 << task;
            for step in &graph.previous[state.index()] {
                self.back_from(step.state, latest - step.time, remembered, profit + self.duals[task]);
            }
        }
    }
}

/// By kind.
fn plain_best_profits(relaxation: &Relaxation, network: &Network, duals: &[Dual]) -> Vec<Dual> {
    let (graph, best_profit) = (network.graph, vec![0; relaxation.kinds.len()]);
    let mut walk = Walk { network, limits: graph.limits(relaxation), duals, best_profit };
    for state in graph.ids().filter(|&state| graph.state(state).may_end) {
        let homes = relaxation
            .kinds
            .iter()
            .map(|kind| relaxation.deadhead(graph.state(state).place, kind.vehicle.end));
        let latest = match relaxation.counts_return() {
            true => relaxation.due[relaxation.top] - homes.fold(f64::INFINITY, f64::min),
            false => f64::INFINITY,
        };
        walk.back_from(state, latest, 0, 0);
    }
    walk.best_profit
}

/// The graph of the last level, with the paths through the first fixed if they can be.
fn graph(relaxation: &Relaxation, effort: &mut Effort) -> StateGraph {
    let mut fixed = StateGraph::starts(relaxation);
    if relaxation.level > 0 && later_levels_only_delay(relaxation.problem) {
        let earlier = Relaxation::new(effort.run, 0, 0).unwrap();
        let free = fixed.with_free_tasks(&earlier, effort).unwrap();
        let routes = Enumeration::new(&earlier, &free, None, effort).unwrap();
        let useful = partition::useful(&earlier, &routes, usize::MAX, effort).unwrap();
        fixed = routes.paths_to(&earlier, &useful, usize::MAX, effort).unwrap();
    }
    fixed.with_free_tasks(relaxation, effort).unwrap()
}

#[test]
fn exact_pricing_finds_the_best_profit_and_heuristic_pricing_mostly_does() {
    let (mut random, mut searches, mut ties, mut prefixes) = (Random::new(0), 0, 0, 0);
    for_solved_runs(30, |effort, name| {
        let last = effort.run.problem.levels() - 1;
        let relaxation = Relaxation::new(effort.run, last, last).unwrap();
        // The walk takes too long on longer routes.
        if relaxation.problem.vehicles.len() < 3 {
            return;
        }
        let graph = graph(&relaxation, effort);
        let mut pricer = Pricer::new(&relaxation, &graph);
        pricer.set_due_times(&relaxation, effort).unwrap();
        prefixes += pricer.network.prefixes.len() - relaxation.kinds.len();
        for _ in 0..3 {
            let duals: Vec<Dual> = (0..relaxation.task_count()).map(|_| random.below(1000) as Dual).collect();
            let expected = plain_best_profits(&relaxation, &pricer.network, &duals);
            let [heuristic, exact] = [Pricing::Heuristic, Pricing::Exact].map(|pricing| {
                let (best_profit, _) = pricer.search(&relaxation, &duals, pricing, effort).unwrap();
                for route in &pricer.found {
                    let profit: Dual =
                        pricer.visits(route).iter().map(|visit| duals[visit.task().index()]).sum();
                    assert_eq!(profit, route.profit, "{name}");
                }
                best_profit
            });
            assert_eq!(exact, expected, "{name}");
            assert!(heuristic.iter().zip(&expected).all(|(own, best)| own <= best), "{name}");
            searches += 1;
            ties += usize::from(heuristic == expected);
        }
    });
    assert!(2 * ties > searches && prefixes > 50, "{ties} of {searches}, {prefixes} prefixes");
}
