//! The paper's swap local search.

use crate::control::Halt;
use crate::paths::{Problem, Sequences};
use crate::routes::{Route, Score};
use crate::{Simd, Variant};

pub(crate) struct SwapSearch<'a> {
    problem: &'a Problem<'a>,
}

impl<'a> SwapSearch<'a> {
    pub fn new(problem: &'a Problem<'a>, _simd: Simd) -> Self {
        Self { problem }
    }

    /// Swaps tasks until no swap helps. The plan may hold only some of the tasks, and never gets worse.
    pub fn improve(&mut self, sequences: &mut Sequences, halt: &Halt) {
        let problem = self.problem;
        let mut routes = Route::all(problem, sequences);
        let mut best = Score::of(problem, &routes);
        let spots: Vec<_> =
            routes.iter().enumerate().flat_map(|(v, route)| (1..=route.len()).map(move |p| (v, p))).collect();
        for (index, &a) in spots.iter().enumerate().take_while(|_| !halt.reached()) {
            for &b in spots[index + 1..].iter().take(200) {
                let [x, y] = [a, b].map(|(v, p)| routes[v].stops()[p]);
                if problem.variant == Variant::P && x.level() != y.level() {
                    continue;
                }
                for (first, second) in [(y, x), (x, y)] {
                    routes[a.0].splice(problem, a.1..a.1 + 1, &[first.visit]);
                    routes[b.0].splice(problem, b.1..b.1 + 1, &[second.visit]);
                    let score = Score::of(problem, &routes);
                    if score.beats(&best) {
                        best = score;
                        break;
                    }
                }
            }
        }
        *sequences = routes.iter().map(|route| route.visits().collect()).collect();
    }
}
