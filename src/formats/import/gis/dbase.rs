//! The dBase table that holds a shapefile's attributes.

use super::super::osm::Tag;
use super::super::{Import, Notes, limits};
use crate::model::limits::at_most;
use crate::{Error, Result};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use std::{borrow::Cow, ops::Range};

/// The size of the header's fixed part, and of each field's description.
const BLOCK: usize = 32;

pub struct Table<'a> {
    pub rows: usize,
    records: &'a [u8],
    width: usize,
    fields: Vec<Field>,
    encoding: &'static Encoding,
}

struct Field {
    name: String,
    kind: u8,
    /// Within a record.
    bytes: Range<usize>,
}

fn cut_short() -> Error {
    Error::input("it is damaged or cut short")
}

/// Whether these bytes start as a dBase table does: with a version, a date and a header of whole blocks.
pub fn recognises(bytes: &[u8]) -> bool {
    matches!(bytes, [0x03 | 0x83, _, 1..=12, 1..=31, _, _, _, 0, low, ..] if usize::from(*low) % BLOCK == 1)
}

impl<'a> Table<'a> {
    /// `code_page` is the text of the `.cpg` file.
    pub fn new(bytes: &'a [u8], code_page: Option<&str>, import: &Import, notes: &mut Notes) -> Result<Self> {
        let head: &[u8; BLOCK] = bytes.first_chunk().ok_or_else(cut_short)?;
        let number =
            |range: Range<usize>| head[range].iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
        let (rows, header, width) = (number(4..8), number(8..10), number(10..12));
        let records = bytes
            .get(header..)
            .and_then(|rest| rest.get(..rows.checked_mul(width)?))
            .ok_or_else(cut_short)?;
        let descriptions = bytes.get(BLOCK..header).ok_or_else(cut_short)?.as_chunks::<BLOCK>().0;
        // Each record starts with its mark of deletion.
        let (mut fields, mut end) = (Vec::new(), 1);
        for description in descriptions.iter().take_while(|description| description[0] != b'\r') {
            let start = end;
            end += usize::from(description[16]);
            fields.push(Field { name: String::new(), kind: description[11], bytes: start..end });
        }
        at_most("properties", fields.len(), limits::FIELDS)?;
        if end > width {
            return Err(cut_short());
        }
        let mut table = Self { rows, records, width, fields, encoding: UTF_8 };
        let named = import.encoding.or_else(|| by_name(code_page?)).or_else(|| by_driver(head[29]));
        table.encoding = named.unwrap_or_else(|| table.guess_encoding(notes));
        for (field, description) in table.fields.iter_mut().zip(descriptions) {
            let name = description[..11].split(|&byte| byte == 0).next().unwrap_or(&[]);
            field.name = table.encoding.decode_without_bom_handling(name).0.trim().to_owned();
        }
        Ok(table)
    }

    fn guess_encoding(&self, notes: &mut Notes) -> &'static Encoding {
        let texts = || self.fields.iter().filter(|field| field.kind == b'C');
        let is_unicode =
            |record: &[u8]| texts().all(|field| whole_letters(&record[field.bytes.clone()]).is_some());
        if self.records.chunks(self.width).all(is_unicode) {
            return UTF_8;
        }
        notes.push(
            "the .dbf is not UTF-8, so it is read as windows-1252; if names look wrong, set --encoding"
                .into(),
        );
        WINDOWS_1252
    }

    /// A row's values by name, unless it is marked as deleted.
    pub fn row(&self, index: usize) -> Result<Option<Vec<Tag<'_>>>> {
        let record = self.records.chunks(self.width).nth(index);
        let record = record.ok_or_else(|| Error::input("the .dbf has fewer rows than there are shapes"))?;
        let cells = self.fields.iter().map(|field| (field.name.as_str().into(), self.value(field, record)));
        Ok((record[0] != b'*').then(|| cells.collect()))
    }

    fn value(&self, field: &Field, record: &'a [u8]) -> Cow<'a, str> {
        let raw = &record[field.bytes.clone()];
        let text = raw.split(|&byte| byte == 0).next().unwrap_or(&[]).trim_ascii();
        match (field.kind, text) {
            (b'L', b"T" | b"t" | b"Y" | b"y") => "true".into(),
            (b'L', b"F" | b"f" | b"N" | b"n") => "false".into(),
            // A logical that is unset, a number that is null, and a pointer into a memo file.
            (b'L' | b'M', _) | (b'N' | b'F', [b'*', ..]) => "".into(),
            (b'I', _) => {
                raw.try_into().map(i32::from_le_bytes).map_or("".into(), |whole| whole.to_string().into())
            }
            (b'N' | b'F', _) if text.contains(&b'.') && !text.iter().any(u8::is_ascii_alphabetic) => {
                let digits = str::from_utf8(text).unwrap_or("");
                digits.trim_end_matches('0').trim_end_matches('.').into()
            }
            _ => match whole_letters(text).filter(|_| self.encoding == UTF_8) {
                Some(text) => text.into(),
                None => self.encoding.decode_without_bom_handling(text).0,
            },
        }
    }
}

/// UTF-8 text without a last letter that the field's width has cut in two.
fn whole_letters(bytes: &[u8]) -> Option<&str> {
    match str::from_utf8(bytes) {
        Err(fault) if fault.error_len().is_none() && !bytes[..fault.valid_up_to()].is_ascii() => {
            str::from_utf8(&bytes[..fault.valid_up_to()]).ok()
        }
        text => text.ok(),
    }
}

/// From a name such as `UTF-8`, `1252`, `ANSI 1251` or `88592`.
fn by_name(code_page: &str) -> Option<&'static Encoding> {
    let number = code_page.trim_start_matches(|c: char| !c.is_ascii_digit());
    let label = match (number, number.strip_prefix("8859")) {
        (_, Some(part)) => format!("iso-8859-{}", part.trim_start_matches(['-', '_', ' '])),
        ("65001", _) => "utf-8".into(),
        ("866", _) => "ibm866".into(),
        ("932", _) => "shift_jis".into(),
        ("936", _) => "gbk".into(),
        ("950", _) => "big5".into(),
        _ => format!("windows-{number}"),
    };
    Encoding::for_label_no_replacement(code_page.as_bytes()).or_else(|| Encoding::for_label(label.as_bytes()))
}

/// From the language driver in the header. The usual one, 0x57, means only "the writer's own code page".
fn by_driver(driver: u8) -> Option<&'static Encoding> {
    by_name(match driver {
        0x03 | 0x58 | 0x59 => "1252",
        0x13 | 0x7B => "932",
        0x26 | 0x65 => "866",
        0x4D | 0x7A => "936",
        0x4E | 0x79 => "949",
        0x4F | 0x78 => "950",
        0x50 | 0x7C => "874",
        0x7D => "1255",
        0x7E => "1256",
        0xC8 => "1250",
        0xC9 => "1251",
        0xCA => "1254",
        0xCB => "1253",
        0xCC => "1257",
        _ => return None,
    })
}
