//! A swap and its rank.

use super::Slot;
use crate::paths::Level;
use std::num::NonZeroU128;

/// A swap that helps: it lowers, lexicographically, the later completion time of the routes that it touches.
///
/// The greater of two is the better: by the earlier level, then the larger gain, then the lower pair of slots.
/// So the order of a scan never matters. It is packed into one number to be compared without a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Swap(NonZeroU128);

impl Swap {
    /// The gain must be positive, so that its bits are ordered as it is.
    #[inline]
    pub fn new(level: Level, gain: f64, [a, b]: [Slot; 2]) -> Option<Self> {
        let pair = (a.min(b).index() << 16 | a.max(b).index()) as u32;
        NonZeroU128::new(
            u128::from(!(level as u32)) << 96 | u128::from(gain.to_bits()) << 32 | u128::from(!pair),
        )
        .map(Self)
    }

    /// The first level whose time changes.
    #[inline]
    pub fn level(self) -> Level {
        !((self.0.get() >> 96) as u32) as Level
    }

    /// How much sooner that level ends.
    pub fn gain(self) -> f64 {
        f64::from_bits((self.0.get() >> 32) as u64)
    }

    /// In ascending order.
    pub fn slots(self) -> [Slot; 2] {
        let pair = !(self.0.get() as u32) as usize;
        [pair >> 16, pair & 0xffff].map(Slot::new)
    }

    /// Keeps the better of two swaps in `best`.
    #[inline]
    pub fn keep_better(best: &mut Option<Self>, other: Option<Self>) {
        let rank = |swap: Option<Self>| swap.map_or(0, |swap| swap.0.get());
        *best = NonZeroU128::new(rank(*best).max(rank(other))).map(Self);
    }
}
