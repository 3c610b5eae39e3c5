//! The swap scans on their own.

use crate::kernels::{self, Board, Scanner, Segment, Swap, plain};
use crate::paths::{Problem, Sequences};
use crate::routes::Route;
use crate::search::paper::open_positions;
use crate::{Instance, Result, Simd, Variant};

/// Which pairs a scan covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairs {
    /// Two tasks of one route.
    Within,
    /// Two tasks of different routes.
    Between,
}

/// Whether the processor has an instruction set.
pub fn supports(simd: Simd) -> bool {
    kernels::resolve(simd).is_ok()
}

/// A plan with routes of equal length, laid out as the swap search lays it: on one board, or in P one per level.
pub struct SwapScans<'a> {
    problem: Problem<'a>,
    sequences: Sequences,
    boards: Vec<Board>,
    best: Vec<Option<Swap>>,
}

impl<'a> SwapScans<'a> {
    /// Level by level, the vehicles take turns at their nearest task. Every route must get some of each level.
    ///
    /// # Errors
    /// If the instance's shortest paths do not fit in memory.
    pub fn new(instance: &'a Instance, variant: Variant) -> Result<Self> {
        let problem = Problem::plain(instance, variant)?;
        let mut sequences: Sequences = vec![Vec::new(); problem.vehicles.len()];
        let mut turns = (0..sequences.len()).cycle();
        for level in 0..problem.levels() {
            let mut left: Vec<_> = problem.tasks_of(level).map(|task| task.visit(false)).collect();
            for vehicle in turns.by_ref().take(left.len()) {
                let here = sequences[vehicle]
                    .last()
                    .map_or(problem.vehicles[vehicle].start, |&last| problem.pass(last).to);
                let deadhead = |index: usize| problem.deadhead(here, problem.pass(left[index]).from);
                let nearest = (0..left.len()).min_by(|&a, &b| deadhead(a).total_cmp(&deadhead(b)));
                sequences[vehicle].extend(nearest.map(|index| left.swap_remove(index)));
            }
        }
        let routes = Route::all(&problem, &sequences);
        let lay = |level| {
            let segments = (routes.iter().enumerate()).map(|(vehicle, route)| Segment {
                vehicle,
                positions: open_positions(variant, route, level),
            });
            let mut board = Board::new(problem.levels());
            board.lay(&problem, &routes, segments, &mut || true);
            board
        };
        let boards = (0..if variant == Variant::P { problem.levels() } else { 1 }).map(lay).collect();
        Ok(Self { best: vec![None; sequences.len()], problem, sequences, boards })
    }

    /// Whether the routes are long enough for their pairs to be screened.
    pub fn is_screened(&self) -> bool {
        self.boards[0].slots(0..1).len() >= kernels::LONG_SEGMENT
    }

    /// The number of pairs that a scan covers.
    pub fn count(&self, pairs: Pairs) -> u64 {
        let of_board = |board: &Board| {
            let lengths =
                (0..board.segment_count()).map(|segment| board.slots(segment..segment + 1).len() as u64);
            let among = |tasks: u64| tasks * (tasks - 1) / 2;
            let within: u64 = lengths.clone().map(among).sum();
            if pairs == Pairs::Within { within } else { among(lengths.sum()) - within }
        };
        self.boards.iter().map(of_board).sum()
    }

    /// Scans each pair once, incrementally or with `None` by full re-evaluation. Returns the summed gain of
    /// the best swap in each route, or of each two routes.
    pub fn scan(&mut self, pairs: Pairs, simd: Option<Simd>) -> f64 {
        let (scanner, mut total) = (simd.map(Scanner::new), 0.0);
        for board in &self.boards {
            let count = board.segment_count();
            for segment in 0..count {
                let partners = if pairs == Pairs::Within { segment..segment + 1 } else { segment + 1..count };
                self.best[partners.clone()].fill(None);
                match (scanner, pairs) {
                    (Some(scanner), Pairs::Within) => scanner.within(board, segment, &mut self.best),
                    (Some(scanner), Pairs::Between) => {
                        scanner.between(board, segment, partners.clone(), &mut self.best)
                    }
                    (None, _) => partners.clone().for_each(|other| {
                        self.best[other] =
                            plain::best_swap(&self.problem, board, &mut self.sequences, [segment, other]);
                    }),
                }
                total += self.best[partners].iter().flatten().map(|swap| swap.gain()).sum::<f64>();
            }
        }
        total
    }
}
