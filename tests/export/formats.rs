//! Every view of a plan, read back by a parser of its format.

use crate::{render, report_data, solved, texts};
use hdcarp::{Arc, Crs, ErrorKind, Export, ExportFormat, Instance, Vehicle};
use serde_json::{Value, json};

const HOSTILE: [&str; 6] = [
    "</script><!--<script>",
    "=1+1",
    "A & B",
    "\"quoted\", and\nbroken",
    " @SUM(A1);-2",
    "bell\u{7} ]]> {data}",
];

/// A one-way ring of streets with hostile names, and an island that is skipped.
fn ring() -> Instance {
    let mut builder = Instance::builder();
    builder.name(HOSTILE[0]).crs(Crs::Wgs84).depot(0).vehicle(Vehicle::new().id(HOSTILE[1]));
    for (node, name) in HOSTILE.into_iter().enumerate() {
        builder.node(node, 10.0 + node as f64, 50.0 + (node % 2) as f64);
        builder.arc(Arc::new(node, (node + 1) % HOSTILE.len(), 0.1).name(name).class(1).demand(2.0));
    }
    builder.node("x", 20.0, 52.0).node("y", 21.0, 52.0).arc(Arc::new("x", "y", 1.0).name("Island").class(2));
    builder.skip_unreachable(true).build().unwrap()
}

fn features(instance: &Instance) -> Vec<Value> {
    let collection: Value = serde_json::from_str(&render(instance, ExportFormat::GeoJson)).unwrap();
    assert_eq!(collection["type"], "FeatureCollection");
    collection["features"].as_array().unwrap().clone()
}

#[test]
fn geojson_follows_each_route_without_a_gap() {
    let town = Instance::load("examples/riverside.json").unwrap();
    let (plan, features) = (solved(&town), features(&town));
    let depot = json!(town.position(&"depot".into()));
    for (index, route) in plan.routes.iter().enumerate() {
        let own: Vec<_> = features.iter().filter(|feature| feature["properties"]["route"] == index).collect();
        assert_eq!(own.len(), route.steps.len());
        let mut at = &depot;
        for (feature, step) in own.into_iter().zip(&route.steps) {
            let line = feature["geometry"]["coordinates"].as_array().unwrap();
            assert_eq!(&line[0], at);
            at = line.last().unwrap();
            assert_eq!(feature["properties"]["arc"], step.arc);
            assert_eq!(feature["properties"]["action"] == "serve", step.serve);
            assert!((feature["properties"]["end"].as_f64().unwrap() - step.end).abs() < 1e-6);
        }
        assert_eq!(at, &depot);
    }
}

#[test]
fn geometry_may_lack_its_ends_or_run_backwards() {
    let whole = [[0.0, 0.0], [1.0, 5.0], [2.0, 5.0], [3.0, 0.0]];
    let variants = [(whole.to_vec(), true), (whole.to_vec(), false), (whole[1..3].to_vec(), true)];
    for (geometry, nodes) in variants.into_iter().chain([(whole.into_iter().rev().collect(), true)]) {
        let (mut builder, mut arc) = (Instance::builder(), Arc::new("a", "b", 1.0).class(1).two_way());
        arc.geometry = geometry;
        if nodes {
            builder.node("a", 0.0, 0.0).node("b", 3.0, 0.0);
        }
        let instance = builder.arc(arc).vehicle(Vehicle::new().start("a").end("b")).build().unwrap();
        assert_eq!(features(&instance)[0]["geometry"]["coordinates"], json!(whole));
    }
}

#[test]
fn geojson_keeps_names_and_lists_skipped_arcs() {
    let features = features(&ring());
    let streets: Vec<_> =
        features.iter().filter_map(|feature| feature["properties"]["street"].as_str()).collect();
    assert_eq!(streets, [&HOSTILE[..], &["Island"]].concat());
    assert_eq!(features[6]["properties"]["action"], "skipped");
    assert_eq!(features[6]["geometry"]["coordinates"], json!([[20.0, 52.0], [21.0, 52.0]]));
}

