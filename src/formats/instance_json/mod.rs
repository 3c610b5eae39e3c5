//! The instance file.

mod read;
mod write;

pub use read::read;
pub use write::write;

use crate::{Crs, Objective, UTurnPlaces};

const CRS_NAMES: [(&str, Crs); 2] = [("wgs84", Crs::Wgs84), ("plane", Crs::Plane)];
const OBJECTIVE_NAMES: [(&str, Objective); 2] =
    [("completion", Objective::Completion), ("total_time", Objective::TotalTime)];
const U_TURN_NAMES: [(&str, UTurnPlaces); 4] = [
    ("anywhere", UTurnPlaces::Anywhere),
    ("junctions", UTurnPlaces::Junctions),
    ("dead_ends", UTurnPlaces::DeadEnds),
    ("nowhere", UTurnPlaces::Nowhere),
];
/// The value of `ends` for a vehicle that may end at any node.
const ANYWHERE: &str = "anywhere";
