//! Work that adds up to more than the fleet can do.

use super::rounded;
use crate::model::{ResolvedVehicle, tolerance};
use crate::{Error, Instance, Result};
use std::collections::BTreeMap;

/// The tasks that have the same `served_by` and `closed_to`.
struct Share {
    demand: f64,
    /// The arc with the largest demand.
    largest: usize,
}

pub fn check_demand(instance: &Instance) -> Result<()> {
    let sites = instance.refills().len();
    let Err(fault) = check_loads(instance, false) else { return Ok(()) };
    if sites == 0 {
        Err(Error::infeasible(fault))
    } else if instance.refills_out_of_reach().len() == sites {
        Err(Error::infeasible(format!("{fault}, and no refill site is in reach")))
    } else {
        check_loads(instance, true).map_err(Error::infeasible)
    }
}

fn check_loads(instance: &Instance, can_refill: bool) -> Result<(), String> {
    let arcs = instance.arcs();
    let mut shares = BTreeMap::new();
    for (index, arc) in instance.tasks() {
        let share =
            shares.entry((&arc.served_by, &arc.closed_to)).or_insert(Share { demand: 0.0, largest: index });
        share.demand += arc.demand;
        if arc.demand > arcs[share.largest].demand {
            share.largest = index;
        }
    }
    let used = |own: &ResolvedVehicle| if can_refill { 0.0 } else { own.used };
    // The room that these vehicles have, if the demand does not fit in it.
    let lacking = |vehicles: &[&ResolvedVehicle], demand: f64| {
        let [capacity, used] =
            vehicles.iter().fold([0.0; 2], |sum, own| [sum[0] + own.capacity, sum[1] + used(own)]);
        (!tolerance::fits(used + demand, capacity)).then_some(capacity - used)
    };
    let left = if instance.fleet.iter().any(|own| used(own) > 0.0) { " left" } else { "" };
    for share in shares.values() {
        let (label, demand) = (arcs[share.largest].label(share.largest), arcs[share.largest].demand);
        let permitted: Vec<_> = instance.fleet.iter().filter(|own| own.may_serve(share.largest)).collect();
        let is_restricted = permitted.len() < instance.fleet.len();
        let rooms: Option<Vec<_>> = permitted.iter().map(|own| lacking(&[own], demand)).collect();
        if let Some(largest) = rooms.map(|rooms| rooms.into_iter().fold(0.0, f64::max)) {
            let among = if is_restricted { " among the vehicles that may serve it" } else { "" };
            return Err(format!(
                "{label} has a demand of {demand}, and the largest capacity{left}{among} is {largest}"
            ));
        }
        if let Some(room) = lacking(&permitted, share.demand).filter(|_| is_restricted && !can_refill) {
            return Err(format!(
                "{label} and the arcs with the same `served_by` and `closed_to` have a demand of {}, and the \
                 capacity{left} of the vehicles that may serve them is {room}",
                share.demand
            ));
        }
    }
    let demand = shares.values().map(|share| share.demand).sum();
    match lacking(&Vec::from_iter(&instance.fleet), demand).filter(|_| !can_refill) {
        Some(room) => Err(format!("the total demand is {demand}, and the fleet's capacity{left} is {room}")),
        None => Ok(()),
    }
}

/// Compares the service alone with the sum of the shifts, at each vehicle's pace.
pub fn check_shifts(instance: &Instance) -> Result<()> {
    let available: f64 = instance.fleet.iter().map(|own| own.shift / own.service_factor).sum();
    let quickest = |(_, arc): (usize, &crate::Arc)| {
        arc.directions().iter().map(|&reversed| arc.duration(true, reversed)).fold(f64::INFINITY, f64::min)
    };
    let needed: f64 = instance.tasks().map(quickest).sum();
    // Wider than the checker's margin, which on a clock such as Unix time is partly absolute.
    let clock = instance.clock();
    let margin: f64 =
        instance.fleet.iter().map(|own| clock.margin(own.ready + own.shift) / own.service_factor).sum();
    if available.is_finite() && needed > available + margin {
        return Err(Error::infeasible(format!(
            "serving alone takes {}, and the shifts leave time for {}: add vehicles, or lengthen the shifts",
            rounded(needed),
            rounded(available)
        )));
    }
    Ok(())
}
