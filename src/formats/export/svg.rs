//! A plan as an SVG map, coloured by vehicle, with a legend beside it.

use super::drawing::{Projection, REFILL_COLOUR, lanes, stroke_width, vehicle_colour};
use super::legs::{Drive, StopKind};
use super::shapes::Point;
use super::text::xml;
use super::view::View;
use crate::model::Node;

const MAP_SIDE: f64 = 1000.0;
const MARGIN: f64 = 30.0;
const LEAST_LEGEND_WIDTH: f64 = 290.0;
const LINE_HEIGHT: f64 = 22.0;
/// A generous width for a letter of the legend.
const LETTER_WIDTH: f64 = 7.8;
/// The distance between arrows along a route.
const ARROW_SPACING: f64 = 45.0;
const NETWORK: &str = r##"stroke="#c9ced4""##;
const SKIPPED: &str = r##"stroke="#111827" stroke-dasharray="4 3" stroke-linecap="butt""##;
const BASE: &str =
    r##"<rect x="-6" y="-6" width="12" height="12" rx="2" fill="#111827" stroke="#fff" stroke-width="2"/>"##;
const WAIT: &str = r##"<circle r="4" fill="#fff" stroke="#111827" stroke-width="1.5"/>"##;

/// Larger than a base's square, which is often at the same place.
fn refill_marker() -> String {
    format!(r##"<path d="M0 -13L13 0L0 13L-13 0z" fill="{REFILL_COLOUR}" stroke="#fff" stroke-width="2"/>"##)
}

pub fn write(view: &View) -> String {
    let map = Map::new(view);
    let legend = legend(view);
    let letters = legend.iter().map(|(_, words)| words.chars().count()).max().unwrap_or(0);
    let legend_x = map.projection.size[0] + 2.0 * MARGIN;
    let width = (legend_x + LEAST_LEGEND_WIDTH.max(34.0 + letters as f64 * LETTER_WIDTH) + MARGIN).ceil();
    let height = (map.projection.size[1].max((legend.len() + 1) as f64 * LINE_HEIGHT) + 2.0 * MARGIN).ceil();
    let title = xml(view.title());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
         height=\"{height}\" font-family=\"sans-serif\" font-size=\"14\">\n<title>{title}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fbfaf7\"/>\n\
         <svg width=\"{legend_x:.0}\" height=\"{height}\">\n\
         <g transform=\"translate({MARGIN} {MARGIN})\" fill=\"none\" stroke-linecap=\"round\" \
         stroke-linejoin=\"round\">\n{}{}</g>\n</svg>\n\
         <g transform=\"translate({:.0} {})\" fill=\"#1f2937\">\n\
         <text y=\"5\" font-size=\"20\" font-weight=\"bold\">{title}</text>\n",
        map.streets(),
        map.markers(),
        legend_x + 10.0,
        MARGIN + LINE_HEIGHT / 2.0,
    );
    for (row, (key, words)) in legend.iter().enumerate() {
        let (x, y) = (if key.is_empty() { 0 } else { 34 }, (row + 1) as f64 * LINE_HEIGHT);
        svg += &format!(
            "<g transform=\"translate(0 {y})\">{key}<text x=\"{x}\" y=\"5\">{}</text></g>\n",
            xml(words)
        );
    }
    svg + "</g>\n</svg>\n"
}

struct Map<'a> {
    view: &'a View<'a>,
    projection: Projection,
    /// The vehicle, if only one is shown and it moves. The map is then fitted to its route, with arrows.
    alone: Option<&'a Drive>,
}

impl<'a> Map<'a> {
    fn new(view: &'a View<'a>) -> Self {
        let course =
            if let [drive] = &view.drives[..] { view.shapes.course(&drive.legs) } else { Vec::new() };
        let alone = view.drives.first().filter(|_| course.len() > 1);
        let projection = match alone.filter(|_| view.plan.routes.len() > 1) {
            Some(_) => Projection::new(view, course.into_iter(), MAP_SIDE),
            None => Projection::new(view, view.shapes.points(), MAP_SIDE),
        };
        Self { view, projection, alone }
    }

    fn project(&self, line: Vec<Point>) -> Vec<Point> {
        line.into_iter().map(|point| self.projection.apply(point)).collect()
    }

