//! Which classes a bound counts, in which layers, and by when.

use crate::Variant;
use crate::exact::bounds::MARGIN;

/// With more classes, the most urgent share a layer. The work of a round grows with the square of this.
const MOST_LAYERS: usize = 4;

pub struct Layers {
    /// By class, from 1 up to the last that counts: its layer, if it counts.
    by_class: Vec<Option<usize>>,
    /// By layer: a time by which every route has ended it.
    pub due: Vec<f64>,
    /// Whether a task is served in its own layer, as in variant P, and not in an earlier one.
    pub ordered: bool,
    /// Whether the last layer takes each route to its end.
    pub returns: bool,
    /// A time before which the last layer is known not to end.
    pub not_before: f64,
}

impl Layers {
    /// Takes one or more classes in order, each with a time by which it is complete.
    pub fn new(
        classes: impl ExactSizeIterator<Item = (usize, f64)>,
        variant: Variant,
        returns: bool,
    ) -> Self {
        let ordered = variant == Variant::P;
        let mut layers = Self { by_class: Vec::new(), due: Vec::new(), ordered, returns, not_before: 0.0 };
        let (merged, mut latest) = (classes.len().saturating_sub(MOST_LAYERS), 0.0f64);
        for (index, (class, due)) in classes.enumerate() {
            // In variant U, a layer that is never due holds its tasks back from nothing.
            if index <= merged || (!ordered && latest.is_infinite()) {
                layers.due.pop();
            }
            latest = latest.max(due * (1.0 + MARGIN));
            layers.by_class.resize(class - 1, None);
            layers.by_class.push(Some(layers.due.len()));
            layers.due.push(latest);
        }
        layers
    }

    pub fn not_before(self, not_before: f64) -> Self {
        Self { not_before, ..self }
    }

    pub fn count(&self) -> usize {
        self.due.len()
    }

    /// The layer of a class, if it counts.
    pub fn of(&self, class: u32) -> Option<usize> {
        *self.by_class.get((class as usize).checked_sub(1)?)?
    }

    /// Whether routes may serve tasks of a class within the layers although it does not count.
    pub fn is_optional(&self, class: u32) -> bool {
        self.of(class).is_none() && (!self.ordered || class as usize <= self.by_class.len())
    }
}
