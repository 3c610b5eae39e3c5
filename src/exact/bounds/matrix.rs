//! A bound for deadhead times from a matrix, which need not keep the triangle inequality.

use super::Spend;
use super::network::{Link, Network, least};
use crate::exact::effort::Attempt;
use crate::model::{Matrix, Node};

/// By task: the cost of its service, and of the shortest deadhead to it from a start, a refill or another task.
pub fn least_costs(network: &Network, matrix: &Matrix, tasks: &[usize], spend: Spend) -> Attempt<Vec<f64>> {
    let instance = network.instance;
    // By port, which is a node here: how many vehicles, services and refills may leave it.
    let mut departures = vec![0; network.port_count()];
    let steps =
        instance.tasks().flat_map(|(arc, _)| network.services(arc)).chain(network.refills.iter().copied());
    for port in steps.map(|link| link.head).chain(network.starts.iter().copied()) {
        departures[port.index()] += 1;
    }
    let mut from_elsewhere = vec![f64::INFINITY; departures.len()];
    for from in (0..departures.len()).filter(|&from| departures[from] > 0) {
        for (to, least) in from_elsewhere.iter_mut().enumerate().filter(|&(to, _)| to != from) {
            *least = least.min(matrix.time(Node::new(from), Node::new(to)));
        }
        spend(2 * departures.len())?;
    }
    let factor =
        least(instance.fleet.iter().zip(&network.shifts).map(|(own, shift)| shift.weight * own.drive_factor));
    let cost = |arc: usize, link: Link| {
        let own = network.services(arc).filter(|other| other.head == link.tail).count();
        link.cost
            + if departures[link.tail.index()] > own {
                0.0
            } else {
                factor * from_elsewhere[link.tail.index()]
            }
    };
    Ok(tasks.iter().map(|&arc| least(network.services(arc).map(|link| cost(arc, link)))).collect())
}
