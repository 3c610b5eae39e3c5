//! A small problem of one level, in which each block of consecutive visits is one task.

use crate::kernels::relink::Amounts;
use crate::paths::{Level, Place, Problem, Sequences, Task, Visit};
use crate::routes::{Route, Stop};
use std::collections::HashMap;
use std::ops::Range;

/// The target where every route ends. It is no deadhead from anywhere, unless the way home counts.
pub const END: u32 = 0;

/// The share of a capacity that a load in single precision may be off by. Without it, a full route looks overloaded.
const LOAD_ROUNDING: f64 = 2e-6;

/// A block in one direction.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub from: u32,
    pub to: u32,
    /// What moves are priced with: its time includes any padding.
    pub amounts: Amounts,
    /// Its true time, with the deadheads inside it.
    pub service: f32,
    pub two_way: bool,
}

/// Where a route stands when it is done with the earlier levels, which do not change.
#[derive(Clone, Copy)]
pub struct Head {
    pub place: u32,
    pub time: f64,
    /// Counted from the soft capacity.
    pub load: f32,
}

/// It numbers its tasks and visits afresh, and so the places that deadheads start from (*sources*) and lead to
/// (*targets*).
pub struct Contraction {
    /// By visit.
    blocks: Vec<Block>,
    /// By route.
    pub heads: Vec<Head>,
    pub has_two_way: bool,
    /// Every deadhead by row, and again by column.
    outward: Vec<f32>,
    inward: Vec<f32>,
    sources: usize,
    targets: usize,
    /// As many as there are sources or targets.
    zeros: Vec<f32>,
    /// By task: the range of `visits`, which are those of the whole problem, that it stands for.
    spans: Vec<Range<usize>>,
    visits: Vec<Visit>,
}

/// The stops that follow a route's last task of an earlier level.
pub fn tail(route: &Route, level: Level) -> &[Stop] {
    &route.stops()[route.last_before(level) + 1..=route.len()]
}

/// Some places of the whole problem, numbered as they come.
#[derive(Default)]
struct Places {
    all: Vec<Place>,
    numbers: HashMap<Place, u32>,
}

impl Places {
    fn number(&mut self, place: Place) -> u32 {
        *self.numbers.entry(place).or_insert_with(|| {
            self.all.push(place);
            self.all.len() as u32 - 1
        })
    }
}

impl Block {
    fn new(
        problem: &Problem,
        visits: impl Iterator<Item = Visit>,
        [sources, targets]: &mut [Places; 2],
    ) -> Self {
        let mut passes = visits.map(|visit| problem.pass(visit));
        let mut whole = *passes.next().expect("a block has a visit");
        for pass in passes {
            let link = if whole.to == pass.from { 0.0 } else { problem.deadhead(whole.to, pass.from) };
            (whole.to, whole.two_way) = (pass.to, whole.two_way && pass.two_way);
            (whole.service, whole.demand) = (whole.service + link + pass.service, whole.demand + pass.demand);
        }
        let amounts = Amounts { time: whole.service as f32, load: whole.demand as f32 };
        Self {
            from: targets.number(whole.from),
            to: sources.number(whole.to),
            amounts,
            service: amounts.time,
            two_way: whole.two_way,
        }
    }
}

