//! A plan from each vehicle's list of tasks, such as the routes that a town drives today.

use crate::search::plan_from_tasks;
use crate::{Error, Instance, Options, Plan, Result, Variant, check};

/// The tasks that each vehicle serves, in order. Directions, refills and deadheads are filled in from them.
///
/// ```
/// use hdcarp::{Arc, Instance, Options, TaskLists, Variant};
///
/// let instance = Instance::builder()
///     .depot("yard")
///     .vehicles(1)
///     .arc(Arc::new("yard", "a", 1.0).class(1).two_way())
///     .arc(Arc::new("a", "b", 2.0).class(1).two_way())
///     .build()?;
/// let mut today = TaskLists::new();
/// today.push(0, 1, None);
/// let scored = today.plan(&instance, Variant::U)?;
/// assert_eq!((scored.plan.completion, scored.missed), (vec![3.0], vec![0]));
///
/// let start = today.initial(&instance, &Options::new())?;
/// assert_eq!(hdcarp::solve(&instance, &Options::new().initial(start))?.completion, [3.0]);
/// # Ok::<(), hdcarp::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TaskLists {
    pub(crate) entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    vehicle: usize,
    arc: usize,
    reversed: Option<bool>,
}

/// The plan that [`TaskLists`] make as they stand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ListedPlan {
    /// A copy of the instance in which the missed tasks have a [`skipped_class`](crate::Arc::skipped_class).
    pub instance: Instance,
    /// A valid plan for that copy.
    pub plan: Plan,
    /// The required arcs that no list has.
    pub missed: Vec<usize>,
}

type Lists = Vec<Vec<(usize, Option<bool>)>>;

impl TaskLists {
    /// An empty list for every vehicle.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an arc to the end of a vehicle's list, both by their indices. `reversed` says whether a two-way arc
    /// is served from its `to` to its `from`; with `None`, the quicker direction is taken.
    pub fn push(&mut self, vehicle: usize, arc: usize, reversed: Option<bool>) -> &mut Self {
        self.entries.push(Entry { vehicle, arc, reversed });
        self
    }

    /// The plan that serves these tasks and no others.
    ///
    /// # Errors
    /// `InvalidInput` for an unknown vehicle; an arc that is unknown, not required or listed twice; and lists that
    /// break a rule, such as a capacity, a window or the order of variant P.
    pub fn plan(&self, instance: &Instance, variant: Variant) -> Result<ListedPlan> {
        let (lists, missed) = self.by_vehicle(instance)?;
        let mut stated = instance.to_builder();
        missed.iter().for_each(|&arc| stated.arcs[arc].skip());
        let instance = stated.into_instance()?;
        let plan = plan_from_tasks(&instance, variant, &lists, false)?;
        check(&instance, &plan)
            .map_err(|fault| Error::input(format!("the listed routes break a rule: {fault}")))?;
        Ok(ListedPlan { instance, plan, missed })
    }

    /// A plan for the whole instance, to [start](Options::initial) a solve with these options. The missed tasks
    /// are added where they cost least.
    ///
    /// # Errors
    /// Those of [`plan`](Self::plan), and `InvalidInput` if the missed tasks do not fit in.
    pub fn initial(&self, instance: &Instance, options: &Options) -> Result<Plan> {
        let listed = self.plan(instance, options.variant)?;
        if listed.missed.is_empty() {
            return Ok(listed.plan);
        }
        instance.screen()?;
        let plan = plan_from_tasks(instance, options.variant, &self.by_vehicle(instance)?.0, true)?;
        check(instance, &plan).map_err(|fault| {
            Error::input(format!("the listed routes have no room for the tasks that they miss: {fault}"))
        })?;
        Ok(plan)
    }

    /// Each vehicle's list, and the missed tasks.
    fn by_vehicle(&self, instance: &Instance) -> Result<(Lists, Vec<usize>)> {
        let (vehicles, arcs) = (instance.vehicles(), instance.arcs());
        let (mut lists, mut is_listed) = (vec![Vec::new(); vehicles.len()], vec![false; arcs.len()]);
        for &Entry { vehicle, arc: index, reversed } in &self.entries {
            for (what, index, count) in [("vehicle", vehicle, vehicles.len()), ("arc", index, arcs.len())] {
                if index >= count {
                    return Err(Error::input(format!(
                        "there is no {what} {index}: the instance has {count}"
                    )));
                }
            }
            let arc = &arcs[index];
            let fault = if !arc.is_required() {
                "is not required"
            } else if std::mem::replace(&mut is_listed[index], true) {
                "is listed twice"
            } else if reversed == Some(true) && !arc.two_way {
                "is one-way, and cannot be reversed"
            } else if !instance.fleet[vehicle].may_serve(index) {
                "is not this vehicle's to serve, by its `served_by` or `closed_to`"
            } else {
                lists[vehicle].push((index, reversed));
                continue;
            };
            return Err(
                Error::input(format!("{} {fault}", arc.label(index))).at(vehicles[vehicle].label(vehicle))
            );
        }
        Ok((lists, instance.tasks().map(|(index, _)| index).filter(|&index| !is_listed[index]).collect()))
    }
}
