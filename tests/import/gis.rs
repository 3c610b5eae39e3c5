//! The GIS formats besides GeoJSON, and coordinate systems. GDAL wrote the files in `fixtures/hamlet`.

use crate::geojson::layer;
use crate::writers::{Grid, zip};
use crate::{assert_near, assert_noted, assert_refused, fixture, fixture_path, read, sketch};
use hdcarp::{Crs, ErrorKind, Import, Instance};

fn hamlet(extension: &str) -> Vec<u8> {
    fixture(&format!("hamlet/hamlet.{extension}"))
}

fn loose_shapefile(options: Import) -> hdcarp::Imported {
    options.load(fixture_path("hamlet/hamlet.shp")).unwrap()
}

/// The hamlet's shapefile in a zip archive, with each part changed, or left out if that leaves it empty.
fn zipped(change: impl Fn(&str, &mut Vec<u8>)) -> Vec<u8> {
    let parts = ["shp", "shx", "dbf", "prj", "cpg"].map(|extension| {
        let mut bytes = hamlet(extension);
        change(extension, &mut bytes);
        (format!("data/Hamlet.{}", extension.to_uppercase()), bytes)
    });
    zip(parts.into_iter().filter(|(_, bytes)| !bytes.is_empty()))
}

fn name(instance: &Instance, arc: usize) -> &str {
    instance.arcs()[arc].name.as_deref().unwrap_or("")
}

#[test]
fn every_format_of_the_hamlet_gives_one_network() {
    let original = read(hamlet("geojson"), "");
    assert_eq!(sketch(&original), "0=2:1 2=1:1 2>3:2 3=4:0 4=0:0");
    let others =
        ["kml", "kmz", "csv", "geojsons", "geojson.bz2", "shp.zip"].map(|kind| read(hamlet(kind), ""));
    for copy in others.iter().chain([&loose_shapefile(Import::new()).instance, &read(zipped(|_, _| ()), "")])
    {
        assert_eq!((sketch(copy), name(copy, 0)), (sketch(&original), "Mühlweg & Co"));
        assert!(copy.times_in_minutes());
        for (arc, same) in copy.arcs().iter().zip(original.arcs()) {
            assert_near(arc.length.unwrap(), same.length.unwrap());
        }
    }
}

#[test]
fn a_shapefile_keeps_its_projection_and_takes_a_depot_in_either_coordinates() {
    let imported = loose_shapefile(Import::new().depot_near(-111.828, 33.421));
    let map = imported.instance;
    assert_eq!((map.crs(), map.depot()), (Crs::Plane, Some(&"3".into())));
    assert!(map.projection().unwrap().starts_with("+proj=tmerc"));
    assert_eq!(imported.files.len(), 5);
    let [x, y] = map.position(&"1".into()).unwrap();
    assert_eq!(loose_shapefile(Import::new().depot_near(x + 9.0, y)).instance.depot(), Some(&"1".into()));
    assert_refused(zipped(|_, _| ()), "depot=33.42,-111.83", "far from the map");
    assert_eq!(read(zipped(|_, _| ()), "crs=EPSG:2223").projection(), Some("EPSG:2223"));
}

#[test]
fn the_parts_of_a_shapefile_must_agree() {
    let without = |part: &'static str| zipped(move |extension, bytes| bytes.retain(|_| extension != part));
    assert_noted(without("dbf"), "", ".dbf is missing");
    assert_noted(without("prj"), "", "taken to be metres");
    assert_eq!(name(&read(without("cpg"), ""), 0), "Mühlweg & Co");
    assert_eq!(read(without("shx"), ""), read(zipped(|_, _| ()), ""));
    let with = |part: &'static str, change: fn(&mut Vec<u8>)| {
        zipped(move |extension, bytes| {
            if extension == part {
                change(bytes)
            }
        })
    };
    assert_eq!(name(&read(with("cpg", |cpg| *cpg = b"ANSI 1251".into()), ""), 0), "Mьhlweg & Co");
    assert_refused(with("shp", |shp| shp.truncate(200)), "", "cut short");
    assert_refused(with("dbf", |dbf| dbf.truncate(150)), "", "the .dbf file: it is damaged or cut short");
    assert_refused(with("dbf", |dbf| dbf[4] = 2), "", "fewer rows");
    assert_refused(with("shx", |shx| shx.truncate(116)), "", "2 shapes, but its .dbf has 3 rows");
    assert_refused(with("prj", |prj| *prj = b"LOCAL_CS[\"Mine\"]".into()), "", "\"Mine\" is unknown");
    // The first record's count of points.
    assert_refused(with("shp", |shp| shp[148..152].fill(0x7F)), "", "feature 0: the shapefile is damaged");
    let deleted = with("dbf", |dbf| dbf[129] = b'*');
    assert_eq!(name(&read(&deleted, "skip-unreachable"), 0), "Side");
    assert_refused(hamlet("dbf"), "", "give the .shp");
}

