//! Planning again: the instance that remains when a plan is interrupted.

mod closure;
mod continuation;
mod fleet;
mod standing;

use crate::model::{Junctions, limits};
use crate::{Arc, Error, Instance, InstanceBuilder, Plan, Result, Vehicle, check};
use standing::{Moment, Standing};
use std::collections::{BTreeMap, BTreeSet};

/// The moment at which a plan is interrupted, and what has changed by then.
///
/// Vehicles and arcs are named by their indices in the instance that the plan is for.
///
/// ```
/// use hdcarp::{Arc, Instance, Options, Replan};
///
/// let instance = Instance::builder()
///     .depot("yard")
///     .vehicles(2)
///     .arc(Arc::new("yard", "a", 4.0).class(1).two_way())
///     .arc(Arc::new("yard", "b", 4.0).class(1).two_way())
///     .build()?;
/// let plan = hdcarp::solve(&instance, &Options::new())?;
/// let remaining = Replan::at(1.0).lose_vehicle(0).remaining(&instance, &plan)?;
/// // The other vehicle finishes its street, drives back, and serves the abandoned one.
/// assert_eq!(hdcarp::solve(&remaining.instance, &Options::new())?.completion, [12.0]);
/// # Ok::<(), hdcarp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Replan {
    time: f64,
    lost: BTreeSet<usize>,
    refilled: BTreeSet<usize>,
    closed: BTreeSet<usize>,
    classes: BTreeMap<usize, u32>,
    drop_deadlines: bool,
    drop_windows: bool,
    hand_over: bool,
    overtime: f64,
}

/// The work that is left, on the same clock as the interrupted plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Remaining {
    /// What to solve. Every arc keeps its index; those already served are no longer required, and required
    /// ones that are closed, cut off or out of time have a [`skipped_class`](Arc::skipped_class).
    pub instance: Instance,
    /// For each of its vehicles, the index that it had before.
    pub vehicles: Vec<usize>,
    /// The rest of the interrupted plan, if that is still valid: a good [`initial`](crate::Options::initial) plan.
    pub continuation: Option<Plan>,
}

impl Replan {
    /// Interrupts a plan at this time on its clock. A vehicle finishes the arc or the refill that it has begun.
    pub fn at(time: f64) -> Self {
        let (lost, refilled, closed, classes) = Default::default();
        Self {
            time,
            lost,
            refilled,
            closed,
            classes,
            drop_deadlines: false,
            drop_windows: false,
            hand_over: false,
            overtime: 0.0,
        }
    }

    /// Takes a vehicle out of the fleet. An arc that it has only partly served stays required.
    pub fn lose_vehicle(mut self, vehicle: usize) -> Self {
        self.lost.insert(vehicle);
        self
    }

    /// Gives a vehicle its whole capacity again. Otherwise it has what it has not yet used.
    pub fn refill_vehicle(mut self, vehicle: usize) -> Self {
        self.refilled.insert(vehicle);
        self
    }

    /// Closes an arc to driving and serving. A vehicle that is on it drives out.
    pub fn close_arc(mut self, arc: usize) -> Self {
        self.closed.insert(arc);
        self
    }

    /// Changes an arc's class, unless it is already served; 0 makes it no longer required.
    pub fn set_class(mut self, arc: usize, class: u32) -> Self {
        self.classes.insert(arc, class);
        self
    }

    /// Removes the classes' deadlines, which otherwise hold as they did.
    pub fn drop_deadlines(self, drop_deadlines: bool) -> Self {
        Self { drop_deadlines, ..self }
    }

    /// Removes the arcs' `latest`. Otherwise an arc whose window can no longer be met is left out.
    pub fn drop_windows(self, drop_windows: bool) -> Self {
        Self { drop_windows, ..self }
    }

    /// Lets any vehicle serve the arcs whose `served_by` names only lost vehicles. Otherwise they are left out.
    pub fn hand_over(self, hand_over: bool) -> Self {
        Self { hand_over, ..self }
    }

    /// Lengthens every shift by this time. Otherwise each ends when it did.
    pub fn overtime(self, overtime: f64) -> Self {
        Self { overtime, ..self }
    }

