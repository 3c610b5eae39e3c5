//! Quality against time as SVG: a panel for each family and variant, and a point for each method.

use super::summary::{Figures, Report, Set, percent_above};
use crate::chart::{self, Axis, label};
use hdcarp::Variant;

const PANEL: [f64; 2] = [520.0, 380.0];
/// The plotted area within a panel: left and right, and bottom and top.
const AREA: [[f64; 2]; 2] = [[60.0, 500.0], [330.0, 36.0]];
const LEGEND_HEIGHT: f64 = 30.0;
const OURS: &str = "#0b62a4";
const PAPER: &str = "#b8500f";
/// The width and height of a letter in a label.
const LETTER: [f64; 2] = [7.0, 13.0];

struct Point {
    label: String,
    colour: &'static str,
    /// The logarithm of the seconds, and the gap.
    value: [f64; 2],
}

pub fn render(report: &Report) -> String {
    let variants = &report.args.variants;
    let width = PANEL[0] * variants.len() as f64;
    let height = PANEL[1] * report.families.len() as f64 + LEGEND_HEIGHT;
    let mut svg = chart::begin([width, height], "Quality against time");
    for (row, set) in report.families.iter().enumerate() {
        for (column, &variant) in variants.iter().enumerate() {
            let [x, y] = [PANEL[0] * column as f64, PANEL[1] * row as f64];
            svg += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", panel(report, set, variant));
        }
    }
    let legend =
        [(AREA[0][0], OURS, "this run"), (AREA[0][0] + 90.0, PAPER, "the paper, on its own machine")];
    for &(x, colour, words) in &legend[..if report.paper.is_empty() { 1 } else { 2 }] {
        svg += &(dot([x, height - 16.0], colour) + &label([x + 9.0, height - 12.0], "start", colour, words));
    }
    svg + "</svg>\n"
}

fn points(report: &Report, set: &Set, variant: Variant) -> Vec<Point> {
    let class = set.headline(variant);
    let mut points = Vec::new();
    for &method in &report.args.methods {
        let summary = report.summary(set, variant, method, class);
        // Where the paper gives only a mean, it can be set against our best plans if those cover the same files.
        let best = set.best_mean(variant, class).filter(|_| !report.is_sample());
        let derived = summary.paper.completion.zip(best).and_then(|(mean, best)| percent_above(mean, best));
        let paper = Figures { gap: summary.paper.gap.or(derived), ..summary.paper };
        let files = set.files.len();
        let own = if summary.solved < files {
            format!("{method} ({} of {files})", summary.solved)
        } else {
            method.to_string()
        };
        for (figures, label, colour) in [(summary.ours, own, OURS), (paper, method.to_string(), PAPER)] {
            if let Some((seconds, gap)) = figures.seconds.zip(figures.gap) {
                points.push(Point {
                    label,
                    colour,
                    value: [seconds.max(1e-6).log10(), gap.clamp(-100.0, 1e9)],
                });
            }
        }
    }
    points
}

fn panel(report: &Report, set: &Set, variant: Variant) -> String {
    let points = points(report, set, variant);
    let [[left, right], [bottom, top]] = AREA;
    let name = if set.name == "*" { String::new() } else { format!("{}, ", set.name) };
    let title = format!("{name}variant {variant} (files: {})", set.files.len());
    let mut svg =
        format!("<g font-weight=\"bold\">{}</g>\n", label([left, top - 14.0], "start", "black", &title));
    svg += &label([(left + right) / 2.0, bottom + 38.0], "middle", "black", "mean seconds per file");
    let words = format!("mean gap on T_{} to the best plan, %", set.headline(variant));
    let upright = label([-(top + bottom) / 2.0, left - 40.0], "middle", "black", &words);
    svg += &format!("<g transform=\"rotate(-90)\">{upright}</g>\n");

    let times = Axis::new(points.iter().map(|point| point.value[0]), 1.0, AREA[0]);
    let gaps = Axis::new(points.iter().map(|point| point.value[1]).chain([0.0]), 0.1, AREA[1]);
    for (power, x) in times.ticks() {
        svg += &format!("<path d=\"M{x:.1} {top}V{bottom}\" stroke=\"#ddd\"/>");
        let seconds = format!("{:.*}", (-power).max(0.0) as usize, 10f64.powf(power));
        svg += &label([x, bottom + 20.0], "middle", "#444", &seconds);
    }
    for (gap, y) in gaps.ticks() {
        svg += &format!(
            "<path d=\"M{left} {y:.1}H{right}\" stroke=\"{}\"/>",
            if gap == 0.0 { "#888" } else { "#ddd" }
        );
        svg += &label(
            [left - 8.0, y + 4.0],
            "end",
            "#444",
            &format!("{:.*}", usize::from(gaps.step < 1.0), gap),
        );
    }
    let spots: Vec<_> =
        points.iter().map(|point| [times.place(point.value[0]), gaps.place(point.value[1])]).collect();
    let mut taken: Vec<Extent> =
        spots.iter().map(|&[x, y]| [[x - 5.0, x + 5.0], [y - 5.0, y + 5.0]]).collect();
    for (point, &spot) in points.iter().zip(&spots) {
        let extent = free_extent(spot, LETTER[0] * point.label.len() as f64, &taken);
        taken.push(extent);
        let [x, y] = [0, 1].map(|axis| spot[axis].clamp(extent[axis][0], extent[axis][1]));
        svg += &format!("<path d=\"M{:.1} {:.1}L{x:.1} {y:.1}\" stroke=\"#666\"/>", spot[0], spot[1]);
        svg += &dot(spot, point.colour);
        svg += &label(
            [(extent[0][0] + extent[0][1]) / 2.0, extent[1][1] - 3.0],
            "middle",
            point.colour,
            &point.label,
        );
    }
    svg
}

/// A box: its least and greatest x, and the same for y.
type Extent = [[f64; 2]; 2];

/// The nearest box for a label, beside or above its point, that covers nothing else.
fn free_extent([x, y]: [f64; 2], width: f64, taken: &[Extent]) -> Extent {
    let at = |line: u32, left: f64| {
        let top = y - LETTER[1] * (0.5 + f64::from(line));
        [[left, left + width], [top, top + LETTER[1]]]
    };
    let is_free = |own: &Extent| {
        let apart = |other: &Extent| {
            (0..2).any(|axis| own[axis][1] <= other[axis][0] || other[axis][1] <= own[axis][0])
        };
        own[0][0] >= AREA[0][0]
            && own[0][1] <= PANEL[0]
            && own[1][0] >= AREA[1][1] - 10.0
            && taken.iter().all(apart)
    };
    let above =
        (1..12).flat_map(|line| [x - width / 2.0, x + 6.0, x - 6.0 - width].map(|left| at(line, left)));
    let mut choices = [at(0, x + 6.0), at(0, x - 6.0 - width)].into_iter().chain(above);
    choices.find(is_free).unwrap_or(at(0, x + 6.0))
}

/// The paper's are hollow, so that the two differ without colour too.
fn dot([x, y]: [f64; 2], colour: &str) -> String {
    let fill = if colour == PAPER { "white" } else { colour };
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.5\"/>"
    )
}
