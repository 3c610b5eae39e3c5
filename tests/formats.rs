//! Instance and plan files.
#![cfg(feature = "json")]

use hdcarp::{Arc, ClassRule, Crs, ErrorKind, Instance, Plan, Variant, Vehicle};

// These are frozen: every later release must open them as they are.
const INSTANCE: &str = include_str!("fixtures/instance_v1.json");
const MATRIX: &str = include_str!("fixtures/matrix_v1.json");
const PLAN: &str = include_str!("fixtures/plan_v1.json");
const RULES: &str = include_str!("fixtures/rules_v1.json");
const RULES_PLAN: &str = include_str!("fixtures/rules_plan_v1.json");

fn instance(text: &str) -> hdcarp::Result<Instance> {
    Instance::from_bytes(text.as_bytes())
}

fn plan(text: &str) -> hdcarp::Result<Plan> {
    Plan::from_bytes(text.as_bytes())
}

fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

#[test]
fn version_1_instances_open_whole() {
    let mut high =
        Arc::new(7, "mill", 1.5).id("H1").name("High \"Straße\"").class(1).service(3.0).demand(4.0);
    high.geometry = vec![[10.01, 50.0], [10.012, 50.005], [10.01, 50.01]];
    let lane = Arc::new("mill", "yard", 2.0).class(2).service(4.0).demand(5.0).two_way();
    let mut built = Instance::builder();
    built.name("Mill Green").crs(Crs::Wgs84).depot("yard").capacity(40.0).count_return(true).vehicles(1);
    built.vehicle(Vehicle::new().id("plough").start(7).end("mill").ready(1.5).capacity(6.0));
    built.class_rule(ClassRule::new(1).deadline(30.0).slack(0.25)).skip_unreachable(true);
    built.arc(Arc::new("yard", 7, 2.0)).arc(high).arc(lane.reverse_time(2.5).reverse_service(4.5));
    built.arc(Arc::new("007", "island", 1.0).class(2));
    built.node("yard", 10.0, 50.0).node(7, 10.01, 50.0).node("mill", 10.01, 50.01);
    assert_eq!(instance(INSTANCE), built.build());

    let mut built = Instance::builder();
    built.depot(0).vehicles(1).arc(Arc::new(1, 1, 3.0).class(1)).matrix(2, vec![0.0, 2.0, 5.0, 0.0]);
    assert_eq!(instance(MATRIX), built.build());
}

#[test]
fn a_version_1_plan_opens_whole() {
    let plan = plan(PLAN).unwrap();
    hdcarp::check(&instance(INSTANCE).unwrap(), &plan).unwrap();
    assert_eq!((plan.variant, plan.proved, plan.total_time), (Variant::P, 1, 9.5));
    assert_eq!((plan.completion, plan.lower_bound), (vec![4.5, 6.5], vec![4.5, 4.0]));
    assert_eq!((plan.caps, plan.skipped), (Some(vec![5.625, 6.5]), vec![3]));
}

#[test]
fn files_are_written_as_they_were_read() {
    for text in [INSTANCE, MATRIX, RULES] {
        assert!(instance(text).unwrap().to_json().lines().eq(text.lines()));
    }
    for text in [PLAN, RULES_PLAN] {
        assert!(plan(text).unwrap().to_json().lines().eq(text.lines()));
    }
}

#[test]
fn faults_in_the_rules_are_named_and_placed() {
    for (old, new, words) in [
        ("total_time", "cost", r#"`objective` is "cost", but must be "completion" or "total_time""#),
        ("dead_ends", "never", "`u_turns`: `allowed` is \"never\""),
        ("\"allowed\"", "\"alowed\"", "`u_turns`: unknown field `alowed`"),
        ("\"forbidden\"", "\"banned\"", "turn 1: unknown field `banned`"),
        (
            "\"anywhere\"",
            "\"home\"",
            "vehicle 1, `ends`: invalid value: string \"home\", expected a list of nodes",
        ),
        ("[\"small\"]", "\"small\"", "arc 1, `served_by`"),
        ("{\"arc\": 0}", "0", "vehicle 0 (\"T1\"), `heading`"),
    ] {
        let error = instance(&edited(RULES, old, new)).unwrap_err();
        assert!(error.to_string().contains(words), "{words}: {error}");
    }
}

#[test]
fn awkward_values_survive_a_round_trip() {
    let mut builder = Instance::builder();
    builder.vehicles(3).depot("+1");
    let times = [0.1 + 0.2, 5e-324, 1e18, 1.0 / 3.0, 0.0];
    for (id, time) in ["+1", "-1", "", "18446744073709551616", "a\\\"\n\u{0}]}"].into_iter().zip(times) {
        builder.arc(Arc::new(id, 1, time).id(id).name(id));
    }
    let built = builder.build().unwrap();
    assert_eq!(instance(&built.to_json()).unwrap(), built);
    let mut uncapped = plan(PLAN).unwrap();
    uncapped.caps = Some(vec![5.0, f64::INFINITY]);
    assert_eq!(plan(&uncapped.to_json()).unwrap(), uncapped);
}

#[test]
fn null_means_absent() {
    let nulls = r#"{"format": null, "name": null, "crs": null, "depot": 1, "capacity": null, "count_return": null,
        "vehicles": [{"id": null, "start": null, "end": null, "ready": null, "capacity": null}],
        "classes": null, "nodes": null, "matrix": null,
        "arcs": [{"id": null, "name": null, "from": 1, "to": "1", "time": 1, "class": null, "service": null,
          "demand": null, "two_way": null, "reverse_time": null, "reverse_service": null, "geometry": null,
          "skipped_class": null}]}"#;
    let bare = r#"{"depot": "1", "vehicles": 1.0, "arcs": [{"from": 1, "to": 1, "time": 1}]}"#;
    assert_eq!(instance(nulls).unwrap(), instance(bare).unwrap());
}

