//! Quick proofs that an instance has no feasible plan.

use super::{Graph, Instance};
use crate::{Error, Result};
use std::collections::HashSet;

/// How many unreachable arcs a message names.
const NAMED: usize = 5;
/// The share by which rounding may take a load over its capacity.
const ROUNDING: f64 = 1e-9;

impl Instance {
    /// Fails if the instance is infeasible for a reason that needs no search.
    pub(crate) fn screen(&self) -> Result<()> {
        self.screen_reach()?;
        self.screen_demand()
    }

    pub(crate) fn screen_reach(&self) -> Result<()> {
        let lost = self.unreachable_tasks()?;
        if lost.is_empty() {
            return Ok(());
        }
        let named: Vec<_> = lost.iter().take(NAMED).map(|&index| self.arcs()[index].label(index)).collect();
        Err(Error::infeasible(format!(
            "{} of {} required arcs cannot be reached from a vehicle's start, or left for its end: {}{}",
            lost.len(),
            self.tasks().count(),
            named.join(", "),
            if lost.len() > NAMED { ", and more" } else { "" },
        )))
    }

    fn screen_demand(&self) -> Result<()> {
        let largest = self.fleet.iter().map(|own| own.capacity).fold(0.0, f64::max);
        if let Some((index, arc)) = self.tasks().find(|(_, arc)| arc.demand > largest * (1.0 + ROUNDING)) {
            let (arc, demand) = (arc.label(index), arc.demand);
            return Err(Error::infeasible(format!(
                "{arc} has a demand of {demand}, and the largest capacity is {largest}"
            )));
        }
        let demand: f64 = self.tasks().map(|(_, arc)| arc.demand).sum();
        let room: f64 = self.fleet.iter().map(|own| own.capacity).sum();
        if self.refills().is_empty() && demand > room * (1.0 + ROUNDING) {
            return Err(Error::infeasible(format!(
                "the total demand is {demand}, and the fleet's capacity is {room}"
            )));
        }
        Ok(())
    }

    /// The required arcs that no vehicle can take in on the way from its start to its end.
    /// Fails if a vehicle has no such way at all.
    pub(crate) fn unreachable_tasks(&self) -> Result<Vec<usize>> {
        if self.matrix().is_some() {
            return Ok(Vec::new());
        }
        let forward = Graph::forward(self);
        let backward = forward.backward();
        let component = forward.components(&backward);
        let mut lost: Vec<usize> = self.tasks().map(|(index, _)| index).collect();
        let mut tried = HashSet::new();
        for (index, own) in self.fleet.iter().enumerate() {
            // Vehicles that start in one component and end in the same components reach the same arcs.
            let places = [own.start].into_iter().chain(own.ends.iter().copied());
            if !tried.insert(places.map(|node| component[node.index()]).collect::<Vec<_>>()) {
                continue;
            }
            let ahead = forward.reachable_from(own.start);
            let mut behind = if own.ends.is_empty() { ahead.clone() } else { Default::default() };
            own.ends.iter().for_each(|&end| behind.union_with(&backward.reachable_from(end)));
            if !behind[own.start.index()] {
                let [start, end] = [own.start, own.ends[0]].map(|node| self.node_id(node).as_str());
                let vehicle = self.vehicles()[index].label(index);
                return Err(Error::infeasible(format!(
                    "{vehicle} has no way from its start {start:?} to its end {end:?}"
                )));
            }
            lost.retain(|&arc| !(ahead[self.ends[arc][0].index()] && behind[self.ends[arc][1].index()]));
        }
        Ok(lost)
    }
}
