//! Entry points for the benchmarks. They are not part of the stable API.

pub mod kernels;
pub mod neural;
