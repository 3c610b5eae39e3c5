//! The pricing problem: the route with the highest profit.
//!
//! The labelling runs backwards and ignores capacity. Its routes may repeat a task once they have left its
//! neighbourhood: the ng-routes of Baldacci, Mingozzi and Roberti. A route is a prefix and a label that follows it.

mod exact;
mod heuristic;
mod network;
#[cfg(test)]
mod tests;

use super::duals::{CompletionBound, Dual, Duals};
use super::effort::{Attempt, Effort};
use super::relaxation::Relaxation;
use super::set::Set;
use super::state_graph::{StateGraph, StateId};
use crate::paths::Visit;
use network::Network;
use smallvec::SmallVec;

const NONE: u32 = u32::MAX;
/// About how many routes are kept that leave their prefix for one node. Each prefix keeps at least its best.
const ROUTES_PER_NODE: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pricing {
    /// Good routes may be lost.
    Heuristic,
    Exact,
}

/// The end of a route, from a node on.
#[derive(Clone, Copy)]
struct Label {
    /// The latest time at the node.
    latest: f64,
    /// The node's task, and those of its neighbours that may not come before it.
    remembered: Set,
    profit: Dual,
    node: u32,
    /// The label that follows, if any.
    rest: u32,
}

/// A whole route that the search found.
#[derive(Clone, Copy)]
pub struct PricedRoute {
    pub kind: usize,
    profit: Dual,
    prefix: StateId,
    label: u32,
}

pub struct Pricer<'g> {
    network: Network<'g>,
    table: heuristic::Table,
    labelling: exact::Labelling,
    /// By state: the kind of vehicle, if it is a prefix.
    kinds: Vec<usize>,
    /// Those of one node are listed latest first, and each after the one that follows it.
    labels: Vec<Label>,
    found: Vec<PricedRoute>,
}

impl<'g> Pricer<'g> {
    pub fn new(relaxation: &Relaxation, graph: &'g StateGraph) -> Self {
        let network = Network::new(relaxation, graph);
        let mut kinds = vec![0; graph.states.len()];
        for &prefix in &network.prefixes {
            kinds[prefix.index()] =
                network.parent(prefix).map_or(prefix.index(), |parent| kinds[parent.index()]);
        }
        let (labelling, (table, labels, found)) = (exact::Labelling::new(&network), Default::default());
        Self { network, table, labelling, kinds, labels, found }
    }

    /// Must be called before the first search, and whenever the due times have changed.
    pub fn set_due_times(&mut self, relaxation: &Relaxation, effort: &mut Effort) -> Attempt<()> {
        self.network.set_due_times(relaxation);
        self.table.set_due_times(&self.network, effort)
    }

    /// Finds good routes. Returns the best profit of each kind, and the gap: certain if the search is exact.
    pub fn search(
        &mut self,
        relaxation: &Relaxation,
        duals: &[Dual],
        pricing: Pricing,
        effort: &mut Effort,
    ) -> Attempt<(Vec<Dual>, i64)> {
        let (network, labels) = (&self.network, &mut self.labels);
        labels.clear();
        match pricing {
            Pricing::Heuristic => self.table.search(relaxation, network, duals, labels, effort)?,
            Pricing::Exact => self.labelling.search(relaxation, network, duals, labels, effort)?,
        }
        self.join(duals);
        effort.spend(5 * (self.labels.len() + self.found.len() + self.kinds.len()))?;
        let mut best_profit = vec![0; relaxation.kinds.len()];
        for route in &self.found {
            best_profit[route.kind] = best_profit[route.kind].max(route.profit);
        }
        let fleet_profit = relaxation
            .kinds
            .iter()
            .zip(&best_profit)
            .map(|(kind, &profit)| kind.vehicles.len() as i64 * i64::from(profit));
        let gap = fleet_profit.sum::<i64>() - duals.iter().copied().map(i64::from).sum::<i64>();
        Ok((best_profit, gap))
    }

    /// By state: the sum over each prefix of a value of the tasks.
    fn prefix_sums<T: Copy + Default + std::ops::Add<Output = T>>(&self, values: &[T]) -> Vec<T> {
        let mut sums = vec![T::default(); self.kinds.len()];
        for &prefix in &self.network.prefixes {
            if let (Some(parent), Some(visit)) =
                (self.network.parent(prefix), self.network.graph.state(prefix).visit)
            {
                sums[prefix.index()] = sums[parent.index()] + values[visit.task().index()];
            }
        }
        sums
    }

