//! The sizes of vehicles, and the streets that they close.

/// A vehicle's size, or the most that a street admits. Weights are in tonnes, and lengths in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    pub weight: Option<f64>,
    pub height: Option<f64>,
    pub width: Option<f64>,
}
