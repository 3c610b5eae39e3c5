//! A task for each direction of a street, or for each of its lanes.

use super::street::turn;
use super::{finite, not_a};
use crate::model::limits::{ARCS, TASKS, TURNS, at_most};
use crate::{Arc, Error, InstanceBuilder, NodeId, Result, Turn};
use std::collections::HashMap;

/// The widest toll plazas have fewer.
const MOST_LANES: f64 = 60.0;

/// What a map says of a street's lanes, relative to its arc.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lanes {
    pub total: Option<u8>,
    pub forward: Option<u8>,
    pub backward: Option<u8>,
    /// In the middle, for both directions.
    pub shared: Option<u8>,
}

impl Lanes {
    /// The most in a list such as `2;3`. Half a lane is none.
    pub fn count(text: &str) -> Result<u8> {
        let one = |entry: &str| finite(entry).filter(|count| (0.0..=MOST_LANES).contains(count));
        let most = text.split(';').try_fold(0, |most, entry| Some(most.max(one(entry)? as u8)));
        most.ok_or_else(|| not_a("a number of lanes", text))
    }

    pub fn turned(self) -> Self {
        Self { forward: self.backward, backward: self.forward, ..self }
    }

    /// How many passes a street needs: forward, backward, and in either direction. Maps write 0 for unknown.
    fn passes(self, two_way: bool) -> [u8; 3] {
        let [total, forward, backward] =
            [self.total, self.forward, self.backward].map(|n| n.filter(|&n| n > 0));
        if !two_way {
            return [forward.or(total).unwrap_or(1), 0, 0];
        }
        let shared = self.shared.unwrap_or(0);
        let rest = |other: u8| total.map_or(1, |total| total.saturating_sub(other + shared).max(1));
        match (forward, backward, total) {
            (Some(forward), Some(backward), _) => [forward, backward, shared],
            (Some(forward), None, _) => [forward, rest(forward), shared],
            (None, Some(backward), _) => [rest(backward), backward, shared],
            (None, None, Some(total)) => {
                let each = total.saturating_sub(shared) / 2;
                [each, each, total - 2 * each]
            }
            (None, None, None) => [1, 1, shared],
        }
    }
}

/// Replaces each required arc by a copy for each pass that it needs. Turn rules and headings hold for every copy.
/// `lanes` is by arc, and absent unless each lane is a task.
pub fn expand(
    builder: &mut InstanceBuilder,
    lanes: Option<&HashMap<usize, Lanes>>,
    both_directions: bool,
) -> Result<()> {
    check_references(builder)?;
    let passes = |(index, arc): (usize, &Arc)| {
        let as_it_is = if arc.two_way { [0, 0, 1] } else { [1, 0, 0] };
        let by_lane = |lanes: &HashMap<usize, Lanes>| {
            lanes.get(&index).copied().unwrap_or_default().passes(arc.two_way)
        };
        match lanes.map_or(as_it_is, by_lane) {
            _ if !arc.is_required() => as_it_is,
            [0, 0, either] if both_directions => [either, either, 0],
            passes => passes,
        }
    };
    let passes: Vec<[u8; 3]> = builder.arcs.iter().enumerate().map(passes).collect();
    // The copies of arc `i` are `firsts[i]..firsts[i + 1]`.
    let mut firsts = vec![0];
    passes
        .iter()
        .for_each(|counts| firsts.push(firsts[firsts.len() - 1] + usize::from(counts.iter().sum::<u8>())));
    let (total, others) =
        (firsts[passes.len()], builder.arcs.iter().filter(|arc| !arc.is_required()).count());
    at_most("required arcs", total - others, TASKS)?;
    at_most("arcs", total, ARCS)?;
    let points =
        builder.arcs.iter().zip(firsts.windows(2)).map(|(arc, at)| arc.geometry.len() * (at[1] - at[0]));
    at_most("points", points.sum(), 2 * super::limits::POINTS)?;

    for heading in builder.fleet.listed.iter_mut().filter_map(|vehicle| vehicle.heading.as_mut()) {
        let [forward, backward, _] = passes[heading.arc];
        let is_turned = heading.reversed && backward > 0;
        heading.arc = firsts[heading.arc] + if is_turned { usize::from(forward) } else { 0 };
        heading.reversed &= !is_turned;
    }
    for (arc, counts) in std::mem::take(&mut builder.arcs).into_iter().zip(passes) {
        add_copies(arc, counts, &mut builder.arcs);
    }
    for rule in std::mem::take(&mut builder.turns) {
        let copies = |arc: usize, end: fn(&Arc) -> &NodeId| {
            let (arcs, via) = (&builder.arcs, &rule.via);
            (firsts[arc]..firsts[arc + 1]).filter(move |&copy| arcs[copy].two_way || end(&arcs[copy]) == via)
        };
        for from in copies(rule.from, |arc| &arc.to) {
            builder.turns.extend(copies(rule.to, |arc| &arc.from).map(|to| Turn {
                from,
                to,
                ..rule.clone()
            }));
        }
        at_most("turns", builder.turns.len(), TURNS)?;
    }
    Ok(())
}

/// Renumbering would hide a turn or heading that names no arc, or a turn whose arcs do not meet.
fn check_references(builder: &InstanceBuilder) -> Result<()> {
    let arcs = &builder.arcs;
    for (index, Turn { from, via, to, .. }) in builder.turns.iter().enumerate() {
        let ends = |arc: &Arc, [near, far]: [&NodeId; 2]| near == via || arc.two_way && far == via;
        let meets = arcs
            .get(*from)
            .zip(arcs.get(*to))
            .is_some_and(|(a, b)| ends(a, [&a.to, &a.from]) && ends(b, [&b.from, &b.to]));
        if !meets {
            return Err(Error::input(format!(
                "turn {index}: arcs {from} and {to} do not meet at {:?}",
                via.as_str()
            )));
        }
    }
    let mut headings = builder
        .fleet
        .listed
        .iter()
        .enumerate()
        .filter_map(|(index, own)| Some((own.label(index), own.heading?.arc)));
    match headings.find(|(_, arc)| *arc >= arcs.len()) {
        Some((vehicle, arc)) => Err(Error::input(format!("{vehicle}: `heading`: there is no arc {arc}"))),
        None => Ok(()),
    }
}

fn add_copies(arc: Arc, [forward, backward, either]: [u8; 3], arcs: &mut Vec<Arc>) {
    let one_way = || Arc { two_way: false, reverse_time: None, reverse_service: None, ..arc.clone() };
    if !arc.two_way {
        return arcs.extend(std::iter::repeat_n(arc, forward.into()));
    }
    let turned = || {
        let (time, service) = (arc.duration(false, true), arc.reverse_service.or(arc.service));
        let mut turned = Arc { time, service, ..one_way() };
        turn(&mut turned);
        turned
    };
    arcs.extend((0..forward).map(|_| one_way()).chain((0..backward).map(|_| turned())));
    arcs.extend(std::iter::repeat_n(arc, either.into()));
}
