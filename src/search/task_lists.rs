//! A plan whose tasks, and their order, are given.

use crate::paths::{self, Problem, Sequences, Visit};
use crate::routes::{Route, Score, choose_directions, place_refills, soonest_visits};
use crate::{Error, Instance, Plan, Result, Variant};

/// Each vehicle's required arcs in order, each with whether it is served backwards, if that is known.
pub type TaskLists = [Vec<(usize, Option<bool>)>];

/// Picks the open directions, places the refills and fills in the deadheads. The tasks that the lists miss are left
/// out or, with `add_missing`, put where they cost least. The plan is not checked.
pub fn plan_from_tasks(
    instance: &Instance,
    variant: Variant,
    lists: &TaskLists,
    add_missing: bool,
) -> Result<Plan> {
    let problem = &Problem::plain(instance, variant)?;
    let (task_of, mut sequences) = (problem.tasks_by_arc(), Sequences::new());
    for (index, vehicle) in problem.vehicles.iter().enumerate() {
        let at_fault = |message| Error::input(message).at(instance.vehicles()[index].label(index));
        let list = lists.get(index).map_or(&[][..], Vec::as_slice);
        let visit = |&(arc, reversed): &(usize, Option<bool>)| {
            let task = task_of.get(arc).copied().flatten();
            let task = task.ok_or_else(|| at_fault(format!("arc {arc} is not a required arc")))?;
            Ok(task.visit(reversed == Some(true) && instance.arcs()[arc].two_way))
        };
        let mut visits = list.iter().map(visit).collect::<Result<Vec<Visit>>>()?;
        let is_open = |position: usize| list[position].1.is_none();
        choose_directions(problem, vehicle, &mut visits, is_open);
        let mut route = Route::new(problem, index, &place_refills(problem, vehicle, &visits));
        // The shortest detours take no heed of time limits.
        if !Score::of(problem, std::slice::from_ref(&route)).is_feasible() {
            let soonest = soonest_visits(problem, vehicle, &visits, is_open);
            route = soonest.map_or(route, |visits| Route::new(problem, index, &visits));
        }
        if let Some(streets) = super::failure::cut_off_streets(problem, std::slice::from_ref(&route)) {
            return Err(at_fault(format!("in this order, it has no way to or from {streets}")));
        }
        sequences.push(route.visits().collect());
    }
    if add_missing {
        sequences = super::auto::add_missing(problem, &sequences)?;
    }
    paths::expand(problem, &sequences)
}
