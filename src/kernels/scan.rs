//! The scan for short segments, which prices every pair. It is written once for every instruction set.
//!
//! A block of columns, one slot per lane, stays in registers while the rows pass by. That settles one level
//! with no branch on the times. Only the pairs that tie go on to the next level, and only while it can matter.

use super::lanes::Lanes;
use super::trial::Tile;
use super::{Board, Slot, Swap};
use crate::paths::{Level, TOLERANCE};
use std::ops::Range;

/// The rows of one tile: few enough that their cache lines are still near when the next block of columns comes.
const TILE_ROWS: usize = 64;

/// Improves `best`, which is by the column's segment, with the swaps of a row and a column. With `WITHIN`, both
/// ranges are the same segment; without it, they share none.
#[inline(always)]
pub fn scan<L: Lanes, const WITHIN: bool>(
    lanes: L,
    board: &Board,
    rows: Range<usize>,
    columns: Range<usize>,
    best: &mut [Option<Swap>],
) {
    let mut ties = [0; TILE_ROWS];
    let mut top = rows.start;
    while top < rows.end {
        let bottom = rows.end.min(top + TILE_ROWS);
        // From the end, so that within a segment the one short block is the one with the fewest rows.
        let (first, mut end) = (if WITHIN { top + 1 } else { columns.start }, columns.end);
        while end > first {
            let block = end.saturating_sub(L::WIDTH).max(first)..end;
            let tile = Tile::<L, WITHIN>::new(
                lanes,
                board,
                top..if WITHIN { bottom.min(end - 1) } else { bottom },
                block.start,
            );
            end = block.start;
            let (mut level, mut live) = (board.first_level, tile.tasks() & u8::MAX >> (8 - block.len()));
            if live != 0 {
                live = settle::<L, WITHIN, true>(lanes, board, &tile, level, live, &mut ties, best);
            }
            while live != 0 && level + 1 < board.levels.len() && is_open_after(level, board, &block, best) {
                level += 1;
                live = settle::<L, WITHIN, false>(lanes, board, &tile, level, live, &mut ties, best);
            }
        }
        top = bottom;
    }
}

/// Whether some segment in the block has no swap yet that gains at this level or before.
#[inline(always)]
fn is_open_after(level: Level, board: &Board, block: &Range<usize>, best: &[Option<Swap>]) -> bool {
    let segments = board.segment_of(Slot::new(block.start))..=board.segment_of(Slot::new(block.end - 1));
    best[segments].iter().any(|swap| swap.is_none_or(|swap| swap.level() > level))
}

/// Records each `live` lane's best swap at one level, and returns the lanes that have none but do have ties.
/// `ties` holds by row the lanes that have tied so far; with `FIRST` there is no level before.
#[inline(always)]
fn settle<L: Lanes, const WITHIN: bool, const FIRST: bool>(
    lanes: L,
    board: &Board,
    tile: &Tile<L, WITHIN>,
    level: Level,
    live: u8,
    ties: &mut [u8; TILE_ROWS],
    best: &mut [Option<Swap>],
) -> u8 {
    let fields = &board.levels[level];
    let old = tile.completion(fields);
    let (sooner, later) =
        (lanes.mul(old, lanes.splat(1.0 - TOLERANCE)), lanes.mul(old, lanes.splat(1.0 + TOLERANCE)));
    let (mut least, mut leader, mut tied) = (sooner, lanes.splat(0.0), 0);
    for (row, ties) in tile.rows().zip(ties) {
        let open = if FIRST { row.allowed() } else { lanes.mask(*ties) };
        if (L::WIDTH == 1 || !FIRST) && lanes.bits(open) == 0 {
            *ties = 0;
            continue;
        }
        let new = lanes.select(open, row.completion(fields), lanes.splat(f64::INFINITY));
        // The row's number rides in the bits of a time.
        leader = lanes.select(lanes.less(new, least), lanes.splat(f64::from_bits(row.slot() as u64)), leader);
        least = lanes.min(new, least);
        *ties = lanes.bits(lanes.at_most(new, later));
        tied |= *ties;
    }

    let found = live & lanes.bits(lanes.less(least, sooner));
    let (gains, rows, mut left) = (lanes.unpack(lanes.sub(old, least)), lanes.unpack(leader), found);
    while left != 0 {
        let lane = left.trailing_zeros() as usize;
        left &= left - 1;
        let slots = [Slot::new(rows[lane].to_bits() as usize), Slot::new(tile.first_column() + lane)];
        Swap::keep_better(&mut best[board.segment_of(slots[1])], Swap::new(level, gains[lane], slots));
    }
    live & tied & !found
}
