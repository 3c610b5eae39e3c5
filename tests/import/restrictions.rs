//! Turn restrictions, barriers, limits on size, and lanes.

use crate::{assert_noted, assert_refused, fixture, fixture_text, import, read, scratch, sketch};
use hdcarp::{Instance, Options};

fn tags(list: &str) -> String {
    let tag = |tag: &str| tag.split_once('=').map(|(key, value)| format!("<tag k=\"{key}\" v=\"{value}\"/>"));
    list.split(',').filter_map(tag).collect()
}

/// Ways 12 to 15 lead from node 1 to the west, north, east and south. Turning from 12 into 13 is restricted.
fn crossroads(restriction: &str) -> String {
    fixture_text("crossroads.osm")
        .replace(&tags("type=restriction,restriction=no_left_turn"), &tags(restriction))
}

/// The crossroads with more tags on way 12.
fn with_west(more: &str) -> String {
    let nodes = r#"<nd ref="2"/><nd ref="1"/>"#;
    fixture_text("crossroads.osm").replace(nodes, &format!("{nodes}{}", tags(more)))
}

/// The forbidden turns by their ways, such as `12>13`.
fn bans(instance: &Instance) -> String {
    let way = |arc: usize| instance.arcs()[arc].id.as_deref().unwrap();
    instance
        .turns()
        .iter()
        .map(|turn| format!("{}>{}", way(turn.from), way(turn.to)))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn every_encoding_has_the_restrictions_barriers_and_latest_versions() {
    let map = read(fixture("crossroads.osm"), "");
    assert_eq!(sketch(&map), "2=1:3 1=3:3 1=4:3 1=5:3 5=7:0 4=3:0 7.2=4:0");
    assert_eq!((bans(&map), map.credit()), ("12>13".into(), Some("© OpenStreetMap contributors")));
    assert_eq!(
        [read(fixture("crossroads.osm.pbf"), ""), read(fixture("crossroads_plain.osm.pbf"), "")],
        [map.clone(), map]
    );
    assert_eq!(read(fixture("history.osh.pbf"), ""), read(fixture("cases/history.osm"), ""));
    let overpass = r#"{"elements":[{"type":"node","id":1,"lon":0,"lat":0},{"type":"node","id":2,"lon":0,"lat":1},
        {"type":"node","id":3,"lon":0,"lat":2,"tags":{"barrier":"block"}},{"type":"node","id":4,"lon":0,"lat":3},
        {"type":"way","id":8,"version":2,"nodes":[1,2],"tags":{"highway":"road"}},
        {"type":"way","id":8,"version":1,"nodes":[1,4],"tags":{"highway":"road"}},
        {"type":"way","id":9,"nodes":[2,3,4],"tags":{"highway":"road"}},
        {"type":"relation","id":5,"tags":{"type":"restriction","restriction":"no_straight_on"},"members":[
        {"type":"way","ref":8,"role":"from"},{"type":"node","ref":2,"role":"via"},{"type":"way","ref":9,"role":"to"}]}]}"#;
    let map = read(overpass, "");
    assert_eq!((sketch(&map), bans(&map)), ("1=2:0 2=3:0 3.2=4:0".into(), "8>9".into()));
    let deleted = fixture_text("crossroads.osm").replace("</osm>", r#"<relation id="21" version="2" visible="false"/><node id="7" version="2" lat="49.999" lon="10.001"/></osm>"#);
    assert_eq!(read(deleted, ""), read(fixture("crossroads.osm"), "ignore-turn-restrictions ignore-access"));
}

