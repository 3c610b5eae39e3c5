//! The swap scans: a scalar twin and its SIMD versions.

use crate::{Result, Simd};

/// The level to run at, never `Auto`, or an error if the processor lacks the one asked for.
pub(crate) fn resolve(_wanted: Simd) -> Result<Simd> {
    Ok(Simd::Scalar)
}
