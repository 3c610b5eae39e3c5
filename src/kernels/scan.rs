//! The scan itself, written once for every instruction set.
//!
//! A block of columns, one slot per lane, stays in registers while the rows pass by, each broadcast to all lanes.
//! There are no closures here: one that the compiler left out of line would lose the target features.

use super::board::{Field, Fields, LevelFields};
use super::lanes::{Lanes, MAX_WIDTH};
use super::{Board, Slot, Swap};
use crate::paths::{Level, TOLERANCE};
use std::ops::Range;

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
    // Every unchecked load below rests on these. A field is at least as long as a matrix row.
    assert!(rows.start > 0 && (rows.end + 1) * board.stride <= board.outward.len().min(board.inward.len()));
    assert!(columns.start > 0 && columns.end.max(rows.end) + MAX_WIDTH < board.stride);
    assert!(board.stride <= board.fields.slot.len());

    // From the end, so that within a segment the one short block is the one with the fewest rows.
    let (first, mut end) = (columns.start + usize::from(WITHIN), columns.end);
    while end > first {
        let block = end.saturating_sub(L::WIDTH).max(first)..end;
        let rows = if WITHIN { rows.start..end - 1 } else { rows.clone() };
        end = block.start;
        scan_block::<L, WITHIN>(lanes, board, rows, block).report(lanes, board, end, best);
    }
}

/// The best swap of each column in a block.
#[inline(always)]
fn scan_block<L: Lanes, const WITHIN: bool>(
    lanes: L,
    board: &Board,
    rows: Range<usize>,
    block: Range<usize>,
) -> Leaders<L> {
    let (fields, first_level) = (&*board.fields, board.first_level);
    let (urgent, later) = (&board.levels[first_level], &board.levels[first_level + 1..]);
    let (across, nowhere) = (Across(block.start), lanes.splat(f64::NEG_INFINITY));
    let mut column = Task::at(lanes, fields, across);
    let in_block = lanes.less(column.slot, lanes.splat(block.end as f64));
    column.slot = lanes.select(in_block, column.slot, nowhere);
    column.room = lanes.select(in_block, column.room, nowhere);
    let urgent_column = Standing::at(lanes, urgent, across);
    let urgent_old = lanes.max(urgent_column.completion, Down(rows.start).read(lanes, &urgent.completion));

    let mut leaders = Leaders::new(lanes);
    for slot in rows {
        let row = Task::at(lanes, fields, Down(slot));
        let mut open = if WITHIN {
            lanes.less(row.slot, column.slot)
        } else {
            lanes.and(lanes.at_most(column.demand, row.room), lanes.at_most(row.demand, column.room))
        };
        if L::WIDTH == 1 && lanes.bits(open) == 0 {
            continue;
        }
        let trial = Trial::<L, WITHIN>::new(lanes, board, (slot, &row), (block.start, &column));
        let new = trial.completion(lanes, &Standing::at(lanes, urgent, Down(slot)), &urgent_column);
        open = leaders.judge(lanes, open, first_level, urgent_old, new, row.slot);
        for (level, fields) in (first_level + 1..).zip(later) {
            if lanes.bits(open) == 0 {
                break;
            }
            let (of_row, of_column) =
                (Standing::at(lanes, fields, Down(slot)), Standing::at(lanes, fields, across));
            let old =
                if WITHIN { of_row.completion } else { lanes.max(of_row.completion, of_column.completion) };
            open = leaders.judge(
                lanes,
                open,
                level,
                old,
                trial.completion(lanes, &of_row, &of_column),
                row.slot,
            );
        }
    }
    leaders
}

/// A way to fill the lanes from a field, at a slot that [`scan`] has checked.
trait Read: Copy {
    fn read<L: Lanes>(self, lanes: L, field: &Field) -> L::Vector;
}

/// One slot in every lane.
#[derive(Clone, Copy)]
struct Down(usize);

/// Successive slots, from this one.
#[derive(Clone, Copy)]
struct Across(usize);

impl Read for Down {
    #[inline(always)]
    fn read<L: Lanes>(self, lanes: L, field: &Field) -> L::Vector {
        // SAFETY: `scan` checks that the rows lie within a field.
        lanes.splat(unsafe { *field.get_unchecked(self.0) })
    }
}

impl Read for Across {
    #[inline(always)]
    fn read<L: Lanes>(self, lanes: L, field: &Field) -> L::Vector {
        // SAFETY: `scan` checks that a vector from any column lies within a field.
        unsafe { lanes.load(field.as_ptr().add(self.0)) }
    }
}

/// [`Fields`] in lanes. Those that a scan does not use are never loaded.
struct Task<L: Lanes> {
    slot: L::Vector,
    service: L::Vector,
    demand: L::Vector,
    room: L::Vector,
    departure: L::Vector,
    arrival: L::Vector,
}

impl<L: Lanes> Task<L> {
    #[inline(always)]
    fn at(lanes: L, fields: &Fields, at: impl Read) -> Self {
        Self {
            slot: at.read(lanes, &fields.slot),
            service: at.read(lanes, &fields.service),
            demand: at.read(lanes, &fields.demand),
            room: at.read(lanes, &fields.room),
            departure: at.read(lanes, &fields.departure),
            arrival: at.read(lanes, &fields.arrival),
        }
    }
}

/// [`LevelFields`] in lanes.
struct Standing<L: Lanes> {
    completion: L::Vector,
    before: L::Vector,
    before_slot: L::Vector,
    after: L::Vector,
    own: L::Vector,
}

