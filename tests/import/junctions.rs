//! Where lines that touch are joined, and where one passes over the other.

use crate::geojson::layer;
use crate::{assert_noted, read, sketch};

const OPTIONS: &str = "length-unit=m direction=both depot=0 skip-unreachable";
const JOINED: &str = "0=4 4=1 2=4 4=3";
const APART: &str = "0=1 2=3";

/// The arcs' ends, for lines in metres.
fn network(lines: &[(&str, &str)], options: &str) -> String {
    let arcs = sketch(&read(layer("", lines), &format!("{OPTIONS} {options}")));
    arcs.replace(":0", "").replace(":1", "")
}

/// Two lines that share their middle point.
fn crossing([over, under]: [&str; 2], options: &str) -> String {
    network(&[(over, "[0,0],[50,0],[100,0]"), (under, "[50,-50],[50,0],[50,50]")], options)
}

/// Four lines that end at one point: west, east, south and north.
fn four_arms(properties: [&str; 4]) -> String {
    let arms = ["[0,0],[50,0]", "[50,0],[100,0]", "[50,-50],[50,0]", "[50,0],[50,50]"];
    network(&properties.into_iter().zip(arms).collect::<Vec<_>>(), "")
}

#[test]
fn any_sign_of_a_bridge_parts_lines_that_share_a_point() {
    assert_eq!(crossing(["", ""], ""), JOINED);
    assert_eq!(crossing(["", ""], "ends-only"), APART);
    for over in [r#""layer":"1""#, r#""BRIDGE":"viaduct""#, r#""tunnel":true"#, r#""F_ZLEV":1,"T_ZLEV":0"#] {
        assert_eq!(crossing([over, ""], ""), APART, "{over}");
    }
    for over in [r#""layer":"Roads""#, r#""bridge":"no""#, r#""bridge":"F""#, r#""F_ELEV":-9,"T_ELEV":-9"#] {
        assert_eq!(crossing([over, ""], ""), JOINED, "{over}");
    }
    assert_eq!(crossing([r#""layer":1"#; 2], ""), JOINED);
    let numbered = [r#""FNODE_":1,"TNODE_":2"#, r#""FNODE_":3,"TNODE_":4"#];
    assert_eq!(crossing(numbered, ""), APART);
    assert_eq!(crossing(numbered, "columns=from=,to="), JOINED);
    assert_eq!(crossing([r#""deck":1"#, ""], "columns=layer=deck"), APART);
}

#[test]
fn elevations_part_lines_unless_they_were_never_measured() {
    let at = |over: f64, under: f64| {
        let over = format!("[0,0,{under}],[50,0,{over}],[100,0,{under}]");
        network(&[("", &over), ("", &format!("[50,-50,{under}],[50,0,{under}],[50,50,{under}]"))], "")
    };
    assert_eq!(
        [at(8.0, 0.0), at(306.0, 300.0), at(301.0, 300.0), at(300.0, 0.0)],
        [APART, APART, JOINED, JOINED]
    );
}

#[test]
fn lines_that_were_split_at_a_bridge_join_only_their_own_level() {
    let apart = "0=1 1=2 3=5 5=4";
    assert_eq!(four_arms(["", "", r#""layer":1"#, r#""layer":1"#]), apart);
    assert_eq!(four_arms(["", "", r#""FromZLev":0,"ToZLev":1"#, r#""FromZLev":1,"ToZLev":0"#]), apart);
    assert_eq!(four_arms([r#""u":1,"v":5"#, r#""u":5,"v":2"#, r#""u":3,"v":6"#, r#""u":6,"v":4"#]), apart);
    let text = layer("", &[(r#""layer":1"#, "[0,0],[50,0],[99,0]"), ("", "[50,0],[50,50]")]);
    assert_noted(text, OPTIONS, "show no junction: 1 (50.000000,0.000000)");
}

#[test]
fn the_ends_of_a_bridge_join_the_ground() {
    let bridge = r#""bridge":"yes","layer":1"#;
    assert_eq!(four_arms(["", "", "", bridge]), "0=1 1=2 3=1 1=4");
    assert_eq!(network(&[("", "[0,0],[50,0],[99,0]"), (bridge, "[50,0],[50,50]")], ""), "0=2 2=1 2=3");
    assert_eq!(
        network(&[("", "[0,0],[50,0]"), (r#""F_ZLEV":1,"T_ZLEV":1"#, "[50,0],[99,0]")], ""),
        "0=1 1=2"
    );
}

#[test]
fn node_numbers_close_small_gaps_and_may_run_against_the_line() {
    let pair = |second: &str, points| {
        network(&[(r#""FromNode":1,"ToNode":2.0"#, "[0,0],[50,0]"), (second, points)], "")
    };
    assert_eq!(pair(r#""FromNode":"2","ToNode":3"#, "[54,0],[99,0]"), "0=1 1=3");
    assert_eq!(pair(r#""FromNode":3,"ToNode":2"#, "[50,0],[99,0]"), "0=1 1=2");
    assert_eq!(pair(r#""FromNode":2,"ToNode":3"#, "[500,0],[599,0]"), "0=1 2=3");
}

#[test]
fn an_end_with_no_number_joins_the_ends_that_it_touches() {
    let arms = |south| {
        four_arms([
            r#""FromNode":1,"ToNode":2"#,
            r#""FromNode":2,"ToNode":3"#,
            south,
            r#""FromNode":2,"ToNode":5"#,
        ])
    };
    assert_eq!(arms(r#""FromNode":4,"ToNode":null"#), arms(r#""FromNode":4,"ToNode":2"#));
    assert_ne!(arms(r#""FromNode":4,"ToNode":null"#), arms(r#""FromNode":4,"ToNode":9"#));
}

#[test]
fn addresses_and_cross_streets_are_no_node_numbers() {
    for [first, second] in [
        [r#""FROM":100,"TO":198"#, r#""FROM":200,"TO":298"#],
        [r#""FROM":"A","TO":"C""#, r#""FROM":"B","TO":"D""#],
    ] {
        assert_eq!(network(&[(first, "[0,0],[50,0]"), (second, "[50,0],[99,0]")], ""), "0=1 1=2");
        assert_eq!(network(&[(first, "[0,0],[99,0]"), (second, "[50,0],[50,50]")], ""), "0=2 2=1 2=3");
    }
}
