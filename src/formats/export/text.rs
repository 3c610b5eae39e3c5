//! Users' text and numbers, made safe and short.

/// Text for an XML or HTML element or attribute. Characters that XML cannot hold become spaces.
pub fn xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Text for a spreadsheet's cell. An apostrophe goes before anything that it would run as a formula.
pub fn cell(text: &str) -> String {
    let negative_integer = text.starts_with('-') && text.parse::<i64>().is_ok();
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if formula && !negative_integer { format!("'{text}") } else { text.to_owned() }
}

/// A value without the noise that sums leave in its last digits.
pub fn tidy(value: f64) -> f64 {
    format!("{value:.9e}").parse().unwrap_or(value)
}

/// A length to the decimetre, which is as much as a map knows.
pub fn rounded_metres(metres: f64) -> f64 {
    (metres * 10.0).round() / 10.0
}

/// A value for people: two decimals, or three significant digits where those would hide it.
pub fn figure(value: f64) -> String {
    if value != 0.0 && value.abs() < 0.1 { format!("{value:.2e}") } else { format!("{value:.2}") }
}

/// Such as `1 task` or `2 tasks`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A user's text without the control characters that a terminal or a printer would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Rows of equal length as lines, with each column set to the right.
pub fn align(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let pad = |(cell, width): (&String, &usize)| " ".repeat(width - cell.chars().count()) + cell;
        row.iter().zip(&widths).map(pad).collect::<Vec<_>>().join("  ") + "\n"
    };
    rows.iter().map(line).collect()
}