    /// Follows the plan up to the interruption, and applies the changes.
    ///
    /// # Errors
    /// `InvalidInput` for a bad plan, time or index; `Infeasible` if every vehicle is lost, or one is trapped;
    /// `Unsupported` for closing an arc that is not required when driving times come from a matrix.
    pub fn remaining(&self, instance: &Instance, plan: &Plan) -> Result<Remaining> {
        self.validate(instance, plan)?;
        let mut stated = instance.to_builder();
        for (&index, &class) in &self.classes {
            (stated.arcs[index].class, stated.arcs[index].skipped_class) = (class, 0);
        }
        let last_class = stated.arcs.iter().map(|arc| arc.class).max().unwrap_or(0);
        let junctions = instance.has_turn_rules().then(|| Junctions::new(instance));
        let moment = Moment { instance, junctions, time: self.time, closed: &self.closed };
        let mut standings = Vec::new();
        for (vehicle, route) in plan.routes.iter().enumerate() {
            let lost = self.lost.contains(&vehicle);
            let standing = Standing::new(&moment, vehicle, route);
            for step in standing.begun().iter().filter(|step| step.serve && !(lost && step.end > self.time)) {
                stated.arcs[step.arc].class = 0;
            }
            standings.extend((!lost).then_some(standing));
        }
        let ids = fleet::ids(instance);
        let as_vehicle = |standing: &Standing| Vehicle {
            id: Some(ids[standing.vehicle].clone()),
            ..standing.as_vehicle(instance, self.refilled.contains(&standing.vehicle), self.overtime)
        };
        stated.fleet.listed = standings.iter().map(as_vehicle).collect();
        fleet::settle_reserved_tasks(&mut stated, self.hand_over);
        if self.drop_deadlines {
            stated.rules.iter_mut().for_each(|rule| rule.deadline = None);
        }
        if self.drop_windows {
            stated.arcs.iter_mut().for_each(|arc| arc.latest = None);
        }
        closure::close(instance, &self.closed, &mut stated)?;
        stated.skip_unreachable(true);
        let rest = stated.into_instance().map_err(closure::explain_trap)?;
        let rest = keep_return_last(rest, last_class)?;
        Ok(Remaining {
            vehicles: standings.iter().map(|standing| standing.vehicle).collect(),
            continuation: continuation::continuation(&rest, &standings, plan.variant),
            instance: rest,
        })
    }

    fn validate(&self, instance: &Instance, plan: &Plan) -> Result<()> {
        check(instance, plan)
            .map_err(|fault| Error::input(format!("the interrupted plan is not valid: {fault}")))?;
        for (what, time) in [("time", self.time), ("overtime", self.overtime)] {
            if !(0.0..=limits::QUANTITY).contains(&time) {
                let most = limits::QUANTITY;
                return Err(Error::input(format!("the {what} is {time:?}, but must be from 0 to {most:e}")));
            }
        }
        let (vehicles, arcs) = (instance.vehicles().len(), instance.arcs().len());
        let highest = [
            ("vehicle", self.lost.last().max(self.refilled.last()), vehicles),
            ("arc", self.closed.last().max(self.classes.keys().next_back()), arcs),
        ];
        for (what, index, count) in highest {
            if let Some(index) = index.filter(|&&index| index >= count) {
                return Err(Error::input(format!("there is no {what} {index}: the instance has {count}")));
            }
        }
        if self.lost.len() == vehicles {
            return Err(Error::infeasible("every vehicle is lost"));
        }
        Ok(())
    }
}

/// With `count_return`, the drive home belongs to the last class. If that class has no arc left, the drive
/// would fall to a more urgent one and to its deadline, so a task that costs nothing holds the place.
fn keep_return_last(rest: Instance, last_class: u32) -> Result<Instance> {
    let at_risk = rest.counts_return() && (1..last_class as usize).contains(&rest.classes());
    let first_free = rest.fleet.iter().min_by(|a, b| a.ready.total_cmp(&b.ready));
    let Some(own) = first_free.filter(|_| at_risk) else { return Ok(rest) };
    // Such a task would be a place to turn, would call for a refill, or would take away the choice of ends.
    let is_harmless = !rest.has_turn_rules() && !rest.refills_last();
    let Some(end) = own.only_end().filter(|_| is_harmless) else {
        return stop_counting_return(rest, last_class);
    };
    let end = rest.node_id(end).clone();
    let mut stated: InstanceBuilder = rest.stated;
    stated.arc(Arc::new(&end, &end, 0.0).name("(return)").class(last_class));
    stated.into_instance()
}

/// The drive home then counts in the total time alone, and the last class's deadline on it becomes a shift.
fn stop_counting_return(rest: Instance, last_class: u32) -> Result<Instance> {
    let deadline = rest.rule(last_class).deadline;
    let Instance { mut stated, fleet, .. } = rest;
    for (vehicle, own) in stated.fleet.listed.iter_mut().zip(fleet) {
        vehicle.shift = deadline.map(|time| (time - own.ready).clamp(0.0, own.shift)).or(vehicle.shift);
    }
    stated.count_return = false;
    stated.into_instance()
}
