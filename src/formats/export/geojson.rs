//! A plan as GeoJSON (RFC 7946): a feature for each leg, skipped arc and base.

use super::Export;
use super::legs::{Point, Shapes, wrap_longitude};
use super::text::tidy;
use crate::Crs;
use serde_json::{Value, json};

pub fn write(export: &Export, shapes: &Shapes) -> String {
    let instance = export.instance;
    let mut features = Vec::new();
    let mut add = |line: Vec<Point>, properties: Value| {
        let geometry = geometry(line, instance.crs());
        features.push(format!(r#"{{"type":"Feature","properties":{properties},"geometry":{geometry}}}"#));
    };
    for drive in export.drives() {
        for (number, leg) in drive.legs.iter().enumerate() {
            let street = leg.street(instance);
            let properties = json!({
                "action": leg.action(),
                "vehicle": drive.name,
                "route": drive.vehicle,
                "step": number + 1,
                "arc": leg.arc,
                "arc_id": street.map(|arc| &arc.id),
                "street": street.map(|arc| &arc.name),
                "class": leg.class(instance),
                "start": tidy(leg.start),
                "end": tidy(leg.end),
            });
            add(shapes.leg(leg), properties);
        }
    }
    for (index, arc) in export.skipped() {
        let class = arc.skipped_class;
        add(
            shapes.arc(index),
            json!({"action": "skipped", "arc": index, "arc_id": arc.id, "street": arc.name, "class": class}),
        );
    }
    for node in export.bases() {
        let id = instance.node_id(node).as_str();
        add(Vec::from_iter(shapes.node(node)), json!({"action": "base", "node": id}));
    }
    let (name, features) = (json!(export.title()), features.join(",\n"));
    format!("{{\"type\":\"FeatureCollection\",\"format\":1,\"name\":{name},\"features\":[\n{features}\n]}}\n")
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
