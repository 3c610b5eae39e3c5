//! Size limits, set above any real city so that only absurd input meets them.

use crate::{Error, ErrorKind, Result};

pub const NODES: usize = 500_000;
pub const ARCS: usize = 1_500_000;
pub const TASKS: usize = 500_000;
pub const VEHICLES: usize = 10_000;
pub const TURNS: usize = 6_000_000;
/// Under a turn rule: the pairs of an arc into a node and an arc out of it.
pub const ARC_PAIRS: usize = 20_000_000;
/// The names in one `served_by` or `closed_to`: an id and a kind for each vehicle.
pub const NAMES: usize = 2 * VEHICLES;
/// The names in all of those, and the nodes in all `ends`.
#[cfg(feature = "json")]
pub const LISTED_NAMES: usize = 8_000_000;
pub const REFILLS: usize = 10_000;
pub const CLASSES: usize = 100;
pub const MATRIX_SIDE: usize = 10_000;
/// The largest time or demand: sums of millions of them stay far from overflow.
pub const QUANTITY: f64 = 1e18;
/// The largest `drive_factor` or `service_factor`.
pub const FACTOR: f64 = 1e6;

/// Refuses `count` things called `what` if that is above `limit`.
pub fn at_most(what: &str, count: usize, limit: usize) -> Result<()> {
    if count > limit {
        return Err(Error::new(
            ErrorKind::TooLarge,
            format!("too many {what}: {count}, and the limit is {limit}"),
        ));
    }
    Ok(())
}
