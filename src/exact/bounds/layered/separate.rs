//! One round of the search for violated cuts.

use super::clusters::{Clusters, Order};
use super::cuts::{Cut, Cuts, Family, Span};
use super::lp::Lp;
use super::support::{LEAST_VIOLATION, Support};
use super::walk::Walk;
use crate::control::Workers;
use crate::exact::bounds::Spend;
use crate::exact::bounds::containers::Lists;
use crate::exact::bounds::distance::Reach;
use crate::exact::effort::Attempt;
use crate::model::Node;
use crate::random::Random;
use std::{cmp::Reverse, collections::BinaryHeap, collections::HashSet};

/// A cut is dropped once its dual has been 0 after this many rounds in a row.
const SLACK_ROUNDS: u32 = 2;
/// The sets from one search hold each node this often at most, on average.
const SETS_PER_NODE: usize = 6;
/// The work that the walks from tight cuts may take in one span, for each node.
const WALK_WORK_PER_NODE: usize = 400;
/// A search that finds nothing sits out ever more rounds, up to this many.
const LONGEST_PAUSE: u32 = 4;
/// The spans and the search that gain least at first each start this many rounds late, so that a short solve gets further.
const DELAY: u32 = 2;
/// In `depths`, a unit of extra flow makes a street this many times shorter.
const PULL: f32 = 10.0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Search {
    ByFlow,
    ByExtraFlow,
    ByDistance,
    NearTightCuts,
}

/// A search of one span, and when it is next due.
struct Searcher {
    search: Search,
    random: Random,
    pause: u32,
    next_round: u32,
}

pub struct Separator<'a> {
    cuts: Cuts<'a>,
    spans: Vec<(Span, [Searcher; 4])>,
    /// By node: its arcs, each with its other end.
    neighbours: Lists<(u32, u32)>,
    /// By node: the soonest that a vehicle is there.
    distances: Vec<f32>,
    round: u32,
}

impl<'a> Separator<'a> {
    pub fn new(cuts: Cuts<'a>, reach: &Reach, lp: &Lp) -> Self {
        let (network, layers) = (cuts.flow.network, cuts.flow.layers.count() as u8);
        let nodes = network.instance.node_ids.len();
        let streets = network.instance.ends.iter().zip(0..).filter(|(ends, _)| ends[0] != ends[1]);
        let both_ways = streets
            .flat_map(|(&[a, b], arc)| [(a, b), (b, a)].map(|(a, b)| (a.index(), (arc, b.index() as u32))));
        let mut distances = vec![f32::INFINITY; nodes];
        for (port, out) in network.ports().zip(&reach.out) {
            let distance = &mut distances[network.node(port).index()];
            *distance = distance.min((out / lp.unit) as f32);
        }
        let mut random = Random::new(0);
        let searches = [Search::ByFlow, Search::ByExtraFlow, Search::ByDistance, Search::NearTightCuts];
        let ordered = cuts.flow.layers.ordered;
        let mut searcher = |search, span: Span| {
            let is_main = if ordered { span.first == span.last } else { span.first == 0 };
            let first_round = DELAY * (u32::from(!is_main) + u32::from(search == Search::ByDistance));
            Searcher { search, random: random.fork(), pause: 0, next_round: first_round }
        };
        let spans = (0..layers).flat_map(|last| (0..=last).map(move |first| Span { first, last }));
        let spans = spans.map(|span| (span, searches.map(|search| searcher(search, span)))).collect();
        Self { cuts, spans, neighbours: Lists::new(nodes, both_ways), distances, round: 0 }
    }

    /// Drops the cuts that have gone slack, and adds some that the values of `lp` violate.
    pub fn renew_cuts(&mut self, lp: &mut Lp, workers: &Workers, spend: Spend) -> Attempt<()> {
        lp.cuts.retain_mut(|cut| {
            cut.slack_rounds = if cut.dual > 0.0 { 0 } else { cut.slack_rounds + 1 };
            cut.slack_rounds < SLACK_ROUNDS
        });
        let mut known: HashSet<u64> = lp.cuts.iter().map(fingerprint).collect();
        let (round, distances) = (self.round, &self.distances);
        self.round += 1;
        for (span, searchers) in &mut self.spans {
            let mut due: Vec<&mut Searcher> =
                searchers.iter_mut().filter(|searcher| searcher.next_round <= round).collect();
            if due.is_empty() {
                continue;
            }
            let support = Support::new(&self.cuts, &self.neighbours, lp, *span);
            spend(5 * lp.values.len() + 20 * support.streets.len())?;
            let found = workers.map(&mut due, |searcher| searcher.find_cuts(&support, lp, distances, round));
            for (searcher, (cuts, work)) in due.into_iter().zip(found) {
                let count = lp.cuts.len();
                lp.cuts.extend(cuts.into_iter().filter(|cut| known.insert(fingerprint(cut))));
                searcher.pause =
                    if lp.cuts.len() > count { 0 } else { (searcher.pause + 1).min(LONGEST_PAUSE) };
                searcher.next_round = round + 1 + searcher.pause;
                spend(work)?;
            }
        }
        Ok(())
    }
}

