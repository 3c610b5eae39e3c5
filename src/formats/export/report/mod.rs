//! A plan as one HTML page that needs no other file. The page's scripts draw the data that is gathered here.

use super::directions::{self, Cue, Directions};
use super::drawing::{Projection, REFILL_COLOUR, class_colour, lanes, stroke_width, vehicle_colour};
use super::legs::Drive;
use super::shapes::{Point, has_coordinates};
use super::text::{figure, tidy, xml};
use super::view::View;
use crate::model::Node;
use serde_json::{Value, json};

/// Points are integers up to this: short to write, and a few centimetres apart in a city.
const MAP_SIDE: f64 = 1e6;

pub fn write(view: &View) -> String {
    let page = Page { view, projection: Projection::new(view, view.shapes.points(), MAP_SIDE) };
    // In JSON a `<` can only be inside a string, so this keeps `</script>` and `<!--` from the HTML parser.
    let data = page.data().to_string().replace('<', "\\u003c");
    format!(
        include_str!("page.html"),
        title = xml(view.title()),
        style = concat!(include_str!("page.css"), include_str!("directions.css")),
        data = data,
        script = concat!(
            include_str!("model.js"),
            include_str!("layers.js"),
            include_str!("map.js"),
            include_str!("directions.js"),
            include_str!("page.js")
        ),
    )
}

struct Page<'a> {
    view: &'a View<'a>,
    projection: Projection,
}

impl Page<'_> {
    fn data(&self) -> Value {
        let (view, instance) = (self.view, self.view.instance);
        // A street is [name, class, skipped class, lane, points]. A matrix's drives follow the instance's arcs.
        let mut streets: Vec<Value> = (instance.arcs().iter().zip(lanes(instance)).enumerate())
            .map(|(index, (arc, lane))| {
                let name = arc.name.as_ref().or(arc.id.as_ref());
                json!([name, arc.class, arc.skipped_class, u8::from(lane), self.flat(view.shapes.arc(index))])
            })
            .collect();
        let directions = Directions::new(view);
        let vehicles: Vec<Value> =
            view.drives.iter().map(|drive| self.vehicle(drive, &directions, &mut streets)).collect();
        let mut data = json!({
            "variant": view.plan.variant.to_string(),
            "facts": view.clock.explanation().into_iter().chain(view.facts()).collect::<Value>(),
            "comparison": view.comparison(),
            "begin": self.time(view.clock.origin),
            "inMinutes": view.clock.in_minutes,
            "startTime": view.clock.start(),
            "key": directions::text::key(view),
            "credit": view.credit(),
            "refillColour": REFILL_COLOUR,
            "arcs": instance.arcs().len(),
            "classes": (1..=instance.classes()).map(|class| self.class(class)).collect::<Value>(),
            "map": has_coordinates(instance).then(|| self.map()),
        });
        // Moved in, where `json!` would copy them.
        (data["streets"], data["vehicles"]) = (streets.into(), vehicles.into());
        data
    }

    /// The page has every time as people count it.
    fn time(&self, time: f64) -> f64 {
        tidy(self.view.clock.elapsed(time))
    }

    fn flat(&self, line: Vec<Point>) -> Vec<u32> {
        line.into_iter()
            .flat_map(|point| self.projection.apply(point))
            .map(|value| value.round() as u32)
            .collect()
    }

    /// Empty if the node has no coordinates.
    fn point(&self, node: Node) -> Vec<u32> {
        self.flat(Vec::from_iter(self.view.shapes.node(node)))
    }

    fn vehicle(&self, drive: &Drive, directions: &Directions, streets: &mut Vec<Value>) -> Value {
        let (view, own) = (self.view, &self.view.instance.fleet[drive.vehicle]);
        // A leg is [street, reversed, serve, start, end].
        let legs = drive.legs.iter().map(|leg| {
            let street = leg.arc().unwrap_or_else(|| {
                streets.push(json!([null, 0, 0, 0, self.flat(view.shapes.leg(leg))]));
                streets.len() - 1
            });
            let reversed = leg.way.is_some_and(|way| way.is_reversed());
            json!([street, u8::from(reversed), u8::from(leg.serve), self.time(leg.start), self.time(leg.end)])
        });
        // A stop is [action, start, end, point].
        let stops = (drive.stops.iter()).map(|stop| {
            json!([stop.action(), self.time(stop.start), self.time(stop.end), self.point(stop.node)])
        });
        let mut vehicle = json!({
            "name": drive.caption(),
            "kind": view.instance.vehicles()[drive.vehicle].kind,
            "colour": vehicle_colour(drive.vehicle),
            "load": view.plan.routes[drive.vehicle].load,
            "capacity": own.capacity.is_finite().then_some(own.capacity),
            "finish": drive.events().next().map(|_| self.time(drive.finish)),
            "stops": stops.collect::<Value>(),
            "overview": directions.overview(drive),
        });
        vehicle["legs"] = legs.collect();
        vehicle["cues"] = directions.cues(drive).iter().map(|cue| self.cue(cue)).collect();
        vehicle
    }

    /// A cue is [symbol, instruction, action, distance, time in words, time, number of legs, point].
    fn cue(&self, cue: &Cue) -> Value {
        json!([
            cue.manoeuvre.map(|manoeuvre| manoeuvre.symbol()),
            cue.instruction,
            cue.action.word(),
            cue.distance,
            self.view.clock.for_driver(cue.time),
            self.time(cue.time),
            cue.legs.len(),
            self.point(cue.node),
        ])
    }

    fn class(&self, class: usize) -> Value {
        let view = self.view;
        let bound = self.time(view.plan.lower_bound[class - 1]);
        let quality = match view.class_gap(class) {
            _ if !view.bounds_classes() => String::new(),
            _ if view.is_optimal(class) => "proved optimal".to_owned(),
            Some(gap) => format!("bound {} · gap {gap}", figure(bound)),
            None => "no bound".to_owned(),
        };
        json!({
            "colour": class_colour(class),
            "completion": self.time(view.plan.completion[class - 1]),
            "bound": view.bounds_classes().then_some(bound),
            "quality": quality,
            "deadline": view.instance.rule(class as u32).deadline.map(|deadline| self.time(deadline)),
        })
    }

    fn map(&self) -> Value {
        let view = self.view;
        let points = |nodes: Vec<Node>| -> Vec<Vec<u32>> {
            nodes.into_iter().map(|node| self.point(node)).filter(|point| !point.is_empty()).collect()
        };
        json!({
            "size": self.projection.size,
            "metres": self.projection.metres(view),
            "distanceUnits": view.distance_unit.scale(),
            "stroke": stroke_width(view.instance.arcs().len()),
            "bases": points(view.bases()),
            "refillSites": points(view.refill_sites().collect()),
        })
    }
}
