//! The state graph as the pricing walks it: backwards, and only as far as a prefix.

use crate::Variant;
use crate::exact::relaxation::Relaxation;
use crate::exact::set::{self, MOST_TASKS, Set};
use crate::exact::state_graph::{StateGraph, StateId, Transition};
use crate::paths::Task;

/// How many other tasks a route remembers at each task.
pub const NEIGHBOURS: usize = 6;

/// A state that is not a prefix.
pub struct Node {
    pub state: StateId,
    pub task: usize,
    pub earliest: f64,
    /// Under the present due times: the latest time here, and the latest at which a route may end here.
    pub latest: f64,
    pub latest_end: f64,
    /// From other nodes, in order of the soonest that each gets here.
    pub steps: Vec<Step>,
    /// The prefixes that lead here, and when, soonest first.
    pub entries: Vec<(StateId, f64)>,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub node: u32,
    /// The task of that node.
    pub task: u8,
    pub time: f64,
}

pub struct Network<'g> {
    pub graph: &'g StateGraph,
    pub nodes: Vec<Node>,
    /// Each after its parent. The first ones are the starts.
    pub prefixes: Vec<StateId>,
    /// Those that are a whole route under the present due times.
    pub whole_prefixes: Vec<StateId>,
    /// By task: the tasks that a route remembers there.
    pub neighbours: Vec<Vec<usize>>,
    /// The same, as sets.
    pub neighbourhoods: [Set; MOST_TASKS],
}

impl<'g> Network<'g> {
    /// It has no due times yet.
    pub fn new(relaxation: &Relaxation, graph: &'g StateGraph) -> Self {
        let reached = graph.ids().filter(|&id| graph.state(id).earliest.is_finite());
        let (prefixes, others): (Vec<_>, Vec<_>) = reached.partition(|&id| graph.state(id).is_prefix);
        let mut node_of = vec![None; graph.states.len()];
        others.iter().zip(0..).for_each(|(id, node)| node_of[id.index()] = Some(node));
        let step = |from: &Transition| {
            Some(Step { node: node_of[from.state.index()]?, task: from.task, time: from.time })
        };
        let entry = |from: &Transition| {
            let state = graph.state(from.state);
            state.is_prefix.then_some((from.state, state.earliest + from.time))
        };
        let node = |state: StateId| Node {
            state,
            task: graph.state(state).visit.map_or(0, |visit| visit.task().index()),
            earliest: graph.state(state).earliest,
            latest: f64::NEG_INFINITY,
            latest_end: f64::NEG_INFINITY,
            steps: graph.previous[state.index()].iter().filter_map(step).collect(),
            entries: graph.previous[state.index()].iter().filter_map(entry).collect(),
        };
        let nodes: Vec<Node> = others.into_iter().map(node).collect();
        let (mut neighbours, mut neighbourhoods) =
            (vec![Vec::new(); relaxation.task_count()], [0; MOST_TASKS]);
        for task in set::members(nodes.iter().fold(0, |tasks, node| tasks | 1 << node.task)) {
            neighbours[task] = nearest(relaxation, graph, task);
            neighbourhoods[task] = neighbours[task].iter().fold(0, |near, other| near | 1 << other);
        }
        Self { graph, nodes, prefixes, whole_prefixes: Vec::new(), neighbours, neighbourhoods }
    }

    pub fn set_due_times(&mut self, relaxation: &Relaxation) {
        let (graph, limits) = (self.graph, self.graph.limits(relaxation));
        let latest_end = |id: StateId| match (graph.state(id), limits[id.index()]) {
            (state, _) if !state.may_end || state.visit.is_none() => f64::NEG_INFINITY,
            (state, limit) if relaxation.counts_return() => {
                let homes =
                    relaxation.kinds.iter().map(|kind| relaxation.deadhead(state.place, kind.vehicle.end));
                limit.min(relaxation.due[relaxation.top] - homes.fold(f64::INFINITY, f64::min))
            }
            (_, limit) => limit,
        };
        for node in &mut self.nodes {
            (node.latest, node.latest_end) = (limits[node.state.index()], latest_end(node.state));
        }
        let is_whole = |&id: &StateId| graph.state(id).earliest <= latest_end(id);
        self.whole_prefixes = self.prefixes.iter().copied().filter(is_whole).collect();
    }

    /// The prefix that is one task shorter, unless this is a start.
    pub fn parent(&self, prefix: StateId) -> Option<StateId> {
        self.graph.previous[prefix.index()].first().map(|step| step.state)
    }
}

/// The free tasks on the shortest cycles through a task.
fn nearest(relaxation: &Relaxation, graph: &StateGraph, task: usize) -> Vec<usize> {
    let (problem, task) = (relaxation.problem, Task::new(task));
    let cycle = |other: Task| {
        let pairs = problem.visits(task).flat_map(|own| problem.visits(other).map(move |other| (own, other)));
        let time = |(a, b)| relaxation.leg(problem.pass(a).to, b) + relaxation.leg(problem.pass(b).to, a);
        pairs.map(time).fold(f64::INFINITY, f64::min)
    };
    let mut near: Vec<_> = (set::members(graph.free_tasks(relaxation)).map(Task::new))
        .filter(|&other| other != task)
        .filter(|&other| problem.variant == Variant::U || problem.level(other) == problem.level(task))
        .map(|other| (cycle(other).to_bits(), other.index()))
        .collect();
    near.sort_unstable();
    near.into_iter().take(NEIGHBOURS).map(|(_, other)| other).collect()
}
