//! Learning curves as SVG.

use super::validation::SAMPLES;

const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
/// The plot's left, right, top and bottom within the picture.
const FRAME: [f64; 4] = [60.0, 690.0, 40.0, 350.0];

/// A name, and points of instances seen and gap.
pub type Series<'a> = (&'a str, Vec<[f64; 2]>);

/// An axis from round number to round number.
struct Axis {
    low: f64,
    step: f64,
    steps: usize,
}

impl Axis {
    /// The axis that spans the values and 0.
    fn over(values: impl Iterator<Item = f64>) -> Self {
        let finite = values.filter(|value| value.is_finite());
        let (low, high) = finite.fold((0.0, 0.0), |(low, high), value| (value.min(low), value.max(high)));
        let rough = (high - low).max(1.0) / 8.0;
        let power = 10f64.powf(rough.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= rough).unwrap_or(10.0);
        let low = (low / step).floor() * step;
        Self { low, step, steps: (((high - low) / step).ceil() as usize).max(1) }
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        (0..=self.steps).map(|tick| ((self.low + tick as f64 * self.step) * 10.0).round() / 10.0 + 0.0)
    }

    fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        from + (to - from) * (value - self.low) / (self.step * self.steps as f64)
    }
}

/// Leaves out the point before training if there are others, since it would flatten them.
pub fn svg(series: &[Series]) -> String {
    let [left, right, top, bottom] = FRAME;
    let shown = |points: &[[f64; 2]]| points[usize::from(points.len() > 2)..].to_vec();
    let [across, up] = [0, 1]
        .map(|axis| Axis::over(series.iter().flat_map(|(_, points)| shown(points)).map(|point| point[axis])));
    let (x, y) = (|value| across.place(value, left, right), |value| up.place(value, bottom, top));
    let text = |x: f64, y: f64, anchor: &str, colour: &str, words: &str| {
        let words = words.replace('&', "&amp;").replace('<', "&lt;");
        format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{words}</text>"#)
    };
    let title = format!("Class 1 against greedy with swaps, best of {SAMPLES} plans each (lower is better)");
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 400" font-family="sans-serif" font-size="13">"#.to_owned(),
        r#"<rect width="720" height="400" fill="white"/>"#.to_owned(),
        text(left, top - 16.0, "start", "black", &title),
        text((left + right) / 2.0, bottom + 40.0, "middle", "black", "instances seen"),
    ];
    for tick in up.ticks() {
        let colour = if tick == 0.0 { "#555" } else { "#ddd" };
        parts.push(format!(r#"<path d="M{left} {:.1}H{right}" stroke="{colour}"/>"#, y(tick)));
        parts.push(text(left - 8.0, y(tick) + 4.0, "end", "black", &format!("{tick}%")));
    }
    parts.extend(
        across.ticks().map(|tick| text(x(tick), bottom + 20.0, "middle", "black", &tick.to_string())),
    );
    for (line, ((name, points), colour)) in series.iter().zip(COLOURS.into_iter().cycle()).enumerate() {
        let points: Vec<_> =
            shown(points).iter().map(|point| format!("{:.1},{:.1}", x(point[0]), y(point[1]))).collect();
        parts.push(format!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
            points.join(" ")
        ));
        parts.push(text(right - 8.0, top + 18.0 * (line + 1) as f64, "end", colour, name));
    }
    parts.join("\n") + "\n</svg>\n"
}
