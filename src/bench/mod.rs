//! Entry points for the benchmarks. They are not part of the stable API.

pub mod kernels;
pub mod neural;

/// The insertion scan.
pub mod insertion {
    pub use crate::kernels::insertion::{Candidate, Cheapest, Cuts, Direction, WIDTH, cheapest};
}

/// The scans of multilevel annealing.
pub mod relink {
    pub use crate::kernels::relink::{
        Amounts, Cheapest, Cuts, DETOUR, EXCHANGE, INSERTION, Prices, Probe, Scan, WIDTH,
    };
}
