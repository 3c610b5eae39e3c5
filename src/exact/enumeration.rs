//! Route enumeration, by a dynamic program over subsets: every set of tasks that one vehicle can serve in time.
//!
//! Under due times earlier is always better, so one label per set, state and kind of vehicle is enough.

use super::duals::{Dual, Duals};
use super::effort::{Attempt, Effort, GaveUp};
use super::prefixes;
use super::relaxation::Relaxation;
use super::set::{Set, SetMap};
use super::state_graph::{State, StateGraph, StateId};
use super::successors::Successors;
use crate::paths::Visit;
use std::collections::hash_map::Entry;

/// A label with its share of the tables that index it, and of the columns.
const LABEL_BYTES: usize = 200;

#[derive(Clone, Copy)]
struct Label {
    set: Set,
    time: f64,
    load: f64,
    profit: Dual,
    state: StateId,
    parent: u32,
    kind: u32,
}

/// A set of tasks that is a whole route for one kind of vehicle.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub set: Set,
    pub kind: usize,
    /// No such route is done with the relaxation's level sooner. It is exact if the route ends with that level.
    pub time: f64,
    /// How far its profit is below the best of its kind.
    pub reduced_cost: Dual,
    label: u32,
}

pub struct Enumeration<'s> {
    relaxation: &'s Relaxation<'s>,
    graph: &'s StateGraph,
    /// By state.
    limits: Vec<f64>,
    /// In order of the size of their sets.
    labels: Vec<Label>,
    /// By size of set: the label of each set, state and kind.
    layers: Vec<SetMap<u32>>,
    pub columns: Vec<Column>,
    /// The column of each set and kind.
    pub column_of: SetMap<u32>,
    /// What the reduced costs of a plan's columns add up to.
    pub gap: Dual,
}

fn key(set: Set, state: StateId, kind: u32) -> (Set, u64) {
    (set, (state.index() as u64) << 32 | u64::from(kind))
}

impl<'s> Enumeration<'s> {
    /// Lists the routes; with duals, only those whose reduced cost is within the gap.
    pub fn new(
        relaxation: &'s Relaxation,
        graph: &'s StateGraph,
        duals: Option<&Duals>,
        effort: &mut Effort,
    ) -> Attempt<Self> {
        let (limits, layers) = (graph.limits(relaxation), vec![SetMap::default()]);
        let (labels, columns, column_of) = Default::default();
        let gap = duals.map_or(0, |duals| duals.gap);
        let mut table = Self { relaxation, graph, limits, labels, layers, columns, column_of, gap };
        for (kind, state) in (0..).zip(graph.ids().take(relaxation.kinds.len())) {
            let time = graph.state(state).earliest;
            table.labels.push(Label { set: 0, time, load: 0.0, profit: 0, state, parent: kind, kind });
            table.layers[0].insert(key(0, state, kind), kind);
        }
        let demands: Vec<f64> = relaxation
            .problem
            .tasks()
            .take(relaxation.task_count())
            .map(|task| relaxation.problem.demand(task))
            .collect();
        let (room, mut layer) = (effort.room(LABEL_BYTES), 0..table.labels.len());
        let mut successors = Successors::new(relaxation, graph, duals);
        while !layer.is_empty() {
            let (mut next, mut work) = (SetMap::with_capacity_and_hasher(layer.len(), Default::default()), 0);
            for index in layer.clone() {
                table.close(index as u32, duals);
                let step = table.extend(index as u32, &demands, duals, &mut successors, &mut next);
                work += step;
                effort.spend(step)?;
                if table.labels.len() + successors.bytes() / LABEL_BYTES > room
                    || table.columns.len() > room / 4
                {
                    return Err(GaveUp::TooBig);
                }
            }
            // Layers that still double go on growing for a while, and take as long again to shrink.
            let growth = next.len() as f64 / layer.len() as f64;
            let to_come = if growth > 2.0 { 4.0 } else { 1.0 };
            if to_come * next.len() as f64 > room as f64 || !effort.allows(to_come * growth * work as f64) {
                return Err(GaveUp::TooBig);
            }
            layer = layer.end..table.labels.len();
            table.layers.push(next);
        }
        Ok(table)
    }

    /// Tries each transition from a label, and returns the work done.
    fn extend(
        &mut self,
        parent: u32,
        demands: &[f64],
        duals: Option<&Duals>,
        successors: &mut Successors,
        next: &mut SetMap<u32>,
    ) -> usize {
        let label = self.labels[parent as usize];
        let (kind, steps) = (label.kind, &self.graph.next[label.state.index()]);
        let capacity = self.relaxation.kinds[kind as usize].vehicle.capacity;
        let needed = duals.map_or(0, |duals| duals.least_profit(kind as usize) - label.profit);
        let mut work = 40;
        for &index in successors.open(label.state, label.time, label.set, needed, &mut work) {
            let step = &steps[index as usize];
            work += 15;
            let (task, state) = (usize::from(step.task), step.state);
            let (set, time, load) =
                (label.set | 1 << task, label.time + step.time, label.load + demands[task]);
            if time > self.limits[state.index()]
                || load > capacity
                || duals.is_some_and(|duals| !duals.can_gain(needed, state, time, label.set))
            {
                continue;
            }
            let profit = label.profit + duals.map_or(0, |duals| duals.of_task[task]);
            let extended = Label { set, time, load, profit, state, parent, kind };
            work += 40;
            match next.entry(key(set, state, kind)) {
                Entry::Vacant(slot) => {
                    slot.insert(self.labels.len() as u32);
                    self.labels.push(extended);
                }
                Entry::Occupied(slot) => {
                    let known = &mut self.labels[*slot.get() as usize];
                    if time < known.time {
                        *known = extended;
                    }
                }
            }
        }
        work
    }

