//! A k-d tree that finds the junctions near a segment.

use crate::model::Node;

pub type Point = [f64; 2];

pub fn gap(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

/// How far along a segment its closest point to `point` is, from 0 to 1, and the distance between the two.
pub fn foot(point: Point, [a, b]: [Point; 2]) -> (f64, f64) {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let (dot, square) = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy, dx * dx + dy * dy);
    let share = if square > 0.0 { (dot / square).clamp(0.0, 1.0) } else { 0.0 };
    (share, gap(point, [a[0] + share * dx, a[1] + share * dy]))
}

/// The middle entry of any subtree's slice parts the others, by x and by y in turn.
pub struct Tree(Vec<(Node, Point)>);

impl Tree {
    pub fn new(mut entries: Vec<(Node, Point)>) -> Self {
        arrange(&mut entries, 0);
        Self(entries)
    }

    /// Visits each point within `reach` of the segment.
    pub fn near(&self, segment: [Point; 2], reach: f64, visit: &mut impl FnMut(Node, Point)) {
        let mut test = |node, point| {
            if foot(point, segment).1 <= reach {
                visit(node, point);
            }
        };
        search(&self.0, 0, segment, reach, &mut test);
    }
}

fn arrange(entries: &mut [(Node, Point)], axis: usize) {
    if entries.len() > 1 {
        let order = |a: &(Node, Point), b: &(Node, Point)| a.1[axis].total_cmp(&b.1[axis]);
        let (low, _, high) = entries.select_nth_unstable_by(entries.len() / 2, order);
        arrange(low, 1 - axis);
        arrange(high, 1 - axis);
    }
}

/// Each half gets only the part of the segment that comes near it, so a long diagonal visits few leaves.
fn search(
    entries: &[(Node, Point)],
    axis: usize,
    part: [Point; 2],
    reach: f64,
    test: &mut impl FnMut(Node, Point),
) {
    let middle = entries.len() / 2;
    let Some(&(node, point)) = entries.get(middle) else { return };
    test(node, point);
    for (half, side) in [(&entries[..middle], 1.0), (&entries[middle + 1..], -1.0)] {
        // Twice the reach leaves room for the rounding in the cuts.
        let [a, b] = part.map(|end| side * (end[axis] - point[axis]) - 2.0 * reach);
        let cut = || [0, 1].map(|axis| part[0][axis] + a / (a - b) * (part[1][axis] - part[0][axis]));
        let part = match (a <= 0.0, b <= 0.0) {
            (true, true) => part,
            (true, false) => [part[0], cut()],
            (false, true) => [cut(), part[1]],
            (false, false) => continue,
        };
        search(half, 1 - axis, part, reach, test);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Dice;

    #[test]
    fn finds_what_a_scan_of_all_points_finds() {
        let mut dice = Dice::new(1);
        let mut point = || [dice.below(60) as f64, dice.below(60) as f64];
        let points: Vec<Point> = (0..500).map(|_| point()).collect();
        let tree = Tree::new(points.iter().enumerate().map(|(index, &at)| (Node::new(index), at)).collect());
        for round in 0..400 {
            let (segment, reach) = ([point(), point()], [0.001, 1.0, 2.5, 9.0][round % 4]);
            let mut found = Vec::new();
            tree.near(segment, reach, &mut |node, _| found.push(node.index()));
            found.sort_unstable();
            let scanned: Vec<_> =
                (0..points.len()).filter(|&at| foot(points[at], segment).1 <= reach).collect();
            assert_eq!(found, scanned);
        }
    }
}
