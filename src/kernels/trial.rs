//! The price of a swap, for one row against a block of columns.
//!
//! No closure may use the lanes: one that the compiler left out of line would lose the target features.

use super::Board;
use super::board::{Field, LevelFields};
use super::lanes::{Lanes, MAX_WIDTH};
use std::ops::Range;

/// Rows and columns that are checked to lie on the board, so that pricing them needs no further check.
pub struct Tile<'a, L: Lanes, const WITHIN: bool> {
    lanes: L,
    board: &'a Board,
    rows: Range<usize>,
    /// The slot in the lowest lane.
    column: usize,
}

impl<'a, L: Lanes, const WITHIN: bool> Tile<'a, L, WITHIN> {
    #[inline(always)]
    pub fn new(lanes: L, board: &'a Board, rows: Range<usize>, column: usize) -> Self {
        let cells = board.outward.len().min(board.inward.len());
        assert!(0 < rows.start && rows.start < rows.end && (rows.end + 1) * board.stride <= cells);
        assert!(0 < column && column.max(rows.end) + MAX_WIDTH < board.stride);
        assert!(board.stride <= board.fields.slot.len());
        Self { lanes, board, rows, column }
    }

    #[inline(always)]
    pub fn rows(&self) -> impl Iterator<Item = Row<'_, L, WITHIN>> {
        self.rows.clone().map(|slot| Row { tile: self, slot })
    }

    /// The first row, from slot `from` on, whose swaps may end a level before `limit`, and in which of the first
    /// `width` lanes. It passes over no swap that does, but for rounding.
    #[inline(always)]
    pub fn screen(&self, level: &LevelFields, from: usize, width: usize, limit: f64) -> Option<(usize, u8)> {
        let (lanes, end) = (self.lanes, self.rows.end);
        let live = lanes.mask(u8::MAX >> (8 - width));
        let limit = lanes.select(live, lanes.splat(limit), lanes.splat(f64::NEG_INFINITY));
        // A bound says nothing of a slot after which the level has no task, so those rows are priced in full.
        let has_later_task = |slot: usize| level.after[slot] > f64::NEG_INFINITY;
        let bounded_end = match WITHIN {
            true if has_later_task(self.column + width - 1) => end.min(self.column - 1),
            true => 0,
            false => end - usize::from(!has_later_task(end - 1)),
        };
        let row = |slot| Row { tile: self, slot };
        let mut slot = from.max(self.rows.start);
        // Nearly every row fails, and two can share one test.
        while slot + 1 < bounded_end {
            let least = lanes.min(row(slot).bound(level), row(slot + 1).bound(level));
            if lanes.bits(lanes.less(least, limit)) != 0 {
                break;
            }
            slot += 2;
        }
        while slot < bounded_end {
            match lanes.bits(lanes.less(row(slot).bound(level), limit)) {
                0 => slot += 1,
                passed => return Some((slot, passed)),
            }
        }
        while slot < end {
            let sooner = lanes.less(row(slot).completion(level), limit);
            match lanes.bits(if WITHIN { lanes.and(sooner, row(slot).allowed()) } else { sooner }) {
                0 => slot += 1,
                passed => return Some((slot, passed)),
            }
        }
        None
    }

    #[inline(always)]
    pub fn first_column(&self) -> usize {
        self.column
    }

    /// The lanes that hold a task rather than a gap.
    #[inline(always)]
    pub fn tasks(&self) -> u8 {
        self.lanes.bits(self.lanes.at_most(self.lanes.splat(0.0), self.across(&self.board.fields.room)))
    }

    /// A level's completion time as it stands: the later of the two routes'.
    #[inline(always)]
    pub fn completion(&self, level: &LevelFields) -> L::Vector {
        self.lanes.max(self.lanes.splat(level.completion[self.rows.start]), self.across(&level.completion))
    }

    #[inline(always)]
    fn across(&self, field: &Field) -> L::Vector {
        // SAFETY: `new` checks that a vector from the column lies within a field.
        unsafe { self.lanes.load(field.as_ptr().add(self.column)) }
    }
}

/// One row of a tile. Within a route, the row's slot comes before the column's.
pub struct Row<'a, L: Lanes, const WITHIN: bool> {
    tile: &'a Tile<'a, L, WITHIN>,
    slot: usize,
}

