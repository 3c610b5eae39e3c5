//! Sorts the routes into groups that lie near each other.

use crate::random::Random;
use crate::routes::Route;
use crate::search::auto::stage::Stage;

/// The fewest routes in a group.
pub const GROUP_ROUTES: usize = 2;

/// The group of each route. Groups are of equal size, and gather round random tasks.
pub fn decompose(stage: &Stage, routes: &[Route], groups: usize, random: &mut Random) -> Vec<usize> {
    let problem = stage.context.problem;
    let mut group_of = vec![groups - 1; routes.len()];
    let (mut free, mut idle): (Vec<usize>, Vec<usize>) =
        (0..routes.len()).partition(|&route| routes[route].len() > 0);
    if free.len() < GROUP_ROUTES * groups {
        free.append(&mut idle);
    }
    random.shuffle(&mut idle);
    idle.into_iter().zip((0..groups).cycle()).for_each(|(route, group)| group_of[route] = group);
    let somewhere = |route: &Route, random: &mut Random| {
        let first = (1 + route.last_before(stage.focus().unwrap_or(0))).min(route.len());
        route.stops()[first + random.below(route.len() + 1 - first)]
    };
    for group in 0..groups - 1 {
        random.shuffle(&mut free);
        let centre = somewhere(&routes[free[0]], random).to;
        free.sort_by_cached_key(|&route| {
            problem.deadhead(centre, somewhere(&routes[route], random).from).to_bits()
        });
        for route in free.drain(..free.len() / (groups - group)) {
            group_of[route] = group;
        }
    }
    group_of
}
