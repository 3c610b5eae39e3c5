//! Which tasks form a block, in each of a series of ever coarser contractions.
//!
//! Junctions are closed one at a time: each chain of tasks that arrives is joined to one that leaves, straight on
//! rather than by a U-turn, and the loops that start there are taken along. The junction that loses least goes first.
//! The chains follow the streets rather than the plan, whose U-turns in the middle of a road are arbitrary.

use super::settings::Merging;
use crate::paths::{Problem, Sequences, Visit};
use crate::random::Random;
use crate::routes::Stop;
use crate::search::auto::geometric;
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A junction with more chains than this stays open, and so do its neighbours: each change there takes time in proportion.
const MOST_CHAINS: usize = 48;
/// Between pairings that add equally little deadhead, these decide: a U-turn, and then a link that the plan lacks.
const U_TURN: f64 = 1.0;
const NEW_LINK: f64 = 0.1;

pub struct Hierarchy {
    /// By visit: the one that follows it in its block, in the contractions of up to so many blocks.
    merges: Vec<(Visit, u32)>,
    /// The number of blocks in the coarsest.
    pub coarsest: usize,
}

impl Hierarchy {
    /// Merges the tasks of these routes down to `blocks`, if their streets allow it. Also returns the routes with
    /// each of the coarsest blocks in one piece.
    pub fn new(
        problem: &Problem,
        settings: &Merging,
        routes: &[&[Stop]],
        blocks: usize,
        random: &mut Random,
    ) -> (Self, Sequences) {
        let mut network = Network::new(problem, settings, routes, random);
        let mut merges = vec![(Visit::new(0), 0); 2 * problem.task_count()];
        let mut queue: BinaryHeap<_> =
            (0..network.junctions.len()).filter_map(|at| network.rank(at)).collect();
        let mut count = network.stops.len();
        while count > blocks
            && let Some(Reverse((_, junction, version))) = queue.pop()
        {
            let is_current = version == network.junctions[junction].version;
            let Some(Closing { joined, .. }) = is_current.then(|| network.closing(junction)).flatten() else {
                continue;
            };
            count -= joined.iter().map(|chains| chains.len() - 1).sum::<usize>();
            for pair in joined.iter().flat_map(|chains| chains.windows(2)) {
                let ends = [network.chains[pair[0]].last, network.chains[pair[1]].first];
                let [a, b] = ends.map(|stop| network.stops[stop].visit);
                (merges[a.index()], merges[b.flipped().index()]) =
                    ((b, count as u32), (a.flipped(), count as u32));
            }
            let ends: SmallVec<[[usize; 2]; 4]> =
                joined.iter().map(|chains| network.join(junction, chains)).collect();
            for &end in ends.as_flattened() {
                network.junctions[end].version += 1;
            }
            queue.extend(
                distinct(ends.as_flattened().iter().copied()).iter().filter_map(|&end| network.rank(end)),
            );
        }
        (Self { merges, coarsest: count }, network.sequences(routes))
    }

    /// Whether one visit and the next are in one block, in the contraction with this many.
    pub fn merges(&self, blocks: usize, first: Visit, second: Visit) -> bool {
        let (next, most_blocks) = self.merges[first.index()];
        next == second && blocks <= most_blocks as usize
    }
}

/// Indices of chains, or of junctions.
type Few = SmallVec<[usize; 4]>;

/// A block in the making. It has the index of its first stop.
#[derive(Clone, Copy)]
struct Chain {
    /// Indices of stops.
    first: usize,
    last: usize,
    /// The stop whose position in the plan it takes. Both directions of a road have theirs on the same street, so
    /// that they go to the same part of the plan.
    anchor: usize,
    /// Indices of junctions.
    from: usize,
    to: usize,
    service: f64,
}

#[derive(Default)]
struct Junction {
    arriving: Few,
    leaving: Few,
    loops: Few,
    /// The time of the plan's deadheads that start or end here.
    deadheads: f64,
    /// A random factor on its loss, so that every hierarchy keeps other junctions open.
    weight: f64,
    /// How often its chains have changed.
    version: u32,
}

impl Junction {
    fn is_crowded(&self) -> bool {
        self.arriving.len() + self.leaving.len() + self.loops.len() > MOST_CHAINS
    }
}

/// What closing a junction would do.
struct Closing {
    loss: f64,
    /// The chains that would become one.
    joined: SmallVec<[Few; 4]>,
}

