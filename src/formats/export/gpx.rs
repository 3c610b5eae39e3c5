//! A plan as GPX 1.1: waypoints for the places that matter, and a route of cues and a track for each vehicle.

use super::directions::{Cue, Directions};
use super::legs::Drive;
use super::shapes::{Point, wrap_longitude};
use super::text::xml;
use super::view::View;

/// A navigation device finds its own way between route points. It gets more of them along a stretch that is
/// this many times longer than the straight line, where it could find a short cut.
const WINDING: f64 = 1.2;

pub fn write(view: &View) -> String {
    let credit = view.instance.credit().map(|credit| format!("<copyright author=\"{}\"/>", xml(credit)));
    let mut gpx = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <gpx version=\"1.1\" creator=\"hdcarp\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n\
         <metadata><name>{}</name>{}</metadata>\n",
        xml(view.title()),
        credit.unwrap_or_default()
    );
    gpx += &waypoints(view);
    let directions = Directions::new(view);
    // The schema wants all routes before any track.
    gpx.extend(view.drives.iter().map(|drive| route(view, drive, &directions.cues(drive))));
    gpx.extend(view.drives.iter().map(|drive| track(view, drive)));
    gpx + "</gpx>\n"
}

/// An element at a point, or nothing if the point is unknown.
fn element(view: &View, tag: &str, point: Option<Point>, content: &str) -> String {
    let Some([longitude, latitude]) = point.and_then(|point| view.shapes.lon_lat(point)) else {
        return String::new();
    };
    // Seven decimals are a centimetre.
    let [longitude, latitude] = [longitude, latitude].map(|degrees| (degrees * 1e7).round() / 1e7);
    let place = format!("lat=\"{latitude}\" lon=\"{}\"", wrap_longitude(longitude));
    if content.is_empty() {
        format!("<{tag} {place}/>\n")
    } else {
        format!("<{tag} {place}>{content}</{tag}>\n")
    }
}

fn waypoints(view: &View) -> String {
    let waypoint = |point: Option<Point>, name: &str, kind: &str| {
        element(view, "wpt", point, &format!("<name>{}</name><type>{kind}</type>", xml(name)))
    };
    let bases =
        view.bases().into_iter().map(|node| waypoint(view.shapes.node(node), view.node_name(node), "base"));
    let sites = view
        .refill_sites()
        .map(|node| waypoint(view.shapes.node(node), &format!("Refill: {}", view.node_name(node)), "refill"));
    let skipped = view.skipped().map(|(index, arc)| {
        let line = view.shapes.arc(index);
        let name = arc.name.clone().unwrap_or_else(|| arc.label(index));
        waypoint(line.get(line.len() / 2).copied(), &format!("Not served: {name}"), "skipped")
    });
    bases.chain(sites).chain(skipped).collect()
}

fn heading(drive: &Drive) -> String {
    format!("<name>{}</name><number>{}</number>\n", xml(&drive.caption()), drive.vehicle)
}

fn route(view: &View, drive: &Drive, cues: &[Cue]) -> String {
    if cues.is_empty() {
        return String::new();
    }
    let mut points = String::new();
    for (cue, number) in cues.iter().zip(1..) {
        let action = cue.action.word();
        let doing = if cue.distance.is_empty() {
            action.to_owned()
        } else {
            format!("{action} for {}", cue.distance)
        };
        let content = format!(
            "<name>{}</name><desc>{number}. {}: {doing}</desc><sym>{}</sym><type>{}</type>",
            xml(&cue.instruction),
            view.clock.for_driver(cue.time),
            cue.manoeuvre.map_or("Flag", |manoeuvre| manoeuvre.symbol()),
            action.to_lowercase(),
        );
        points += &element(view, "rtept", view.shapes.node(cue.node), &content);
        for point in shaping_points(view, &view.shapes.course(&drive.legs[cue.legs.clone()])) {
            points += &element(view, "rtept", Some(point), "<type>shaping</type>");
        }
    }
    format!("<rte>{}{points}</rte>\n", heading(drive))
}

/// Points a third and two thirds along a winding stretch. On a loop, two also tell which way round it goes.
fn shaping_points(view: &View, line: &[Point]) -> Vec<Point> {
    let (shapes, &[first, .., last]) = (&view.shapes, line) else { return Vec::new() };
    let length = shapes.length(line);
    if length <= WINDING * shapes.length(&[first, last]) {
        return Vec::new();
    }
    [1.0, 2.0].into_iter().filter_map(|thirds| shapes.point_along(line, length * thirds / 3.0)).collect()
}

/// One segment for the whole drive, broken only where coordinates are missing.
fn track(view: &View, drive: &Drive) -> String {
    let mut segments: Vec<Vec<Point>> = Vec::new();
    for line in drive.legs.iter().map(|leg| view.shapes.leg(leg)).filter(|line| !line.is_empty()) {
        match segments.last_mut() {
            Some(segment) if segment.last() == line.first() => segment.extend(&line[1..]),
            _ => segments.push(line),
        }
    }
    let segments = segments.into_iter().map(|segment| {
        let points: String =
            segment.into_iter().map(|point| element(view, "trkpt", Some(point), "")).collect();
        format!("<trkseg>\n{points}</trkseg>\n")
    });
    format!("<trk>{}{}</trk>\n", heading(drive), segments.collect::<String>())
}
