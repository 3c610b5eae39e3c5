//! An instance as the search sees it: tasks, vehicles and the deadhead times between them.

use super::job::Job;
use super::time::{TOLERANCE, round, unit_of};
use super::{Deadheads, Place};
use crate::control::{Watch, Workers};
use crate::model::{Graph, Node};
use crate::{Instance, Options, Result, Variant};
use std::ops::Range;

/// A generous estimate of what the search holds for each task, and for each level of each task.
const BYTES_PER_TASK: usize = 1024;
const BYTES_PER_LEVEL: usize = 16;

index_type!(
    /// A required arc. Tasks are numbered level by level.
    Task
);

index_type!(
    /// A task and the direction in which it is served.
    Visit
);

/// A class that has tasks, counted from 0 for the most urgent. Empty classes have no level.
pub type Level = usize;

/// The visits of each vehicle, in fleet order: the plain form in which methods exchange plans.
pub type Sequences = Vec<Vec<Visit>>;

impl Task {
    #[inline]
    pub fn visit(self, reversed: bool) -> Visit {
        Visit::new(2 * self.index() + usize::from(reversed))
    }
}

impl Visit {
    #[inline]
    pub fn task(self) -> Task {
        Task::new(self.index() / 2)
    }

    #[inline]
    pub fn is_reversed(self) -> bool {
        self.index() % 2 == 1
    }

    #[inline]
    pub fn flipped(self) -> Self {
        Self::new(self.index() ^ 1)
    }
}

/// What a visit does.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    pub from: Place,
    pub to: Place,
    pub service: f64,
    pub demand: f64,
    level: u32,
    pub two_way: bool,
}

impl Pass {
    #[inline]
    pub fn level(&self) -> Level {
        self.level as Level
    }
}

/// A vehicle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vehicle {
    pub start: Place,
    pub end: Place,
    pub ready: f64,
    /// Infinite when unlimited. It allows for rounding, so a load fits if it is `<=` this.
    pub capacity: f64,
}

/// What the instance says of one level.
#[derive(Clone, Debug)]
pub struct LevelRules {
    pub class: usize,
    pub tasks: Range<usize>,
    /// Infinite if there is none. It allows for rounding, so a time meets it if it is `<=` this.
    pub deadline: f64,
    pub slack: f64,
}

/// All times here are in [`unit`](Self::unit)s, in which a typical service takes 1.
pub struct Problem<'a> {
    pub instance: &'a Instance,
    pub variant: Variant,
    /// The user's time that is 1 here.
    pub unit: f64,
    pub vehicles: Vec<Vehicle>,
    /// By level.
    pub tiers: Vec<LevelRules>,
    /// The deadhead time between places with no path. It is finite so that differences stay numbers, and
    /// above the end of any route that can be driven.
    pub unreachable: f64,
    /// The level that is complete only once the vehicles are home, with `count_return`.
    pub return_level: Option<Level>,
    /// Whether dropping a task from a route never delays the others: deadheads are shortest paths, and
    /// serving an arc is never quicker than driving it.
    pub dropping_is_safe: bool,
    /// Whether there is a path from every place to every other.
    pub connected: bool,
    pub has_two_way: bool,
    /// The whole network, with times in units.
    pub graph: Graph,
    /// By place.
    pub nodes: Vec<Node>,
    /// By task.
    arcs: Vec<usize>,
    /// By visit.
    passes: Vec<Pass>,
    deadheads: Deadheads,
}

impl<'a> Problem<'a> {
    pub fn new(
        instance: &'a Instance,
        options: &Options,
        workers: &Workers,
        watch: &mut Watch,
    ) -> Result<Self> {
        let unit = unit_of(instance);
        let scaled = |time: f64| round(time / unit);
        let graph = Graph::forward(instance).map_times(scaled);
        let mut arcs: Vec<usize> = instance.tasks().map(|(index, _)| index).collect();
        arcs.sort_by_key(|&arc| instance.arcs()[arc].class);
        let (nodes, place_of) = number_places(instance, &graph);
        let place = |node: Node| place_of[node.index()];

        let mut tiers: Vec<LevelRules> = Vec::new();
        let mut passes = Vec::with_capacity(2 * arcs.len());
        for group in arcs.chunk_by(|&a, &b| instance.arcs()[a].class == instance.arcs()[b].class) {
            let first = passes.len() / 2;
            for (&index, reversed) in group.iter().flat_map(|index| [(index, false), (index, true)]) {
                let arc = &instance.arcs()[index];
                let reversed = reversed && arc.two_way;
                let [from, to] = instance.pass(index, reversed).map(place);
                let (service, level) = (scaled(arc.duration(true, reversed)), tiers.len() as u32);
                passes.push(Pass { from, to, service, demand: arc.demand, level, two_way: arc.two_way });
            }
            let rule = instance.rule(instance.arcs()[group[0]].class);
            let deadline = rule.deadline.map_or(f64::INFINITY, |time| with_margin(scaled(time)));
            tiers.push(LevelRules {
                class: rule.class as usize,
                tasks: first..passes.len() / 2,
                deadline,
                slack: rule.slack,
            });
        }
        let vehicles: Vec<_> = (instance.fleet.iter())
            .map(|own| Vehicle {
                start: place(own.start),
                end: place(own.ends[0]),
                ready: scaled(own.ready),
                capacity: with_margin(own.capacity),
            })
            .collect();

        let longest_deadhead: f64 = match instance.matrix() {
            Some(matrix) => scaled(matrix.times.iter().copied().fold(0.0, f64::max)),
            None => graph
                .nodes()
                .map(|node| graph.edges(node).iter().fold(0.0, |most, edge| edge.time.max(most)))
                .sum(),
        };
        let longest_route = vehicles.iter().map(|truck| truck.ready).fold(0.0, f64::max)
            + passes.iter().map(|pass| pass.service).sum::<f64>()
            + (arcs.len() + 1) as f64 * longest_deadhead;
        let unreachable = round(2.0 * longest_route + 1.0);
        let mut job = Job::new(options.memory_limit, workers, watch);
        job.has_plan = options.initial.is_some();
        job.reserve(arcs.len() * (BYTES_PER_TASK + BYTES_PER_LEVEL * tiers.len()))?;
        let deadheads = match instance.matrix() {
            Some(matrix) => Deadheads::from_fn(&nodes, |from, to| scaled(matrix.time(from, to)), &mut job)?,
            None => Deadheads::shortest(&graph, &nodes, unreachable, &mut job)?,
        };
        let slower_to_serve = |arc: &crate::Arc| {
            arc.directions().iter().all(|&back| arc.duration(true, back) >= arc.duration(false, back))
        };
        Ok(Self {
            instance,
            variant: options.variant,
            unit,
            vehicles,
            return_level: tiers.len().checked_sub(1).filter(|_| instance.counts_return()),
            tiers,
            unreachable,
            dropping_is_safe: instance.matrix().is_none()
                && instance.tasks().all(|(_, arc)| slower_to_serve(arc)),
            connected: instance.matrix().is_some() || all_connected(&graph, &nodes),
            has_two_way: passes.iter().any(|pass| pass.two_way),
            graph,
            nodes,
            arcs,
            passes,
            deadheads,
        })
    }