impl Contraction {
    /// Also returns the routes' tails block by block. `merges` says whether a visit and the next are in one block.
    /// If that leaves more than `most_blocks`, blocks that follow each other are merged too.
    /// The problem must be plain, and the routes must hold no later level.
    pub fn new(
        problem: &Problem,
        routes: &[&Route],
        level: Level,
        merges: impl Fn(Visit, Visit) -> bool,
        most_blocks: usize,
    ) -> (Self, Sequences) {
        let mut places =
            [Places::default(), Places { all: vec![routes[0].vehicle.end], ..Places::default() }];
        let (mut blocks, mut spans, mut visits) = (Vec::new(), Vec::new(), Vec::new());
        let mut sequences = vec![Vec::new(); routes.len()];
        let pieces: Vec<Vec<&[Stop]>> = routes
            .iter()
            .map(|route| tail(route, level).chunk_by(|a, b| merges(a.visit, b.visit)).collect())
            .collect();
        let pieces_per_block = pieces.iter().map(Vec::len).sum::<usize>().div_ceil(most_blocks).max(1);
        for (pieces, sequence) in pieces.iter().zip(&mut sequences) {
            for pieces in pieces.chunks(pieces_per_block) {
                let own = pieces.iter().copied().flatten().map(|stop| stop.visit);
                let forwards = Block::new(problem, own.clone(), &mut places);
                let backwards = forwards
                    .two_way
                    .then(|| Block::new(problem, own.clone().rev().map(Visit::flipped), &mut places));
                sequence.push(Visit::new(blocks.len()));
                blocks.extend([forwards, backwards.unwrap_or(forwards)]);
                let first = visits.len();
                visits.extend(own);
                spans.push(first..visits.len());
            }
        }
        // As good as no limit, and small enough to leave a load its digits.
        let most_capacity = 2.0 * routes.iter().map(|route| route.load()).sum::<f64>();
        let head = |route: &&Route| {
            let last = &route.stops()[route.last_before(level)];
            let load = last.load - route.vehicle.soft_capacity.min(most_capacity) * (1.0 + LOAD_ROUNDING);
            Head { place: places[0].number(last.to), time: last.end, load: load as f32 }
        };
        let heads: Vec<Head> = routes.iter().map(head).collect();
        let [sources, targets] = places.map(|places| places.all);
        let mut outward = problem.deadhead_rows(&sources, &targets);
        if problem.return_level != Some(level) && !problem.minimises_total_time() {
            outward.chunks_mut(targets.len()).for_each(|row| row[END as usize] = 0.0);
        }
        let (sources, targets) = (sources.len(), targets.len());
        let mut inward = Vec::with_capacity(outward.len());
        (0..targets).for_each(|to| inward.extend(outward[to..].iter().step_by(targets)));
        let (has_two_way, zeros) =
            (blocks.iter().any(|block| block.two_way), vec![0.0; sources.max(targets)]);
        (
            Self { blocks, heads, has_two_way, outward, inward, sources, targets, zeros, spans, visits },
            sequences,
        )
    }

    /// In place of [`from`](Self::from) or [`to`](Self::to), to leave those deadheads out.
    #[inline]
    pub fn zeros(&self) -> &[f32] {
        &self.zeros
    }

    pub fn block_count(&self) -> usize {
        self.spans.len()
    }

    /// The tasks of the whole problem that one of its own stands for.
    pub fn tasks(&self, block: Task) -> impl ExactSizeIterator<Item = Task> {
        self.visits[self.spans[block.index()].clone()].iter().map(|visit| visit.task())
    }

    /// Makes a block take longer than it does, in both directions.
    pub fn pad(&mut self, visit: Visit, padding: f32) {
        for visit in [visit, visit.flipped()] {
            let block = &mut self.blocks[visit.index()];
            block.amounts.time = block.service + padding;
        }
    }

    /// How many deadheads it holds.
    pub fn table_size(&self) -> usize {
        self.outward.len()
    }

    #[inline]
    pub fn block(&self, visit: Visit) -> &Block {
        &self.blocks[visit.index()]
    }

    /// By target: the deadheads from a source.
    #[inline]
    pub fn from(&self, place: u32) -> &[f32] {
        &self.outward[place as usize * self.targets..][..self.targets]
    }

    /// By source: the deadheads to a target.
    #[inline]
    pub fn to(&self, place: u32) -> &[f32] {
        &self.inward[place as usize * self.sources..][..self.sources]
    }

    #[inline]
    pub fn deadhead(&self, from: u32, to: u32) -> f32 {
        self.outward[from as usize * self.targets + to as usize]
    }

    /// Gives one of the routes that it was made from these blocks as its tail.
    pub fn expand(&self, problem: &Problem, sequence: &[Visit], route: &mut Route, level: Level) {
        let mut visits = Vec::new();
        for visit in sequence {
            let block = &self.visits[self.spans[visit.task().index()].clone()];
            match visit.is_reversed() {
                true => visits.extend(block.iter().rev().map(|visit| visit.flipped())),
                false => visits.extend_from_slice(block),
            }
        }
        route.splice(problem, route.last_before(level) + 1..route.len() + 1, &visits);
    }
}