    fn streets(&self) -> String {
        let (view, shapes) = (self.view, &self.view.shapes);
        let arcs = view.instance.arcs().len();
        let (width, lanes) =
            (stroke_width(self.alone.map_or(arcs, |drive| drive.legs.len())), lanes(view.instance));
        let trace = |line: Vec<Point>, shift: f64| path_data(&self.project(line), shift);
        let network = (0..arcs).map(|arc| trace(shapes.arc(arc), 0.0));
        let mut map = path(NETWORK, width * 0.6, "Streets", network.collect());
        for (serve, width, doing) in [(false, width * 0.3, "driving"), (true, width, "serving")] {
            for drive in &view.drives {
                let data = drive.legs.iter().filter(|leg| leg.serve == serve).map(|leg| {
                    let in_lane = serve && leg.arc().is_some_and(|arc| lanes[arc]);
                    trace(shapes.leg(leg), if in_lane { width / 2.0 } else { 0.0 })
                });
                let style = format!("stroke=\"{}\"", vehicle_colour(drive.vehicle));
                map += &path(&style, width, &format!("{}, {doing}", drive.caption()), data.collect());
            }
        }
        if let Some(drive) = self.alone {
            let data = arrows(&self.project(shapes.course(&drive.legs)), width + 3.0);
            map += &path(r##"stroke="#111827""##, 1.2, "Direction of travel", data);
        }
        for (index, arc) in view.skipped() {
            let title = format!("Not served: {}", arc.name.clone().unwrap_or_else(|| arc.label(index)));
            map += &path(SKIPPED, width.max(2.0), &title, trace(shapes.arc(index), 0.0));
        }
        map
    }

    fn markers(&self) -> String {
        let view = self.view;
        let place = |marker: &str, node: Node| {
            let [x, y] = self.projection.apply(view.shapes.node(node)?);
            Some(format!("<g transform=\"translate({x:.1} {y:.1})\">{marker}</g>\n"))
        };
        let waits = view.drives.iter().flat_map(|drive| drive.stops_for(StopKind::Wait));
        let waits = waits.filter_map(|stop| place(WAIT, stop.node));
        let sites = view.refill_sites().filter_map(|node| place(&refill_marker(), node));
        waits.chain(sites).chain(view.bases().into_iter().filter_map(|node| place(BASE, node))).collect()
    }
}

fn path(style: &str, width: f64, title: &str, data: String) -> String {
    if data.is_empty() {
        return data;
    }
    format!("<path {style} stroke-width=\"{width:.2}\" d=\"{data}\"><title>{}</title></path>\n", xml(title))
}

/// A line moved `shift` to its right. A lone point gets a little length, so that it shows.
fn path_data(line: &[Point], shift: f64) -> String {
    let vertex = |(index, [x, y]): (usize, &Point)| {
        let (before, after) = (line[index.saturating_sub(1)], line[(index + 1).min(line.len() - 1)]);
        let (dx, dy) = (after[0] - before[0], after[1] - before[1]);
        let step = shift / dx.hypot(dy).max(1e-9);
        format!("{}{:.2} {:.2}", if index == 0 { 'M' } else { 'L' }, x - dy * step, y + dx * step)
    };
    line.iter().enumerate().map(vertex).collect::<String>() + if line.len() == 1 { "h2" } else { "" }
}

/// Arrows at even distances along a line, `shift` to its right so that the two directions of a street differ.
fn arrows(line: &[Point], shift: f64) -> String {
    let (mut data, mut next) = (String::new(), ARROW_SPACING / 2.0);
    for pair in line.windows(2) {
        let ([x, y], [dx, dy]) = (pair[0], [pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]]);
        let length = dx.hypot(dy);
        while next < length.min(2.0 * MAP_SIDE) {
            let at = |ahead: f64, aside: f64| {
                let (along, right) = ((next + ahead) / length, (shift + aside) / length);
                [x + dx * along - dy * right, y + dy * along + dx * right]
            };
            data += &(path_data(&[at(-5.0, 0.0), at(4.0, 0.0)], 0.0)
                + &path_data(&[at(1.0, -2.2), at(4.0, 0.0), at(1.0, 2.2)], 0.0));
            next += ARROW_SPACING;
        }
        next = (next - length).max(0.0);
    }
    data
}

/// For each row, the markup of its key, if it has one, and its words.
fn legend(view: &View) -> Vec<(String, String)> {
    let plain = |words: String| (String::new(), words);
    let line = |style: &str| format!("<path d=\"M0 0h24\" {style} stroke-width=\"4\"/>");
    let marker = |shape: &str| format!("<g transform=\"translate(12 0) scale(0.8)\">{shape}</g>");
    let mut rows = Vec::new();
    for (class, &time) in (1..).zip(&view.plan.completion) {
        rows.push(plain(format!("Class {class} done at {}", view.clock.moment(time))));
    }
    let facts =
        [vec![view.total_time()], view.vehicles_fact().into_iter().collect(), view.effort(&view.drives)];
    rows.extend(facts.concat().into_iter().chain([String::new()]).map(plain));
    for drive in &view.drives {
        let style = format!("stroke=\"{}\"", vehicle_colour(drive.vehicle));
        rows.push((line(&style), format!("{}: {} served", drive.caption(), drive.served().count())));
    }
    rows.extend(view.refill_sites().next().map(|_| (marker(&refill_marker()), "Refill site".to_owned())));
    let mut waits = view.drives.iter().flat_map(|drive| drive.stops_for(StopKind::Wait));
    rows.extend(waits.next().map(|_| (marker(WAIT), "A vehicle waits".to_owned())));
    let skipped = view.skipped().count();
    rows.extend((skipped > 0).then(|| (line(SKIPPED), format!("{skipped} not served"))));
    let unplaced = (0..view.instance.arcs().len()).filter(|&arc| view.shapes.arc(arc).is_empty()).count();
    rows.extend((unplaced > 0).then(|| plain(format!("{unplaced} not drawn: no coordinates"))));
    rows.extend(view.credit().map(plain));
    rows
}
