//! A dense primal simplex method for programs of a few dozen rows that gain columns as they go.
//!
//! It only suggests duals: no proof depends on its accuracy.

use super::effort::{Attempt, Effort, GaveUp};

const EPSILON: f64 = 1e-7;
/// How many variables are priced before the best of them enters.
const BLOCK: usize = 96;

/// Rows are bytes, and the last value stands for none.
const NO_ROW: u8 = u8::MAX;
/// The rows of a column are read so many at a time.
const CHUNK: usize = 4;

/// A variable whose column has `sign` in some rows, once for each time that the row is listed.
#[derive(Clone, Copy)]
pub struct Variable {
    pub sign: f64,
    pub cost: f64,
}

/// Minimises the cost of non-negative variables whose columns add up to the right-hand side.
pub struct Simplex {
    /// The first ones are the unit columns, in order.
    pub variables: Vec<Variable>,
    /// `[variable][width]`: their rows, padded to one length so that pricing them takes no unpredictable branch.
    rows: Vec<[u8; CHUNK]>,
    width: usize,
    /// By row: the basic variable, its value, and the dual value.
    basis: Vec<usize>,
    values: Vec<f64>,
    duals: Box<[f64; NO_ROW as usize + 1]>,
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    cursor: usize,
}

impl Simplex {
    /// Starts from one unit column a row, with these non-negative right-hand sides and no cost.
    pub fn new(values: Vec<f64>) -> Self {
        let side = values.len();
        Self {
            variables: vec![Variable { sign: 1.0, cost: 0.0 }; side],
            rows: (0..side).map(|row| [row as u8, NO_ROW, NO_ROW, NO_ROW]).collect(),
            width: 1,
            basis: (0..side).collect(),
            values,
            duals: Box::new([0.0; NO_ROW as usize + 1]),
            inverse: (0..side * side).map(|cell| f64::from(cell % (side + 1) == 0)).collect(),
            cursor: 0,
        }
    }

    pub fn add(&mut self, variable: Variable, rows: &[u8]) {
        let width = rows.len().div_ceil(CHUNK);
        if width > self.width {
            let padding = std::iter::repeat_n([NO_ROW; CHUNK], width - self.width);
            let padded =
                self.rows.chunks(self.width).flat_map(|own| own.iter().copied().chain(padding.clone()));
            (self.rows, self.width) = (padded.collect(), width);
        }
        let first = self.rows.len();
        self.rows.resize(first + self.width, [NO_ROW; CHUNK]);
        self.rows[first..].as_flattened_mut()[..rows.len()].copy_from_slice(rows);
        self.variables.push(variable);
    }

    /// By row.
    pub fn duals(&self) -> &[f64] {
        &self.duals[..self.basis.len()]
    }

    /// The basic variables and their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.values.iter().copied())
    }

    pub fn cost(&self) -> f64 {
        self.solution().map(|(variable, value)| self.variables[variable].cost * value).sum()
    }

    pub fn optimise(&mut self, effort: &mut Effort) -> Attempt<()> {
        let side = self.basis.len();
        let costs: Vec<f64> = self.basis.iter().map(|&variable| self.variables[variable].cost).collect();
        for (dual, column) in self.duals.iter_mut().zip(self.inverse.chunks(side)) {
            *dual = column.iter().zip(&costs).map(|(entry, cost)| entry * cost).sum();
        }
        let mut direction = vec![0.0; side];
        // Far more pivots than any program here needs, unless rounding has made it cycle.
        for _ in 0..200 * side {
            let Some((entering, reduced_cost)) = self.entering(effort)? else { return Ok(()) };
            let (variable, rows) =
                (self.variables[entering], &self.rows[entering * self.width..][..self.width]);
            direction.fill(0.0);
            for &row in rows.as_flattened().iter().take_while(|&&row| row != NO_ROW) {
                add_scaled(&mut direction, variable.sign, &self.inverse[usize::from(row) * side..][..side]);
            }
            let leaving = self.leaving(&direction).ok_or(GaveUp::TooBig)?;
            self.pivot(leaving, reduced_cost, &mut direction);
            self.basis[leaving] = entering;
            effort.spend(side * side / 3 + 10 * side)?;
        }
        Err(GaveUp::TooBig)
    }

    fn entering(&mut self, effort: &mut Effort) -> Attempt<Option<(usize, f64)>> {
        let count = self.variables.len();
        for _ in 0..count.div_ceil(BLOCK) + 1 {
            let block = self.cursor..count.min(self.cursor + BLOCK);
            self.cursor = block.end % count;
            let rows = self.rows[block.start * self.width..].chunks_exact(self.width);
            let (mut best, mut least) = (count, -EPSILON);
            for ((variable, rows), index) in self.variables[block.clone()].iter().zip(rows).zip(block.clone())
            {
                let dual = |rows: &[u8; CHUNK]| {
                    let [a, b, c, d] = rows.map(|row| self.duals[usize::from(row)]);
                    (a + b) + (c + d)
                };
                let reduced_cost = variable.cost - variable.sign * rows.iter().map(dual).sum::<f64>();
                best = std::hint::select_unpredictable(reduced_cost < least, index, best);
                least = if reduced_cost < least { reduced_cost } else { least };
            }
            effort.spend(block.len() * (1 + self.width))?;
            if best < count {
                return Ok(Some((best, least)));
            }
        }
        Ok(None)
    }

    /// The row whose value falls to zero first along a direction.
    fn leaving(&self, direction: &[f64]) -> Option<usize> {
        let (mut leaving, mut fastest) = (direction.len(), 0);
        for (row, (&fall, &value)) in direction.iter().zip(&self.values).enumerate() {
            // Positive numbers are in the order of their bits.
            let rate = (fall / (value.max(0.0) + 1e-9)).to_bits() * u64::from(fall > EPSILON);
            (leaving, fastest) =
                std::hint::select_unpredictable(rate > fastest, (row, rate), (leaving, fastest));
        }
        (fastest > 0).then_some(leaving)
    }

    fn pivot(&mut self, leaving: usize, reduced_cost: f64, direction: &mut [f64]) {
        let scale = 1.0 / direction[leaving];
        // With this entry, one update both scales the pivot's row and clears the others.
        direction[leaving] -= 1.0;
        let step = self.values[leaving] * scale;
        add_scaled(&mut self.values, -step, direction);
        for (column, dual) in self.inverse.chunks_mut(direction.len()).zip(self.duals.iter_mut()) {
            let factor = column[leaving] * scale;
            if factor != 0.0 {
                add_scaled(column, -factor, direction);
                *dual += factor * reduced_cost;
            }
        }
    }
}

#[inline]
fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}
