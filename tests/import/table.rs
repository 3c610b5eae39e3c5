use crate::{assert_near, assert_noted, assert_refused, fixture_text, read, scratch, sketch};
use hdcarp::{Arc, Crs, Import, Instance};

#[test]
fn a_table_as_spreadsheets_save_it() {
    let mut expected = Instance::builder();
    expected.depot("yard").vehicles(1);
    expected
        .arc(Arc::new("yard", "mill", 2.5).name("Mühlweg").class(1).service(4.25).demand(1200.5).two_way());
    expected.arc(Arc::new("mill", 7, 1.5).name("Church, Upper").class(2).service(3.0).demand(4.0));
    let expected = expected.arc(Arc::new(7, "yard", 3.0).name("Back Lane")).build().unwrap();

    let plain = fixture_text("village.csv");
    let german = "sep=;\r\nWinterdienst;;\r\n\r\nFrom;TO;Name;Time (min);Class;Service;Demand;Two Way;\r\n\
        yard;mill;Mühlweg;2,5;1,0;4,25;1.200,5;WAHR;\r\n;;;;;;;;\r\n \
        mill ;7;Church, Upper;1,5;2;3;4;FALSCH;\r\n7,0;yard;Back Lane;3;;;;FALSCH;";
    let tabs = plain.replace(',', "\t").replace("h\t U", "h, U");
    let files: [Vec<u8>; 7] = [
        plain.clone().into(),
        format!("\u{FEFF}{}", plain.replace('\n', "\r")).into(),
        plain.replace("1200.5", "\"1,200.5\"").into(),
        plain.replace("\n7,", &format!("\n# More\n{}\n7,", plain.lines().next().unwrap())).into(),
        german.into(),
        german.chars().map(|c| c as u8).collect(),
        format!("\u{FEFF}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for (index, file) in files.iter().enumerate() {
        let in_minutes = file.windows(5).any(|word| word == b"(min)");
        assert_eq!(
            Ok(read(file, "")),
            expected.to_builder().times_in_minutes(in_minutes).build(),
            "file {index}"
        );
    }
    assert_noted(&files[5], "", "windows-1252");
}

#[test]
fn what_is_ambiguous_takes_an_option() {
    let time = |text: &str, options| read(text, options).arcs()[0].time;
    assert_refused("from;to;time\na;a;1.234\n", "", "line 2: \"time\": \"1.234\" can be read in two ways");
    assert_refused("from,to,time\na,a,\"1,234\"\n", "", "--decimal");
    assert_eq!(time("from;to;time\na;a;1.234\n", "decimal=comma"), 1234.0);
    assert_eq!(time("from;to;time\na;a;1.234\na;a;0.125\n", ""), 1.234);
    assert_eq!(time("from;to;time\na;a;1.234\na;a;2,5\n", ""), 1234.0);
    assert_eq!(time("from,to,time\na,a,1.234\n", ""), 1.234);
    assert_refused("from;to;time\na;a;1.5\na;a;2,5\n", "", "line 3");

    let cyrillic = b"from,to,time,name\na,a,1,\xCC\xE8\xF0\xE0\n";
    assert_refused(cyrillic, "", "--encoding");
    assert_eq!(read(cyrillic, "encoding=windows-1251").arcs()[0].name.as_deref(), Some("Мира"));
}

#[test]
fn columns_directions_and_lengths() {
    let trails = "node1,node2,distance,required\na,b,2,1\nb,c,1,0\n";
    assert_eq!(sketch(&read(trails, "")), "a=b:1 b=c:0");
    assert_near(read(trails, "").arcs()[0].time, 3.0);
    assert_near(read(trails, "length-unit=mi").arcs()[0].demand, 3.218_688);
    assert_near(read(trails.replace("distance", "Length (m)"), "").arcs()[0].demand, 0.002);
    assert_noted(trails, "", "taken to be in km");

    let own = "Von,Nach,Dauer,Stufe\na,b,2,A\n";
    let columns = "columns=from=von,to=nach,time=dauer class-field=Stufe class-map=A=3";
    assert_refused(own, "", "--columns from=NAME,to=NAME");
    assert_refused(own, columns, "set --direction both");
    assert_eq!(sketch(&read(own, &format!("{columns} direction=both"))), "a=b:3");
    assert_eq!(sketch(&read("from,to,time,oneway\na,b,1,\na,b,1,-1\na,b,1,Y\n", "")), "a=b:1 b>a:1 a>b:1");
    assert_eq!(sketch(&read("from,to,time,class\na,a,1,gravel\n", "class-field=")), "a>a:1");
}

#[test]
fn no_row_is_lost_silently() {
    for (rows, message) in [
        ("a,a,1,\"Open\na,a,1,Next\n", "line 2: a quote opens here"),
        ("a,a,1,One\r\n\r\na,a,1,5,Two\r\n", "line 4: the row has 5 cells"),
        ("a,a,1,One\na,a,1", "line 3: the file ends in the middle of a row"),
        ("a,,1,One\n", "line 2: \"to\": the cell is empty"),
        ("a,a,,One\n", "neither a time nor a length"),
        ("a,a,NaN,One\n", "\"NaN\" is not a number"),
        ("a,a,-1,One\n", "\"-1\" is not a number, 0 or more"),
        ("", "no streets"),
    ] {
        assert_refused(format!("from,to,time,name\n{rows}"), "", message);
    }
    assert_refused("from,to,time,Time\na,a,1,2\n", "", "two columns are headed");
}

#[test]
fn a_second_table_places_the_nodes() {
    let nodes = "Node;Lat;Lon\nyard;50,5;10\nmill;50,51;10\n";
    let mut import = Import::new().depot_near(10.0, 50.509);
    import.set("nodes", scratch("nodes.csv", nodes).to_str().unwrap()).unwrap();
    let village = import.read(fixture_text("village.csv").as_bytes()).unwrap().instance;
    assert_eq!((village.crs(), village.position(&"yard".into())), (Crs::Wgs84, Some([10.0, 50.5])));
    assert_eq!(village.depot(), Some(&"mill".into()));
    assert_refused(nodes, "", "with --nodes");
}
