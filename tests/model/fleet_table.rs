//! A table with a row per vehicle.

use crate::flags::{crossroads, has_note, import};
use hdcarp::{Arc, Imported, Result, Vehicle};
use std::sync::atomic::{AtomicUsize, Ordering};

fn with_fleet(table: &str) -> Result<Imported> {
    static FILES: AtomicUsize = AtomicUsize::new(0);
    let name = format!("fleet-{}-{}.csv", std::process::id(), FILES.fetch_add(1, Ordering::Relaxed));
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, table).unwrap();
    let imported =
        import(crossroads().arc(Arc::new("n", 7, 1.0).two_way()), &[("fleet", path.to_str().unwrap())]);
    std::fs::remove_file(path).unwrap();
    imported
}

#[test]
fn every_field_has_a_column() {
    let table = "id,kind,start,ends,ready,capacity,shift,used,heading,drive_factor,service_factor,colour\n\
        T1,small,c,n|e,5,8,60,2,1 reversed,1.5,2,red\n\
        T2,,\"8,1\",anywhere,,,,,,,,\n\
        ,big,7.0,w,,,,,,,,\n";
    let first = Vehicle::new().id("T1").kind("small").start("c").ends(["n", "e"]).ready(5.0).capacity(8.0);
    let expected = [
        first.shift(60.0).used(2.0).heading(1, true).drive_factor(1.5).service_factor(2.0),
        Vehicle::new().id("T2").start("e").ends_anywhere(),
        Vehicle::new().kind("big").start(7).end("w"),
    ];
    let imported = with_fleet(table).unwrap();
    assert_eq!(imported.instance.vehicles(), expected);
    assert!(has_note(&imported, r#"ignored "colour""#));
}

#[test]
fn a_spreadsheets_habits_are_understood() {
    let table = "\u{feff}Vehicle\r\n\r\nTruck;Type;Count;Depot;Start time;Shift (h);Capacity (t)\r\n\
        Mog; small ;2;n;05:30;7,5;4,5\r\n# spare\r\nMack;big;1;;;90 min;12 t\r\nOld;big;0;;;;\r\n";
    let small = Vehicle::new().kind("small").start("n").end("n").ready(330.0).shift(450.0).capacity(4.5);
    let big = Vehicle::new().id("Mack").kind("big").shift(90.0).capacity(12.0);
    assert_eq!(
        with_fleet(table).unwrap().instance.vehicles(),
        [small.clone().id("Mog-1"), small.id("Mog-2"), big]
    );
    assert_eq!(with_fleet("id\nA\nB\n").unwrap().instance.vehicles().len(), 2);
}

#[test]
fn faults_are_named_and_placed() {
    for (table, words) in [
        ("a,b\n1,2\n", "needs a row of headings"),
        ("id,kind\n", "no vehicles"),
        ("id,kind,ID\nA,b,C\n", r#"two columns are headed "ID""#),
        ("id,kind\nA,x\nA,y\n", r#"line 3: two vehicles have the id "A""#),
        ("id,capacity\nA,lots\n", r#"line 2: "capacity": "lots" is not a number"#),
        ("id,drive factor\nA,0\n", r#""drive factor": "0" is not a factor above 0"#),
        ("id,weight\nA,-3\n", "0 or more"),
        ("id,count\nA,1.5\n", "whole number"),
        ("id,count\nA,99999999999\n", "too many vehicles"),
        ("id,end\nA,moor\n", r#"vehicle 0 ("A"): `end`: "moor" is an unknown node"#),
    ] {
        let error = with_fleet(table).unwrap_err().to_string();
        assert!(error.starts_with("--fleet") && error.contains(words), "{words}: {error}");
    }
}