#[test]
fn a_restriction_binds_a_lorry_by_its_narrowest_tag() {
    for (restriction, expected) in [
        ("type=restriction,restriction=only_left_turn", "12>12 12>14 12>15"),
        ("type=restriction,restriction=no_entry", "12>13"),
        ("type=restriction,restriction:hgv=no_left_turn", "12>13"),
        ("type=restriction:hgv,restriction=no_left_turn", "12>13"),
        ("type=restriction,restriction=only_left_turn,restriction:hgv=no_left_turn", "12>13"),
        ("type=restriction,restriction=no_left_turn,except=psv;bicycle", "12>13"),
        ("type=restriction,restriction=no_left_turn,except=bicycle; hgv", ""),
        ("type=restriction,restriction:bus=no_left_turn", ""),
        ("type=restriction:bicycle,restriction=no_left_turn", ""),
        ("type=restriction,restriction=no_left_turn_on_red", ""),
        ("type=route,restriction=no_left_turn", ""),
    ] {
        assert_eq!(bans(&read(crossroads(restriction), "")), expected, "{restriction}");
    }
    assert_noted(
        crossroads("type=restriction,restriction:conditional=no_left_turn @ Mo"),
        "",
        "some times or weights",
    );
    assert_noted(
        fixture_text("crossroads.osm").replace(r#"ref="13""#, r#"ref="17""#),
        "",
        "not streets that meet",
    );
}

#[test]
fn the_manoeuvre_picks_the_side_of_a_way_that_runs_through_the_node() {
    let text = fixture_text("crossroads.osm")
        .replace(r#"<nd ref="1"/><nd ref="3"/>"#, r#"<nd ref="5"/><nd ref="1"/><nd ref="3"/>"#);
    for (turn, end) in [("no_left_turn", "3"), ("no_right_turn", "5")] {
        let map = read(text.replace("no_left_turn", turn), "");
        let [ban] = map.turns() else { panic!("{:?}", map.turns()) };
        assert!([&map.arcs()[ban.to].from, &map.arcs()[ban.to].to].contains(&&end.into()), "{turn}");
    }
}

#[test]
fn a_restriction_through_a_way_is_listed_when_a_plan_breaks_it() {
    let warnings = |restriction: &str| {
        let text = with_west("")
            .replace(
                r#"<member type="node" ref="1" role="via"/><member type="way" ref="13""#,
                r#"<member type="way" ref="14" role="via"/><member type="way" ref="17""#,
            )
            .replace("no_left_turn", restriction)
            .replace(r#"<nd ref="6"/><nd ref="3"/>"#, r#"<nd ref="6"/><tag k="salt" v="1"/>"#);
        let imported = import(text, "class-field=salt depot=2").unwrap();
        assert!(imported.notes.iter().any(|note| note.contains("through a way")));
        imported.warnings(&hdcarp::solve(&imported.instance, &Options::new()).unwrap())
    };
    let broken = warnings("no_left_turn");
    assert!(
        matches!(&broken[..], [one] if one.contains("restriction 21, which forbids the ways 12, 14, 17")),
        "{broken:?}"
    );
    assert_eq!(warnings("only_left_turn"), [""; 0]);
}

#[test]
fn barriers_stop_a_lorry_by_their_kind_and_their_access() {
    let stops = |barrier: &str| {
        let text = fixture_text("crossroads.osm").replace(&tags("barrier=bollard"), &tags(barrier));
        read(text, "").arcs().len() == 7
    };
    for barrier in [
        "barrier=cycle_barrier",
        "barrier=gate,access=private",
        "barrier=gate,locked=yes",
        "barrier=lift_gate,access=yes,hgv=no",
    ] {
        assert!(stops(barrier), "{barrier}");
    }
    for barrier in
        ["barrier=gate", "barrier=cattle_grid", "barrier=bollard,motor_vehicle=yes", "highway=crossing"]
    {
        assert!(!stops(barrier), "{barrier}");
    }
    let layer = r#"{"features":[{"properties":{"barrier":"bollard"},"geometry":{"type":"Point","coordinates":[0,0.01]}},
        {"properties":{"highway":"service"},"geometry":{"type":"LineString","coordinates":[[0,0],[0,0.01],[0,0.02]]}}]}"#;
    assert_eq!([sketch(&read(layer, "")), sketch(&read(layer, "ignore-access"))], ["0=2:0 3=1:0", "0=1:0"]);
}

#[test]
fn limits_close_a_street_to_the_vehicles_that_exceed_them() {
    let is_closed = |limit: &str, size: &str| {
        !read(with_west(limit), &format!("{size} depot=1 skip-unreachable")).arcs()[0].closed_to.is_empty()
    };
    for (limit, fits, exceeds) in [
        ("maxweight=7.5", "weight=7.5", "weight=7.6"),
        ("maxweight=3500 kg", "weight=3.4", "weight=3.6"),
        ("maxweight:hgv=10 st,maxweight=30", "weight=9", "weight=9.1"),
        ("maxheight=12'6&quot;", "height=3.8", "height=3.82"),
        ("maxheight:physical=3.5 m,maxweight=1", "height=3.5", "height=3.6"),
        ("maxwidth=2.2,maxwidth:bus=1", "width=2.2", "width=2.5"),
    ] {
        assert_eq!([is_closed(limit, fits), is_closed(limit, exceeds)], [false, true], "{limit}");
    }
    assert!(!is_closed("maxheight=default", "height=4"));
    assert_noted(with_west("maxweight=7.5"), "", "set --weight");
    let fleet = scratch("sized-fleet.csv", "id,kind,weight\nA,large,26\nB,small,5\n");
    let map = read(with_west("maxweight=7.5"), &format!("fleet={}", fleet.display()));
    assert_eq!(map.arcs()[0].closed_to, ["large"]);
    let low = fixture_text("crossroads.osm")
        .replace(&tags("barrier=bollard"), &tags("barrier=height_restrictor,maxheight=2"));
    assert_eq!(read(low, "height=3").arcs()[4].closed_to, ["lorry"]);
}

#[test]
fn each_lane_is_a_task_and_keeps_the_turn_rules() {
    let west = |lanes: &str, options: &str| {
        let map = read(with_west(lanes), &format!("lanes depot=2 skip-unreachable {options}"));
        let arcs = map.arcs().iter().filter(|arc| arc.id.as_deref() == Some("12"));
        let course = |arc: &hdcarp::Arc| {
            if arc.two_way {
                '='
            } else if arc.from.as_str() == "2" {
                '>'
            } else {
                '<'
            }
        };
        (arcs.map(course).collect::<String>(), map.turns().len())
    };
    for (lanes, arcs, bans) in [
        ("", "><", 1),
        ("lanes=1", "=", 1),
        ("lanes=4", ">><<", 2),
        ("lanes=3", "><=", 2),
        ("lanes=3,lanes:backward=1", ">><", 2),
        ("lanes=5,lanes:both_ways=1,lanes:forward=3", ">>><=", 4),
        ("lanes=many", "><", 1),
    ] {
        assert_eq!(west(lanes, ""), (arcs.to_owned(), bans), "{lanes}");
    }
    assert_eq!(west("lanes=1", "both-directions"), ("><".to_owned(), 1));
    let table = "from,to,time,oneway,Num Lanes\na,b,1,-1,2\na,b,1,yes,\n";
    assert_eq!(
        [sketch(&read(table, "lanes")), sketch(&read(table, ""))],
        ["b>a:1 b>a:1 a>b:1", "b>a:1 a>b:1"]
    );
    assert_refused(table.replace(",2\n", ",1e9\n"), "lanes", "is not a number of lanes");
}

#[test]
fn both_directions_renumbers_turns_and_headings() {
    let file = r#"{"depot":"a","vehicles":[{"heading":{"arc":0,"reversed":true}}],"turns":[{"from":0,"via":"b","to":1,"time":2}],
        "arcs":[{"from":"a","to":"b","time":1,"class":1,"two_way":true},{"from":"c","to":"b","time":1,"class":1,"two_way":true}]}"#;
    let both = read(file, "both-directions");
    assert_eq!(sketch(&both), "a>b:1 b>a:1 c>b:1 b>c:1");
    assert_eq!(both.turns(), [hdcarp::Turn::timed(0, "b", 3, 2.0)]);
    assert_eq!(both.vehicles()[0].heading.map(|heading| (heading.arc, heading.reversed)), Some((1, false)));
    assert_refused(file.replace(r#""via":"b""#, r#""via":"c""#), "both-directions", "do not meet");
}
