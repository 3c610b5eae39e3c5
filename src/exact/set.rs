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
