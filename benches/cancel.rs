//! The `cancel` benchmark.

fn main() {}
