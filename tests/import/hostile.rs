//! Damaged files, and files that claim or inflate to absurd sizes.

use crate::writers::{Grid, bzip2, gzip, npy, npy_table, npz, pbf_block, pbf_field, pbf_number, zip};
use crate::{assert_refused, fixture, fixture_path, import};
use hdcarp::{ErrorKind, Instance, Plan};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use std::io::Write;

/// Gives numbers below its argument.
pub fn dice(seed: u64) -> impl FnMut(usize) -> usize {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    move |bound| (random.next_u64() % bound as u64) as usize
}

fn mutate(bytes: &mut Vec<u8>, dice: &mut impl FnMut(usize) -> usize) {
    const WORDS: &str =
        "1e308 -1 0 1e-320 99999999999999999999 NaN null [] {} \"\" [ ] { } , : \" \\ \n \r ; < > &#0; é";
    let words: Vec<&str> = WORDS.split(' ').collect();
    let start = dice(bytes.len() + 1);
    let span = start..bytes.len().min(start + dice(24));
    match dice(8) {
        0 => bytes.truncate(start),
        1 => drop(bytes.drain(span)),
        2 => {
            let (copy, to) = (bytes[span].to_vec(), dice(bytes.len() + 1));
            bytes.splice(to..to, copy);
        }
        3 | 4 => bytes.iter_mut().skip(start).take(1).for_each(|byte| *byte ^= 1 << dice(8)),
        5 => drop(bytes.splice(start..start, words[dice(words.len())].bytes())),
        // Replacing a whole number keeps the syntax, and so reaches the code behind the parser.
        _ => {
            let start = start + bytes[start..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
            let end = start
                + bytes[start..].iter().take_while(|&&byte| byte.is_ascii_digit() || byte == b'.').count();
            bytes.splice(start..end, words[dice(7)].bytes());
        }
    }
}

#[test]
fn a_mutated_file_is_refused_or_read_as_an_instance_that_can_be_saved() {
    let mut names: Vec<_> =
        fixture_path("").read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.retain(|name| {
        name.to_str().is_some_and(|name| {
            name.starts_with("village") || name.starts_with("crossroads") || name.contains("_v1")
        })
    });
    names.sort();
    let mut files: Vec<_> = names.iter().map(|name| fixture(name.to_str().unwrap())).collect();
    files.extend(Grid { side: 2 }.files().into_iter().map(|(_, bytes)| bytes));
    let options =
        ["", "skip-unreachable both-directions", "skip-unreachable length-unit=ft snap=0", "depot=10,50"];
    let (mut dice, mut accepted) = (dice(7), 0);
    for file in &files {
        for round in 0..1000 {
            let mut bytes = file.clone();
            (0..=dice(3)).for_each(|_| mutate(&mut bytes, &mut dice));
            if let Ok(plan) = Plan::from_bytes(&bytes) {
                assert_eq!(Plan::from_bytes(plan.to_json().as_bytes()), Ok(plan));
            }
            if let Ok(imported) = import(&bytes, options[round % options.len()]) {
                assert_eq!(
                    Instance::from_bytes(imported.instance.to_json().as_bytes()),
                    Ok(imported.instance)
                );
                accepted += 1;
            }
        }
    }
    assert!(accepted > 1000, "only {accepted} mutants got past the parsers");
}

#[test]
fn mutated_arrays_inside_a_sound_archive_cause_no_panic() {
    let (mut dice, mut accepted) = (dice(8), 0);
    for _ in 0..2000 {
        let mut req = npy_table(&[[0.0, 0.0, 2.0, 1.0, 5.0, 3.0]]);
        mutate(&mut req, &mut dice);
        accepted +=
            usize::from(import(npz(&req, &npy_table(&[]), zip::CompressionMethod::Stored), "").is_ok());
    }
    assert!((1..2000).contains(&accepted));
}

/// Small files that ask for a great deal, each with a part of its refusal.
fn absurd_files() -> Vec<(Vec<u8>, &'static str)> {
    let zeros = vec![0; 9_600_000];
    let archive = |rows: &str, data| {
        npz(&npy(1, "<f8", &format!("({rows}, 6)"), data), &[], zip::CompressionMethod::Deflated)
    };
    let mut zlib = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    zlib.write_all(&zeros).unwrap();
    let zlib = zlib.finish().unwrap();
    let pbf = |size| pbf_block("OSMHeader", &[pbf_number(2, size), pbf_field(3, &zlib)].concat());
    let fleet =
        |vehicles: &str| format!(r#"{{"depot": 0, "vehicles": {vehicles}, "arcs": []}}"#).into_bytes();
    vec![
        (b"VERTICES : 1000000000\n".into(), "too many nodes"),
        (b"NODES : 5\nREQ_ARCS : 1000000000\n".into(), "too many required arcs"),
        (archive("1000000000", &[]), "too many required arcs"),
        (archive("200000", &zeros), "inflates"),
        (gzip(&zeros).repeat(100), "inflates"),
        (zip([("doc.kml", zeros.clone())]), "inflates"),
        (bzip2(&zeros[..1_000_000]).repeat(100), "inflates"),
        (pbf(zeros.len()), "inflates"),
        (pbf(1_000_000_000), "bytes in a block"),
        (fleet("1000000000"), "too many vehicles"),
        (fleet(&format!("[{}{{}}]", "{},".repeat(10_000))), "too many vehicles"),
        (format!(r#"{{"arcs": [], "matrix": [{}[]]}}"#, "[],".repeat(10_000)).into(), "too many matrix rows"),
        (format!(r#"{{"features": {}"#, "[".repeat(100_000)).into(), "nests deeper"),
        (format!("<kml>{}", "<Folder>".repeat(100_000)).into(), "nests deeper"),
        (format!("<osm>{}", "<a>".repeat(100_000)).into(), "nests deeper"),
        (format!("from,to,time\n{}", ",".repeat(2 << 20)).into(), "row is longer"),
        (format!("from,to,time,name\na,a,1,{}", "x".repeat(1001)).into(), "street's name"),
    ]
}

#[test]
fn absurd_sizes_are_refused_in_little_memory() {
    for (bytes, message) in absurd_files() {
        assert_eq!(assert_refused(&bytes, "", message), ErrorKind::TooLarge);
        #[cfg(all(feature = "cli", target_os = "linux", target_arch = "x86_64"))]
        {
            let mut capped = std::process::Command::new("sh");
            capped.args(["-c", r#"ulimit -v 65536 && exec "$0" convert "$1""#, env!("CARGO_BIN_EXE_hdcarp")]);
            let output = capped.arg(crate::scratch("absurd", &bytes)).output().unwrap();
            assert_eq!(output.status.code(), Some(2), "{message}");
            assert!(String::from_utf8_lossy(&output.stderr).contains(message));
        }
    }
}

#[test]
fn points_are_counted_where_a_small_file_repeats_them() {
    let (indices, positions) = ("0,".repeat(17_000), "[0,0],".repeat(1000));
    let topology = format!(
        r#"{{"objects":{{"a":{{"type":"LineString","arcs":[{indices}0]}}}},"arcs":[[{positions}[0,0]]]}}"#
    );
    assert_eq!(assert_refused(topology, "", "too many points"), ErrorKind::TooLarge);
}

#[test]
fn files_of_other_kinds_say_what_to_do() {
    assert_refused(b"BZh91AY&SY", "", "bzip2");
    assert_refused(b"SQLite format 3\0", "", "ogr2ogr streets.geojson");
    assert_refused(b"fgb\x03fgb\0", "", "FlatGeobuf");
    assert_refused("<wfs:FeatureCollection/>", "", "GML");
    assert_refused("  0\r\nSECTION\r\n", "", "DXF");
    assert_refused(gzip(b"BZh1"), "", "compressed twice");
    assert_refused(b"\x89PNG\r\n\x1A\n\0", "", "binary file");
    assert_refused("// A town\n{}", "", "JSON has no comments");
    assert_refused(" \n", "", "empty");
}