#[test]
fn faults_in_an_instance_are_named_and_placed() {
    for (old, new, message) in [
        (r#""service": 3"#, r#""servce": 3"#, r#"line 17, arc 1 ("H1"): unknown field `servce`"#),
        (r#""time": 1.5"#, r#""time": 1.5, "time": 2"#, r#"arc 1 ("H1"): duplicate field `time`"#),
        (r#""time": 1.5, "#, "", r#"arc 1 ("H1"): missing field `time`"#),
        (r#""time": 1.5"#, r#""time": "1.5""#, r#"`time`: invalid type: string "1.5", expected a number"#),
        (r#""time": 1.5"#, r#""time": NaN"#, "arc 1, `time`: NaN is not a finite number"),
        (r#""time": 1.5"#, r#""time": -Infinity"#, "arc 1, `time`: -Infinity is not a finite number"),
        (r#""time": 1.5"#, r#""time": 1e999"#, "`time`: number out of range"),
        (r#""time": 1.5"#, r#""time": -1"#, r#"arc 1 ("H1"): `time` is -1.0"#),
        (r#""class": 2"#, r#""class": 1.5"#, "arc 2, `class`: invalid value"),
        (r#""class": 2"#, r#""class": 4294967297"#, "too many classes"),
        (r#""two_way": true"#, r#""two_way": 1"#, "arc 2, `two_way`: invalid type"),
        (r#""ready""#, r#""redy""#, r#"vehicle 0 ("plough"): unknown field `redy`"#),
        ("{}", "[]", "vehicle 1: invalid type: list, expected an object"),
        (r#""slack""#, r#""slak""#, "`classes`, entry 0: unknown field `slak`"),
        (r#""capacity": 40"#, r#""capcity": 40"#, "line 10: unknown field `capcity`"),
        (r#""capacity": 40"#, r#""depot": 40"#, "line 10: duplicate field `depot`"),
        ("wgs84", "utm", "`crs` is \"utm\""),
        (r#""format": 1"#, r#""format": 2, "turns": []"#, "needs a newer hdcarp"),
        ("{}", "{},", "line 9, vehicle 2: not valid JSON"),
    ] {
        let error = instance(&edited(INSTANCE, old, new)).unwrap_err().to_string();
        assert!(error.contains(message), "{new}: {error}");
    }
    assert!(instance(&edited(MATRIX, "5.0,", "")).unwrap_err().to_string().contains("row 1 has 1 times"));
    assert_eq!(instance(PLAN).unwrap_err().to_string(), "this is a plan, not an instance");
}

#[test]
fn a_file_that_is_cut_anywhere_says_so() {
    for end in (1..INSTANCE.trim_end().len()).filter(|&end| INSTANCE.is_char_boundary(end)) {
        let error = instance(&INSTANCE[..end]).unwrap_err().to_string();
        assert!(error.contains("cut short") || error.contains("invalid number"), "{end}: {error}");
    }
}

#[test]
fn plans_may_carry_extra_fields_but_not_wrong_ones() {
    let extra =
        edited(&edited(PLAN, "{", r#"{"solver": {"a": [1]},"#), r#""arc": 1"#, r#""arc": 1, "note": 0"#);
    assert_eq!(plan(&extra).unwrap(), plan(PLAN).unwrap());
    let error = plan(&edited(PLAN, r#""arc": 2"#, r#""arc": -2"#)).unwrap_err().to_string();
    assert!(error.contains("route 1, step 0, `arc`"), "{error}");
    assert_eq!(plan(&edited(PLAN, "proved", "proven")).unwrap_err().to_string(), "missing field `proved`");
    assert_eq!(plan(&edited(PLAN, ": 1,", ": 2,")).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn every_unicode_encoding_gives_the_same_instance() {
    for text in [INSTANCE.to_owned(), format!("\u{FEFF}{}", INSTANCE.replace('\n', "\r\n"))] {
        let encodings: [Vec<u8>; 4] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        ];
        for bytes in encodings {
            assert_eq!(Instance::from_bytes(&bytes).unwrap(), instance(INSTANCE).unwrap());
        }
    }
}
