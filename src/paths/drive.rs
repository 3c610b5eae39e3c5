//! From lists of visits to whole drives, and back.

use super::dijkstra::Dijkstra;
use super::states::Action;
use super::{Problem, Sequences, Vehicle, Visit};
use crate::model::{Node, ResolvedVehicle, Way};
use crate::{Error, ErrorKind, Plan, RefillStop, Result, Route, Step};

/// The plan that makes these visits, timed with the user's own numbers. It claims no bound and no proof.
pub fn expand(problem: &Problem, sequences: &[Vec<Visit>]) -> Result<Plan> {
    let instance = problem.instance;
    let mut dijkstra = Dijkstra::new(problem.graph.node_count());
    let mut plan = Plan {
        variant: problem.variant,
        completion: vec![0.0; instance.classes()],
        total_time: 0.0,
        total_time_bound: problem.minimises_total_time().then_some(0.0),
        lower_bound: vec![0.0; instance.classes()],
        proved: 0,
        caps: None,
        skipped: (0..instance.arcs().len()).filter(|&arc| instance.arcs()[arc].skipped_class > 0).collect(),
        routes: Vec::with_capacity(sequences.len()),
    };
    for (index, visits) in sequences.iter().enumerate() {
        let mut drive = Drive::new(problem, index, &mut dijkstra);
        drive.follow(visits).map_err(|error| error.at(instance.vehicles()[index].label(index)))?;
        for step in drive.route.steps.iter().filter(|step| step.serve) {
            let completion = &mut plan.completion[instance.arcs()[step.arc].class as usize - 1];
            *completion = completion.max(step.end);
        }
        plan.total_time += drive.elapsed;
        let return_counts =
            instance.counts_return() && (!drive.route.steps.is_empty() || drive.vehicle.must_move);
        if let Some(last) = plan.completion.last_mut().filter(|_| return_counts) {
            *last = last.max(drive.clock());
        }
        plan.routes.push(drive.route);
    }
    Ok(plan)
}

/// The visits of each route of a valid plan. A refill after the last task is part of the way home.
pub fn sequences_of(problem: &Problem, plan: &Plan) -> Sequences {
    let task_of = problem.tasks_by_arc();
    let site = |stop: &RefillStop| {
        problem
            .refills()
            .zip(problem.instance.refills())
            .find(|(_, site)| site.node == stop.node)
            .map(|(visit, _)| visit)
    };
    let visits = |route: &Route| {
        let (mut visits, mut stops) = (Vec::new(), route.refills.iter().peekable());
        for (index, step) in route.steps.iter().enumerate().filter(|(_, step)| step.serve) {
            visits.extend(std::iter::from_fn(|| stops.next_if(|stop| stop.after <= index)).filter_map(site));
            visits.extend(task_of[step.arc].map(|task| task.visit(step.reversed)));
        }
        visits
    };
    plan.routes.iter().map(visits).collect()
}

/// One vehicle, moved along its visits.
struct Drive<'a> {
    problem: &'a Problem<'a>,
    vehicle: &'a Vehicle,
    stated: &'a ResolvedVehicle,
    dijkstra: &'a mut Dijkstra,
    /// Its node in the graph of states, and the way that it last drove unless it may leave in any direction.
    state: Node,
    heading: Option<Way>,
    /// The time since it was ready. Sums on the user's own clock, which may be Unix time, would lose digits.
    elapsed: f64,
    route: Route,
}

impl<'a> Drive<'a> {
    fn new(problem: &'a Problem, index: usize, dijkstra: &'a mut Dijkstra) -> Self {
        let (vehicle, stated) = (&problem.vehicles[index], &problem.instance.fleet[index]);
        let (state, route) =
            (problem.states.start(stated), Route { load: 0.0, steps: Vec::new(), refills: Vec::new() });
        Self { problem, vehicle, stated, dijkstra, state, heading: stated.heading, elapsed: 0.0, route }
    }

    fn clock(&self) -> f64 {
        self.stated.ready + self.elapsed
    }

    fn follow(&mut self, visits: &[Visit]) -> Result<()> {
        let problem = self.problem;
        let mut place = self.vehicle.start;
        let last_task = visits.iter().rposition(|&visit| !problem.pass(visit).is_refill);
        for &visit in &visits[..last_task.map_or(0, |last| last + 1)] {
            self.visit(visit)?;
            place = problem.pass(visit).to;
        }
        if problem.instance.refills_last() && (last_task.is_some() || self.stated.must_refill) {
            let best =
                problem.best_finish(self.vehicle, &problem.finishes[self.vehicle.finishes as usize], place);
            best.and_then(|(site, _)| problem.refills().nth(site)).map_or(Ok(()), |site| self.visit(site))?;
        }
        self.go_home()
    }

    fn visit(&mut self, visit: Visit) -> Result<()> {
        let (problem, pass) = (self.problem, self.problem.pass(visit));
        let start = problem.nodes[pass.from.index()];
        self.deadhead(&[start])?;
        self.state = problem.nodes[pass.to.index()];
        if pass.is_refill {
            self.refill(self.state);
        } else {
            self.step(Way::of(problem.arc(visit.task()), visit.is_reversed()), true);
        }
        Ok(())
    }

    fn go_home(&mut self) -> Result<()> {
        let ends: Vec<_> = self.stated.ends.iter().map(|&end| self.problem.states.arrival(end)).collect();
        if ends.is_empty() { Ok(()) } else { self.deadhead(&ends) }
    }

    /// Drives to the nearest of these states.
    fn deadhead(&mut self, targets: &[Node]) -> Result<()> {
        let problem = self.problem;
        if targets.contains(&self.state) {
            return Ok(());
        }
        if let Some(matrix) = problem.instance.matrix() {
            let nearest = targets.iter().map(|&to| matrix.time(self.state, to)).fold(f64::INFINITY, f64::min);
            self.elapsed += self.stated.drive_factor * nearest;
            return Ok(());
        }
        let graph = &problem.network_of(problem.profile(self.vehicle)).graph;
        let path = self.dijkstra.path(graph, self.state, targets);
        for edge in path.ok_or_else(|| Error::new(ErrorKind::Internal, "its route has a leg with no path"))? {
            match Action::of(&edge) {
                Action::Drive(way) => self.step(way, false),
                Action::Refill(node) => self.refill(node),
                Action::Turn => {}
            }
        }
        Ok(())
    }

    fn step(&mut self, way: Way, serve: bool) {
        let (arc, stated) = (&self.problem.instance.arcs()[way.arc()], self.stated);
        if let Some(before) = self.heading.replace(way) {
            self.elapsed += self.problem.states.turn_time(before, way, stated);
        }
        if serve {
            self.elapsed =
                arc.earliest.map_or(self.elapsed, |earliest| self.elapsed.max(earliest - stated.ready));
            self.route.load += arc.demand;
        }
        let (start, factor) = (self.clock(), if serve { stated.service_factor } else { stated.drive_factor });
        self.elapsed += factor * arc.duration(serve, way.is_reversed());
        self.route.steps.push(Step {
            arc: way.arc(),
            reversed: way.is_reversed(),
            serve,
            start,
            end: self.clock(),
        });
    }

    fn refill(&mut self, node: Node) {
        let instance = self.problem.instance;
        let (node, start) = (instance.node_id(node).clone(), self.clock());
        self.elapsed +=
            instance.refills().iter().find(|site| site.node == node).map_or(0.0, |site| site.time);
        self.heading = None;
        self.route.refills.push(RefillStop { after: self.route.steps.len(), node, start, end: self.clock() });
    }
}
