//! A true bound from approximate duals.
//!
//! Any potentials, and any duals of the cuts and time rows that are not negative, give a Lagrangian bound,
//! provided that no unbounded column has a negative reduced cost. So the duals are first changed until none has.

use super::flow::{Flow, OUTSIDE};
use super::lp::{Lp, TimeRow};
use crate::exact::bounds::ROUNDING;
use crate::exact::bounds::containers::Lists;
use crate::exact::bounds::network::least;
use std::collections::BinaryHeap;

pub struct Certifier<'a> {
    flow: &'a Flow<'a>,
    /// By vertex: the unbounded columns that leave it.
    leaving: Lists<u32>,
}

impl<'a> Certifier<'a> {
    pub fn new(flow: &'a Flow<'a>) -> Self {
        let tails = flow.columns[..flow.unbounded()].iter().map(|column| flow.vertices(column)[0]);
        Self { flow, leaving: Lists::new(flow.vertex_count(), tails.zip(0..)) }
    }

    /// A cost that no flow within the rows of `lp` can beat.
    pub fn bound(&self, lp: &Lp) -> f64 {
        if !lp.has_finite_duals() {
            return 0.0;
        }
        let flow = self.flow;
        let time_dual = |row: &TimeRow| f64::from(row.dual.max(0.0));
        let mut factors = [1.0; OUTSIDE as usize + 1];
        for row in &lp.time_rows {
            factors[..=usize::from(row.layer)].iter_mut().for_each(|factor| *factor += time_dual(row));
        }
        let mut reduced: Vec<f64> = flow
            .columns
            .iter()
            .map(|column| column.link.cost * factors[usize::from(column.layers[0])])
            .collect();
        let potentials = self.feasible_potentials(lp, &reduced);
        for (reduced, column) in reduced.iter_mut().zip(&flow.columns) {
            let [tail, head] = flow.vertices(column);
            *reduced += potentials[tail] - potentials[head];
        }
        let duals = self.fit_cut_duals(lp, &mut reduced);

        let cuts = lp.cuts.iter().zip(duals).map(|(cut, dual)| dual * f64::from(cut.least));
        let choices = flow
            .choices
            .iter()
            .map(|choice| choice.count * least(reduced[choice.options.clone()].iter().copied()));
        let times = lp.time_rows.iter().map(|row| -time_dual(row) * row.most);
        let terms = cuts.chain(choices).chain(times).map(|term| term - ROUNDING * term.abs());
        // A reduced cost may be off by a rounding of the potentials, at every step of every deadhead.
        let highest = potentials.iter().fold(0.0, |most: f64, potential| most.max(potential.abs()));
        let deadheads = flow.choices.iter().map(|choice| choice.count).sum::<f64>();
        let bound = terms.sum::<f64>() - 4.0 * f64::EPSILON * highest * deadheads * potentials.len() as f64;
        if bound.is_finite() { bound } else { 0.0 }
    }

    /// The potentials of `lp`, lowered until they rise along no unbounded column by more than its cost.
    fn feasible_potentials(&self, lp: &Lp, costs: &[f64]) -> Vec<f64> {
        let mut potentials: Vec<f64> = lp.potentials.iter().map(|&own| f64::from(own) * lp.unit).collect();
        // One pass over all vertices, and then Dijkstra's method from those that it lowered too late.
        // The key is an integer that falls as the potential rises.
        let key = |potential: f64| {
            let bits = potential.to_bits() as i64;
            !(bits ^ (((bits >> 63) as u64) >> 1) as i64)
        };
        let mut queue = BinaryHeap::new();
        let mut unvisited = 0..potentials.len();
        while let Some(tail) = unvisited.next().or_else(|| queue.pop().map(|(_, vertex)| vertex)) {
            for &column in self.leaving.of(tail) {
                let head = self.flow.vertices(&self.flow.columns[column as usize])[1];
                let most = potentials[tail] + costs[column as usize];
                if most < potentials[head] {
                    potentials[head] = most;
                    queue.extend((head < unvisited.start).then_some((key(most), head)));
                }
            }
        }
        potentials
    }

    /// Duals for the cuts, taken off `reduced`, that leave no unbounded column with a negative reduced cost.
    fn fit_cut_duals(&self, lp: &Lp, reduced: &mut [f64]) -> Vec<f64> {
        let unbounded = self.flow.unbounded();
        let mut duals: Vec<f64> = lp.cuts.iter().map(|cut| f64::from(cut.dual.max(0.0)) * lp.unit).collect();
        let mut loads = vec![0.0; reduced.len()];
        for (cut, &dual) in lp.cuts.iter().zip(&duals).filter(|(_, dual)| **dual > 0.0) {
            cut.columns.iter().for_each(|&column| loads[column as usize] += dual);
        }
        // The share of its load that each column can bear. The options of a choice bear any, since the bound is
        // charged for the cheapest.
        let shares: Vec<f64> =
            (0..unbounded).map(|column| (reduced[column] / loads[column]).max(0.0)).collect();
        for (cut, dual) in lp.cuts.iter().zip(&mut duals).filter(|(_, dual)| **dual > 0.0) {
            *dual *=
                least(cut.columns.iter().filter_map(|&column| shares.get(column as usize).copied())).min(1.0);
            cut.columns.iter().for_each(|&column| reduced[column as usize] -= *dual);
        }
        // Then each cut in turn gains what all of its columns have to spare.
        let mut spare = reduced.to_vec();
        for choice in &self.flow.choices {
            let cheapest = least(reduced[choice.options.clone()].iter().copied());
            spare[choice.options.clone()].iter_mut().for_each(|spare| *spare -= cheapest);
        }
        for (cut, dual) in lp.cuts.iter().zip(&mut duals) {
            let gain = least(cut.columns.iter().map(|&column| spare[column as usize]));
            if gain > 0.0 && gain.is_finite() {
                *dual += gain;
                for &column in &cut.columns {
                    spare[column as usize] -= gain;
                    reduced[column as usize] -= gain;
                }
            }
        }
        duals
    }
}
