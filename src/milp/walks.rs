//! The graph on which one vehicle's route is a unit flow.
//!
//! The paper gives each segment a copy of the network with a dummy node, and makes a segment leave the dummy
//! node towards the place from which the one before entered it. Here those two dummy arcs are one link from a
//! copy to the next, so a route is a single walk from its start to the last segment's dummy node.

use super::lp::{Column, Program};
use super::stage::{Segment, Stage};
use crate::paths::{Place, Problem, TOLERANCE, Task, Vehicle, Visit, exceeds};

index_type!(
    /// A place in one segment's copy of the network, or the last dummy node.
    Vertex
);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    /// The paper's x.
    Serve(Visit),
    /// The paper's y on a street.
    Deadhead,
    /// The paper's y on the dummy arcs: the segment ends here.
    Finish,
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: Vertex,
    pub to: Vertex,
    pub action: Action,
    pub segment: usize,
    pub time: f64,
    pub column: Column,
}

impl Link {
    pub fn task(&self) -> Option<Task> {
        match self.action {
            Action::Serve(visit) => Some(visit.task()),
            _ => None,
        }
    }
}

pub struct Walks {
    pub links: Vec<Link>,
    /// By vertex: its segment and place.
    vertices: Vec<(usize, Place)>,
}

impl Walks {
    pub const START: Vertex = Vertex::new(0);
    pub const DUMMY: Vertex = Vertex::new(1);

    /// The walks of a vehicle that may serve the `allowed` tasks, with a column for each link.
    pub fn new(
        problem: &Problem,
        stage: &Stage,
        own: &Vehicle,
        allowed: impl Fn(Task) -> bool,
        program: &mut Program,
    ) -> Self {
        let last = stage.segments.len() - 1;
        let mut walks = Self { links: Vec::new(), vertices: vec![(0, own.start), (last + 1, own.start)] };
        // Where the segments so far can end.
        let mut ends = vec![own.start];
        for (index, segment) in stage.segments.iter().enumerate() {
            let mut add = |from, (next, to), action, time| {
                let most = if action == Action::Deadhead { f64::INFINITY } else { 1.0 };
                let (from, to) = (walks.vertex(index, from), walks.vertex(next, to));
                let column = program.column(most);
                walks.links.push(Link { from, to, action, segment: index, time, column });
            };
            let mut places = ends.clone();
            let tasks = segment.tasks.iter().filter(|&&task| allowed(task));
            for visit in tasks.flat_map(|&task| problem.visits(task)) {
                let pass = problem.pass(visit);
                if is_in_time(problem, own, segment, visit) {
                    add(pass.from, (index, pass.to), Action::Serve(visit), pass.service);
                    places.extend([pass.from, pass.to]);
                    ends.extend((pass.level() == segment.level).then_some(pass.to));
                }
            }
            for list in [&mut places, &mut ends] {
                list.sort_unstable();
                list.dedup();
            }
            for (from, to) in direct_pairs(problem, &places) {
                let time = problem.deadhead(from, to);
                if !exceeds(time, segment.due) {
                    add(from, (index, to), Action::Deadhead, time);
                }
            }
            for &end in &ends {
                add(end, (index + 1, if index == last { own.start } else { end }), Action::Finish, 0.0);
            }
        }
        walks
    }

    fn vertex(&mut self, segment: usize, place: Place) -> Vertex {
        Vertex::new(self.vertices.iter().position(|&known| known == (segment, place)).unwrap_or_else(|| {
            self.vertices.push((segment, place));
            self.vertices.len() - 1
        }))
    }

    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    pub fn serving(&self, task: Task) -> impl Iterator<Item = &Link> + Clone {
        self.links.iter().filter(move |link| link.task() == Some(task))
    }
}

/// Whether the vehicle could end the visit when the segment is due, if it did nothing else.
fn is_in_time(problem: &Problem, own: &Vehicle, segment: &Segment, visit: Visit) -> bool {
    let pass = problem.pass(visit);
    // Otherwise serving other tasks on the way may beat the shortest path.
    let approach = if problem.dropping_is_safe { problem.deadhead(own.start, pass.from) } else { 0.0 };
    !exceeds(own.ready + approach + pass.service, segment.due)
}

/// The pairs of places whose shortest path passes no third one. Chains of them give every shortest path.
fn direct_pairs(problem: &Problem, places: &[Place]) -> Vec<(Place, Place)> {
    let is_direct = |&(from, to): &(Place, Place)| {
        let whole = problem.deadhead(from, to);
        // Both parts must be shorter, or places with no time between them would each replace the other.
        let splits = |&via: &Place| {
            let (first, second) = (problem.deadhead(from, via), problem.deadhead(via, to));
            first.max(second) < whole && first + second <= whole * (1.0 + TOLERANCE / 16.0)
        };
        from != to && !places.iter().any(splits)
    };
    places.iter().flat_map(|&from| places.iter().map(move |&to| (from, to))).filter(is_direct).collect()
}
