//! Anneals the contraction of a few routes.

use super::contraction::Contraction;
use super::layout::Layout;
use super::moves::Draw;
use super::settings::Odds;
use crate::Simd;
use crate::paths::{Level, Problem, Sequences, Visit};
use crate::random::Random;
use crate::routes::Route;

/// Effort is counted in passes of the kernel. A unit of work is so many, and drawing or making a move is so many more.
const PASSES_PER_WORK: u64 = 12;
const PASSES_PER_MOVE: usize = 12;
/// How many visits are written, or deadheads looked up, in the time of a pass.
const ENTRIES_PER_PASS: usize = 2;

pub struct Group {
    /// Which routes of the plan it has.
    members: Vec<usize>,
    pub layout: Layout,
    random: Random,
    /// The effort that has not been reported yet.
    passes: u64,
    buffers: [Vec<Visit>; 2],
}

impl Group {
    pub fn new(
        members: Vec<usize>,
        (contraction, sequences): (Contraction, Sequences),
        random: Random,
    ) -> Self {
        let passes = (contraction.table_size() / ENTRIES_PER_PASS) as u64;
        Self {
            members,
            layout: Layout::new(contraction, &sequences),
            random,
            passes,
            buffers: Default::default(),
        }
    }

    /// Draws moves for about this much work, and returns all the work since the last call.
    pub fn anneal(
        &mut self,
        odds: &Odds,
        simd: Simd,
        noise: &[f32],
        temperature: f32,
        work: u64,
        mut after_move: impl FnMut(&Layout),
    ) -> u64 {
        let until = self.passes + work * PASSES_PER_WORK;
        while self.passes < until {
            let (layout, random) = (&self.layout, &mut self.random);
            let mut draw = Draw { layout, odds, simd, temperature, noise, random, passes: PASSES_PER_MOVE };
            let (found, mut passes) = (draw.next(), draw.passes);
            if let Some((found, _)) = found {
                passes +=
                    PASSES_PER_MOVE + found.apply(&mut self.layout, &mut self.buffers) / ENTRIES_PER_PASS;
                after_move(&self.layout);
            }
            self.passes += passes as u64;
        }
        std::mem::take(&mut self.passes) / PASSES_PER_WORK
    }

    /// Its routes of the plan with these blocks, each with its index.
    pub fn expand(
        &self,
        problem: &Problem,
        sequences: &[Vec<Visit>],
        routes: &[Route],
        level: Level,
    ) -> Vec<(usize, Route)> {
        let expand = |(&member, sequence): (&usize, &Vec<Visit>)| {
            let mut route = routes[member].clone();
            self.layout.contraction.expand(problem, sequence, &mut route, level);
            (member, route)
        };
        self.members.iter().zip(sequences).map(expand).collect()
    }
}
