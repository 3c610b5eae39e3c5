//! A plan as one HTML page that needs no other file. The page's scripts draw the data that is gathered here.

use super::Export;
use super::drawing::{Projection, class_colour, lanes, stroke_width, vehicle_colour};
use super::legs::{Point, Shapes, has_coordinates};
use super::text::{tidy, xml};
use serde_json::{Value, json};

/// Points are integers up to this: short to write, and a few centimetres apart in a city.
const MAP_SIDE: f64 = 1e6;

pub fn write(export: &Export, shapes: &Shapes) -> String {
    // In JSON a `<` can only be inside a string, so this keeps `</script>` and `<!--` from the HTML parser.
    let data = data(export, shapes).to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        title = xml(export.title()),
        style = include_str!("page.css"),
        data = data,
        script = concat!(include_str!("layers.js"), include_str!("map.js"), include_str!("page.js")),
    )
}

fn data(export: &Export, shapes: &Shapes) -> Value {
    let (instance, plan) = (export.instance, export.plan);
    let projection = Projection::new(shapes, MAP_SIDE);
    let flat = |line: Vec<Point>| -> Vec<u32> {
        line.into_iter().flat_map(|point| projection.apply(point)).map(|value| value.round() as u32).collect()
    };
    // A street is [name, class, skipped class, lane, points]. A matrix's drives follow the instance's arcs.
    let mut streets: Vec<Value> = (instance.arcs().iter().zip(lanes(instance)).enumerate())
        .map(|(index, (arc, lane))| {
            let name = arc.name.as_ref().or(arc.id.as_ref());
            json!([name, arc.class, arc.skipped_class, u8::from(lane), flat(shapes.arc(index))])
        })
        .collect();
    let mut vehicles = Vec::new();
    for drive in export.drives() {
        // A leg is [street, reversed, serve, start, end].
        let legs = drive.legs.iter().map(|leg| {
            let street = leg.arc.unwrap_or_else(|| {
                streets.push(json!([null, 0, 0, 0, flat(shapes.leg(leg))]));
                streets.len() - 1
            });
            json!([street, u8::from(leg.reversed), u8::from(leg.serve), tidy(leg.start), tidy(leg.end)])
        });
        vehicles.push(json!({
            "name": drive.caption(),
            "colour": vehicle_colour(drive.vehicle),
            "load": plan.routes[drive.vehicle].load,
            "capacity": instance.vehicles()[drive.vehicle].capacity.or(instance.capacity()),
            "legs": legs.collect::<Value>(),
        }));
    }
    let classes = (1..=instance.classes()).map(|class| {
        json!({
            "colour": class_colour(class),
            "completion": tidy(plan.completion[class - 1]),
            "bound": tidy(plan.lower_bound[class - 1]),
            "proved": class <= plan.proved,
            "deadline": instance.rule(class as u32).deadline,
        })
    });
    let map = has_coordinates(instance).then(|| {
        let bases = export.bases().into_iter().filter_map(|node| Some(flat(vec![shapes.node(node)?])));
        json!({
            "size": projection.size,
            "metres": projection.metres(),
            "stroke": stroke_width(instance.arcs().len()),
            "bases": bases.collect::<Value>(),
        })
    });
    let mut data = json!({
        "variant": plan.variant.to_string(),
        "totalTime": plan.total_time,
        "arcs": instance.arcs().len(),
        "classes": classes.collect::<Value>(),
        "map": map,
    });
    // Moved in, where `json!` would copy them.
    (data["streets"], data["vehicles"]) = (streets.into(), vehicles.into());
    data
}
