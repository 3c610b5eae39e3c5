//! The instance file.

use crate::{Arc, ClassRule, Error, Instance, InstanceBuilder, Result, Vehicle};
use serde_json::{Value, json};

fn text(value: &Value) -> Option<String> {
    (!value.is_null()).then(|| value.as_str().map_or(value.to_string(), str::to_owned))
}

pub fn read(bytes: &[u8]) -> Result<InstanceBuilder> {
    let top: Value = serde_json::from_slice(bytes).map_err(|cause| Error::input(cause.to_string()))?;
    let list = |key: &str| top[key].as_array().into_iter().flatten();
    let node = |value: &Value| text(value).map(crate::NodeId::from);
    let mut builder = Instance::builder();
    (builder.name, builder.depot, builder.capacity) =
        (text(&top["name"]), node(&top["depot"]), top["capacity"].as_f64());
    builder
        .vehicles(top["vehicles"].as_u64().unwrap_or(0) as usize)
        .count_return(top["count_return"] == true);
    for v in list("vehicles") {
        let (ready, capacity) = (v["ready"].as_f64().unwrap_or(0.0), v["capacity"].as_f64());
        builder.vehicle(Vehicle {
            id: text(&v["id"]),
            start: node(&v["start"]),
            end: node(&v["end"]),
            ready,
            capacity,
        });
    }
    for a in list("arcs") {
        let number = |key: &str| a[key].as_f64();
        let [from, to] = ["from", "to"].map(|key| text(&a[key]).unwrap_or_default());
        builder.arc(Arc {
            id: text(&a["id"]),
            name: text(&a["name"]),
            class: number("class").unwrap_or(0.0) as u32,
            service: number("service"),
            demand: number("demand").unwrap_or(0.0),
            two_way: a["two_way"] == true,
            reverse_time: number("reverse_time"),
            reverse_service: number("reverse_service"),
            geometry: serde_json::from_value(a["geometry"].clone()).unwrap_or_default(),
            ..Arc::new(from, to, number("time").unwrap_or(f64::NAN))
        });
    }
    for n in list("nodes") {
        builder.node(
            text(&n["id"]).unwrap_or_default(),
            n["x"].as_f64().unwrap_or(f64::NAN),
            n["y"].as_f64().unwrap_or(f64::NAN),
        );
    }
    for r in list("classes") {
        let (class, slack) = (r["class"].as_u64().unwrap_or(0) as u32, r["slack"].as_f64().unwrap_or(0.0));
        builder.class_rule(ClassRule { class, deadline: r["deadline"].as_f64(), slack });
    }
    if top["crs"] == "wgs84" {
        builder.crs(crate::Crs::Wgs84);
    }
    Ok(builder)
}

pub fn write(instance: &Instance) -> String {
    let id = |id: &Option<crate::NodeId>| id.as_ref().map(ToString::to_string);
    let arcs = instance.arcs().iter().map(|a| {
        json!({"id": a.id, "from": a.from.as_str(), "to": a.to.as_str(), "time": a.time, "class": a.class, "service": a.service,
            "demand": a.demand, "two_way": a.two_way, "reverse_time": a.reverse_time, "reverse_service": a.reverse_service})
    });
    let vehicles = instance.vehicles().iter().map(|v| {
        json!({"id": v.id, "start": id(&v.start), "end": id(&v.end), "ready": v.ready, "capacity": v.capacity})
    });
    json!({"depot": id(&instance.stated.depot), "capacity": instance.capacity(), "count_return": instance.counts_return(),
        "vehicles": vehicles.collect::<Value>(), "arcs": arcs.collect::<Value>()})
    .to_string()
}
