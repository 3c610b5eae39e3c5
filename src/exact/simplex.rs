//! A dense primal simplex method for programs of a few dozen rows that gain columns as they go.
//!
//! It only suggests duals: no proof depends on its accuracy.

use super::effort::{Attempt, Effort, GaveUp};
use smallvec::SmallVec;

const EPSILON: f64 = 1e-7;
/// How many variables are priced before the best of them enters.
const BLOCK: usize = 96;

/// A variable whose column has `sign` in some rows, once for each time that the row is listed.
pub struct Variable {
    pub rows: SmallVec<[u8; 16]>,
    pub sign: f64,
    pub cost: f64,
}

/// Minimises the cost of non-negative variables whose columns add up to the right-hand side.
pub struct Simplex {
    /// The first ones are the unit columns, in order.
    pub variables: Vec<Variable>,
    /// By row: the basic variable, its value, and the dual value.
    basis: Vec<usize>,
    values: Vec<f64>,
    pub duals: Vec<f64>,
    /// The inverse of the basis, column by column.
    inverse: Vec<f64>,
    cursor: usize,
}

impl Simplex {
    /// Starts from one unit column a row, with these non-negative right-hand sides and no cost.
    pub fn new(values: Vec<f64>) -> Self {
        let side = values.len();
        let unit = |row| Variable { rows: smallvec::smallvec![row as u8], sign: 1.0, cost: 0.0 };
        Self {
            variables: (0..side).map(unit).collect(),
            basis: (0..side).collect(),
            values,
            duals: vec![0.0; side],
            inverse: (0..side * side).map(|cell| f64::from(cell % (side + 1) == 0)).collect(),
            cursor: 0,
        }
    }

    /// The basic variables and their values.
    pub fn solution(&self) -> impl Iterator<Item = (usize, f64)> {
        self.basis.iter().copied().zip(self.values.iter().copied())
    }

    pub fn cost(&self) -> f64 {
        self.solution().map(|(variable, value)| self.variables[variable].cost * value).sum()
    }

    #[inline]
    pub fn reduced_cost(&self, variable: &Variable) -> f64 {
        variable.cost
            - variable.sign * variable.rows.iter().map(|&row| self.duals[usize::from(row)]).sum::<f64>()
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
            let variable = &self.variables[entering];
            direction.fill(0.0);
            for &row in &variable.rows {
                add_scaled(&mut direction, variable.sign, &self.inverse[usize::from(row) * side..][..side]);
            }
            let ratio = |row: usize| (self.values[row].max(0.0) + 1e-9) / direction[row];
            let limiting =
                (0..side).filter(|&row| direction[row] > EPSILON).map(|row| (ratio(row).to_bits(), row));
            let (_, leaving) = limiting.min().ok_or(GaveUp::TooBig)?;
            self.pivot(leaving, reduced_cost, &mut direction);
            self.basis[leaving] = entering;
            effort.spend(side * side / 3 + 10 * side)?;
        }
        Err(GaveUp::TooBig)
    }

    fn entering(&mut self, effort: &mut Effort) -> Attempt<Option<(usize, f64)>> {
        let (mut best, mut least) = (None, -EPSILON);
        for count in 1..=self.variables.len() {
            self.cursor = if self.cursor + 1 < self.variables.len() { self.cursor + 1 } else { 0 };
            let reduced_cost = self.reduced_cost(&self.variables[self.cursor]);
            if reduced_cost < least {
                (best, least) = (Some(self.cursor), reduced_cost);
            }
            if count % BLOCK == 0 {
                effort.spend(8 * BLOCK)?;
                if best.is_some() {
                    break;
                }
            }
        }
        Ok(best.map(|variable| (variable, least)))
    }

    fn pivot(&mut self, leaving: usize, reduced_cost: f64, direction: &mut [f64]) {
        let scale = 1.0 / direction[leaving];
        // With this entry, one update both scales the pivot's row and clears the others.
        direction[leaving] -= 1.0;
        let step = self.values[leaving] * scale;
        add_scaled(&mut self.values, -step, direction);
        for (column, dual) in self.inverse.chunks_mut(direction.len()).zip(&mut self.duals) {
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
