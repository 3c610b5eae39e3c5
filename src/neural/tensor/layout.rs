//! Where each named tensor lies in a network's flat vector of parameters.

use crate::random::Random;

/// The place of one tensor.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    start: usize,
    len: usize,
}

impl Span {
    #[inline]
    pub fn of(self, values: &[f32]) -> &[f32] {
        &values[self.start..][..self.len]
    }

    #[inline]
    pub fn of_mut(self, values: &mut [f32]) -> &mut [f32] {
        &mut values[self.start..][..self.len]
    }
}

/// A tensor's values before training.
#[derive(Clone, Copy, Debug)]
pub enum Fill {
    Constant(f32),
    /// Uniform between minus and plus this.
    Within(f32),
}

#[derive(Debug)]
pub struct Entry {
    pub name: String,
    pub shape: Vec<usize>,
    pub span: Span,
    fill: Fill,
}

#[derive(Debug, Default)]
pub struct Layout {
    entries: Vec<Entry>,
}

impl Layout {
    pub fn add(&mut self, name: String, shape: &[usize], fill: Fill) -> Span {
        let span = Span { start: self.size(), len: shape.iter().product() };
        self.entries.push(Entry { name, shape: shape.to_vec(), span, fill });
        span
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The number of values in all.
    pub fn size(&self) -> usize {
        self.entries.last().map_or(0, |entry| entry.span.start + entry.span.len)
    }

    pub fn initial_values(&self, random: &mut Random) -> Vec<f32> {
        let fills = self.entries.iter().flat_map(|entry| std::iter::repeat_n(entry.fill, entry.span.len));
        let value = |fill| match fill {
            Fill::Constant(value) => value,
            Fill::Within(bound) => bound * (2.0 * random.unit() as f32 - 1.0),
        };
        fills.map(value).collect()
    }
}
