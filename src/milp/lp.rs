//! The only file that knows the LP engine.

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, SolveOptions, SolveOutcome, Variable};
use std::rc::Rc;

/// How far a solution may miss a row. Rows are scaled so that their limits are near 1.
const FEASIBILITY: f64 = 1e-9;

index_type!(
    /// A variable of a linear program.
    Column
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    Equal,
    AtLeast,
}

/// A linear constraint, with each column at most once.
#[derive(Clone, Debug)]
pub struct Row {
    pub terms: Vec<(Column, f64)>,
    pub sense: Sense,
    pub limit: f64,
}

impl Row {
    pub fn new(terms: impl IntoIterator<Item = (Column, f64)>, sense: Sense, limit: f64) -> Self {
        Self { terms: terms.into_iter().collect(), sense, limit }
    }

    /// How far the left side is above the limit.
    pub fn excess(&self, lp: &Lp) -> f64 {
        self.terms.iter().map(|&(column, factor)| factor * lp.value(column)).sum::<f64>() - self.limit
    }

    fn parts(&self, variables: &[Variable]) -> (LinearExpr, ComparisonOp) {
        let terms = self.terms.iter().map(|&(column, factor)| (variables[column.index()], factor));
        let sense = match self.sense {
            Sense::AtMost => ComparisonOp::Le,
            Sense::Equal => ComparisonOp::Eq,
            Sense::AtLeast => ComparisonOp::Ge,
        };
        (terms.collect(), sense)
    }
}

/// A linear program to minimise.
#[derive(Clone, Default)]
pub struct Program {
    /// By column: its cost and range.
    columns: Vec<(f64, (f64, f64))>,
    pub rows: Vec<Row>,
}

impl Program {
    /// A new column from 0 to `most` that costs nothing.
    pub fn column(&mut self, most: f64) -> Column {
        self.columns.push((0.0, (0.0, most)));
        Column::new(self.columns.len() - 1)
    }

    /// A new column of the objective, from `least` up.
    pub fn priced_column(&mut self, cost: f64, least: f64) -> Column {
        self.columns.push((cost, (least, f64::INFINITY)));
        Column::new(self.columns.len() - 1)
    }

    pub fn columns(&self) -> usize {
        self.columns.len()
    }

    pub fn solve(&self) -> Solved {
        let mut problem = microlp::Problem::new(OptimizationDirection::Minimize);
        let variables: Rc<[Variable]> =
            self.columns.iter().map(|&(cost, range)| problem.add_var(cost, range)).collect();
        for row in &self.rows {
            let (terms, sense) = row.parts(&variables);
            problem.add_constraint(terms, sense, row.limit);
        }
        let mut options = SolveOptions::default();
        options.presolve = false;
        options.tolerances.feasibility = FEASIBILITY;
        Lp::new(problem.solve_with(options), variables)
    }
}

/// Why a linear program has no optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Infeasible,
    /// The engine gave up, which proves nothing.
    Numerical,
}

pub type Solved = Result<Lp, Failure>;

/// A solved linear program, from whose basis a changed one is solved again.
#[derive(Clone)]
pub struct Lp {
    solution: microlp::Solution,
    variables: Rc<[Variable]>,
}

impl Lp {
    fn new(outcome: Result<SolveOutcome, microlp::Error>, variables: Rc<[Variable]>) -> Solved {
        match outcome {
            Ok(SolveOutcome::Solution(solution)) => Ok(Self { solution, variables }),
            Err(microlp::Error::Infeasible) => Err(Failure::Infeasible),
            _ => Err(Failure::Numerical),
        }
    }

    pub fn objective(&self) -> f64 {
        self.solution.objective()
    }

    pub fn value(&self, column: Column) -> f64 {
        self.solution.var_value(self.variables[column.index()])
    }

    pub fn with(self, row: &Row) -> Solved {
        let outcome = match row.terms[..] {
            // Fixing a column needs no new factorisation.
            [(column, 1.0)] if row.sense == Sense::Equal => {
                self.solution.fix_var(self.variables[column.index()], row.limit)
            }
            _ => {
                let (terms, sense) = row.parts(&self.variables);
                self.solution.add_constraint(terms, sense, row.limit)
            }
        };
        Self::new(outcome, self.variables)
    }
}
