//! The few nodes at which U-turns must be allowed after all, so that a ban on them cuts no street off.
//!
//! Whatever a vehicle could serve with U-turns allowed anywhere, it must still be able to serve, and in any
//! order. Each street that is cut off is joined by the path that opens the fewest nodes, the furthest street
//! first; nodes that later ones made needless are then closed again.

use crate::Instance;
use crate::model::{Edge, Graph, Node, ResolvedVehicle, States, group_by};
use fixedbitset::FixedBitSet;
use std::cmp::Reverse;
use std::collections::{HashMap, VecDeque};

/// The most states that may be visited to find needless nodes. Beyond it, the rest stay open.
const PRUNING_BUDGET: usize = 10_000_000;
const FORWARD: usize = 0;
const BACKWARD: usize = 1;

pub fn needed(instance: &Instance) -> Vec<Node> {
    let states = States::new(instance);
    let mut open = FixedBitSet::with_capacity(instance.node_ids.len());
    for same_streets in group_by(instance.fleet.iter().enumerate(), ResolvedVehicle::closed_key) {
        let mut network = Network::new(&states, same_streets[0].1, open);
        let mut needs = Vec::new();
        for same_trip in group_by(same_streets, |own| (states.start(own), &own.ends)) {
            let permits = group_by(same_trip, ResolvedVehicle::barred_key);
            let vehicles: Vec<_> = permits.iter().map(|alike| alike[0].1).collect();
            let trip = network.attainable(trip(instance, &states, &vehicles));
            network.meet(&trip);
            let in_any_order = network.around_hub(&trip.stops);
            in_any_order.iter().for_each(|need| network.meet(need));
            needs.extend(in_any_order.into_iter().chain([trip]));
        }
        open = network.pruned(&needs);
    }
    open.ones().map(Node::new).collect()
}

/// The states before and after a stop, for each way of making it. Any one of them will do.
type Stop = Vec<[Node; 2]>;

/// Each stop must be reached from the sources, and lead on to the sinks.
struct Need {
    /// The sources and the sinks.
    terminals: [Vec<Node>; 2],
    stops: Vec<Stop>,
}

/// The vehicles share a start and ends.
fn trip(instance: &Instance, states: &States, vehicles: &[&ResolvedVehicle]) -> Need {
    let tasks = instance.tasks().filter(|(arc, _)| vehicles.iter().any(|own| own.may_serve(*arc)));
    let tasks = tasks
        .map(|(arc, _)| instance.ways_of(arc).map(|way| [states.before(way), states.after(way)]).collect());
    let sites = instance.refills().iter().map(|site| states.free_at(instance.node_of[&site.node]));
    let start = states.start(vehicles[0]);
    let stops = tasks.chain(sites.chain([start]).map(|state| vec![[state; 2]])).collect();
    Need { terminals: [vec![start], states.ends(vehicles[0]).collect()], stops }
}

/// A vehicle's moves. Pairs are indexed by `FORWARD` and `BACKWARD`.
struct Network {
    allowed: [Graph; 2],
    /// The banned U-turns. An edge's `arc` holds the index of the node where it is made.
    banned: [Graph; 2],
    banned_at: HashMap<usize, Vec<[Node; 2]>>,
    /// By node.
    open: FixedBitSet,
    /// The nodes that were opened for this network, in order.
    opened: Vec<usize>,
}

impl Network {
    fn new(states: &States, own: &ResolvedVehicle, open: FixedBitSet) -> Self {
        let allowed = states.graph(own);
        let (mut edges, mut banned_at) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (via, [from, node]) in states.banned_u_turns(own) {
            edges.push((from, Edge { node, arc: via.index() as u32, reversed: false, time: 0.0 }));
            banned_at.entry(via.index()).or_default().push([from, node]);
        }
        let banned = Graph::from_edges(allowed.node_count(), edges);
        let [allowed, banned] = [allowed, banned].map(|graph| {
            let backward = graph.backward();
            [graph, backward]
        });
        Self { allowed, banned, banned_at, open, opened: Vec::new() }
    }

    /// The states one move away, each with the node that must first be opened, if any.
    fn moves(&self, direction: usize, state: Node) -> impl Iterator<Item = (Node, Option<usize>)> {
        let allowed = self.allowed[direction].edges(state).iter().map(|edge| (edge.node, None));
        let banned = self.banned[direction].edges(state).iter();
        allowed.chain(banned.map(|edge| (edge.node, Some(edge.arc as usize).filter(|&via| !self.open[via]))))
    }

    /// Adds what the sources reach to `seen`, and returns it in order of the number of moves.
    fn flood(&self, direction: usize, sources: &[Node], relaxed: bool, seen: &mut FixedBitSet) -> Vec<Node> {
        let mut found: Vec<Node> = sources.iter().copied().filter(|state| !seen.put(state.index())).collect();
        let mut next = 0;
        while let Some(&state) = found.get(next) {
            let moves = self.moves(direction, state).filter(|(_, via)| relaxed || via.is_none());
            found.extend(moves.map(|(state, _)| state).filter(|state| !seen.put(state.index())));
            next += 1;
        }
        found
    }

