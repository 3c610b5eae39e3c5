//! What each kind of move has cost and gained.

use std::ops::{AddAssign, Index};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MoveKind {
    RelocateShort,
    RelocateLong,
    SpliceLoop,
    ExchangeTails,
    Cross,
    Reverse,
    Refill,
    Ruin,
}

impl MoveKind {
    pub const ALL: [Self; 8] = [
        Self::RelocateShort,
        Self::RelocateLong,
        Self::SpliceLoop,
        Self::ExchangeTails,
        Self::Cross,
        Self::Reverse,
        Self::Refill,
        Self::Ruin,
    ];
}

#[derive(Clone, Copy, Debug, Default)]
pub struct MoveTally {
    pub work: f64,
    /// How many were made, and how many of those lowered the cost.
    pub made: u64,
    pub gains: u64,
    /// What those lowered it by.
    pub gain: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Tally([MoveTally; MoveKind::ALL.len()]);

/// A smaller change of cost is rounding.
const LEAST_GAIN: f64 = 1e-3;

impl Tally {
    #[inline]
    pub fn add_work(&mut self, kind: MoveKind, work: f64) {
        self.0[kind as usize].work += work;
    }

    /// Counts a move that was made, and raised the cost by this much.
    #[inline]
    pub fn add_move(&mut self, kind: MoveKind, rise: f64) {
        let own = &mut self.0[kind as usize];
        own.made += 1;
        own.gains += u64::from(rise < -LEAST_GAIN);
        own.gain -= rise.min(0.0);
    }

    /// Of all kinds together.
    pub fn total(&self) -> MoveTally {
        let mut total = MoveTally::default();
        self.0.iter().for_each(|&own| total += own);
        total
    }
}

impl Index<MoveKind> for Tally {
    type Output = MoveTally;

    fn index(&self, kind: MoveKind) -> &MoveTally {
        &self.0[kind as usize]
    }
}

impl AddAssign for MoveTally {
    fn add_assign(&mut self, other: Self) {
        self.work += other.work;
        self.made += other.made;
        self.gains += other.gains;
        self.gain += other.gain;
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own += other);
    }
}
