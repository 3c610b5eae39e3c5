//! Limits on files. Those on instances are in `model::limits`.

use crate::model::limits::ARCS;
use crate::{Error, ErrorKind, Result};

/// The most bytes in a file, before or after inflating it.
pub const FILE: usize = 256 << 20;
/// How deep JSON or XML may nest.
pub const NESTING: usize = 64;
/// The most top-level fields in JSON, columns in a table, and properties or tags on one street.
pub const FIELDS: usize = 2_000;
/// The most names of properties in a layer. Those made from OpenStreetMap have thousands.
#[cfg(feature = "import")]
pub const PROPERTIES: usize = 50_000;
/// The most values of properties in a layer, blank ones aside.
#[cfg(feature = "import")]
pub const VALUES: usize = 24_000_000;
/// The most points in a street map, those of bends and buildings included.
pub const POINTS: usize = 16_000_000;
/// The most bytes in a row of a table.
#[cfg(feature = "import")]
pub const ROW: usize = 1 << 20;
/// The most bytes in a street's name or id, which each of its arcs repeats.
#[cfg(feature = "import")]
pub const NAME: usize = 1_000;

pub fn too_large(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::TooLarge, message)
}

pub fn check_size(bytes: usize) -> Result<()> {
    if bytes > FILE {
        return Err(too_large(format!("the data is larger than the limit of {} MiB", FILE >> 20)));
    }
    Ok(())
}

/// Refuses JSON that has more lists than the most points and lines could fill, before any of it is parsed.
pub fn check_positions(json: &str) -> Result<()> {
    if json.len() > POINTS && json.bytes().filter(|&byte| byte == b'[').count() > POINTS + 2 * ARCS {
        return Err(too_large(format!("too many points: the limit is {POINTS}")));
    }
    Ok(())
}

pub fn check_nesting(depth: usize) -> Result<()> {
    if depth > NESTING {
        return Err(too_large(format!("the data nests deeper than the limit of {NESTING} levels")));
    }
    Ok(())
}

/// Refuses compressed data that grows as no real file does: maps and tables grow less than thirtyfold.
#[cfg(feature = "import")]
pub fn check_inflation(packed: usize, inflated: usize) -> Result<()> {
    const RATIO: usize = 100;
    const HARMLESS: usize = 4 << 20;
    if inflated > HARMLESS && inflated / RATIO > packed {
        return Err(too_large(format!("the compressed data inflates more than the limit of {RATIO} times")));
    }
    Ok(())
}