impl<L: Lanes, const WITHIN: bool> Row<'_, L, WITHIN> {
    #[inline(always)]
    pub fn slot(&self) -> usize {
        self.slot
    }

    /// The lanes that may swap with this row.
    #[inline(always)]
    pub fn allowed(&self) -> L::Mask {
        let (tile, lanes, fields) = (self.tile, self.tile.lanes, &*self.tile.board.fields);
        if WITHIN {
            // A lone lane is only ever given earlier rows.
            if L::WIDTH == 1 {
                lanes.mask(1)
            } else {
                lanes.less(self.down(&fields.slot), tile.across(&fields.slot))
            }
        } else {
            lanes.and(
                lanes.at_most(tile.across(&fields.demand), self.down(&fields.room)),
                lanes.at_most(self.down(&fields.demand), tile.across(&fields.room)),
            )
        }
    }

    /// A level's completion time after the swap: within a route that route's, and between two the later one's.
    ///
    /// It is the latest of the level's tasks before a slot, which stay put; the swapped tasks, if they are of
    /// this level; and its tasks after a slot, which all move together.
    #[inline(always)]
    pub fn completion(&self, level: &LevelFields) -> L::Vector {
        let (tile, lanes, fields) = (self.tile, self.tile.lanes, &*self.tile.board.fields);
        let [into_first, out_of_first, into_second, out_of_second, straight] = self.legs();
        // The first slot is the row's, which now holds the column's task.
        let first_end = lanes.add(self.down(&fields.departure), into_first);
        let first_onward = lanes.add(first_end, out_of_first);
        let mut second_end = lanes.add(tile.across(&fields.departure), into_second);
        let others = if WITHIN {
            let (slot, delay) = (self.down(&fields.slot), lanes.sub(first_onward, self.down(&fields.onward)));
            second_end = lanes.add(second_end, delay);
            if self.slot + 1 >= tile.column {
                // Neighbours have no stop between them: one task leads straight to the other.
                let apart = lanes.less(lanes.add(slot, lanes.splat(1.0)), tile.across(&fields.slot));
                second_end = lanes.select(apart, second_end, lanes.add(first_end, straight));
            }
            let lies_between = lanes.less(slot, tile.across(&level.before_slot));
            lanes.select(lies_between, lanes.add(tile.across(&level.before), delay), self.down(&level.before))
        } else {
            let before = lanes.max(self.down(&level.before), tile.across(&level.before));
            lanes.max(before, lanes.add(first_onward, self.down(&level.after)))
        };
        let swapped = lanes
            .max(lanes.add(first_end, tile.across(&level.own)), lanes.add(second_end, self.down(&level.own)));
        let after_second = lanes.add(lanes.add(second_end, out_of_second), tile.across(&level.after));
        lanes.max(lanes.max(swapped, others), after_second)
    }

    /// One term of [`completion`](Self::completion), or two, and so no more than it but for rounding: when the
    /// level's tasks after the slots end. Within a route it does not hold for neighbours.
    #[inline(always)]
    fn bound(&self, level: &LevelFields) -> L::Vector {
        let (tile, lanes) = (self.tile, self.tile.lanes);
        let [into_first, out_of_first, into_second, out_of_second, _] = self.legs();
        let first = lanes.add(lanes.add(into_first, out_of_first), self.down(&level.without_legs));
        let second = lanes.add(lanes.add(into_second, out_of_second), tile.across(&level.without_legs));
        if WITHIN {
            lanes.add(first, lanes.sub(second, tile.across(&level.completion)))
        } else {
            lanes.max(first, second)
        }
    }

    /// The new legs into and out of each slot, and the one from the column's task to the row's.
    #[inline(always)]
    fn legs(&self) -> [L::Vector; 5] {
        let Tile { lanes, board, column, .. } = *self.tile;
        let cell = self.slot * board.stride + column;
        // SAFETY: `Tile::new` checks that the matrices reach a row and a vector beyond every pair, on each side.
        unsafe {
            let (outward, inward) = (board.outward.as_ptr().add(cell), board.inward.as_ptr().add(cell));
            [
                lanes.load(outward.sub(board.stride)),
                lanes.load(inward.add(board.stride)),
                lanes.load(inward.sub(1)),
                lanes.load(outward.add(1)),
                lanes.load(inward),
            ]
        }
    }

    #[inline(always)]
    fn down(&self, field: &Field) -> L::Vector {
        // SAFETY: `Tile::new` checks that the rows lie within a field.
        self.tile.lanes.splat(unsafe { *field.get_unchecked(self.slot) })
    }
}
