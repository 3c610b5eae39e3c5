//! From bytes to text, for every reader.

use crate::{Error, Result};
use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let wide = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0xFF, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0xFF, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, _, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, 0, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            let text = str::from_utf8(bytes).map_err(|fault| {
                let (line, byte) = (line_at(bytes, fault.valid_up_to()), bytes[fault.valid_up_to()]);
                Error::input(format!(
                    "line {line}: the byte {byte:#04X} is not UTF-8; save the file as UTF-8"
                ))
            })?;
            return Ok(Cow::Borrowed(trim(text)));
        }
    };
    let text = wide.ok_or_else(|| Error::input("the file starts as UTF-16 or UTF-32, but is not valid"))?;
    Ok(Cow::Owned(trim(&text).to_owned()))
}

/// Drops byte-order marks, and the end-of-file mark of old DOS editors.
fn trim(text: &str) -> &str {
    text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}')
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

/// The line, counted from 1, that holds the byte at `offset`.
pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    let ends_line = |at: &usize| match bytes[*at] {
        b'\r' => bytes.get(at + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    1 + (0..offset.min(bytes.len())).filter(ends_line).count()
}

/// The start of a text that may be of any length, for a message.
pub fn excerpt(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
