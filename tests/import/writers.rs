//! A square grid of streets in every format, for tests and for the reading benchmark.

use flate2::{Compression, write::GzEncoder};
use hdcarp::{Arc, Instance};
use std::io::{Cursor, Write};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(files: impl IntoIterator<Item = (impl ToString, Vec<u8>)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(name.to_string(), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// An array in version `major` of the `.npy` format.
pub fn npy(major: u8, descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape}, }}\n");
    let length = &(header.len() as u32).to_le_bytes()[..if major == 1 { 2 } else { 4 }];
    [b"\x93NUMPY", &[major, 0][..], length, header.as_bytes(), data].concat()
}

pub fn npy_table(rows: &[[f64; 6]]) -> Vec<u8> {
    let data: Vec<u8> = rows.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect();
    npy(1, "<f8", &format!("({}, 6)", rows.len()), &data)
}

/// An archive for one vehicle of capacity 100.
pub fn npz(req: &[u8], nonreq: &[u8], method: zip::CompressionMethod) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let [vehicles, capacity] = [1, 100].map(|value| npy(1, "|u1", "()", &[value]));
    for (name, array) in [("req", req), ("nonreq", nonreq), ("M", &vehicles), ("C", &capacity)] {
        let options = zip::write::SimpleFileOptions::default().compression_method(method);
        archive.start_file(format!("{name}.npy"), options).unwrap();
        archive.write_all(array).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn varint(value: usize) -> Vec<u8> {
    if value < 0x80 { vec![value as u8] } else { [vec![value as u8 | 0x80], varint(value >> 7)].concat() }
}

pub fn pbf_field(number: usize, bytes: &[u8]) -> Vec<u8> {
    [&varint(number << 3 | 2), &varint(bytes.len()), bytes].concat()
}

pub fn pbf_number(number: usize, value: usize) -> Vec<u8> {
    [varint(number << 3), varint(value)].concat()
}

pub fn pbf_block(kind: &str, blob: &[u8]) -> Vec<u8> {
    let header = [pbf_field(1, kind.as_bytes()), pbf_number(3, blob.len())].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, blob].concat()
}

/// `side` by `side` junctions, a thousandth of a degree apart.
pub struct Grid {
    pub side: usize,
}

impl Grid {
    pub fn streets(&self) -> Vec<[usize; 2]> {
        let side = self.side;
        let east = (0..side * side).filter(|node| node % side + 1 < side).map(|node| [node, node + 1]);
        east.chain((side..side * side).map(|node| [node - side, node])).collect()
    }

    fn point(&self, node: usize) -> [f64; 2] {
        [node % self.side, node / self.side].map(|steps| steps as f64 / 1000.0)
    }

    fn nodes_as(&self, write: impl Fn(usize, [f64; 2]) -> String, between: &str) -> String {
        (0..self.side * self.side).map(|node| write(node, self.point(node))).collect::<Vec<_>>().join(between)
    }

    fn streets_as(&self, write: impl Fn(usize, [usize; 2]) -> String, between: &str) -> String {
        self.streets()
            .into_iter()
            .enumerate()
            .map(|(id, ends)| write(id, ends))
            .collect::<Vec<_>>()
            .join(between)
    }

    pub fn files(&self) -> Vec<(&'static str, Vec<u8>)> {
        let csv = "from;to;time;two_way\n".to_owned()
            + &self.streets_as(|_, [a, b]| format!("{a};{b};1,5;yes\n"), "");
        vec![
            ("instance JSON", self.instance().into()),
            ("npz", self.npz()),
            ("GeoJSON", self.geojson().into()),
            ("GeoJSON sequence", self.features("\n").into()),
            ("TopoJSON", self.topojson().into()),
            ("Esri JSON", self.esri().into()),
            ("shapefile", self.shp()),
            ("shapefile, zipped", zip([("grid.shp", self.shp()), ("grid.dbf", self.dbf())])),
            ("KML", self.kml().into()),
            ("KMZ", zip([("doc.kml", self.kml().into())])),
            ("CSV with WKT", self.wkt().into()),
            ("OSM XML", self.xml().into()),
            ("OSM XML, gzipped", gzip(self.xml().as_bytes())),
            ("OSM XML, bzip2", bzip2(self.xml().as_bytes())),
            ("OSM PBF", self.pbf()),
            ("Overpass JSON", self.overpass().into()),
            ("CSV", csv.into()),
            ("CARPLIB", self.carplib().into()),
            ("turn penalties", self.turn_penalties().into()),
        ]
    }