#[test]
fn an_archive_of_several_layers_asks_which() {
    let both = zip([("roads.shp", hamlet("shp")), ("rivers.shp", Grid { side: 2 }.shp())]);
    assert_refused(&both, "", r#"--layer: "roads", "rivers""#);
    assert_eq!(read(&both, "layer=Rivers").arcs().len(), 4);
    assert_refused(&both, "layer=rail", "no layer \"rail\"");
    assert_eq!(
        read(zip([("a/readme.txt", vec![]), ("a/b.csv", hamlet("csv"))]), ""),
        read(hamlet("csv"), "")
    );
    assert_refused(zip([("xl/workbook.xml", vec![])]), "", "Excel");
    assert_refused(zip([("city.gdb/a1.gdbtable", vec![])]), "", "ogr2ogr");
}

#[test]
fn coordinate_systems_go_by_any_of_their_names() {
    let mile = [("", "[700000,880000],[705280,880000]")];
    let prj = String::from_utf8(hamlet("prj")).unwrap().replace('"', "\\\"");
    let proj = "+proj=tmerc +lat_0=31 +lon_0=-111.916666667 +k=0.9999 +x_0=213360 +ellps=GRS80 +units=ft";
    let names = ["EPSG:2223", "urn:ogc:def:crs:EPSG:6.6:2223", "epsg:2223+5703", "EPSG/0/2223", &prj, proj];
    let lengths = names.map(|name| read(layer(name, &mile), "").arcs()[0].length.unwrap());
    lengths.iter().for_each(|&length| assert_near(length, lengths[0]));
    assert!((lengths[0] / 1609.344 - 1.0).abs() < 0.003);
    assert_near(read(layer("", &mile), "crs=2223").arcs()[0].length.unwrap(), lengths[0]);
    assert_noted(layer("EPSG:2223", &mile), "length-unit=m", "--length-unit is ignored");
    assert_refused(layer("", &mile), "crs=EPSG:1", "--crs");

    // Trafalgar Square, on a datum that is over 100 m from WGS 84 there; and a datum that PROJ shifts by grids.
    let london = [("", "[530030,180440],[530080,180440]"), ("", "[530080,180440],[530140,180400]")];
    assert_eq!(read(layer("EPSG:27700", &london), "depot=-0.1277,51.5080").depot(), Some(&"0".into()));
    assert_eq!(read(layer("EPSG:26749", &mile), "").projection(), Some("EPSG:26749"));
}

#[test]
fn topojson_joins_reverses_and_scales_its_arcs() {
    let topology = |objects: &str| {
        format!(
            r#"{{"type":"Topology","transform":{{"scale":[0.001,0.002],"translate":[10,50]}},"objects":{{{objects}}},
            "arcs":[[[0,0],[1,0],[1,0]],[[2,1],[0,-1]],[[2,1],[-2,-1]]]}}"#
        )
    };
    let roads = r#""roads":{"type":"GeometryCollection","geometries":[{"type":null},
        {"type":"LineString","id":"A","arcs":[0,-2],"properties":{"priority":2}}]}"#;
    let map = read(topology(roads), "");
    assert_eq!((sketch(&map), map.arcs()[0].id.as_deref()), ("0=1:2".into(), Some("A")));
    assert_eq!(map.arcs()[0].geometry, [[10.0, 50.0], [10.001, 50.0], [10.002, 50.0], [10.002, 50.002]]);
    let both = topology(&format!(r#"{roads},"rivers":{{"type":"MultiLineString","arcs":[[0],[1]]}}"#));
    assert_refused(&both, "", "--layer");
    assert_eq!(sketch(&read(&both, "layer=rivers")), "0=1:1 2=1:1");
    assert_refused(topology(r#""a":{"type":"LineString","arcs":[-4]}"#), "", "feature 0: there is no arc -4");
    let areas = topology(r#""blocks":{"type":"MultiPolygon","arcs":[[[0,-2,2]],[[-3,1,-1]]]}"#);
    assert_eq!(read(&areas, "").arcs().len(), 3);
    assert_noted(&areas, "", "areas but no lines");
}

#[test]
fn esri_json_has_its_own_names_for_everything() {
    let set = |head: &str, geometry: &str| {
        format!(r#"{{{head}"features":[{{"attributes":{{"PRIORITY":2}},"geometry":{{{geometry}}}}}]}}"#)
    };
    let paths = r#""paths":[[[700000,880000,null],[705280,880000,1]]]"#;
    let map = read(set(r#""spatialReference":{"wkid":102649,"latestWkid":2223},"#, paths), "");
    assert_eq!((sketch(&map), map.projection()), ("0=1:2".into(), Some("EPSG:2223")));
    assert_eq!(read(set("", &format!(r#"{paths},"spatialReference":{{"wkid":2223}}"#)), ""), map);
    assert_refused(set(r#""spatialReference":{"wkid":102649},"#, paths), "", "\"102649\" is unknown");
    assert_refused(set("", r#""curvePaths":[]"#), "", "true curves");
}

#[test]
fn a_download_that_says_it_is_incomplete_is_refused() {
    let whole = layer("", &[("", "[0,0],[0,0.01]")]);
    let with = |member: &str| whole.replacen('{', &format!("{{{member},"), 1);
    let next = r#""links":[{"rel":"self"},{"rel":"next"}]"#;
    for member in [r#""exceededTransferLimit":true"#, r#""numberMatched":2"#, r#""totalFeatures":"9""#, next]
    {
        assert_refused(with(member), "", "incomplete");
    }
    for member in [r#""exceededTransferLimit":false"#, r#""totalFeatures":"unknown""#, r#""numberMatched":1"#]
    {
        assert_eq!(read(with(member), ""), read(&whole, ""));
    }
    for answer in [
        r#"{"geometryType":"esriGeometryPolyline","exceededTransferLimit":true,"features":[]}"#,
        r#"{"error":{"code":400,"message":"Unable to complete operation."}}"#,
        r#"{"elements":[{"error":"Too many nodes"}]}"#,
        r#"{"elements":[],"error":"Too many nodes"}"#,
        "<osm><error>Too many nodes</error></osm>",
        "<ows:ExceptionReport/>",
    ] {
        assert_refused(answer, "", "incomplete");
    }
}

#[test]
fn kml_has_its_data_in_several_places() {
    let document = "<k:kml xmlns:k='x'><k:Folder><name>First</name>
        <Placemark id='p'><name>A &amp; B</name><styleUrl>#red</styleUrl>
        <description><![CDATA[<table><tr><th colspan='2'>A</th></tr><tr><td>PRIORITY</td><td>3</td></tr></table>]]></description>
        <MultiGeometry><Point><coordinates>9,9</coordinates></Point>
        <LineString><coordinates> 10, 50 ,0\n10.001,50</coordinates></LineString></MultiGeometry></Placemark></k:Folder>
        <Placemark><ExtendedData><Data name='PRIORITY'><displayName>P</displayName><value>2</value></Data></ExtendedData>
        <gx:Track><gx:coord>10.001 50 0</gx:coord><gx:coord>10.002 50 0</gx:coord></gx:Track></Placemark></k:kml>";
    let map = read(document, "");
    assert_eq!((sketch(&map), name(&map, 0)), ("0=1:3 1=2:2".into(), "A & B"));
    assert_eq!(sketch(&read(document, "class-field=folder class-map=first=1")), "0=1:1 1=2:0");
    assert_eq!(sketch(&read(document, "class-field=style class-map=red=2")), "0=1:2 1=2:0");
    assert_refused(document.replace("10.001,50", "10.001"), "", "line 6: \"10.001\" is not a longitude");
    assert_refused(document.replace("</k:kml>", ""), "", "cut short");
}

#[test]
fn wkt_in_any_spelling() {
    let table = |wkt: &str| format!("name;geom\nA;\"{wkt}\"\n");
    let plain = read(table("LINESTRING (10 50, 10.001 50)"), "");
    for wkt in [
        "linestring(10 50,10.001 50)",
        "SRID=4326;MULTILINESTRING Z (EMPTY, (10 50 1, 1.0001e1 50 2))",
        "LineStringZM (10 50 1 nan,\n10.001 50 1 2)",
        "GEOMETRYCOLLECTION (POINT (1 2), POLYGON ((0 0, 1 1, 0 0)), LINESTRING M (10 50 7, 10.001 50 8))",
    ] {
        assert_eq!(read(table(wkt), ""), plain, "{wkt}");
    }
    assert_eq!(
        read(table("SRID=2223;LINESTRING (700000 880000, 705280 880000)"), "").projection(),
        Some("EPSG:2223")
    );
    crate::scratch("feet.prj", hamlet("prj"));
    let feet =
        Import::new().load(crate::scratch("feet.csv", table("LINESTRING (700000 880000, 705280 880000)")));
    assert_eq!(feet.map(|feet| (feet.instance.arcs()[0].demand.round(), feet.files.len())), Ok((2.0, 2)));
    assert_refused(table("LINESTRING (10 50, 10.001)"), "", "line 2");
    assert_refused(table("0102000020E610"), "", "ST_AsText");
    assert_eq!(
        assert_refused(table("CIRCULARSTRING (0 0, 1 1, 2 0)"), "", "ogr2ogr"),
        ErrorKind::Unsupported
    );
}

#[test]
fn a_sequence_may_be_spread_over_lines_and_names_a_damaged_record() {
    let feature =
        "{\"type\":\"Feature\",\n \"geometry\":{\"type\":\"LineString\",\"coordinates\":[[0,0],[0,0.01]]}\n}";
    assert_eq!(read(format!("{feature} \r\n\r\n{feature}\n"), "").arcs().len(), 2);
    assert_eq!(read(format!("\u{1E}{feature}"), "").arcs().len(), 1);
    assert_refused(format!("{feature}\n{}", &feature[..40]), "", "the record from line 4");
}
