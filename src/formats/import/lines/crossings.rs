//! Places where lines touch on the map but not on the ground: bridges, tunnels and barriers.

use super::{Cut, Line, Point};
use crate::model::Node;
use std::collections::{BTreeMap, HashSet};

/// In clearances. A height of exactly 0 this far below the others was never measured.
const UNMEASURED: f32 = 15.0;

/// One line at one place.
struct Pass {
    place: Node,
    line: usize,
    cut: usize,
    is_end: bool,
    height: Option<f32>,
    deck: Deck,
}

/// Passes are joined if all of this is equal.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Deck {
    number: Option<u32>,
    /// Doubled, so that the inside of a ramp lies between the levels of its ends.
    level: i16,
    /// Counts the gaps in elevation below it.
    storey: usize,
    layer: i8,
}

/// Gives each deck of a place its own node, adding to `points`, and takes out the cuts of lines that are alone on
/// theirs. Returns the places that have several decks.
pub fn separate(
    lines: &[Line],
    cuts: &mut [Vec<Cut>],
    points: &mut Vec<Point>,
    barriers: &HashSet<Node>,
    clearance: f32,
) -> Vec<Point> {
    let mut passes = Vec::new();
    for (index, (line, cuts)) in lines.iter().zip(&*cuts).enumerate() {
        passes.extend((0..cuts.len()).map(|cut| Pass::new(index, line, cuts, cut)));
    }
    passes.sort_by_key(|pass| pass.place);
    let (mut crossings, mut needless) = (Vec::new(), Vec::new());
    for here in passes.chunk_by_mut(|a, b| a.place == b.place) {
        let (place, point) = (here[0].place, points[here[0].place.index()]);
        let mut first = Some(place);
        let mut new_node = || {
            first.take().unwrap_or_else(|| {
                points.push(point);
                Node::new(points.len() - 1)
            })
        };
        if barriers.contains(&place) {
            for pass in here {
                let cut = &mut cuts[pass.line][pass.cut];
                cut.node = new_node();
                cut.onward = if pass.is_end { cut.node } else { new_node() };
            }
            continue;
        }
        settle_decks(here, clearance);
        if here.iter().all(|pass| pass.deck == here[0].deck) {
            continue;
        }
        crossings.push(point);
        here.sort_by_key(|pass| pass.deck);
        for deck in here.chunk_by(|a, b| a.deck == b.deck) {
            if let [Pass { is_end: false, line, cut, .. }] = deck {
                needless.push((*line, *cut));
                continue;
            }
            let node = new_node();
            for pass in deck {
                let cut = &mut cuts[pass.line][pass.cut];
                (cut.node, cut.onward) = (node, node);
            }
        }
    }
    needless.sort_unstable();
    for of_line in needless.chunk_by(|a, b| a.0 == b.0) {
        let (line, mut indices) = (of_line[0].0, 0..);
        cuts[line].retain(|_| indices.next().is_some_and(|cut| of_line.binary_search(&(line, cut)).is_err()));
    }
    crossings
}

impl Pass {
    fn new(index: usize, line: &Line, cuts: &[Cut], cut: usize) -> Self {
        let end = [0, cuts.len() - 1].iter().position(|&end| end == cut);
        let Cut { node, segment, share, .. } = cuts[cut];
        let heights = line.heights.get(segment..segment + 2);
        let levels = line.levels.map(i16::from);
        Self {
            place: node,
            line: index,
            cut,
            is_end: end.is_some(),
            height: heights
                .map(|pair| pair[0] + share as f32 * (pair[1] - pair[0]))
                .filter(|z| z.is_finite()),
            deck: Deck {
                number: end.and_then(|end| line.numbers[end]),
                level: end.map_or(levels[0] + levels[1], |end| 2 * levels[end]),
                storey: 0,
                layer: line.layer,
            },
        }
    }
}

/// Fills in what the passes of one place leave open, and drops the differences that part nothing.
fn settle_decks(here: &mut [Pass], clearance: f32) {
    let number = here.iter().find_map(|pass| pass.deck.number);
    here.iter_mut().for_each(|pass| pass.deck.number = pass.deck.number.or(number));
    // Two dead ends exactly above each other are far less likely than one road.
    if matches!(here, [Pass { is_end: true, .. }, Pass { is_end: true, .. }]) {
        return here
            .iter_mut()
            .for_each(|pass| pass.deck = Deck { number: pass.deck.number, ..Deck::default() });
    }
    number_storeys(here, clearance);
    if number.is_some() {
        here.iter_mut().for_each(|pass| pass.deck.layer = 0);
    } else if here.iter().any(|pass| pass.deck.layer != 0) {
        land_bridges(here);
    }
}

fn number_storeys(here: &mut [Pass], clearance: f32) {
    let mut heights: Vec<(f32, usize)> =
        here.iter().enumerate().filter_map(|(at, pass)| Some((pass.height?, at))).collect();
    if heights.iter().all(|(height, _)| *height == 0.0 || height.abs() > UNMEASURED * clearance) {
        heights.retain(|(height, _)| *height != 0.0);
    }
    heights.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (storey, passes) in heights.chunk_by(|a, b| b.0 - a.0 < clearance).enumerate() {
        passes.iter().for_each(|&(_, at)| here[at].deck.storey = storey);
    }
}

/// A layer of which only one end is here does not cross the others: it joins the ends of another, or the ground.
fn land_bridges(here: &mut [Pass]) {
    let mut arms = BTreeMap::new();
    here.iter().for_each(|pass| *arms.entry(pass.deck.layer).or_insert(0) += if pass.is_end { 1 } else { 2 });
    let hosts = here.iter().filter(|pass| pass.is_end || pass.deck.layer == 0).map(|pass| pass.deck.layer);
    let Some(host) = hosts.min_by_key(|layer| (arms[layer] == 1, layer.unsigned_abs())) else { return };
    here.iter_mut().filter(|pass| arms[&pass.deck.layer] == 1).for_each(|pass| pass.deck.layer = host);
}