/// The chains and the junctions between them.
struct Network<'a> {
    problem: &'a Problem<'a>,
    settings: &'a Merging,
    /// Those of the plan, route after route.
    stops: Vec<&'a Stop>,
    /// By stop: its two junctions in order of number, and the next stop of its chain.
    streets: Vec<[usize; 2]>,
    next: Vec<Option<usize>>,
    chains: Vec<Chain>,
    junctions: Vec<Junction>,
}

impl<'a> Network<'a> {
    /// Each stop is a chain.
    fn new(problem: &'a Problem, settings: &'a Merging, routes: &[&'a [Stop]], random: &mut Random) -> Self {
        let stops: Vec<&Stop> = routes.iter().copied().flatten().collect();
        let (mut numbers, mut junctions) = (vec![None; problem.instance.node_of.len()], Vec::new());
        let chain = |(index, stop): (usize, &&Stop)| {
            let [from, to] = problem.junctions(stop.visit).map(|node| {
                *numbers[node.index()].get_or_insert_with(|| {
                    let weight = geometric([1.0, settings.noise], random.unit());
                    junctions.push(Junction { weight, ..Junction::default() });
                    junctions.len() - 1
                })
            });
            Chain { first: index, last: index, anchor: index, from, to, service: stop.service }
        };
        let chains: Vec<Chain> = stops.iter().enumerate().map(chain).collect();
        let mut rest = chains.iter();
        for route in routes {
            let mut before = None;
            for (stop, chain) in route.iter().zip(rest.by_ref()) {
                if before != Some(chain.from) {
                    for end in before.into_iter().chain([chain.from]) {
                        junctions[end].deadheads += stop.link.min(settings.longest_deadhead);
                    }
                }
                before = Some(chain.to);
            }
        }
        let streets =
            chains.iter().map(|chain| [chain.from.min(chain.to), chain.from.max(chain.to)]).collect();
        let next = vec![None; stops.len()];
        let mut network = Self { problem, settings, stops, streets, next, chains, junctions };
        (0..network.chains.len()).for_each(|chain| network.attach(chain));
        network
    }

    /// A junction's entry in the queue, if it can be closed.
    fn rank(&self, junction: usize) -> Option<Reverse<(u64, usize, u32)>> {
        Some(Reverse((self.closing(junction)?.loss.to_bits(), junction, self.junctions[junction].version)))
    }

    /// How much longer the deadhead from one chain to another is than those that the plan has at their ends. One
    /// that cannot be avoided, such as the turn at a dead end, so counts for nothing.
    fn added_deadhead(&self, from: usize, to: usize) -> f64 {
        let (last, first) = (self.chains[from].last, self.stops[self.chains[to].first]);
        if self.stops[last].to == first.from {
            return 0.0;
        }
        let present = self.stops.get(last + 1).map_or(0.0, |next| next.link).max(first.link);
        (self.problem.deadhead(self.stops[last].to, first.from) - present).max(0.0)
    }

    fn closing(&self, junction: usize) -> Option<Closing> {
        let (own, chains, settings) = (&self.junctions[junction], &self.chains, self.settings);
        if own.is_crowded() {
            return None;
        }
        let far_ends = own.arriving.iter().map(|&chain| chains[chain].from);
        let far_ends = distinct(far_ends.chain(own.leaving.iter().map(|&chain| chains[chain].to)));
        if far_ends.iter().any(|&end| self.junctions[end].is_crowded()) {
            return None;
        }
        let roads = far_ends.len();
        let (mut joined, unpaired) = self.pair(own);
        // At a dead end, a chain with no partner is driven back. Elsewhere it keeps the junction open.
        if roads == 1 {
            joined.extend(unpaired.iter().map(|&chain| Few::from_slice(&[chain])));
        }
        let service = |list: &Few| list.iter().map(|&chain| chains[chain].service).sum::<f64>();
        for &chain in &own.loops {
            let detour = |list: &Few| match list[..] {
                [a, b, ..] => {
                    self.added_deadhead(a, chain) + self.added_deadhead(chain, b) - self.added_deadhead(a, b)
                }
                _ => 0.0,
            };
            let loss = |list: &Few| settings.deadhead * detour(list) + service(list);
            let list = joined.iter_mut().min_by(|a, b| loss(a).total_cmp(&loss(b)))?;
            list.insert(usize::from(chains[list[0]].to == junction), chain);
        }
        let longest = joined.iter().map(service).reduce(f64::max)?;
        let links = joined.iter().flat_map(|list| list.windows(2));
        let added: f64 = links.map(|pair| self.added_deadhead(pair[0], pair[1])).sum();
        let displaced = match (unpaired.is_empty(), roads) {
            (true, _) => own.deadheads,
            (false, 1) => (own.deadheads - longest).max(0.0),
            (false, _) => settings.left_open * own.deadheads,
        };
        let size = if roads > 2 { settings.fork * longest } else { longest };
        Some(Closing { loss: own.weight * (size + settings.deadhead * (added + displaced)), joined })
    }

    /// Pairs the chains that arrive with those that leave, and also returns those that are left over. Both are
    /// sorted by their far ends and one list is rotated, which finds a pairing with no U-turn if there is one.
    fn pair(&self, junction: &Junction) -> (SmallVec<[Few; 4]>, Few) {
        let chains = &self.chains;
        let (mut arriving, mut leaving) = (junction.arriving.clone(), junction.leaving.clone());
        arriving.sort_unstable_by_key(|&chain| (chains[chain].from, chain));
        leaving.sort_unstable_by_key(|&chain| (chains[chain].to, chain));
        let more_arrive = arriving.len() > leaving.len();
        let (longer, shorter) = if more_arrive { (&arriving, &leaving) } else { (&leaving, &arriving) };
        let rotated = |shift: usize| longer[shift..].iter().chain(&longer[..shift]).copied();
        let pairs = |shift: usize| {
            rotated(shift).zip(shorter).map(move |(a, &b)| if more_arrive { [a, b] } else { [b, a] })
        };
        let cost = |[a, b]: [usize; 2]| {
            self.added_deadhead(a, b)
                + U_TURN * f64::from(chains[a].from == chains[b].to)
                + NEW_LINK * f64::from(chains[a].last + 1 != chains[b].first)
        };
        let shifts = (0..longer.len()).map(|shift| (pairs(shift).map(cost).sum::<f64>(), shift));
        let shift = shifts.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |best| best.1);
        (
            pairs(shift).map(|pair| Few::from_slice(&pair)).collect(),
            rotated(shift).skip(shorter.len()).collect(),
        )
    }

