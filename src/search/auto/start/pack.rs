//! Last resorts for a fleet with almost no room to spare. They go by demands, whatever the distances.

use crate::control::Halt;
use crate::paths::{Problem, Sequences, Visit};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The most tasks that all trades together may look at.
const TRADING_WORK: usize = 10_000_000;

/// Ends every overload by trading tasks for lighter ones of their level, and leaves all others in place.
pub fn trade(problem: &Problem, mut sequences: Sequences, halt: &Halt) -> Option<Sequences> {
    for _ in 0..(TRADING_WORK / problem.task_count().max(1)).min(8 * sequences.len()) {
        let load = |visits: &[Visit]| visits.iter().map(|&visit| problem.pass(visit).demand).sum::<f64>();
        let rooms: Vec<_> = problem
            .vehicles
            .iter()
            .zip(&sequences)
            .map(|(vehicle, visits)| vehicle.capacity - vehicle.used - load(visits))
            .collect();
        let Some(full) = rooms.iter().position(|&room| room < 0.0) else { return Some(sequences) };
        let (heavy, other, light) =
            best_trade(problem, &sequences, &rooms, full).filter(|_| !halt.cancelled())?;
        (sequences[full][heavy], sequences[other][light]) = (sequences[other][light], sequences[full][heavy]);
    }
    None
}

/// The trade that most relieves vehicle `full` and overloads no other; of those that end its overload, the nearest.
/// It is given as a position in that vehicle's route, another vehicle, and a position in its route.
fn best_trade(
    problem: &Problem,
    sequences: &Sequences,
    rooms: &[f64],
    full: usize,
) -> Option<(usize, usize, usize)> {
    let mut own: Vec<_> = sequences[full].iter().map(|&visit| problem.pass(visit)).zip(0..).collect();
    own.sort_by(|(a, _), (b, _)| a.level().cmp(&b.level()).then(a.demand.total_cmp(&b.demand)));
    let offers = (0..sequences.len())
        .filter(|&other| rooms[other] > 0.0)
        .flat_map(|other| (0..sequences[other].len()).map(move |light| (other, light)));
    let trades = offers.filter_map(|(other, light)| {
        let offered = problem.pass(sequences[other][light]);
        let most = (offered.level(), offered.demand + rooms[other]);
        let &(given, heavy) =
            own[..own.partition_point(|(pass, _)| (pass.level(), pass.demand) <= most)].last()?;
        let relief = (given.demand - offered.demand).min(-rooms[full]);
        (given.level() == offered.level() && relief > 0.0).then(|| {
            let apart = if relief < -rooms[full] { 0.0 } else { problem.deadhead(given.to, offered.from) };
            ((relief.to_bits(), Reverse(apart.to_bits())), (heavy, other, light))
        })
    });
    trades.max().map(|(_, trade)| trade)
}

/// Best fit, largest demand first. Each vehicle then serves its tasks in the order of `visits`.
pub fn pack(problem: &Problem, visits: &[Visit]) -> Option<Sequences> {
    let demand = |index: usize| problem.pass(visits[index]).demand;
    let mut by_demand: Vec<usize> = (0..visits.len()).collect();
    by_demand.sort_by(|&a, &b| demand(b).total_cmp(&demand(a)));
    // Non-negative numbers order as their bits do.
    let key = |amount: f64| amount.abs().to_bits();
    let mut rooms: BTreeSet<_> =
        problem.vehicles.iter().map(|vehicle| key(vehicle.capacity - vehicle.used)).zip(0..).collect();
    let mut vehicle_of = vec![0; visits.len()];
    for index in by_demand {
        let (room, vehicle) = *rooms.range((key(demand(index)), 0)..).next()?;
        rooms.remove(&(room, vehicle));
        rooms.insert((key(f64::from_bits(room) - demand(index)), vehicle));
        vehicle_of[index] = vehicle;
    }
    let mut sequences = vec![Vec::new(); problem.vehicles.len()];
    for (&visit, vehicle) in visits.iter().zip(vehicle_of) {
        sequences[vehicle].push(visit);
    }
    Some(sequences)
}
