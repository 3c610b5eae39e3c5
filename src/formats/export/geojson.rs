//! A plan as GeoJSON (RFC 7946): a feature for each leg, stop, skipped arc and base.

use super::legs::{Drive, Event};
use super::shapes::{Point, wrap_longitude};
use super::text::{rounded_metres, tidy};
use super::view::View;
use crate::Crs;
use serde_json::{Value, json};

pub fn write(view: &View) -> String {
    let mut features = Vec::new();
    let mut add = |(line, properties): (Vec<Point>, Value)| {
        let geometry = geometry(line, view.instance.crs());
        features.push(format!(r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#));
    };
    for drive in &view.drives {
        drive.events().for_each(|event| add(feature(view, drive, &event)));
    }
    for (index, arc) in view.skipped() {
        let class = arc.skipped_class;
        add((
            view.shapes.arc(index),
            json!({"action": "skipped", "arc": index, "arc_id": arc.id, "street": arc.name, "class": class}),
        ));
    }
    for node in view.bases() {
        add((
            Vec::from_iter(view.shapes.node(node)),
            json!({"action": "base", "node": view.node_name(node)}),
        ));
    }
    let members = [
        ("name", Some(json!(view.title()))),
        ("crs", view.instance.projection().map(named_crs)),
        ("attribution", view.instance.credit().map(Value::from)),
    ];
    let members: String =
        members.into_iter().filter_map(|(key, value)| Some(format!("\"{key}\":{},", value?))).collect();
    let features = features.join(",\n");
    format!("{{\"type\":\"FeatureCollection\",\"format\":1,{members}\"features\":[\n{features}\n]}}\n")
}

/// RFC 7946 has only WGS 84, but GIS programs still read this member of the 2008 specification.
fn named_crs(projection: &str) -> Value {
    let urn = projection.strip_prefix("EPSG:").map(|code| format!("urn:ogc:def:crs:EPSG::{code}"));
    json!({"type": "name", "properties": {"name": urn.as_deref().unwrap_or(projection)}})
}

fn feature(view: &View, drive: &Drive, event: &Event) -> (Vec<Point>, Value) {
    let (line, [start, end], mut properties) = match *event {
        Event::Leg(index, leg) => {
            let street = leg.street(view.instance);
            let properties = json!({
                "action": leg.action(),
                "step": index + 1,
                "arc": leg.arc(),
                "arc_id": street.map(|arc| &arc.id),
                "street": street.map(|arc| &arc.name),
                "class": leg.class(view.instance),
                "turn_time": tidy(leg.turn_time),
                "metres": leg.metres.map(rounded_metres),
            });
            (view.shapes.leg(leg), [leg.start, leg.end], properties)
        }
        Event::Stop(stop) => {
            let properties = json!({"action": stop.action(), "node": view.node_name(stop.node)});
            (Vec::from_iter(view.shapes.node(stop.node)), [stop.start, stop.end], properties)
        }
    };
    properties["vehicle"] = json!(drive.name);
    properties["route"] = json!(drive.vehicle);
    properties["start"] = json!(view.clock.exact(start));
    properties["end"] = json!(view.clock.exact(end));
    if let Some(time) = view.clock.time_of_day(start) {
        properties["clock"] = json!(time);
    }
    (line, properties)
}

fn geometry(mut line: Vec<Point>, crs: Crs) -> Value {
    if crs == Crs::Wgs84 {
        line.iter_mut().filter(|[x, _]| x.abs() > 180.0).for_each(|[x, _]| *x = wrap_longitude(*x));
    }
    match line[..] {
        [] => Value::Null,
        [point] => json!({"type": "Point", "coordinates": point}),
        _ => json!({"type": "LineString", "coordinates": line}),
    }
}
