//! Which way may follow which, and how long the turn between them takes.

use super::{Instance, Node, ResolvedVehicle, UTurnPlaces};
use fixedbitset::FixedBitSet;
use smallvec::SmallVec;
use std::collections::HashMap;

index_type!(
    /// An arc in one direction. The ways of an instance are numbered below twice its arcs.
    Way
);

impl Way {
    #[inline]
    pub fn of(arc: usize, reversed: bool) -> Self {
        Self::new(2 * arc + usize::from(reversed))
    }

    #[inline]
    pub fn arc(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub fn is_reversed(self) -> bool {
        self.index() % 2 == 1
    }
}

/// The turn rules of an instance, indexed for look-up.
pub struct Junctions<'a> {
    instance: &'a Instance,
    /// By node.
    exits: Vec<SmallVec<[Way; 4]>>,
    /// By node: whether it has three or more neighbours.
    #[cfg(feature = "import")]
    branching: FixedBitSet,
    /// By node: whether any vehicle may make a U-turn there, dead end or not.
    turning_places: FixedBitSet,
    /// By the arc left, the node and the arc entered. Infinite if the turn is forbidden.
    listed: HashMap<(usize, Node, usize), f64>,
}

impl<'a> Junctions<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (nodes, rule) = (instance.node_ids.len(), instance.u_turns());
        let mut exits = vec![SmallVec::new(); nodes];
        let mut neighbours = vec![SmallVec::<[Node; 3]>::new(); nodes];
        for way in instance.ways() {
            let [tail, head] = instance.way_ends(way);
            exits[tail.index()].push(way);
            for (node, other) in [(tail, head), (head, tail)] {
                let known = &mut neighbours[node.index()];
                if node != other && known.len() < 3 && !known.contains(&other) {
                    known.push(other);
                }
            }
        }
        let mut branching = FixedBitSet::with_capacity(nodes);
        branching.extend((0..nodes).filter(|&node| neighbours[node].len() == 3));
        let mut turning_places = FixedBitSet::with_capacity(nodes);
        turning_places.extend((0..nodes).filter(|&node| match rule.allowed {
            UTurnPlaces::Anywhere => true,
            UTurnPlaces::Junctions => branching[node],
            UTurnPlaces::DeadEnds | UTurnPlaces::Nowhere => false,
        }));
        turning_places.extend(rule.at.iter().map(|id| instance.node_of[id].index()));
        let listed = instance.turns().iter().map(|turn| {
            let time = if turn.forbidden { f64::INFINITY } else { turn.time };
            ((turn.from, instance.node_of[&turn.via], turn.to), time)
        });
        Self {
            instance,
            exits,
            #[cfg(feature = "import")]
            branching,
            turning_places,
            listed: listed.collect(),
        }
    }

    /// The ways that leave a node, closed ones included.
    pub fn exits(&self, node: Node) -> &[Way] {
        &self.exits[node.index()]
    }

    /// Whether a node has three or more neighbours.
    #[cfg(feature = "import")]
    pub fn is_junction(&self, node: Node) -> bool {
        self.branching[node.index()]
    }

    /// The ways that a vehicle may take after this one, each with the time of the turn into it.
    pub fn onward(&self, before: Way, vehicle: &ResolvedVehicle) -> impl Iterator<Item = (Way, f64)> {
        let exits = self.exits(self.head(before)).iter().filter(|way| vehicle.may_enter(way.arc()));
        exits.filter_map(move |&after| Some((after, self.turn_time(before, after, vehicle)?)))
    }

    /// `None` if the turn is forbidden. `after` must start where `before` ends.
    pub fn turn_time(&self, before: Way, after: Way, vehicle: &ResolvedVehicle) -> Option<f64> {
        if let Some(time) = self.listed_time(before, after) {
            return time.is_finite().then_some(time);
        }
        if !self.is_u_turn(before, after) {
            return Some(0.0);
        }
        let rule = self.instance.u_turns();
        let allowed = self.turning_places[self.head(before).index()]
            || (rule.allowed != UTurnPlaces::Nowhere && self.is_dead_end(before, vehicle));
        allowed.then_some(rule.time)
    }

    /// Whether this is a U-turn that the instance does not list, so that `u_turns` decides on it.
    #[cfg(feature = "import")]
    pub fn is_under_u_turn_rule(&self, before: Way, after: Way) -> bool {
        self.is_u_turn(before, after) && self.listed_time(before, after).is_none()
    }

    /// Whether `after` retraces `before`.
    pub fn is_u_turn(&self, before: Way, after: Way) -> bool {
        if before.arc() == after.arc() {
            return before != after;
        }
        let ([left, _], [via, reached]) = (self.instance.way_ends(before), self.instance.way_ends(after));
        let [there, back] = [before, after].map(|way| &self.instance.arcs()[way.arc()].geometry);
        let same_course = || match before.is_reversed() == after.is_reversed() {
            true => there.iter().eq(back.iter().rev()),
            false => there == back,
        };
        reached == left && same_course() && (reached != via || !there.is_empty())
    }

    /// Whether the vehicle has no way on from this one but a U-turn.
    pub fn is_dead_end(&self, before: Way, vehicle: &ResolvedVehicle) -> bool {
        self.exits(self.head(before)).iter().all(|&after| {
            self.is_u_turn(before, after)
                || self.listed_time(before, after) == Some(f64::INFINITY)
                || !vehicle.may_enter(after.arc())
        })
    }

    /// The time that `turns` gives a turn, which is infinite if it is forbidden.
    pub fn listed_time(&self, before: Way, after: Way) -> Option<f64> {
        self.listed.get(&(before.arc(), self.head(before), after.arc())).copied()
    }

    fn head(&self, way: Way) -> Node {
        self.instance.way_ends(way)[1]
    }
}
