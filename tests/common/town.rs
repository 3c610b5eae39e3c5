//! A seeded street grid of any size: main roads are class 1, through roads class 2, and the rest class 3.
#![allow(dead_code, reason = "each user needs a part")]

use super::tiny::Dice;
use hdcarp::{Arc, Instance, InstanceBuilder};

/// About `tasks` one-way tasks, with all times multiplied by `scale`, and a fleet that is `fullness` full.
pub fn town(tasks: usize, vehicles: usize, fullness: f64, scale: f64) -> InstanceBuilder {
    let side = (tasks as f64 / 3.0).sqrt().ceil() as usize;
    let (mut dice, mut builder, mut demand) = (Dice::new(tasks as u64), Instance::builder(), 0.0);
    for (x, y) in (0..side).flat_map(|x| (0..side).map(move |y| (x, y))) {
        for (next, line, across) in [((x + 1, y), y, true), ((x, y + 1), x, false)] {
            let class = [1, 3, 3, 3, 2, 3, 3, 3][line % 8];
            // Side streets are missing in one direction only, which keeps the grid connected.
            if next.0.max(next.1) == side || (class == 3 && across && dice.below(3) > 0) {
                continue;
            }
            let length = 0.05 + dice.below(1000) as f64 / 5000.0;
            let time = length * if class == 1 { 1.0 } else { 1.5 } * scale;
            let ends = [x * side + y, next.0 * side + next.1];
            for [from, to] in [ends, [ends[1], ends[0]]] {
                builder.arc(Arc::new(from, to, time).class(class).service(1.6 * time).demand(length));
                demand += length;
            }
        }
    }
    builder
        .depot(side * (side / 2) + side / 2)
        .vehicles(vehicles)
        .capacity(demand / fullness / vehicles as f64);
    builder
}
