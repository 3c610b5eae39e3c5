//! The fast path of [`insertion`](super::insertion), for a plain problem of one level whose cost is its total time and its
//! loads. A task then costs its delay and a surcharge by route, so one kernel scans all routes at once.

use super::insertion::Insertion;
use crate::Simd;
use crate::kernels::insertion::{self, Candidate, Cuts, Direction, WIDTH};
use crate::paths::{Problem, Rows, Task, Visit};
use crate::random::Random;
use crate::routes::{Extended, Route, Stop, Timed};
use crate::search::auto::annealer::Annealer;

/// How many blocks one call of the kernel takes, and how many rows of blinks they are drawn from.
const BATCH: usize = 64;
const BLINK_ROWS: usize = 8 * BATCH;

/// The routes' cuts, laid out for the kernel.
pub struct Scan<'a> {
    rows: &'a Rows,
    simd: Simd,
    /// By route.
    blocks: Vec<Vec<Cuts>>,
    /// The routes that have changed since they were laid out.
    stale: Vec<usize>,
    is_stale: Vec<bool>,
    loads: Loads,
    blinks: Vec<[f32; WIDTH]>,
    /// For the task in hand: what its load costs on each route, as a time, and the routes to scan.
    surcharges: Vec<f32>,
    open: Vec<u32>,
    candidates: Vec<Candidate>,
}

/// By route, side by side, so that all surcharges are worked out in one vector loop.
#[derive(Default)]
struct Loads {
    load: Vec<f64>,
    capacity: Vec<f64>,
    soft_capacity: Vec<f64>,
    is_idle: Vec<bool>,
}

/// The cheapest route, position and visit so far, and how many blocks were scanned for it.
struct Best {
    cost: f32,
    found: Option<(usize, usize, Visit)>,
    blocks: usize,
}

impl<'a> Scan<'a> {
    /// Each cut is passed over with the chance `blink`.
    pub fn new(rows: &'a Rows, simd: Simd, blink: f64, random: &mut Random) -> Self {
        let row = |_| std::array::from_fn(|_| if random.chance(blink) { f32::INFINITY } else { 0.0 });
        let blinks = (0..BLINK_ROWS).map(row).collect();
        Self {
            rows,
            simd,
            blocks: Vec::new(),
            stale: Vec::new(),
            is_stale: Vec::new(),
            loads: Loads::default(),
            surcharges: Vec::new(),
            open: Vec::new(),
            candidates: Vec::new(),
            blinks,
        }
    }

    pub fn reset(&mut self, routes: usize) {
        self.blocks.resize(routes, Vec::new());
        let zeros = || vec![0.0; routes];
        self.loads =
            Loads { load: zeros(), capacity: zeros(), soft_capacity: zeros(), is_idle: vec![false; routes] };
        (self.stale, self.is_stale) = ((0..routes).collect(), vec![true; routes]);
    }

    #[inline]
    pub fn mark_changed(&mut self, route: usize) {
        if !std::mem::replace(&mut self.is_stale[route], true) {
            self.stale.push(route);
        }
    }

    fn scan_open(&mut self, problem: &Problem, task: Task, random: &mut Random, best: &mut Best) {
        self.candidates.clear();
        for &route in &self.open {
            let (blocks, surcharge) =
                (self.blocks[route as usize].len() as u32, self.surcharges[route as usize]);
            self.candidates.extend((0..blocks).map(|block| Candidate { route, block, surcharge }));
        }
        best.blocks += self.candidates.len();
        let direction = |reversed| {
            let pass = problem.pass(task.visit(reversed));
            Direction {
                inward: self.rows.to(pass.from),
                outward: self.rows.from(pass.to),
                service: pass.service as f32,
            }
        };
        for candidates in self.candidates.chunks(BATCH) {
            let (blinks, forwards) = (&self.blinks[random.below(BLINK_ROWS - BATCH)..], direction(false));
            let found = match problem.pass(task.visit(false)).two_way {
                true => insertion::cheapest(
                    self.simd,
                    &[forwards, direction(true)],
                    &self.blocks,
                    candidates,
                    blinks,
                ),
                false => insertion::cheapest(self.simd, &[forwards], &self.blocks, candidates, blinks),
            };
            if let Some(found) = found.filter(|found| found.cost < best.cost) {
                let Candidate { route, block, .. } = candidates[found.candidate];
                let after = block as usize * WIDTH + found.lane;
                (best.cost, best.found) =
                    (found.cost, Some((route as usize, after, task.visit(found.direction == 1))));
            }
        }
    }

