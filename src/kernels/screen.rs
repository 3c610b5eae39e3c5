//! The scan for long segments, which screens the pairs. It is written once for every instruction set.
//!
//! Among many pairs, few beat the best so far. So vectors only test a cheap lower bound against it, and the pairs
//! that pass are priced exactly, one at a time, by the same code whatever the instruction set.

use super::board::LevelFields;
use super::lanes::{Lanes, Scalar};
use super::trial::Tile;
use super::{Board, Slot, Swap};
use crate::paths::TOLERANCE;
use std::ops::Range;

/// The rows of one tile: few enough that their cache lines are still near when the next block of columns comes.
const TILE_ROWS: usize = 32;

/// A bound adds the same terms as the exact price in another order, so it may exceed it by rounding. This share of
/// the completion time is far more than that, and far less than a gain.
const ROUNDING: f64 = TOLERANCE / 1000.0;

/// The best swap between the slots of two segments. With `WITHIN`, they are the same segment.
#[inline(always)]
pub fn best_swap<L: Lanes, const WITHIN: bool>(
    lanes: L,
    board: &Board,
    slots: [Range<usize>; 2],
) -> Option<Swap> {
    for level in board.first_level..board.levels.len() {
        let fields = &board.levels[level];
        // The rows are those of the route that ends the level later, since that one must gain.
        let [mut rows, mut columns] = slots.clone();
        if fields.completion[rows.start] < fields.completion[columns.start] {
            std::mem::swap(&mut rows, &mut columns);
        }
        let old = fields.completion[rows.start];
        let sooner = old * (1.0 - TOLERANCE);
        // The level's tasks before a slot stay put, so no swap after the last of them can gain.
        while !rows.is_empty() && fields.before[rows.end - 1] >= sooner {
            rows.end -= 1;
        }
        let earlier = &board.levels[board.first_level..level];
        let mut best = Best { board, fields, earlier, margin: old * ROUNDING, time: sooner, slots: [0, 0] };
        while !rows.is_empty() {
            let bottom = rows.end.min(rows.start + TILE_ROWS);
            let (first, mut end) = (if WITHIN { rows.start + 1 } else { columns.start }, columns.end);
            while end > first {
                // From the end, so that within a segment the one short block is the one with the fewest rows.
                let block = end.saturating_sub(L::WIDTH).max(first)..end;
                let tile_rows = rows.start..if WITHIN { bottom.min(end - 1) } else { bottom };
                best.improve(&Tile::<L, WITHIN>::new(lanes, board, tile_rows, block.start), block.len());
                end = block.start;
            }
            rows.start = bottom;
        }
        if best.time < sooner {
            return Swap::new(level, old - best.time, best.slots.map(Slot::new));
        }
    }
    None
}

/// The swap that ends a level soonest so far, and delays no earlier one. Of equals it has the lowest slots.
struct Best<'a> {
    board: &'a Board,
    fields: &'a LevelFields,
    earlier: &'a [LevelFields],
    margin: f64,
    time: f64,
    slots: [usize; 2],
}

impl Best<'_> {
    /// Tries the pairs in the first `width` lanes of a tile.
    #[inline(always)]
    fn improve<L: Lanes, const WITHIN: bool>(&mut self, tile: &Tile<L, WITHIN>, width: usize) {
        let mut from = 0;
        while let Some((row, mut passed)) = tile.screen(self.fields, from, width, self.time + self.margin) {
            while passed != 0 {
                self.price::<WITHIN>(row, tile.first_column() + passed.trailing_zeros() as usize);
                passed &= passed - 1;
            }
            from = row + 1;
        }
    }

    #[inline(always)]
    fn price<const WITHIN: bool>(&mut self, row: usize, column: usize) {
        let tile = Tile::<_, WITHIN>::new(Scalar, self.board, row..row + 1, column);
        for pair in tile.rows() {
            let (time, slots) = (pair.completion(self.fields), [row.min(column), row.max(column)]);
            let is_no_later = |level| pair.completion(level) <= tile.completion(level) * (1.0 + TOLERANCE);
            if (time < self.time || time == self.time && slots < self.slots)
                && pair.allowed()
                && self.earlier.iter().all(is_no_later)
            {
                (self.time, self.slots) = (time, slots);
            }
        }
    }
}
