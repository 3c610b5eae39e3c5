//! A plan as GPX 1.1: a track for each vehicle, and a waypoint for each base and skipped arc.

use super::Export;
use super::legs::{Drive, Point, Shapes, wrap_longitude};
use super::text::xml;

pub fn write(export: &Export, shapes: &Shapes) -> String {
    let mut gpx = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <gpx version=\"1.1\" creator=\"hdcarp\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n\
         <metadata><name>{}</name></metadata>\n",
        xml(export.title())
    );
    let mut waypoint = |point: Option<Point>, name: &str, kind: &str| {
        if let Some(point) = point {
            gpx += &format!("<wpt {}><name>{}</name><type>{kind}</type></wpt>\n", place(point), xml(name));
        }
    };
    for node in export.bases() {
        waypoint(shapes.node(node), export.instance.node_id(node).as_str(), "base");
    }
    for (index, arc) in export.skipped() {
        let line = shapes.arc(index);
        let name = arc.name.clone().unwrap_or_else(|| arc.label(index));
        waypoint(line.get(line.len() / 2).copied(), &format!("Not served: {name}"), "skipped");
    }
    for drive in export.drives() {
        gpx += &format!("<trk><name>{}</name><number>{}</number>\n", xml(&drive.caption()), drive.vehicle);
        for segment in segments(&drive, shapes) {
            gpx += "<trkseg>\n";
            gpx.extend(segment.into_iter().map(|point| format!("<trkpt {}/>\n", place(point))));
            gpx += "</trkseg>\n";
        }
        gpx += "</trk>\n";
    }
    gpx + "</gpx>\n"
}

fn place([longitude, latitude]: Point) -> String {
    format!("lat=\"{latitude}\" lon=\"{}\"", wrap_longitude(longitude))
}

/// One segment for the whole drive, broken only where coordinates are missing.
fn segments(drive: &Drive, shapes: &Shapes) -> Vec<Vec<Point>> {
    let mut segments: Vec<Vec<Point>> = Vec::new();
    for line in drive.legs.iter().map(|leg| shapes.leg(leg)).filter(|line| !line.is_empty()) {
        match segments.last_mut() {
            Some(segment) if segment.last() == line.first() => segment.extend(&line[1..]),
            _ => segments.push(line),
        }
    }
    segments
}