    /// Joins the prefixes to the labels.
    fn join(&mut self, duals: &[Dual]) {
        let (labels, profits) = (&self.labels, self.prefix_sums(duals));
        // By node, the label with the best profit; and by such a label, the best of the later ones.
        let (mut best, mut runner_up) = (vec![NONE; self.network.nodes.len()], vec![NONE; labels.len()]);
        for (label, index) in labels.iter().zip(0..) {
            let best = &mut best[label.node as usize];
            if labels.get(*best as usize).is_none_or(|best| label.profit > best.profit) {
                runner_up[index as usize] = std::mem::replace(best, index);
            }
        }
        let route = |prefix: StateId, label: u32| {
            let profit = profits[prefix.index()] + labels.get(label as usize).map_or(0, |label| label.profit);
            PricedRoute { kind: self.kinds[prefix.index()], profit, prefix, label }
        };
        self.found.clear();
        self.found.extend(self.network.whole_prefixes.iter().map(|&prefix| route(prefix, NONE)));
        for (node, mut index) in self.network.nodes.iter().zip(best) {
            let per_prefix = (ROUTES_PER_NODE / node.entries.len().max(1)).max(1);
            for &(prefix, time) in &node.entries {
                while labels.get(index as usize).is_some_and(|label| label.latest < time) {
                    index = runner_up[index as usize];
                }
                let ranked =
                    std::iter::successors(Some(index), |&index| runner_up.get(index as usize).copied());
                let ranked = ranked.take(per_prefix).take_while(|&index| index != NONE);
                self.found.extend(ranked.map(|index| route(prefix, index)));
            }
        }
    }

    /// Of the routes of the last search whose tasks' `values` add up to more than the `least` of their kind, those
    /// that come closest to the best profit, closest first.
    pub fn best_found(
        &self,
        values: &[f64],
        least: &[f64],
        best_profit: &[Dual],
        most: usize,
    ) -> Vec<PricedRoute> {
        let (of_prefix, mut of_label) = (self.prefix_sums(values), Vec::with_capacity(self.labels.len()));
        for label in &self.labels {
            let rest = of_label.get(label.rest as usize).unwrap_or(&0.0);
            of_label.push(values[self.network.nodes[label.node as usize].task] + rest);
        }
        let value = |route: &PricedRoute| {
            of_prefix[route.prefix.index()] + of_label.get(route.label as usize).unwrap_or(&0.0)
        };
        let mut routes: Vec<_> =
            self.found.iter().filter(|route| value(route) > least[route.kind]).copied().collect();
        let rank = |route: &PricedRoute| (best_profit[route.kind] - route.profit, route.label, route.prefix);
        if routes.len() > most {
            routes.select_nth_unstable_by_key(most, rank);
            routes.truncate(most);
        }
        routes.sort_unstable_by_key(rank);
        routes
    }

    pub fn visits(&self, route: &PricedRoute) -> SmallVec<[Visit; 32]> {
        let (network, at) = (&self.network, |index: u32| self.labels.get(index as usize));
        let visit = |state: StateId| network.graph.state(state).visit;
        let prefix = std::iter::successors(Some(route.prefix), |&prefix| network.parent(prefix));
        let mut visits: SmallVec<_> = prefix.filter_map(visit).collect();
        visits.reverse();
        let rest = std::iter::successors(at(route.label), |label| at(label.rest));
        visits.extend(rest.filter_map(|label| visit(network.nodes[label.node as usize].state)));
        visits
    }

    /// The bounds from the last search, which must have been exact.
    pub fn duals(
        &self,
        relaxation: &Relaxation,
        of_task: Vec<Dual>,
        best_profit: Vec<Dual>,
        gap: Dual,
    ) -> Duals {
        let network = &self.network;
        // By state: the best profit of a route with that prefix.
        let mut best = vec![None; self.kinds.len()];
        for route in &self.found {
            best[route.prefix.index()] = best[route.prefix.index()].max(Some(route.profit));
        }
        let (profits, mut completions) = (self.prefix_sums(&of_task), Vec::new());
        for &prefix in network.prefixes.iter().rev() {
            let (Some(parent), Some(whole)) = (network.parent(prefix), best[prefix.index()]) else {
                continue;
            };
            best[parent.index()] = best[parent.index()].max(Some(whole));
            let (latest, profit) = (network.graph.state(prefix).latest, whole - profits[parent.index()]);
            completions.push((prefix, CompletionBound { latest, profit, remembered: 0 }));
        }
        completions.extend(self.labels.iter().map(|&Label { latest, remembered, profit, node, .. }| {
            (network.nodes[node as usize].state, CompletionBound { latest, profit, remembered })
        }));
        Duals::new(relaxation, self.kinds.len(), (of_task, best_profit, gap), completions.into_iter())
    }
}