    /// A problem made on the calling thread, with no way to stop it.
    pub fn plain(instance: &'a Instance, variant: Variant) -> Result<Self> {
        let halt = crate::control::Halt::new(None, crate::CancelFlag::new());
        let options = Options::new().variant(variant);
        Self::new(
            instance,
            &options,
            &Workers::serial(),
            &mut Watch::new(&halt, &mut |_| std::ops::ControlFlow::Continue(())),
        )
    }

    #[inline]
    pub fn task_count(&self) -> usize {
        self.arcs.len()
    }

    #[inline]
    pub fn levels(&self) -> usize {
        self.tiers.len()
    }

    pub fn tasks(&self) -> impl Iterator<Item = Task> + Clone + use<> {
        (0..self.task_count()).map(Task::new)
    }

    pub fn tasks_of(&self, level: Level) -> impl Iterator<Item = Task> + Clone + use<> {
        self.tiers[level].tasks.clone().map(Task::new)
    }

    /// The task's index among the instance's arcs.
    pub fn arc(&self, task: Task) -> usize {
        self.arcs[task.index()]
    }

    #[inline]
    pub fn pass(&self, visit: Visit) -> &Pass {
        &self.passes[visit.index()]
    }

    #[inline]
    pub fn level(&self, task: Task) -> Level {
        self.pass(task.visit(false)).level()
    }

    #[inline]
    pub fn demand(&self, task: Task) -> f64 {
        self.pass(task.visit(false)).demand
    }

    /// The one or two ways to serve a task.
    #[inline]
    pub fn visits(&self, task: Task) -> impl Iterator<Item = Visit> + Clone + use<> {
        let first = task.visit(false);
        (first.index()..first.index() + 1 + usize::from(self.pass(first).two_way)).map(Visit::new)
    }

    #[inline]
    pub fn deadhead(&self, from: Place, to: Place) -> f64 {
        self.deadheads.between(from, to)
    }

    /// Spreads times by level over the classes, in the user's unit. Empty classes get 0.
    pub fn by_class(&self, times: &[f64]) -> Vec<f64> {
        let mut by_class = vec![0.0; self.instance.classes()];
        for (tier, time) in self.tiers.iter().zip(times) {
            by_class[tier.class - 1] = time * self.unit;
        }
        by_class
    }
}

fn all_connected(graph: &Graph, nodes: &[Node]) -> bool {
    let component = graph.components(&graph.backward());
    nodes.windows(2).all(|pair| component[pair[0].index()] == component[pair[1].index()])
}

/// A hard limit, widened by half of what the checker allows for rounding.
fn with_margin(limit: f64) -> f64 {
    limit * (1.0 + TOLERANCE / 2.0)
}

/// The node of each place, and the place of each node that has one. Places that are close in the network
/// get close numbers, which keeps their deadhead times close in memory.
fn number_places(instance: &Instance, graph: &Graph) -> (Vec<Node>, Vec<Place>) {
    let mut is_place = vec![false; graph.node_count()];
    let task_ends = instance.tasks().flat_map(|(index, _)| instance.ends[index]);
    for node in task_ends.chain(instance.fleet.iter().flat_map(|own| [own.start, own.ends[0]])) {
        is_place[node.index()] = true;
    }
    let nodes: Vec<Node> = graph.clustered().into_iter().filter(|node| is_place[node.index()]).collect();
    let mut place_of = vec![Place::new(0); graph.node_count()];
    for (place, node) in nodes.iter().enumerate() {
        place_of[node.index()] = Place::new(place);
    }
    (nodes, place_of)
}
