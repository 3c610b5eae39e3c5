//! From lists of tasks to whole drives, and back.

use super::dijkstra::Dijkstra;
use super::{Problem, Sequences, Visit};
use crate::model::{Node, ResolvedVehicle};
use crate::{Error, ErrorKind, Plan, Result, Route, Step};

/// The plan that serves these visits, timed with the user's own numbers. It claims no bound and no proof.
pub fn expand(problem: &Problem, sequences: &[Vec<Visit>]) -> Result<Plan> {
    let instance = problem.instance;
    let mut dijkstra = Dijkstra::new(problem.graph.node_count());
    let mut plan = Plan {
        variant: problem.variant,
        completion: vec![0.0; instance.classes()],
        total_time: 0.0,
        total_time_bound: None,
        lower_bound: vec![0.0; instance.classes()],
        proved: 0,
        caps: None,
        skipped: (0..instance.arcs().len()).filter(|&arc| instance.arcs()[arc].skipped_class > 0).collect(),
        routes: Vec::with_capacity(sequences.len()),
    };
    for (visits, own) in sequences.iter().zip(&instance.fleet) {
        let mut drive = Drive::new(problem, own);
        let mut load = 0.0;
        for visit in visits {
            let index = problem.arc(visit.task());
            let arc = &instance.arcs()[index];
            drive.deadhead(&mut dijkstra, instance.pass(index, visit.is_reversed())[0])?;
            drive.step(index, visit.is_reversed(), true);
            load += arc.demand;
            let completion = &mut plan.completion[arc.class as usize - 1];
            *completion = completion.max(drive.clock);
        }
        drive.deadhead(&mut dijkstra, own.ends[0])?;
        plan.total_time += drive.clock - own.ready;
        let return_counts = instance.counts_return() && (!visits.is_empty() || own.start != own.ends[0]);
        if let Some(last) = plan.completion.last_mut().filter(|_| return_counts) {
            *last = last.max(drive.clock);
        }
        plan.routes.push(Route { load, steps: drive.steps, refills: Vec::new() });
    }
    Ok(plan)
}

/// What each route of a valid plan serves.
pub fn sequences_of(problem: &Problem, plan: &Plan) -> Sequences {
    let mut task_of = vec![None; problem.instance.arcs().len()];
    for task in problem.tasks() {
        task_of[problem.arc(task)] = Some(task);
    }
    let visit = |step: &Step| Some(task_of[step.arc].filter(|_| step.serve)?.visit(step.reversed));
    plan.routes.iter().map(|route| route.steps.iter().filter_map(visit).collect()).collect()
}

struct Drive<'a> {
    problem: &'a Problem<'a>,
    node: Node,
    clock: f64,
    steps: Vec<Step>,
}

impl<'a> Drive<'a> {
    fn new(problem: &'a Problem, own: &ResolvedVehicle) -> Self {
        Self { problem, node: own.start, clock: own.ready, steps: Vec::new() }
    }

    fn step(&mut self, arc: usize, reversed: bool, serve: bool) {
        let (instance, start) = (self.problem.instance, self.clock);
        self.clock += instance.arcs()[arc].duration(serve, reversed);
        self.node = instance.pass(arc, reversed)[1];
        self.steps.push(Step { arc, reversed, serve, start, end: self.clock });
    }

    fn deadhead(&mut self, dijkstra: &mut Dijkstra, to: Node) -> Result<()> {
        if let Some(matrix) = self.problem.instance.matrix() {
            self.clock += matrix.time(self.node, to);
        } else if self.node != to {
            let path = dijkstra.path(&self.problem.graph, self.node, to);
            for edge in
                path.ok_or_else(|| Error::new(ErrorKind::Internal, "a route has a leg with no path"))?
            {
                self.step(edge.arc as usize, edge.reversed, false);
            }
        }
        Ok(())
    }
}
