//! An approximate solver for the relaxation: the proximal point method, with coordinate ascent on its dual.
//!
//! A column's value is `max(0, last value - reduced cost / unit)`. A sweep moves the dual of each row in turn
//! until that row holds, and then makes these values the last ones. Nothing here needs to be exact, since `certify`
//! makes a true bound from any duals.

use super::cuts::Cut;
use super::flow::{Column, Flow};
use crate::exact::bounds::containers::Lists;
use crate::exact::bounds::shifts::work_by;
use std::ops::Range;

/// The first unit, in median costs.
const FIRST_UNIT: f64 = 3.0;
/// A row that holds to within this is left alone.
const RESIDUAL: f32 = 1e-4;
/// The values move this many times as far as a sweep asks, which speeds up convergence.
const OVER_RELAXATION: f32 = 1.2;
/// Higher costs, in units, are lowered to this, so that sums of them keep some precision in `f32`.
const HIGHEST_COST: f64 = 1e6;

/// The columns of the first layers, times their costs, must add up to at most `most`.
pub struct TimeRow {
    pub layer: u8,
    pub most: f64,
    /// A share by which the costs of those columns rise.
    pub dual: f32,
    /// The columns that are not fixed with their costs, and what the fixed ones leave of `most`, in units.
    entries: Vec<(u32, f32)>,
    room: f32,
}

/// Flow in equals flow out, given that the fixed columns bring `surplus`.
struct Balance {
    vertex: u32,
    /// In `incident`: where its entering columns start, and where they and then its leaving columns end.
    bounds: [u32; 3],
    surplus: f32,
}

pub struct Lp {
    /// The cost that moves a column's value by 1. Duals are in this unit.
    pub unit: f64,
    /// By column: the value before it is clipped at 0, and the value after the last sweep.
    raw: Vec<f32>,
    pub values: Vec<f32>,
    /// By vertex.
    pub potentials: Vec<f32>,
    balances: Vec<Balance>,
    incident: Vec<u32>,
    choices: Vec<(Range<usize>, f32)>,
    pub time_rows: Vec<TimeRow>,
    pub cuts: Vec<Cut>,
}

impl Lp {
    /// The relaxation with no cuts, no flow, and all duals at 0.
    pub fn new(flow: &Flow) -> Self {
        let costs = flow.columns.iter().map(|column| column.link.cost);
        let mut costs: Vec<f64> = costs.filter(|&cost| cost > 0.0).collect();
        let middle = costs.len() / 2;
        let median =
            if costs.is_empty() { 1.0 } else { *costs.select_nth_unstable_by(middle, f64::total_cmp).1 };
        let unit = FIRST_UNIT * median;
        let raw =
            |column: &Column| if column.fixed > 0.0 { column.fixed } else { -scaled_cost(column, unit) };
        let choices = flow.choices.iter().filter(|choice| choice.options.len() > 1);
        let (balances, incident) = balances(flow);
        Self {
            unit,
            raw: flow.columns.iter().map(raw).collect(),
            values: flow.columns.iter().map(|column| column.fixed).collect(),
            potentials: vec![0.0; flow.vertex_count()],
            balances,
            incident,
            choices: choices.map(|choice| (choice.options.clone(), choice.count as f32)).collect(),
            time_rows: (0..flow.layers.count() - 1)
                .filter_map(|layer| TimeRow::new(flow, layer, unit))
                .collect(),
            cuts: Vec::new(),
        }
    }

    /// In units, and 0 for a column that is in use.
    pub fn reduced_cost(&self, column: usize) -> f32 {
        (-self.raw[column]).max(0.0)
    }

    pub fn has_finite_duals(&self) -> bool {
        let rows = self.cuts.iter().map(|cut| cut.dual).chain(self.time_rows.iter().map(|row| row.dual));
        rows.chain(self.potentials.iter().copied()).all(f32::is_finite)
    }

    /// Changes the unit. A larger one makes the duals move faster, and the values more slowly.
    pub fn set_unit(&mut self, unit: f64) {
        let factor = (self.unit / unit) as f32;
        self.unit = unit;
        for (raw, value) in self.raw.iter_mut().zip(&self.values) {
            *raw = value + (*raw - value) * factor;
        }
        self.potentials.iter_mut().for_each(|potential| *potential *= factor);
        self.cuts.iter_mut().for_each(|cut| cut.dual *= factor);
        for row in &mut self.time_rows {
            row.room *= factor;
            row.entries.iter_mut().for_each(|(_, cost)| *cost *= factor);
        }
    }

