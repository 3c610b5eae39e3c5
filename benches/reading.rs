//! The `reading` benchmark.

fn main() {}
