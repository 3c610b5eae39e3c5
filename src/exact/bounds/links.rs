//! Deadheading that a flow does not see. It is measured by what each edge takes beyond its rise in potential,
//! so either amount adds to the flow's bound.

use super::flow::Potentials;
use super::streets::{Arrival, Streets, nearest};
use crate::exact::effort::{Attempt, Effort};
use crate::model::{Edge, Node};
use crate::paths::Task;

/// Some vehicle must drive into each connected piece of the tasks, and into each cluster of pieces.
/// Each round charges every cluster for its cheapest way in, and joins it to where that way comes from.
pub fn to_connect(
    streets: &Streets,
    potentials: &Potentials,
    tasks: &[Task],
    effort: &mut Effort,
) -> Attempt<f64> {
    let (problem, graph) = (streets.problem, &streets.problem.graph);
    let mut clusters = Clusters(graph.nodes().collect());
    let starts: Vec<Node> = problem.vehicles.iter().map(|truck| streets.node(truck.start)).collect();
    let mut is_member = vec![false; graph.node_count()];
    for [a, b] in
        tasks.iter().map(|&task| streets.ends(task)).chain(starts.iter().map(|&start| [start, starts[0]]))
    {
        clusters.join(a, b);
        (is_member[a.index()], is_member[b.index()]) = (true, true);
    }
    let members: Vec<Node> = graph.nodes().filter(|node| is_member[node.index()]).collect();
    let edges = |node| {
        let beyond = move |edge: &Edge| (streets.time(edge) - potentials.rise(node, edge.node)).max(0.0);
        graph.edges(node).iter().map(move |edge| (edge.node, beyond(edge)))
    };
    // By node: what the clusters around it have been charged.
    let (mut charged, mut total) = (vec![0.0; graph.node_count()], 0.0);
    loop {
        let groups: Vec<Node> = members.iter().map(|&node| clusters.find(node)).collect();
        let fleet = clusters.find(starts[0]);
        if groups.iter().all(|&group| group == fleet) {
            return Ok(total);
        }
        let sources = members.iter().zip(&groups).map(|(&node, &group)| (node, Arrival { time: 0.0, group }));
        let arrivals = nearest::<2, _>(graph.node_count(), sources, edges, effort)?;
        let mut ways_in = vec![Arrival { time: f64::INFINITY, group: fleet }; graph.node_count()];
        for (node, &group) in members.iter().zip(&groups).filter(|&(_, &group)| group != fleet) {
            for arrival in arrivals[node.index()].iter().filter(|arrival| arrival.group != group) {
                let time = (arrival.time - charged[node.index()]).max(0.0);
                if time < ways_in[group.index()].time {
                    ways_in[group.index()] = Arrival { time, ..*arrival };
                }
            }
        }
        for (&node, &group) in members.iter().zip(&groups).filter(|&(_, &group)| group != fleet) {
            let way_in = ways_in[group.index()];
            clusters.join(group, way_in.group);
            if way_in.time.is_finite() {
                charged[node.index()] += way_in.time;
                total += if node == group { way_in.time } else { 0.0 };
            }
        }
    }
}

/// At a node where an odd number of tasks meet, a route ends or a chain of deadheads sets out for another such
/// node. Each is charged half of the way to the nearest.
pub fn to_pair(
    streets: &Streets,
    potentials: &Potentials,
    tasks: &[Task],
    returns: bool,
    effort: &mut Effort,
) -> Attempt<f64> {
    let (problem, graph) = (streets.problem, &streets.problem.graph);
    let mut is_odd = vec![false; graph.node_count()];
    for node in tasks.iter().flat_map(|&task| streets.ends(task)) {
        is_odd[node.index()] ^= true;
    }
    let places = problem.vehicles.iter().flat_map(|truck| [Some(truck.start), returns.then_some(truck.end)]);
    let depots: Vec<Node> = places.flatten().map(|place| streets.node(place)).collect();
    depots.iter().for_each(|depot| is_odd[depot.index()] = false);
    let odd: Vec<Node> = graph.nodes().filter(|node| is_odd[node.index()]).collect();
    let backward = graph.backward();
    let edges = |node| {
        let ways = [(graph, 1.0), (&backward, -1.0)].into_iter();
        ways.flat_map(move |(graph, sign)| {
            let beyond =
                move |edge: &Edge| (streets.time(edge) - sign * potentials.rise(node, edge.node)).max(0.0);
            graph.edges(node).iter().map(move |edge| (edge.node, beyond(edge)))
        })
    };
    let sources = odd.iter().chain(&depots).map(|&group| (group, Arrival { time: 0.0, group }));
    let arrivals = nearest::<2, _>(graph.node_count(), sources, edges, effort)?;
    let mut charges: Vec<f64> = odd.iter().map(|node| arrivals[node.index()][1].time / 2.0).collect();
    charges.sort_unstable_by(f64::total_cmp);
    let open_ends = if returns { 0 } else { problem.vehicles.len() };
    Ok(charges.iter().rev().skip(open_ends).filter(|charge| charge.is_finite()).sum())
}

/// Disjoint sets of nodes, as trees.
struct Clusters(Vec<Node>);

impl Clusters {
    fn find(&mut self, mut node: Node) -> Node {
        while self.0[node.index()] != node {
            self.0[node.index()] = self.0[self.0[node.index()].index()];
            node = self.0[node.index()];
        }
        node
    }

    fn join(&mut self, a: Node, b: Node) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.index()] = b;
    }
}
