//! One plan, worked out by hand, that has a turn time, a wait, a refill and a choice of ends, in every format.
//!
//! ```text
//!               e
//!               |
//!               b - Mill Lane - c
//!               |
//! d - Side Rd - a
//!               |  High St
//!             yard
//! ```

use crate::texts;
use hdcarp::{Export, ExportFormat, Instance, Plan};
use serde_json::{Value, json};

const UNIX: f64 = 1_700_000_000.0;

/// Each block is 111 m long. The one vehicle is slow: it takes 2 to drive a block, and 3 to serve one.
fn instance(ready: f64) -> Value {
    let nodes = [("yard", 0, 0), ("a", 0, 1), ("b", 0, 2), ("e", 0, 3), ("c", 1, 2), ("d", -1, 1)]
        .map(|(id, x, y)| json!({"id": id, "x": f64::from(x) / 1000.0, "y": f64::from(y) / 1000.0}));
    let mut arcs = [
        ("High St", "yard", "a", 1),
        ("High St", "a", "b", 1),
        ("Mill Lane", "b", "c", 1),
        ("Side Rd", "a", "d", 1),
        ("High St", "b", "e", 0),
    ]
    .map(|(name, from, to, class)| {
        json!({"name": name, "from": from, "to": to, "time": 1, "class": class, "demand": class, "two_way": true})
    });
    arcs[2]["earliest"] = json!(ready + 10.0);
    json!({
        "name": "Crossroads", "crs": "wgs84", "depot": "yard", "capacity": 3, "nodes": nodes, "arcs": arcs,
        "u_turns": {"allowed": "dead_ends", "time": 0.25}, "refills": [{"node": "yard", "time": 5}],
        "vehicles": [{"id": "Bess", "ready": ready, "ends": ["d", "e"], "drive_factor": 2, "service_factor": 3}],
    })
}

fn plan(ready: f64) -> Value {
    let steps = [
        (0, false, true, 0.0),
        (1, false, true, 3.0),
        (2, false, true, 10.0),
        (2, true, false, 13.25),
        (1, true, false, 15.25),
        (0, true, false, 17.25),
        (0, false, false, 24.25),
        (3, false, true, 26.25),
    ]
    .map(|(arc, reversed, serve, start)| {
        let end = start + if serve { 3.0 } else { 2.0 };
        json!({"arc": arc, "reversed": reversed, "serve": serve, "start": ready + start, "end": ready + end})
    });
    let refill = json!({"after": 6, "node": "yard", "start": ready + 19.25, "end": ready + 24.25});
    json!({
        "variant": "U", "completion": [ready + 29.25], "total_time": 29.25, "lower_bound": [ready + 19.5],
        "proved": 0, "routes": [{"load": 4, "steps": steps, "refills": [refill]}],
    })
}

fn with_export(instance: &Value, plan: &Value, show: impl Fn(Export) -> String) -> String {
    let instance = Instance::from_bytes(instance.to_string().as_bytes()).unwrap();
    show(Export::new(&instance, &Plan::from_bytes(plan.to_string().as_bytes()).unwrap()).unwrap())
}

fn render(ready: f64, format: ExportFormat) -> String {
    with_export(&instance(ready), &plan(ready), |export| {
        export.set("start-time", "05:30").unwrap().render(format).unwrap()
    })
}

#[test]
fn directions_merge_a_street_and_show_every_stop() {
    let rule = "-".repeat(80);
    let lines = format!(
        "\
1  05:30    Head north on High St                                 WORK  220 m
{rule}
2  05:36    Wait at b until 05:40                                 WAIT
{rule}
3  05:40    Turn right onto Mill Lane                             WORK  110 m
4  05:43 >> U-TURN at the dead end, back along Mill Lane         drive  110 m
5  05:45    Turn left onto High St                               drive  220 m
{rule}
6  05:49    Refill at yard, until 05:54                         REFILL
{rule}
7  05:54    Head north on High St                                drive  110 m
8  05:56    Turn left onto Side Rd                                WORK  110 m
9  05:59    Finish at d                                         finish
"
    );
    for ready in [0.0, UNIX] {
        let directions = render(ready, ExportFormat::Directions);
        assert!(directions.ends_with(&lines), "{directions}");
    }
}

#[test]
fn without_coordinates_directions_name_where_each_stretch_ends() {
    let mut bare = instance(0.0);
    bare["nodes"].take();
    let directions =
        with_export(&bare, &plan(0.0), |export| export.render(ExportFormat::Directions).unwrap());
    assert!(directions.contains("0.00    Follow High St to Mill Lane (node b) "), "{directions}");
    assert!(directions.contains("U-TURN") && !directions.contains("left") && !directions.contains("north"));
}

