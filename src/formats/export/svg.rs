//! A plan as an SVG map, coloured by vehicle, with a legend beside it.

use super::Export;
use super::drawing::{Projection, lanes, stroke_width, vehicle_colour};
use super::legs::{Point, Shapes};
use super::text::{figure, xml};

const MAP_SIDE: f64 = 1000.0;
const MARGIN: f64 = 30.0;
const LEGEND_WIDTH: f64 = 290.0;
const LINE_HEIGHT: f64 = 22.0;
const NETWORK: &str = r##"stroke="#c9ced4""##;
const SKIPPED: &str = r##"stroke="#111827" stroke-dasharray="4 3" stroke-linecap="butt""##;

pub fn write(export: &Export, shapes: &Shapes) -> String {
    let projection = Projection::new(shapes, MAP_SIDE);
    let legend = legend(export, shapes);
    let legend_x = projection.size[0] + MARGIN;
    let width = (legend_x + LEGEND_WIDTH + 2.0 * MARGIN).ceil();
    let height = (projection.size[1].max(legend.len() as f64 * LINE_HEIGHT) + 2.0 * MARGIN).ceil();
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" \
         height=\"{height}\" font-family=\"sans-serif\" font-size=\"14\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fbfaf7\"/>\n\
         <g transform=\"translate({MARGIN} {MARGIN})\" fill=\"none\" stroke-linecap=\"round\" \
         stroke-linejoin=\"round\">\n{}</g>\n",
        xml(export.title()),
        map(export, shapes, &projection),
    );
    for (row, entry) in legend.iter().enumerate() {
        let (x, y) = (legend_x + MARGIN, MARGIN + (row as f64 + 0.5) * LINE_HEIGHT);
        svg += &format!("<g transform=\"translate({x:.0} {y})\" fill=\"#1f2937\">{entry}</g>\n");
    }
    svg + "</svg>\n"
}

fn map(export: &Export, shapes: &Shapes, projection: &Projection) -> String {
    let arcs = export.instance.arcs().len();
    let (width, lanes) = (stroke_width(arcs), lanes(export.instance));
    let trace = |line: Vec<Point>, shift: f64| {
        path_data(&line.into_iter().map(|point| projection.apply(point)).collect::<Vec<_>>(), shift)
    };
    let path = |style: &str, width: f64, title: &str, data: String| match data.as_str() {
        "" => data,
        _ => format!(
            "<path {style} stroke-width=\"{width:.2}\" d=\"{data}\"><title>{}</title></path>\n",
            xml(title)
        ),
    };
    let mut map =
        path(NETWORK, width * 0.6, "Streets", (0..arcs).map(|arc| trace(shapes.arc(arc), 0.0)).collect());
    for (serve, width, doing) in [(false, width * 0.3, "driving"), (true, width, "serving")] {
        for drive in export.drives() {
            let data = drive.legs.iter().filter(|leg| leg.serve == serve).map(|leg| {
                let in_lane = serve && leg.arc.is_some_and(|arc| lanes[arc]);
                trace(shapes.leg(leg), if in_lane { width / 2.0 } else { 0.0 })
            });
            let style = format!("stroke=\"{}\"", vehicle_colour(drive.vehicle));
            map += &path(&style, width, &format!("{}, {doing}", drive.caption()), data.collect());
        }
    }
    for (index, arc) in export.skipped() {
        let title = format!("Not served: {}", arc.name.clone().unwrap_or_else(|| arc.label(index)));
        map += &path(SKIPPED, width.max(2.0), &title, trace(shapes.arc(index), 0.0));
    }
    for [x, y] in export.bases().into_iter().filter_map(|node| Some(projection.apply(shapes.node(node)?))) {
        map += &format!(
            "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"12\" height=\"12\" rx=\"2\" fill=\"#111827\" stroke=\"#fff\" \
             stroke-width=\"2\"/>\n",
            x - 6.0,
            y - 6.0
        );
    }
    map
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

/// One line of markup for each row.
fn legend(export: &Export, shapes: &Shapes) -> Vec<String> {
    let plain = |text: String| format!("<text y=\"5\">{text}</text>");
    let keyed = |style: &str, text: &str| {
        format!("<path d=\"M0 0h24\" {style} stroke-width=\"4\"/><text x=\"34\" y=\"5\">{}</text>", xml(text))
    };
    let mut rows =
        vec![format!("<text y=\"5\" font-size=\"20\" font-weight=\"bold\">{}</text>", xml(export.title()))];
    for (class, &time) in (1..).zip(&export.plan.completion) {
        rows.push(plain(format!("Class {class} done at {}", figure(time))));
    }
    rows.push(String::new());
    for drive in export.drives() {
        let tasks = drive.legs.iter().filter(|leg| leg.serve).count();
        let style = format!("stroke=\"{}\"", vehicle_colour(drive.vehicle));
        rows.push(keyed(&style, &format!("{}: {tasks} served", drive.caption())));
    }
    let skipped = export.skipped().count();
    rows.extend((skipped > 0).then(|| keyed(SKIPPED, &format!("{skipped} not served"))));
    let unplaced = (0..export.instance.arcs().len()).filter(|&arc| shapes.arc(arc).is_empty()).count();
    rows.extend((unplaced > 0).then(|| plain(format!("{unplaced} not drawn: no coordinates"))));
    rows
}
