//! The geometry of one feature, counted as it is read so that too many points never fill the memory.

use super::super::limits;
use super::super::lines::{Line, Point};
use crate::Result;
use crate::model::limits::{ARCS, at_most};

#[derive(Default)]
pub struct Shape {
    pub(super) lines: Vec<Line>,
    /// Where the feature is, if it is a point.
    pub point: Option<Point>,
    open: Line,
    count: usize,
}

impl Shape {
    pub(super) fn after(count: usize) -> Self {
        Self { count, ..Self::default() }
    }

    /// Adds a point to the line that is being read.
    pub fn push(&mut self, point: Point, height: Option<f64>) -> Result<()> {
        self.count += 1;
        at_most("points", self.count, limits::POINTS)?;
        let Line { points, heights, .. } = &mut self.open;
        if points.last() != Some(&point) {
            heights.extend(height.filter(|_| heights.len() == points.len()).map(|height| height as f32));
            points.push(point);
        }
        Ok(())
    }

    pub fn end_line(&mut self) -> Result<()> {
        let mut line = std::mem::take(&mut self.open);
        let Some(&first) = line.points.first() else { return Ok(()) };
        // A line of no length is still a street that someone listed.
        line.points.resize(line.points.len().max(2), first);
        if line.heights.len() != line.points.len() {
            line.heights = Vec::new();
        }
        line.points.shrink_to_fit();
        self.lines.push(line);
        at_most("lines", self.lines.len(), ARCS)
    }

    /// Adds the lines of another part of the same feature.
    pub fn merge(&mut self, part: Self) -> Result<()> {
        self.count += part.count;
        self.lines.extend(part.lines);
        at_most("points", self.count, limits::POINTS)?;
        at_most("lines", self.lines.len(), ARCS)
    }

    /// Forgets the third coordinates, where they are no elevations.
    pub fn flatten(&mut self) {
        self.lines.iter_mut().for_each(|line| line.heights = Vec::new());
    }
}
