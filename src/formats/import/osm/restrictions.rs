//! Turn restrictions. Those at a node become forbidden turns; those along a way are checked on the plan.

use super::super::Notes;
use super::super::notes::Tally;
use super::network::ArcsOfWays;
use super::tags::Tags;
use crate::model::limits::{TURNS, at_most};
use crate::{Arc, Instance, InstanceBuilder, NodeId, Plan, Result, Turn};
use std::collections::{BTreeSet, HashMap};

/// A member of a relation, if it has a part in a restriction.
#[derive(Clone, Copy)]
pub enum Member {
    From(i64),
    ViaNode(i64),
    ViaWay(i64),
    To(i64),
}

impl Member {
    pub fn new(kind: &str, id: i64, role: &str) -> Option<Self> {
        match (kind, role) {
            ("way", "from") => Some(Self::From(id)),
            ("node", "via") => Some(Self::ViaNode(id)),
            ("way", "via") => Some(Self::ViaWay(id)),
            ("way", "to") => Some(Self::To(id)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    No,
    Only,
    /// It holds at some times, or for some weights.
    Conditional,
}

#[derive(Clone, Copy, PartialEq)]
enum Manoeuvre {
    Left,
    Straight,
    Right,
    UTurn,
}

pub struct Restriction {
    kind: Kind,
    /// Absent for `no_entry` and `no_exit`.
    manoeuvre: Option<Manoeuvre>,
    from: Vec<i64>,
    via_nodes: Vec<i64>,
    via_ways: Vec<i64>,
    to: Vec<i64>,
}

impl Restriction {
    /// `None` unless the relation is a restriction that binds a lorry.
    pub fn of(members: &[Member], tags: Tags) -> Option<Self> {
        let is_lorry = |mode: &str| ["hgv", "motor_vehicle", "vehicle"].contains(&mode.trim());
        let mode = tags.get("type")?.strip_prefix("restriction")?;
        let binds =
            mode.strip_prefix(':').map_or(mode.is_empty(), |mode| is_lorry(mode) || mode == "motorcar");
        if !binds || tags.get("except").is_some_and(|modes| modes.split([';', ',']).any(is_lorry)) {
            return None;
        }
        let (kind, turn) = match tags.for_lorry("restriction").map(|value| value.split_once('_')) {
            Some(Some((_, turn))) if turn.ends_with("_on_red") => return None,
            Some(Some(("no", turn))) => (Kind::No, turn),
            Some(Some(("only", turn))) => (Kind::Only, turn),
            Some(_) => return None,
            None => {
                (Kind::Conditional, tags.first(&["restriction:hgv:conditional", "restriction:conditional"])?)
            }
        };
        let manoeuvre = match turn {
            "left_turn" => Some(Manoeuvre::Left),
            "straight_on" => Some(Manoeuvre::Straight),
            "right_turn" => Some(Manoeuvre::Right),
            "u_turn" => Some(Manoeuvre::UTurn),
            _ => None,
        };
        let [mut from, mut via_nodes, mut via_ways, mut to] = [const { Vec::new() }; 4];
        for &member in members {
            match member {
                Member::From(id) => from.push(id),
                Member::ViaNode(id) => via_nodes.push(id),
                Member::ViaWay(id) => via_ways.push(id),
                Member::To(id) => to.push(id),
            }
        }
        Some(Self { kind, manoeuvre, from, via_nodes, via_ways, to })
    }
}

/// Forbids the turns of the restrictions at nodes, and returns those along ways.
pub fn apply(
    restrictions: impl Iterator<Item = (i64, Restriction)>,
    arcs_of_ways: &ArcsOfWays,
    builder: &mut InstanceBuilder,
    notes: &mut Notes,
) -> Result<Vec<ViaWay>> {
    let mut restrictions = restrictions.peekable();
    if restrictions.peek().is_none() {
        return Ok(Vec::new());
    }
    let junctions = Junctions::new(&builder.arcs, arcs_of_ways);
    let [mut at_nodes, mut along_ways, mut conditional, mut stray] =
        std::array::from_fn(|_| Tally::default());
    let (mut banned, mut via_ways, mut pairs) = (BTreeSet::new(), Vec::new(), 0);
    for (id, restriction) in restrictions {
        let is_street = |way: &i64| arcs_of_ways.contains_key(way);
        let Restriction { kind, from, via_nodes, via_ways: via, to, .. } = &restriction;
        match (kind, &via_nodes[..], &via[..], &from[..], &to[..]) {
            _ if !from.iter().any(is_street) => {}
            (Kind::Conditional, ..) => conditional.add(id),
            (_, &[node], [], ..) => match junctions.banned(&restriction, &node.into(), &mut pairs)? {
                Some(turns) => {
                    banned.extend(turns.into_iter().map(|[from, to]| (from, node, to)));
                    at_nodes.add(id);
                }
                None => stray.add(id),
            },
            (_, [], [_, ..], [from], [to]) if via.iter().chain([to]).all(is_street) => {
                let ways = [from].into_iter().chain(via).chain([to]).map(i64::to_string).collect();
                via_ways.push(ViaWay { relation: id, is_only: *kind == Kind::Only, ways });
                along_ways.add(id);
            }
            _ => stray.add(id),
        }
    }
    builder.turns = banned.into_iter().map(|(from, via, to)| Turn::forbidden(from, via, to)).collect();
    let unplanned =
        "turn restrictions through a way, which are not planned for (any that a plan breaks are listed)";
    along_ways.note(unplanned).into_iter().for_each(|note| notes.warn(note));
    notes.extend(
        conditional.note("turn restrictions that hold only at some times or weights, and are ignored"),
    );
    notes.extend(at_nodes.note("turn restrictions that hold, unless you set --ignore-turn-restrictions"));
    let stray = stray.note("turn restrictions whose members are not streets that meet, and that are ignored");
    stray.into_iter().for_each(|note| notes.remark(note));
    Ok(via_ways)
}

/// The arcs at each node, each with its way.
struct Junctions<'a> {
    arcs: &'a [Arc],
    at_node: HashMap<&'a NodeId, Vec<(usize, i64)>>,
}

impl<'a> Junctions<'a> {
    fn new(arcs: &'a [Arc], arcs_of_ways: &ArcsOfWays) -> Self {
        let mut at_node: HashMap<_, Vec<_>> = HashMap::new();
        for (&way, indices) in arcs_of_ways {
            for &index in indices {
                let Arc { from, to, .. } = &arcs[index];
                let ends = [from].into_iter().chain((from != to).then_some(to));
                ends.for_each(|node| at_node.entry(node).or_default().push((index, way)));
            }
        }
        Self { arcs, at_node }
    }

    /// The pairs of arcs that a restriction forbids, or `None` if its turn is not in the network.
    /// `pairs` counts the turns that have been looked at.
    fn banned(&self, rule: &Restriction, via: &NodeId, pairs: &mut usize) -> Result<Option<Vec<[usize; 2]>>> {
        let Some(here) = self.at_node.get(via) else { return Ok(None) };
        *pairs += here.len() * (rule.from.len() + rule.to.len());
        at_most("turns", *pairs, TURNS)?;
        let with_end = |end: fn(&Arc) -> &NodeId| {
            here.iter().filter(move |(arc, _)| self.arcs[*arc].two_way || end(&self.arcs[*arc]) == via)
        };
        let among = |ways: &[i64], end| -> Vec<usize> {
            with_end(end).filter(|(_, way)| ways.contains(way)).map(|(arc, _)| *arc).collect()
        };
        let (entries, exits) = (among(&rule.from, |arc| &arc.to), among(&rule.to, |arc| &arc.from));
        *pairs += entries.len() * here.len();
        at_most("turns", *pairs, TURNS)?;
        let mut named: Vec<_> =
            entries.iter().flat_map(|&from| exits.iter().map(move |&to| [from, to])).collect();
        // Ways should end at the node. Where one runs through it, only the manoeuvre tells which side is meant.
        let is_meant = |turn: &[usize; 2]| Some(self.manoeuvre(*turn, via)) == rule.manoeuvre;
        let turns_back = rule.manoeuvre == Some(Manoeuvre::UTurn) && rule.from == rule.to;
        if turns_back || named.iter().any(is_meant) {
            named.retain(is_meant);
        }
        if named.is_empty() {
            return Ok(None);
        }
        if rule.kind == Kind::No {
            return Ok(Some(named));
        }
        let allowed: BTreeSet<_> = named.into_iter().collect();
        let bound: BTreeSet<_> = allowed.iter().map(|[from, _]| *from).collect();
        let turns =
            bound.into_iter().flat_map(|from| with_end(|arc| &arc.from).map(move |&(to, _)| [from, to]));
        Ok(Some(turns.filter(|turn| !allowed.contains(turn)).collect()))
    }

    fn manoeuvre(&self, [from, to]: [usize; 2], via: &NodeId) -> Manoeuvre {
        // East and north, from the node along an arc.
        let away = |arc: &Arc, is_reversed: bool| {
            let (points, last) = (&arc.geometry, arc.geometry.len() - 1);
            let [a, b] = if is_reversed { [points[last], points[last - 1]] } else { [points[0], points[1]] };
            [(b[0] - a[0]) * a[1].to_radians().cos(), b[1] - a[1]]
        };
        let (entry, exit) = (&self.arcs[from], &self.arcs[to]);
        let (ahead, onward) =
            (away(entry, entry.to == *via).map(|part| -part), away(exit, exit.from != *via));
        let (left, along) =
            (ahead[0] * onward[1] - ahead[1] * onward[0], ahead[0] * onward[0] + ahead[1] * onward[1]);
        match () {
            () if from == to => Manoeuvre::UTurn,
            () if along > left.abs() => Manoeuvre::Straight,
            () if left > 0.0 => Manoeuvre::Left,
            () => Manoeuvre::Right,
        }
    }
}

/// A restriction through one or more ways, which an instance has no means to state.
#[derive(Clone, Debug, PartialEq)]
pub struct ViaWay {
    relation: i64,
    is_only: bool,
    /// From, via and to, as the ids of their arcs.
    ways: Vec<String>,
}

impl ViaWay {
    /// A sentence for each time that a plan breaks one of these restrictions.
    pub fn broken(restrictions: &[Self], instance: &Instance, plan: &Plan) -> Vec<String> {
        let mut by_first_way: HashMap<&str, Vec<&Self>> = HashMap::new();
        restrictions.iter().for_each(|rule| by_first_way.entry(&rule.ways[0]).or_default().push(rule));
        let mut sentences = Vec::new();
        for (index, (vehicle, route)) in instance.vehicles().iter().zip(&plan.routes).enumerate() {
            let way_of =
                |arc: usize| instance.arcs().get(arc).and_then(|arc| arc.id.as_deref()).unwrap_or("");
            let mut driven: Vec<_> = route.steps.iter().map(|step| (way_of(step.arc), step.start)).collect();
            driven.dedup_by_key(|(way, _)| *way);
            for (at, (way, _)) in driven.iter().enumerate() {
                for rule in by_first_way.get(way).into_iter().flatten() {
                    let Some(time) = rule.broken_at(&driven[at..]) else { continue };
                    sentences.push(format!(
                        "at time {time:.1}, {} breaks turn restriction {}, which {} the ways {}",
                        vehicle.label(index),
                        rule.relation,
                        if rule.is_only { "allows only" } else { "forbids" },
                        rule.ways.join(", ")
                    ));
                }
            }
        }
        sentences
    }

    /// When a drive that starts on the first way makes the forbidden turn, if it does.
    fn broken_at(&self, driven: &[(&str, f64)]) -> Option<f64> {
        let (to, approach) = self.ways.split_last()?;
        let &(next, time) = driven.get(approach.len())?;
        let follows = approach.iter().zip(driven).all(|(way, (driven, _))| way == driven);
        (follows && (next == to) != self.is_only).then_some(time)
    }
}
