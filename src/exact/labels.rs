//! The subset dynamic program: every set of tasks that one vehicle can serve in time.
//!
//! Under due times earlier is always better, so one label per set, state and kind of vehicle is enough.

use super::effort::{Attempt, Effort, GaveUp};
use super::moves::{Moves, State, StateId};
use super::prices::{Price, Prices};
use super::set::{Set, SetMap};
use super::stage::Stage;
use crate::paths::Visit;
use std::collections::hash_map::Entry;

/// A label with its share of the tables that index it, and of the columns.
const LABEL_BYTES: usize = 200;

#[derive(Clone, Copy)]
struct Label {
    set: Set,
    time: f64,
    load: f64,
    prize: Price,
    state: StateId,
    parent: u32,
    kind: u32,
}

/// A set of tasks that is a whole route for one kind of vehicle.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub set: Set,
    pub kind: usize,
    /// No such route is done with the stage's level sooner. It is exact if the route ends with that level.
    pub time: f64,
    /// How far its prize is below the best of its kind.
    pub waste: Price,
    label: u32,
}

pub struct Labels<'s> {
    stage: &'s Stage<'s>,
    moves: &'s Moves,
    /// By state.
    limits: Vec<f64>,
    /// In order of the size of their sets.
    labels: Vec<Label>,
    /// By size of set: the label of each set, state and kind.
    layers: Vec<SetMap<u32>>,
    pub columns: Vec<Column>,
    /// The column of each set and kind.
    pub column_of: SetMap<u32>,
    /// What the wastes of a plan's columns add up to.
    pub gap: Price,
}

fn key(set: Set, state: StateId, kind: u32) -> (Set, u64) {
    (set, (state.index() as u64) << 32 | u64::from(kind))
}

impl<'s> Labels<'s> {
    /// Lists the routes; with prices, only those that waste no more than the gap.
    pub fn new(
        stage: &'s Stage,
        moves: &'s Moves,
        prices: Option<&Prices>,
        effort: &mut Effort,
    ) -> Attempt<Self> {
        let (limits, layers) = (moves.limits(stage), vec![SetMap::default()]);
        let (labels, columns, column_of) = Default::default();
        let gap = prices.map_or(0, |prices| prices.gap);
        let mut table = Self { stage, moves, limits, labels, layers, columns, column_of, gap };
        for (kind, state) in (0..).zip(moves.ids().take(stage.kinds.len())) {
            let time = moves.state(state).earliest;
            table.labels.push(Label { set: 0, time, load: 0.0, prize: 0, state, parent: kind, kind });
            table.layers[0].insert(key(0, state, kind), kind);
        }
        let demands: Vec<f64> =
            stage.problem.tasks().take(stage.task_count()).map(|task| stage.problem.demand(task)).collect();
        let (room, mut layer) = (effort.room(LABEL_BYTES), 0..table.labels.len());
        while !layer.is_empty() {
            let (mut next, mut work) = (SetMap::with_capacity_and_hasher(layer.len(), Default::default()), 0);
            for index in layer.clone() {
                table.close(index as u32, prices);
                let step = table.extend(index as u32, &demands, prices, &mut next);
                work += step;
                effort.spend(step)?;
                if table.labels.len() > room || table.columns.len() > room / 4 {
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

    /// Tries each move from a label, and returns the work done.
    fn extend(
        &mut self,
        parent: u32,
        demands: &[f64],
        prices: Option<&Prices>,
        next: &mut SetMap<u32>,
    ) -> usize {
        let label = self.labels[parent as usize];
        let (kind, steps) = (label.kind, &self.moves.next[label.state.index()]);
        let capacity = self.stage.kinds[kind as usize].vehicle.capacity;
        let needed = prices.map_or(0, |prices| prices.least_prize(kind as usize) - label.prize);
        let mut work = 40 + 6 * steps.len();
        for step in steps {
            let (task, state) = (usize::from(step.task), step.state);
            let (set, time, load) =
                (label.set | 1 << task, label.time + step.time, label.load + demands[task]);
            if set == label.set || time > self.limits[state.index()] || load > capacity {
                continue;
            }
            if prices.is_some_and(|prices| !prices.can_collect(needed, state, time, label.set)) {
                continue;
            }
            let prize = label.prize + prices.map_or(0, |prices| prices.of_task[task]);
            let extended = Label { set, time, load, prize, state, parent, kind };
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
        let (stage, state) = (self.stage, self.moves.state(label.state));
        let truck = &stage.kinds[label.kind as usize].vehicle;
        let home = state.may_end.then(|| label.time + stage.deadhead(state.place, truck.end))?;
        let returns = stage.counts_return() && (label.set != 0 || truck.start != truck.end);
        if home > if returns { stage.due[stage.top] } else { Stage::horizon(stage.problem) } {
            return None;
        }
        let ends_with_level =
            state.visit.is_some_and(|visit| stage.problem.pass(visit).level() == stage.level);
        Some(match (returns && stage.level == stage.top, ends_with_level) {
            (true, _) => home,
            (false, true) => label.time,
            (false, false) => 0.0,
        })
    }

    fn close(&mut self, index: u32, prices: Option<&Prices>) {
        let label = self.labels[index as usize];
        let kind = label.kind as usize;
        if prices.is_some_and(|prices| label.prize < prices.least_prize(kind)) {
            return;
        }
        let Some(time) = self.ending(&label) else { return };
        let waste = prices.map_or(0, |prices| prices.best_prize[kind] - label.prize);
        let column = Column { set: label.set, kind, time, waste, label: index };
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
        let mut visits: Vec<_> = path.map_while(|label| self.moves.state(label.state).visit).collect();
        visits.reverse();
        visits
    }

    /// The graph of every way to serve the `useful` columns in time, if it has at most `most` states.
    pub fn paths_to(&self, useful: &[bool], most: usize, effort: &mut Effort) -> Attempt<Moves> {
        let mut paths = Moves { fixed: self.stage.task_count(), ..Moves::starts(self.stage) };
        // By label: the latest time from which it still leads to a useful column, and the labels on the way.
        let mut latest = vec![f64::NEG_INFINITY; self.labels.len()];
        let (mut ids, mut links) = (vec![StateId::new(0); self.labels.len()], Vec::new());
        for (index, label) in self.labels.iter().enumerate().rev() {
            let column = self.column_of.get(&(label.set, label.kind.into()));
            let may_end =
                column.is_some_and(|&column| useful[column as usize]) && self.ending(label).is_some();
            let limit = self.limits[label.state.index()];
            let latest_here = if may_end { limit } else { latest[index].min(limit) };
            let state = State {
                earliest: label.time,
                latest: latest_here,
                may_end,
                ..*self.moves.state(label.state)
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
            for step in &self.moves.previous[label.state.index()] {
                let Some(&earlier) = layer.get(&key(before, step.state, label.kind)) else { continue };
                let (earlier, leave) = (earlier as usize, latest_here - step.time);
                if self.labels[earlier].time <= leave {
                    latest[earlier] = latest[earlier].max(leave);
                    links.push((earlier, index));
                }
            }
            effort.spend(15 * self.moves.previous[label.state.index()].len())?;
        }
        for (from, to) in links {
            paths.link(self.stage, ids[from], ids[to]);
        }
        Ok(paths)
    }
}