impl<L: Lanes> Standing<L> {
    #[inline(always)]
    fn at(lanes: L, fields: &LevelFields, at: impl Read) -> Self {
        Self {
            completion: at.read(lanes, &fields.completion),
            before: at.read(lanes, &fields.before),
            before_slot: at.read(lanes, &fields.before_slot),
            after: at.read(lanes, &fields.after),
            own: at.read(lanes, &fields.own),
        }
    }
}

/// The clock around both slots once their tasks are swapped: the row's first, then the column's.
struct Trial<L: Lanes, const WITHIN: bool> {
    /// When the slot's new task ends.
    end: [L::Vector; 2],
    /// When the stop after the slot is reached.
    arrival: [L::Vector; 2],
    /// Within a route: how much later the tasks between the two slots end.
    delay: L::Vector,
    row: L::Vector,
}

impl<L: Lanes, const WITHIN: bool> Trial<L, WITHIN> {
    #[inline(always)]
    fn new(lanes: L, board: &Board, (i, row): (usize, &Task<L>), (j, column): (usize, &Task<L>)) -> Self {
        let (stride, cell) = (board.stride, i * board.stride + j);
        // SAFETY: `scan` checks that the matrices reach one row and one vector beyond every pair, on each side.
        let (to_row_slot, from_row_slot, to_column_slot, from_column_slot, column_to_row) = unsafe {
            let (outward, inward) = (board.outward.as_ptr().add(cell), board.inward.as_ptr().add(cell));
            (
                lanes.load(outward.sub(stride)),
                lanes.load(inward.add(stride)),
                lanes.load(inward.sub(1)),
                lanes.load(outward.add(1)),
                lanes.load(inward),
            )
        };
        let first_end = lanes.add(lanes.add(row.departure, to_row_slot), column.service);
        let first_arrival = lanes.add(first_end, from_row_slot);
        let delay = lanes.sub(first_arrival, row.arrival);
        let mut second_begin = lanes.add(column.departure, to_column_slot);
        if WITHIN {
            second_begin = lanes.add(second_begin, delay);
            if i + 1 >= j {
                // Neighbours have no stop between them: one task leads straight to the other.
                let apart = lanes.less(lanes.add(row.slot, lanes.splat(1.0)), column.slot);
                second_begin = lanes.select(apart, second_begin, lanes.add(first_end, column_to_row));
            }
        }
        let second_end = lanes.add(second_begin, row.service);
        let arrival = [first_arrival, lanes.add(second_end, from_column_slot)];
        Self { end: [first_end, second_end], arrival, delay, row: row.slot }
    }

    /// A level's new completion time: within a route that route's, and between two the later one's.
    #[inline(always)]
    fn completion(&self, lanes: L, row: &Standing<L>, column: &Standing<L>) -> L::Vector {
        let swapped = lanes.max(lanes.add(self.end[0], column.own), lanes.add(self.end[1], row.own));
        let rest = if WITHIN {
            let lies_between = lanes.less(self.row, column.before_slot);
            lanes.select(lies_between, lanes.add(column.before, self.delay), row.before)
        } else {
            lanes.max(lanes.max(row.before, column.before), lanes.add(self.arrival[0], row.after))
        };
        lanes.max(lanes.max(swapped, rest), lanes.add(self.arrival[1], column.after))
    }
}

/// Each lane's best swap so far. Its level is infinite while it has none.
struct Leaders<L: Lanes> {
    level: L::Vector,
    gain: L::Vector,
    row: L::Vector,
}

impl<L: Lanes> Leaders<L> {
    #[inline(always)]
    fn new(lanes: L) -> Self {
        Self { level: lanes.splat(f64::INFINITY), gain: lanes.splat(0.0), row: lanes.splat(0.0) }
    }

    /// Records the open lanes that lead at this level. Returns those that tie, and could still lead at the next.
    #[inline(always)]
    fn judge(
        &mut self,
        lanes: L,
        open: L::Mask,
        level: Level,
        old: L::Vector,
        new: L::Vector,
        row: L::Vector,
    ) -> L::Mask {
        let (level, gain) = (lanes.splat(f64::from(level as u32)), lanes.sub(old, new));
        let helps = lanes.and(open, lanes.less(new, lanes.mul(old, lanes.splat(1.0 - TOLERANCE))));
        let leads = lanes.and(helps, lanes.or(lanes.less(level, self.level), lanes.less(self.gain, gain)));
        // Rarely taken, and the branch keeps one row from waiting for the one before.
        if lanes.bits(leads) != 0 {
            rarely();
            self.level = lanes.select(leads, level, self.level);
            self.gain = lanes.select(leads, gain, self.gain);
            self.row = lanes.select(leads, row, self.row);
        }
        let ties = lanes.and(open, lanes.at_most(new, lanes.mul(old, lanes.splat(1.0 + TOLERANCE))));
        lanes.and(ties, lanes.less(level, self.level))
    }

    #[inline(always)]
    fn report(&self, lanes: L, board: &Board, first_column: usize, best: &mut [Option<Swap>]) {
        let mut found = lanes.bits(lanes.less(self.level, lanes.splat(f64::INFINITY)));
        let (levels, gains, rows) =
            (lanes.unpack(self.level), lanes.unpack(self.gain), lanes.unpack(self.row));
        while found != 0 {
            let lane = found.trailing_zeros() as usize;
            found &= found - 1;
            let (row, column) = (Slot::new(rows[lane] as u32 as usize), Slot::new(first_column + lane));
            let slots = [row.min(column), row.max(column)];
            let entry = &mut best[board.segment_of(column)];
            *entry = Some(
                Swap { level: levels[lane] as u32 as Level, gain: gains[lane], slots }.or_better(*entry),
            );
        }
    }
}

/// Marks a branch as unlikely.
#[cold]
#[inline]
fn rarely() {}
