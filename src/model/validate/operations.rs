//! Turn rules and refill sites, and the rules that do not go together.

use super::{Nodes, quantity};
use crate::model::{Rule, limits};
use crate::{Arc, Error, Instance, InstanceBuilder, Result, Turn};
use std::collections::HashSet;

pub fn check_turns(stated: &InstanceBuilder, nodes: &mut Nodes) -> Result<()> {
    let rule = &stated.u_turns;
    quantity("time", rule.time)
        .and_then(|()| rule.at.iter().try_for_each(|id| nodes.find("at", id).map(drop)))
        .map_err(|error| error.at("`u_turns`"))?;
    for (index, turn) in stated.turns.iter().enumerate() {
        check_turn(turn, &stated.arcs).map_err(|error| error.at(format!("turn {index}")))?;
    }
    Ok(())
}

fn check_turn(turn: &Turn, arcs: &[Arc]) -> Result<()> {
    quantity("time", turn.time)?;
    for (field, index, arrives) in [("from", turn.from, true), ("to", turn.to, false)] {
        let Some(arc) = arcs.get(index) else {
            return Err(Error::input(format!("`{field}` is arc {index}, but there are {} arcs", arcs.len())));
        };
        let (near, far) = if arrives { (&arc.to, &arc.from) } else { (&arc.from, &arc.to) };
        if *near != turn.via && !(arc.two_way && *far == turn.via) {
            return Err(Error::input(format!(
                "its arcs do not meet at `via`, {:?}: {} does not {} there",
                turn.via.as_str(),
                arc.label(index),
                if arrives { "end" } else { "start" },
            )));
        }
    }
    Ok(())
}

/// Of several entries for one node, only the last is kept.
pub fn check_refills(stated: &mut InstanceBuilder, nodes: &mut Nodes) -> Result<()> {
    for (index, site) in stated.refills.iter().enumerate() {
        quantity("time", site.time)
            .and_then(|()| nodes.find("node", &site.node))
            .map_err(|error| error.at(format!("refill site {index}")))?;
    }
    if stated.refill_last && stated.refills.is_empty() {
        return Err(Error::input("`refill_last` is set, but there are no `refills`"));
    }
    let mut seen = HashSet::new();
    stated.refills.reverse();
    stated.refills.retain(|site| seen.insert(site.node.clone()));
    stated.refills.reverse();
    Ok(())
}

pub fn check_matrix(instance: &Instance) -> Result<()> {
    let needs_streets = [Rule::UTurns, Rule::Turns, Rule::ClosedTo];
    match needs_streets.into_iter().find(|&rule| instance.matrix().is_some() && instance.uses(rule)) {
        None => Ok(()),
        Some(rule) => Err(Error::unsupported(format!(
            "{} cannot be combined with a `matrix`, which does not say which arcs a deadhead takes",
            rule.name()
        ))),
    }
}

/// Turn rules make work for every pair of arcs that meet, so thousands of arcs at one node are too many.
pub fn check_junction_sizes(instance: &Instance) -> Result<()> {
    if instance.has_turn_rules() { instance.check_arc_pairs() } else { Ok(()) }
}

impl Instance {
    pub(crate) fn check_arc_pairs(&self) -> Result<()> {
        let mut degrees = vec![[0_usize; 2]; self.node_ids.len()];
        for [tail, head] in self.ways().map(|way| self.way_ends(way)) {
            degrees[tail.index()][0] += 1;
            degrees[head.index()][1] += 1;
        }
        let pairs =
            degrees.iter().map(|[out, into]| out.saturating_mul(*into)).fold(0, usize::saturating_add);
        limits::at_most("possible turns", pairs, limits::ARC_PAIRS)
    }
}

pub fn check_objective(instance: &Instance) -> Result<()> {
    if instance.uses(Rule::TotalTime) && instance.uses(Rule::Slack) {
        return Err(Error::input(
            "`slack` cannot be combined with `objective: total_time`, under which no class has a best time; \
             give the class a `deadline`",
        ));
    }
    Ok(())
}