impl Searcher {
    /// Violated cuts, and the work that it took to find them.
    fn find_cuts(&mut self, support: &Support, lp: &Lp, distances: &[f32], round: u32) -> (Vec<Cut>, usize) {
        let (nodes, random) = (support.nodes.len(), &mut self.random);
        let merged = |order, random: &mut Random| {
            (Clusters::new(support, order, random).violated(SETS_PER_NODE * nodes, random), 250 * nodes)
        };
        let (sets, mut work) = match self.search {
            Search::ByFlow => merged(Order::Flow, random),
            Search::ByExtraFlow => merged(Order::Extra, random),
            Search::ByDistance if round.is_multiple_of(3) => merged(Order::Farthest(distances), random),
            Search::ByDistance => merged(Order::Farthest(&depths(support, random)), random),
            Search::NearTightCuts => near_tight_cuts(support, lp, random),
        };
        let mut inside = vec![false; nodes];
        let cuts = sets.into_iter().map(|(family, set)| {
            work += 200 + 50 * set.len() * usize::from(support.span.last - support.span.first + 1);
            support.cuts.build(family, support.span, set, &lp.values, &mut inside)
        });
        let entries = |cut: &Cut| cut.columns.iter().map(|&column| lp.values[column as usize]).sum::<f32>();
        let violated =
            cuts.filter(|cut| !cut.columns.is_empty() && entries(cut) < cut.least - LEAST_VIOLATION / 2.0);
        (violated.collect(), work)
    }
}

fn near_tight_cuts(support: &Support, lp: &Lp, random: &mut Random) -> (Vec<(Family, Vec<Node>)>, usize) {
    let is_tight = |cut: &&Cut| cut.span == support.span && cut.dual > 0.0 && !cut.set.is_empty();
    let mut tight: Vec<&Cut> = lp.cuts.iter().filter(is_tight).collect();
    random.shuffle(&mut tight);
    let (mut walk, mut found) = (Walk::new(support), Vec::new());
    while let Some(cut) =
        tight.pop().filter(|_| walk.work < WALK_WORK_PER_NODE * support.nodes.len().max(500))
    {
        found.extend(walk.search(cut.family, &cut.set, random));
    }
    (found, walk.work)
}

/// By node: a random measure of its distance from where vehicles get their loads, which is short along the
/// flow. The sets beyond each depth then have little flow on their borders.
fn depths(support: &Support, random: &mut Random) -> Vec<f32> {
    let network = support.cuts.flow.network;
    let with_starts = network.refills.is_empty() || random.chance(0.5);
    let starts = network.starts.iter().copied().filter(|_| with_starts);
    let sources = network.refills.iter().map(|site| site.head).chain(starts);
    let mut queue: BinaryHeap<_> =
        sources.map(|port| Reverse((0, network.node(port).index() as u32))).collect();
    let mut depths = vec![f32::INFINITY; support.nodes.len()];
    while let Some(Reverse((bits, node))) = queue.pop() {
        if depths[node as usize].is_infinite() {
            depths[node as usize] = f32::from_bits(bits);
            for &(arc, other) in support.neighbours.of(node as usize) {
                let street = &support.streets[arc as usize];
                let length = (1.0 + street.reduced_cost) / (1.0 + PULL * street.crossing.extra.max(0.0));
                let depth = f32::from_bits(bits) + length * (0.5 + random.unit() as f32);
                queue.extend(
                    depths[other as usize].is_infinite().then_some(Reverse((depth.to_bits(), other))),
                );
            }
        }
    }
    depths
}

/// The same for equal cuts, whatever the order of their columns. A clash only loses a cut.
fn fingerprint(cut: &Cut) -> u64 {
    let mixed = |value: u32| {
        let product = u64::from(value + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (product ^ product >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9)
    };
    cut.columns.iter().fold(u64::from(cut.least.to_bits()), |sum, &column| sum.wrapping_add(mixed(column)))
}
