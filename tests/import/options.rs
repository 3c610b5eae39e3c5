use crate::writers::Grid;
use crate::{assert_noted, assert_refused, fixture, import, read, sketch};
use hdcarp::{Arc, Import, Instance};

#[test]
fn every_format_is_told_by_its_content_and_takes_the_fleet_s_options() {
    let grid = Grid { side: 4 };
    for (format, bytes) in grid.files() {
        let town = read(&bytes, "vehicles=3 capacity=77 depot=5 count_return");
        assert_eq!(town.arcs().iter().filter(|arc| arc.class == 1).count(), grid.streets().len(), "{format}");
        assert_eq!((town.vehicles().len(), town.capacity(), town.depot()), (3, Some(77.0), Some(&5.into())));
        assert!(town.counts_return());
        assert_eq!(Instance::from_bytes(town.to_json().as_bytes()).unwrap(), town, "{format}");
    }
}

#[test]
fn an_instance_file_passes_through_unchanged_and_without_notes() {
    for name in ["instance_v1.json", "matrix_v1.json", "village.npz"] {
        let imported = import(fixture(name), "").unwrap();
        assert_eq!((Ok(imported.instance), imported.notes), (Instance::from_bytes(&fixture(name)), vec![]));
    }
    assert_noted(fixture("instance_v1.json"), "vehicles=1", "replaces the vehicles");
    assert_noted(fixture("instance_v1.json"), "speed=30", "--speed has no effect");
    assert_refused(r#"{"depot": 0, "arcs": []}"#, "", "`vehicles`");
}

#[test]
fn both_directions_keeps_each_direction_s_times() {
    let both = read(fixture("instance_v1.json"), "both-directions");
    assert_eq!(sketch(&both), "yard>7:0 7>mill:1 mill>yard:2 yard>mill:2 007>island:0");
    assert_eq!(both.arcs()[2], Arc::new("mill", "yard", 2.0).class(2).service(4.0).demand(5.0));
    assert_eq!(both.arcs()[3], Arc::new("yard", "mill", 2.5).class(2).service(4.5).demand(5.0));
}

#[test]
fn a_depot_is_a_node_before_it_is_a_point() {
    let table = "from;to;time\n0,1;2,3;1\n2,3;0,1;1\n";
    assert_eq!(read(table, "depot=2,3").depot(), Some(&"2,3".into()));
    assert_refused(table, "depot=4,5", "no coordinates");
    assert_refused(table, "depot=yard", "unknown node \"yard\"");
}

#[test]
fn methods_and_names_set_the_same_options() {
    let typed = Import::new().class_field("name").class_map([("Side", 1)]).depot_near(10.0, 50.0).vehicles(2);
    let typed = typed.capacity(3.0).both_directions(true).skip_unreachable(true).count_return(true);
    let named = "class-field=name class-map=Side=1 depot=10,50 vehicles=2 capacity=3 both-directions \
        skip-unreachable count-return";
    assert_eq!(typed.read(&fixture("village.geojson")), import(fixture("village.geojson"), named));
}

#[test]
fn a_malformed_option_names_its_flag() {
    let options = "vehicles=0 vehicles=1.5 capacity=-1 capacity=nan speed=0 snap=inf class-map=a class-map=a=b \
        columns=colour=x encoding=morse decimal=dot length-unit=ell direction=up count-return=maybe sped=3 \
        crs=mars speed-unit=fast weight=0 height=tall";
    for option in options.split(' ') {
        assert_refused("", option, &format!("--{}: ", option.split('=').next().unwrap()));
    }
}

#[cfg(feature = "cli")]
#[test]
fn convert_saves_the_instance_and_never_over_its_source() {
    let (map, saved) =
        (crate::scratch("map.json", fixture("village.geojson")), crate::scratch("saved.json", ""));
    let convert = |output: &std::path::Path| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_hdcarp"));
        command.arg("convert").arg(&map).args(["--depot", "1", "--output"]).arg(output).output().unwrap()
    };
    let done = convert(&saved);
    assert!(String::from_utf8(done.stderr).unwrap().contains("note: planning for one vehicle"));
    assert_eq!(Instance::load(&saved).unwrap(), read(fixture("village.geojson"), "depot=1"));
    assert_eq!(convert(&map).status.code(), Some(2));
    assert_eq!(std::fs::read(&map).unwrap(), fixture("village.geojson"));
}