#[test]
fn gpx_has_the_cues_as_a_route() {
    let gpx = render(0.0, ExportFormat::Gpx);
    let symbols = ["Straight", "Flag", "Right", "U Turn", "Left", "Flag", "Straight", "Left", "Flag"];
    assert_eq!(texts(&gpx, "sym"), symbols);
    assert_eq!(texts(&gpx, "name")[1..4], ["yard", "d", "Refill: yard"]);
    let turn =
        r#"<rtept lat="0.002" lon="0"><name>Turn right onto Mill Lane</name><desc>3. 05:40: WORK for 110 m"#;
    assert!(gpx.contains(turn) && gpx.find("</rte>") < gpx.find("<trk>"), "{gpx}");
}

#[test]
fn the_sheet_keeps_unix_times_whole_and_has_a_row_for_each_stop() {
    let sheet = render(UNIX, ExportFormat::Csv);
    let rows: Vec<_> =
        csv::Reader::from_reader(sheet.as_bytes()).into_records().map(Result::unwrap).collect();
    let cells = |row: usize| [1, 2, 5, 6, 7, 12, 13, 14, 15].map(|column| &rows[row][column]).join("|");
    assert_eq!(cells(2), "|wait|1700000006|1700000010|2|2|||05:36");
    assert_eq!(cells(4), "4|drive|1700000013.25|1700000015.25|3|3|0.25|111.2|05:43");
    assert_eq!(cells(7), "|refill|1700000019.25|1700000024.25|3|0|||05:49");
    assert_eq!(cells(9), "8|serve|1700000026.25|1700000029.25|4|1|0|111.2|05:56");
}

#[test]
fn geojson_has_a_point_for_each_stop_and_the_end_that_was_chosen() {
    let collection: Value = serde_json::from_str(&render(UNIX, ExportFormat::GeoJson)).unwrap();
    let points =
        collection["features"].as_array().unwrap().iter().filter(|f| f["geometry"]["type"] == "Point");
    let points: Value =
        points.map(|f| json!(["action", "node", "end"].map(|key| &f["properties"][key]))).collect();
    let expected = json!([
        ["wait", "b", UNIX + 10.0],
        ["refill", "yard", UNIX + 24.25],
        ["base", "yard", null],
        ["base", "d", null]
    ]);
    assert_eq!(points, expected);
}

#[test]
fn the_map_and_the_report_count_from_the_earliest_ready() {
    let svg = render(UNIX, ExportFormat::Svg);
    for words in ["Class 1 done at 29.25 min (05:59)", "4.00 min spent waiting", "Refill site"] {
        assert!(texts(&svg, "text").contains(&words.to_owned()), "{words}");
    }
    assert!(texts(&svg, "title").contains(&"Direction of travel".to_owned()));
    let data = crate::report_data(&render(UNIX, ExportFormat::Html));
    assert_eq!(data["classes"][0]["quality"], "bound 19.50 · gap 50.0%");
    assert_eq!((&data["begin"], &data["vehicles"][0]["finish"]), (&json!(0.0), &json!(29.25)));
}

#[cfg(feature = "cli")]
#[test]
fn the_table_has_a_column_for_each_rule_in_use() {
    let table = "\
Crossroads: 4 tasks, 1 vehicle, variant U
times counted from the earliest `ready`, 1700000000

class  tasks  done at  lower bound    gap
    1      4    29.25        19.50  50.0%

vehicle  tasks  load  capacity  refills    km  serving  turning  waiting  last task  last step  ends at
   Bess      4  4.00      3.00        1  0.89    12.00     0.25     4.00      29.25      29.25        d

total time 29.25
";
    let shown = with_export(&instance(UNIX), &plan(UNIX), |export| hdcarp::internal::table(&export));
    assert!(shown.starts_with(table), "{shown}");

    let (mut instance, mut plan) = (instance(0.0), plan(0.0));
    instance["objective"] = json!("total_time");
    instance["vehicles"].as_array_mut().unwrap().push(json!({}));
    plan["routes"].as_array_mut().unwrap().push(json!({"load": 0, "steps": []}));
    (plan["total_time_bound"], plan["lower_bound"]) = (json!(26.0), json!([0]));
    let shown = with_export(&instance, &plan, |export| hdcarp::internal::table(&export));
    assert!(
        shown.contains("total time 29.25, lower bound 26.00, gap 12.5%\n1 of 2 vehicles used\n"),
        "{shown}"
    );
    assert!(shown.contains("done at\n"), "the classes have no bounds: {shown}");
}
