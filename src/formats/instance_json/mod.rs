//! The instance file.

mod read;
mod write;

pub use read::read;
pub use write::write;

/// The value of `ends` for a vehicle that may end at any node.
const ANYWHERE: &str = "anywhere";
/// The one value of `time_unit`.
const MINUTES: &str = "minutes";
