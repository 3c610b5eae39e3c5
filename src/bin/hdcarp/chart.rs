//! What the command's SVG plots share.

use hdcarp::internal::xml;

/// The start of a picture of this size, on white. It ends with `</svg>`.
pub fn begin([width, height]: [f64; 2], title: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        xml(title)
    )
}

/// A linear scale whose ends are multiples of a round step.
pub struct Axis {
    /// In steps.
    ends: [f64; 2],
    pub step: f64,
    pixels: [f64; 2],
}

impl Axis {
    const MOST_STEPS: f64 = 8.0;

    pub fn new(values: impl Iterator<Item = f64>, least_step: f64, pixels: [f64; 2]) -> Self {
        let range = values.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        let [low, high] = range.unwrap_or([0.0; 2]);
        let mut steps =
            (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| least_step * digit * 10f64.powi(power)));
        let step = steps.find(|step| (high - low) / step <= Self::MOST_STEPS).unwrap_or(least_step);
        // Noise just below a tick should not add a step.
        let first = (low / step + 0.01).floor();
        Self { ends: [first, (high / step).ceil().max(first + 1.0)], step, pixels }
    }

    pub fn place(&self, value: f64) -> f64 {
        let share = (value / self.step - self.ends[0]) / (self.ends[1] - self.ends[0]);
        self.pixels[0] + share * (self.pixels[1] - self.pixels[0])
    }

    /// Each tick's value and place.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, f64)> {
        let values = (self.ends[0] as i64..=self.ends[1] as i64).map(|tick| tick as f64 * self.step);
        values.map(|value| (value, self.place(value)))
    }
}

pub fn label([x, y]: [f64; 2], anchor: &str, colour: &str, words: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{}</text>\n",
        xml(words)
    )
}