    /// Makes one chain of some that meet at a junction, and returns its ends.
    fn join(&mut self, junction: usize, list: &[usize]) -> [usize; 2] {
        list.iter().for_each(|&chain| self.detach(chain));
        let mut whole = self.chains[list[0]];
        let through = list.iter().map(|&chain| self.chains[chain]).filter(|chain| chain.from != chain.to);
        whole.anchor =
            through.map(|chain| chain.anchor).min_by_key(|&stop| self.streets[stop]).unwrap_or(whole.anchor);
        for added in list[1..].iter().map(|&chain| self.chains[chain]) {
            self.next[whole.last] = Some(added.first);
            whole = Chain { last: added.last, to: added.to, service: whole.service + added.service, ..whole };
        }
        if whole.from == junction || whole.to == junction {
            // With its drive back it is a loop at the mouth of the dead end, which that drive no longer keeps open.
            let mouth = if whole.from == junction { whole.to } else { whole.from };
            let back = self.junctions[junction].deadheads.min(whole.service);
            self.junctions[mouth].deadheads = (self.junctions[mouth].deadheads - back).max(0.0);
            (whole.from, whole.to) = (mouth, mouth);
        }
        self.chains[list[0]] = whole;
        self.attach(list[0]);
        [whole.from, whole.to]
    }

    fn attach(&mut self, chain: usize) {
        let Chain { from, to, .. } = self.chains[chain];
        if from == to {
            self.junctions[from].loops.push(chain);
        } else {
            self.junctions[from].leaving.push(chain);
            self.junctions[to].arriving.push(chain);
        }
    }

    fn detach(&mut self, chain: usize) {
        let Chain { from, to, .. } = self.chains[chain];
        if from == to {
            self.junctions[from].loops.retain(|other| *other != chain);
        } else {
            self.junctions[from].leaving.retain(|other| *other != chain);
            self.junctions[to].arriving.retain(|other| *other != chain);
        }
    }

    /// The routes with each chain at the position of its anchor.
    fn sequences(&self, routes: &[&[Stop]]) -> Sequences {
        let mut anchored = vec![None; self.stops.len()];
        for &chain in
            self.junctions.iter().flat_map(|junction| junction.leaving.iter().chain(&junction.loops))
        {
            anchored[self.chains[chain].anchor] = Some(chain);
        }
        let mut anchored = anchored.into_iter();
        let stops = |first: Option<usize>| std::iter::successors(first, |&stop| self.next[stop]);
        let visits = |route: &&[Stop]| {
            anchored.by_ref().take(route.len()).flat_map(stops).map(|stop| self.stops[stop].visit).collect()
        };
        routes.iter().map(visits).collect()
    }
}

fn distinct(indices: impl Iterator<Item = usize>) -> SmallVec<[usize; 8]> {
    let mut indices: SmallVec<_> = indices.collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}
