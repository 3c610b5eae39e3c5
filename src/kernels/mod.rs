//! The scans that have SIMD versions, each beside its scalar twin: [`insertion`] and [`relink`] for `auto`, and the
//! swap scans for the paper's methods.
//!
//! A [`Board`] lays tasks out so that neighbouring pairs are neighbours in memory, and a [`Scanner`] finds the
//! best swaps on it. Every instruction set runs the same operations in the same order, so all give the same bits.
#![allow(unsafe_code)]

mod board;
pub(crate) mod insertion;
#[macro_use]
mod lanes;
#[cfg(target_arch = "aarch64")]
mod neon;
pub(crate) mod plain;
pub(crate) mod relink;
mod scan;
mod screen;
mod swap;
#[cfg(test)]
mod tests;
mod trial;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use board::{Board, MAX_SEGMENTS, MAX_TASKS, Segment, Slot, Spot};
pub(crate) use swap::Swap;

use crate::{Error, Result, Simd};
use std::ops::Range;

/// From this many tasks in a segment, screening its pairs is quicker than pricing them all.
pub(crate) const LONG_SEGMENT: usize = 16;

/// The level to run at, never `Auto`, or an error if the processor lacks the one asked for.
pub(crate) fn resolve(wanted: Simd) -> Result<Simd> {
    match Scanner::new(wanted).simd() {
        found if found == wanted || wanted == Simd::Auto => Ok(found),
        _ => Err(Error::unsupported(format!(
            "this processor lacks SIMD level `{wanted}`; the widest that it has is `{}`",
            Scanner::new(Simd::Auto).simd()
        ))),
    }
}

/// The scans at one instruction set.
#[derive(Clone, Copy)]
pub enum Scanner {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(x86::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(x86::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
}

impl Scanner {
    /// The widest level that the processor has, up to the one wanted.
    pub fn new(wanted: Simd) -> Self {
        match wanted {
            #[cfg(target_arch = "x86_64")]
            Simd::Auto | Simd::Avx512 => {
                x86::Avx512::detect().map_or_else(|| Self::new(Simd::Avx2), Self::Avx512)
            }
            #[cfg(target_arch = "x86_64")]
            Simd::Avx2 => x86::Avx2::detect().map_or(Self::Scalar, Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            Simd::Auto | Simd::Neon => neon::Neon::detect().map_or(Self::Scalar, Self::Neon),
            _ => Self::Scalar,
        }
    }

    fn simd(self) -> Simd {
        match self {
            Self::Scalar => Simd::Scalar,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => Simd::Avx2,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => Simd::Avx512,
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => Simd::Neon,
        }
    }

    /// Scans the pairs within a segment. `best` is by segment, and its entry for this one is improved.
    pub fn within(self, board: &Board, segment: usize, best: &mut [Option<Swap>]) {
        self.scan::<true>(board, segment, segment..segment + 1, best);
    }

    /// Scans the pairs between a segment and a range of others, and improves their entries in `best`.
    pub fn between(self, board: &Board, segment: usize, partners: Range<usize>, best: &mut [Option<Swap>]) {
        debug_assert!(!partners.contains(&segment));
        if !partners.is_empty() {
            self.scan::<false>(board, segment, partners, best);
        }
    }

    fn scan<const WITHIN: bool>(
        self,
        board: &Board,
        segment: usize,
        partners: Range<usize>,
        best: &mut [Option<Swap>],
    ) {
        let rows = board.slots(segment..segment + 1);
        if rows.len() >= LONG_SEGMENT {
            for partner in partners {
                let slots = [rows.clone(), board.slots(partner..partner + 1)];
                Swap::keep_better(&mut best[partner], self.screen::<WITHIN>(board, slots));
            }
        } else {
            self.price_all::<WITHIN>(board, rows, board.slots(partners), best);
        }
    }

    fn screen<const WITHIN: bool>(self, board: &Board, slots: [Range<usize>; 2]) -> Option<Swap> {
        match self {
            Self::Scalar => screen::best_swap::<_, WITHIN>(lanes::Scalar, board, slots),
            // SAFETY: an `Avx2` exists only if the processor has the feature.
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => unsafe { lanes.screen::<WITHIN>(board, slots) },
            // SAFETY: an `Avx512` exists only if the processor has the features.
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => unsafe { lanes.screen::<WITHIN>(board, slots) },
            // SAFETY: a `Neon` exists only if the processor has the feature.
            #[cfg(target_arch = "aarch64")]
            Self::Neon(lanes) => unsafe { lanes.screen::<WITHIN>(board, slots) },
        }
    }

    fn price_all<const WITHIN: bool>(
        self,
        board: &Board,
        rows: Range<usize>,
        columns: Range<usize>,
        best: &mut [Option<Swap>],
    ) {
        match self {
            Self::Scalar => scan::scan::<_, WITHIN>(lanes::Scalar, board, rows, columns, best),
            // SAFETY: an `Avx2` exists only if the processor has the feature.
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(lanes) => unsafe { lanes.scan::<WITHIN>(board, rows, columns, best) },
            // SAFETY: an `Avx512` exists only if the processor has the features.
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(lanes) => unsafe { lanes.scan::<WITHIN>(board, rows, columns, best) },
            // SAFETY: a `Neon` exists only if the processor has the feature.
            #[cfg(target_arch = "aarch64")]
            Self::Neon(lanes) => unsafe { lanes.scan::<WITHIN>(board, rows, columns, best) },
        }
    }
}
