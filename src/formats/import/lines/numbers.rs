//! The node numbers that a file gives the ends of its lines.

use super::Line;
use super::tree::{Point, gap};
use crate::model::Node;
use std::collections::{HashMap, HashSet};

/// In metres. Ends of one number that lie further apart are a slip in the numbers, not a gap in the lines.
const REACH: f64 = 10.0;
/// The share of ends at which the numbers and the map must agree. Real files have stale numbers.
const AGREEMENT: f64 = 0.75;
/// The same, for fields whose names do not say that they hold nodes.
const STRICT_AGREEMENT: f64 = 0.95;

/// The numbers at the two ends of each street, and those ends' points in metres.
pub struct NodeNumbers {
    pub numbers: Vec<[Option<u32>; 2]>,
    pub ends: Vec<[Point; 2]>,
}

fn square_metre(point: Point) -> [i64; 2] {
    point.map(|metres| metres.round() as i64)
}

impl NodeNumbers {
    fn numbered_ends(&self) -> impl Iterator<Item = (u32, Point)> {
        let ends = self.numbers.as_flattened().iter().zip(self.ends.as_flattened());
        ends.filter_map(|(&number, &point)| Some((number?, point)))
    }

    /// Swaps the numbers of the streets that are drawn from their last node to their first, as their neighbours
    /// show, and says which they are.
    pub fn orient(&mut self) -> Vec<bool> {
        let mut votes: HashMap<([i64; 2], Option<u32>), usize> = HashMap::new();
        for (numbers, ends) in self.numbers.iter().zip(&self.ends) {
            for key in ends.iter().flat_map(|&end| numbers.map(|number| (square_metre(end), number))) {
                *votes.entry(key).or_default() += 1;
            }
        }
        let orient = |(numbers, ends): (&mut [Option<u32>; 2], &[Point; 2])| {
            let support = |[a, b]: [Option<u32>; 2]| {
                votes[&(square_metre(ends[0]), a)] + votes[&(square_metre(ends[1]), b)]
            };
            let swapped = [numbers[1], numbers[0]];
            let is_backward = support(swapped) > support(*numbers);
            *numbers = if is_backward { swapped } else { *numbers };
            is_backward
        };
        self.numbers.iter_mut().zip(&self.ends).map(orient).collect()
    }

    /// Whether a number stands for one place and a place has one number, which is not so for cross streets,
    /// addresses or mileposts.
    pub fn are_nodes(&self, is_strict: bool) -> bool {
        let (mut homes, mut places, mut pairs) = (HashMap::new(), HashSet::new(), HashSet::new());
        let (mut ends, mut at_home) = (0, 0);
        for (number, point) in self.numbered_ends() {
            ends += 1;
            at_home += usize::from(gap(*homes.entry(number).or_insert(point), point) <= REACH);
            places.insert(square_metre(point));
            pairs.insert((square_metre(point), number));
        }
        let share = if is_strict { STRICT_AGREEMENT } else { AGREEMENT };
        let is_most = |part: usize, whole: usize| part as f64 >= share * whole as f64;
        is_most(ends, 2 * self.numbers.len())
            && is_most(at_home, ends)
            && is_most(places.len(), pairs.len())
            && (!is_strict || homes.len() < ends)
    }
}

/// Moves each end to the first junction of its number, if that is in reach. `flat` has the junctions in metres.
pub fn close_gaps(lines: &[Line], ends: &mut [[Node; 2]], flat: &[Point]) {
    let mut homes = HashMap::new();
    for (number, end) in lines.iter().flat_map(|line| line.numbers).zip(ends.as_flattened_mut()) {
        let Some(number) = number else { continue };
        let home: Node = *homes.entry(number).or_insert(*end);
        if gap(flat[home.index()], flat[end.index()]) <= REACH {
            *end = home;
        }
    }
}
