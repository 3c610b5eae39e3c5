//! For each visit, the few visits that could best come straight after or before it.

use super::dijkstra::{Dijkstra, Next};
use super::{Level, Place, Problem, Visit};
use crate::model::Graph;
use std::collections::HashMap;

/// How many visits of its own level a visit lists, and at most how many of other levels.
const OWN: usize = 10;
const OTHER: usize = 4;
/// Up to this many tasks, sorting them all is quicker than searching the network.
const FEW_TASKS: usize = 64;

pub struct Neighbours {
    after: Lists,
    before: Lists,
}

impl Neighbours {
    /// `None` as soon as `proceed` says to stop.
    pub fn new(problem: &Problem, proceed: &mut dyn FnMut() -> bool) -> Option<Self> {
        let by_search = problem.instance.matrix().is_none() && problem.task_count() > FEW_TASKS;
        Some(Self {
            after: Lists::new(problem, Side::After, by_search, proceed)?,
            before: Lists::new(problem, Side::Before, by_search, proceed)?,
        })
    }

    /// The visits that start nearest to where this one ends: those of its level first, each part nearest
    /// first. The visit's own task may be among them.
    #[inline]
    pub fn after(&self, visit: Visit) -> &[Visit] {
        self.after.of(visit)
    }

    /// As [`after`](Self::after), for the visits that end nearest to where this one starts.
    #[inline]
    pub fn before(&self, visit: Visit) -> &[Visit] {
        self.before.of(visit)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    After,
    Before,
}

impl Side {
    /// The place that a visit looks out from, and the place at which others find it.
    fn places(self, problem: &Problem, visit: Visit) -> (Place, Place) {
        let pass = problem.pass(visit);
        if self == Self::After { (pass.to, pass.from) } else { (pass.from, pass.to) }
    }
}

/// Visits of one level that look out from one place share a list.
struct Lists {
    /// By visit: a range of `visits`.
    spans: Vec<(u32, u32)>,
    visits: Vec<Visit>,
}

impl Lists {
    fn new(
        problem: &Problem,
        side: Side,
        by_search: bool,
        proceed: &mut dyn FnMut() -> bool,
    ) -> Option<Self> {
        let all: Vec<Visit> = problem.tasks().flat_map(|task| problem.visits(task)).collect();
        let mut search = by_search.then(|| Search::new(problem, side, &all));
        let mut lists = Self {
            spans: vec![(0, 0); 2 * (problem.task_count() + problem.refills().len())],
            visits: Vec::new(),
        };
        let mut known: HashMap<(Place, Level), (u32, u32)> = HashMap::new();
        for (number, visit) in all.iter().copied().chain(problem.refills()).enumerate() {
            if number.is_multiple_of(32) && !proceed() {
                return None;
            }
            // A refill lists the tasks of the last level, which has the most as a rule.
            let level = problem.pass(visit).level().min(problem.levels() - 1);
            let place = side.places(problem, visit).0;
            lists.spans[visit.index()] = *known.entry((place, level)).or_insert_with(|| {
                let mut list = Shortlist::new(problem, level);
                match &mut search {
                    Some(search) => search.fill(place, &mut list),
                    None => fill_by_sorting(side, &all, place, &mut list),
                }
                let first = lists.visits.len() as u32;
                lists.visits.extend(list.own.iter().chain(&list.other));
                (first, lists.visits.len() as u32)
            });
        }
        Some(lists)
    }

    #[inline]
    fn of(&self, visit: Visit) -> &[Visit] {
        let (first, end) = self.spans[visit.index()];
        &self.visits[first as usize..end as usize]
    }
}

/// Takes visits, nearest first, until it has enough of its own level.
struct Shortlist<'a> {
    problem: &'a Problem<'a>,
    level: Level,
    wanted: usize,
    own: Vec<Visit>,
    other: Vec<Visit>,
}

impl<'a> Shortlist<'a> {
    fn new(problem: &'a Problem, level: Level) -> Self {
        let wanted = problem.tasks_of(level).flat_map(|task| problem.visits(task)).take(OWN).count();
        Self { problem, level, wanted, own: Vec::with_capacity(OWN), other: Vec::with_capacity(OTHER) }
    }

    /// Returns whether more are wanted.
    fn offer(&mut self, visit: Visit) -> bool {
        if self.problem.pass(visit).level() == self.level {
            self.own.push(visit);
        } else if self.other.len() < OTHER {
            self.other.push(visit);
        }
        self.own.len() < self.wanted
    }
}

fn fill_by_sorting(side: Side, all: &[Visit], place: Place, list: &mut Shortlist) {
    let problem = list.problem;
    let time = |visit| match (side, side.places(problem, visit).1) {
        (Side::After, start) => problem.deadhead(place, start),
        (Side::Before, end) => problem.deadhead(end, place),
    };
    let keyed = all.iter().map(|&visit| std::cmp::Reverse((time(visit).to_bits(), visit)));
    let mut nearest: std::collections::BinaryHeap<_> = keyed.collect();
    while nearest.pop().is_some_and(|next| list.offer(next.0.1)) {}
}

struct Search {
    graph: Graph,
    dijkstra: Dijkstra,
    /// By node: the visits that are found there.
    found_at: Vec<Vec<Visit>>,
}

impl Search {
    fn new(problem: &Problem, side: Side, all: &[Visit]) -> Self {
        let graph = if side == Side::After { problem.graph.clone() } else { problem.graph.backward() };
        let mut found_at = vec![Vec::new(); graph.node_count()];
        for &visit in all {
            found_at[problem.nodes[side.places(problem, visit).1.index()].index()].push(visit);
        }
        Self { dijkstra: Dijkstra::new(graph.node_count()), graph, found_at }
    }

    fn fill(&mut self, place: Place, list: &mut Shortlist) {
        self.dijkstra.search(&self.graph, list.problem.nodes[place.index()], |node, _| {
            if self.found_at[node.index()].iter().all(|&visit| list.offer(visit)) {
                Next::Expand
            } else {
                Next::Stop
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Variant, paths::compare, testing::Shape};

    #[test]
    fn searching_finds_neighbours_as_near_as_sorting_does() {
        let instance = Shape { two_way: true, ..Shape::plain(70, 2) }.instance(4);
        let problem = Problem::plain(&instance, Variant::U).unwrap();
        for side in [Side::After, Side::Before] {
            let [searched, sorted] =
                [true, false].map(|search| Lists::new(&problem, side, search, &mut || true).unwrap());
            for visit in problem.tasks().flat_map(|task| problem.visits(task)) {
                let time = |&other: &Visit| {
                    let (first, second) = if side == Side::After { (visit, other) } else { (other, visit) };
                    problem.deadhead(problem.pass(first).to, problem.pass(second).from)
                };
                let mut pairs =
                    searched.of(visit)[..OWN].iter().map(time).zip(sorted.of(visit).iter().map(time));
                assert!(pairs.all(|(a, b)| compare(a, b).is_eq()));
            }
        }
    }
}
