//! The paper's construction, swap search and metaheuristics.

mod greedy;
mod swap_search;

pub(crate) use greedy::greedy;
pub(crate) use swap_search::SwapSearch;

use crate::paths::Level;
use crate::routes::Route;
use crate::search::Run;
use crate::{Error, Result};
use std::ops::Range;

pub(crate) fn solve(run: &mut Run) -> Result<()> {
    let mut random = crate::random::Random::new(run.options.seed);
    let mut plan = greedy(run.problem, &mut random, run.halt).ok_or_else(Error::cancelled)?;
    if run.options.method != crate::Method::Greedy {
        SwapSearch::new(run.problem, run.options.simd).improve(&mut plan, run.halt);
    }
    run.offer(&plan);
    Ok(())
}

/// The positions of a level's tasks in a route of variant P.
fn stretch(route: &Route, level: Level) -> Range<usize> {
    let tasks = &route.stops()[1..=route.len()];
    1 + tasks.partition_point(|stop| stop.level() < level)
        ..1 + tasks.partition_point(|stop| stop.level() <= level)
}
