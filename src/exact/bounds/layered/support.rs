//! The flow of a span of layers, added up street by street: the graph in which cuts are looked for.

use super::cuts::{Cuts, Family, Span};
use super::flow::Role;
use super::lp::Lp;
use crate::exact::bounds::containers::Lists;
use crate::exact::bounds::distance::Needs;
use crate::model::Node;

/// A cut must lack this many entries to be worth its row.
pub const LEAST_VIOLATION: f32 = 0.03;

/// The flow along an arc, or across the border of a set, where the start or end of a span counts as crossing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Crossing {
    /// In both directions together.
    pub flow: f32,
    /// The flow that is not accounted for by whole services and fixed route ends.
    pub extra: f32,
    /// Whether those are odd in number.
    pub is_odd: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Street {
    pub ends: [u32; 2],
    pub crossing: Crossing,
    /// How much of its service lies in the span.
    pub served: f32,
    pub needs: Needs,
    /// The least reduced cost of a deadhead.
    pub reduced_cost: f32,
}

/// What decides whether a set of nodes has a violated cut.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub border: Crossing,
    pub needs: Needs,
    pub refills: f32,
    /// The most that one of its tasks is served.
    pub served: f32,
}

impl Tally {
    pub const EMPTY: Self = Self {
        border: Crossing { flow: 0.0, extra: 0.0, is_odd: false },
        needs: Needs::NONE,
        refills: 0.0,
        served: 0.0,
    };

    /// Adds a disjoint set. The streets between the two must then be passed to `enclose`.
    #[inline]
    pub fn add(&mut self, other: &Self) {
        self.border.flow += other.border.flow;
        self.border.extra += other.border.extra;
        self.border.is_odd ^= other.border.is_odd;
        self.needs.add(&other.needs);
        self.refills += other.refills;
        self.served = self.served.max(other.served);
    }

    /// Notes that a street, which was counted at both of its ends, is inside the set.
    #[inline]
    pub fn enclose(&mut self, street: &Street) {
        self.border.flow -= 2.0 * street.crossing.flow;
        self.border.extra -= 2.0 * street.crossing.extra;
        self.needs.demand -= street.needs.demand;
        self.needs.work -= street.needs.work;
    }
}

pub struct Support<'a> {
    pub cuts: &'a Cuts<'a>,
    pub span: Span,
    /// By arc.
    pub streets: Vec<Street>,
    /// By node: the set of it alone.
    pub nodes: Vec<Tally>,
    /// By node: its arcs, each with its other end.
    pub neighbours: &'a Lists<(u32, u32)>,
}

impl<'a> Support<'a> {
    pub fn new(cuts: &'a Cuts<'a>, neighbours: &'a Lists<(u32, u32)>, lp: &Lp, span: Span) -> Self {
        let (flow, instance) = (cuts.flow, cuts.flow.network.instance);
        let street = |(arc, ends): (usize, &[Node; 2])| Street {
            ends: ends.map(|node| node.index() as u32),
            crossing: Crossing::default(),
            served: 0.0,
            needs: *cuts.needs(arc, span),
            reduced_cost: f32::INFINITY,
        };
        let mut streets: Vec<Street> = instance.ends.iter().enumerate().map(street).collect();
        let mut nodes = vec![Tally::EMPTY; instance.node_ids.len()];
        for (index, (column, &value)) in flow.columns.iter().zip(&lp.values).enumerate() {
            let node = &mut nodes[flow.network.node(column.link.head).index()];
            match (column.layers.map(|layer| span.contains(layer)), column.role) {
                ([false, false], _) | ([true, true], Role::Other) => {}
                ([true, true], Role::Refill) => node.refills += value,
                ([true, true], Role::Service(arc)) => streets[arc as usize].served += value,
                ([true, true], Role::Deadhead(arc)) => {
                    let street = &mut streets[arc as usize];
                    street.crossing.flow += value;
                    street.reduced_cost = street.reduced_cost.min(lp.reduced_cost(index));
                }
                _ => {
                    node.border.flow += value;
                    node.border.extra += value - column.fixed;
                    node.border.is_odd ^= column.fixed % 2.0 == 1.0;
                }
            }
        }
        for street in &mut streets {
            let (deadheads, served) = (street.crossing.flow, street.served);
            let extra = deadheads + served.min(1.0 - served);
            street.crossing = Crossing { flow: deadheads + served, extra, is_odd: served > 0.5 };
            let end = Tally { border: street.crossing, needs: street.needs, refills: 0.0, served };
            street.ends.iter().for_each(|&node| nodes[node as usize].add(&end));
            if street.ends[0] == street.ends[1] {
                nodes[street.ends[0] as usize].enclose(street);
            }
        }
        Self { cuts, span, streets, nodes, neighbours }
    }

    /// The family whose cut on a set lacks the most entries, and how many it lacks.
    #[inline]
    pub fn violation(&self, set: &Tally) -> (f32, Family) {
        let entries = set.border.flow / 2.0;
        let loads = round_up(self.cuts.loads(&set.needs));
        let vehicles = round_up(self.cuts.vehicles(&set.needs, self.span));
        let others = [
            (if set.border.is_odd { (1.0 - set.border.extra) / 2.0 } else { 0.0 }, Family::Parity),
            (loads - set.refills - entries, Family::Capacity),
            (vehicles - entries, Family::District),
        ];
        // On a tie the earlier family wins.
        let worse =
            |worst: (f32, Family), other: (f32, Family)| if other.0 > worst.0 + 1e-3 { other } else { worst };
        others.into_iter().fold((set.served - entries, Family::Connectivity), worse)
    }
}

/// Far quicker than `ceil`, and near enough for a search.
#[inline]
pub fn round_up(count: f64) -> f32 {
    (count + 0.999_999) as u32 as f32
}