    fn lay_out(&mut self, routes: &[Route]) {
        for index in self.stale.drain(..) {
            let (route, blocks) = (&routes[index], &mut self.blocks[index]);
            blocks.clear();
            blocks.resize((route.len() + 1).div_ceil(WIDTH), Cuts::EMPTY);
            for (after, pair) in route.stops().windows(2).enumerate() {
                let (cuts, lane) = (&mut blocks[after / WIDTH], after % WIDTH);
                (cuts.left[lane], cuts.right[lane]) =
                    (pair[0].to.index() as u32, pair[1].from.index() as u32);
                cuts.link[lane] = pair[1].link as f32;
            }
            let (loads, vehicle) = (&mut self.loads, &route.vehicle);
            (loads.load[index], loads.is_idle[index]) = (route.totals().load, route.len() == 0);
            (loads.capacity[index], loads.soft_capacity[index]) = (vehicle.capacity, vehicle.soft_capacity);
            self.is_stale[index] = false;
        }
    }
}

impl Annealer<'_> {
    /// The insertion that raises a route's cost least, if by less than `limit`. There must be a [`Scan`].
    pub fn scan_for_insertion(&mut self, task: Task, limit: f64) -> Option<(usize, Insertion)> {
        let Annealer { problem, evaluator, solution, random, .. } = self;
        let scan = solution.scan.as_mut()?;
        scan.lay_out(&solution.routes);
        let (pass, per_time) = (problem.pass(task.visit(false)), 1.0 / evaluator.total);
        let closed = if solution.spare_vehicles > 0 { 0.0 } else { f64::INFINITY };
        let Loads { load, capacity, soft_capacity, is_idle } = &scan.loads;
        let loads = load.iter().zip(capacity).zip(soft_capacity).zip(is_idle);
        scan.surcharges.clear();
        scan.surcharges.extend(loads.map(|(((&load, &capacity), &soft_capacity), &is_idle)| {
            let cost = |load| evaluator.load_cost(load, capacity, soft_capacity);
            ((cost(load + pass.demand) - cost(load)) * per_time + if is_idle { closed } else { 0.0 }) as f32
        }));
        // No cut delays a route by less than this, so a route with a higher surcharge cannot win.
        let least_delay =
            if problem.dropping_is_safe { problem.least_delay(task) as f32 } else { f32::NEG_INFINITY };
        let mut best = Best { cost: (limit * per_time) as f32, found: None, blocks: 0 };
        // The ruined routes come first: they are likely to win, and then rule out most others.
        scan.open.clear();
        scan.open.extend(
            self.ruins
                .routes()
                .filter(|&route| scan.surcharges[route] + least_delay < best.cost)
                .map(|route| route as u32),
        );
        scan.scan_open(problem, task, random, &mut best);
        self.ruins.routes().for_each(|route| scan.surcharges[route] = f32::INFINITY);
        scan.open.resize(scan.surcharges.len(), 0);
        let mut count = 0;
        for (&surcharge, route) in scan.surcharges.iter().zip(0..) {
            scan.open[count] = route;
            count += usize::from(surcharge + least_delay < best.cost);
        }
        scan.open.truncate(count);
        scan.scan_open(problem, task, random, &mut best);
        self.work += 3 + (scan.surcharges.len() / 64 + best.blocks / 4) as u64;
        let (index, after, visit) = best.found?;
        let route = &solution.routes[index];
        let stop = &Stop::new::<false>(problem, &route.vehicle, visit);
        Some((
            index,
            Insertion {
                visit,
                after,
                cost: evaluator.cost(problem, &Extended::<false>::new(problem, route, after, stop)),
            },
        ))
    }
}
