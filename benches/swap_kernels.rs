//! The `swap_kernels` benchmark.

fn main() {}