#[test]
fn gpx_has_one_unbroken_track_and_marks_skipped_arcs() {
    let gpx = render(&ring(), ExportFormat::Gpx);
    let names = texts(&gpx, "name");
    assert_eq!(names[..4], [HOSTILE[0], "0", "Not served: Island", HOSTILE[1]]);
    assert!(names[4].ends_with(HOSTILE[0]) && names[6].ends_with(HOSTILE[2]));
    assert_eq!((texts(&gpx, "trkseg").len(), texts(&gpx, "trkpt").len()), (1, 7));
    assert!(gpx.contains(r#"<trkpt lat="51" lon="11"/>"#));
}

#[test]
fn svg_is_well_formed_and_shows_skipped_arcs() {
    let svg = render(&ring(), ExportFormat::Svg);
    assert_eq!(
        texts(&svg, "title"),
        [HOSTILE[0], "Streets", "=1+1, serving", "Direction of travel", "Not served: Island"]
    );
    assert!(texts(&svg, "text").contains(&"1 not served".to_owned()));
}

#[test]
fn the_sheet_has_a_row_per_step_and_no_formula() {
    let sheet = render(&ring(), ExportFormat::Csv);
    assert!(sheet.starts_with('\u{feff}'));
    let rows: Vec<_> =
        csv::Reader::from_reader(sheet.as_bytes()).into_records().map(Result::unwrap).collect();
    let streets: Vec<_> = rows.iter().map(|row| &row[3]).collect();
    assert_eq!(streets, [HOSTILE[0], "'=1+1", "A & B", HOSTILE[3], "' @SUM(A1);-2", HOSTILE[5], "Island"]);
    assert_eq!(
        Vec::from_iter(&rows[2])[..12],
        ["'=1+1", "3", "serve", "A & B", "1", "0.2", "0.3", "6", "2", "3", "2", ""]
    );
    assert_eq!((&rows[6][2], &rows[6][4]), ("skipped", "2"));
}

#[test]
fn directions_hold_no_control_character_of_a_name() {
    let directions = render(&ring(), ExportFormat::Directions);
    assert!(directions.contains("\"quoted\", and broken") && directions.ends_with("Island, class 2\n"));
    assert!(!directions.contains('\u{7}'));
}

#[test]
fn the_report_holds_names_only_as_data() {
    let page = render(&ring(), ExportFormat::Html);
    assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (2, 2));
    let data = report_data(&page);
    assert!(HOSTILE.iter().enumerate().all(|(index, name)| data["streets"][index][0] == *name));
}

#[test]
fn a_matrix_plan_gets_the_drives_between_its_tasks() {
    let mut builder = Instance::builder();
    builder.matrix(2, vec![0.0, 3.0, 4.0, 0.0]).depot(0).vehicles(1).arc(Arc::new(1, 1, 2.0).class(1));
    let features = features(&builder.node(0, 0.0, 0.0).node(1, 5.0, 5.0).build().unwrap());
    let legs: Vec<_> = features[..3]
        .iter()
        .map(|feature| json!([feature["geometry"]["type"], feature["properties"]["end"]]))
        .collect();
    assert_eq!(json!(legs), json!([["LineString", 3.0], ["Point", 5.0], ["LineString", 9.0]]));
}

#[test]
fn a_town_on_the_antimeridian_stays_in_one_piece() {
    let svg_at = |west: f64, east: f64| {
        let mut builder = Instance::builder();
        builder.crs(Crs::Wgs84).depot(0).vehicles(1).node(0, west, -16.0).node(1, east, -16.5);
        render(&builder.arc(Arc::new(0, 1, 1.0).class(1).two_way()).build().unwrap(), ExportFormat::Svg)
    };
    assert_eq!(svg_at(179.75, -179.75), svg_at(10.0, 10.5));
}

#[test]
fn a_projected_map_keeps_its_system_and_its_credit_and_gives_gpx() {
    // In UTM zone 31, the point 500,000 east on the equator is at 3 degrees east.
    let mut builder = Instance::builder();
    builder.projection("EPSG:32631").credit("© A & B").times_in_minutes(true).depot(0).vehicles(1);
    builder.node(0, 500_000.0, 0.0).node(1, 500_000.0, 2000.0);
    let instance = builder.arc(Arc::new(0, 1, 75.0).class(1).two_way()).build().unwrap();
    let collection: Value = serde_json::from_str(&render(&instance, ExportFormat::GeoJson)).unwrap();
    assert_eq!(collection["crs"]["properties"]["name"], "urn:ogc:def:crs:EPSG::32631");
    assert_eq!(collection["features"][0]["geometry"]["coordinates"][0], json!([500_000.0, 0.0]));
    assert_eq!(collection["attribution"], "© A & B");
    let gpx = render(&instance, ExportFormat::Gpx);
    assert!(gpx.contains(r#"<trkpt lat="0" lon="3"/>"#) && gpx.contains("author=\"© A &amp; B\""), "{gpx}");
    let directions = render(&instance, ExportFormat::Directions);
    assert!(directions.contains("1:15 >> U-TURN") && directions.contains("WORK  2.0 km"), "{directions}");
    assert!(directions.ends_with("Map data © A & B\n"));
    assert!(texts(&render(&instance, ExportFormat::Svg), "text").contains(&"Map data © A & B".to_owned()));
}

#[test]
fn stated_lengths_give_distances_without_coordinates() {
    let mut builder = Instance::builder();
    builder.depot(0).vehicles(1).arc(Arc::new(0, 0, 1.0).class(1).name("Ring").length(3218.0));
    let instance = builder.build().unwrap();
    let plan = solved(&instance);
    let export = Export::new(&instance, &plan).unwrap().set("distance-unit", "mi").unwrap();
    assert!(export.render(ExportFormat::Directions).unwrap().contains("WORK  2.0 mi"));
}

#[test]
fn what_cannot_be_shown_is_refused() {
    use ExportFormat::{Csv, GeoJson, Gpx, Html, Svg};
    let mut builder = Instance::builder();
    let bare = builder.depot(0).vehicles(1).arc(Arc::new(0, 0, 1.0).class(1)).build().unwrap();
    let flat = builder.node(0, 1.0, 1.0).build().unwrap();
    let plan = solved(&bare);
    let shown =
        |instance| [GeoJson, Gpx, Csv, Svg, Html].map(|format| Export::new(instance, &plan)?.render(format));
    assert_eq!(shown(&bare).map(|text| text.is_ok()), [false, false, true, false, true]);
    assert_eq!(
        shown(&flat).map(|text| text.is_ok_and(|text| !text.contains("NaN"))),
        [true, false, true, true, true]
    );
    assert_eq!(Export::new(&ring(), &plan).unwrap_err().kind(), ErrorKind::InvalidPlan);
    assert_eq!(Export::new(&bare, &plan).unwrap().vehicle(1).unwrap_err().kind(), ErrorKind::InvalidInput);
}