    fn instance(&self) -> String {
        let mut builder = Instance::builder();
        for [from, to] in self.streets() {
            builder.arc(Arc::new(from, to, 1.5).class(1).service(2.5).demand(0.1).two_way());
        }
        builder.depot(0).vehicles(1).build().unwrap().to_json()
    }

    fn npz(&self) -> Vec<u8> {
        let table = |row: fn(f64, f64) -> [f64; 6]| {
            npy_table(&self.streets().iter().map(|&[a, b]| row(a as f64, b as f64)).collect::<Vec<_>>())
        };
        let (there, back) =
            (table(|a, b| [a, b, 0.0, 1.0, 2.5, 1.5]), table(|a, b| [b, a, 0.0, 0.0, 0.0, 1.5]));
        npz(&there, &back, zip::CompressionMethod::Deflated)
    }

    fn features(&self, between: &str) -> String {
        let feature = |id, ends: [usize; 2]| {
            let geometry =
                format!(r#"{{"type":"LineString","coordinates":{:?}}}"#, ends.map(|end| self.point(end)));
            format!(r#"{{"type":"Feature","properties":{{"name":"Street {id}"}},"geometry":{geometry}}}"#)
        };
        self.streets_as(feature, between)
    }

    fn geojson(&self) -> String {
        format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, self.features(",\n"))
    }

    fn line(&self, ends: [usize; 2]) -> [[f64; 2]; 2] {
        ends.map(|end| self.point(end))
    }

    fn topojson(&self) -> String {
        let geometry =
            |id, _| format!(r#"{{"type":"LineString","arcs":[{id}],"properties":{{"name":"Street {id}"}}}}"#);
        let (geometries, arcs) = (
            self.streets_as(geometry, ","),
            self.streets_as(|_, ends| format!("{:?}", self.line(ends)), ","),
        );
        format!(
            r#"{{"objects":{{"grid":{{"type":"GeometryCollection","geometries":[{geometries}]}}}},"arcs":[{arcs}]}}"#
        )
    }

    fn esri(&self) -> String {
        let feature = |id, ends| {
            format!(
                r#"{{"attributes":{{"name":"Street {id}"}},"geometry":{{"paths":[{:?}]}}}}"#,
                self.line(ends)
            )
        };
        format!(r#"{{"spatialReference":{{"wkid":4326}},"features":[{}]}}"#, self.streets_as(feature, ","))
    }

    fn kml(&self) -> String {
        let placemark = |id, ends| {
            let [[a, b], [c, d]] = self.line(ends);
            format!(
                "<Placemark><name>Street {id}</name><LineString><coordinates>{a},{b} {c},{d}</coordinates></LineString></Placemark>"
            )
        };
        format!("<kml>{}</kml>", self.streets_as(placemark, "\n"))
    }

    fn wkt(&self) -> String {
        let row = |id, ends| {
            let [[a, b], [c, d]] = self.line(ends);
            format!("\"LINESTRING ({a} {b}, {c} {d})\",Street {id}\n")
        };
        "WKT,name\n".to_owned() + &self.streets_as(row, "")
    }

    /// With its bounding boxes left at 0.
    pub fn shp(&self) -> Vec<u8> {
        let record = |(id, ends): (usize, [usize; 2])| {
            let head = [id as u32 + 1, 40].map(u32::to_be_bytes);
            let counts = [3, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 0].map(u32::to_le_bytes);
            let points = self.line(ends).map(|point| point.map(f64::to_le_bytes));
            [head.as_flattened(), counts.as_flattened(), points.as_flattened().as_flattened()].concat()
        };
        let records: Vec<u8> = self.streets().into_iter().enumerate().flat_map(record).collect();
        let big = [9994, 0, 0, 0, 0, 0, 50 + records.len() as u32 / 2].map(u32::to_be_bytes);
        [big.as_flattened(), [1000, 3].map(u32::to_le_bytes).as_flattened(), &[0; 64], &records].concat()
    }

    fn dbf(&self) -> Vec<u8> {
        let (count, rows) =
            (self.streets().len() as u32, self.streets_as(|id, _| format!(" Street {id:<9}"), ""));
        let head = [&[3, 99, 1, 1], &count.to_le_bytes()[..], &[65, 0, 17, 0], &[0; 20]].concat();
        [&head[..], b"NAME\0\0\0\0\0\0\0C\0\0\0\0\x10", &[0; 15], b"\r", rows.as_bytes()].concat()
    }

    fn turn_penalties(&self) -> String {
        let mut neighbours = vec![Vec::new(); self.side * self.side];
        for [a, b] in self.streets() {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let at_node = |(via, all): (usize, &Vec<usize>)| {
            all.iter()
                .flat_map(|from| all.iter().map(move |to| format!("{from} {via} {to} 1 L\n")))
                .collect::<String>()
        };
        let turns: String = neighbours.iter().enumerate().map(at_node).collect();
        let (count, edges) =
            (turns.lines().count(), self.streets_as(|_, [a, b]| format!("{a} {b} 1 1 3"), "\n"));
        let nodes = self.nodes_as(|id, [x, y]| format!("{id} 0 0 {x} {y}"), "\n");
        format!(
            "Depot: 0\n#Nodes: {}\n#Nb-Turns: {count}\n--NODES--\n{nodes}\n--EDGES--\n{edges}\n--TURNS--\n{turns}",
            neighbours.len()
        )
    }

    fn xml(&self) -> String {
        let node = |id, [x, y]: [f64; 2]| format!("<node id='{id}' lon='{x}' lat='{y}'/>");
        let way = |id, [a, b]: [usize; 2]| {
            format!("<way id='{id}'><nd ref='{a}'/><nd ref='{b}'/><tag k='highway' v='primary'/></way>")
        };
        format!("<osm>{}{}</osm>", self.nodes_as(node, "\n"), self.streets_as(way, "\n"))
    }

    fn overpass(&self) -> String {
        let node = |id, [x, y]: [f64; 2]| format!(r#"{{"type":"node","id":{id},"lon":{x},"lat":{y}}}"#);
        let way = |id, ends: [usize; 2]| {
            format!(r#"{{"type":"way","id":{id},"nodes":{ends:?},"tags":{{"highway":"primary"}}}}"#)
        };
        format!(r#"{{"elements":[{},{}]}}"#, self.nodes_as(node, ",\n"), self.streets_as(way, ",\n"))
    }

    /// With a granularity of its own. A signed number that is not negative is written doubled.
    fn pbf(&self) -> Vec<u8> {
        let nodes = (0..self.side * self.side).flat_map(|id| {
            let fields = [(1, id), (8, id / self.side), (9, id % self.side)];
            pbf_field(1, &fields.map(|(field, value)| pbf_number(field, 2 * value)).concat())
        });
        let ways = self.streets().into_iter().enumerate().flat_map(|(id, [a, b])| {
            let ends = pbf_field(8, &[varint(2 * a), varint(2 * (b - a))].concat());
            pbf_field(3, &[pbf_number(1, id), pbf_field(2, &[1]), pbf_field(3, &[2]), ends].concat())
        });
        let strings =
            pbf_field(1, &["", "highway", "primary"].map(|text| pbf_field(1, text.as_bytes())).concat());
        let [nodes, ways] = [nodes.collect::<Vec<_>>(), ways.collect()].map(|group| pbf_field(2, &group));
        let data = [strings, nodes, ways, pbf_number(17, 1_000_000)].concat();
        let header = pbf_field(4, b"OsmSchema-V0.6");
        [pbf_block("OSMHeader", &pbf_field(1, &header)), pbf_block("OSMData", &pbf_field(1, &data))].concat()
    }

    fn carplib(&self) -> String {
        let rows = self.streets_as(|_, [a, b]| format!("( {a}, {b}) coste 3 demanda 1"), "\n");
        format!("VERTICES : {}\nLISTA_ARISTAS_REQ :\n{rows}\nDEPOSITO : 0\n", self.side * self.side)
    }
}
