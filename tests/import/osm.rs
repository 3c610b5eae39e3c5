use crate::writers::{gzip, pbf_block, pbf_field};
use crate::{assert_near, assert_noted, assert_refused, fixture, fixture_text, read, sketch};
use hdcarp::{Arc, Instance};

/// A street with these tags, beside a service road that leads back.
fn street(tags: &str, options: &str) -> Instance {
    let tag = |tag: &str| tag.split_once('=').map(|(key, value)| format!("<tag k='{key}' v='{value}'/>"));
    let tags: String = tags.split(',').filter_map(tag).collect();
    let way = |id, tags: &str| format!("<way id='{id}'><nd ref='1'/><nd ref='2'/>{tags}</way>");
    let nodes = "<node id='1' lon='0' lat='0'/><node id='2' lon='0' lat='0.01'/>";
    read(format!("<osm>{nodes}{}{}</osm>", way(1, &tags), way(2, "<tag k='highway' v='service'/>")), options)
}

#[test]
fn a_village_is_split_at_its_junctions() {
    let text = fixture_text("village.osm");
    let village = read(&text, "");
    assert_eq!(sketch(&village), "1=3:1 3=4:1 3>5:2 5=1:3");
    let [main, _, side, _] = village.arcs() else { panic!() };
    assert_eq!((main.name.as_deref(), side.name.as_deref()), (Some("Mühle & Brücke"), Some("K 7")));
    assert_eq!(main.geometry, [[-1.0, 50.0], [-1.0, 50.001], [-1.0, 50.002]]);
    assert_eq!(side.geometry, [[-1.0, 50.002], [-0.998, 50.002]]);
    assert_near(main.time, 0.222_39 / 48.280_32 * 60.0);
    assert_noted(&text, "", "kept as far as it goes: 1 (10)");
    assert_noted(&text, "", "--ignore-access: 1 (13)");
    assert_eq!(sketch(&read(&text, "class-map=footway=1")), "1=2:0 2=3:0 3=4:0 3>5:0 5=6:0 6=1:0 2=6:1");
    let gap = text.replace(r#"<nd ref="2"/><nd ref="3"/>"#, r#"<nd ref="2"/><nd ref="98"/><nd ref="3"/>"#);
    assert_eq!(sketch(&read(gap, "skip-unreachable depot=3")), "1=2:0 3=4:1 3>5:0 5=1:0");
}

#[test]
fn every_encoding_of_the_village_gives_one_instance() {
    let xml = fixture_text("village.osm");
    let village = read(&xml, "");
    for name in
        ["village.osm.pbf", "village_plain.osm.pbf", "village_located.osm.pbf", "village_overpass.json"]
    {
        assert_eq!(read(fixture(name), ""), village, "{name}");
    }
    assert_eq!(read(gzip(xml.as_bytes()), ""), village);
    let latin: Vec<u8> = xml.replace("UTF-8", "ISO-8859-1").chars().map(|c| c as u8).collect();
    assert_eq!(read(latin, ""), village);
}

#[test]
fn overpass_may_put_positions_on_the_ways() {
    let json = r#"{"elements":[{"type":"way","id":1,"nodes":[1,2,3],"tags":{"highway":"trunk"},
        "geometry":[{"lon":0,"lat":0},{"lon":0,"lat":0.01},null]}]}"#;
    let xml = "<osm><way id='1'><nd ref='1' lon='0' lat='0'/><nd ref='2' lon='0' lat='0.01'/><nd ref='3'/>
        <tag k='highway' v='trunk'/></way></osm>";
    assert_eq!(sketch(&read(json, "")), "1=2:1");
    assert_eq!(read(xml, ""), read(json, ""));
}

#[test]
fn directions_access_and_classes_follow_the_tags() {
    for (tags, expected) in [
        ("highway=primary_link,oneway=yes", "1>2:1"),
        ("highway=secondary,oneway=true", "1>2:2"),
        ("highway=tertiary,oneway=1", "1>2:2"),
        ("highway=residential,oneway=reverse", "2>1:3"),
        ("highway=unclassified,oneway=alternating", "1=2:3"),
        ("highway=living_street,junction=roundabout", "1>2:3"),
        ("highway=trunk,junction=circular", "1>2:1"),
        ("highway=motorway", "1>2:1"),
        ("highway=motorway,oneway=no", "1=2:1"),
        ("highway=road,oneway=yes,oneway:motor_vehicle=false", "1=2:0"),
        ("highway=primary,access=no,motor_vehicle=destination", "1=2:1"),
        ("highway=primary,access=yes,vehicle=agricultural;forestry", ""),
        ("highway=primary,area=yes", ""),
        ("highway=construction", ""),
    ] {
        assert_eq!(sketch(&street(tags, "")), format!("{expected} 1=2:0").trim(), "{tags}");
    }
    assert_eq!(sketch(&street("highway=primary,access=private", "ignore-access")), "1=2:1 1=2:0");
    assert_eq!(sketch(&street("highway=primary,salting=2", "class-field=salting")), "1=2:2 1=2:0");
}

#[test]
fn speeds_follow_the_limits() {
    let speed = |arc: &Arc, serve, reversed| arc.demand / arc.duration(serve, reversed) * 60.0;
    for (tags, options, [forward, backward, serving]) in [
        ("maxspeed=signals", "", [40.0, 40.0, 25.0]),
        ("maxspeed=60", "", [60.0, 60.0, 25.0]),
        ("maxspeed=60", "speed=50", [50.0, 50.0, 25.0]),
        ("maxspeed=none", "", [80.0, 80.0, 25.0]),
        ("maxspeed=50;20", "", [20.0, 20.0, 20.0]),
        ("maxspeed=DE:zone30", "", [30.0, 30.0, 25.0]),
        ("maxspeed=0", "", [40.0, 40.0, 25.0]),
        ("maxspeed=50,maxspeed:backward=30", "", [50.0, 30.0, 25.0]),
        ("maxspeed=50,maxspeed:backward=10,oneway=-1", "", [10.0, 10.0, 10.0]),
    ] {
        let instance = street(&format!("highway=primary,{tags}"), options);
        assert_near(speed(&instance.arcs()[0], false, false), forward);
        assert_near(speed(&instance.arcs()[0], false, true), backward);
        assert_near(speed(&instance.arcs()[0], true, false), serving);
    }
}

#[test]
fn incomplete_and_foreign_files_are_refused() {
    let xml = fixture_text("village.osm");
    assert_refused(xml.replace("</osm>", ""), "", "cut short");
    assert_refused(
        xml.replace("</osm>", "<remark>runtime error: timed out</remark></osm>"),
        "",
        "incomplete",
    );
    assert_refused(xml.replace("50.001", "north"), "", "line 4: node 2");
    assert_refused(xml.replace("<node id=\"", "<node id=\"-"), "", "not their nodes");
    assert_refused("<svg/>", "", "this XML is \"svg\"");
    assert_refused(r#"{"elements": [], "remark": "runtime error: out of memory"}"#, "", "incomplete");
    let newer = pbf_block("OSMHeader", &pbf_field(1, &pbf_field(4, b"OsmSchema-V0.7")));
    assert_refused(newer, "", "OsmSchema-V0.7");
    for whole in [fixture("village.osm.pbf"), gzip(xml.as_bytes())] {
        assert_refused(&whole[..whole.len() - 5], "", "cut short");
    }
    let deleted = xml.replace(r#"<way id="11""#, r#"<way id="11" action="delete""#);
    assert_eq!(sketch(&read(deleted, "")), "1=4:1 5=1:3");
}
