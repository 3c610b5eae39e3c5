use crate::{assert_near, assert_noted, assert_refused, fixture_text, read, sketch};
use hdcarp::{Crs, ErrorKind};

/// Features from their properties and coordinates, both without the outer brackets.
pub fn layer(crs: &str, lines: &[(&str, &str)]) -> String {
    let feature = |(properties, points): &(&str, &str)| {
        format!(
            r#"{{"properties":{{{properties}}},"geometry":{{"type":"LineString","coordinates":[{points}]}}}}"#
        )
    };
    let crs = if crs.is_empty() { "null".into() } else { format!(r#"{{"properties":{{"name":"{crs}"}}}}"#) };
    let features = lines.iter().map(feature).collect::<Vec<_>>().join(",");
    format!(r#"{{"type":"FeatureCollection","crs":{crs},"features":[{features}]}}"#)
}

fn in_metres(lines: &[&str], options: &str) -> String {
    let lines: Vec<_> = lines.iter().map(|&points| ("", points)).collect();
    sketch(&read(layer("", &lines), &format!("length-unit=m skip-unreachable depot=0 {options}")))
}

#[test]
fn a_village_as_a_gis_saves_it() {
    let text = fixture_text("village.geojson");
    let village = read(&text, "");
    assert_eq!(sketch(&village), "0=3:1 3=1:1 3>2:2 2=4:0 4=0:0");
    let [lower, _, side, ..] = village.arcs() else { panic!() };
    assert_eq!((lower.id.as_deref(), lower.name.as_deref()), (Some("H"), Some("Mühlweg")));
    // A thousandth of a degree of latitude is 111.195 m.
    assert_near(lower.demand, 0.111_195);
    assert_near(lower.time, 0.111_195 / 40.0 * 60.0);
    assert_near(lower.service.unwrap(), 0.111_195 / 25.0 * 60.0);
    assert_eq!(
        (side.id.as_deref(), &side.geometry[..]),
        (Some("1"), &[[10.000005, 50.001], [10.002, 50.001]][..])
    );
    assert_eq!(village.crs(), Crs::Wgs84);
    assert_noted(&text, "", "without geometry: 2 (3, 4)");

    let tuned = read(&text, "speed=20 service-speed=10 demand-per-km=50");
    assert_near(tuned.arcs()[0].time, 2.0 * lower.time);
    assert_near(tuned.arcs()[0].service.unwrap(), 4.0 * lower.time);
    assert_near(tuned.arcs()[0].demand, 50.0 * lower.demand);
}

#[test]
fn lines_are_joined_where_they_end_or_share_a_point_but_not_where_they_cross() {
    let main = "[0,0],[50,0],[100,0]";
    assert_eq!(in_metres(&[main, "[30,0.9],[30,40]"], ""), "0=2:1 2=1:1 2=3:1");
    assert_eq!(in_metres(&[main, "[30,1.1],[30,40]"], ""), "0=1:1 2=3:0");
    assert_eq!(in_metres(&[main, "[30,1.1],[30,40]"], "snap=2"), "0=2:1 2=1:1 2=3:1");
    assert_eq!(in_metres(&[main, "[30,0],[30,40]"], "snap=0"), "0=2:1 2=1:1 2=3:1");
    assert_eq!(in_metres(&[main, "[30,-40],[30,40]"], ""), "0=1:1 2=3:0", "a bridge");
    assert_eq!(in_metres(&[main, "[50,-40],[50,0],[50,40]"], ""), "0=4:1 4=1:1 2=4:1 4=3:1");
    assert_eq!(in_metres(&[main, "[100,0],[50,0],[0,0]"], ""), "0=1:1 1=0:1", "drawn twice");
    assert_eq!(in_metres(&["[0,0],[50,0],[50,50],[20,50],[20,0]"], ""), "0=1:1 1=1:1", "ends on itself");
    assert_eq!(in_metres(&["[0,0],[50,0],[50,50],[0,0]", "[0,0],[0.1,0.1]"], ""), "0=0:1 0=0:1");
    assert_eq!(
        in_metres(&["[0,0],[29.8,0],[30,0],[30.2,0],[99,0]", "[30,0],[30,9]"], ""),
        "0=2:1 2=1:1 2=3:1"
    );
}

#[test]
fn splitting_keeps_every_metre() {
    let mut dice = crate::hostile::dice(5);
    for _ in 0..100 {
        let lines: Vec<Vec<[f64; 2]>> =
            (0..12).map(|_| (0..4).map(|_| [dice(30) as f64, dice(30) as f64]).collect()).collect();
        let steps = lines.iter().flat_map(|line| line.windows(2));
        let metres: f64 = steps.map(|pair| (pair[0][0] - pair[1][0]).hypot(pair[0][1] - pair[1][1])).sum();
        let text = format!(r#"{{"type":"MultiLineString","coordinates":{lines:?}}}"#);
        let instance = read(text, "length-unit=m skip-unreachable");
        assert_near(instance.arcs().iter().map(|arc| arc.demand).sum(), metres / 1000.0);
    }
}

#[test]
fn projected_coordinates_are_not_read_as_degrees() {
    let kilometre = [("", "[500000,4200000],[500600,4200800]")];
    let utm = read(layer("urn:ogc:def:crs:EPSG::32616", &kilometre), "");
    assert_eq!((utm.crs(), utm.arcs()[0].demand), (Crs::Plane, 1.0));
    assert_noted(layer("", &kilometre), "", "taken to be metres");
    let feet = [("", "[1550000,250000],[1550600,250800]")];
    assert_eq!(read(layer("EPSG:2246", &feet), "length-unit=ft").arcs()[0].demand, 0.3048);
    assert_refused(layer("EPSG:4326", &kilometre), "", "feature 0: the point (500000.0, 4200000.0)");

    // At 60 degrees north, Web Mercator's metres are half a metre long.
    let mercator = read(layer("EPSG:3857", &[("", "[0,8399737.89],[1000,8399737.89]")]), "");
    assert_near(mercator.arcs()[0].geometry[0][1], 60.0);
    assert_near(mercator.arcs()[0].demand, 0.5 * 6371.0088 / 6378.137);

    assert_refused(layer("", &[("", "[47.6,-122.3],[47.7,-122.3]")]), "", "in that order");
    let stray = [("", "[10,50],[10,50.1]"), ("", "[10,50],[10.1,50]"), ("", "[10,50],[10,5000]")];
    assert_refused(layer("", &stray), "", "feature 2");
    assert_eq!(read(layer("", &stray[..2]), "length-unit=ft").crs(), Crs::Wgs84);
    let dateline = read(layer("", &[("", "[179.999,0],[180,0]"), ("", "[-180,0],[-179.999,0]")]), "");
    assert_eq!(sketch(&dateline), "0=1:1 1=2:1");
}

#[test]
fn priorities_and_directions_are_mapped_and_never_guessed() {
    let text = layer(
        "",
        &[
            (r#""Snow":"High","dir":"F""#, "[0,0],[0,0.01]"),
            (r#""Snow":" low ","dir":"T""#, "[0,0],[0,0.01]"),
        ],
    );
    assert_eq!(sketch(&read(&text, "")), "0=1:1 0=1:1");
    assert_eq!(sketch(&read(&text, "class-field=snow class-map=high=2")), "0=1:2 0=1:0");
    assert_eq!(sketch(&read(&text, "oneway-field=dir oneway-map=F=forward,T=backward")), "0>1:1 1>0:1");
    assert_noted(&text, "class-field=snow class-map=high=1,lwo=2", r#"names "lwo", which no street has"#);
    assert_refused(&text, "oneway-field=dir", "--oneway-map");
    assert_refused(&text, "class-field=snow", r#"feature 0: "Snow": "High" is not a class"#);
    assert_refused(&text, "class-field=ice", r#"no property "ice". The file has: "Snow", "dir""#);
    assert_refused(&text, "class-field=snow class-map=1=1", r#"values are: "high", "low""#);
    assert_refused(&text, "class-map=high=1", "needs --class-field");
}

#[test]
fn streets_out_of_reach_are_explained_or_listed() {
    let text = layer(
        "",
        &[
            (r#""name":"Isle""#, "[1,0],[1,0.01]"),
            (r#""name":"Main""#, "[0,0],[0,0.01]"),
            (r#""name":"High""#, "[0,0.01],[0,0.02]"),
            (r#""name":"Trap","oneway":true"#, "[0,0],[0.01,0]"),
        ],
    );
    for part in [
        "2 of 4",
        "\"Isle\"",
        "\"Trap\"",
        "2 pieces",
        "cut off 1",
        "priority streets only",
        "--skip-unreachable",
    ] {
        assert_eq!(assert_refused(&text, "", part), ErrorKind::Infeasible);
    }
    let skipped =
        |options| read(&text, options).arcs().iter().map(|arc| arc.skipped_class).collect::<Vec<_>>();
    assert_eq!(skipped("skip-unreachable"), [1, 0, 0, 1]);
    assert_eq!(skipped("skip-unreachable depot=1.0001,0"), [0, 1, 1, 1]);
    assert_noted(&text, "skip-unreachable", "left out 2 of 4");
    assert_refused(&text, "keep-stranded", "2 pieces");
    let trap = layer("", &[(r#""oneway":true"#, "[0,0],[0.01,0]")]);
    assert_refused(&trap, "", "cut off 1");
    assert_noted(&trap, "keep-stranded", "has no plan yet");
    assert_refused(&text, "depot=0.01,40", "far from the map");
}

#[test]
fn malformed_geometry_names_its_feature() {
    for points in ["[0,0],[1]", "[0,0],[[1,1]]", "[0,0],[null,1]", r#"[0,0],["NaN",1]"#, "0,0"] {
        assert_refused(layer("", &[("", "[0,0],[0,1]"), ("", points)]), "", "feature 1");
    }
    assert_refused(layer("", &[]), "", "no streets");
}
