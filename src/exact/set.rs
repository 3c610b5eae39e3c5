//! Sets of tasks as bits, and maps with such keys.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

/// Bit `i` stands for task `i`.
pub type Set = u64;

pub const MOST_TASKS: usize = Set::BITS as usize;

/// The tasks `0..count`.
pub fn first(count: usize) -> Set {
    Set::MAX.checked_shr((MOST_TASKS - count) as u32).unwrap_or(0)
}

#[inline]
pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let task = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(task)
    })
}

/// By task: how many of the sets hold it.
pub fn counts(mut sets: impl ExactSizeIterator<Item = Set>) -> [u32; MOST_TASKS] {
    const LOW_BITS: u64 = 0x0101_0101_0101_0101;
    let mut counts = [0; MOST_TASKS];
    // Unpacking the words costs as much as a few sets do one by one.
    while sets.len() > 16 {
        // Byte `j` of word `i` counts task `8 j + i`, for as many sets as a byte can.
        let mut words = [0u64; 8];
        for set in sets.by_ref().take(u8::MAX.into()) {
            words.iter_mut().zip(0..).for_each(|(word, bit)| *word += set >> bit & LOW_BITS);
        }
        for (task, count) in counts.iter_mut().enumerate() {
            *count += u32::from(words[task % 8].to_le_bytes()[task / 8]);
        }
    }
    sets.for_each(|set| members(set).for_each(|task| counts[task] += 1));
    counts
}

/// A map from a set and a small number. The keys are our own, so one multiplication a word is hash enough.
pub type SetMap<V> = HashMap<(Set, u64), V, BuildHasherDefault<Fold>>;

#[derive(Default)]
pub struct Fold(u64);

impl Hasher for Fold {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