    /// The [`Column::time`] of a route that ends at this label, if it may.
    fn ending(&self, label: &Label) -> Option<f64> {
        let (relaxation, state) = (self.relaxation, self.graph.state(label.state));
        let vehicle = &relaxation.kinds[label.kind as usize].vehicle;
        let home = state.may_end.then(|| label.time + relaxation.deadhead(state.place, vehicle.end))?;
        let returns = relaxation.counts_return() && (label.set != 0 || vehicle.start != vehicle.end);
        if home
            > if returns { relaxation.due[relaxation.top] } else { Relaxation::horizon(relaxation.problem) }
        {
            return None;
        }
        let ends_with_level =
            state.visit.is_some_and(|visit| relaxation.problem.pass(visit).level() == relaxation.level);
        Some(match (returns && relaxation.level == relaxation.top, ends_with_level) {
            (true, _) => home,
            (false, true) => label.time,
            (false, false) => 0.0,
        })
    }

    fn close(&mut self, index: u32, duals: Option<&Duals>) {
        let label = self.labels[index as usize];
        let kind = label.kind as usize;
        if duals.is_some_and(|duals| label.profit < duals.least_profit(kind)) {
            return;
        }
        let Some(time) = self.ending(&label) else { return };
        let reduced_cost = duals.map_or(0, |duals| duals.best_profit[kind] - label.profit);
        let column = Column { set: label.set, kind, time, reduced_cost, label: index };
        let slot = *self.column_of.entry((label.set, kind as u64)).or_insert(self.columns.len() as u32);
        match self.columns.get_mut(slot as usize) {
            None => self.columns.push(column),
            Some(known) if time < known.time => *known = column,
            Some(_) => {}
        }
    }

    pub fn route(&self, column: &Column) -> Vec<Visit> {
        let parent = |label: &&Label| Some(&self.labels[label.parent as usize]);
        let path = std::iter::successors(Some(&self.labels[column.label as usize]), parent);
        let mut visits: Vec<_> = path.map_while(|label| self.graph.state(label.state).visit).collect();
        visits.reverse();
        visits
    }

    /// The graph of the ways to serve the `useful` columns by the due times of a relaxation, which may be sooner
    /// than those of the enumeration. Too big if it has more than `most` states.
    pub fn paths_to(
        &self,
        relaxation: &Relaxation,
        useful: &[bool],
        most: usize,
        effort: &mut Effort,
    ) -> Attempt<StateGraph> {
        let mut paths = StateGraph { fixed: relaxation.task_count(), ..StateGraph::starts(relaxation) };
        let limits = self.graph.limits(relaxation);
        let ends = self.columns.iter().zip(useful).filter(|(_, useful)| **useful);
        let ends: SetMap<()> = ends.map(|(column, _)| ((column.set, column.kind as u64), ())).collect();
        // By label: the latest time from which it still leads to a useful column, and the labels on the way.
        let mut latest = vec![f64::NEG_INFINITY; self.labels.len()];
        let (mut ids, mut links) = (vec![StateId::new(0); self.labels.len()], Vec::new());
        for (index, label) in self.labels.iter().enumerate().rev() {
            let may_end = ends.contains_key(&(label.set, label.kind.into())) && self.ending(label).is_some();
            let limit = limits[label.state.index()];
            let latest_here = if may_end { limit } else { latest[index].min(limit) };
            let state = State {
                earliest: label.time,
                latest: latest_here,
                may_end,
                ..*self.graph.state(label.state)
            };
            effort.spend(20)?;
            let Some(visit) = state.visit else {
                (ids[index], paths.states[index]) = (label.state, state);
                continue;
            };
            if latest_here < label.time {
                continue;
            }
            ids[index] = paths.add(state);
            if paths.states.len() > most {
                return Err(GaveUp::TooBig);
            }
            let before = label.set & !(1 << visit.task().index());
            let layer = &self.layers[before.count_ones() as usize];
            for step in &self.graph.previous[label.state.index()] {
                let Some(&earlier) = layer.get(&key(before, step.state, label.kind)) else { continue };
                let (earlier, leave) = (earlier as usize, latest_here - step.time);
                if self.labels[earlier].time <= leave {
                    latest[earlier] = latest[earlier].max(leave);
                    links.push((earlier, index));
                }
            }
            effort.spend(15 * self.graph.previous[label.state.index()].len())?;
        }
        for (from, to) in links {
            paths.link(relaxation, ids[from], ids[to]);
        }
        prefixes::keep_quickest(&paths, relaxation, effort)
    }
}
