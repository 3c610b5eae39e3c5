//! What the fuzz targets share. Any input must be refused, or give an instance that survives being saved.

use hdcarp::{Import, Instance};
use std::io::{Cursor, Write};

/// Parts the files within one input.
const BOUNDARY: &[u8] = b"\n=====\n";

const OPTIONS: [&[(&str, &str)]; 6] = [
    &[],
    &[("both-directions", "true"), ("depot", "10,50")],
    &[("lanes", "true"), ("weight", "20"), ("height", "3")],
    &[("length-unit", "ft"), ("snap", "0"), ("class-map", "1=1,primary=1,*=2")],
    &[("as-published", "true"), ("ends-only", "true"), ("speed-unit", "mph")],
    &[("crs", "EPSG:2223"), ("vehicles", "2"), ("ignore-access", "true")],
];

/// Reads a file with the options that its length picks.
pub fn read(file: &[u8]) {
    let mut import = Import::new().skip_unreachable(true);
    for (name, value) in OPTIONS[file.len() % OPTIONS.len()] {
        import.set(name, value).expect("the option is valid");
    }
    read_with(&import, file);
}

pub fn read_with(import: &Import, file: &[u8]) {
    if let Ok(imported) = import.read(file) {
        let saved = imported.instance.to_json();
        assert_eq!(Instance::from_bytes(saved.as_bytes()), Ok(imported.instance));
    }
}

/// Reads a file only if it has this text, so that a target's time goes to its own reader.
pub fn read_if_it_has(file: &[u8], mark: &str) {
    if file.windows(mark.len()).any(|part| part == mark.as_bytes()) {
        read(file);
    }
}

/// Reads the parts of an input as the entries of a sound zip archive, whose checksums no mutation would pass.
pub fn read_zipped(mut input: &[u8], names: &[&str]) {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in names {
        let end = input.windows(BOUNDARY.len()).position(|part| part == BOUNDARY).unwrap_or(input.len());
        if end > 0 {
            let stored =
                zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            archive.start_file(name, stored).expect("the archive is in memory");
            archive.write_all(&input[..end]).expect("the archive is in memory");
        }
        input = input.get(end + BOUNDARY.len()..).unwrap_or_default();
    }
    read(&archive.finish().expect("the archive is in memory").into_inner());
}
