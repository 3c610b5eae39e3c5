//! Networks that fall apart, as real maps do.

use super::{quoted, some_of};
use crate::model::{Graph, Node};
use crate::{Error, Instance};
use std::cmp::Reverse;
use std::collections::HashSet;

/// How many streets a message names.
const NAMED: usize = 5;
pub const REMEDY: &str = "To plan without these arcs, and have them listed, set --skip-unreachable.";

/// The nodes of the strongly connected part that has the most required arcs, and then the most arcs.
/// The instance must have an arc.
pub fn main_nodes(instance: &Instance) -> Vec<Node> {
    let graph = Graph::forward(instance);
    let part = graph.components(&graph.backward());
    let mut sizes = vec![(0, 0); part.len()];
    for (arc, ends) in instance.arcs().iter().zip(&instance.ends) {
        let [from, to] = ends.map(|node| part[node.index()].index());
        if from == to {
            sizes[from] = (sizes[from].0 + usize::from(arc.is_required()), sizes[from].1 + 1);
        }
    }
    let main = part.iter().min_by_key(|root| Reverse(sizes[root.index()]));
    graph.nodes().filter(|node| Some(&part[node.index()]) == main).collect()
}

/// For each node, one node that stands for all those joined to it, whatever the streets' directions.
fn pieces(instance: &Instance) -> Vec<Node> {
    fn root(parent: &mut [Node], mut node: Node) -> Node {
        while parent[node.index()] != node {
            parent[node.index()] = parent[parent[node.index()].index()];
            node = parent[node.index()];
        }
        node
    }
    let nodes = (0..instance.node_ids.len()).map(Node::new);
    let mut parent: Vec<Node> = nodes.clone().collect();
    for ends in &instance.ends {
        let [a, b] = ends.map(|node| root(&mut parent, node));
        parent[a.max(b).index()] = a.min(b);
    }
    nodes.map(|node| root(&mut parent, node)).collect()
}

/// Counts the unreachable arcs and names some, each street once.
pub fn name_lost(instance: &Instance, lost: &[usize]) -> String {
    let mut seen = HashSet::new();
    let named = lost.iter().map(|&index| (index, &instance.arcs()[index]));
    let labels = named.filter(|(_, arc)| arc.name.as_ref().is_none_or(|name| seen.insert(name))).map(
        |(index, arc)| match (&arc.name, &arc.id) {
            (Some(name), Some(id)) => format!("arc {index} ({}, id {})", quoted(name), quoted(id)),
            _ => arc.label(index),
        },
    );
    format!(
        "{} of {} required arcs, which cannot be reached from a vehicle's start or left for its end: {}",
        lost.len(),
        instance.tasks().count(),
        some_of(labels, NAMED)
    )
}

/// How many of these arcs no street joins to a vehicle's start, whatever the streets' directions.
pub fn count_apart(instance: &Instance, arcs: &[usize]) -> usize {
    let piece = pieces(instance);
    let homes: HashSet<Node> = instance.fleet.iter().map(|own| piece[own.start.index()]).collect();
    arcs.iter().filter(|&&arc| !homes.contains(&piece[instance.ends[arc][0].index()])).count()
}

/// Why the arcs that are `lost` cannot be reached, and what to do.
pub fn explain(instance: &Instance, lost: &[usize], advice: Option<&str>) -> Error {
    let piece = pieces(instance);
    let piece_of = |arc: usize| piece[instance.ends[arc][0].index()];
    let mut tasks = vec![0; piece.len()];
    instance.tasks().for_each(|(arc, _)| tasks[piece_of(arc).index()] += 1);
    let homes: HashSet<Node> = instance.fleet.iter().map(|own| piece[own.start.index()]).collect();
    let apart = count_apart(instance, lost);

    let mut lines = vec![format!("no vehicle can serve {}.", name_lost(instance, lost))];
    if apart > 0 {
        let empty_homes = homes.iter().filter(|home| tasks[home.index()] == 0).count();
        let count = tasks.iter().filter(|&&tasks| tasks > 0).count() + empty_homes;
        let at_home: usize = homes.iter().map(|home| tasks[home.index()]).sum();
        let largest = tasks.iter().copied().max().unwrap_or(0);
        lines.push(format!(
            "The work and the fleet lie in {count} pieces that no street joins. The vehicles start among \
             {at_home} required arcs, and the largest piece has {largest}."
        ));
        let is_bare_map = instance.arcs().iter().all(|arc| arc.is_required() && !arc.geometry.is_empty());
        if is_bare_map && 10 * largest < 9 * instance.arcs().len() {
            lines.push(
                "Every street in the file is required. If it holds the priority streets only, add the \
                 ordinary streets that join them."
                    .into(),
            );
        }
    }
    if apart < lost.len() {
        lines.push(format!("One-way streets cut off {} of them.", lost.len() - apart));
    }
    lines.extend(advice.map(str::to_owned));
    lines.push(REMEDY.into());
    Error::infeasible(lines.join("\n"))
}
