//! Made-up streets: an uneven grid with gaps, dead ends and a few one-way streets.

use super::streets::{Link, Streets};
use crate::Crs;
use crate::model::Node;
use crate::random::Random;

/// The chances that a street which would close a block is built. A junction then has close to three streets.
const TWO_WAY: f64 = 0.52;
const ONE_WAY: f64 = 0.03;

/// A town with more than `arcs` links.
pub fn town(arcs: usize, random: &mut Random) -> Streets {
    let side = (arcs / 2).isqrt() + 2;
    let [columns, rows] = [(); 2].map(|()| {
        let mut at = 0.0;
        let next = |_| {
            at += 0.4 + 1.2 * random.unit();
            at
        };
        (0..side).map(next).collect::<Vec<f64>>()
    });
    let position = |node| [columns[node % side], rows[node / side]].map(|at: f64| at + 0.35 * random.unit());
    let positions: Vec<[f64; 2]> = (0..side * side).map(position).collect();

    let across = (0..side * side).filter(|node| node % side > 0).map(|node| [node - 1, node]);
    let mut streets: Vec<_> = across.chain((side..side * side).map(|node| [node - side, node])).collect();
    random.shuffle(&mut streets);
    // A random spanning tree of two-way streets keeps the town strongly connected.
    let mut parents: Vec<usize> = (0..side * side).collect();
    let mut links = Vec::new();
    for [a, b] in streets {
        let roots = [a, b].map(|node| root(&mut parents, node));
        parents[roots[0]] = roots[1];
        let length = (0..2).map(|axis| (positions[a][axis] - positions[b][axis]).powi(2)).sum::<f64>().sqrt();
        let both =
            [[a, b], [b, a]].map(|[from, to]| Link { from: Node::new(from), to: Node::new(to), length });
        let lot = random.unit();
        if roots[0] != roots[1] || lot < TWO_WAY {
            links.extend(both);
        } else if lot < TWO_WAY + ONE_WAY {
            links.push(random.pick(&both));
        }
    }
    Streets::new(links, positions.into_iter().map(Some).collect(), Crs::Plane)
}

fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}
