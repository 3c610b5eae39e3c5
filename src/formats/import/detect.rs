//! Getting at a file's content: compression and text encodings.

use super::{Notes, limits, text};
use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;
use std::{borrow::Cow, io::Read};

/// Files that people may well try, by their first bytes, and what to do with them.
const FOREIGN: [(&[u8], &str); 7] = [
    (b"BZh9", "compressed with bzip2: unpack it first"),
    (b"\xFD7zXZ\0", "compressed with xz: unpack it first"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd: unpack it first"),
    (b"\x1F\x8B", "compressed twice: unpack it first"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook: save it as CSV"),
    (b"SQLite format 3", "a GeoPackage or other database: save the streets as GeoJSON"),
    (b"\0\0\x27\x0A", "a shapefile: save it as GeoJSON"),
];

/// The bytes themselves or, if they are gzipped, what they hold.
pub fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    limits::check_size(bytes.len())?;
    let content =
        if bytes.starts_with(b"\x1F\x8B") { Cow::Owned(gunzip(bytes)?) } else { Cow::Borrowed(bytes) };
    match FOREIGN.iter().find(|(magic, _)| content.starts_with(magic)) {
        Some((_, what)) => Err(Error::unsupported(format!("this file is {what}"))),
        None => Ok(content),
    }
}

fn gunzip(bytes: &[u8]) -> Result<Vec<u8>> {
    const STEP: u64 = 1 << 20;
    let (mut decoder, mut content) = (MultiGzDecoder::new(bytes), Vec::new());
    let damaged = |cause| Error::input(format!("the gzip data is damaged or cut short ({cause})"));
    while decoder.by_ref().take(STEP).read_to_end(&mut content).map_err(damaged)? > 0 {
        limits::check_inflation(bytes.len() - decoder.get_ref().len(), content.len())?;
        limits::check_size(content.len())?;
    }
    Ok(content)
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