    /// One pass over all rows. Returns the work that it took.
    pub fn sweep(&mut self) -> usize {
        let raw = &mut self.raw[..];
        let mut work = 5 * self.incident.len() + raw.len();
        for cut in &mut self.cuts {
            let entries = || cut.columns.iter().map(|&column| (column as usize, 1.0));
            let step = ascend(raw, entries, cut.least, -cut.dual);
            cut.dual += step;
            work += 10 + cut.columns.len() * if step == 0.0 { 1 } else { 3 };
        }
        for (options, count) in &self.choices {
            ascend(raw, || options.clone().map(|column| (column, 1.0)), *count, f32::NEG_INFINITY);
            work += 4 * options.len();
        }
        for row in &mut self.time_rows {
            let entries = || row.entries.iter().map(|&(column, cost)| (column as usize, -cost));
            row.dual += ascend(raw, entries, -row.room, -row.dual);
            work += 2 * row.entries.len();
        }
        for row in &self.balances {
            let [first, middle, end] = row.bounds.map(|bound| bound as usize);
            let (entering, leaving) = (&self.incident[first..middle], &self.incident[middle..end]);
            let entries = || {
                let entering = entering.iter().map(|&column| (column as usize, 1.0));
                entering.chain(leaving.iter().map(|&column| (column as usize, -1.0)))
            };
            self.potentials[row.vertex as usize] += ascend(raw, entries, -row.surplus, f32::NEG_INFINITY);
        }
        for (raw, value) in raw.iter_mut().zip(&mut self.values) {
            let change = OVER_RELAXATION * (raw.max(0.0) - *value);
            *raw += change;
            *value += change;
        }
        work
    }
}

impl TimeRow {
    /// The row for the layers up to this one, unless they have all the time that they want.
    fn new(flow: &Flow, layer: usize, unit: f64) -> Option<Self> {
        let (most, layer) = (work_by(&flow.network.shifts, flow.layers.due[layer]), layer as u8);
        let counted = flow.columns.iter().zip(0..).filter(|(column, _)| column.layers[0] <= layer);
        let fixed: f64 = counted.clone().map(|(column, _)| f64::from(column.fixed) * column.link.cost).sum();
        let variable = counted.filter(|(column, _)| column.fixed == 0.0 && column.link.cost > 0.0);
        let entries = variable.map(|(column, index)| (index, scaled_cost(column, unit))).collect();
        most.is_finite().then_some(Self {
            layer,
            most,
            dual: 0.0,
            entries,
            room: ((most - fixed) / unit) as f32,
        })
    }
}

fn scaled_cost(column: &Column, unit: f64) -> f32 {
    (column.link.cost / unit).min(HIGHEST_COST) as f32
}

/// The row of each vertex that has a column to balance it with, and the columns of those rows.
fn balances(flow: &Flow) -> (Vec<Balance>, Vec<u32>) {
    let variable = flow.columns.iter().zip(0..).filter(|(column, _)| column.fixed == 0.0);
    let moving =
        variable.map(|(column, index)| (flow.vertices(column), index)).filter(|(ends, _)| ends[0] != ends[1]);
    let by_end =
        |end: usize| Lists::new(flow.vertex_count(), moving.clone().map(|(ends, index)| (ends[end], index)));
    let (leaving, entering) = (by_end(0), by_end(1));
    let mut surplus = vec![0.0; flow.vertex_count()];
    for column in &flow.columns {
        let [tail, head] = flow.vertices(column);
        surplus[tail] -= column.fixed;
        surplus[head] += column.fixed;
    }
    // The outside needs no row.
    surplus.pop();
    let (mut balances, mut incident) = (Vec::new(), Vec::new());
    for (vertex, surplus) in surplus.into_iter().enumerate() {
        let bounds = [&[], entering.of(vertex), leaving.of(vertex)].map(|columns| {
            incident.extend_from_slice(columns);
            incident.len() as u32
        });
        balances.extend((bounds[0] < bounds[2]).then_some(Balance {
            vertex: vertex as u32,
            bounds,
            surplus,
        }));
    }
    (balances, incident)
}

/// Moves a row's dual towards where the row equals `target`, by no less than `least_step`, and returns the step.
#[inline]
fn ascend<Entries: Iterator<Item = (usize, f32)>>(
    raw: &mut [f32],
    entries: impl Fn() -> Entries,
    target: f32,
    least_step: f32,
) -> f32 {
    let (sum, slope) = entries().fold((0.0, 0.0), |(sum, slope): (f32, f32), (column, factor)| {
        (
            sum + factor * raw[column].max(0.0),
            slope + f32::from(u8::from(raw[column] > 0.0)) * factor * factor,
        )
    });
    let residual = target - sum;
    if residual.abs() < RESIDUAL || (residual < 0.0 && least_step == 0.0) {
        return 0.0;
    }
    // Newton's step would overshoot if it brought more columns into use, so those count in the slope too.
    let newton = residual / slope.max(1.0);
    let slope = entries().fold(0.0, |slope: f32, (column, factor)| {
        let is_used = raw[column].max(raw[column] + factor * newton) > 0.0;
        slope + f32::from(u8::from(is_used)) * factor * factor
    });
    let step = (residual / slope.max(1.0)).max(least_step);
    entries().for_each(|(column, factor)| raw[column] += factor * step);
    step
}
