//! Turning a parser's offset into a place that a person can find.

use super::{Label, marks};
use crate::{Error, formats::text};
use serde::Deserialize;

/// An object or list that is still open at the fault.
struct Open<'a> {
    is_list: bool,
    index: usize,
    /// Where the current entry, or the current field's key, starts.
    entry: usize,
    key: Option<&'a str>,
}

/// Explains an error that the parser met in the part of `text` that begins at `start`.
pub fn explain(text: &str, start: usize, cause: &serde_json::Error) -> Error {
    let lines = text[start..].split_inclusive('\n').take(cause.line().saturating_sub(1));
    let mut offset = (start + lines.map(str::len).sum::<usize>() + cause.column()).min(text.len());
    while !text.is_char_boundary(offset) {
        offset -= 1;
    }
    let what = describe(text, offset, cause);
    // After a syntax error the offset is past the byte at fault, which opens or closes nothing.
    let mut open = open_at(text, offset.saturating_sub(usize::from(cause.is_syntax())));
    if what.starts_with("unknown field") || what.starts_with("duplicate field") {
        open.pop();
    }
    let line = text::line_at(text.as_bytes(), offset.saturating_sub(1));
    Error::input(what).at(format_args!("line {line}{}", path(text, &open)))
}

fn describe(text: &str, offset: usize, cause: &serde_json::Error) -> String {
    if cause.is_eof() {
        return "the file ends in the middle of its JSON: it is cut short".to_owned();
    }
    let token_start = text[..offset].rfind([':', ',', '[']).map_or(0, |mark| mark + 1);
    let token = text[token_start..].trim_start().split([',', ']', '}', ' ', '\r', '\n']).next().unwrap_or("");
    let word = token.trim_start_matches(['-', '+']);
    if cause.is_syntax() && ["nan", "inf", "infinity"].iter().any(|name| word.eq_ignore_ascii_case(name)) {
        return format!("{token} is not a finite number");
    }
    let message = cause.to_string();
    let message = message.rsplit_once(" at line ").map_or(message.as_str(), |(message, _)| message);
    let message = text::excerpt(message, 400).replace(char::is_control, " ");
    if cause.is_syntax() && !message.starts_with("number") {
        let column = text[..offset].chars().rev().take_while(|c| !matches!(c, '\n' | '\r')).count();
        return format!("not valid JSON at column {column}: {message}");
    }
    [
        ("expected f64", "expected a number"),
        ("expected i64", "expected an integer"),
        ("a sequence", "a list"),
        (": sequence", ": list"),
        (": map", ": object"),
    ]
    .iter()
    .fold(message, |message, (theirs, ours)| message.replace(theirs, ours))
}

fn open_at(text: &str, offset: usize) -> Vec<Open<'_>> {
    let mut open: Vec<Open> = Vec::new();
    for (at, mark) in marks::of(text).take_while(|&(at, _)| at < offset) {
        match (mark, open.last_mut()) {
            (b'{' | b'[', _) => open.push(Open { is_list: mark == b'[', index: 0, entry: at + 1, key: None }),
            (b',', Some(inner)) => (inner.index, inner.entry, inner.key) = (inner.index + 1, at + 1, None),
            (b':', Some(inner)) => inner.key = Some(text[inner.entry..at].trim().trim_matches('"')),
            _ => drop(open.pop()),
        }
    }
    open
}

/// Such as ``, arc 7 ("High St"), `time` ``.
fn path(text: &str, open: &[Open]) -> String {
    let mut parts: Vec<String> = Vec::new();
    for level in open {
        if !level.is_list {
            parts.extend(level.key.map(|key| format!("`{}`", text::excerpt(key, 60).escape_debug())));
            continue;
        }
        let noun = ["arc", "vehicle", "route", "step", "turn", "refill", "feature", "element"]
            .into_iter()
            .find(|noun| parts.pop_if(|list| *list == format!("`{noun}s`")).is_some());
        let id = id_of(&text[level.entry..]).map(|id| format!(" ({:?})", text::excerpt(&id, 60)));
        parts.push(format!("{} {}{}", noun.unwrap_or("entry"), level.index, id.unwrap_or_default()));
    }
    parts.iter().flat_map(|part| [", ", part]).collect()
}

/// The `id` of the object at the start of `text`, if it is sound enough to tell.
fn id_of(text: &str) -> Option<String> {
    #[derive(Deserialize)]
    struct Named<'a> {
        #[serde(borrow)]
        id: Label<'a>,
    }
    let named = super::Object::<Named>::deserialize(&mut serde_json::Deserializer::from_str(text));
    named.ok().map(|named| named.0.id.into())
}
