//! Every deadhead of a mid-sized problem in single precision, by row and by column, for the insertion scan.

use super::{Place, Problem};

/// The most places. Their rows then take 16 MB.
const MOST_PLACES: usize = 1400;
/// The rows between two looks at the cancel flag.
const BATCH: usize = 32;

pub struct Rows {
    side: usize,
    outward: Vec<f32>,
    /// Its transpose; empty if that is the same.
    inward: Vec<f32>,
}

impl Rows {
    /// How many times there are to look up, if the problem is small enough.
    pub fn size(problem: &Problem) -> Option<usize> {
        Some(problem.nodes.len()).filter(|&side| side <= MOST_PLACES).map(|side| side * side)
    }

    /// `None` as soon as `proceed` says to stop.
    pub fn new(problem: &Problem, proceed: &mut dyn FnMut() -> bool) -> Option<Self> {
        let side = problem.nodes.len();
        let places: Vec<Place> = (0..side).map(Place::new).collect();
        let mut outward = Vec::with_capacity(side * side);
        for sources in places.chunks(BATCH) {
            proceed().then_some(())?;
            outward.extend(problem.deadhead_rows(sources, &places).iter().map(|time| time.min(1e30)));
        }
        let inward: Vec<f32> = (0..side).flat_map(|to| outward[to..].iter().step_by(side)).copied().collect();
        Some(Self { side, inward: if inward == outward { Vec::new() } else { inward }, outward })
    }

    /// The times from a place to every other.
    #[inline]
    pub fn from(&self, place: Place) -> &[f32] {
        &self.outward[place.index() * self.side..][..self.side]
    }

    /// The times from every place to this one.
    #[inline]
    pub fn to(&self, place: Place) -> &[f32] {
        if self.inward.is_empty() {
            self.from(place)
        } else {
            &self.inward[place.index() * self.side..][..self.side]
        }
    }
}
