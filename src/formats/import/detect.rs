//! Getting at a file's content: compression and text encodings.

use super::gis::dbase;
use super::{Notes, limits, text};
use crate::{Error, Result};
use bzip2::bufread::MultiBzDecoder;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use std::{borrow::Cow, io, io::Read};

pub const CONVERT: &str = "convert it with `ogr2ogr streets.geojson FILE`";
const UNPACK: &str = "unpack it first";
const GZIP: &[u8] = b"\x1F\x8B";

/// Files that people may well try, by their first bytes, and what to do with them.
const FOREIGN: [(&[u8], &str, &str); 18] = [
    (b"\xFD7zXZ\0", "compressed with xz", UNPACK),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd", UNPACK),
    (GZIP, "compressed twice", UNPACK),
    (b"7z\xBC\xAF", "a 7-Zip archive", UNPACK),
    (b"Rar!\x1A", "a RAR archive", UNPACK),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook", "save it as CSV"),
    (b"SQLite format 3", "a GeoPackage or other database", CONVERT),
    (b"fgb\x03", "FlatGeobuf", CONVERT),
    (b"PAR1\x15", "GeoParquet", CONVERT),
    (b"ARROW1", "GeoArrow", CONVERT),
    (b"!table", "a MapInfo table", CONVERT),
    (b"Version 300", "MapInfo's MIF", CONVERT),
    (b"AC10", "an AutoCAD drawing", "save it as DXF, and convert that with `ogr2ogr streets.geojson FILE`"),
    (b"\xFF\xE0\x04o5m", "OpenStreetMap's o5m", "convert it with `osmium cat FILE -o streets.osm.pbf`"),
    (b"%PDF", "a PDF document", "ask its publisher for the map's data"),
    (b"PROJCS[", "the coordinate system of a shapefile", "give its .shp"),
    (b"GEOGCS[", "the coordinate system of a shapefile", "give its .shp"),
    (b"\0\x01\0\0Standard", "an Access database or personal geodatabase", CONVERT),
];

fn is_bzip2(bytes: &[u8]) -> bool {
    matches!(bytes, [b'B', b'Z', b'h', b'1'..=b'9', ..])
}

/// The bytes themselves or, if they are compressed with gzip or bzip2, what they hold.
pub fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    limits::check_size(bytes.len())?;
    let check = |unread: &[u8], length| limits::check_inflation(bytes.len() - unread.len(), length);
    let damaged =
        |name| move |cause| Error::input(format!("the {name} data is damaged or cut short ({cause})"));
    let content = if bytes.starts_with(GZIP) {
        inflate(
            &mut MultiGzDecoder::new(bytes),
            |from, length| check(from.get_ref(), length),
            damaged("gzip"),
        )?
        .into()
    } else if is_bzip2(bytes) {
        inflate(
            &mut MultiBzDecoder::new(bytes),
            |from, length| check(from.get_ref(), length),
            damaged("bzip2"),
        )?
        .into()
    } else {
        Cow::Borrowed(bytes)
    };
    refuse_foreign(&content).map(|()| content)
}

/// Reads all that a decoder gives. `check` sees it, and the length so far, after each step.
pub fn inflate<R: Read>(
    decoder: &mut R,
    check: impl Fn(&R, usize) -> Result<()>,
    damaged: impl Fn(io::Error) -> Error,
) -> Result<Vec<u8>> {
    const STEP: u64 = 1 << 20;
    let mut content = Vec::new();
    while decoder.by_ref().take(STEP).read_to_end(&mut content).map_err(&damaged)? > 0 {
        check(decoder, content.len())?;
        limits::check_size(content.len())?;
    }
    content.shrink_to_fit();
    Ok(content)
}

/// Names a format that is known but not read, and the way to convert it.
pub fn refuse_foreign(bytes: &[u8]) -> Result<()> {
    let first_words =
        || bytes[..bytes.len().min(20)].split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let (what, remedy) = match FOREIGN.iter().find(|(magic, ..)| bytes.starts_with(magic)) {
        Some(&(_, what, remedy)) => (what, remedy),
        None if is_bzip2(bytes) => ("compressed twice", UNPACK),
        None if bytes.get(257..263).is_some_and(|magic| matches!(magic, b"ustar\0" | b"ustar ")) => {
            ("a tar archive", UNPACK)
        }
        None if dbase::recognises(bytes) => ("a dBase table", "if it belongs to a shapefile, give the .shp"),
        None if first_words().take(2).eq([&b"0"[..], b"SECTION"]) => ("a DXF drawing", CONVERT),
        None => return Ok(()),
    };
    Err(Error::unsupported(format!("this file is {what}: {remedy}")))
}

/// Decodes by the user's word, or as Unicode, or by an XML declaration, or as a Western spreadsheet.
pub fn decode<'a>(
    bytes: &'a [u8],
    chosen: Option<&'static Encoding>,
    notes: &mut Notes,
) -> Result<Cow<'a, str>> {
    if let Some(encoding) = chosen {
        return decode_as(bytes, encoding);
    }
    let fault = match text::decode(bytes) {
        Ok(text) => return Ok(text),
        Err(fault) if Encoding::for_bom(bytes).is_some() => return Err(fault),
        Err(fault) => fault,
    };
    if bytes.contains(&0) {
        return Err(Error::input("this is a binary file of no format that hdcarp reads"));
    }
    if let Some(encoding) = declared(bytes) {
        return decode_as(bytes, encoding);
    }
    if matches!(bytes.trim_ascii_start(), [b'{' | b'<', ..]) || !looks_western(bytes) {
        return Err(Error::input(format!("{fault}, or name its code page with --encoding")));
    }
    notes.push(
        "the file is not UTF-8, so it is read as windows-1252; if names look wrong, set --encoding".into(),
    );
    decode_as(bytes, WINDOWS_1252)
}

fn decode_as<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>> {
    match encoding.decode(bytes) {
        (text, _, false) => Ok(text),
        (text, used, true) => {
            let line = text::line_at(text.as_bytes(), text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
            Err(Error::input(format!("line {line}: the text is not valid {}", used.name())))
        }
    }
}

/// The code page that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Accents stand alone or in pairs, where other scripts fill whole words. Text that is partly UTF-8 is damaged.
fn looks_western(bytes: &[u8]) -> bool {
    bytes.split(u8::is_ascii).all(|run| run.len() <= 3 && (run.is_empty() || str::from_utf8(run).is_err()))
}