    /// What the sources reach, and what leads to the sinks. If `relaxed`, every node counts as open.
    fn reach(&self, need: &Need, relaxed: bool) -> [FixedBitSet; 2] {
        [FORWARD, BACKWARD].map(|direction| {
            let mut seen = FixedBitSet::with_capacity(self.size());
            self.flood(direction, &need.terminals[direction], relaxed, &mut seen);
            seen
        })
    }

    fn size(&self) -> usize {
        self.allowed[FORWARD].node_count()
    }

    /// The part of a need that U-turns can meet.
    fn attainable(&self, mut need: Need) -> Need {
        let reach = self.reach(&need, true);
        need.stops.retain_mut(|stop| {
            stop.retain(|&pass| is_joined(pass, &reach));
            !stop.is_empty()
        });
        need
    }

    /// The need to make the stops from the strongly connected component that has most of them, and return to it.
    fn around_hub(&self, stops: &[Stop]) -> Option<Need> {
        let edges = self.allowed[FORWARD].nodes().flat_map(|from| {
            let moves = self.moves(FORWARD, from).filter(|(_, via)| via.is_none());
            moves.map(move |(node, _)| (from, Edge { node, arc: 0, reversed: false, time: 0.0 }))
        });
        let graph = Graph::from_edges(self.size(), edges.collect());
        let component = graph.components(&graph.backward());
        let mut counts = vec![0_u32; self.size()];
        for [before, after] in stops.iter().flatten().filter(|[before, after]| before != after) {
            counts[component[before.index()].index()] +=
                u32::from(component[before.index()] == component[after.index()]);
        }
        let hub =
            graph.nodes().filter(|root| counts[root.index()] > 0).max_by_key(|root| counts[root.index()])?;
        let stops = stops.to_vec();
        Some(self.attainable(Need { terminals: [vec![hub], vec![hub]], stops }))
    }

    fn meet(&mut self, need: &Need) {
        let mut reach = self.reach(need, false);
        let mut cut_off: Vec<_> = need.stops.iter().filter(|stop| !is_met(stop, &reach)).collect();
        if cut_off.is_empty() {
            return;
        }
        let mut rank = vec![0; self.size()];
        let by_distance =
            self.flood(FORWARD, &need.terminals[FORWARD], true, &mut FixedBitSet::with_capacity(self.size()));
        by_distance.iter().enumerate().for_each(|(place, state)| rank[state.index()] = place);
        cut_off.sort_by_key(|stop| Reverse(stop.iter().map(|[before, _]| rank[before.index()]).min()));
        for stop in cut_off {
            if is_met(stop, &reach) {
                continue;
            }
            let to_open = |&[before, after]: &[Node; 2]| {
                [self.path(BACKWARD, before, &reach[FORWARD]), self.path(FORWARD, after, &reach[BACKWARD])]
                    .concat()
            };
            for via in stop.iter().map(to_open).min_by_key(Vec::len).unwrap_or_default() {
                self.open_node(via, &mut reach);
            }
        }
    }

    /// The fewest nodes to open on a path from a state to the goal: a breadth-first search with costs 0 and 1.
    fn path(&self, direction: usize, from: Node, goal: &FixedBitSet) -> Vec<usize> {
        let mut parents: HashMap<Node, (Node, Option<usize>)> = HashMap::new();
        let mut queue = VecDeque::from([(from, (from, None))]);
        while let Some((state, parent)) = queue.pop_front() {
            if parents.contains_key(&state) {
                continue;
            }
            parents.insert(state, parent);
            if goal[state.index()] {
                let back =
                    std::iter::successors(Some(state), |state| (*state != from).then(|| parents[state].0));
                return back.filter_map(|state| parents[&state].1).collect();
            }
            for (next, via) in self.moves(direction, state) {
                match via {
                    None => queue.push_front((next, (state, via))),
                    Some(_) => queue.push_back((next, (state, via))),
                }
            }
        }
        Vec::new()
    }

    fn open_node(&mut self, via: usize, reach: &mut [FixedBitSet; 2]) {
        if self.open.put(via) {
            return;
        }
        self.opened.push(via);
        for u_turn in &self.banned_at[&via] {
            for direction in [FORWARD, BACKWARD] {
                if reach[direction][u_turn[direction].index()] {
                    self.flood(direction, &[u_turn[1 - direction]], false, &mut reach[direction]);
                }
            }
        }
    }

    /// The open nodes, less those without which every need is still met.
    fn pruned(mut self, needs: &[Need]) -> FixedBitSet {
        let trials = PRUNING_BUDGET / (2 * self.size() * needs.len()).max(1);
        for via in std::mem::take(&mut self.opened).into_iter().take(trials) {
            self.open.remove(via);
            let is_still_met = |need: &Need| {
                let reach = self.reach(need, false);
                need.stops.iter().all(|stop| is_met(stop, &reach))
            };
            let is_needed = !needs.iter().all(is_still_met);
            self.open.set(via, is_needed);
        }
        self.open
    }
}

fn is_joined([before, after]: [Node; 2], [ahead, behind]: &[FixedBitSet; 2]) -> bool {
    ahead[before.index()] && behind[after.index()]
}

fn is_met(stop: &Stop, reach: &[FixedBitSet; 2]) -> bool {
    stop.iter().any(|&pass| is_joined(pass, reach))
}
