//! The `neural` benchmark.

fn main() {}
