//! What each vehicle can reach from its start and still get to its end, time aside.

use super::Cause;
use crate::model::{Graph, Node, ResolvedVehicle, Rule, States, group_by};
use crate::{Error, Instance, Result};
use fixedbitset::FixedBitSet;
use std::collections::HashMap;
use std::sync::Arc as Shared;

/// The rules that limit reach. Each includes those before it, so the first that loses an arc is the cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rules {
    Streets,
    /// `closed_to` and `served_by`.
    Access,
    Turns,
    RefillLast,
}

/// The required arcs out of every permitted vehicle's reach, in order.
pub fn out_of_reach(instance: &Instance) -> Result<Vec<(usize, Cause)>> {
    let in_use = [
        (Rules::Streets, true),
        (Rules::Access, instance.uses(Rule::ClosedTo) || instance.uses(Rule::ServedBy)),
        (Rules::Turns, instance.has_turn_rules()),
        (Rules::RefillLast, instance.refills_last()),
    ];
    let mut levels = in_use.into_iter().filter_map(|(rules, used)| used.then_some(rules));
    let all = levels.next_back().unwrap_or(Rules::Streets);
    let under_all = lost_under(instance, all);
    if under_all.as_ref().is_ok_and(Vec::is_empty) {
        return Ok(Vec::new());
    }
    let under_fewer =
        levels.map(|rules| Ok((rules, lost_under(instance, rules)?))).collect::<Result<Vec<_>>>()?;
    let cause = |arc| {
        let first = under_fewer.iter().find(|(_, lost)| lost.binary_search(&arc).is_ok());
        Cause::Reach(first.map_or(all, |(rules, _)| *rules))
    };
    Ok(under_all?.into_iter().map(|arc| (arc, cause(arc))).collect())
}

fn lost_under(instance: &Instance, rules: Rules) -> Result<Vec<usize>> {
    let mut lost: Vec<usize> = instance.tasks().map(|(index, _)| index).collect();
    if instance.matrix().is_some() {
        lost.retain(|&arc| rules >= Rules::Access && !instance.fleet.iter().any(|own| own.may_serve(arc)));
        return Ok(lost);
    }
    let states =
        if rules >= Rules::Turns { States::new(instance) } else { States::without_turn_rules(instance) };
    let unrestricted: Vec<_>;
    let fleet = if rules >= Rules::Access {
        &instance.fleet
    } else {
        let none = Shared::new(FixedBitSet::new());
        let lifted = |own: &ResolvedVehicle| ResolvedVehicle {
            closed: none.clone(),
            barred: none.clone(),
            ..own.clone()
        };
        unrestricted = instance.fleet.iter().map(lifted).collect();
        &unrestricted
    };
    each_reach(&states, fleet, |reach| {
        let (index, own) = reach.vehicles[0];
        if !reach.behind[states.start(own).index()] {
            return Err(no_way_home(instance, index, rules));
        }
        let via_site = (rules == Rules::RefillLast).then(|| {
            let sites = sites(instance, &states).filter(|site| reach.behind[site.index()]);
            reach.backward.reachable_from(sites)
        });
        let behind = via_site.as_ref().unwrap_or(&reach.behind);
        let is_stranded = |own: &ResolvedVehicle| own.must_refill && !behind[states.start(own).index()];
        if let Some((index, _)) = reach.vehicles.iter().find(|(_, own)| is_stranded(own)) {
            return Err(no_way_home(instance, *index, Rules::RefillLast));
        }
        let permits = group_by(reach.vehicles.iter().copied(), ResolvedVehicle::barred_key);
        lost.retain(|&arc| {
            let in_reach = |way| reach.ahead[states.before(way).index()] && behind[states.after(way).index()];
            !(instance.ways_of(arc).any(in_reach) && permits.iter().any(|alike| alike[0].1.may_serve(arc)))
        });
        Ok(())
    })?;
    Ok(lost)
}

pub fn unusable_sites(instance: &Instance) -> Vec<usize> {
    if instance.matrix().is_some() || instance.refills().is_empty() {
        return Vec::new();
    }
    let states = States::new(instance);
    let mut unusable: Vec<_> = sites(instance, &states).enumerate().collect();
    let visited = each_reach(&states, &instance.fleet, |reach| {
        unusable.retain(|(_, site)| !(reach.ahead[site.index()] && reach.behind[site.index()]));
        Ok(())
    });
    visited.map_or(Vec::new(), |()| unusable.into_iter().map(|(index, _)| index).collect())
}

/// The state after a stop at each refill site.
fn sites(instance: &Instance, states: &States) -> impl Iterator<Item = Node> {
    instance.refills().iter().map(|site| states.free_at(instance.node_of[&site.node]))
}

/// What some vehicles reach, by state.
struct Reach<'a> {
    vehicles: Vec<(usize, &'a ResolvedVehicle)>,
    backward: &'a Graph,
    /// From their start.
    ahead: FixedBitSet,
    /// The states that lead to their end.
    behind: FixedBitSet,
}

/// Vehicles that start in one strongly connected component, and end in the same ones, are visited as one.
fn each_reach(
    states: &States,
    fleet: &[ResolvedVehicle],
    mut visit: impl FnMut(Reach) -> Result<()>,
) -> Result<()> {
    for same_streets in group_by(fleet.iter().enumerate(), ResolvedVehicle::closed_key) {
        let forward = states.graph(same_streets[0].1);
        let backward = forward.backward();
        let mut groups = group_by(same_streets.iter().copied(), |own| (states.start(own), &own.ends));
        if groups.len() > 1 {
            let component = forward.components(&backward);
            let arrivals = Arrivals::new(states, &component, &same_streets);
            groups =
                group_by(same_streets, |own| (component[states.start(own).index()], arrivals.at_ends(own)));
        }
        for vehicles in groups {
            let own = vehicles[0].1;
            let (ahead, behind) =
                (forward.reachable_from([states.start(own)]), backward.reachable_from(states.ends(own)));
            visit(Reach { vehicles, backward: &backward, ahead, behind })?;
        }
    }
    Ok(())
}

/// For each node that is some vehicle's end, the components of the states at that node.
struct Arrivals(HashMap<Node, Vec<Node>>);

impl Arrivals {
    fn new(states: &States, component: &[Node], vehicles: &[(usize, &ResolvedVehicle)]) -> Self {
        let ends = vehicles.iter().flat_map(|(_, own)| &own.ends);
        let mut arrivals = Self(ends.map(|&end| (end, Vec::new())).collect());
        for (state, node) in states.stops() {
            arrivals.0.entry(node).and_modify(|known| known.push(component[state.index()]));
        }
        arrivals
    }

    fn at_ends(&self, own: &ResolvedVehicle) -> Vec<Node> {
        own.ends.iter().flat_map(|end| &self.0[end]).copied().collect()
    }
}

fn no_way_home(instance: &Instance, index: usize, rules: Rules) -> Error {
    let (own, name) = (&instance.fleet[index], |node| instance.node_id(node).as_str());
    let end = own.only_end().map_or("any of its `ends`".into(), |end| format!("its end {:?}", name(end)));
    let cause = match rules {
        Rules::Streets => "",
        Rules::Access => " that avoids the arcs closed to it",
        Rules::Turns => " that keeps the turn rules",
        Rules::RefillLast => " that passes a refill site",
    };
    let vehicle = instance.vehicles()[index].label(index);
    Error::infeasible(format!("{vehicle} has no way from its start {:?} to {end}{cause}", name(own.start)))
}
