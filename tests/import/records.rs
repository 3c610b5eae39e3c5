//! What columns and properties mean: OpenStreetMap's tags, other programs' tables, and the rules of a street.

use crate::geojson::layer;
use crate::{assert_near, assert_noted, assert_refused, import, read, scratch, sketch};

#[test]
fn tags_mean_the_same_however_a_program_stores_them() {
    let street = |properties: &str| {
        let map = read(
            layer("", &[(properties, "[0,0],[0,0.01]"), (r#""highway":"service""#, "[0,0.01],[0,0]")]),
            "",
        );
        (sketch(&map), (map.arcs()[0].length.unwrap() / map.arcs()[0].time * 0.06).round())
    };
    for properties in [
        r#""highway":"secondary","oneway":"-1","maxspeed:hgv":"30","maxspeed":70"#,
        r#""HIGHWAY":"secondary","HGV_FORWARD":"no","maxspeed_backward":30"#,
        r#""highway":"secondary","other_tags":"\"oneway\"=>\"-1\",\"maxspeed\"=>\"30\"""#,
        r#""tags":{"highway":"secondary","vehicle:forward":"no","maxspeed":"DE:zone30"}"#,
        r#""highway":["residential","secondary"],"oneway":"reverse","maxspeed":"['30', '50']""#,
    ] {
        assert_eq!(street(properties), ("1>0:2 1=0:0".into(), 30.0), "{properties}");
    }
    for properties in
        [r#""highway":"steps""#, r#""highway":"primary","access":"private""#, r#""waterway":"river""#]
    {
        assert_eq!(street(properties).0, "0=1:0", "{properties}");
    }
    let geofabrik = [
        (r#""osm_id":1,"fclass":"primary","oneway":"T""#, "[0,0],[0,0.01]"),
        (r#""fclass":"service","oneway":"F""#, "[0,0],[0,0.01]"),
    ];
    assert_eq!(sketch(&read(layer("", &geofabrik), "")), "1>0:1 0>1:0");
    let own = read(layer("", &[(r#""HIGHWAY":"US 25""#, "[0,0],[0,0.01]")]), "");
    assert_eq!((sketch(&own), own.credit()), ("0=1:1".into(), None));
    let table = "from,to,length_m,highway,oneway,junction,service\na,b,9,primary,,roundabout,\nb,a,9,service,,,alley\na,b,9,steps,,,\n";
    assert_eq!(sketch(&read(table, "")), "a>b:1 b=a:0");
}

#[test]
fn osmnx_lists_two_way_streets_twice_in_metres_and_seconds() {
    let table = "u,v,key,osmid,oneway,length,travel_time,geometry\n\
        1,2,0,\"[7, 8]\",False,1111.95,90,\"LINESTRING (0 0, 0 0.01)\"\n\
        1,2,1,9,False,2000,120,\n\
        2,1,0,\"[8, 7]\",False,1111.9499,90,\"LINESTRING (0 0.01, 0 0)\"\n\
        2,1,1,9,False,2000,120,\n\
        2,1,2,5,True,2000,120,\n";
    let map = read(table, "");
    assert_eq!(sketch(&map), "1=2:1 1=2:1 2>1:1");
    assert_eq!((map.arcs()[0].time, map.arcs()[1].demand, map.times_in_minutes()), (1.5, 2.0, true));
    assert_eq!((map.position(&"2".into()), map.credit().is_some()), (Some([0.0, 0.01]), true));
}

#[test]
fn pgrouting_has_a_cost_for_each_direction() {
    let table = "source,target,cost,reverse_cost\n1,2,3,4\n1,2,-1,5\n1,2,6,-6\n1,2,-1,-1\n";
    let map = read(table, "");
    assert_eq!(sketch(&map), "1=2:1 2>1:1 1>2:1");
    let times: Vec<_> = map.arcs().iter().map(|arc| (arc.time, arc.reverse_time)).collect();
    assert_eq!(
        (&times[..], map.times_in_minutes()),
        (&[(3.0, Some(4.0)), (5.0, None), (6.0, None)][..], false)
    );
    assert_noted(table, "", "forbid every direction: 1 (row 4)");
    let osm2pgrouting = "gid,length,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,oneway,priority\n\
        1,0.01,1000,1,2,0.01,0.01,60,120,0,UNKNOWN,1.15\n";
    let map = read(osm2pgrouting, "");
    assert_eq!((map.arcs()[0].time, map.arcs()[0].reverse_time, map.arcs()[0].demand), (1.0, Some(2.0), 1.0));
    let lines = [
        (r#""cost":-1,"reverse_cost":2"#, "[0,0],[0,0.01]"),
        (r#""cost":1,"reverse_cost":1"#, "[0,0],[0,0.01]"),
    ];
    assert_eq!(sketch(&read(layer("", &lines), "")), "1>0:1 0=1:1");
}

#[test]
fn a_speed_limit_takes_its_unit_from_its_cell_the_flag_or_its_heading() {
    let kmh = |heading: &str, cell: &str, options| {
        60.0 / read(format!("from,to,km,{heading}\na,a,1,{cell}\n"), options).arcs()[0].time
    };
    for (heading, cell, options) in [
        ("Speed Limit (mph)", "25", ""),
        ("SPEED_MPH", "25", ""),
        ("maxspeed", "25", "speed-unit=mph"),
        ("posted", "25 MPH", "columns=speed=posted"),
        ("v_mph", "25", "columns=speed=v_mph"),
        ("speed_kph", "40.2336", ""),
    ] {
        assert_near(kmh(heading, cell, options), 40.2336);
    }
    assert_near(kmh("speed", "25", ""), 40.0);
}

#[test]
fn lines_beside_nodes_and_lengths_only_draw_the_streets() {
    let table = "from,to,length,oneway,WKT\na,b,3650,no,\"LINESTRING (0 0, 0 0.01)\"\nc,b,3650,no,\"LINESTRING (0 0.01, 0 0.02)\"\n";
    let map = read(table, "");
    assert_eq!((sketch(&map), map.position(&"c".into())), ("a=b:1 c=b:1".into(), Some([0.0, 0.02])));
    assert_near(map.arcs()[0].demand, 1.112_52);
    assert_noted(table, "", "in ft, as its lines show");
}

#[test]
fn fields_say_who_may_serve_or_enter_a_street_and_when() {
    let fleet = format!("fleet={}", scratch("kinds.csv", "id,kind\nA,large\nB,small\n").display());
    let table =
        "from,to,time,Served By,closed_to,earliest,latest\na,a,1,small; A,,1:30,200\na,a,1,,large,,\n";
    let map = read(table, &fleet);
    let [first, second] = map.arcs() else { panic!() };
    assert_eq!(
        (first.served_by.clone(), first.earliest, first.latest),
        (Some(vec!["small".into(), "A".into()]), Some(90.0), Some(200.0))
    );
    assert_eq!((&second.served_by, &second.closed_to[..]), (&None, &["large".to_owned()][..]));
    let lines = layer("", &[(r#""crew":["B"],"by":50"#, "[0,0],[0,0.01]")]);
    let map = read(lines, &format!("{fleet} columns=served_by=crew,latest=by"));
    assert_eq!((map.arcs()[0].served_by.clone(), map.arcs()[0].latest), (Some(vec!["B".into()]), Some(50.0)));
    assert_refused(table.replace("1:30", "dawn"), &fleet, "line 2: \"earliest\": \"dawn\" is not a time");
    assert_refused(table, "", "served_by");
}

#[test]
fn notes_that_change_the_plan_come_first_and_addresses_are_no_directions() {
    let lines = [
        (r#""priority":1,"PreDir":"N","TRAFDIR":"FT""#, "[0,0],[0,0.01]"),
        (r#""colour":"red""#, "[0,0],[0,0.01]"),
    ];
    let notes = import(layer("", &lines), "").unwrap().notes;
    assert!(notes[0].contains("--oneway-field \"TRAFDIR\"") && notes[1].contains("blank"), "{notes:#?}");
    assert!(notes[notes.len() - 1].starts_with("ignored"), "{notes:#?}");
}

#[test]
fn remarks_and_quotes_in_a_table() {
    let names =
        |text: &str| read(text, "").arcs().iter().map(|arc| arc.name.clone().unwrap()).collect::<Vec<_>>();
    assert_eq!(
        names("from,to,time,name\n# it's \"open\na,a,1,12\" Main\n #a,a,1,Out\na,a,1,\"The \"\"Y\"\"\" \n"),
        ["12\" Main", "The \"Y\""]
    );
    assert_eq!(names("name,from,to,time\n#1,a,a,1\n#2,a,a,1\n"), ["#1", "#2"]);
    assert_noted("from,to,time\na,a,1\n#a,a,2\n", "", "start with #: 1");
    for rows in ["a,a,1,\"One\na,a,1,Two\"\n", "a,a,1,\"One\na,a,1\na,a,1,\"Three\"\n", "a,a,1,\"One"] {
        assert_refused(format!("from,to,time,name\n{rows}"), "", "line 2: a quote opens here");
    }
}
